"""The `saw-cams` part."""
