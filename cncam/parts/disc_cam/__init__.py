"""The `disc-cam` part."""
