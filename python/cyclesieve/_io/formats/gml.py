"""GML. Vertices go by their `label` or `name` if those tell them apart, and otherwise by `id`."""

from __future__ import annotations

import re
from collections.abc import Hashable
from itertools import islice
from typing import Any

from cyclesieve._base.polling import polled
from cyclesieve._io.formats.attributed import AttributedGraph, add_value
from cyclesieve._io.formats.gml_lists import KEY, Block, as_scalar, as_text, parse, tokens
from cyclesieve._io.formats.syntax import error_at, invalid, opening, shown, truth
from cyclesieve._io.listed import Listed, Request, number

_MOST_TOKENS_BEFORE = 2000
"""Before the graph there is usually a creator and a version, and seldom more."""


def fits(request: Request) -> bool:
    head = opening(request)
    words = islice(tokens(head), _MOST_TOKENS_BEFORE)
    depth = 0
    for key in words:
        if key == "]" and depth:
            depth -= 1
            continue
        value = next(words, "")
        if not KEY.fullmatch(key) or not re.fullmatch(r'\[|".*|[\w.+-]+', value, re.DOTALL):
            return False
        if value == "[" and key.lower() == "graph" and not depth:
            return request.source.suffix == "gml" or _opens_a_list(next(words, ""), next(words, ""), head)
        depth += value == "["
    return False


def _opens_a_list(key: str, value: str, head: str) -> bool:
    """Whether these words after `graph [` are GML, and not the rest of an edge such as `graph [a]`."""
    if not value:
        return key in ("", "]")
    is_plain = value[0] in '["' or number(value) is not None
    return bool(KEY.fullmatch(key) and (is_plain or re.search(r"(?i)\bnode\s*\[", head)))


def read(request: Request) -> list[Listed]:
    file = parse(request)
    for stray in file.blocks("node") + file.blocks("edge"):
        raise _error(request, stray, "a node or edge is outside the graph")
    if not file.blocks("graph"):
        raise ValueError(f"{invalid('GML', 'it has no graph [ ... ]')}.")
    return [_listed(request, file, block) for block in file.blocks("graph")]


def _error(request: Request, block: Block, cause: str) -> ValueError:
    return error_at(request, block.offset, invalid("GML", cause))


def _listed(request: Request, file: Block, block: Block) -> Listed:
    if any(key in ("node", "edge") and isinstance(value, str) for key, value in block.pairs):
        raise _error(request, block, "a node or edge of this graph is not a list in brackets")
    graph = AttributedGraph(request)
    nodes = block.blocks("node")
    for place, node in enumerate(polled(nodes)):
        name = _required(request, node, "id")
        if graph.vertex(name) != place:
            raise _error(request, node, f"the id {shown(name)} is repeated")
    # This is where networkx keeps the defaults of a graph that came from GraphML.
    for defaults in block.blocks("edge_default"):
        graph.defaults = _attributes(defaults)
    directed = _is_directed(request, block)
    is_from_gephi = any("gephi" in str(part.get("creator")).lower() for part in (file, block))
    _add_edges(request, graph, block, directed, is_from_gephi)
    labels = graph.labels(_names(nodes, "label")) or graph.labels(_names(nodes, "name"))
    return Listed(graph.table(labels or tuple(graph.positions), directed, by_vertex=True))


def _is_directed(request: Request, block: Block) -> bool:
    token = block.get("directed") or "0"
    value = as_scalar(token) if isinstance(token, str) else ""
    directed = truth(value) if isinstance(value, str) else bool(value)
    if directed is None:
        raise _error(request, block, "this graph's directed must be 0 or 1")
    return directed


def _add_edges(
    request: Request, graph: AttributedGraph, block: Block, directed: bool, is_from_gephi: bool
) -> None:
    """Gephi gives a direction to each edge of a mixed graph. Elsewhere that is only an attribute."""
    by_spelling = {str(name): place for name, place in graph.positions.items()}

    def end(edge: Block, keyword: str) -> int:
        name = _required(request, edge, keyword)
        place = graph.positions.get(name, by_spelling.get(str(name)))
        if place is None:
            raise _error(request, edge, f"this edge's {keyword} {shown(name)} is no node's id")
        return place

    for edge in polled(block.blocks("edge")):
        attributes = _attributes(edge)
        if [] in (attributes.pop("source", None), attributes.pop("target", None)):
            raise _error(request, edge, "this edge has more than one source or target")
        is_arc = directed
        if "directed" in attributes and truth(attributes["directed"]) == (not directed):
            if is_from_gephi:
                is_arc = not directed
            else:
                request.note(
                    "some edges have a 'directed' that differs from the graph's. The graph's was used."
                )
        graph.add_edge(end(edge, "source"), end(edge, "target"), is_arc, attributes)


def _required(request: Request, block: Block, keyword: str) -> Hashable:
    token = block.get(keyword)
    if not isinstance(token, str):
        raise _error(request, block, f"the list that starts here has no {keyword}")
    return as_scalar(token)


def _attributes(block: Block) -> dict[str, Any]:
    attributes: dict[str, Any] = {}
    for key, value in block.pairs:
        add_value(attributes, key, as_text(value) if isinstance(value, str) else [])
    return attributes


def _names(nodes: list[Block], keyword: str) -> list[str | None]:
    # Where the keywords are in lower case, `Label` is an attribute like any other.
    found = (node.get(keyword, any_case=not node.get("id", any_case=False)) for node in polled(nodes))
    return [str(as_scalar(token)) if isinstance(token, str) else None for token in found]
