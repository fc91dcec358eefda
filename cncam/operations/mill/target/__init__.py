"""What a `mill` operation must cut, from its keys and the part alone."""
