"""One call of a public function: its checked arguments, and the way to the core."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from typing import Any

from numpy.typing import NDArray

from cyclesieve._core import Query
from cyclesieve._graph import as_graph
from cyclesieve._options import Options, RunOptions, reject_unknown, whole_number


class Call:
    """Checks the arguments that every count takes, the cheap ones first."""

    def __init__(
        self, function: str, graph: Any, options: Options, min_length: object, max_length: object
    ) -> None:
        reject_unknown(function, options, Options.__annotations__)
        self.run = RunOptions(options)
        self.min_length = whole_number("min_length", min_length)
        longest = None if max_length is None else whole_number("max_length", max_length)
        self.graph = as_graph(graph, options)
        self.max_length = len(self.graph) if longest is None else longest

    def vertices(self, argument: str, labels: Iterable[Hashable] | None) -> Sequence[int]:
        """The positions of some vertices, or of all."""
        return range(len(self.graph)) if labels is None else self.graph._positions(argument, labels)

    def paths(self, source: Hashable | None, target: Hashable | None) -> Query:
        start = None if source is None else self.graph._position("source", source)
        end = None if target is None else self.graph._position("target", target)
        return Query.paths(start, end)

    def count(self, query: Query) -> NDArray[Any]:
        return self.graph._native.count(query, (self.min_length, self.max_length), self.run)

    def forecast(self, query: Query) -> tuple[str, float, float]:
        return self.graph._native.forecast(query, (self.min_length, self.max_length), self.run)
