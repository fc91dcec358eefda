"""The `stitch-cam` part."""
