"""Knows a matrix that is not square, whose first two columns would pass for the ends of edges."""

from __future__ import annotations

import itertools
from collections import Counter

from cyclesieve._io.tables.entries import NO_EDGE
from cyclesieve._io.tables.shape import INSIST
from cyclesieve._io.tables.sheet import Row, Sheet
from cyclesieve._io.tables.vocabulary import MISSING

Grid = list[list[float]]

_ROWS = 200
_WIDE = 6
"""Few lists of edges have so many columns of bare numbers."""


def refuse_grid(sheet: Sheet) -> None:
    rows = [row for row in sheet.sample[:_ROWS] if row.filled() > 1]
    if len(rows) > 3 and _is_triangle([len(row.cells) for row in rows]) and _numbers(sheet, rows[-1], 1):
        raise ValueError(f"this looks like one half of a matrix. Fill in the other half. {INSIST}")
    widths = Counter(len(row.cells) for row in rows)
    width = max(widths, key=lambda width: (widths[width], width), default=0)
    if width < 3:
        return
    if len(rows) == 1 and width >= 2 * _WIDE:
        raise ValueError(f"the file has one line, of {width:,} cells. Write an edge to a line. {INSIST}")
    if _is_edge_index(rows):
        raise ValueError(
            f"this looks like a row of tails above a row of heads. Write an edge to a line. {INSIST}"
        )
    has_top = not rows[0].cells[0] or _numbers(sheet, rows[0], 1) is None
    top = rows[0].cells if has_top else []
    body = [row for row in rows[has_top:] if len(row.cells) == width]
    side = [row.cells[0] for row in body]
    has_side = top[:1] == [""] or any(name and sheet.number(name) is None for name in side)
    grid = [numbers for row in body if (numbers := _numbers(sheet, row, has_side))]
    if len(grid) < max(2, len(body) - 1) or (has_side and len({*side}) < len(side)):
        return
    while len(grid[0]) > 1 and not any(row.cells[len(grid[0]) + has_side - 1] for row in body):
        grid = [numbers[:-1] for numbers in grid]
    named = [name for name in top[1:] if sheet.number(name) is None]
    is_crossed = has_side and len({*named} & {*side}) > 1
    is_labelled = has_side and top[:1] == [""] and len(grid[0]) > 3 and sheet.number(side[0]) is None
    if not (is_crossed or is_labelled or _is_matrix(grid, has_names=has_top and not has_side)):
        return
    filled = sum(row.filled() > 1 for row in sheet.rows()) if len(rows) == _ROWS else len(rows)
    found = f"this looks like a matrix of {filled - has_top:,} rows and {len(grid[0]):,} columns"
    if odd := [row for row in rows[has_top:] if len(row.cells) != width]:
        found += f", but line {odd[0].line} has {len(odd[0].cells) - has_side:,} entries"
    if sum(numbers.count(-1) for numbers in grid) * 10 > len(grid) * len(grid[0]):
        raise ValueError(f"{found}. For the base matrix of a quasi-cyclic code, pass lifting=Z. {INSIST}")
    raise ValueError(
        f"{found}. An adjacency matrix is square, with the same labels on both sides: is this one truncated, "
        f"or several? If its rows and columns are two kinds of vertex, pass format='biadjacency'. {INSIST}"
    )


def _is_edge_index(rows: list[Row]) -> bool:
    cells = [cell for row in rows for cell in row.cells]
    if len(rows) != 2 or len(cells) < 10 or not all(map(str.isdecimal, cells)):
        return False
    return 3 < max(int(cell[:18]) for cell in cells) <= len(cells)


def _is_triangle(widths: list[int]) -> bool:
    steps = {later - earlier for earlier, later in itertools.pairwise(widths[1:])}
    return steps in ({1}, {-1})


def _numbers(sheet: Sheet, row: Row, skipped: int) -> list[float] | None:
    values = [
        0 if cell in MISSING or cell.lower() in ("", "-", *NO_EDGE) else sheet.number(cell)
        for cell in row.cells[skipped:]
    ]
    return None if None in values else [value for value in values if value is not None]


def _is_matrix(grid: Grid, *, has_names: bool) -> bool:
    height, width = len(grid), len(grid[0])
    if width < 3:
        return False
    if all(value in (0, 1) for numbers in grid for value in numbers):
        return True
    order, is_near = min(height, width), abs(height - width) <= max(2, width // 4)
    firsts = [[numbers[column] for numbers in grid] for column in (0, 1)]
    if height > 2 and (is_near or width > 3) and {*firsts[0], *firsts[1]} <= {-1, 0, 1}:
        return True
    if width < 4:
        return False
    samples = [*firsts, [*itertools.chain(*grid[:10])]]
    blanks = [sum(value in (0, -1) for value in values) / len(values) for values in samples]
    if min(blanks[:2]) >= 0.25 and blanks[2] >= 0.4 and (height > 3 or width >= _WIDE):
        return True
    is_hollow = not any(grid[i][i] for i in range(order))
    is_symmetric = all(grid[i][j] == grid[j][i] for i in range(order) for j in range(i))
    if order > 2 and (is_hollow or is_symmetric):
        return is_near or order >= (_WIDE if is_symmetric and not is_hollow else 4)
    vertices = {*firsts[0], *firsts[1]}
    shared = {*firsts[0]} & {*firsts[1]}
    are_ends = 2 * len(shared) > len(vertices) > 2 * _WIDE and height > 4 * width
    return not has_names and width >= _WIDE and (is_near or (width >= 2 * _WIDE and not are_ends))
