"""The entries of a matrix, from the cells of a table."""

from __future__ import annotations

import itertools
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cyclesieve._graph.weights import as_weights
from cyclesieve._io.listed import Parse, number
from cyclesieve._io.tables.sheet import Row, Sheet
from cyclesieve._io.tables.vocabulary import MISSING

NO_EDGE = ("inf", "infinity", "∞")
"""As in a matrix of distances."""

_WORDS = {"": 0, "false": 0, "true": 1, **dict.fromkeys(NO_EDGE, 0)}
_NO_LOOP = MISSING | {"-", "x", "X"}
_FEW_SLIPS = 0.05


def trimmed(sheet: Sheet, rows: list[Row]) -> list[Row]:
    """Without titles, a line with the size, and the empty columns around the matrix."""
    while len(rows) > 1 and _starts_with_title(sheet, rows):
        rows = rows[1:]
    # In a square, an empty column is one of zeros.
    while 1 < len(rows) != len(rows[-1].cells) and all(row.cells[1:] and not row.cells[-1] for row in rows):
        rows = [Row(row.line, row.cells[:-1]) for row in rows]
    while len(rows) > 1 and all(len(row.cells) > len(rows) and not row.cells[0] for row in rows):
        rows = [Row(row.line, row.cells[1:]) for row in rows]
    order = len(rows) - 1
    has_size = order > 2 and rows[0].cells in ([str(order)], [str(order)] * 2) and len(rows[1].cells) == order
    return rows[1:] if has_size else rows


def _starts_with_title(sheet: Sheet, rows: list[Row]) -> bool:
    """In a square with blanks for zeros, a row with one entry is a vertex."""
    top = rows[0]
    if top.filled() > 1 or sheet.number(top.cells[0]) is not None:
        return False
    return len(top.cells) != len(rows) or not could_be_first_entries(sheet, top)


def could_be_first_entries(sheet: Sheet, row: Row) -> bool:
    entries = Entries(sheet, [row], 0)
    entries.pardon_diagonal()
    return entries.are_numbers()


class Entries:
    """Those of rows of one length, without `skipped` cells at their start, in the order of `columns`."""

    def __init__(
        self,
        sheet: Sheet,
        rows: Sequence[Row],
        skipped: int,
        columns: list[int] | None = None,
        parse: Parse = number,
    ) -> None:
        codes = defaultdict[str, int](itertools.count().__next__)
        cells = itertools.chain.from_iterable(row.cells[skipped:] for row in rows)
        coded = np.fromiter(map(codes.__getitem__, cells), np.uint32).reshape(len(rows), -1)
        self._sheet, self._rows, self._spellings = sheet, rows, list(codes)
        self._coded = coded if columns is None else coded[:, columns]
        self._values = [_WORDS.get(cell.lower(), sheet.number(cell, None, parse)) for cell in codes]
        self._is_bad = np.array([value is None for value in self._values], bool)[self._coded]

    def pardon_diagonal(self) -> None:
        """A dash or NA there says that a vertex cannot be joined to itself."""
        is_mark = np.array([cell in _NO_LOOP for cell in self._spellings], bool)[self._coded.diagonal()]
        np.fill_diagonal(self._is_bad, self._is_bad.diagonal() & ~is_mark)

    def has_infinities(self) -> bool:
        return any(cell.lower() in NO_EDGE for cell in self._spellings)

    def are_numbers(self) -> bool:
        return not self._is_bad.any()

    def are_nearly_numbers(self) -> bool:
        """Whether the others are slips, and not a row or a column of text."""
        has_text = self._is_bad.all(axis=0).any() or self._is_bad[0].all()
        return bool(self._is_bad.mean() < _FEW_SLIPS and not has_text)

    def matrix(self) -> NDArray[Any]:
        for row, column in np.argwhere(self._is_bad)[:1]:
            cell = self._spellings[self._coded[row, column]]
            raise self._sheet.error(self._rows[row].line, f"the matrix's entry {cell[:30]!r} is not a number")
        return as_weights([value or 0 for value in self._values], str)[self._coded]
