"""Tables: lists of edges, and matrices.

Almost any text can be cut into rows, so a table is read only as what its content shows it to be. That is
judged from its first rows, and checked again on the whole.
"""
