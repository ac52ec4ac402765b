"""One call of a public function: its checked arguments, and the way to its answer."""

from __future__ import annotations

import copy
from collections.abc import Hashable, Iterable, Sequence
from contextlib import AbstractContextManager
from functools import partial
from typing import Any

import numpy as np

from cyclesieve._base.polling import heeding
from cyclesieve._base.warnings import warn
from cyclesieve._count import symbolic
from cyclesieve._count.by_edge import count_by_edge
from cyclesieve._count.floats import Range, count_shifted, find_underflow
from cyclesieve._count.queries import Cycles, Paths, Question, Series, count_natively
from cyclesieve._count.scaling import Scaling, are_fractions
from cyclesieve._count.tally import Answer
from cyclesieve._graph.graph import Graph, as_graph
from cyclesieve._graph.weights import Weights
from cyclesieve._run.alarm import interrupting
from cyclesieve._run.options import Options, RunOptions, reject_unknown, whole_number
from cyclesieve._run.progress import Progress

_FLOAT_MARGIN = 1e-9

_QUICK_BITS, _QUICK_SECONDS = 200_000, 1.0
"""Up to these, a count that may have underflowed on its way is done again exactly."""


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
        self.underflowed: set[int] = set()
        """The lengths at which a count has been too small for a float. Copies share it."""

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
        if self.run.checkpoint is not None and self.graph._is_symbolic and not self._needs_integers(None):
            raise TypeError("A checkpoint holds only numbers. Leave it out, or use numeric weights.")
        return self.run.running(self.function, self.graph._table, (self.lengths, *query))

    def answer(self, question: Question) -> Answer:
        with self.running(question):
            keeper, may_sweep = self.run.keeper, self.run.engine in ("auto", "frontier")
            if keeper and may_sweep and isinstance(question, Cycles) and None not in question:
                keeper.doubt_sweeps(partial(self._adds_up, question))
            answer = self.partial_answer(question)
        self.warn_of_underflow()
        return answer

    def warn_of_underflow(self) -> None:
        if self.underflowed:
            warn(
                f"Counts of length {min(self.underflowed)} or their terms are too small for floats, so they "
                "may have lost digits or become zero. "
                "Rescale the weights: a factor c on all is c**k on the entries of length k.",
                RuntimeWarning,
            )

    def aside(self, graph: Graph, max_length: int, share_of_time: float | None) -> Call:
        """A copy for a count that is not to be shown, saved or sent away."""
        part = copy.copy(self)
        part.graph, part.max_length, part.run = graph, max_length, self.run.for_share_of_time(share_of_time)
        part.run.progress = Progress(False)
        part.run.keeper = part.run.workers = part.run.basis = None
        return part

    def _adds_up(self, question: Cycles) -> bool:
        """Whether a breakdown has each cycle of the total once for each of its vertices or edges."""
        totals = self.aside(self.graph, self.max_length, 1).partial_answer(question._replace(by=None)).values
        cells = self.partial_answer(question).values.reshape(len(totals), question.cells(self.graph._table))
        margins = np.abs(cells).sum(axis=1) * (_FLOAT_MARGIN if cells.dtype.kind in "fc" else 0)
        rows = zip(totals.tolist(), cells.sum(axis=1).tolist(), margins.tolist(), strict=True)
        return all(abs(k * total - found) <= margin for k, (total, found, margin) in enumerate(rows))

    def partial_answer(self, question: Question) -> Answer:
        """Count with the core's own numbers, with integers that stand for the weights, or by listing."""
        weights, floats = self.graph._table.weights, self.float_range()
        if self._needs_integers(floats):
            answer = self._count_scaled(question)
        elif self.graph._is_symbolic:
            with interrupting(self.run):
                answer = symbolic.answer(self.graph, question, self.lengths, self.run)
        elif weights is not None and floats is not None:
            answer = self._count_floats(question, weights, floats)
        else:
            answer = self._count(self.graph, question, self.lengths)
        if answer.places is None or (isinstance(question, Series) and question.sparse):
            return answer
        return Answer(answer.whole((self.max_length + 1) * question.cells(self.graph._table), self.run))

    def forecast(self, question: Question) -> tuple[str, float, float]:
        graph = (
            self._reweighted(self.scaling().integers)
            if self._needs_integers(self.float_range())
            else self.graph
        )
        if graph._is_symbolic:
            raise TypeError("Only counts with numeric weights can be predicted. Pass weight=False.")
        return graph._native.forecast(question.native(), self.lengths, self.run)

    @property
    def longest(self) -> int:
        """No counted cycle or path has more edges."""
        return min(self.max_length, len(self.graph))

    def scaling(self) -> Scaling:
        assert self.graph._table.weights is not None
        with interrupting(self.run):
            return Scaling(self.graph._table.weights, self.longest, self.underflowed)

    def _reweighted(self, weights: Weights) -> Graph:
        with heeding(self.run):
            return self.graph._with_weights(weights)

    def float_range(self) -> Range | None:
        """If the weights are floats."""
        weights = self.graph._table.weights
        return Range(weights, self.longest) if weights is not None and weights.dtype.kind in "fc" else None

    def _needs_integers(self, floats: Range | None) -> bool:
        if floats is not None:
            # The sieve's alternating sums would cancel in floats.
            return self.run.engine == "sieve" or floats.may_come_back
        weights = self.graph._table.weights
        return weights is not None and self.graph._is_symbolic and are_fractions(weights)

    def _count_scaled(self, question: Question) -> Answer:
        scaling = self.scaling()
        answer = self._count(self._reweighted(scaling.integers), question, self.lengths)
        with interrupting(self.run):
            return scaling.restore(answer, question.cells(self.graph._table))

    def _count_floats(self, question: Question, weights: Weights, floats: Range) -> Answer:
        def count(others: Weights, lengths: tuple[int, int] = self.lengths) -> Answer:
            return self._count(self._reweighted(others), question, lengths)

        cells = question.cells(self.graph._table)
        try:
            values, places = self._count(self.graph, question, self.lengths)
        except OverflowError:
            # The product to blame may belong to a path that leads to nothing that is counted.
            return count_shifted(weights, self.longest, cells, count) or self._count_scaled(question)
        # The core does not tell floats that happen to be real, or zero, from others.
        answer = Answer(values.astype(weights.dtype, copy=False), places)
        first = floats.first_to_underflow
        if first is None:
            return answer
        unweighted = count((weights != 0).astype(np.int64), (max(first, self.min_length), self.longest))
        lost, doubtful = find_underflow(answer, unweighted, cells)
        if doubtful and self._is_quick_exactly(question):
            return self._count_scaled(question)
        self.underflowed.update(lost, doubtful)
        return answer

    def _is_quick_exactly(self, question: Question) -> bool:
        """Forecasts know little of long integers, so their length is bounded too."""
        scaling = self.scaling()
        if scaling.bits * self.longest > _QUICK_BITS:
            return False
        return (
            self._reweighted(scaling.integers)._native.forecast(question.native(), self.lengths, self.run)[1]
            < _QUICK_SECONDS
        )

    def _count(self, graph: Graph, question: Question, lengths: tuple[int, int]) -> Answer:
        if isinstance(question, Cycles) and question.by == "edge":
            with heeding(self.run):
                return count_by_edge(graph, question, lengths, self.run)
        return count_natively(graph, question, lengths, self.run)
