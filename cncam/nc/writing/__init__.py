"""Toolpaths as a program's text. The readers import none of it."""
