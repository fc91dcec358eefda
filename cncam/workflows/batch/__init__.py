"""One job made once for each of many tables."""
