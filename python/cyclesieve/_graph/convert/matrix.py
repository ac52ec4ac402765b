"""Adjacency matrices: numpy arrays, nested lists and scipy's sparse arrays."""

from __future__ import annotations

import numbers
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cyclesieve._base.polling import ARRAY_STEP, OBJECT_STEP, joined, mapped, polled, slices
from cyclesieve._graph.edges import MOST_VERTICES, EdgeTable
from cyclesieve._graph.foreign import has_masked, is_sparse, unwrapped
from cyclesieve._graph.grouping import run_starts, stable_order
from cyclesieve._graph.weights import as_weight, as_weights

Entries = tuple[NDArray[Any], NDArray[Any], NDArray[Any]]
"""The rows, columns and values of some entries."""

CheckShape = Callable[[tuple[int, ...]], object]
"""Raises for a wrong shape. That of a nested list shows only as its rows are read."""


def is_matrix(graph: object) -> bool:
    return isinstance(graph, np.ndarray | list | tuple) or is_sparse(graph)


def from_matrix(matrix: Any, *, directed: bool, weighted: bool) -> EdgeTable:
    """An edge for each entry that is not zero, row by row. If not `directed`, the upper triangle."""
    order = len(matrix) if isinstance(matrix, list | tuple) else _order(matrix.shape)
    table = nonzero_entries(matrix, (order, order), weighted=weighted, check_shape=_order)
    if directed:
        return table
    _require_symmetry(table)
    return table.select(table.tails <= table.heads)._replace(directed=False)


def nonzero_entries(
    matrix: Any, shape: tuple[int, int], *, weighted: bool, check_shape: CheckShape
) -> EdgeTable:
    """An arc from the row to the column of each entry that is not zero, row by row."""
    chunks = _stored_entries(matrix) if is_sparse(matrix) else _dense_entries(matrix, shape, check_shape)
    table = _entries(max(shape), chunks)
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
    table = table.select(mapped(lambda part: np.asarray(part != 0), table.weights))
    if values.dtype == bool:
        table = table._replace(weights=np.ones(len(table.tails), np.int64))
    return table if weighted else table._replace(weights=None)


def _entries(order: int, chunks: Iterable[Entries]) -> EdgeTable:
    """A table whose weights are yet to be checked."""
    rows, columns, values = [], [], []
    for row, column, value in chunks:
        rows.append(row.astype(np.uint32))
        columns.append(column.astype(np.uint32))
        values.append(value)
    return EdgeTable(range(order), True, joined(rows), joined(columns), joined(values))


def _stored_entries(matrix: Any) -> Iterator[Entries]:
    """At least one chunk of a sparse array's entries, in any order. They may be zero or repeated."""
    # For some formats, scipy's own `tocoo` is too long a step.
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


def _dense_entries(matrix: Any, shape: tuple[int, int], check_shape: CheckShape) -> Iterator[Entries]:
    is_array = isinstance(matrix, np.ndarray)
    step = ARRAY_STEP if is_array and matrix.dtype != object else OBJECT_STEP
    for part in slices(shape[0], max(step // max(shape[1], 1), 1)):
        block = _numbers(matrix[part]) if is_array else _stacked(matrix[part])
        check_shape((shape[0], *block.shape[1:]))
        if block.dtype == object:
            block = _checked_objects(block, part.start)
        rows, columns = np.nonzero(block != 0)
        yield rows + part.start, columns, block[rows, columns]


def _numbers(array: NDArray[Any]) -> NDArray[Any]:
    if array.dtype.kind not in "biufcO":
        raise TypeError(f"A matrix must hold numbers, but this one holds {array.dtype}.")
    if has_masked(array):
        raise ValueError("The matrix has masked entries. Use filled(0) to treat them as no edge.")
    return np.asarray(array)


def _stacked(rows: Sequence[Any]) -> NDArray[Any]:
    """Some rows of a nested list, as an array."""
    rows = [row if type(row) is list else unwrapped(row) for row in rows]
    rows = [_numbers(row) if isinstance(row, np.ndarray) else row for row in rows]
    # As objects, since numpy would round large integers that stand beside a float or a negative one.
    return np.array(rows, dtype=object) if rows else np.zeros((0, 0))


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
        mend = ""
        if shape[1:] in ((2,), (3,)):
            mend = " For a list of edges, use Graph.from_edges."
        elif len(shape) == 2:
            maker = "an edge index, use Graph.from_edge_index"
            mend = f" For {maker if shape[0] == 2 else 'a bipartite graph, use Graph.from_biadjacency'}."
        raise ValueError(f"An adjacency matrix must be square, but this one has shape {shape}.{mend}")
    if shape[0] > MOST_VERTICES:
        raise ValueError(f"The matrix has {shape[0]} rows, but at most {MOST_VERTICES} are supported.")
    return shape[0]


def _require_symmetry(table: EdgeTable) -> None:
    """The entries must be in row order."""
    keys, mirrored = table.keys(), table.opposite_keys()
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
