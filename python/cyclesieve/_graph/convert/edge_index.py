"""The edge index of graph learning: a row of tails above a row of heads, and the objects that hold one."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence, Set
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cyclesieve._base.polling import listed, mapped, polled
from cyclesieve._base.warnings import warn
from cyclesieve._graph.convert.columns import with_weights
from cyclesieve._graph.convert.frames import entries, is_column
from cyclesieve._graph.edges import MOST_VERTICES, EdgeTable
from cyclesieve._graph.foreign import has_masked, unwrapped
from cyclesieve._graph.weights import integer_array

WEIGHT_ATTRIBUTE = "edge_weight"


def has_edge_index(graph: Any) -> bool:
    """Whether it is one graph. A data set may pass on its graphs' attributes, end to end."""
    if not _has_attributes(graph):
        return False
    is_collection = isinstance(graph, Iterable) and not isinstance(graph, Iterator)
    return not (is_collection and _has_attributes(next(iter(graph), None)))


def _has_attributes(graph: Any) -> bool:
    # The edge views of networkx are mappings too, but take only pairs for keys.
    is_record = isinstance(graph, Mapping) and not isinstance(graph, Set)
    if is_record and "edge_index" in graph and "num_nodes" in graph:
        return True
    return hasattr(graph, "edge_index") and hasattr(graph, "num_nodes")


def _attribute(graph: Any, name: str) -> Any:
    is_key = isinstance(graph, Mapping) and name in graph
    return unwrapped(graph[name] if is_key else getattr(graph, name, None))


def from_edge_index(edge_index: Any, num_nodes: Any, weights: Any) -> EdgeTable:
    """An arc for each column."""
    tails, heads = map(_indices, _rows(unwrapped(edge_index)))
    if len(tails) != len(heads):
        raise ValueError(f"edge_index has {len(tails)} tails but {len(heads)} heads. Give each arc both.")
    lowest = min(int(row.min(initial=0)) for row in (tails, heads))
    if lowest < 0:
        raise ValueError(f"edge_index holds {lowest}, but vertices are numbered from 0. Drop any padding.")
    needed = max(int(tails.max()), int(heads.max())) + 1 if len(tails) else 0
    order = needed if num_nodes is None else _order(unwrapped(num_nodes))
    if needed > order:
        raise ValueError(
            f"edge_index holds {needed - 1}, but num_nodes is {order}. "
            "Number the vertices from 0, or raise num_nodes."
        )
    if order > MOST_VERTICES:
        raise ValueError(
            f"The graph would have {order} vertices, but at most {MOST_VERTICES} are supported. "
            "If the numbers are only names, use Graph.from_edges."
        )
    tails, heads = (mapped(lambda part: part.astype(np.uint32), row) for row in (tails, heads))
    table = EdgeTable(range(order), True, tails, heads, None)
    return table if weights is None else with_weights(table, weights)


def from_holder(graph: Any, attribute: str | None) -> EdgeTable:
    """The arcs of an object with an edge index, weighted by `attribute` if one is named."""
    table = from_edge_index(_attribute(graph, "edge_index"), _attribute(graph, "num_nodes"), None)
    if attribute is None:
        return table
    weights = _flattened(_attribute(graph, attribute))
    if weights is None:
        raise ValueError(
            f"weight asks for the attribute {attribute!r}, but the graph has none. "
            "Name another, or leave weight out."
        )
    return with_weights(table, weights, argument=attribute)


def warn_if_undirected(arcs: EdgeTable) -> bool:
    """For a caller who left `directed` out. Returns whether there was cause."""
    if looks_undirected := arcs.has_all_opposites():
        warn(
            "Every arc of edge_index has its opposite, which is how undirected graphs are stored, but it is "
            "read as directed: an edge is a cycle of length 2, and longer cycles count twice. "
            "Pass directed=False for an undirected graph, or directed=True to keep the arcs.",
            UserWarning,
        )
    return looks_undirected


def labels_of(graph: Any, name: str, argument: str, count: int) -> Sequence[Hashable]:
    """An attribute with an entry for each of `count` items, if there is one. A row becomes a tuple."""
    values = _flattened(_attribute(graph, name))
    if values is None:
        return ()
    is_list = is_column(values) or isinstance(values, np.ndarray | list | tuple)
    if not is_list or len(values) != count:
        item = "vertex" if argument == "node_label" else "arc"
        raise ValueError(f"{argument} names {name!r}, which has not one entry for each {item}. Name another.")
    return list(map(_label, entries(values) if is_column(values) else polled(values)))


def _label(value: Any) -> Any:
    value = unwrapped(value)
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    return tuple(map(_label, value)) if isinstance(value, list) else value


def _flattened(values: Any) -> Any:
    """A single feature is stored as a column."""
    is_single = isinstance(values, np.ndarray) and values.shape[1:] == (1,)
    return np.asanyarray(values).reshape(-1) if is_single else values


def _rows(edge_index: Any) -> Sequence[Any]:
    if has_edge_index(edge_index):
        raise TypeError("edge_index is a whole graph. Pass it to Graph itself, or pass its edge_index.")
    if not isinstance(edge_index, np.ndarray | list | tuple):
        raise TypeError(
            "edge_index must be an array, tensor or nested list of shape (2, m), "
            f"not {type(edge_index).__name__}."
        )
    if has_masked(edge_index):
        raise ValueError("edge_index has masked entries. Drop those arcs.")
    if isinstance(edge_index, np.ndarray):
        edge_index, shape = np.asarray(edge_index), edge_index.shape
    else:
        first: Any = unwrapped(edge_index[0]) if edge_index else None
        shape = (len(edge_index), len(first)) if _is_row(first) else (len(edge_index),)
    if shape == (0,):
        return [], []
    if len(shape) != 2 or shape[0] != 2:
        mend = "Transpose it" if shape[1:] == (2,) else "Pass a row of tails and a row of heads"
        raise ValueError(f"edge_index must have shape (2, m), but has {shape}. {mend}.")
    return edge_index[0], edge_index[1]


def _is_row(row: object) -> bool:
    return isinstance(row, np.ndarray | list | tuple | range) or is_column(row)


def _indices(row: Any) -> NDArray[Any]:
    row = unwrapped(row)
    if not _is_row(row):
        raise TypeError(f"A row of edge_index must list vertices, but one is {row!r}.")
    if isinstance(row, np.ndarray) and row.dtype != object and row.size:
        if row.dtype.kind not in "iu":
            raise TypeError(f"edge_index must hold integers, not {row.dtype}. Cast it, if they are exact.")
        if row.ndim == 1 and not has_masked(row):
            return np.asarray(row)
    values = list(entries(row) if is_column(row) else listed(row) if isinstance(row, np.ndarray) else row)
    if not set(map(type, polled(values))) <= {int}:
        values = list(map(_index, polled(values)))
    return integer_array(values)


def _index(value: Any) -> int:
    value = unwrapped(value)
    if not _is_integer(value):
        raise TypeError(
            f"edge_index must hold integers, not {value!r}. For other labels, use Graph.from_edges."
        )
    return int(value)


def _order(num_nodes: Any) -> int:
    if not _is_integer(num_nodes):
        raise TypeError(f"num_nodes must be a whole number or None, not {num_nodes!r}.")
    if num_nodes < 0:
        raise ValueError(f"num_nodes must be 0 or more, not {num_nodes}.")
    return int(num_nodes)


def _is_integer(value: object) -> bool:
    return isinstance(value, int | np.integer) and not isinstance(value, bool | np.timedelta64)
