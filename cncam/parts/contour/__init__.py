"""The `contour` part."""
