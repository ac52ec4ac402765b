"""The base matrix of a quasi-cyclic code, read as its Tanner graph on the bits v1, ... and checks c1, ...

AFF3CT's files start with the line "columns rows Z", and may end with a line that marks the columns that are
sent. Punctured bits are vertices all the same. A bare matrix needs `lifting`.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from cyclesieve._base.polling import polled
from cyclesieve._graph.convert.biadjacency import NO_BLOCK, block_size, from_biadjacency
from cyclesieve._graph.edges import EdgeTable
from cyclesieve._graph.grouping import stable_order
from cyclesieve._io.listed import MOST_EDGES, MOST_VERTICES, Line, Listed, Request, number, two_sides

_COMMENT = re.compile(r"#|%|//")
_ASSIGNMENT = re.compile(r"^[A-Za-z_][\w\[\] ]*=\s*(?:(?:np\.|numpy\.)?array\()?|^array\(")
_EMPTY_CELL = re.compile(r"^[,;]|, *,|; *;|\t *\t")
_SPELLINGS = str.maketrans("{(})\N{MINUS SIGN}\N{EN DASH}\N{EM DASH}", "[[]]---")

_WIDEST_EDGE_LIST = 3
"""A matrix with no more columns, its header included, looks like a list of weighted edges."""


class _Row(NamedTuple):
    line: Line
    shifts: list[int]


def fits(request: Request) -> bool:
    source = request.source
    if request.lifting is not None or source.suffix == "qc":
        return True

    def lines() -> Iterator[Line]:
        return _bare(Line(0, match[0]) for match in re.finditer(r".+", source.head))

    top = [_cells(line.text) for line in islice(lines(), 2)]
    if len(top) < 2 or len(top[0]) != 3 or top[0][0] != str(len(top[1])) or len(top[1]) <= _WIDEST_EDGE_LIST:
        return False
    try:
        header, *body = _rows(list(lines()))
        columns, rows, size = header.shifts
    except ValueError:
        return False
    if min(rows, size) < 1 or any(len(row.shifts) != columns for row in body):
        return False
    # No edge ends at -1, so such a file is ours even if it was cut short.
    if any(NO_BLOCK in row.shifts[:2] for row in body):
        return True
    # The header "n m format" of METIS may stand above a square of numbers too.
    is_code = rows < columns or any(NO_BLOCK in row.shifts for row in body)
    return is_code and _has_declared_rows(header, body)


def read(request: Request) -> list[Listed]:
    size = None if request.lifting is None else block_size(request.lifting)
    rows = _rows(list(_bare(request.lines(), request.separator)))
    if not rows:
        raise ValueError("the file holds no base matrix.")
    if _has_header(rows) if request.header is None else request.header:
        size = _declared_size(rows[0], size)
        rows = _declared_rows(rows[0], rows[1:])
    if size is None:
        raise ValueError(
            "the base matrix has no header 'columns rows Z', so the size of its blocks is unknown. "
            "Pass lifting=Z."
        )
    for row in rows:
        if len(row.shifts) != len(rows[0].shifts):
            raise row.line.error(f"expected {len(rows[0].shifts):,} shifts, as in the first row")
    return [Listed(tanner_graph(request, np.array([row.shifts for row in rows], object), size))]


def tanner_graph(request: Request, shifts: Any, size: int) -> EdgeTable:
    """The bits come before the checks and the edges bit by bit, as in an alist file."""
    request.wants_weights(possible=False)
    checks, bits = (length * size for length in shifts.shape)
    edges = int(np.count_nonzero(shifts != NO_BLOCK)) * size
    if checks + bits > MOST_VERTICES or edges > MOST_EDGES:
        raise ValueError(
            f"blocks of size {size:,} give {checks + bits:,} vertices and {edges:,} edges, "
            f"but the limits are {MOST_VERTICES:,} and {MOST_EDGES:,}."
        )
    table = from_biadjacency(shifts, lifting=size, weighted=False)
    if shifts.size and int(shifts.max()) >= size:
        request.note(f"some shifts are {size:,} or more, and were taken modulo {size:,}.")
    table = table.select(stable_order(table.heads))
    tails, heads = table.heads - np.uint32(checks), table.tails + np.uint32(bits)
    return EdgeTable(two_sides("v", bits, "c", checks), False, tails, heads, None)


def _has_header(rows: list[_Row]) -> bool:
    first, *body = rows
    if len(first.shifts) != 3 or min(first.shifts) < 1 or not body:
        return False
    return len(body[0].shifts) != 3 or (first.shifts[0] == 3 and _has_declared_rows(first, body))


def _has_declared_rows(header: _Row, body: list[_Row]) -> bool:
    surplus = len(body) - header.shifts[1]
    return surplus == 0 or (surplus == 1 and set(body[-1].shifts) <= {0, 1})


def _declared_size(header: _Row, lifting: int | None) -> int:
    if len(header.shifts) != 3 or min(header.shifts) < 1:
        raise header.line.error("expected the header 'columns rows Z'")
    size = header.shifts[2]
    if lifting not in (None, size):
        raise ValueError(
            f"the header gives blocks of size {size:,}, but lifting is {lifting:,}. Leave lifting out, "
            f"or if line {header.line.number} is a row of shifts, pass header=False."
        )
    return size


def _declared_rows(header: _Row, body: list[_Row]) -> list[_Row]:
    columns, rows, _ = header.shifts
    for row in body:
        if len(row.shifts) != columns:
            raise row.line.error(f"expected {columns:,} entries, as the header 'columns rows Z' says")
    if len(body) < rows:
        raise ValueError(f"the file is truncated: it declares {rows:,} rows and has {len(body):,}.")
    if not _has_declared_rows(header, body):
        raise body[-1].line.error(f"only a puncturing line of 0 and 1 may follow the {rows:,} declared rows")
    return body[:rows]


def _bare(lines: Iterable[Line], separator: str | None = None) -> Iterator[Line]:
    """The lines without comments or a program's name for the matrix, and with one kind of bracket."""
    for line in lines:
        text = _ASSIGNMENT.sub("", _COMMENT.split(line.text, maxsplit=1)[0].strip()).translate(_SPELLINGS)
        if separator and not separator.isspace():
            text = text.replace(separator, ",")
        if text := text.strip():
            yield Line(line.number, text)


def _cells(text: str) -> list[str]:
    return re.findall(r"[^\s,;\[\]]+", text)


def _rows(lines: list[Line]) -> list[_Row]:
    """A row ends with its bracket if it has its own, and otherwise with its line or at MATLAB's semicolon."""
    is_nested = sum(line.text.count("[") for line in lines) > 1
    rows: list[_Row] = []
    shifts: list[int] = []
    depth = 0
    for line in polled(lines):
        if _EMPTY_CELL.search(line.text):
            raise line.error("a cell is empty, and needs -1 or - for no block")
        goes_on = line.text.endswith("...") and not is_nested
        text = line.text[:-3] if goes_on else line.text
        # Between single numbers, a semicolon only separates cells.
        has_row_ends = any(len(_cells(part)) > 1 for part in text.split(";"))
        tokens = re.findall(r"[^\s,;\[\]]+|[;\[\]]", text)
        for token in [*tokens, "\n"]:
            if token not in ("[", "]", ";", "\n"):
                shifts.append(_shift(line, token))
                continue
            depth = max(depth + (token == "[") - (token == "]"), 0)
            is_inside = {";": not has_row_ends, "\n": goes_on or (is_nested and depth > 0)}.get(token, False)
            if shifts and not is_inside:
                rows.append(_Row(line, shifts))
                shifts = []
    if shifts or depth:
        raise ValueError("the file is truncated: it ends inside the matrix.")
    return rows


def _shift(line: Line, word: str) -> int:
    value = NO_BLOCK if word == "-" else number(word)
    if value is None or value != int(value) or not NO_BLOCK <= value < 2**53:
        raise line.error(f"expected a whole shift from 0, or -1 or - for no block, but found {word[:20]!r}")
    return int(value)
