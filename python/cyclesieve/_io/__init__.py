"""Reads graphs from files.

`source` turns a file into text, `formats` says what that text is, each parser turns it into a `Listed`,
and `reader` applies the caller's options to that.
"""
