"""A shaping program's moves against the pin wheel and the operation's keys."""
