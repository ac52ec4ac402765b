"""Puts seeded queries to every engine, and compares the answers with those of a brute force.

`test_cross.py`, `test_differential.py` and `soak.py` draw on the same tables, so a new entry reaches all.
"""
