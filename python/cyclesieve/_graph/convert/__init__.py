"""Brings each kind of input into an `EdgeTable`. Nothing here changes its input."""
