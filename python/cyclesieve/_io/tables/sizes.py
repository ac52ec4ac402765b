"""The numbers of vertices and edges that a list of edges may declare, in a comment or in its first line."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

from cyclesieve._graph.edges import EdgeTable
from cyclesieve._io.listed import Request
from cyclesieve._io.tables.evidence import Column
from cyclesieve._io.tables.sheet import Row, Sheet

_WHOLE = re.compile("[0-9]{1,18}")


class SizeLine(NamedTuple):
    """First rows that may be sizes: "n m", "n n m", or n and m on lines of their own."""

    rows: int
    order: int
    size: int | None
    could_be_edge: bool

    def accept(self, request: Request, table: EdgeTable) -> bool:
        """Whether they are sizes, given the `table` of the rows below. Either way, any doubt is noted."""
        is_borne_out = self._is_borne_out(table)
        # A tree's sizes could as well be one more edge between two of its vertices.
        is_beyond_doubt = not self.could_be_edge or (self.size or 0) >= self.order
        if not (is_borne_out and is_beyond_doubt):
            if is_borne_out or (self.size or 0) > self.order:
                request.note(
                    "the first line was read as an edge. If it is the graph's size, pass header=True."
                )
            return False
        mend = " If it is an edge, pass header=False." * self.could_be_edge
        request.note(f"the first line was read as the graph's size.{mend}")
        if self.size is not None:
            request.compare("vertices", self.order, len(table.nodes))
            if not self.could_be_edge:
                request.compare("edges", self.size, len(table.tails))
        return True

    def _is_borne_out(self, table: EdgeTable) -> bool:
        count = len(table.tails)
        if not self.could_be_edge:
            return len(table.nodes) <= self.order + 1 or count in (self.order, self.size)
        highest = max(node if isinstance(node, int) else self.order + 1 for node in table.nodes)
        is_spanned = highest <= self.order <= max(highest + 1, 2 * len(table.nodes))
        return is_spanned and self.size is not None and count in (self.size, 2 * self.size)


def find_size_line(body: Sequence[Row]) -> SizeLine | None:
    """For a table with no header."""
    first, second = ([cell for cell in row.cells if cell] for row in [*body, body[0]][:2])
    if len(body) < 2 or len(first) > 3 or not all(map(_WHOLE.fullmatch, first)):
        return None
    numbers = list(map(int, first))
    if len(first) == 1:
        is_split = len(second) == 1 and len(body) > 2 and _WHOLE.fullmatch(second[0]) is not None
        return SizeLine(1 + is_split, numbers[0], int(second[0]) if is_split else None, False)
    if len(first) == 3 and numbers[0] != numbers[1]:
        return None
    below = [Column(body[1:], place).integers for place in (0, 1)]
    if not all(below) or max(*below[0], *below[1]) > numbers[0]:
        return None
    is_other_width = all(row.filled() != len(first) for row in body[1:])
    return SizeLine(1, numbers[0], numbers[-1], not (is_other_width and len(first) == 3 and len(body) > 3))


def compare_comments(request: Request, sheet: Sheet, table: EdgeTable) -> None:
    comments = "\n".join(sheet.comments)
    snap = re.search(r"Nodes:\s*(?P<n>\d{1,18})\s*Edges:\s*(?P<m>\d{1,18})", comments)
    konect = re.search(r"(?m)^%\s*(?P<m>\d{1,18})\s+(?P<n>\d{1,18})\s+\d+\s*$", comments)
    if sizes := snap or (sheet.declared and konect):
        request.compare("edges", int(sizes["m"]), len(table.tails))
        if sheet.declared != "bip":
            request.compare("vertices", int(sizes["n"]), len(table.nodes))
