"""Notes on the rows of an edge list that may have been meant otherwise than they were read."""

from __future__ import annotations

import re
from collections.abc import Iterator

from cyclesieve._base.polling import polled
from cyclesieve._graph.edges import EdgeTable
from cyclesieve._io.listed import Request
from cyclesieve._io.tables.evidence import Ends
from cyclesieve._io.tables.header import Heading
from cyclesieve._io.tables.sheet import Row, Sheet
from cyclesieve._io.tables.vocabulary import are_two_kinds

_COMMENT_MARKS = ("#", "%", "//")
_SET_OFF = re.compile(r"([#%]+|//)\s")


def remarks(request: Request, sheet: Sheet, heading: Heading, ends: Ends, table: EdgeTable) -> Iterator[str]:
    first = heading.body[0]
    if request.header is None and not (heading.row or sheet.declared) and _may_be_header(sheet, first, table):
        yield f"line {first.line} was read as an edge. If it is a header, pass header=True."
    if request.header is None and not heading.row and _may_be_sizes(first, table):
        yield "the first line was read as an edge. If it is the graph's size, pass header=True."
    tail, head = ends
    if not sheet.declared and are_two_kinds(tail.name, head.name) and tail.overlap(head):
        yield (
            f"a value that is in both {tail} and {head} was read as one vertex. "
            "If the two are numbered apart, start the file with the line '% bip'."
        )
    if len(sheet.separator) == 1:
        yield from _on_lost_rows(sheet, heading)
    yield from _on_marked_vertices(sheet, table)


def _may_be_header(sheet: Sheet, first: Row, table: EdgeTable) -> bool:
    """Whether its names are nowhere else, or it is how pandas names columns, and 0 is nowhere else."""
    if len(table.tails) < 2:
        return False
    earliest = min(table.tails[1:].min(), table.heads[1:].min())
    if isinstance(table.nodes[0], str):
        return bool(earliest > 1)
    is_numbered = sheet.separator == "," and first.cells == list(map(str, range(len(first.cells))))
    return bool(is_numbered and earliest > 0 and len(table.tails) >= len(table.nodes))


def _may_be_sizes(first: Row, table: EdgeTable) -> bool:
    """Whether it is the number of edges below, which is no vertex there, and then that of the vertices."""
    count = len(table.tails) - 1
    if count < 2 or first.cell(0) != str(count) or min(table.tails[1:].min(), table.heads[1:].min()) == 0:
        return False
    return first.cell(1) in (str(len(table.nodes) - 1), str(len(table.nodes) - 2))


def _on_lost_rows(sheet: Sheet, heading: Heading) -> Iterator[str]:
    marks = sheet.width - 1
    for row in heading.body:
        for cell in row.cells:
            if "\n" in cell and all(line.count(sheet.separator) >= marks for line in cell.split("\n")[1:]):
                yield f"a quote in line {row.line} encloses lines that look like rows. Is it a stray one?"
                return
    if heading.row:
        below = sheet.source.head.split("\n", heading.body[-1].line)[heading.row.line : -1]
        for place, line in enumerate(below, heading.row.line + 1):
            if line.startswith(("# ", "% ")) and line.count(sheet.separator) == marks:
                yield _as_comment(place)
                return


def _on_marked_vertices(sheet: Sheet, table: EdgeTable) -> Iterator[str]:
    """A name such as #python is a vertex as a row's second cell, and may start a comment as its first."""
    names = table.nodes if isinstance(table.nodes[0], str) else ()
    marked = {name for name in map(str, polled(names)) if name.startswith(_COMMENT_MARKS)}
    if not marked:
        return
    for place, line in enumerate(map(str.strip, sheet.source.lines()), 1):
        if not line.startswith(_COMMENT_MARKS):
            continue
        cells = line.split(sheet.separator or None)
        is_misfit = not sheet.separator or (len(cells) != sheet.width and '"' not in line)
        is_comment = _SET_OFF.match(line) or (is_misfit and not line.startswith("//"))
        if is_comment and cells[0].strip() in marked:
            yield _as_comment(place)
            return


def _as_comment(place: int) -> str:
    return f"line {place} was passed over as a comment. If it is a row, quote its first cell."
