"""A list of edges: chooses its columns from the first rows, and has the core gather them from all."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np

from cyclesieve import _core
from cyclesieve._graph.edges import EdgeTable
from cyclesieve._io.listed import Listed, Request
from cyclesieve._io.tables import choice, directions, further, likeness, shape, vertices
from cyclesieve._io.tables.evidence import MOST_COLUMNS, Column, Ends, Kind
from cyclesieve._io.tables.header import Heading, find_heading
from cyclesieve._io.tables.pairing import has_named_ends
from cyclesieve._io.tables.remarks import remarks
from cyclesieve._io.tables.sheet import Row, Sheet
from cyclesieve._io.tables.sizes import compare_comments, find_size_line
from cyclesieve._io.tables.vocabulary import ARROWS, Direction

_MOST_CELLS = 20_000
"""Columns beyond these cannot be asked for."""


def read_edges(request: Request, sheet: Sheet, *, certain: bool) -> Listed:
    """If the caller is `certain` of the format, or names the columns, the table's shape is not doubted."""
    heading = find_heading(request, sheet)
    is_open = request.header is None and not (heading.row or sheet.declared)
    if not is_open or (sizes := find_size_line(heading.body)) is None:
        return _read_body(request, sheet, heading, certain=certain)
    trial = replace(request, notes=[])
    try:
        below = _read_body(trial, sheet, replace(heading, body=heading.body[sizes.rows :]), certain=certain)
    except ValueError:
        if not sizes.could_be_edge:
            raise
    else:
        if sizes.accept(request, below.table):
            request.notes += trial.notes
            return below
        del below
    return _read_body(request, sheet, heading, certain=certain)


def _read_body(request: Request, sheet: Sheet, heading: Heading, *, certain: bool) -> Listed:
    body, names = heading.body, heading.names
    width = min(max(len(names), *(len(row.cells) for row in body)), _MOST_CELLS)
    columns = [Column(body, place, names[place] if place < len(names) else "") for place in range(width)]
    is_doubted = not (certain or request.columns or sheet.declared)
    if is_doubted and not names:
        shape.refuse_neighbour_lists(sheet, body)
        if request.header is None:
            shape.refuse_odd_first_row(sheet, body)
    ends, is_settled = _choose_ends(request, sheet, columns, certain=certain)
    if is_doubted:
        shape.refuse_fragments(sheet, ends, body)
        directions.refuse_odd_arrows(sheet, columns, ends, body)
        if not is_settled:
            shape.refuse_entries(columns, ends)
        shape.check_widths(sheet, heading, ends, body)

    weight = further.find_weight(request, columns, ends) if request.weight else None
    kept = {name: further.find_field(name, columns, ends) for name in request.edge_data}
    stated = directions.find_directions(columns, ends)
    wanted = [stated, *(field.column for field in [weight, *kept.values()] if field)]
    places = list({column.place: None for column in wanted if column})
    scan = _scan(request, sheet, heading, ends, places)
    rows = [*body, *(Row(*row) for row in scan.odd_rows())]
    if is_doubted and (note := shape.check_widths(sheet, heading, ends, rows)):
        request.note(note)
    if weight:
        shape.refuse_cut_weights(sheet, heading, weight.column, rows)
        further.note_thousands(request, sheet, weight.column)

    tails, heads = scan.take_ends()
    if not len(tails):
        raise ValueError("the file has a header, but no edges.")
    scanned = further.Scanned(sheet, scan, places, len(tails))
    weights = scanned.weights(weight, request) if weight else None
    data = {name: scanned.data(field, request) for name, field in kept.items()}
    table = EdgeTable(vertices.scanned_names(scan), True, tails, heads, weights, data)
    table = vertices.tidied(request, sheet, table, [column.place for column in ends], certain=certain)
    if is_doubted and not is_settled:
        shape.check_chains(request, table, ends, sum(column.kind is not Kind.EMPTY for column in columns))
    request.notes += remarks(request, sheet, heading, ends, table)
    compare_comments(request, sheet, table)

    facts = _facts(sheet, heading, ends, weight)
    if stated or sheet.separator in ARROWS:
        each = scanned.directions(stated) if stated else np.full(1, ARROWS[sheet.separator], np.int8)
        if request.directed is None or not (each == Direction.BOTH).all():
            return Listed(directions.with_directions(request, table, each), facts=facts)
    table = table._replace(directed=sheet.declared in (None, "directed", "asym"))
    return Listed(table, states_direction=sheet.declared is not None, facts=facts)


def _facts(sheet: Sheet, heading: Heading, ends: Ends, weight: further.Field | None) -> dict[str, Any]:
    return {
        "format": "edgelist",
        "separator": sheet.separator,
        "header": heading.row is not None,
        "columns": [column.name or column.place for column in ends],
        **({"weight": weight.key or weight.column.name or weight.column.place} if weight else {}),
    }


def _choose_ends(
    request: Request, sheet: Sheet, columns: Sequence[Column], *, certain: bool
) -> tuple[Ends, bool]:
    """And whether anything but their place speaks for them."""
    if len(columns) < 2:
        mend = "If a mark is between them, pass separator='MARK'."
        raise sheet.error(sheet.sample[0].line, "an edge needs two vertices", mend)
    if request.columns:
        return choice.given_ends(request.columns, columns), True
    if len(columns) > 2 and directions.is_of_arrows(columns[1]):
        return (columns[0], columns[2]), True
    if sheet.separator in ARROWS and len(columns) > 2:
        row = next(row for row in sheet.sample if len(row.cells) > 2)
        raise sheet.error(row.line, "a line must have one arrow, between two vertices")
    if ends := choice.ends_by_name(request, columns[: 10 * MOST_COLUMNS]):
        return ends, has_named_ends([column.name for column in ends])
    is_bare = all(column.kind in (Kind.EMPTY, Kind.ATTRIBUTES) for column in columns[2:])
    first = columns[0], columns[1]
    if sheet.declared or sheet.separator in ARROWS:
        return first, True
    ends = likeness.ends_by_value(columns[:MOST_COLUMNS]) or (first if certain else None)
    if ends is None:
        kinds = ", ".join(f"{column} has {_DESCRIPTIONS[column.kind]}" for column in columns[:4])
        raise ValueError(f"no two columns look like the ends of edges: {kinds}. {shape.INSIST}")
    if not is_bare or ends != first:
        choice.say_taken(request, ends)
    return ends, False


_DESCRIPTIONS = {
    Kind.EMPTY: "next to nothing",
    Kind.INTEGER: "whole numbers",
    Kind.DECIMAL: "decimals",
    Kind.TIME: "dates or times",
    Kind.ATTRIBUTES: "attributes",
    Kind.WORD: "text",
}


def _scan(
    request: Request, sheet: Sheet, heading: Heading, ends: Ends, others: Sequence[int]
) -> _core.EdgeScan:
    header = heading.row.cells if heading.row else []
    could_be_edge = "".join(header).isdecimal() or not (ends[0].values & ends[1].values).isdisjoint(header)
    places, first_line = [column.place for column in ends], heading.body[0].line
    repeated = [] if could_be_edge else header
    scan = _core.EdgeScan(
        sheet.separator, sheet.width, first_line, places, others, repeated, sheet.declared == "bip"
    )
    for chunk in chain(sheet.source.chunks(), [None]):
        with sheet.placing_faults():
            scan.feed(chunk)
    if scan.repeated_headers:
        request.note(f"the header is repeated {scan.repeated_headers:,} times, and was passed over.")
    return scan
