"""Lists of edges with any labels."""

from __future__ import annotations

from collections.abc import Hashable, ItemsView, Iterable, Mapping, Set
from itertools import chain
from numbers import Number
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cyclesieve._base.polling import mapped, polled
from cyclesieve._base.warnings import warn
from cyclesieve._graph.convert import frames
from cyclesieve._graph.convert.columns import is_unordered, with_data, with_weights
from cyclesieve._graph.convert.edge_index import has_edge_index
from cyclesieve._graph.convert.networkx import is_networkx
from cyclesieve._graph.convert.vertices import MISSING, number_vertices
from cyclesieve._graph.edges import EdgeTable
from cyclesieve._graph.foreign import has_masked, unwrapped

Labels = list[Any] | NDArray[Any]
"""The first edge's two ends, then the second's, and so on."""


def from_pairs(
    edges: Iterable[Any],
    directed: bool,
    weights: Iterable[Any] | None,
    nodes: Iterable[Hashable] | None,
    edge_data: Any = None,
) -> EdgeTable:
    """The vertices come in the order of `nodes`, or else of their first appearance."""
    columns = _data_columns(edges, edge_data)
    if frames.is_frame(edges):
        taken = [] if isinstance(edge_data, Mapping) or frames.is_frame(edge_data) else list(columns)
        if isinstance(weights, str):
            taken.append(weights)
            weights = frames.named_column(edges, weights, "weights")
        labels = _column_labels(*frames.end_columns(edges, taken))
    elif type(edges) is list:
        labels = _labels(edges, directed)
    else:
        _require_pairs(edges, weights, bool(columns))
        labels = _labels(unwrapped(edges), directed)
    vertices, ends = number_vertices(labels, nodes)
    table = EdgeTable(vertices, directed, mapped(np.copy, ends[0::2]), mapped(np.copy, ends[1::2]), None)
    if weights is not None:
        table = with_weights(table, weights, edges)
    table = with_data(table, columns, edges)
    if not directed and table.has_all_opposites():
        # Merging would double the weights.
        merging = ", or count with parallel='merge'" * (weights is None)
        warn(
            "Every edge is given both ways, so with directed=False each is two parallel edges, and a "
            "triangle counts 8. For one edge each, use Graph(Graph.from_edges(edges, directed=True), "
            f"directed=False) or Graph.from_edge_index{merging}. "
            "If parallel edges are meant, give them the same way round.",
            UserWarning,
        )
    return table


def _data_columns(edges: Any, edge_data: Any) -> dict[str, Any]:
    """The values that `edge_data` gives or names."""
    if edge_data is None:
        return {}
    if isinstance(edge_data, str):
        edge_data = [edge_data]
    if not frames.is_frame(edge_data) and not isinstance(edge_data, Iterable):
        raise TypeError(f"edge_data must be names of columns, or map names to values, not {edge_data!r}.")
    names = frames.column_names(edge_data) if frames.is_frame(edge_data) else list(polled(edge_data))
    for name in names:
        if not isinstance(name, str):
            raise TypeError(
                f"The names in edge_data must be strings, not {name!r}. Pass values as {{'name': values}}."
            )
    if isinstance(edge_data, Mapping):
        return dict(edge_data)
    frame = edge_data if frames.is_frame(edge_data) else edges
    if names and not frames.is_frame(frame):
        raise TypeError(
            f"edge_data names the column {names[0]!r}, but edges is no data frame or table. "
            "Pass values as {'name': values}."
        )
    return {name: frames.named_column(frame, name, "edge_data") for name in names}


def _is_weighted_pair(item: tuple[object, object]) -> bool:
    key, value = item
    return isinstance(key, tuple) and len(key) == 2 and isinstance(value, Number)


def _require_pairs(edges: object, weights: object, has_data: bool) -> None:
    """Refuse the collections whose iteration gives something else than the caller may think."""
    if is_networkx(edges):
        raise TypeError("edges is a networkx graph. Pass it to Graph itself, or pass its edges.")
    if has_edge_index(edges):
        raise TypeError("edges is a graph with an edge_index. Pass it to Graph itself.")
    # The edge view of networkx is a mapping too, but first of all a set.
    if isinstance(edges, Mapping) and not isinstance(edges, Set) and weights is None:
        raise TypeError(
            "edges is a mapping, whose values would be ignored. If its keys are the edges, "
            "pass edges.keys(), with weights=edges.values() if those are weights."
        )
    if isinstance(edges, ItemsView) and len(edges) > 0 and all(map(_is_weighted_pair, polled(edges))):
        warn(
            "edges has the items of a mapping from pairs to numbers, so each pair is read as one vertex and "
            "its number as another. If they are edges and weights, pass its keys(), with weights= its "
            "values(). Otherwise pass list(edges).",
            UserWarning,
        )
    if is_unordered(edges) and (weights is not None or has_data):
        matched = "edge_data" if weights is None else "the weights"
        raise TypeError(f"edges is a set, which has no order to match {matched} by. Pass a list.")


def _column_labels(tails: Any, heads: Any) -> Labels:
    first, second = frames.machine_numbers(tails), frames.machine_numbers(heads)
    if first is not None and second is not None and first.dtype.kind in "iu" and second.dtype.kind in "iu":
        if np.result_type(first, second).kind == "f":
            # No dtype holds both uint64 and a signed one, but the values may well fit into either.
            common = np.int64 if min(first.min(initial=0), second.min(initial=0)) < 0 else np.uint64
            if max(int(first.max(initial=0)), int(second.max(initial=0))) <= np.iinfo(common).max:
                first, second = first.astype(common), second.astype(common)
        if np.result_type(first, second).kind != "f":
            return mapped(lambda *ends: np.column_stack(ends).ravel(), first, second)
    return list(chain.from_iterable(zip(frames.entries(tails), frames.entries(heads), strict=True)))


def _labels(edges: Iterable[Any], directed: bool) -> Labels:
    if has_masked(edges):
        raise ValueError(MISSING)
    if isinstance(edges, np.ndarray) and edges.shape[1:] == (2,):
        return mapped(np.ravel, np.asarray(edges))
    if isinstance(edges, np.ndarray) and edges.ndim == 2 and len(edges) == 2:
        raise ValueError(
            f"Each row of edges is not a pair: its shape is {edges.shape}. Transpose it to (m, 2), "
            "or use Graph.from_edge_index."
        )
    if isinstance(edges, str) or not isinstance(edges, Iterable):
        raise TypeError(f"edges must be pairs of vertices, not {type(edges).__name__}.")
    labels: list[Hashable] = []
    for edge in polled(edges):
        pair = edge if type(edge) is tuple or type(edge) is list else _pair(edge, len(labels) // 2, directed)
        try:
            tail, head = pair
        except (TypeError, ValueError):
            raise ValueError(
                f"Edge {len(labels) // 2} is {edge!r}, not a pair of vertices. Weights go in weights=."
            ) from None
        labels += tail, head
    return labels


def _pair(edge: Any, position: int, directed: bool) -> Any:
    """What to unpack for the ends of an edge."""
    if isinstance(edge, Mapping):
        raise ValueError(
            f"Edge {position} is the mapping {edge!r}, not a pair. Pass its two vertices as a tuple."
        )
    if directed and is_unordered(edge):
        raise ValueError(f"Edge {position} is the set {edge!r}, which has no direction. Pass (tail, head).")
    edge = unwrapped(edge)
    return () if isinstance(edge, str | bytes) else edge.tolist() if isinstance(edge, np.ndarray) else edge
