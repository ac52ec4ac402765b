"""Lists of edges with any labels."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np

from cyclesieve._edges import EdgeTable
from cyclesieve._weights import as_weights

END_NAMES = (("source", "target"), ("from", "to"), ("src", "dst"))
"""Names by which the columns with an edge's ends are known."""

_MISSING = "A vertex label is missing (None or NaN). Drop those edges, or name the vertex."


def from_pairs(
    edges: Iterable[Any], directed: bool, weights: Iterable[Any] | None, nodes: Iterable[Hashable] | None
) -> EdgeTable:
    """The vertices come in the order of `nodes`, or else of their first appearance."""
    if hasattr(edges, "columns"):
        edges, weights = _from_frame(edges, weights)
    labels = _labels(edges)
    try:
        vertices = tuple(dict.fromkeys(labels) if nodes is None else _plain(nodes))
        index = dict(zip(vertices, range(len(vertices)), strict=True))
        ends = np.fromiter(map(index.__getitem__, labels), np.uint32, len(labels))
    except KeyError as error:
        raise ValueError(f"An edge ends at {error.args[0]!r}, which is not in nodes. Add it there.") from None
    except TypeError as error:
        raise TypeError(f"Vertex labels must be hashable, and nodes a list of them: {error}.") from None
    if len(index) < len(vertices):
        repeated = next(vertex for position, vertex in enumerate(vertices) if index[vertex] != position)
        raise ValueError(f"nodes lists {repeated!r} more than once.")
    if None in index or any(isinstance(v, float | np.floating) and np.isnan(v) for v in vertices):
        raise ValueError(_MISSING)

    table = EdgeTable(vertices, directed, ends[0::2].copy(), ends[1::2].copy(), None)
    if weights is None:
        return table
    if isinstance(weights, str) or not isinstance(weights, Iterable):
        raise TypeError(f"weights must be a list with one number for each edge, not {weights!r}.")
    values = weights if isinstance(weights, np.ndarray) and weights.ndim == 1 else list(weights)
    if len(values) != len(table.tails):
        raise ValueError(f"There are {len(table.tails)} edges but {len(values)} weights. Give one for each.")
    return table._replace(weights=as_weights(values, lambda i: f"The weight of edge {table.edge(i)}"))


def _from_frame(frame: Any, weights: Any) -> tuple[Iterable[Any], Any]:
    """The pairs in a pandas or polars data frame, and the weights if they are given as a column's name."""
    columns = list(frame.columns)
    known = {str(column).lower(): column for column in columns}
    named = ([known[a], known[b]] for a, b in END_NAMES if a in known and b in known)
    ends = next(named, [column for column in columns if not (isinstance(weights, str) and column == weights)])
    if len(ends) != 2:
        raise ValueError(f"The data frame has the columns {columns}. Pass just the two with the edges' ends.")
    if isinstance(weights, str):
        if weights not in columns:
            raise ValueError(f"weights names the column {weights!r}, but the data frame has only {columns}.")
        weights = frame[weights].to_list()
    if any(frame[end].isna().any() for end in ends if hasattr(frame[end], "isna")):
        raise ValueError(_MISSING)
    return zip(*(frame[end].to_list() for end in ends), strict=True), weights


def _plain(values: Iterable[Any]) -> Iterable[Any]:
    """An array's entries as Python values."""
    plain: Iterable[Any] = values.tolist() if isinstance(values, np.ndarray) else values
    return plain


def _labels(edges: Iterable[Any]) -> list[Hashable]:
    """The first edge's two ends, then the second's, and so on."""
    if isinstance(edges, np.ndarray) and edges.shape[1:] == (2,):
        return list(_plain(np.asarray(edges).ravel()))
    if isinstance(edges, str) or not isinstance(edges, Iterable):
        raise TypeError(f"edges must be pairs of vertices, not {type(edges).__name__}.")
    labels: list[Hashable] = []
    for edge in edges:
        try:
            tail, head = () if isinstance(edge, str) else _plain(edge)
        except (TypeError, ValueError):
            raise ValueError(
                f"Edge {len(labels) // 2} is {edge!r}, not a pair of vertices. Weights go in weights=."
            ) from None
        labels += tail, head
    return labels
