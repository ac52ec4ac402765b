"""The functions that sample what is too dear to count. They count the rest, with `_count`."""
