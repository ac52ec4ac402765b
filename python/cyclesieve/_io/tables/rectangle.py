"""A biadjacency matrix, with or without labels."""

from __future__ import annotations

import re

from cyclesieve._graph.convert.biadjacency import from_biadjacency
from cyclesieve._io.listed import Listed, Request, as_labels, two_sides
from cyclesieve._io.tables.entries import Entries, trimmed
from cyclesieve._io.tables.sheet import Row, Sheet
from cyclesieve._io.tables.vocabulary import MISSING


def read_rectangle(request: Request, sheet: Sheet) -> Listed:
    """The rows r1, r2, ... joined to the columns c1, c2, ..., unless labels tell them all apart."""
    rows = _rows(sheet)
    top = rows[0].cells
    has_top = _is_of_labels(sheet, top) if request.header is None else request.header
    if has_top and request.header is None and top[0] == "0" and top[-1].isdecimal():
        request.note("the first row was read as labels. Otherwise pass header=False.")
    body = rows[has_top:]
    if not body:
        raise ValueError("the matrix has labels, but no rows.")
    has_corner = has_top and (not top[0] or len(top) < len(body[0].cells))
    has_side = has_corner or all(row.cells[0] and sheet.number(row.cells[0]) is None for row in body)
    width = len(body[0].cells) - has_side
    for row in body:
        if len(row.cells) != width + has_side or len(top) not in (width, width + has_side):
            raise sheet.error(row.line, "the row is not as long as the first")
    matrix = Entries(sheet, body, has_side, parse=request.number).matrix()
    if (matrix == -1).sum() * 10 > matrix.size and not request.weight:
        request.note("each -1 was read as an edge. For the shifts of a quasi-cyclic code, pass format='qc'.")

    numbered = two_sides("r", len(body), "c", width)
    names = [row.cells[0] for row in body] if has_side else [*numbered[: len(body)]]
    names += top[len(top) - width :] if has_top else numbered[len(body) :]
    if len({*names}) < len(names):
        request.note("some rows and columns have the same label, so all go by their numbers.")
        names = [*numbered]
    edges = from_biadjacency(matrix, lifting=None, weighted=request.wants_weights())
    facts = {"separator": sheet.separator, "header": has_top}
    return Listed(edges._replace(nodes=as_labels(names)), facts=facts)


def _rows(sheet: Sheet) -> list[Row]:
    """A row of bits may be one word, and the two sizes may come first."""
    rows = trimmed(sheet, list(sheet.rows()))
    if not rows:
        raise ValueError("the file has only comments, and no matrix.")
    if all(len(row.cells) == 1 and re.fullmatch("[01]{2,}", row.cells[0]) for row in rows):
        return [Row(row.line, list(row.cells[0])) for row in rows]
    width = len(rows[-1].cells)
    has_sizes = width != 2 and sorted(rows[0].cells) == sorted([str(len(rows) - 1), str(width)])
    return rows[1:] if has_sizes else rows


def _is_of_labels(sheet: Sheet, cells: list[str]) -> bool:
    is_numbered = len(cells) > 2 and cells == list(map(str, range(len(cells))))
    has_corner = not cells[0] and len({*cells}) == len(cells) > 2
    has_words = any(cell and cell not in MISSING and sheet.number(cell) is None for cell in cells[1:])
    return is_numbered or has_corner or (has_words and not {*map(str.lower, cells[1:])} <= {"true", "false"})
