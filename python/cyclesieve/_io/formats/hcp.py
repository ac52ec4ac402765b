"""TSPLIB's Hamiltonian cycle problems. Its other problems list no edges, and are refused."""

from __future__ import annotations

import re
from collections.abc import Iterator

from cyclesieve._io.linewise import Edges, folded
from cyclesieve._io.listed import Line, Listed, Request, next_line

_HEADER = 20_000
"""The characters within which a file names its first section."""
_SIGN = re.compile(
    r"^[ \t]*(EDGE_DATA_(SECTION|FORMAT)|(NODE_COORD|EDGE_WEIGHT|TOUR|DISPLAY_DATA)_SECTION[ \t:]*$)",
    re.IGNORECASE | re.MULTILINE,
)
_DIRECTED = ("ATSP", "DHCP")


def fits(request: Request) -> bool:
    head = request.source.head
    return bool(_SIGN.search(head if request.source.suffix == "hcp" else head[:_HEADER]))


def read(request: Request) -> list[Listed]:
    lines = request.lines()
    entries = _specification(lines)
    request.wants_weights(possible=False)
    if "DIMENSION" not in entries:
        raise entries["EDGE_DATA_SECTION"].error("no DIMENSION comes before the edges")
    order = entries["DIMENSION"].vertices(_value(entries, "DIMENSION"))
    has_lists = _value(entries, "EDGE_DATA_FORMAT") == "ADJ_LIST"
    edges = _lists(lines, order) if has_lists else _pairs(lines, order)

    following = [line.text.upper() for line in lines if not line.text[0].isdigit()]
    if any(key.startswith("FIXED_EDGES") for key in [*entries, *following]):
        request.note("the FIXED_EDGES were passed over, so cycles need not use them.")
    if "EDGE_DATA_SECTION" in following:
        raise ValueError("the file holds several problems. Save each in a file of its own.")
    table = edges.table(range(1, order + 1), _value(entries, "TYPE") in _DIRECTED)
    if has_lists and not table.directed and (once := folded(table)) is not None:
        table = once
    return [Listed(table)]


def _specification(lines: Iterator[Line]) -> dict[str, Line]:
    """The lines before the edges, by their keywords."""
    entries = {}
    for line in lines:
        if line.text[0].isalpha():
            key = re.split(r"[\s:]", line.text.upper(), maxsplit=1)[0]
            entries[key] = line
            if key == "EDGE_DATA_SECTION":
                return entries
    kinds = {"TOUR": "a tour", "EDGE_WEIGHT": "a table of distances", "NODE_COORD": "points"}
    for section, held in kinds.items():
        if f"{section}_SECTION" in entries:
            problem = _value(entries, "TYPE")[:20] or "TSP"
            raise ValueError(
                f"this TSPLIB file of type {problem} holds {held}, and lists no edges. "
                "Only those with an EDGE_DATA_SECTION are read. Save the edges that you mean as CSV."
            )
    raise ValueError("the file is truncated: it ends before EDGE_DATA_SECTION.")


def _value(entries: dict[str, Line], key: str) -> str:
    return entries[key].text[len(key) :].lstrip(" \t:").upper() if key in entries else ""


def _pairs(lines: Iterator[Line], order: int) -> Edges:
    edges = Edges()
    while (line := next_line(lines, "its closing -1")).text.upper() not in ("-1", "EOF"):
        words = line.text.split()
        if len(words) != 2:
            raise line.error("expected two vertices")
        edges.add(line.ends(words, order))
    return edges


def _lists(lines: Iterator[Line], order: int) -> Edges:
    """Each is a vertex, its neighbours and -1, on any number of lines."""
    edges, vertex = Edges(), None
    while True:
        line = next_line(lines, "its closing -1")
        words = line.text.upper().split()
        for place, word in enumerate(words, 1):
            if word in ("-1", "EOF") and vertex is None:
                if place < len(words):
                    raise line.error("the lists go on after their closing -1")
                return edges
            if word == "-1":
                vertex = None
            elif vertex is None:
                vertex = line.integer(word, 1, order, "a vertex") - 1
            elif word == "EOF":
                raise line.error("the last list does not end in -1")
            else:
                edges.add((vertex, line.integer(word, 1, order, "a vertex") - 1))
