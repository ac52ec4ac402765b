"""The entries of scipy's sparse arrays. For some formats, its own `tocoo` is too long a step."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cyclesieve._base.polling import ARRAY_STEP, mapped, polled, slices

Entries = tuple[NDArray[Any], NDArray[Any], NDArray[Any]]
"""The rows, columns and values of some entries."""


def is_sparse(graph: object) -> bool:
    sparse = sys.modules.get("scipy.sparse")
    return sparse is not None and bool(sparse.issparse(graph))


def stored_entries(matrix: Any) -> Iterator[Entries]:
    """At least one chunk. The entries come in any order, and may be zero or repeated."""
    if matrix.format == "dok":
        places = np.fromiter(chain.from_iterable(polled(matrix.keys())), np.uint32)
        yield places[0::2], places[1::2], np.fromiter(polled(matrix.values()), matrix.dtype)
    elif matrix.format == "lil":
        yield (
            _row_of_each(np.fromiter(map(len, polled(matrix.rows)), np.intp)),
            np.fromiter(polled(chain.from_iterable(polled(matrix.rows))), np.uint32),
            np.fromiter(polled(chain.from_iterable(polled(matrix.data))), matrix.dtype),
        )
    elif matrix.format in ("csr", "csc"):
        major = _row_of_each(np.diff(matrix.indptr))
        minor, values = matrix.indices[: len(major)], matrix.data[: len(major)]
        yield (major, minor, values) if matrix.format == "csr" else (minor, major, values)
    elif matrix.format == "bsr":
        yield from _of_blocks(matrix)
    elif matrix.format == "dia":
        yield from _of_diagonals(matrix)
    else:
        entries = matrix.tocoo()
        yield entries.row, entries.col, entries.data


def _row_of_each(sizes: NDArray[Any]) -> NDArray[np.uint32]:
    return mapped(np.repeat, np.arange(len(sizes), dtype=np.uint32), sizes)


def _of_blocks(matrix: Any) -> Iterator[Entries]:
    height, width = matrix.blocksize
    block_rows = _row_of_each(np.diff(matrix.indptr))
    for part in slices(len(block_rows), max(ARRAY_STEP // (height * width), 1)):
        blocks, rows, columns = places = np.nonzero(matrix.data[part])
        rows = rows + block_rows[part][blocks] * height
        columns = columns + matrix.indices[part][blocks] * width
        yield rows, columns, matrix.data[part][places]


def _of_diagonals(matrix: Any) -> Iterator[Entries]:
    height, width = matrix.shape
    # A diagonal is stored by column, with padding where it runs outside the matrix.
    data = matrix.data.ravel()
    for part in slices(len(data)):
        diagonals, columns = np.divmod(np.arange(part.start, part.stop), max(matrix.data.shape[1], 1))
        rows = columns - matrix.offsets[diagonals]
        inside = (rows >= 0) & (rows < height) & (columns < width)
        yield rows[inside], columns[inside], data[part][inside]
