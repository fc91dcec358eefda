"""Internal: the job file: its keys, its loading, the catalog of kinds and the schema."""
