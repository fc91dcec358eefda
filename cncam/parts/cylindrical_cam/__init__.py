"""The `barrel-cam` and `end-cam` parts."""
