"""Planning on X and C, for grinding and for milling on a rotary table."""
