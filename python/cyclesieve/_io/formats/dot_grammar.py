"""The statements of the DOT language, with the meaning that Graphviz gives them.

They build a graph, and the subgraphs that group vertices and defaults.
"""

from __future__ import annotations

from collections.abc import Collection, Hashable, Iterator
from dataclasses import dataclass, field
from itertools import pairwise, product

from cyclesieve._base.polling import polled
from cyclesieve._io.formats.dot_tokens import END, NAME, QUOTED, RUN_ON, UNCLOSED, tokens
from cyclesieve._io.formats.syntax import error_at, invalid, shown
from cyclesieve._io.listed import MOST_EDGES, Request

_MOST_DEPTH = 100
"""Each level of subgraphs takes three frames of Python's stack, which has room for 1,000."""


@dataclass
class DotGraph:
    directed: bool
    strict: bool
    positions: dict[str, int] = field(default_factory=dict)
    labels: dict[int, str] = field(default_factory=dict)
    edges: list[tuple[int, int, dict[str, str]]] = field(default_factory=list)
    _places: dict[Hashable, int] = field(default_factory=dict)

    def join(self, tail: int, head: int, defaults: dict[str, str], own: dict[str, str]) -> None:
        """In a strict graph, or under the same `key`, two ends that are named again mean the same edge."""
        if self.strict or "key" in own:
            ends = (tail, head) if self.directed or tail < head else (head, tail)
            place = self._places.setdefault(ends if self.strict else (ends, own["key"]), len(self.edges))
            if place < len(self.edges):
                tail, head, earlier = self.edges[place]
                self.edges[place] = (tail, head, earlier | own)
                return
        self.edges.append((tail, head, defaults | own if own else defaults))


@dataclass
class Scope:
    """The graph or a subgraph. One with a name may be opened again, and keeps what it had."""

    parent: Scope | None
    members: set[int] = field(default_factory=set)
    children: dict[str, Scope] = field(default_factory=dict)
    own_defaults: dict[str, str] = field(default_factory=dict)
    defaults: dict[str, str] = field(default_factory=dict)
    """For edges, with those that are inherited. It is replaced and never changed, since edges share it."""

    def add(self, vertex: int) -> None:
        scope = self
        while scope.parent and vertex not in scope.members:
            scope.members.add(vertex)
            scope = scope.parent


class Parser:
    def __init__(self, request: Request) -> None:
        self._request = request
        self._tokens = iter(polled(tokens(request.source.text)))
        self._kind, self._text, self._offset = next(self._tokens)
        self._graph = DotGraph(False, False)

    def graphs(self) -> Iterator[DotGraph]:
        while self._kind != END:
            strict = self._accept("strict")
            directed = self._accept("digraph")
            if not directed:
                self._expect("graph", "graph or digraph")
            if self._kind != "{":
                self._value()
            self._graph = DotGraph(directed, strict)
            self._body(Scope(None), 0)
            self._accept(";")
            yield self._graph

    def _accept(self, kind: str) -> bool:
        if self._kind != kind:
            return False
        self._kind, self._text, self._offset = next(self._tokens)
        return True

    def _expect(self, kind: str, wanted: str) -> None:
        if not self._accept(kind):
            raise self._unexpected(wanted)

    def _unexpected(self, wanted: str) -> ValueError:
        if self._kind == RUN_ON:
            return self._error(f"{shown(self._text)} needs double quotes around it")
        found = self._kind if self._kind in (END, UNCLOSED) else shown(self._text)
        return self._error(f"{wanted} was expected, not {found}")

    def _error(self, cause: str) -> ValueError:
        return error_at(self._request, self._offset, invalid("DOT", cause))

    def _name(self) -> str:
        kind, name = self._kind, self._text
        if kind not in (NAME, QUOTED):
            raise self._unexpected("a name")
        self._kind, self._text, self._offset = next(self._tokens)
        while self._kind == "+" and kind == QUOTED:
            self._accept("+")
            name += self._text
            self._expect(QUOTED, "a string in quotes")
        return name

    def _value(self) -> str:
        """Where no vertex can be meant, a word such as 1e-05 has only one reading."""
        text = self._text
        return text if self._accept(RUN_ON) else self._name()

    def _attributes(self) -> dict[str, str]:
        attributes = {}
        while self._accept("["):
            while not self._accept("]"):
                name = self._value()
                self._expect("=", "=")
                attributes[name] = self._value()
                if not self._accept(","):
                    self._accept(";")
        return attributes

    def _body(self, scope: Scope, depth: int) -> None:
        if depth > _MOST_DEPTH:
            problem = f"subgraphs are nested deeper than the limit of {_MOST_DEPTH}"
            raise error_at(self._request, self._offset, problem)
        self._expect("{", "{")
        while not self._accept("}"):
            if self._kind == END:
                raise self._error("a { is never closed")
            if self._kind in ("graph", "node", "edge"):
                self._defaults(scope)
            elif not self._accept(";"):
                self._statement(scope, depth)

    def _defaults(self, scope: Scope) -> None:
        keyword = self._kind
        self._accept(keyword)
        if self._kind != "[":
            raise self._error(f"{keyword} is a keyword, so as a name it needs double quotes around it")
        attributes = self._attributes()
        if keyword == "edge":
            scope.own_defaults |= attributes
            scope.defaults = scope.defaults | attributes

    def _statement(self, scope: Scope, depth: int) -> None:
        graph = self._graph
        joint, other = ("->", "--") if graph.directed else ("--", "->")
        groups: list[Collection[int]] = []
        while not groups or self._accept(joint):
            if self._kind in ("subgraph", "{"):
                groups.append(self._subgraph(scope, depth))
                continue
            name = self._name()
            if not groups and self._accept("="):
                self._value()
                return
            groups.append(self._vertices(name, scope))
        if self._kind == other:
            raise self._error(f"a {'di' * graph.directed}graph joins with {joint}, not {other}")
        attributes = self._attributes() if self._kind == "[" else {}
        if len(groups) == 1 and isinstance(groups[0], list) and "label" in attributes:
            graph.labels.update(dict.fromkeys(groups[0], attributes["label"]))
        for tails, heads in pairwise(groups):
            self._join_all(tails, heads, scope, attributes)

    def _join_all(
        self, tails: Collection[int], heads: Collection[int], scope: Scope, attributes: dict[str, str]
    ) -> None:
        if len(tails) == len(heads) == 1:
            (tail,), (head,) = tails, heads
            self._graph.join(tail, head, scope.defaults, attributes)
            return
        if len(self._graph.edges) + len(tails) * len(heads) > MOST_EDGES:
            problem = f"there are more edges than the limit of {MOST_EDGES:,}"
            raise error_at(self._request, self._offset, problem)
        for tail, head in polled(product(_in_order(tails), _in_order(heads))):
            self._graph.join(tail, head, scope.defaults, attributes)

    def _vertices(self, first: str, scope: Scope) -> list[int]:
        """Names with commas between them. A port says only where on a vertex its edge is drawn."""
        positions, vertices, name = self._graph.positions, [], first
        while True:
            vertices.append(positions.setdefault(name, len(positions)))
            scope.add(vertices[-1])
            while self._kind == ":":
                self._accept(":")
                self._name()
            if self._kind != ",":
                return vertices
            self._accept(",")
            name = self._name()

    def _subgraph(self, parent: Scope, depth: int) -> set[int]:
        scope = Scope(parent)
        if self._accept("subgraph") and self._kind != "{":
            scope = parent.children.setdefault(self._value(), scope)
        scope.defaults = parent.defaults | scope.own_defaults
        self._body(scope, depth + 1)
        return scope.members


def _in_order(group: Collection[int]) -> list[int]:
    return group if isinstance(group, list) else sorted(group)
