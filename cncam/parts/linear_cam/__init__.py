"""The `linear-cam` part."""
