"""What the formats that are read line by line share."""

from __future__ import annotations

import re
from array import array
from collections.abc import Hashable, Sequence
from itertools import islice
from typing import Any

import numpy as np

from cyclesieve._graph.edges import EdgeTable
from cyclesieve._io.listed import Request, tabulate, with_reverses

TOP = 100_000
"""So many characters hold any header, and are searched in about a millisecond."""

_FILLED = re.compile(r"\S.*")


class Edges:
    """Edges as they are found, by the positions of their ends. One without a weight takes 8 bytes."""

    def __init__(self, weighted: bool = False) -> None:
        self.ends = array("I")
        self.weights: list[Any] | None = [] if weighted else None

    def __len__(self) -> int:
        return len(self.ends) // 2

    def add(self, ends: tuple[int, int], weight: complex = 1) -> None:
        self.ends.extend(ends)
        if self.weights is not None:
            self.weights.append(weight)

    def table(self, nodes: Sequence[Hashable], directed: bool) -> EdgeTable:
        return tabulate(nodes, directed, self.ends, self.weights)


def combined(request: Request, nodes: Sequence[Hashable], edges: Edges, arcs: Edges) -> EdgeTable:
    """A directed table if there are arcs, and otherwise an undirected one."""
    if not (edges and arcs):
        return (arcs or edges).table(nodes, bool(arcs))
    weights = None if arcs.weights is None else [*arcs.weights, *(edges.weights or ())]
    table = tabulate(nodes, True, arcs.ends + edges.ends, weights)
    return with_reverses(request, table, np.arange(len(table.tails)) >= len(arcs))[0]


def folded(table: EdgeTable) -> EdgeTable | None:
    """Each edge once, if all but the loops are listed both ways with equal weights."""
    arcs = table._replace(directed=True)
    if (arcs.tails == arcs.heads).all() or not arcs.is_symmetric():
        return None
    try:
        return arcs.oriented(False)
    except ValueError:
        return None


def top_lines(request: Request, count: int, comments: str = "") -> list[str]:
    """The first few lines that are not blank or comments, stripped. None is cut short, unless it is alone."""
    head = request.source.head
    end = head.find("\n", TOP)
    filled = (match[0] for match in _FILLED.finditer(head, 0, len(head) if end < 0 else end))
    return list(islice((text.rstrip() for text in filled if text[0] not in comments), count))


def stops_in_a_line(request: Request) -> bool:
    last = b""
    for chunk in request.source.chunks():
        last = chunk[-1:] or last
    return last != b"\n"
