"""A four-axis program's moves against a cylindrical cam and the operation's keys."""
