"""Graphs in JSON: nodes and links in their several dialects, Cytoscape's elements, and plain lists."""

from __future__ import annotations

import json
import re
from typing import Any

from cyclesieve._base.polling import polled
from cyclesieve._io.formats import json_plain
from cyclesieve._io.formats.attributed import AttributedGraph
from cyclesieve._io.formats.json_dialects import NodeLink, Record, graphs_in
from cyclesieve._io.formats.json_ends import chosen_keys, from_ends, from_nodes
from cyclesieve._io.formats.syntax import error_at, invalid, opening, shown, truth
from cyclesieve._io.listed import Listed, Request, as_labels

_SUFFIXES = ("json", "cyjs", "jgf", "jsonl", "ndjson")
_TOKEN = re.compile(r'"[^"\\\n]*(?:\\.[^"\\\n]*)*"?|[-+.\w]+|\S')
_WORD = re.compile(r"true|false|null|NaN|-?Infinity|-?[0-9][0-9.eE+-]*")
_SPACE = re.compile(r"\s*")
_LOOKED_AT = 4096
"""So many characters tell JSON from a list of edges whose names have brackets."""


def fits(request: Request) -> bool:
    head = opening(request).lstrip()[:_LOOKED_AT]
    is_named = request.source.suffix in _SUFFIXES
    if not head.startswith(("{", "[")):
        return is_named and len(_TOKEN.findall(head)) == 1 and bool(head[0] == '"' or _WORD.match(head))
    depth = 0
    for match in _TOKEN.finditer(head):
        token = match[0]
        depth += (token in "[{") - (token in "]}")
        if not depth:
            return is_named or not head[match.end() :].partition("\n")[0].strip()
        if token == ":":
            return is_named or head[: match.start()].rstrip().endswith('"')
        # The last word may be cut short.
        if token[0] not in '[]{},"' and not _WORD.fullmatch(token) and match.end() < len(head):
            return is_named
    return True


def read(request: Request) -> list[Listed]:
    document = _decode(request)
    if json_plain.is_matrix(document):
        return [json_plain.matrix(request, document)]
    return [_listed(request, found) for found in graphs_in(request, document)]


def _decode(request: Request) -> Any:
    """One value, or several in a row, which are then a list."""

    def as_object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        found = dict(pairs)
        if len(found) < len(pairs):
            repeats.extend((key, value) for key, value in pairs if found[key] != value)
        return found

    def as_float(word: str) -> float:
        return request.number(word) or float(word)

    repeats: list[tuple[str, Any]] = []
    decoder = json.JSONDecoder(object_pairs_hook=as_object, parse_float=as_float, strict=False)
    text, values = request.source.text, []
    offset = _after_space(text, 0)
    try:
        while offset < len(text):
            value, offset = decoder.raw_decode(text, offset)
            values.append(value)
            offset = _after_space(text, offset)
    except json.JSONDecodeError as error:
        cause = error.msg.removesuffix(" at").removesuffix(" starting")
        cause = f"{cause[0].lower()}{cause[1:]} in column {error.colno}"
        raise error_at(request, error.pos, invalid("JSON", cause)) from None
    except RecursionError:
        raise ValueError("the JSON is nested too deeply to be a graph.") from None
    except ValueError as error:
        if "digits" not in str(error):
            raise
        raise ValueError("a number in the JSON has too many digits.") from None
    for key, lost in repeats:
        if isinstance(lost, list | dict):
            raise ValueError(f"an object has the key {shown(key)} twice. Join its two values into one.")
    if repeats:
        request.note(f"an object has the key {shown(repeats[0][0])} twice. Its last value was used.")
    return values[0] if len(values) == 1 else values


def _after_space(text: str, offset: int) -> int:
    match = _SPACE.match(text, offset)
    return match.end() if match else offset


def _listed(request: Request, found: NodeLink) -> Listed:
    keys = "source", "target"
    if found.has_own_keys:
        keys = chosen_keys(request, found.edges, bool(found.nodes))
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
        request.note("only some edges state their direction, and the others were read as arcs.")
    for edge, tail, head, is_arc in zip(polled(found.edges), places[::2], places[1::2], own, strict=True):
        graph.add_edge(tail, head, found.directed is not False if is_arc is None else is_arc, edge)
    return Listed(graph.table(labels, found.directed is not False), states_direction=not is_unstated)


def _own_direction(edge: Record) -> bool | None:
    if "undirected" in edge and truth(edge["undirected"]) is not None:
        return not truth(edge["undirected"])
    return truth(edge["directed"]) if "directed" in edge else None
