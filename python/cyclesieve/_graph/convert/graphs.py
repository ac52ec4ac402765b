"""Picks the conversion for whatever is passed as a graph."""

from __future__ import annotations

from typing import Any

from cyclesieve._graph.convert import edge_index
from cyclesieve._graph.convert.libraries import from_igraph, from_rustworkx, is_igraph, is_rustworkx
from cyclesieve._graph.convert.matrix import from_matrix, is_matrix
from cyclesieve._graph.convert.networkx import from_networkx, is_networkx
from cyclesieve._graph.edges import EdgeTable


def from_graph(graph: Any, directed: bool | None, weight: bool | str | None) -> tuple[EdgeTable, str | None]:
    """The edges, and the attribute that their weights came from. Only a matrix is already oriented."""
    attribute = "weight" if weight is True else weight if isinstance(weight, str) else None
    if is_networkx(graph):
        return from_networkx(graph, attribute), attribute
    if is_igraph(graph):
        return from_igraph(graph, attribute), attribute
    if is_rustworkx(graph):
        return from_rustworkx(graph, attribute), attribute
    if edge_index.has_edge_index(graph):
        attribute = edge_index.WEIGHT_ATTRIBUTE if weight is True else attribute
        arcs = edge_index.from_holder(graph, attribute)
        if directed is None:
            edge_index.warn_if_undirected(arcs)
        return arcs, attribute
    if not is_matrix(graph):
        raise TypeError(
            "graph must be a networkx, igraph or rustworkx graph, a square array or nested list, a scipy "
            "sparse array, one graph with edge_index and num_nodes, or a cyclesieve.Graph, "
            f"not {type(graph).__name__}."
        )
    if isinstance(graph, list | tuple) and graph and edge_index.has_edge_index(graph[0]):
        raise TypeError("graph is a list of graphs. Pass them one at a time.")
    if isinstance(weight, str):
        raise ValueError(f"weight={weight!r} names an attribute, but a matrix has none. Leave it out.")
    return from_matrix(graph, directed=directed is not False, weighted=weight is not False), attribute
