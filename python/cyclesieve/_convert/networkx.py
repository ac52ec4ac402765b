"""networkx graphs, in and out."""

from __future__ import annotations

import sys
from itertools import chain
from typing import Any

import numpy as np

from cyclesieve._edges import EdgeTable
from cyclesieve._weights import as_weights

_ABSENT = object()


def is_networkx(graph: object) -> bool:
    # Whoever holds such a graph has imported the library, so it need not be imported to ask.
    networkx = sys.modules.get("networkx")
    return networkx is not None and isinstance(graph, networkx.Graph)


def from_networkx(graph: Any, attribute: str | None) -> EdgeTable:
    """The edges in the order of `graph.edges`, weighted by `attribute` if one is named."""
    nodes = tuple(graph)
    index = dict(zip(nodes, range(len(nodes)), strict=True))
    directed = graph.is_directed()
    if attribute is None and not graph.is_multigraph():
        lists = list(map(dict(graph.adjacency()).__getitem__, nodes))
        heads = np.fromiter(map(index.__getitem__, chain.from_iterable(lists)), np.uint32)
        tails = np.arange(len(nodes), dtype=np.uint32).repeat(np.fromiter(map(len, lists), np.intp))
        table = EdgeTable(nodes, directed, tails, heads, None)
        return table if directed else table.select(tails <= heads)

    edges = list(graph.edges(data=attribute or True, default=_ABSENT))
    tails = np.fromiter((index[edge[0]] for edge in edges), np.uint32)
    heads = np.fromiter((index[edge[1]] for edge in edges), np.uint32)
    table = EdgeTable(nodes, directed, tails, heads, None)
    if attribute is None:
        return table
    if edges and all(edge[2] is _ABSENT for edge in edges):
        present = sorted({repr(name) for *_, data in graph.edges(data=True) for name in data})
        mend = f"The edges have {', '.join(present[:10])}." if present else "Leave weight out."
        raise ValueError(f"weight asks for the attribute {attribute!r}, but no edge has it. {mend}")
    values = [1 if edge[2] is _ABSENT else edge[2] for edge in edges]
    return table._replace(weights=as_weights(values, lambda i: f"The {attribute!r} of edge {table.edge(i)}"))


def to_networkx(table: EdgeTable) -> Any:
    import networkx as nx

    if len(table.merged().tails) < len(table.tails):
        graph = nx.MultiDiGraph() if table.directed else nx.MultiGraph()
    else:
        graph = nx.DiGraph() if table.directed else nx.Graph()
    graph.add_nodes_from((node, {}) for node in table.nodes)
    if table.weights is None:
        graph.add_edges_from(table.edge(i) for i in range(len(table.tails)))
    else:
        graph.add_weighted_edges_from((*table.edge(i), w) for i, w in enumerate(table.weights.tolist()))
    return graph
