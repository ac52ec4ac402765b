"""Finds the labels or other values of a graph's vertices and edges, and ranks labels."""

from __future__ import annotations

import numbers
from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cyclesieve._graph.convert.columns import as_column
from cyclesieve._graph.convert.edge_index import has_edge_index, labels_of
from cyclesieve._graph.convert.libraries import is_igraph, is_rustworkx
from cyclesieve._graph.convert.matrix import is_matrix
from cyclesieve._graph.convert.networkx import is_networkx
from cyclesieve._graph.edge_data import as_list
from cyclesieve._graph.edges import EdgeTable
from cyclesieve._graph.graph import Graph, GraphOptions, prepared
from cyclesieve._graph.prepared import PreparedGraph

Label = str | bool | Mapping[Any, Hashable] | None


def node_labels(given: Any, graph: PreparedGraph, label: Label) -> Sequence[Hashable] | None:
    """In the order of `graph.nodes`, where `graph` was made from `given`."""
    if isinstance(label, Mapping):
        return [label.get(vertex) for vertex in graph.nodes]
    return _attribute(given, "node_label", label, len(graph))


def edge_labels(
    given: Any, graph: PreparedGraph, label: Label, options: GraphOptions
) -> Sequence[Hashable] | None:
    """Likewise in the order of `graph.edges`."""
    if isinstance(label, Mapping):
        return [
            label.get((u, v), None if graph.table.directed else label.get((v, u))) for u, v in graph.edges
        ]
    if (column := _kept_column(graph, label)) is not None:
        return column
    return None if label is None or label is False else _of_edges(given, graph, "edge_label", label, options)


def edge_column(
    given: Any, graph: PreparedGraph, argument: str, values: object, options: GraphOptions
) -> NDArray[Any]:
    """What an `argument` names or lists for each edge, as `edge_data` would hold it."""
    if not isinstance(values, str):
        return as_column(graph.table, values, argument)
    if values in graph.table.data:
        return graph.table.data[values]
    # The weights are all that a matrix has, and a `Graph` may have been built with no more.
    if isinstance(given, Graph) or is_matrix(given):
        own = prepared(given, {**options, "weight": None})
        if own.table.weights is not None and values in ("weight", own.attribute):
            # Merging has summed them.
            if isinstance(given, Graph) and options.get("parallel") == "merge":
                table = prepared(given).table
                assert table.weights is not None
                joined = _joined(table, graph, argument, table.weights.tolist(), options)
                return as_column(graph.table, joined, argument)
            return as_column(graph.table, own.table.weights, argument)
    return as_column(graph.table, _of_edges(given, graph, argument, values, options), argument)


def _of_edges(
    given: Any, graph: PreparedGraph, argument: str, label: str | bool, options: GraphOptions
) -> Sequence[Hashable] | None:
    """An attribute of the edges that were given, for those that the options have made of them."""
    if options.get("directed") is None and options.get("parallel") != "merge":
        return _attribute(given, argument, label, len(graph.table.tails))
    kept = _kept_column(prepared(given), label) if isinstance(given, Graph) else None
    table = prepared(given, {"weight": False, "directed": True if has_edge_index(given) else None}).table
    labels = kept or _attribute(given, argument, label, len(table.tails))
    assert labels is not None
    return _joined(table, graph, argument, labels, options)


def _joined(
    table: EdgeTable, graph: PreparedGraph, argument: str, labels: Sequence[Hashable], options: GraphOptions
) -> Sequence[Hashable]:
    """The `labels` of a table's edges, for those that the options have made of them."""
    # The labels go through the same changes as the edges did, in the place of their weights.
    names, ranks = ranked(argument, labels)
    table = table._replace(weights=np.array(ranks, np.int64), data=table.data if graph.table.data else {})
    try:
        if options.get("parallel") == "merge":
            table, pairs = table.select(~table.repeats()), set(zip(table.keys().tolist(), ranks, strict=True))
            if len(pairs) > len(table.tails):
                raise ValueError
        table = table.oriented(options.get("directed"))
        assert table.weights is not None
        if np.array_equal(table.keys(), graph.table.keys()):
            return [names[rank] for rank in table.weights.tolist()]
    except ValueError:
        pass
    what = "labels" if argument == "edge_label" else f"{argument}s"
    raise ValueError(f"The options would join edges whose {what} differ. Leave out directed and parallel.")


def ranked(argument: str, labels: Sequence[Hashable]) -> tuple[list[Hashable], list[int]]:
    """The different labels in order, and the place of each of `labels` among them."""
    try:
        names = sorted(set(labels), key=_order)
    except TypeError as error:
        raise TypeError(f"{argument} gives a value that cannot be a label ({error}). Use a tuple.") from None
    places = dict(zip(names, range(len(names)), strict=True))
    return names, list(map(places.__getitem__, labels))


def _order(label: object) -> tuple[Any, ...]:
    """One order for labels of all kinds, so that every graph spells a sequence alike."""
    if isinstance(label, numbers.Real | np.bool_):
        if label != label:
            raise TypeError("NaN equals nothing, not even itself")
        return 0, label
    if isinstance(label, str):
        return 1, label
    if isinstance(label, tuple | frozenset):
        return (2, *map(_order, label)) if isinstance(label, tuple) else (3, *sorted(map(_order, label)))
    return 4, type(label).__name__, repr(label)


def _kept_column(graph: PreparedGraph, label: object) -> Sequence[Hashable] | None:
    """The column that `label` names. The name "label" means first the graph's own labels."""
    name = "label" if label is True else label
    if not isinstance(name, str) or name not in graph.table.data:
        return None
    return None if name == "label" and graph.labels.edges else as_list(graph.table.data[name])


def _attribute(given: Any, argument: str, label: object, count: int) -> Sequence[Hashable] | None:
    """A vertex or edge without the attribute has the label None."""
    if label is None or label is False:
        return None
    if not isinstance(label, str | bool):
        raise TypeError(f"{argument} must be the name of an attribute, True or a mapping, not {label!r}.")
    name, of_nodes = "label" if label is True else label, argument == "node_label"
    found: Sequence[Hashable] = ()
    if is_networkx(given):
        found = [item[-1] for item in (given.nodes if of_nodes else given.edges)(data=name)]
    elif is_igraph(given):
        items = given.vs if of_nodes else given.es
        found = items[name] if name in items.attributes() else ()
    elif is_rustworkx(given):
        payloads = given.nodes() if of_nodes else given.edges()
        found = [
            data.get(name) if isinstance(data, Mapping) else data if name == "label" else None
            for data in payloads
        ]
    elif has_edge_index(given):
        found = labels_of(given, str(name), argument, count)
    elif isinstance(given, Graph) and name == "label":
        found = (given.node_labels if of_nodes else given.edge_labels) or ()
    if count and all(value is None for value in found):
        kind = "vertex" if of_nodes else "edge"
        mend = f"Name another, or pass a {'mapping' if argument.endswith('label') else 'sequence'}."
        if isinstance(given, Graph) and not of_nodes:
            kept = f" It has {list(given.edge_data)}." * bool(given.edge_data)
            mend += f" A Graph keeps only the edge_data that it was built with.{kept}"
        raise ValueError(f"{argument} asks for the attribute {name!r}, but no {kind} has it. {mend}")
    return found
