"""Internal: what each command does, without printing."""
