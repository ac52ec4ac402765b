"""GraphML. Vertices go by `id`. The nodes and edges of nested graphs all count, and so do their groups."""

from __future__ import annotations

from typing import Any, NamedTuple

from cyclesieve._base.polling import polled
from cyclesieve._io.formats.attributed import AttributedGraph
from cyclesieve._io.formats.syntax import shown, truth
from cyclesieve._io.formats.xml_events import ElementError, has_root, required, setting, walk
from cyclesieve._io.listed import Listed, Request, number

_EDGE_DEFAULTS = {"directed": True, "undirected": False}
_STRUCTURE = ("source", "target", "directed")
_EXACT_DIGITS = 15
"""A double holds every whole number that is no longer."""


def fits(request: Request) -> bool:
    return has_root(request, "graphml")


def read(request: Request) -> list[Listed]:
    reader = _GraphmlReader(request)
    walk(request, "GraphML", reader)
    return [reader.listed()] if reader.graphs else []


class _Key(NamedTuple):
    name: str
    type: str | None

    def value(self, text: str) -> Any:
        if self.type == "boolean" and (meant := truth(text)) is not None:
            return int(meant)
        if self.type in ("float", "double") and len(text) > _EXACT_DIGITS and number(text) is not None:
            return float(text)
        return text


class _GraphmlEdge(NamedTuple):
    source: str
    target: str
    is_arc: bool
    attributes: dict[str, str]
    data: dict[str, str]
    """By the id of its key, which may be declared further on."""


class _OpenGraph(NamedTuple):
    directed: bool | None
    edges: list[_GraphmlEdge]


class _GraphmlReader:
    def __init__(self, request: Request) -> None:
        self.graphs = 0
        """How many are at the top."""
        self._request = request
        self._graph = AttributedGraph(request)
        self._directed = False
        self._declared: set[str] = set()
        self._edges: list[_GraphmlEdge] = []
        self._keys: dict[str, _Key] = {}
        self._edge_key: _Key | None = None
        self._open_graphs: list[_OpenGraph] = []
        self._path: list[tuple[str, _GraphmlEdge | None]] = [("", None)]
        self._passed_depth = 0
        """How deep the parser is in an element whose content is no part of the structure."""
        self._data_key = ""

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if self._passed_depth:
            self._passed_depth += 1
            return
        edge = None
        if tag in ("node", "edge") and not self._open_graphs:
            raise ElementError(f"this {tag} is outside any graph")
        if tag in ("data", "default", "desc"):
            self._data_key = attributes.get("key", "")
            self._passed_depth = 1
            return
        if tag == "edge":
            edge = self._edge(attributes)
            self._open_graphs[-1].edges.append(edge)
        elif tag == "node":
            self._declared.add(required(attributes, "id", tag))
            self._graph.vertex(attributes["id"])
        elif tag == "key":
            self._declare_key(attributes)
        elif tag == "graph":
            self.graphs += not self._open_graphs
            if self.graphs > 1:
                self._passed_depth = 1
                return
            self._open_graph(attributes)
        elif tag == "hyperedge":
            raise ElementError("hyperedges cannot be read. Replace each by edges, or by a node with edges")
        elif tag in ("locator", "include"):
            raise ElementError("part of the graph is in another file, which is never opened. Copy it in")
        self._path.append((tag, edge))

    def end(self, tag: str, text: str) -> None:
        parent, edge = self._path[-1]
        if self._passed_depth:
            self._passed_depth -= 1
            if edge and tag == "edgelabel":
                # yEd keeps an edge's label among the details of its drawing.
                edge.attributes.setdefault("label", text)
            elif edge and tag == "data" and not self._passed_depth:
                edge.data[self._data_key] = text
            elif parent == "key" and tag == "default" and self._edge_key and text:
                self._graph.defaults[self._edge_key.name] = self._edge_key.value(text)
            return
        self._path.pop()
        if tag == "graph":
            # As in networkx, a graph's edges come after its nodes and all that is nested in them.
            for edge in self._open_graphs.pop().edges:
                self._graph.vertex(edge.source)
                self._graph.vertex(edge.target)
                self._edges.append(edge)

    def _declare_key(self, attributes: dict[str, str]) -> None:
        identity = attributes.get("id", "")
        name = attributes.get("attr.name") or attributes.get("yfiles.type") or identity
        key = _Key(name, setting(attributes, "attr.type"))
        self._edge_key = key if setting(attributes, "for") in (None, "all", "edge") else None
        if self._edge_key or identity not in self._keys:
            self._keys[identity] = key

    def _open_graph(self, attributes: dict[str, str]) -> None:
        word = setting(attributes, "edgedefault")
        if word and word not in _EDGE_DEFAULTS:
            raise ElementError(f"edgedefault must be directed or undirected, not {shown(word)}")
        inherited = self._open_graphs[-1].directed if self._open_graphs else None
        self._open_graphs.append(_OpenGraph(_EDGE_DEFAULTS[word] if word else inherited, []))
        self._directed = bool(self._open_graphs[0].directed)

    def _edge(self, attributes: dict[str, str]) -> _GraphmlEdge:
        is_arc = self._open_graphs[-1].directed
        if "directed" in attributes and (is_arc := truth(attributes["directed"])) is None:
            raise ElementError("an edge's directed must be true or false")
        if is_arc is None:
            self._request.note(
                "the graph has no edgedefault, so its edges were read as undirected. "
                'If they are arcs, add edgedefault="directed".'
            )
        source, target = required(attributes, "source", "edge"), required(attributes, "target", "edge")
        others = {name: value for name, value in attributes.items() if name not in _STRUCTURE}
        return _GraphmlEdge(source, target, bool(is_arc), others, {})

    def listed(self) -> Listed:
        graph = self._graph
        for edge in polled(self._edges):
            for identity, text in edge.data.items():
                key = self._keys.get(identity) or _Key(identity, None)
                edge.attributes[key.name] = key.value(text)
            graph.add_edge(graph.vertex(edge.source), graph.vertex(edge.target), edge.is_arc, edge.attributes)
        graph.note_undeclared(len(self._declared))
        if self.graphs > 1:
            self._request.note("the file has several graph elements, and only the first was read.")
        return Listed(graph.table(graph.ids(), self._directed, by_vertex=True))
