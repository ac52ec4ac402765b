"""Adjacency matrices: numpy arrays, nested lists and scipy's sparse arrays."""

from __future__ import annotations

import numbers
import sys
from collections.abc import Sequence
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cyclesieve._edges import EdgeTable
from cyclesieve._foreign import has_masked, unwrapped
from cyclesieve._grouping import run_starts, stable_order
from cyclesieve._polling import ARRAY_STEP, OBJECT_STEP, joined, mapped, polled, slices
from cyclesieve._weights import as_weight, as_weights

_MOST_VERTICES = 2**31 - 2


def is_matrix(graph: object) -> bool:
    return isinstance(graph, np.ndarray | list | tuple) or _is_sparse(graph)


def from_matrix(matrix: Any, *, directed: bool, weighted: bool) -> EdgeTable:
    """An edge for each entry that is not zero, row by row. If not `directed`, the upper triangle."""
    table = _sparse_entries(matrix) if _is_sparse(matrix) else _dense_entries(matrix)
    values = table.weights
    assert values is not None
    keys = table.keys()
    in_order = (keys[1:] > keys[:-1]).all()
    if in_order and not weighted and values.dtype in (np.longdouble, np.clongdouble):
        # Only whether an entry is finite and not zero matters, so it need not be held exactly.
        values = mapped(lambda part: np.where(np.isfinite(part), part != 0, part), values)
    table = table._replace(weights=as_weights(values, lambda i: f"Entry {table.edge(i)}"))
    if not in_order:
        table = table.select(stable_order(keys))
        if not run_starts(table.keys()).all():
            # Entries that a sparse matrix stores twice stand for their sum. That of booleans is their "or".
            table = table.merged()
    assert table.weights is not None
    table = table.select(mapped(_is_not_zero, table.weights))
    if values.dtype == bool:
        table = table._replace(weights=np.ones(len(table.tails), np.int64))
    if not weighted:
        table = table._replace(weights=None)
    if directed:
        return table
    _require_symmetry(table)
    return table.select(table.tails <= table.heads)._replace(directed=False)


def _is_sparse(graph: object) -> bool:
    sparse = sys.modules.get("scipy.sparse")
    return sparse is not None and bool(sparse.issparse(graph))


def _is_not_zero(values: NDArray[Any]) -> NDArray[np.bool_]:
    return np.asarray(values != 0)


def _entries(order: int, rows: NDArray[Any], columns: NDArray[Any], values: NDArray[Any]) -> EdgeTable:
    """A table whose weights are yet to be checked."""
    return EdgeTable(range(order), True, rows.astype(np.uint32), columns.astype(np.uint32), values)


def _sparse_entries(matrix: Any) -> EdgeTable:
    order = _order(matrix.shape)
    # Two formats hold Python objects, and their own conversion is a long loop that nothing interrupts.
    if matrix.format == "dok":
        places = np.fromiter(chain.from_iterable(polled(matrix.keys())), np.uint32)
        return _entries(order, places[0::2], places[1::2], np.fromiter(polled(matrix.values()), matrix.dtype))
    if matrix.format == "lil":
        rows = mapped(np.repeat, np.arange(order), np.fromiter(map(len, polled(matrix.rows)), np.intp))
        columns = np.fromiter(polled(chain.from_iterable(polled(matrix.rows))), np.uint32)
        values = np.fromiter(polled(chain.from_iterable(polled(matrix.data))), matrix.dtype)
        return _entries(order, rows, columns, values)
    entries = matrix.tocoo(copy=False)
    return _entries(order, entries.row, entries.col, entries.data)


def _dense_entries(matrix: Any) -> EdgeTable:
    is_array = isinstance(matrix, np.ndarray)
    order = _order(matrix.shape) if is_array else len(matrix)
    step = ARRAY_STEP if is_array and matrix.dtype != object else OBJECT_STEP
    rows, columns, values = [], [], []
    for part in slices(order, max(step // max(order, 1), 1)):
        block = _numbers(matrix[part]) if is_array else _stacked(matrix[part], order)
        if block.dtype == object:
            block = _checked_objects(block, part.start)
        row, column = np.nonzero(block != 0)
        rows.append(row + part.start)
        columns.append(column)
        values.append(block[row, column])
    return _entries(order, joined(rows), joined(columns), joined(values))


def _numbers(array: NDArray[Any]) -> NDArray[Any]:
    if array.dtype.kind not in "biufcO":
        raise TypeError(f"A matrix must hold numbers, but this one holds {array.dtype}.")
    if has_masked(array):
        raise ValueError("The matrix has masked entries. Use filled(0) to treat them as no edge.")
    return np.asarray(array)


def _stacked(rows: Sequence[Any], order: int) -> NDArray[Any]:
    """Some rows of a nested list, as an array."""
    rows = [row if type(row) is list else unwrapped(row) for row in rows]
    rows = [_numbers(row) if isinstance(row, np.ndarray) else row for row in rows]
    # As objects, since numpy would round large integers that stand beside a float or a negative one.
    block = np.array(rows, dtype=object) if rows else np.zeros((0, 0))
    _order((order, *block.shape[1:]))
    return block


def _checked_objects(block: NDArray[Any], first_row: int) -> NDArray[Any]:
    """Entries that can be compared with zero. A missing one would raise, or pass for no edge."""
    if all(issubclass(kind, numbers.Number) for kind in set(map(type, block.flat))):
        return block

    def describe(position: int) -> str:
        return f"Entry {divmod(first_row * block.shape[1] + position, block.shape[1])}"

    entries = np.fromiter(map(unwrapped, block.flat), object, block.size)
    for position, entry in enumerate(entries):
        as_weight(entry, position, describe)
    return entries.reshape(block.shape)


def _order(shape: tuple[int, ...]) -> int:
    if len(shape) != 2 or shape[0] != shape[1]:
        mend = " For a list of edges, use Graph.from_edges." if shape[1:] in ((2,), (3,)) else ""
        raise ValueError(f"An adjacency matrix must be square, but this one has shape {shape}.{mend}")
    if shape[0] > _MOST_VERTICES:
        raise ValueError(f"The matrix has {shape[0]} rows, but at most {_MOST_VERTICES} are supported.")
    return shape[0]


def _require_symmetry(table: EdgeTable) -> None:
    """The entries must be in row order."""
    keys, mirrored = table.keys(), table._replace(tails=table.heads, heads=table.tails).keys()
    weights = np.ones(len(keys), dtype=np.int64) if table.weights is None else table.weights
    order = stable_order(mirrored)

    def are_mirrored(entries: NDArray[np.intp], key: NDArray[Any], weight: NDArray[Any]) -> Any:
        return (mirrored[entries] == key) & (weights[entries] == weight)

    def weights_at(wanted: NDArray[np.uint64]) -> NDArray[Any]:
        entries = np.searchsorted(keys, wanted).clip(max=len(keys) - 1)
        return np.where(keys[entries] == wanted, weights[entries], 0)

    if mapped(are_mirrored, order, keys, weights).all():
        return
    opposite = mapped(weights_at, mirrored)
    for entry in np.flatnonzero(mapped(np.not_equal, weights, opposite))[:1]:
        row, column = table.edge(entry)
        value = "not 0" if table.weights is None else weights[entry]
        raise ValueError(
            f"directed=False needs a symmetric matrix, but entry {row, column} is {value} and "
            f"{column, row} is {opposite[entry]}. Pass directed=True, or symmetrise the matrix first."
        )
