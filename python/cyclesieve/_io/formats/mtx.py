"""Matrix Market: an adjacency matrix, entry by entry.

One that is not square joins its rows r1, r2, ... to its columns c1, c2, ...
"""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from cyclesieve._graph.edges import EdgeTable
from cyclesieve._io.linewise import Edges, folded, top_lines
from cyclesieve._io.listed import Line, Listed, Request, next_line, number, two_sides

_BANNER = re.compile(
    r"%+\s*matrixmarket\s+matrix\s+(coordinate|array)\s+([\w-]+)\s+(general|symmetric|skew-symmetric|hermitian)",
    re.IGNORECASE,
)
_SIZES = re.compile(r"([0-9]{1,18})\s+([0-9]{1,18})\s+([0-9]{1,18})")
_NOT_FINITE = re.compile(r"[+-]?(nan|inf|infinity|[0-9.]{1,40}e\+?[0-9]+)")
_FORTRAN = str.maketrans("dq", "ee")


class _Banner(NamedTuple):
    layout: str
    field: str
    symmetry: str


def fits(request: Request) -> bool:
    comments = list(itertools.takewhile(lambda text: text[0] == "%", top_lines(request, 100)))
    if any(map(_BANNER.match, comments)) or re.match("(?i)%+matrixmarket", "".join(comments[:1])):
        return True
    is_called_a_table = request.columns or request.header
    return request.source.suffix == "mtx" and not is_called_a_table and _has_size_line(request)


def _has_size_line(request: Request) -> bool:
    """Whether the first line is ``n n m``, and the rest bears that out."""
    top = top_lines(request, 100, "%")
    sizes = _SIZES.fullmatch(top[0]) if len(top) > 1 else None
    if not sizes or sizes[1] != sizes[2]:
        return False
    order, size = int(sizes[1]), int(sizes[3])
    ends = [number(word) for text in top[1:] for word in text.split()[:2]]
    if not all(isinstance(end, int) and 1 <= end <= order for end in ends):
        return False
    # Above rows of two cells it is no edge, so a wrong count is for `read` to report.
    if all(len(text.split()) == 2 for text in top[1:]):
        return True
    return sum(1 for _ in itertools.islice(request.lines("%"), size + 2)) == size + 1


def read(request: Request) -> list[Listed]:
    comments = list(itertools.takewhile(lambda line: line.text[0] == "%", request.lines()))
    stated, lines = _banner(comments), request.lines("%")
    banner = stated or _Banner("coordinate", "", "general")
    sizes = next_line(lines, "its sizes")
    if banner.layout == "coordinate" and len(sizes.text.split()) == 2 and comments:
        hidden = comments[-1]._replace(text=comments[-1].text.lstrip("% \t"))
        if _SIZES.fullmatch(hidden.text):
            sizes, lines = hidden, itertools.chain([sizes], lines)
    head = sizes.text.split()
    if len(head) != (3 if banner.layout == "coordinate" else 2):
        raise sizes.error("expected the matrix's sizes")
    rows, columns = map(sizes.vertices, head[:2])
    if rows != columns and banner.symmetry != "general":
        raise sizes.error("a symmetric matrix must be square")
    if not stated:
        request.note(
            f"there is no Matrix Market banner, but line {sizes.number} was read as the matrix's sizes. "
            "If it is an edge, pass format='edgelist'."
        )

    if banner.layout == "coordinate":
        entries = _coordinates(lines, rows, columns, sizes.edges(head[2]))
    else:
        entries = _array(lines, rows, columns, banner.symmetry)
    edges = _nonzero(request, banner, entries)
    for line in lines:
        raise line.error(f"there are more entries than line {sizes.number} declares")

    if rows != columns:
        request.note("the matrix is not square, so it was read as a bipartite graph of rows and columns.")
        table = edges.table(two_sides("r", rows, "c", columns), False)
        return [Listed(table._replace(heads=table.heads + np.uint32(rows)))]
    if banner.symmetry == "general":
        return [Listed(edges.table(range(1, rows + 1), True), states_direction=bool(stated))]
    return [Listed(_completed(request, edges, rows, banner.symmetry))]


def _banner(comments: list[Line]) -> _Banner | None:
    for line in comments:
        if match := _BANNER.match(line.text):
            return _Banner(*map(str.lower, match.groups()))
    if comments and re.match("(?i)%+matrixmarket", comments[0].text):
        raise comments[0].error("expected a banner such as '%%MatrixMarket matrix coordinate real general'")
    return None


_Entries = Iterator[tuple[Line, tuple[int, int], list[str]]]
"""Each has its line, its row and column from 0, and the words of its value."""


def _coordinates(lines: Iterator[Line], rows: int, columns: int, count: int) -> _Entries:
    for _ in range(count):
        line = next_line(lines, "all its entries are listed")
        words = line.text.split()
        cell = line.ends(words, max(rows, columns))
        if cell[0] >= rows or cell[1] >= columns:
            raise line.error(f"the entry lies outside {rows:,} by {columns:,}")
        yield line, cell, words[2:]


def _array(lines: Iterator[Line], rows: int, columns: int, symmetry: str) -> _Entries:
    for column in range(columns if rows else 0):
        first = {"general": 0, "skew-symmetric": column + 1}.get(symmetry, column)
        for row in range(first, rows):
            line = next_line(lines, "all its entries are listed")
            yield line, (row, column), line.text.split()


def _nonzero(request: Request, banner: _Banner, entries: _Entries) -> Edges:
    first = next(entries, None)
    # Network Repository's banners often disagree with the entries on whether there are values.
    has_values = bool(first[2]) if first else banner.field != "pattern"
    edges = Edges(request.wants_weights(possible=has_values))
    if first and banner.field and has_values == (banner.field == "pattern"):
        request.note(
            f"the banner says {banner.field!r}, but the entries have {'' if has_values else 'no '}values."
        )
    is_pattern = banner.field == "pattern" and not request.weight
    zeros = unknown = 0
    for line, cell, words in itertools.chain([first] if first else [], entries):
        if is_pattern or not (has_values or words):
            edges.add(cell)
        elif not has_values:
            raise line.error("this entry has a value, but the first has none")
        elif value := _value(request, line, words, 2 if banner.field == "complex" else 1):
            edges.add(cell, value)
            unknown += value != value
        else:
            zeros += 1
    if zeros and banner.layout == "coordinate":
        request.note(f"{zeros:,} listed entries are 0, and were not read as edges.")
    if unknown:
        request.note(f"{unknown:,} entries are not finite numbers, and were read as edges.")
    return edges


def _value(request: Request, line: Line, words: list[str], parts: int) -> complex:
    """A value that is not finite is NaN, and an error only if it is to be a weight."""
    values = []
    for place in range(parts):
        word = words[place] if place < len(words) else ""
        value = request.number(word)
        if value is None and not request.weight and _NOT_FINITE.fullmatch(word.lower()):
            value = float("nan")
        if value is None:
            value = line.weight([word.lower().translate(_FORTRAN)], 0, request.number)
        values.append(value)
    try:
        return values[0] if parts == 1 else complex(*values)
    except OverflowError:
        raise line.error("the value is too large for a complex number") from None


def _completed(request: Request, edges: Edges, order: int, symmetry: str) -> EdgeTable:
    """The graph of a matrix of which one triangle is listed."""
    nodes = range(1, order + 1)
    table = edges.table(nodes, False)
    keys = table.keys()
    if np.isin(keys[table.tails < table.heads], keys[table.tails > table.heads]).any():
        whole = folded(table) if symmetry == "symmetric" else None
        if whole is None and request.weight:
            raise ValueError(
                f"the matrix is marked {symmetry}, but lists entries on both sides of the diagonal that "
                "stand for each other. Keep one triangle, or mark it general."
            )
        if whole is not None:
            request.note("the symmetric matrix lists both triangles, so each edge was read once.")
            return whole
    if symmetry == "symmetric":
        return table
    values = list(edges.weights or [1] * len(edges))
    for row, column, value in zip(edges.ends[::2], edges.ends[1::2], values, strict=True):
        if row != column:
            edges.add((column, row), value.conjugate() if symmetry == "hermitian" else -value)
    return edges.table(nodes, True)
