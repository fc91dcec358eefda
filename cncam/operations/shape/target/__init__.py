"""What a `shape` operation must cut, from its keys and the part alone."""
