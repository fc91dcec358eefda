"""Internal: what users' tables and drawings mean, as laws and outlines."""
