"""Rows that give their own direction: by an arrow, or by Gephi's Type."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from cyclesieve._graph.edges import EdgeTable
from cyclesieve._io.listed import Request, with_reverses
from cyclesieve._io.tables.evidence import Column, Ends
from cyclesieve._io.tables.shape import INSIST
from cyclesieve._io.tables.sheet import Row, Sheet
from cyclesieve._io.tables.vocabulary import ARROWS, TYPES, Direction, plain

_INNER_ARROW = re.compile(r"\w ?(<?-+>|<-+|→) ?\w")
_AFTER = re.compile(r"[\s,:][-+]?[\d.]+$|[)\],:]$")
"""A weight or a label behind a name."""
_BEFORE = re.compile(r"^([-*•]|\d+[.):])\s")
"""The mark of an item in a list."""
_MEND = "Write each edge as 'a -> b' or 'a -> b 5', with names of several words in quotes."


def is_of_arrows(column: Column) -> bool:
    return bool(column.values) and column.values <= ARROWS.keys()


def find_directions(columns: Sequence[Column], ends: Ends) -> Column | None:
    """The column that gives each edge's direction."""
    for column in columns:
        is_type = plain(column.name) == "type"
        if is_type and column.values and {*map(str.lower, column.values)} <= TYPES.keys():
            return column
    is_between = [column.place for column in ends] == [0, 2]
    return columns[1] if is_between and is_of_arrows(columns[1]) else None


def refuse_odd_arrows(sheet: Sheet, columns: Sequence[Column], ends: Ends, rows: Sequence[Row]) -> None:
    """Such as "a -> b, c" and "a->b 5", in which more than a name would be taken for one."""
    tail, head = ends
    if sheet.separator in ARROWS or (len(columns) > 2 and is_of_arrows(columns[1])):
        are_odd = [
            start.endswith("<")
            or end.startswith(">")
            or (end not in tail.values and not tail.values.isdisjoint(re.split(", ?", end)))
            for start, end in zip(tail.cells, head.cells, strict=True)
        ]
        for own, other, trimming in ((head, tail, _AFTER), (tail, head, _BEFORE)):
            is_trimmed = [trimming.search(name) is not None for name in own.cells]
            if 2 * sum(is_trimmed) > len(rows) and not any(map(trimming.search, other.values)):
                are_odd = is_trimmed
    else:
        are_odd = [_INNER_ARROW.search(name) is not None for name in tail.cells]
        are_odd = are_odd if all(are_odd) and head.is_numeric else []
    if any(are_odd):
        row = rows[are_odd.index(True)]
        raise sheet.error(row.line, "the line has more than two names and an arrow", f"{_MEND} {INSIST}")


def with_directions(request: Request, table: EdgeTable, directions: NDArray[np.int8]) -> EdgeTable:
    """`directions` has a `Direction` for each edge, or one for all."""
    is_back, is_both = directions == Direction.BACK, directions == Direction.BOTH
    if is_both.all():
        return table._replace(directed=False)
    if is_back.any():
        tails = np.where(is_back, table.heads, table.tails)
        table = table._replace(tails=tails, heads=np.where(is_back, table.tails, table.heads))
    return with_reverses(request, table, is_both)[0] if is_both.any() else table
