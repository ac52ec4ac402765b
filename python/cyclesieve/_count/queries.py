"""What a call wants to know, in the terms of the core: positions of vertices, and cells.

A checkpoint knows a query by the values of its fields, in order, so those cannot change.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from cyclesieve import _core
from cyclesieve._base.polling import seconds_until
from cyclesieve._count.costs import Costs
from cyclesieve._count.times import Times
from cyclesieve._graph.edges import EdgeTable


class Cycles(NamedTuple):
    by: str | None = None
    through: Sequence[int] | None = None

    def native(self) -> _core.Query:
        return _core.Query.cycles(self.by, self.through)

    def cells(self, table: EdgeTable) -> int:
        return 1 if self.by is None else len(table.nodes if self.by == "vertex" else table.tails)


class Paths(NamedTuple):
    source: int | None
    target: int | None

    def native(self) -> _core.Query:
        return _core.Query.paths(self.source, self.target)

    def cells(self, table: EdgeTable) -> int:
        return 1


class Series(NamedTuple):
    """Neither list has repeats."""

    sources: Sequence[int]
    targets: Sequence[int]
    closed: bool = True
    sparse: bool = False

    def native(self) -> _core.Query:
        return _core.Query.series(self.sources, self.targets, self.closed, self.sparse)

    def cells(self, table: EdgeTable) -> int:
        return len(self.sources) * len(self.targets)


class Conditions(NamedTuple):
    """Which cycles or paths are wanted. The core reads them by name."""

    closed: bool
    through: Sequence[int] | None = None
    through_edges: Sequence[Sequence[int]] | None = None
    sources: Sequence[int] | None = None
    targets: Sequence[int] | None = None
    chordless: bool = False
    isometric: bool = False
    costs: Costs | None = None
    times: Times | None = None

    def query(self, by: str | None) -> Cycles | Paths | Selection:
        """The plainest one that counts them."""
        if self.through_edges is None and not (self.chordless or self.isometric or self.costs or self.times):
            if self.closed:
                return Cycles(by, self.through)
            ends = [[None] if own is None else own for own in (self.sources, self.targets)]
            if by is None and self.through is None and len(ends[0]) == len(ends[1]) == 1:
                return Paths(ends[0][0], ends[1][0])
        return Selection(by, self)


class Selection(NamedTuple):
    by: str | None
    conditions: Conditions

    def cells(self, table: EdgeTable) -> int:
        return Cycles(self.by).cells(table)


Query = Cycles | Paths | Series | Selection


def native(query: Query, table: EdgeTable, deadline: float | None) -> _core.Query:
    """For the graph of a `table` whose weights are the core's own numbers."""
    if not isinstance(query, Selection):
        return query.native()
    edges = table.tails, table.heads, table.weights
    return _core.Query.selection(edges, query.conditions, query.by, seconds_until(deadline))
