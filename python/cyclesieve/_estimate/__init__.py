"""The functions that sample what is too dear to count. They count the rest, with `_count`."""

from cyclesieve._base.names import public_function as __getattr__  # noqa: F401
