"""What every part ends in."""
