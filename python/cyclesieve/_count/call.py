"""The checked arguments of one call of a public function, and the context in which it runs."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, replace
from typing import Any

from cyclesieve._base.checks import reject_unknown, whole_number
from cyclesieve._count.queries import Paths
from cyclesieve._graph.edges import EdgeTable
from cyclesieve._graph.graph import prepared
from cyclesieve._graph.prepared import PreparedGraph
from cyclesieve._graph.weights import are_fractions
from cyclesieve._run.options import Options, RunOptions, checked_run


@dataclass(slots=True)
class Call:
    """It is never changed. A tuple or a frozen class would take twice as long to make and to read."""

    function: str
    graph: PreparedGraph
    run: RunOptions
    min_length: int
    max_length: int
    total: bool = False
    """Whether only the sum over the lengths is wanted. Counts may then stand at any wanted length."""

    @property
    def lengths(self) -> tuple[int, int]:
        return self.min_length, self.max_length

    @property
    def longest(self) -> int:
        """No counted cycle or path has more edges."""
        return min(self.max_length, len(self.graph))

    def vertices(self, argument: str, labels: Iterable[Hashable] | None) -> Sequence[int]:
        """The positions of some vertices, or of all."""
        return range(len(self.graph)) if labels is None else self.graph.positions(argument, labels)

    def paths(self, source: Hashable | None, target: Hashable | None) -> Paths:
        start = None if source is None else self.graph.position("source", source)
        end = None if target is None else self.graph.position("target", target)
        return Paths(start, end)

    def at_length(self, length: int) -> Call:
        return Call(self.function, self.graph, self.run, length, length)

    def in_total(self) -> Call:
        return replace(self, total=True, max_length=self.longest)

    def by_length(self) -> Call:
        return replace(self, total=False)

    def naming(self, *parts: object) -> tuple[object, ...]:
        """What a checkpoint knows the call or one of its steps by."""
        return (*parts, "total") if self.total else parts

    def aside(self, graph: PreparedGraph, max_length: int, share_of_time: float | None) -> Call:
        """See `RunOptions.aside`."""
        return replace(self, graph=graph, max_length=max_length, run=self.run.aside(share_of_time))

    def running(self, *query: object) -> AbstractContextManager[Call]:
        """The context of the call's work. `query` is what the result depends on, beside graph and lengths."""
        table = self.graph.table
        if self.run.checkpoint is not None and self.graph.is_symbolic and not are_fractions(table.weights):
            raise TypeError("A checkpoint holds only numbers. Leave it out, or use numeric weights.")
        return self.running_as(table, self.naming(self.lengths, *query))

    @contextmanager
    def running_as(self, table: EdgeTable, query: object) -> Iterator[Call]:
        """Gives the call to count with. The arguments are what a checkpoint knows it by."""
        if self.run.is_saved_or_sent:
            # A plain count should not wait for the libraries that this needs.
            from cyclesieve._run.parts import handing_over

            with handing_over(self.run, self.function, table, query) as run:
                yield replace(self, run=run)
        else:
            with self.run.progress:
                yield self


def checked_call(
    function: str,
    graph: Any,
    options: Options,
    min_length: object = 1,
    max_length: object = None,
    known: type[Options] = Options,
) -> Call:
    """Checks the arguments that every count takes, the cheap ones first. `known` has the options."""
    if options:
        reject_unknown(function, options, known.__annotations__)
    run, shortest = checked_run(options), whole_number("min_length", min_length)
    longest = None if max_length is None else whole_number("max_length", max_length)
    built = prepared(graph, options, run.deadline)
    return Call(function, built, run, shortest, len(built.table.nodes) if longest is None else longest)
