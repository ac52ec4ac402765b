"""Rectangular matrices, whose rows and columns are the two sides of a bipartite graph."""

from __future__ import annotations

import numbers
from collections.abc import Sized
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cyclesieve._base.polling import joined, listed, mapped, polled, slices
from cyclesieve._graph.convert.frames import as_rows, is_frame
from cyclesieve._graph.convert.matrix import is_matrix, nonzero_entries
from cyclesieve._graph.edges import MOST_EDGES, MOST_VERTICES, EdgeTable
from cyclesieve._graph.foreign import has_masked, is_sparse, unwrapped

NO_BLOCK = -1

Shape = tuple[int, int]


def from_biadjacency(matrix: Any, *, lifting: int | None, weighted: bool) -> EdgeTable:
    """The rows come before the columns, and the edges row by row. With a `lifting` there are no weights."""
    size = None if lifting is None else block_size(lifting)
    matrix = as_rows(matrix) if is_frame(matrix) else unwrapped(matrix)
    shape = _shape(matrix)
    order = sum(shape) * (size or 1)
    if order > MOST_VERTICES:
        raise ValueError(f"The matrix gives {order} vertices, but at most {MOST_VERTICES} are supported.")
    if size is not None:
        return _lifted(_shifts(matrix, shape, size), size)
    table = nonzero_entries(matrix, shape, weighted=weighted, check_shape=partial(_require_shape, shape))
    heads = mapped(lambda columns: columns + np.uint32(shape[0]), table.heads)
    return table._replace(nodes=range(order), directed=False, heads=heads)


def block_size(lifting: object) -> int:
    if isinstance(lifting, bool) or not isinstance(lifting, int | np.integer):
        raise TypeError(f"lifting must be a whole number, the size of a block, not {lifting!r}.")
    if not 1 <= lifting <= MOST_VERTICES:
        raise ValueError(f"lifting is the size of a block, from 1 to {MOST_VERTICES}, and not {lifting}.")
    return int(lifting)


def _shape(matrix: Any) -> Shape:
    if not is_matrix(matrix):
        raise TypeError(
            "matrix must be an array, tensor, nested list, data frame or scipy sparse array, "
            f"not {type(matrix).__name__}."
        )
    if not isinstance(matrix, list | tuple):
        if len(matrix.shape) != 2:
            raise ValueError(f"A matrix must have rows and columns, but this one has shape {matrix.shape}.")
        return int(matrix.shape[0]), int(matrix.shape[1])
    width = 0
    for position, row in enumerate(polled(matrix)):
        row = row if type(row) is list else unwrapped(row)
        is_indexed = isinstance(row, Sized) and hasattr(row, "__getitem__")
        if not is_indexed or isinstance(row, str | bytes | dict):
            raise TypeError(f"Row {position} of the matrix is {row!r}. Each row must be a list of numbers.")
        if position > 0 and len(row) != width:
            raise ValueError(
                f"Row {position} of the matrix has {len(row)} entries, but row 0 has {width}. "
                "Give all rows the same length."
            )
        width = len(row)
    return len(matrix), width


def _require_shape(expected: Shape, found: tuple[int, ...]) -> None:
    if found != expected and expected[0] > 0:
        raise ValueError(f"A matrix must have a number in each row and column, but its shape is {found}.")


def _shifts(matrix: Any, shape: Shape, size: int) -> NDArray[np.int64]:
    """Each entry modulo `size`, or `NO_BLOCK`."""
    if is_sparse(matrix):
        raise TypeError(
            "With lifting, an entry that a sparse matrix leaves out could be the shift 0 or no block. "
            "Pass a dense matrix, with -1 for no block."
        )
    rows = [matrix] if isinstance(matrix, np.ndarray) else list(map(unwrapped, polled(matrix)))
    if any(map(has_masked, rows)):
        raise ValueError("The matrix has masked entries. Use filled(-1) to treat them as no block.")
    if any(isinstance(row, np.ndarray) and row.dtype.kind not in "iufO" for row in rows):
        raise TypeError("With lifting, the matrix must hold whole numbers: shifts, and -1 for no block.")
    if isinstance(matrix, np.ndarray):
        entries = listed(np.asarray(matrix).ravel())
    else:
        entries = polled(entry for row in rows for entry in row)
    shifts = (_shift(entry, divmod(position, shape[1]), size) for position, entry in enumerate(entries))
    return np.fromiter(shifts, np.int64, shape[0] * shape[1]).reshape(shape)


def _shift(entry: Any, place: tuple[int, int], size: int) -> int:
    if type(entry) is not int:
        entry = unwrapped(entry)
        is_whole = isinstance(entry, numbers.Integral) and not isinstance(entry, bool | np.timedelta64)
        if is_whole or (isinstance(entry, float | np.floating) and float(entry).is_integer()):
            entry = int(entry)
    if type(entry) is not int or entry < NO_BLOCK:
        raise ValueError(
            f"Entry {place} is {entry!r}, but with lifting it must be a whole shift from 0, or -1 for none."
        )
    return NO_BLOCK if entry == NO_BLOCK else entry % size


def _lifted(shifts: NDArray[np.int64], size: int) -> EdgeTable:
    block_rows, block_columns = np.nonzero(shifts != NO_BLOCK)
    count = len(block_rows) * size
    if count > MOST_EDGES:
        raise ValueError(f"The matrix gives {count} edges, but at most {MOST_EDGES} are supported.")
    degrees = np.bincount(block_rows, minlength=len(shifts))
    first_blocks = np.cumsum(degrees) - degrees
    tails, heads = [], []
    for part in slices(count):
        edges = np.arange(part.start, part.stop)
        # A row of blocks has `size` edges for each block, so any of its blocks tells an edge's row.
        row = block_rows[edges // size]
        within, nth = np.divmod(edges - first_blocks[row] * size, degrees[row])
        column = block_columns[first_blocks[row] + nth]
        shifted = (within + shifts[row, column]) % size
        tails.append((row * size + within).astype(np.uint32))
        heads.append(((len(shifts) + column) * size + shifted).astype(np.uint32))
    return EdgeTable(range(sum(shifts.shape) * size), False, joined(tails), joined(heads), None)
