"""A lift table made into a law."""
