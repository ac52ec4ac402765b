"""networkx graphs, in and out."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import chain, compress
from operator import methodcaller
from typing import Any

import numpy as np

from cyclesieve._base.polling import mapped, polled
from cyclesieve._base.warnings import warn
from cyclesieve._graph.convert.columns import ABSENT, with_attribute
from cyclesieve._graph.edge_data import as_list
from cyclesieve._graph.edges import EdgeTable
from cyclesieve._graph.foreign import is_instance

_values = methodcaller("values")


def is_networkx(graph: object) -> bool:
    return is_instance(graph, "networkx", "Graph")


def from_networkx(graph: Any, attribute: str | None) -> EdgeTable:
    """The edges in the order of `graph.edges`, weighted by `attribute` if one is named."""
    nodes = tuple(polled(graph))
    index = dict(zip(polled(nodes), range(len(nodes)), strict=True))
    rows = list(map(dict(polled(graph.adjacency())).__getitem__, polled(nodes)))
    heads = np.fromiter(map(index.__getitem__, polled(chain.from_iterable(polled(rows)))), np.uint32)
    degrees = np.fromiter(map(len, polled(rows)), np.intp)
    tails = mapped(np.ndarray.repeat, np.arange(len(nodes), dtype=np.uint32), degrees)
    table = EdgeTable(nodes, graph.is_directed(), tails, heads, None)
    # An undirected edge is in the rows of both its ends.
    wanted = None if table.directed else tails <= heads
    if wanted is not None:
        table = table.select(wanted)

    def entries() -> Iterable[Any]:
        """For each pair of ends, the edge's attributes, or in a multigraph those of each edge by its key."""
        found = polled(chain.from_iterable(map(_values, rows)))
        return found if wanted is None else compress(found, wanted.tobytes())

    def attributes() -> Iterable[Any]:
        return polled(chain.from_iterable(map(_values, entries()))) if graph.is_multigraph() else entries()

    if graph.is_multigraph():
        sizes = np.fromiter(map(len, entries()), np.intp)
        table = table.select(mapped(np.ndarray.repeat, np.arange(len(sizes)), sizes))
    if attribute is None:
        return table
    values = [data.get(attribute, ABSENT) for data in attributes()]
    return with_attribute(table, attribute, values, chain.from_iterable(attributes()))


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
    for name, column in table.data.items():
        kept = as_list(column)
        if list(attributes.setdefault(name, kept)) != kept:
            warn(
                f"The attribute {name!r} holds the graph's own {name}s, so edge_data[{name!r}], which "
                "differs, is left out. Keep that column under another name.",
                UserWarning,
            )
    graph.add_edges_from(
        (*table.edge(i), {name: values[i] for name, values in attributes.items()})
        for i in range(len(table.tails))
    )
    return graph
