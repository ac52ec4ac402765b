"""Graphs of igraph and rustworkx. Their vertices are labelled by index."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from itertools import chain
from operator import attrgetter
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cyclesieve._base.polling import ARRAY_STEP, listed, mapped, polled
from cyclesieve._graph.convert.columns import ABSENT, with_attribute
from cyclesieve._graph.edges import EdgeTable
from cyclesieve._graph.foreign import is_instance


def is_igraph(graph: object) -> bool:
    return is_instance(graph, "igraph", "Graph")


def is_rustworkx(graph: object) -> bool:
    return is_instance(graph, "rustworkx", "PyGraph") or is_instance(graph, "rustworkx", "PyDiGraph")


def from_igraph(graph: Any, attribute: str | None) -> EdgeTable:
    # The whole list is the quicker way, but nothing interrupts it.
    pairs = graph.get_edgelist() if graph.ecount() <= ARRAY_STEP else map(attrgetter("tuple"), graph.es)
    table = EdgeTable(range(graph.vcount()), graph.is_directed(), *_ends(pairs), None)
    if attribute is None:
        return table
    names = graph.es.attributes()
    values = graph.es[attribute] if attribute in names else [None] * graph.ecount()
    values = [ABSENT if value is None else value for value in polled(values)]
    return with_attribute(table, attribute, values, names)


def from_rustworkx(graph: Any, attribute: str | None) -> EdgeTable:
    """An edge's payload is a mapping of attributes, or itself the attribute "weight"."""
    nodes = np.array(graph.node_indices(), dtype=np.intp)
    # Removed vertices leave gaps among the indices.
    positions = np.zeros(nodes.max(initial=-1) + 1, np.uint32)
    positions[nodes] = np.arange(len(nodes))
    tails, heads = (mapped(positions.take, end) for end in _ends(graph.edge_list()))
    table = EdgeTable(tuple(listed(nodes)), is_instance(graph, "rustworkx", "PyDiGraph"), tails, heads, None)
    if attribute is None:
        return table
    payloads = graph.edges()
    values = [_attributes(payload).get(attribute, ABSENT) for payload in polled(payloads)]
    return with_attribute(table, attribute, values, chain.from_iterable(map(_attributes, polled(payloads))))


def _ends(pairs: Iterable[tuple[int, int]]) -> tuple[NDArray[np.uint32], NDArray[np.uint32]]:
    ends = np.fromiter(chain.from_iterable(polled(pairs)), np.uint32)
    return ends[0::2].copy(), ends[1::2].copy()


def _attributes(payload: object) -> Mapping[Any, Any]:
    return payload if isinstance(payload, Mapping) else {} if payload is None else {"weight": payload}
