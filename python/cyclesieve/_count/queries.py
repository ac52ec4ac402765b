"""What a call wants to know, in the terms of the core: positions of vertices, and cells.

A checkpoint knows a query by the values of its fields, in order, so those cannot change.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from cyclesieve import _core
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


Query = Cycles | Paths | Series
