"""Formats that declare their size and number their vertices from 1."""

from __future__ import annotations

import itertools
import re
from collections.abc import Hashable, Iterator, Sequence
from typing import Any

from cyclesieve._edges import EdgeTable
from cyclesieve._io.listed import MOST_VERTICES, Line, Listed, Request, tabulate, two_sides


def _next(lines: Iterator[Line], what: str) -> Line:
    line = next(lines, None)
    if line is None:
        raise ValueError(f"the file is truncated: it ends before {what}.")
    return line


def dimacs(request: Request) -> list[Listed]:
    """DIMACS, and its descendants of PACE and ICGCA."""
    lines, weighted = request.lines("c#%"), request.wants_weights()
    first = _next(lines, "its 'p' line")
    head = first.text.split()
    if head[0] != "p" or len(head) < 4:
        raise first.error("expected 'p', a name, and the numbers of vertices and edges")
    order, size = first.vertices(head[2]), first.edges(head[3])
    ends: dict[str, list[tuple[int, int]]] = {"e": [], "a": []}
    weights: dict[str, list[float]] = {"e": [], "a": []}
    defaults: dict[str, Any] = {}
    for line in lines:
        words = line.text.split()
        kind, rest = ("e", words) if words[0].isdigit() else (words[0], words[1:])
        if kind in ends:
            ends[kind].append(line.ends(rest, order))
            if weighted:
                weights[kind].append(line.weight(rest, 2))
        elif kind == "l" and rest:
            defaults["max_length"] = line.integer(rest[0], 0, MOST_VERTICES, "the length")
        elif kind == "t":
            defaults["source"], defaults["target"] = (end + 1 for end in line.ends(rest, order))
        elif kind not in ("n", "v"):
            raise line.error("expected an edge")
    found = len(ends["e"]) + len(ends["a"])
    if found < size and not request.text.endswith("\n"):
        raise ValueError(f"the file is truncated: it declares {size:,} edges and stops in number {found:,}.")
    request.compare("edges", size, found)
    return [Listed(mixed(request, range(1, order + 1), ends, weights), defaults=defaults)]


def mixed(
    request: Request,
    nodes: Sequence[Hashable],
    ends: dict[str, list[tuple[int, int]]],
    weights: dict[str, list[float]],
) -> EdgeTable:
    """The table of some edges, "e", and arcs, "a"."""
    pairs, values = ends["a"] + ends["e"], weights["a"] + weights["e"]
    if ends["a"] and ends["e"]:
        request.notes.append("the file has both arcs and edges, so each edge became two arcs.")
        pairs += [(v, u) for u, v in ends["e"] if u != v]
        values += [w for (u, v), w in zip(ends["e"], weights["e"], strict=False) if u != v]
    return tabulate(nodes, bool(ends["a"]), pairs, values if request.weight else None)


def hcp(request: Request) -> list[Listed]:
    """TSPLIB's Hamiltonian cycle problems."""
    request.wants_weights(possible=False)
    lines, order, adjacency = request.lines(), None, False
    while not (line := _next(lines, "EDGE_DATA_SECTION")).text.upper().startswith("EDGE_DATA_SECTION"):
        key, _, value = (part.strip() for part in line.text.upper().partition(":"))
        order = line.vertices(value) if key == "DIMENSION" else order
        adjacency |= key == "EDGE_DATA_FORMAT" and value == "ADJ_LIST"
    if order is None:
        raise line.error("no DIMENSION comes before the edges")
    ends = []
    while (line := _next(lines, "its closing -1")).text.upper() not in ("-1", "EOF"):
        first, *rest = line.text.split()
        if rest[-1:] != ["-1"] if adjacency else len(rest) != 1:
            raise line.error("expected a list that ends in -1" if adjacency else "expected two vertices")
        ends += [line.ends([first, other], order) for other in (rest[:-1] if adjacency else rest)]
    return [Listed(tabulate(range(1, order + 1), False, ends))]


def alist(request: Request) -> list[Listed]:
    """A parity-check matrix, as its Tanner graph: the bits v1, v2, ... and the checks c1, c2, ..."""
    request.wants_weights(possible=False)
    lines = request.lines("#%")
    sizes, _, *degrees = (_next(lines, "its four lines of sizes") for _ in range(4))
    if len(sizes.text.split()) != 2:
        raise sizes.error("expected the numbers of bits and of checks")
    counts = list(map(sizes.vertices, sizes.text.split()))
    sides = []
    for line, count, others in zip(degrees, counts, counts[::-1], strict=True):
        if len(line.text.split()) != count:
            raise line.error(f"expected {count:,} degrees")
        pairs = []
        for own, degree in enumerate(line.text.split()):
            row = _next(lines, "all its rows are listed")
            listed = [
                end - 1 for word in row.text.split() if (end := row.integer(word, 0, others, "an index"))
            ]
            if len(listed) != line.integer(degree, 0, others, "a degree"):
                raise row.error(f"expected {degree} entries, as line {line.number} says")
            pairs += [(own, end) for end in listed]
        sides.append(pairs)
    if sorted(sides[0]) != sorted((bit, check) for check, bit in sides[1]):
        raise ValueError("the lists by bit and the lists by check describe different matrices.")
    ends = [(bit, counts[0] + check) for bit, check in sides[0]]
    return [Listed(tabulate(two_sides("v", counts[0], "c", counts[1]), False, ends))]


def matrix_market(request: Request) -> list[Listed]:
    """An adjacency matrix. One that is not square joins its rows r1, r2, ... to its columns c1, c2, ..."""
    banner, lines = _next(request.lines(), "its banner"), request.lines("%")
    pattern = (
        r"%+matrixmarket\s+matrix\s+(coordinate|array)\s+(\w+)\s+(general|symmetric|skew-symmetric|hermitian)"
    )
    if not (match := re.match(pattern, banner.text.lower())):
        raise banner.error("expected a Matrix Market banner")
    layout, field, symmetry = match.groups()
    weighted, first = request.wants_weights(possible=field != "pattern"), _next(lines, "its sizes")
    head = first.text.split()
    if len(head) != (3 if layout == "coordinate" else 2):
        raise first.error("expected the matrix's sizes")
    rows, columns = map(first.vertices, head[:2])
    if rows != columns and symmetry != "general":
        raise first.error("a symmetric matrix must be square")
    lowest = {"general": None, "skew-symmetric": 1}.get(symmetry, 0)
    cells = (
        (i, j)
        for j in range(columns if rows else 0)
        for i in range(0 if lowest is None else j + lowest, rows)
    )
    ends, values = [], list[Any]()
    for _ in range(first.edges(head[2])) if layout == "coordinate" else itertools.count():
        cell = None if layout == "coordinate" else next(cells, None)
        if layout == "array" and cell is None:
            break
        line = _next(lines, "all its entries are listed")
        words = line.text.split()
        if cell is None:
            cell, words = line.ends(words, max(rows, columns)), words[2:]
            if cell[0] >= rows or cell[1] >= columns:
                raise line.error(f"the entry lies outside {rows:,} by {columns:,}")
        value: complex = 1 if field == "pattern" else line.weight(words, 0)
        if value := complex(value, line.weight(words, 1)) if field == "complex" else value:
            ends.append(cell)
            values.append(value)
    for line in lines:
        raise line.error(f"there are more entries than line {first.number} declares")

    if rows != columns:
        request.notes.append(
            "the matrix is not square, so it was read as a bipartite graph of rows and columns."
        )
        nodes, ends = two_sides("r", rows, "c", columns), [(i, rows + j) for i, j in ends]
        return [Listed(tabulate(nodes, False, ends, values if weighted else None))]
    if symmetry in ("skew-symmetric", "hermitian"):
        values += [
            w.conjugate() if lowest == 0 else -w for (i, j), w in zip(ends, values, strict=True) if i != j
        ]
        ends += [(j, i) for i, j in ends if i != j]
    return [Listed(tabulate(range(1, rows + 1), symmetry != "symmetric", ends, values if weighted else None))]
