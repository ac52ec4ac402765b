"""Lists of edges with any labels."""

from __future__ import annotations

from collections.abc import Hashable, ItemsView, Iterable, Mapping, MappingView, Sequence, Set
from itertools import chain
from numbers import Number
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cyclesieve._convert.frames import END_NAMES, entries, is_column, machine_numbers, split_frame
from cyclesieve._convert.networkx import is_networkx
from cyclesieve._convert.vertices import MISSING, number_vertices
from cyclesieve._edges import EdgeTable
from cyclesieve._foreign import has_masked, is_instance, unwrapped
from cyclesieve._polling import mapped, polled
from cyclesieve._warnings import warn
from cyclesieve._weights import as_weights

__all__ = ["END_NAMES", "from_pairs"]

Labels = list[Any] | NDArray[Any]
"""The first edge's two ends, then the second's, and so on."""


def from_pairs(
    edges: Iterable[Any], directed: bool, weights: Iterable[Any] | None, nodes: Iterable[Hashable] | None
) -> EdgeTable:
    """The vertices come in the order of `nodes`, or else of their first appearance."""
    if hasattr(edges, "columns"):
        tails, heads, weights = split_frame(edges, weights)
        labels = _column_labels(tails, heads)
    elif type(edges) is list:
        labels = _labels(edges, directed)
    else:
        _require_pairs(edges, weights)
        labels = _labels(unwrapped(edges), directed)
    vertices, ends = number_vertices(labels, nodes)
    table = EdgeTable(vertices, directed, mapped(np.copy, ends[0::2]), mapped(np.copy, ends[1::2]), None)
    if weights is None:
        return table
    values = _weight_list(unwrapped(weights))
    if len(values) != len(table.tails):
        raise ValueError(f"There are {len(table.tails)} edges but {len(values)} weights. Give one for each.")
    if is_instance(weights, "pandas", "Series") and _is_shuffled(weights, edges, table):
        raise ValueError(
            "The index of weights has the edges in another order. Align it with reindex, "
            "or pass weights.to_numpy() to match them by position."
        )
    return table._replace(weights=as_weights(values, lambda i: f"The weight of edge {table.edge(i)}"))


def _is_unordered(values: object) -> bool:
    return isinstance(values, Set) and not isinstance(values, Sequence | Mapping | MappingView)


def _is_weighted_pair(item: tuple[object, object]) -> bool:
    key, value = item
    return isinstance(key, tuple) and len(key) == 2 and isinstance(value, Number)


def _require_pairs(edges: object, weights: object) -> None:
    """Refuse the collections whose iteration gives something else than the caller may think."""
    if is_networkx(edges):
        raise TypeError("edges is a networkx graph. Pass it to Graph itself, or pass its edges.")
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
    if _is_unordered(edges) and weights is not None:
        raise TypeError("edges is a set, which has no order to match the weights by. Pass a list.")


def _column_labels(tails: Any, heads: Any) -> Labels:
    first, second = machine_numbers(tails), machine_numbers(heads)
    if first is not None and second is not None and first.dtype.kind in "iu" and second.dtype.kind in "iu":
        if np.result_type(first, second).kind == "f":
            # No dtype holds both uint64 and a signed one, but the values may well fit into either.
            common = np.int64 if min(first.min(initial=0), second.min(initial=0)) < 0 else np.uint64
            if max(int(first.max(initial=0)), int(second.max(initial=0))) <= np.iinfo(common).max:
                first, second = first.astype(common), second.astype(common)
        if np.result_type(first, second).kind != "f":
            return mapped(lambda *ends: np.column_stack(ends).ravel(), first, second)
    return list(chain.from_iterable(zip(entries(tails), entries(heads), strict=True)))


def _labels(edges: Iterable[Any], directed: bool) -> Labels:
    if has_masked(edges):
        raise ValueError(MISSING)
    if isinstance(edges, np.ndarray) and edges.shape[1:] == (2,):
        return mapped(np.ravel, np.asarray(edges))
    if isinstance(edges, np.ndarray) and edges.ndim == 2 and len(edges) == 2:
        raise ValueError(
            f"Each row of edges is not a pair: its shape is {edges.shape}. Transpose it to (m, 2)."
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
    if directed and _is_unordered(edge):
        raise ValueError(f"Edge {position} is the set {edge!r}, which has no direction. Pass (tail, head).")
    edge = unwrapped(edge)
    return () if isinstance(edge, str | bytes) else edge.tolist() if isinstance(edge, np.ndarray) else edge


def _weight_list(weights: Any) -> list[Any] | NDArray[Any]:
    if isinstance(weights, Mapping):
        raise TypeError(
            "weights is a mapping, but must be a list in the order of the edges. "
            "Look each edge up, as in [weights[edge] for edge in edges]."
        )
    if _is_unordered(weights):
        raise TypeError("weights is a set, which has no order. Pass a list in the order of the edges.")
    if hasattr(weights, "columns") or (isinstance(weights, np.ndarray) and weights.ndim != 1):
        raise TypeError(
            f"weights must have one number for each edge, not the shape {weights.shape}. Pass one column."
        )
    if isinstance(weights, str) or not isinstance(weights, Iterable):
        raise TypeError(f"weights must be a list with one number for each edge, not {weights!r}.")
    if is_column(weights):
        array = machine_numbers(weights)
        return list(entries(weights)) if array is None else array
    return weights if isinstance(weights, np.ndarray) else list(polled(weights))


def _is_shuffled(weights: Any, edges: Any, table: EdgeTable) -> bool:
    """Whether the index of a series names the rows of `edges`, or the edges themselves, in another order."""
    if is_instance(edges, "pandas", "DataFrame") or is_instance(edges, "pandas", "Series"):
        if weights.index.equals(edges.index):
            return False
        if set(polled(weights.index)) == set(polled(edges.index)):
            return True
    if not all(isinstance(name, tuple) for name in polled(weights.index)):
        return False
    identity = tuple if table.directed else frozenset
    named = list(map(identity, polled(weights.index)))
    pairs = [identity(table.edge(i)) for i in polled(range(len(weights)))]
    return named != pairs and set(polled(named)) == set(polled(pairs))
