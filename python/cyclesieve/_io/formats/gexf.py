"""GEXF 1.0 to 1.3. Vertices go by their `label` if those tell them apart, and otherwise by `id`."""

from __future__ import annotations

from typing import Any, NamedTuple

from cyclesieve._base.polling import polled
from cyclesieve._io.formats.attributed import AttributedGraph, add_value
from cyclesieve._io.formats.syntax import shown
from cyclesieve._io.formats.xml_events import ElementError, has_root, required, setting, walk
from cyclesieve._io.listed import Listed, Request

_TYPES = {
    **dict.fromkeys(["directed", "dir"], "directed"),
    **dict.fromkeys(["undirected", "simple", "sim"], "undirected"),
    **dict.fromkeys(["mutual", "double", "dou"], "mutual"),
}
"""With the words of version 1.0."""

_TIMES = {"start", "end", "startopen", "endopen", "timestamp", "timestamps", "intervals"}
_SPELLS = ("spell", "slice")
_DYNAMIC = "the graph changes over time, and the edges of all times were read together."


def fits(request: Request) -> bool:
    return has_root(request, "gexf")


def read(request: Request) -> list[Listed]:
    reader = _GexfReader(request)
    walk(request, "GEXF", reader)
    return reader.graphs


class _GexfEdge(NamedTuple):
    source: str
    target: str
    type: str
    attributes: dict[str, Any]
    values: dict[str, Any]
    """Its attvalues, by the id of their attribute."""


class _GexfReader:
    def __init__(self, request: Request) -> None:
        self.graphs: list[Listed] = []
        self._request = request
        self._content: _Content | None = None

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "graph":
            if self._content:
                raise ElementError("in GEXF a graph cannot be inside another")
            self._content = _Content(self._request, attributes)
        elif self._content:
            self._content.start(tag, attributes)
        elif tag in ("node", "edge"):
            raise ElementError(f"this {tag} is outside any graph")

    def end(self, tag: str, text: str) -> None:
        if self._content and tag == "graph":
            self.graphs.append(self._content.listed())
            self._content = None
        elif self._content:
            self._content.end(tag, text)


class _Content:
    """Reads what is inside one graph element."""

    def __init__(self, request: Request, attributes: dict[str, str]) -> None:
        word = setting(attributes, "defaultedgetype")
        if word and word != "mixed" and word not in _TYPES:
            raise ElementError(f"defaultedgetype must be directed, undirected or mutual, not {shown(word)}")
        self._default_type = _TYPES.get(word or "")
        self._request = request
        self._graph = AttributedGraph(request)
        self._labels: dict[str, str | None] = {}
        self._edges: list[_GexfEdge] = []
        self._edge: _GexfEdge | None = None
        self._titles: dict[str, str] = {}
        self._declares_for_edges = False
        self._title: str | None = None

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag in ("node", "edge", *_SPELLS) and not _TIMES.isdisjoint(attributes):
            self._request.note(_DYNAMIC)
        if tag == "node":
            self._graph.vertex(required(attributes, "id", tag))
            self._labels[attributes["id"]] = attributes.get("label") or None
        elif tag == "edge":
            source, target = required(attributes, "source", tag), required(attributes, "target", tag)
            del attributes["source"], attributes["target"]
            self._edge = _GexfEdge(source, target, self._type(attributes), attributes, {})
            self._edges.append(self._edge)
        elif tag == "attvalue" and self._edge:
            # Version 1.0 has `id` for `for`.
            identity = attributes.get("for", attributes.get("id", ""))
            add_value(self._edge.values, identity, attributes.get("value"))
        elif tag in _SPELLS and self._edge:
            for name, value in attributes.items():
                add_value(self._edge.attributes, name, value)
        elif tag == "attributes":
            self._declares_for_edges = setting(attributes, "class") == "edge"
        elif tag == "attribute" and self._declares_for_edges:
            identity = attributes.get("id", "")
            self._title = self._titles[identity] = attributes.get("title", identity)
            self._set_default(attributes.get("default"))

    def end(self, tag: str, text: str) -> None:
        if tag == "edge":
            self._edge = None
        elif tag == "attribute":
            self._title = None
        elif tag == "default":
            self._set_default(text)

    def _set_default(self, text: str | None) -> None:
        if text and self._title is not None:
            self._graph.defaults[self._title] = text

    def _type(self, attributes: dict[str, str]) -> str:
        word = setting(attributes, "type")
        if word in _TYPES:
            return _TYPES[word]
        if word:
            # networkx writes any attribute of that name here.
            self._request.note("some edges have a type that is no direction, and were given the graph's.")
        if self._default_type is None:
            self._request.note(
                "the graph has no defaultedgetype, so its edges were read as undirected. "
                'If they are arcs, add defaultedgetype="directed".'
            )
        return self._default_type or "undirected"

    def listed(self) -> Listed:
        graph = self._graph
        for edge in polled(self._edges):
            edge.attributes.update({self._titles.get(key, key): value for key, value in edge.values.items()})
            tail, head = graph.vertex(edge.source), graph.vertex(edge.target)
            graph.add_edge(tail, head, edge.type != "undirected", edge.attributes)
            if edge.type == "mutual" and tail != head:
                self._request.note(
                    "each mutual edge became two arcs. To make it one edge, pass directed=False."
                )
                graph.add_edge(head, tail, True, edge.attributes)
        graph.note_undeclared(len(self._labels))
        nodes = graph.labels(list(self._labels.values())) or graph.ids()
        return Listed(graph.table(nodes, self._default_type in ("directed", "mutual")))
