"""What a call wants to know, in the terms of the core: positions of vertices, and cells."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from cyclesieve._core import Query
from cyclesieve._count.tally import Answer
from cyclesieve._graph.edges import EdgeTable
from cyclesieve._graph.graph import Graph
from cyclesieve._run.options import RunOptions


class Cycles(NamedTuple):
    by: str | None = None
    through: Sequence[int] | None = None

    def native(self) -> Query:
        return Query.cycles(self.by, self.through)

    def cells(self, table: EdgeTable) -> int:
        return 1 if self.by is None else len(table.nodes if self.by == "vertex" else table.tails)


class Paths(NamedTuple):
    source: int | None
    target: int | None

    def native(self) -> Query:
        return Query.paths(self.source, self.target)

    def cells(self, table: EdgeTable) -> int:
        return 1


class Series(NamedTuple):
    """Neither list has repeats."""

    sources: Sequence[int]
    targets: Sequence[int]
    closed: bool = True
    sparse: bool = False

    def native(self) -> Query:
        return Query.series(self.sources, self.targets, self.closed, self.sparse)

    def cells(self, table: EdgeTable) -> int:
        return len(self.sources) * len(self.targets)


Question = Cycles | Paths | Series


def count_natively(graph: Graph, question: Question, lengths: tuple[int, int], run: RunOptions) -> Answer:
    """The weights must be the core's own numbers."""
    run.progress.expect(0.0)
    return Answer(
        *run.once(
            graph._table, (question, lengths), lambda: graph._native.count(question.native(), lengths, run)
        )
    )
