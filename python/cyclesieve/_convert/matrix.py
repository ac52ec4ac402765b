"""Adjacency matrices: numpy arrays, nested lists and scipy's sparse arrays."""

from __future__ import annotations

import sys
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cyclesieve._edges import EdgeTable
from cyclesieve._weights import as_weights

_MOST_VERTICES = 2**31 - 2


def is_matrix(graph: object) -> bool:
    return isinstance(graph, np.ndarray | list | tuple) or _is_sparse(graph)


def from_matrix(matrix: Any, *, directed: bool, weighted: bool) -> EdgeTable:
    """An edge for each entry that is not zero, row by row. If not `directed`, the upper triangle."""
    rows, columns, values, order = (_sparse_entries if _is_sparse(matrix) else _dense_entries)(matrix)
    table = EdgeTable(range(order), True, rows.astype(np.uint32), columns.astype(np.uint32), None)
    keys = table.keys()
    in_order = (keys[1:] > keys[:-1]).all()
    table = table._replace(weights=as_weights(values, lambda i: f"Entry {table.edge(i)}"))
    if not in_order:
        # Entries that a sparse matrix stores twice stand for their sum.
        table = table.select(np.argsort(keys, kind="stable")).merged()
    assert table.weights is not None
    table = table.select(table.weights != 0)
    if not weighted:
        table = table._replace(weights=None)
    if directed:
        return table
    _require_symmetry(table)
    return table.select(table.tails <= table.heads)._replace(directed=False)


def _is_sparse(graph: object) -> bool:
    sparse = sys.modules.get("scipy.sparse")
    return sparse is not None and bool(sparse.issparse(graph))


def _sparse_entries(matrix: Any) -> tuple[NDArray[Any], NDArray[Any], NDArray[Any], int]:
    order = _order(matrix.shape)
    entries = matrix.tocoo()
    return entries.row, entries.col, entries.data, order


def _dense_entries(matrix: Any) -> tuple[NDArray[Any], NDArray[Any], NDArray[Any], int]:
    if np.ma.is_masked(matrix):
        raise ValueError("The matrix has masked entries. Pass matrix.filled(0) to treat them as no edge.")
    if isinstance(matrix, np.ndarray):
        array = np.asarray(matrix)
    else:
        # As objects, since numpy would round large integers that stand beside a float or a negative one.
        array = np.array(matrix, dtype=object) if len(matrix) else np.zeros((0, 0))
    order = _order(array.shape)
    if array.dtype.kind not in "biufcO":
        raise TypeError(f"A matrix must hold numbers, but this one holds {array.dtype}.")
    rows, columns = np.nonzero(array != 0)
    return rows, columns, array[rows, columns], order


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
    order = np.argsort(mirrored)
    if np.array_equal(mirrored[order], keys) and np.array_equal(weights[order], weights):
        return
    partners = np.searchsorted(keys, mirrored).clip(max=len(keys) - 1)
    opposite = np.where(keys[partners] == mirrored, weights[partners], 0)
    for entry in np.flatnonzero(weights != opposite)[:1]:
        row, column = table.edge(entry)
        value = "not 0" if table.weights is None else weights[entry]
        raise ValueError(
            f"directed=False needs a symmetric matrix, but entry {row, column} is {value} and "
            f"{column, row} is {opposite[entry]}. Pass directed=True, or symmetrise the matrix first."
        )
