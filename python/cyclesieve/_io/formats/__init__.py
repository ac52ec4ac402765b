"""One module for each format that is not a table, and the modules that help them.

A format has `read`, which turns a `Request` into graphs, and `fits`, which says whether the content shows a
file to be in that format. `fits` never raises for a file in another format, and looks at little of it.
"""
