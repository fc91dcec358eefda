"""What a `wire` operation must cut, from its keys and the part alone."""
