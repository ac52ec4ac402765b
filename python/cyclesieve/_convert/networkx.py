"""networkx graphs, in and out."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain
from typing import Any

import numpy as np

from cyclesieve._convert import ABSENT, is_instance, with_attribute
from cyclesieve._edges import EdgeTable


def is_networkx(graph: object) -> bool:
    return is_instance(graph, "networkx", "Graph")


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

    edges = list(graph.edges(data=True if attribute is None else attribute, default=ABSENT))
    tails = np.fromiter((index[edge[0]] for edge in edges), np.uint32)
    heads = np.fromiter((index[edge[1]] for edge in edges), np.uint32)
    table = EdgeTable(nodes, directed, tails, heads, None)
    if attribute is None:
        return table
    present = (name for *_, data in graph.edges(data=True) for name in data)
    return with_attribute(table, attribute, [edge[2] for edge in edges], present)


def to_networkx(
    table: EdgeTable,
    label: object,
    node_labels: Sequence[object] | None,
    edge_labels: Sequence[object] | None,
) -> Any:
    import networkx as nx

    if table.repeats().any():
        graph = nx.MultiDiGraph() if table.directed else nx.MultiGraph()
    else:
        graph = nx.DiGraph() if table.directed else nx.Graph()
    graph.graph.update({} if label is None else {"label": label})
    graph.add_nodes_from(
        (v, {"label": node_labels[i]} if node_labels else {}) for i, v in enumerate(table.nodes)
    )
    columns = {"weight": None if table.weights is None else table.weights.tolist(), "label": edge_labels}
    attributes = {name: values for name, values in columns.items() if values}
    graph.add_edges_from(
        (*table.edge(i), {name: values[i] for name, values in attributes.items()})
        for i in range(len(table.tails))
    )
    return graph
