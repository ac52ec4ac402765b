"""Graphs in JSON: nodes and links in their several dialects, Cytoscape's elements, and plain lists."""

from __future__ import annotations

from cyclesieve._base.polling import polled
from cyclesieve._io.formats import json_plain
from cyclesieve._io.formats.attributed import AttributedGraph
from cyclesieve._io.formats.json_dialects import NodeLink, Record, graphs_in
from cyclesieve._io.formats.json_ends import chosen_keys, from_ends, from_nodes
from cyclesieve._io.formats.json_text import decode, is_json
from cyclesieve._io.formats.syntax import truth
from cyclesieve._io.listed import Listed, Request, as_labels


def fits(request: Request) -> bool:
    return is_json(request)


def read(request: Request) -> list[Listed]:
    document = decode(request)
    if json_plain.is_matrix(document):
        return [json_plain.matrix(request, document)]
    return [_listed(request, found) for found in graphs_in(request, document)]


def _listed(request: Request, found: NodeLink) -> Listed:
    keys = (
        chosen_keys(request, found.edges, bool(found.nodes)) if found.has_own_keys else ("source", "target")
    )
    ends = []
    for place, edge in enumerate(polled(found.edges), 1):
        for key in keys:
            if edge.get(key) is None:
                raise ValueError(f"edge {place:,} has no {key!r}. Give every edge its two ends.")
            ends.append(edge.pop(key))
    labels, places = (
        from_nodes(request, found.nodes, ends, found.may_use_positions) if found.nodes else from_ends(ends)
    )
    if found.by_name and all(isinstance(node.get("name"), str) for node in found.nodes):
        names = [node["name"] for node in found.nodes]
        labels = as_labels(names) if len(set(names)) == len(names) == len(labels) else labels
    graph = AttributedGraph(request)
    own = [_own_direction(edge) if found.edges_state_direction else None for edge in polled(found.edges)]
    is_unstated = found.directed is None and set(own) <= {None}
    if found.directed is None and None in own and not is_unstated:
        graph.note("only some edges state their direction, and the others were read as arcs.")
    for edge, tail, head, is_arc in zip(polled(found.edges), places[::2], places[1::2], own, strict=True):
        graph.add_edge(tail, head, found.directed is not False if is_arc is None else is_arc, edge)
    return Listed(graph.table(labels, found.directed is not False), states_direction=not is_unstated)


def _own_direction(edge: Record) -> bool | None:
    if "undirected" in edge and truth(edge["undirected"]) is not None:
        return not truth(edge["undirected"])
    return truth(edge["directed"]) if "directed" in edge else None
