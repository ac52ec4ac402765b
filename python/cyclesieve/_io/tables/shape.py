"""Refuses the tables whose shape speaks against a list of edges."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import islice

import numpy as np

from cyclesieve._graph.edges import EdgeTable
from cyclesieve._io.listed import Request
from cyclesieve._io.tables import vocabulary
from cyclesieve._io.tables.choice import CHOOSE
from cyclesieve._io.tables.evidence import ENOUGH_ROWS, Column, Ends, Kind, kind_of
from cyclesieve._io.tables.header import Heading
from cyclesieve._io.tables.pairing import named_pairs
from cyclesieve._io.tables.separators import is_cut
from cyclesieve._io.tables.sheet import Row, Sheet

INSIST = f"If it is a list of edges after all, {CHOOSE}."

_AS_LISTS = "If each line is a vertex and its neighbours, pass format='adjlist'."
_STRAY_SHARE = 0.01
"""So many of a table's names may be in two unrelated columns by chance."""


def refuse_neighbour_lists(sheet: Sheet, rows: Sequence[Row]) -> None:
    """For a table with no header. In such lists each vertex starts one row, and all cells are vertices."""
    lists = {row.cells[0]: [cell for cell in row.cells if cell][1:] for row in rows}
    further = [cell for cells in lists.values() for cell in cells[1:]]
    if len(lists) < len(rows) or not further or any(len({*cells}) < len(cells) for cells in lists.values()):
        return
    sets = {vertex: {*cells} for vertex, cells in lists.items()}
    is_closed = all(cell in lists for cells in lists.values() for cell in cells)
    is_mutual = is_closed and all(vertex in sets[cell] for vertex, cells in lists.items() for cell in cells)
    is_even = len({len(cells) for cells in lists.values()}) == 1
    is_varied = 2 * len({*further}) > len(rows) and not any(vertex in cells for vertex, cells in sets.items())
    if not is_even:
        known = {*lists, *(cells[0] for cells in lists.values() if cells)}
        is_sure = 2 * sum(cell in known for cell in further) > len(further)
    elif Column(rows, 2).kind is Kind.WORD:
        is_sure = is_closed
    else:
        are_many = len(further) >= 2 * ENOUGH_ROWS
        is_sure = (is_mutual and len(rows) > 3) or (is_closed and is_varied and are_many)
    if is_sure:
        row = next(row for row in rows if row.filled() > 2)
        problem = "the row looks like a list of neighbours, and not like an edge"
        raise sheet.error(row.line, problem, f"{_AS_LISTS} {INSIST}")


def check_widths(sheet: Sheet, heading: Heading, ends: Ends, rows: Sequence[Row]) -> str | None:
    """A longer row may have a weight or a remark, which gets a note. But it may have a name that was cut."""
    last = max(column.place for column in ends)
    widths = {len(row.cells) for row in [*heading.body, *rows] if len(row.cells) > last}
    expected = max(len(heading.names), 2) if heading.row else min(widths, default=0)
    longer = [row for row in rows if any(row.cells[expected:])]
    suspects = []
    for row in longer if len(widths) > 1 else ():
        kinds = {kind_of(cell) for cell in row.cells[expected:] if cell}
        is_unlike = kinds.isdisjoint(end.kind for end in ends)
        is_remark = is_unlike or _is_in_step(row, last + 1, expected, heading.body)
        may_be_weights = kinds == {Kind.INTEGER} and len(widths) <= (3 if heading.row else 2)
        if not (is_remark or may_be_weights):
            suspects.append(row)
    if suspects and heading.row and expected > last + 1:
        suspects = _without_escaped_quotes(sheet, suspects)
    for row in suspects[:1]:
        usual = "the header" if heading.row else "others"
        mark = repr(sheet.separator) if sheet.separator else "a space"
        mends = [f"Put names with {mark} in quotes.", *[_AS_LISTS] * (not heading.row), INSIST]
        raise sheet.error(
            row.line, f"the row has {len(row.cells)} cells, and {usual} {expected}", " ".join(mends)
        )
    if not (longer and widths):
        return None
    return f"line {longer[0].line} has more than {expected} cells, and the further columns were passed over."


def _without_escaped_quotes(sheet: Sheet, rows: Sequence[Row]) -> list[Row]:
    """A quote behind a backslash lets a remark spill into further cells."""
    lines = enumerate(islice(sheet.source.lines(), max(row.line for row in rows)), 1)
    escaped = {place for place, text in lines if '\\"' in text}
    return [row for row in rows if row.line not in escaped]


def refuse_cut_weights(sheet: Sheet, heading: Heading, weight: Column, rows: Sequence[Row]) -> None:
    """Such as 1,200.50 with no quotes around it."""
    if sheet.separator == "," and heading.row and any(len(row.cells) <= len(heading.names) for row in rows):
        for row in rows:
            is_long = any(row.cells[len(heading.names) :])
            is_whole = row.cell(weight.place).lstrip("+-").isdecimal()
            if is_long and is_whole and re.fullmatch(r"[\d.]+", row.cell(weight.place + 1)):
                problem = "the row has too many cells, and its weight may be cut at a comma"
                raise sheet.error(row.line, problem, "Put such numbers in quotes.")


def _is_in_step(row: Row, start: int, expected: int, body: Sequence[Row]) -> bool:
    """Whether a number or date after the ends is in its column, so that no name before it was cut."""
    usual = next((other for other in body if len(other.cells) == expected), row)
    kinds = [{kind_of(row.cell(place)), kind_of(usual.cell(place))} for place in range(start, expected)]
    return any(both <= {Kind.INTEGER, Kind.DECIMAL} or both == {Kind.TIME} for both in kinds)


def refuse_odd_first_row(sheet: Sheet, rows: Sequence[Row]) -> None:
    """For a table with no header. Many formats start with a line of sizes or settings."""
    widths = {row.filled() for row in rows[1:]}
    if len(rows) > 2 * ENOUGH_ROWS and len(widths) == 1 and rows[0].filled() not in (1, *widths):
        mend = "To pass it over, pass header=True. If it is an edge, pass header=False."
        raise sheet.error(rows[0].line, "only the first line has this number of cells", mend)


def refuse_fragments(sheet: Sheet, ends: Ends, rows: Sequence[Row]) -> None:
    """Such as the halves of "(1, 2)"."""
    for column in ends:
        if 2 * sum(map(is_cut, column.cells)) > len(rows):
            row = next(row for row in rows if is_cut(row.cell(column.place)))
            mend = f"Write each edge as two names, or pass separator='MARK'. {INSIST}"
            raise sheet.error(row.line, "the cells are cut inside brackets or quotes", mend)


def refuse_entries(columns: Sequence[Column], ends: Ends) -> None:
    """For the ends of a matrix that has not been known as one, as when its labels are in the last column."""
    tail, head = ends
    is_on_two_vertices = tail.values | head.values <= {"0", "1"} and min(len(tail.cells), len(columns)) > 3
    are_labels = any(
        {tail.name, head.name} <= column.values and column.kind is Kind.WORD for column in columns
    )
    if is_on_two_vertices or (are_labels and tail.is_numeric and head.is_numeric):
        raise ValueError(
            "this looks like a matrix, but is no square of numbers with its labels above and to the left. "
            f"Remove any other rows and columns. {INSIST}"
        )


def check_chains(request: Request, table: EdgeTable, ends: Ends, width: int) -> None:
    """In a table of vertices, each row has a name of its own, and the other columns describe it."""
    tail, head = ends
    if not tail.is_unique or len(head.values) < 2 or named_pairs([tail.name, head.name]):
        return
    is_id = vocabulary.plain(tail.name) in vocabulary.ID_NAMES
    name = vocabulary.plain(head.name)
    is_name_or_class = name in vocabulary.ID_NAMES or vocabulary.names_a_class(head.name)
    is_described = is_name_or_class or (is_id and vocabulary.describes(name))
    if len(table.tails) < ENOUGH_ROWS and not (is_id and (is_described or width > 2)):
        return
    starts = np.bincount(table.tails, minlength=len(table.nodes))
    leads_on = starts[table.heads].mean() > _STRAY_SHARE
    if starts.max() > 1 or (leads_on and not (is_id and is_described)):
        return
    found = f"no two rows have the same value in the column {tail}"
    if tail.name:
        has_records = not vocabulary.are_two_kinds(tail.name, head.name)
    else:
        has_records = head.kind is Kind.WORD and head.is_nearly_unique
    if is_id or is_described or (width > 2 and has_records):
        raise ValueError(
            f"this looks like a table of vertices or of records, not of edges: {found}. {INSIST}"
        )
    request.note(f"{found}, and the rows do not join up, so the file may list vertices and not edges.")
