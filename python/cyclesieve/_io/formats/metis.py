"""METIS and Chaco: after ``n m [fmt [ncon]]``, line i lists the neighbours of vertex i.

Nothing marks the format but that it adds up: each of the m edges is listed by both its ends.
"""

from __future__ import annotations

import re
from itertools import islice

from cyclesieve._io.formats.metis_rows import COMMENTS, Rows
from cyclesieve._io.linewise import TOP, top_lines
from cyclesieve._io.listed import Listed, Request

_SUFFIXES = ("graph", "metis", "chaco")
_OTHERS = {"mesh": "a METIS mesh of elements", "hgr": "an hMETIS hypergraph"}
_FEWEST_ELEMENTS = 20
"""Fewer could as well be weighted edges under their number."""
_SAMPLE = 300
"""So many lines tell a table from lists of neighbours, in about a millisecond."""


def fits(request: Request) -> bool:
    top = [text.split() for text in top_lines(request, _SAMPLE, COMMENTS)]
    has_header = top and re.fullmatch(r"([0-9]{1,18} ){1,4}", " ".join([*top[0], ""]))
    if not has_header:
        return False
    header, *body = top
    is_named = request.source.suffix in (*_SUFFIXES, *_OTHERS)
    if not body:
        # Unless blank lines stand for its vertices, "3 0" is an edge.
        return is_named and header[1:2] == ["0"] and 1 < int(header[0]) < request.source.head.count("\n")
    are_numbers = all(re.fullmatch(r"[-+.0-9eE]+", "".join(row)) for row in body)
    if (header[0] == "1" and not is_named) or not are_numbers:
        return False
    if _is_mesh(request, header, body) or (is_named and _is_no_table(request, header, body)):
        return True
    return _adds_up(request, header, body, is_named)


def _is_mesh(request: Request, header: list[str], body: list[list[str]]) -> bool:
    """Whether the number of elements, and perhaps their kind, is followed by each element's corners."""
    if header[1:] not in ([], ["1"], ["2"], ["3"], ["4"]) or len(body) < _FEWEST_ELEMENTS:
        return False
    if not all(len(set(row)) == len(row) > 2 and "".join(row).isdigit() for row in body):
        return False
    # Unlike weights, last corners are many, and are the first corners of other elements.
    shared = {row[-1] for row in body} & {corner for row in body for corner in row[:2]}
    return 5 * len(shared) > len(body) and _count(request) == int(header[0])


def _is_no_table(request: Request, header: list[str], body: list[list[str]]) -> bool:
    """Whether the rows' lengths rule out a list of edges, with or without a line of sizes."""
    widths = set(map(len, body))
    if len(widths) > 1:
        return min(widths) == 1 or max(widths) - min(widths) > 1 or _count(request) == int(header[0])
    if max(widths) <= max(len(header), 2):
        return False
    count = _count(request)
    if len(header) == 1:
        return count == int(header[0])
    return count <= int(header[0]) and count != int(header[1])


def _count(request: Request) -> int:
    """The filled lines under the header."""
    return sum(1 for _ in request.lines(COMMENTS)) - 1


def _adds_up(request: Request, header: list[str], body: list[list[str]], is_named: bool) -> bool:
    source, widths = request.source, set(map(len, body))
    is_table = widths == {len(header)}
    try:
        lines = source.head[:TOP].split("\n")
        start = Rows(islice(lines if len(source.head) <= TOP else lines[:-1], 2 * _SAMPLE), weighted=False)
    except ValueError:
        return False
    mutual = start.mutual_entries()
    could_be_arcs = start.could_be_arcs and not is_table
    if mutual is None and not could_be_arcs:
        return False
    is_pairs = is_table and len(header) == 2
    if is_pairs and not mutual and start.order != start.size:
        return False
    if not source.is_short and not is_pairs and (mutual or len(widths) > 2):
        return True
    try:
        rows = Rows(source.lines(), weighted=False)
        listed = rows.graph([])
    except ValueError:
        # It began well, and was damaged or cut short.
        return is_named and (mutual or 0) > 2 and (not is_pairs or start.order == start.size)
    return (is_named or not rows.are_pairs()) and not (is_table and listed.table.directed)


def read(request: Request) -> list[Listed]:
    try:
        rows = Rows(request.source.lines(), weighted=bool(request.weight), parse=request.number)
        listed = rows.graph(request.notes)
    except ValueError as error:
        if held := _OTHERS.get(request.source.suffix):
            raise ValueError(f"this is {held}, not a graph. Save the edges that you mean as CSV.") from None
        raise ValueError(
            f"{str(error).rstrip('.')}. So this is a damaged METIS graph, or a mesh of elements or an hMETIS "
            "hypergraph, which are not read. If it is none, pass format='adjlist' or format='edgelist'."
        ) from None
    request.wants_weights(possible=rows.has_weights)
    if rows.are_pairs():
        request.note(
            "each line was read as a vertex's two neighbours. If it is an edge, pass format='edgelist'."
        )
    return [listed]
