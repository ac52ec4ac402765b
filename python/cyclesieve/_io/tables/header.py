"""Finds where an edge list's rows begin, below any titles and the names of its columns."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass

from cyclesieve._io.listed import Request
from cyclesieve._io.tables.evidence import MOST_COLUMNS, Column, Kind, kind_of
from cyclesieve._io.tables.pairing import named_pairs
from cyclesieve._io.tables.separators import is_cut
from cyclesieve._io.tables.sheet import TOP, Row, Sheet
from cyclesieve._io.tables.vocabulary import ARROWS, is_header_word, plain


@dataclass
class Heading:
    row: Row | None
    """The one that names the columns."""
    names: list[str]
    """Those of the columns, which may also come from a comment. An index has an empty one."""
    body: list[Row]
    """The first rows of edges."""


def find_heading(request: Request, sheet: Sheet) -> Heading:
    rows = sheet.sample
    if not rows:
        raise ValueError("the file has only comments, and no edges. If names start with # or %, quote them.")
    options = [*(request.columns or ()), request.weight, *request.edge_data]
    asked = {plain(name) for name in options if type(name) is str}
    place = None if request.header is False else _named_row(request, sheet, asked)
    start = _below_titles(sheet) if place is None else place
    if place is None and (request.header or (request.header is None and _is_header(rows[start:], sheet))):
        place = start
        if not request.header:
            request.note(
                f"line {rows[start].line} was read as a header. If it is an edge, pass header=False."
            )
    for row in rows[:start][:1]:
        shown = sheet.line(row.line).text.strip()[:60]
        more = f" So were the rows up to line {rows[start - 1].line}." * (start > 1)
        request.note(f"line {row.line} was passed over as a title: {shown!r}.{more}")
    if place is None:
        return Heading(None, _commented_names(sheet, asked, rows[start:]), rows[start:])
    header, body = rows[place], rows[place + 1 :]
    if not body:
        raise sheet.error(header.line, "the file has a header, but no edges")
    names = ["" if re.fullmatch(r"Unnamed: \d+|\.\.\.1", name) else name for name in header.cells]
    if _has_row_names(sheet, names, body):
        request.note("the header is one name short, so the first column was read as the names of the rows.")
        names.insert(0, "")
    return Heading(header, names, body)


def _recurs(row: Row, columns: Sequence[int], rows: Sequence[Row]) -> bool:
    """Whether what a row has in these columns is in those of another row too, as a vertex would be."""
    wanted = {*map(row.cell, columns)} - {""}
    return any(other.cells != row.cells and not wanted.isdisjoint(map(other.cell, columns)) for other in rows)


def _is_typed(cell: str) -> bool:
    return cell in ("+", "-") or kind_of(cell) in (Kind.INTEGER, Kind.DECIMAL, Kind.TIME)


def _has_typed_columns(first: Row, rest: Sequence[Row]) -> bool:
    """Whether some columns hold numbers, signs or dates, and have none in the first row."""
    places = range(min(len(first.cells), MOST_COLUMNS))
    typed = [place for place in places if rest and all(_is_typed(row.cell(place)) for row in rest[:TOP])]
    return bool(typed) and not any(_is_typed(first.cells[place]) for place in typed)


def _names_in(row: Row) -> set[str]:
    """A piece of a dictionary that has been split, such as {"time":, is no name."""
    return {plain(cell) for cell in row.cells if not (cell.startswith("{") and is_cut(cell))}


def _named_row(request: Request, sheet: Sheet, asked: set[str]) -> int | None:
    """The place of the row that has the names of ends, or those that were asked for."""
    rows = sheet.sample
    for place, row in enumerate(rows[:TOP]):
        if asked and asked <= _names_in(row) and not any(name.isdecimal() for name in asked):
            return place
        pair = next((pair for pair in named_pairs(row.cells) if pair.is_sure), None)
        # A title may well say "from" and "to".
        is_sentence = not sheet.separator and len(row.cells) > len(rows[-1].cells) + 1
        if pair is None or is_sentence or (not sheet.separator and max(pair.columns) >= len(rows[-1].cells)):
            continue
        below = rows[place + 1 :]
        peers = [other for other in rows[:place] if other.filled() == row.filled()]
        if _has_typed_columns(row, below) or (request.header and not peers):
            return place
        is_plain = plain(row.cells[pair.columns[0]]) in ("source", "from")
        if peers and not is_plain:
            continue
        shapes = {_shape(other.cell(column)) for other in [*peers, *below[:TOP]] for column in pair.columns}
        is_unlike = _shape(row.cells[pair.columns[0]]) not in shapes
        if is_unlike and not _recurs(row, pair.columns, [*peers, *below]):
            return place
        if place == 0 and is_plain:
            request.note(f"line {row.line} was read as a header. If it is an edge, pass header=False.")
            return place
    return None


def _below_titles(sheet: Sheet) -> int:
    top = sheet.sample[:TOP]

    def is_title(row: Row) -> bool:
        if sheet.number(row.cells[0]) is not None:
            return False
        # R leaves out the name of the column with the rows' names.
        is_of_r = len(row.cells) == sheet.width - 1 and sheet.line(row.line).text.startswith('"')
        is_wordy = not sheet.separator and len(row.cells) != sheet.width and not is_of_r
        return row.filled() < 2 or (is_wordy and sheet.number(top[-1].cells[0]) is not None)

    return next((place for place, row in enumerate(top) if not is_title(row)), 0)


def _is_header(rows: Sequence[Row], sheet: Sheet) -> bool:
    """For a first row whose names do not say which the ends are."""
    first, *rest = rows
    cells = first.cells[:MOST_COLUMNS]
    if not rest or sheet.separator in ARROWS or first.cell(1) in ARROWS:
        return False
    # pandas numbers the columns that have no names, and leaves a corner above its index.
    numbered = cells[1:] if not cells[0] else cells
    if numbered == list(map(str, range(len(numbered)))):
        is_below_words = Column(rest, 0).kind is Column(rest, 1).kind is Kind.WORD
        is_above_index = not cells[0] and Column(rest, 0).kind is not Kind.EMPTY
        return is_above_index or (is_below_words and not _recurs(first, (0, 1), rest))
    if _recurs(first, (0, 1), rest):
        return False
    if _has_typed_columns(first, rest) or (not cells[0] and Column(rest, 0).is_unique):
        return True
    shapes = {_shape(cell) for row in rest[:TOP] for cell in row.cells[:MOST_COLUMNS]}
    named = [cells[column] for pair in named_pairs(cells)[:1] for column in pair.columns]
    if all(re.fullmatch(rf"(V|X|Column ?){place}", cell) for place, cell in enumerate(cells, 1)):
        named = cells
    if named and shapes.isdisjoint(map(_shape, named)):
        return True
    has_digits = [[re.search(r"\d", cell) is not None for cell in row.cells[:2]] for row in rows[: TOP * 10]]
    if len(rest) > 4 and not any(has_digits[0]) and all(map(all, has_digits[1:])):
        return True
    return len(rest) > 1 and 2 * sum(map(is_header_word, cells)) > len(cells)


def _shape(cell: str) -> str:
    """What the names of a series have in common, such as v1 and v12, or A and B."""
    return re.sub(r"\d+|(?<![a-zA-Z])[a-zA-Z]$|(?<=[a-z])[A-Z]$", "#", cell)


def _has_row_names(sheet: Sheet, names: Sequence[str], body: Sequence[Row]) -> bool:
    """Whether the unnamed column is the first, as R writes it, and not the last."""
    if len(names) < 2 or any(len(row.cells) != len(names) + 1 for row in body):
        return False
    first, second = next((pair.columns for pair in named_pairs(names)), (0, 1))
    index, last = Column(body, 0), Column(body, len(names))
    shifted = Column(body, first + 1), Column(body, second + 1)
    if not index.is_unique or last.kind is Kind.EMPTY or not all(column.could_name for column in shifted):
        return False
    gain = shifted[0].overlap(shifted[1]) - Column(body, first).overlap(Column(body, second))
    if not index.integers:
        return gain > 0 and not index.overlap(Column(body, 1))
    return sheet.line(body[0].line).text.startswith('"') or (index.counts_rows and gain > 0)


def _commented_names(sheet: Sheet, asked: set[str], body: Sequence[Row]) -> list[str]:
    """Those in the last comment above the rows, as in SNAP's files, if the values bear them out."""
    marks = [*filter(None, [re.escape(sheet.separator)]), r"\t+", r"[\s,;]+"]
    for line in sheet.comments[-1:]:
        for mark in marks:
            words = (cell.strip() for cell in re.split(mark, re.sub(r"^[#% ]*(\w+: +)?", "", line)))
            cells = [word for word in words if word not in ARROWS]
            if not 1 < len(cells) <= sheet.width:
                continue
            if asked and asked <= set(map(plain, cells)):
                return cells
            for pair in [pair for pair in named_pairs(cells) if pair.is_sure][:1]:
                tail, head = (Column(body, column) for column in pair.columns)
                is_whole = len(cells) == sheet.width and "from" not in cells[:1]
                gain = tail.overlap(head) - Column(body, 0).overlap(Column(body, 1))
                if max(pair.columns) == 1 or gain > 0 or (is_whole and gain == 0):
                    return cells
    return []
