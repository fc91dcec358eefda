"""Internal: the typed keys of job and machine files, and the messages for wrong ones."""
