"""What cams share: followers, loads and design checks."""
