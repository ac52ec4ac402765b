"""Graphviz's DOT. Vertices go by id, or by `label` if the ids are only generated and the labels differ."""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterator
from itertools import islice

from cyclesieve._base.polling import polled
from cyclesieve._io.formats.attributed import AttributedGraph
from cyclesieve._io.formats.dot_grammar import DotGraph, Parser
from cyclesieve._io.formats.dot_tokens import NAME, QUOTED, RUN_ON, tokens
from cyclesieve._io.formats.syntax import opening
from cyclesieve._io.listed import Listed, Request

_GENERATED = re.compile(r"(?:[nv]|(?:legend)?node)?_?(?:[0-9]+|0x[0-9a-f]+)", re.IGNORECASE)
_ROW_WITH_DICT = re.compile(r"""\w+[ \t]+[^\s{]+[ \t]+\{(?:\}|'|"[^"\n]*": )""")
"""How networkx lists an edge, whose first vertex may well be called graph."""


def fits(request: Request) -> bool:
    head = opening(request)
    first = list(islice(tokens(head), 4))
    kinds = [NAME if kind in (QUOTED, RUN_ON) else kind for kind, _, _ in first]
    if kinds[0] == "strict":
        del kinds[0]
    is_graph = kinds[:1] in (["graph"], ["digraph"])
    if not is_graph or not (kinds[1] == "{" or kinds[1:3] == [NAME, "{"]):
        return False
    rest = head[first[0][2] :].rstrip()
    row = _ROW_WITH_DICT.match(rest)
    is_empty_digraph = row is not None and row.end() == len(rest) and kinds[0] == "digraph"
    return row is None or is_empty_digraph or request.source.suffix in ("dot", "gv")


def read(request: Request) -> list[Listed]:
    return [_listed(request, parsed) for parsed in Parser(request).graphs()]


def _listed(request: Request, parsed: DotGraph) -> Listed:
    graph = AttributedGraph(request)
    graph.positions.update(parsed.positions.items())
    for tail, head, attributes in polled(parsed.edges):
        # An empty value is how DOT takes back a default.
        if "" in attributes.values():
            attributes = {name: value for name, value in attributes.items() if value}
        graph.add_edge(tail, head, parsed.directed, attributes)
    request.notes.extend(_differences_from_drawing(parsed))
    request.notes.extend(_habits_of_tools(parsed))
    return Listed(graph.table(_labels(parsed, graph) or graph.ids(), parsed.directed))


def _labels(parsed: DotGraph, graph: AttributedGraph) -> tuple[Hashable, ...] | None:
    if not all(map(_GENERATED.fullmatch, parsed.positions)):
        return None
    # In a label, \N stands for the id.
    labels = (parsed.labels.get(place, "").replace("\\N", name) for name, place in parsed.positions.items())
    return graph.labels([label or None for label in labels])


def _differences_from_drawing(parsed: DotGraph) -> Iterator[str]:
    redrawn = ("back", "both", "none") if parsed.directed else ("forward", "back", "both")
    found = [attributes["dir"] for *_, attributes in parsed.edges if attributes.get("dir") in redrawn]
    if found:
        words = " or ".join(f"dir={word}" for word in sorted(set(found)))
        taken = "the arc that is written" if parsed.directed else "undirected"
        yield f"{len(found):,} edges have {words}, which changes only the drawing. Each was read as {taken}."
    if hidden := sum("invis" in attributes.get("style", "") for *_, attributes in parsed.edges):
        yield f"{hidden:,} edges have style=invis, and were read too. To leave them out, delete them."


def _habits_of_tools(parsed: DotGraph) -> Iterator[str]:
    """Where the graph that a tool draws is not the graph of dependencies."""
    names = parsed.positions
    if "legendNode0" in names:
        yield "CMake's legend was read as part of the graph. To leave it out, delete clusterLegend."
    if any(name.startswith(("//", "@")) and "\\n" in name for name in names):
        yield "some vertices stand for several Bazel targets. To part them, query with --nograph:factored."
    tails = {tail for tail, _, _ in parsed.edges}
    for name, place in names.items():
        stem = name.rpartition(" (")[0]
        if stem and name.endswith(")") and place not in tails and names.get(stem) in tails:
            yield (
                f"{stem!r} and {name!r} were read as two vertices, so no cycle passes from one to the other. "
                "If they are one, as in the output of jdeps, remove the parts in parentheses."
            )
            break
