"""One call of a public function: its checked arguments, and the way to its answer."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from contextlib import AbstractContextManager
from typing import Any

import numpy as np

from cyclesieve import _symbolic
from cyclesieve._by_edge import count_by_edge
from cyclesieve._graph import Graph, as_graph
from cyclesieve._options import Options, RunOptions, reject_unknown, whole_number
from cyclesieve._questions import Answer, Cycles, Paths, Question, count_natively
from cyclesieve._scaling import Scaling, are_fractions, may_leave_range


class Call:
    """Checks the arguments that every count takes, the cheap ones first."""

    def __init__(
        self, function: str, graph: Any, options: Options, min_length: object = 1, max_length: object = None
    ) -> None:
        reject_unknown(function, options, Options.__annotations__)
        self.function, self.run = function, RunOptions(options)
        self.min_length = whole_number("min_length", min_length)
        longest = None if max_length is None else whole_number("max_length", max_length)
        self.graph = as_graph(graph, options, self.run)
        self.max_length = len(self.graph) if longest is None else longest

    @property
    def lengths(self) -> tuple[int, int]:
        return self.min_length, self.max_length

    def vertices(self, argument: str, labels: Iterable[Hashable] | None) -> Sequence[int]:
        """The positions of some vertices, or of all."""
        return range(len(self.graph)) if labels is None else self.graph._positions(argument, labels)

    def paths(self, source: Hashable | None, target: Hashable | None) -> Paths:
        start = None if source is None else self.graph._position("source", source)
        end = None if target is None else self.graph._position("target", target)
        return Paths(start, end)

    def running(self, *query: object) -> AbstractContextManager[None]:
        """The context of the call's work. `query` is what the answer depends on, beside graph and lengths."""
        if self.run.checkpoint is not None and self.graph._is_symbolic and self._scaling() is None:
            raise TypeError("A checkpoint holds only numbers. Leave it out, or use numeric weights.")
        return self.run.running(self.function, self.graph._table, (self.lengths, *query))

    def answer(self, question: Question) -> Answer:
        with self.running(question):
            return self.partial_answer(question)

    def partial_answer(self, question: Question) -> Answer:
        """Count with the core's own numbers, with integers that stand for the weights, or by listing."""
        table, scaling = self.graph._table, self._scaling()
        if scaling is not None:
            values, places = self._count(self.graph._with_weights(scaling.integers), question)
            lengths = (np.arange(len(values)) if places is None else places) // max(question.cells(table), 1)
            return Answer(scaling.restore(values, lengths.astype(np.intp)), places)
        if self.graph._is_symbolic:
            return _symbolic.answer(self.graph, question, self.lengths, self.run)
        values, places = self._count(self.graph, question)
        if table.weights is not None and table.weights.dtype.kind in "fc":
            # The core does not tell floats that happen to be real, or zero, from others.
            values = values.astype(table.weights.dtype, copy=False)
        return Answer(values, places)

    def forecast(self, question: Question) -> tuple[str, float, float]:
        scaling = self._scaling()
        graph = self.graph if scaling is None else self.graph._with_weights(scaling.integers)
        if graph._is_symbolic:
            raise TypeError("Only counts with numeric weights can be predicted. Pass weight=False.")
        return graph._native.forecast(question.native(), self.lengths, self.run)

    def _scaling(self) -> Scaling | None:
        weights, longest = self.graph._table.weights, min(self.max_length, len(self.graph))
        if weights is None:
            return None
        if weights.dtype.kind in "fc":
            # The sieve's alternating sums would cancel in floats.
            exact = self.run.engine == "sieve" or may_leave_range(weights, longest)
        else:
            exact = self.graph._is_symbolic and are_fractions(weights)
        return Scaling(weights, longest) if exact else None

    def _count(self, graph: Graph, question: Question) -> Answer:
        if isinstance(question, Cycles) and question.by == "edge":
            return Answer(count_by_edge(graph, question, self.lengths, self.run).ravel())
        return count_natively(graph, question, self.lengths, self.run)
