"""An adjacency matrix, with or without labels."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cyclesieve._io.listed import Listed, Request, as_labels, from_square
from cyclesieve._io.tables.entries import NO_EDGE, Entries, could_be_first_entries, trimmed
from cyclesieve._io.tables.sheet import TOP, Row, Sheet
from cyclesieve._io.tables.vocabulary import names_a_measure, plain

_SMALL = 5
"""A square up to this size could as well be a few edges."""

_TOTALS = ("total", "totals", "sum", "all", "grandtotal")
_STOCK_LABEL = re.compile(r"(?:[VX]|Column ?)?(\d+)")
"""What R, pandas and Excel call a column that has no name."""


class _Layout(NamedTuple):
    """One way to tell a matrix's labels from its entries."""

    names: list[str]
    body: list[Row]
    skipped: int
    """The cells at the start of each row that are no entries."""
    top: list[str] | None = None
    """The columns' labels, if the rows have some too."""

    def is_square(self) -> bool:
        order = len(self.body)
        is_even = all(len(row.cells) == order + self.skipped for row in self.body)
        return order > 0 and is_even and len({*self.names}) in (0, order)

    def places(self) -> list[int] | None:
        """Each row's column, if both have the same labels. R puts X before digits, and dots for spaces."""
        for spelling in (str, str.casefold, lambda name: re.sub(r"^[xv](?=\d)", "", plain(name))):
            places = {spelling(name): place for place, name in enumerate(self.top or ())}
            if len(places) == len(self.names) > 0 and places.keys() == {*map(spelling, self.names)}:
                return [places[spelling(name)] for name in self.names]
        return None

    def has_stock_labels(self) -> bool:
        numbers = [int(match[1][:18]) for name in self.top or () if (match := _STOCK_LABEL.fullmatch(name))]
        order = len(self.body)
        return numbers in ([*range(order)], [*range(1, order + 1)])


def read_square(request: Request, sheet: Sheet, *, certain: bool) -> Listed | None:
    """None if the table is no such matrix. The caller may be `certain` that it is one."""
    rows = trimmed(sheet, list(itertools.islice(sheet.rows(), sheet.width + TOP)))
    if not rows or len(rows) > len(rows[-1].cells) + 2:
        return None
    border = _numeric_border(sheet, rows) if request.header is None else None
    header = False if border and not _seems_labelled(sheet, rows[0], border) else request.header
    for layout in filter(_Layout.is_square, _layouts(sheet, rows, header)):
        places = layout.places()
        entries = Entries(sheet, layout.body, layout.skipped, places, request.number)
        entries.pardon_diagonal()
        is_large = certain or len(layout.body) > _SMALL
        is_cornered = _has_corner(sheet, rows[0])
        is_named = places is not None and is_cornered and rows[0].cells[-1] != f"V{len(places)}"
        has_slips = is_named and not layout.has_stock_labels()
        if not (entries.are_numbers() or has_slips or (is_large and entries.are_nearly_numbers())):
            continue
        matrix = entries.matrix()
        if not (is_large or is_named or _is_dense(request, matrix, layout)):
            continue
        if layout.top is not None and places is None:
            _match_in_order(request, layout, matrix, certain=certain)
        if entries.has_infinities():
            request.note("an infinite entry was read as no edge.")
        if border and (layout.top or not rows[0].cells[0] or _could_number_vertices(sheet, border.names)):
            kind, other = ("entries", True) if layout.top is None else ("labels", False)
            request.note(f"the first row and column were read as {kind}. Otherwise pass header={other}.")
        if not certain:
            _check_oddities(request, layout, matrix)
            _note_numeric_labels(request, sheet, layout)
        edges = from_square(matrix, weighted=request.wants_weights())
        facts = {"format": "adjacency", "separator": sheet.separator, "header": layout.body[0] is not rows[0]}
        return Listed(edges._replace(nodes=as_labels(layout.names)) if layout.names else edges, facts=facts)
    return None


def _has_corner(sheet: Sheet, top: Row) -> bool:
    """Whether the first cell is no entry."""
    return sheet.number(top.cells[0]) is None


def _numeric_border(sheet: Sheet, rows: list[Row]) -> _Layout | None:
    """The first row and column as labels, if they could as well be entries, as in a symmetric matrix."""
    corner, *top = rows[0].cells
    both = _Layout([row.cells[0] for row in rows[1:]], rows[1:], 1, top)
    if len(top) < 2 or len(top) != len(both.body) or not both.is_square():
        return None
    fills_diagonal = all(row.cells[place] == corner for place, row in enumerate(rows))
    is_entry = fills_diagonal or corner.lower() in NO_EDGE or not _has_corner(sheet, rows[0])
    is_matched = not corner or both.places() is not None
    return both if is_entry and is_matched and could_be_first_entries(sheet, rows[0]) else None


def _could_number_vertices(sheet: Sheet, cells: list[str]) -> bool:
    values = [value for value in map(sheet.number, cells) if value is not None and value % 1 == 0]
    return len(values) == len(cells) and not {*values} <= {0, 1}


def _seems_labelled(sheet: Sheet, top: Row, border: _Layout) -> bool:
    """Whether a `_numeric_border` has a blank corner, or is unlike the entries within it."""
    order, corner = len(border.body), top.cells[0]
    if None in map(sheet.number, border.names):
        return False
    if not corner:
        return True
    entries = Entries(sheet, border.body, 1, border.places())
    entries.pardon_diagonal()
    if order < 3 or not entries.are_numbers():
        return False
    inner = entries.matrix()
    is_unweighted = bool(((inner == 0) | (inner == 1)).all())
    is_only_border_symmetric = border.top == border.names and not _is_symmetric(inner)
    is_only_loop = bool(sheet.number(corner)) and not inner.diagonal().any()
    # The distances along a path also start 0, 1, 2, but leave no pair out.
    has_gaps = np.count_nonzero(inner) < order * (order - 1)
    is_numbered = order > _SMALL and border.has_stock_labels() and has_gaps
    return is_unweighted or is_only_border_symmetric or is_only_loop or bool(is_numbered)


def _layouts(sheet: Sheet, rows: list[Row], header: bool | None) -> Iterator[_Layout]:
    """The likeliest first."""
    top, side = rows[0].cells, [row.cells[0] for row in rows[1:]]
    both = _Layout(side, rows[1:], 1, top[-len(side) :])
    may_have_both = header is not False and len(side) > 1 and len(top) - len(side) in (0, 1)
    is_matched = may_have_both and both.places() is not None
    if is_matched:
        yield both
    is_below_labels = may_have_both and not top[0] and len({*top}) == len(top)
    if not header and not is_below_labels:
        yield _Layout([], rows, 0)
    if header is not False and all(top):
        yield _Layout(top, rows[1:], 0)
    if not header and top[0]:
        yield _Layout([top[0], *side], rows, 1)
    if may_have_both and not is_matched and (header or _has_corner(sheet, rows[0])):
        yield both


def _is_symmetric(matrix: NDArray[Any]) -> bool:
    return bool((matrix == matrix.T).all())


def _is_dense(request: Request, matrix: NDArray[Any], layout: _Layout) -> bool:
    """Whether a small square is a matrix."""
    is_under_header = layout.skipped == 0 and any(map(names_a_measure, layout.names))
    is_under_row = layout.skipped == 0 and any(re.fullmatch(r"-?\d*[.,]\d+", name) for name in layout.names)
    if len(matrix) < 3 or is_under_header or is_under_row:
        return False
    is_on_two_vertices = {*(matrix if layout.names else matrix[:, :2]).flat} <= {0, 1}
    is_hollow = not matrix.diagonal().any()
    is_dense = is_hollow or is_on_two_vertices or (len(matrix) > 3 and _is_symmetric(matrix))
    if not layout.names or (not is_dense and layout.has_stock_labels()):
        kind, other = ("an adjacency matrix", "edgelist") if is_dense else ("a list of edges", "adjacency")
        request.note(f"the table is square, and was read as {kind}. Otherwise pass format='{other}'.")
    return is_dense


def _match_in_order(request: Request, layout: _Layout, matrix: NDArray[Any], *, certain: bool) -> None:
    """Raises unless columns with other labels than the rows are the same vertices, in the same order."""
    top: Sequence[str] = layout.top or ()
    if layout.has_stock_labels():
        return
    known = {*layout.names}
    if any(name in known and name != own for name, own in zip(top, layout.names, strict=True)):
        odd = next(name for name in top if name not in known or top.count(name) > 1)
        raise ValueError(f"the matrix has a column {odd!r}, but no row to match it. Label both sides alike.")
    if not certain and (matrix.diagonal().any() or not _is_symmetric(matrix)):
        raise ValueError(
            "the matrix's columns are labelled otherwise than its rows. If they are the same vertices in the "
            "same order, pass format='adjacency'. If they are two kinds of vertex, pass format='biadjacency'."
        )
    request.note("the columns are labelled otherwise than the rows, and were matched in order.")


def _check_oddities(request: Request, layout: _Layout, matrix: NDArray[Any]) -> None:
    order = len(matrix)
    if order > 2 and layout.names and plain(layout.names[-1]) in _TOTALS and matrix[-1, -1]:
        raise ValueError("the last row and column are totals. Remove them, or pass format='adjacency'.")
    is_half = np.tril(matrix, -1).any() != np.triu(matrix, 1).any()
    if order > 2 and is_half and request.directed is None:
        request.note("only one half of the matrix has entries. If they are edges, pass directed=False.")
    if order <= _SMALL and layout.has_stock_labels() and matrix.diagonal().any() and matrix.max() > 1:
        request.note(
            "the table is square, and was read as an adjacency matrix. Otherwise pass format='edgelist'."
        )


def _note_numeric_labels(request: Request, sheet: Sheet, layout: _Layout) -> None:
    """A bare matrix that has lost its last row is a square with labels beside it, and likewise a column."""
    is_one_sided = layout.names and layout.top is None and not request.header
    if not is_one_sided or layout._replace(top=layout.names).has_stock_labels():
        return
    if None not in map(sheet.number, layout.names):
        request.note(
            f"the numbers in the first {'column' if layout.skipped else 'row'} were read as labels. "
            "If they are entries, the matrix is truncated, or needs format='biadjacency'."
        )
