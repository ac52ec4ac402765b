"""DIMACS graphs and flow networks, and their descendants of PACE, ICGCA and SteinLib."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import islice
from typing import Any, NamedTuple

from cyclesieve._io.linewise import Edges, combined, folded, stops_in_a_line, top_lines
from cyclesieve._io.listed import MOST_VERTICES, Line, Listed, Request, next_line

_COMMENTS = "cC#%"
_GRAPHS = {
    *("edge", "edges", "col", "clq", "band", "mat", "graph", "sp", "max", "min", "asn"),
    *("tw", "td", "tdp", "tww", "cep", "ocr", "ds", "vc"),
}
_NO_GRAPHS = {
    **dict.fromkeys(["cnf", "wcnf", "gcnf", "knf", "inccnf", "xor", "sat", "satx", "sate"], "a formula"),
    **dict.fromkeys(["htd", "hs"], "a hypergraph"),
    "aux": "a road network's coordinates or queries",
    "geom": "a set of points",
}
_VALUES = {"min": ("low", "capacity", "cost"), "max": ("capacity",), "asn": ("cost",), "sp": ("length",)}
"""What follows an arc's ends. The last is its weight."""
_NOT_EDGES = ("n", "v", "d", "x", "f")
"""These lines give the vertices' values, places and colours, and a generator's parameters."""
_STEINER = re.compile(r"33d32945\s+stp\b|section\s+(graph|comments?)$", re.IGNORECASE)
_DECOMPOSITION = re.compile(r"s\s+h?td(\s+[0-9]+){3,4}$", re.IGNORECASE)


class _ProblemLine(NamedTuple):
    problem: str
    order: int
    size: int


def fits(request: Request) -> bool:
    is_named = request.source.suffix in ("col", "clq", "gr", "dimacs")
    top = top_lines(request, 3, _COMMENTS)
    if is_named and not top:
        top = [line.text for line in islice(request.lines(_COMMENTS), 3)]
    first, *rest = top or [""]
    if re.match(r"p[ \t]+[A-Za-z]\S*[ \t]+\d+[ \t]+\d+|(?i:p\s+aux\s+sp\s)", first):
        return True
    problem = re.fullmatch(r"p\s+(\w+)((?:\s+[0-9]+){1,4})", first.lower())
    # With one number, "p col 3" could as well be a weighted edge.
    if problem and problem[1] in {*_GRAPHS, *_NO_GRAPHS} and len(problem[2].split()) > 1:
        return True
    if _DECOMPOSITION.match(first):
        return True
    if _STEINER.match(first):
        return any(re.fullmatch(r"(?i)nodes\s+[0-9]+", text) for text in top_lines(request, 50))
    if request.source.suffix in ("cnf", "wcnf"):
        return all(re.fullmatch(r"(p\s.*|[-0-9h \t]*\s0)", text) for text in [first, *rest])
    return is_named and all(re.match(r"p\s+[a-z]|[ea]\s+[0-9]+\s+[0-9]", text) for text in [first, *rest])


def read(request: Request) -> list[Listed]:
    lines = request.lines(_COMMENTS)
    first = next_line(lines, "its 'p' line")
    if _STEINER.match(first.text):
        header, lines = _steiner(first, lines)
    else:
        header = _header(request, first, lines)
    has_one_value = header.problem == "min" and request.weight is True and _has_one_value(request)
    place = 2 if has_one_value else _weight_place(request, header.problem)
    edges, arcs = Edges(place is not None), Edges(place is not None)
    defaults: dict[str, Any] = {}
    for line in lines:
        words = line.text.split()
        kind, rest = ("e", words) if words[0].isdigit() else (words[0].lower(), words[1:])
        if rest is words and len(words) > 3 and header.problem not in _GRAPHS:
            raise line.error(f"'p {header.problem}' is not a known kind of graph, and this is not an edge")
        if kind in ("e", "a"):
            weight = 1 if place is None else line.weight(rest, place, request.number)
            (edges if kind == "e" else arcs).add(line.ends(rest, header.order), weight)
        elif kind == "l" and rest:
            defaults["max_length"] = line.integer(rest[0], 0, MOST_VERTICES, "the length")
        elif kind == "t":
            defaults["source"], defaults["target"] = (end + 1 for end in line.ends(rest, header.order))
        elif kind == "p":
            raise line.error("a second problem begins, but a file can hold only one")
        elif kind not in _NOT_EDGES:
            raise line.error("expected an edge")

    found = len(edges) + len(arcs)
    if found < header.size and stops_in_a_line(request):
        raise ValueError(
            f"the file is truncated: it declares {header.size:,} edges and stops in number {found:,}."
        )
    table = combined(request, range(1, header.order + 1), edges, arcs)
    once = None if table.directed else folded(table)
    # Otherwise they may be parallel edges, and merging those comes to the same.
    if once is not None and (request.weight or header.size == len(once.tails)):
        request.note("every edge is listed both ways, and was read once.")
        table = once
    if header.size != len(table.tails):
        request.compare("edges", header.size, found)
    return [Listed(table, defaults=defaults)]


def _header(request: Request, first: Line, lines: Iterator[Line]) -> _ProblemLine:
    """Leaves `lines` at the first edge."""
    words = first.text.lower().split()
    mark, problem, sizes = words[0], "".join(words[1:2]), words[2:]
    held = _NO_GRAPHS.get(problem) if mark == "p" else None
    if _DECOMPOSITION.match(first.text):
        held = "a tree decomposition"
    elif mark != "p" and request.source.suffix in ("cnf", "wcnf"):
        held = "a formula"
    if held:
        raise ValueError(
            f"this DIMACS file holds {held} ({first.text[:40]!r}), not a graph. "
            "Read the graph that it belongs to, or save the one that you mean as a list of edges."
        )
    if mark != "p" or len(sizes) < 2:
        raise first.error("expected DIMACS's 'p', a name, and the numbers of vertices and edges")
    if problem not in _GRAPHS:
        request.note(f"'p {problem}' is not a known problem, and was read as a graph.")
    if problem != "ocr":
        return _ProblemLine(problem, first.vertices(sizes[0]), first.edges(sizes[1]))
    if len(sizes) < 3:
        raise first.error("expected the numbers of vertices on the two sides, and of edges")
    order = first.vertices(str(first.vertices(sizes[0]) + first.vertices(sizes[1])))
    # A fourth number is the cutwidth, and then an order of the vertices comes first.
    for _ in range(order if sizes[3:] else 0):
        line = next_line(lines, "its edges")
        line.integer(line.text, 1, order, "a vertex")
    return _ProblemLine(problem, order, first.edges(sizes[2]))


def _steiner(line: Line, lines: Iterator[Line]) -> tuple[_ProblemLine, Iterator[Line]]:
    """The sizes and the edges in the graph's section."""
    while line.text.lower().split() != ["section", "graph"]:
        line = next_line(lines, "its SECTION Graph")
    sizes = []
    for names in (("nodes",), ("edges", "arcs")):
        line = next_line(lines, "its sizes")
        name, *rest = line.text.lower().split()
        if name not in names or len(rest) != 1:
            raise line.error(f"expected {names[0].title()} and their number")
        sizes.append(line.vertices(rest[0]) if name == "nodes" else line.edges(rest[0]))

    def section() -> Iterator[Line]:
        while (edge := next_line(lines, "the END of its graph")).text.lower() != "end":
            yield edge

    return _ProblemLine("graph", *sizes), section()


def _has_one_value(request: Request) -> bool:
    """Whether each arc has a single number after its ends, where a flow network has three."""
    rows = (line.text.lower().split() for line in request.lines(_COMMENTS))
    return all(len(row) == 3 + row[0].isalpha() for row in rows if row[0] in ("a", "e") or row[0].isdigit())


def _weight_place(request: Request, problem: str) -> int | None:
    """Where the weight stands among an edge's numbers, if it is wanted."""
    names = _VALUES.get(problem, ())
    if names and isinstance(request.weight, str):
        if request.weight.lower() not in names:
            raise ValueError(f"the arcs of 'p {problem}' have no {request.weight!r}. Pass one of {names}.")
        return 2 + names.index(request.weight.lower())
    if not request.wants_weights():
        return None
    if problem == "min":
        request.note("the arcs' costs were taken as weights. Otherwise pass weight='capacity'.")
    return 1 + max(len(names), 1)
