"""Internal: what every stage shares: errors, findings, units, tolerances and the job's context."""
