"""Reads a table as the format that was named, or as what it turns out to be."""

from __future__ import annotations

from cyclesieve._io.listed import Listed, Request
from cyclesieve._io.tables.edges import read_edges
from cyclesieve._io.tables.grids import refuse_grid
from cyclesieve._io.tables.rectangle import read_rectangle
from cyclesieve._io.tables.sheet import Sheet
from cyclesieve._io.tables.square import read_square


def either(request: Request) -> list[Listed]:
    """A matrix or a list of edges, whichever the text is."""
    sheet = Sheet(request)
    if request.columns is None and not sheet.declared and not sheet.names_ends():
        if found := read_square(request, sheet, certain=False):
            return [found]
        refuse_grid(sheet)
    return [read_edges(request, sheet, certain=False)]


def edge_list(request: Request) -> list[Listed]:
    return [read_edges(request, Sheet(request), certain=True)]


def adjacency(request: Request) -> list[Listed]:
    found = read_square(request, Sheet(request), certain=True)
    if found is None:
        raise ValueError(
            "this is not a square table of numbers, with or without labels. Is it truncated? "
            "If its rows and columns are two kinds of vertex, pass format='biadjacency'."
        )
    return [found]


def biadjacency(request: Request) -> list[Listed]:
    return [read_rectangle(request, Sheet(request))]
