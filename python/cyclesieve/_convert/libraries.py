"""Graphs of igraph and rustworkx. Their vertices are labelled by index."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from cyclesieve._convert import ABSENT, is_instance, with_attribute
from cyclesieve._edges import EdgeTable


def is_igraph(graph: object) -> bool:
    return is_instance(graph, "igraph", "Graph")


def is_rustworkx(graph: object) -> bool:
    return is_instance(graph, "rustworkx", "PyGraph") or is_instance(graph, "rustworkx", "PyDiGraph")


def from_igraph(graph: Any, attribute: str | None) -> EdgeTable:
    ends = np.array(graph.get_edgelist(), dtype=np.uint32).reshape(-1, 2)
    table = EdgeTable(range(graph.vcount()), graph.is_directed(), ends[:, 0].copy(), ends[:, 1].copy(), None)
    if attribute is None:
        return table
    names = graph.es.attributes()
    values = graph.es[attribute] if attribute in names else [None] * len(ends)
    return with_attribute(table, attribute, [ABSENT if value is None else value for value in values], names)


def from_rustworkx(graph: Any, attribute: str | None) -> EdgeTable:
    """An edge's payload is a mapping of attributes, or itself the attribute "weight"."""
    nodes = np.array(graph.node_indices(), dtype=np.intp)
    tails, heads = np.searchsorted(nodes, np.array(graph.edge_list(), dtype=np.intp).reshape(-1, 2).T).astype(
        np.uint32, order="C"
    )
    table = EdgeTable(tuple(nodes.tolist()), is_instance(graph, "rustworkx", "PyDiGraph"), tails, heads, None)
    if attribute is None:
        return table
    payloads = [
        data if isinstance(data, Mapping) else {} if data is None else {"weight": data}
        for data in graph.edges()
    ]
    return with_attribute(
        table,
        attribute,
        [data.get(attribute, ABSENT) for data in payloads],
        (name for data in payloads for name in data),
    )
