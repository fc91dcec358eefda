"""Internal: one job made once for each of many tables."""
