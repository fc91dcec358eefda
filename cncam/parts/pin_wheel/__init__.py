"""The `pin-wheel`, `cycloid-disc` and `pin-wheel-tool` parts."""
