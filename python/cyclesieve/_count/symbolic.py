"""Counts with weights from any commutative ring, by listing each cycle or path.

With a symbol on each edge the answer has a monomial for every one of them, so nothing could be quicker.
"""

from __future__ import annotations

import functools
import itertools
import operator
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from cyclesieve._count.queries import Cycles, Paths, Query, Series
from cyclesieve._count.tally import Tally
from cyclesieve._graph.prepared import PreparedGraph
from cyclesieve._run.options import RunOptions

Found = Iterator[tuple[Sequence[int], Sequence[int]]]
"""The edges of each cycle or path, and the cells that it adds to."""


def count_symbolically(
    graph: PreparedGraph, query: Query, lengths: tuple[int, int], run: RunOptions
) -> Tally:
    if run.engine not in ("auto", "search"):
        raise ValueError(f"engine={run.engine!r} needs numeric weights. Use 'auto' or 'search' for these.")
    table, lister = graph.table, _EdgeLister(graph, lengths, run)
    assert table.weights is not None
    weights, width = table.weights.tolist(), query.cells(table)
    sparse = isinstance(query, Series) and query.sparse
    run.require(0 if sparse else 8 * (lengths[1] + 1) * width)
    sums: defaultdict[int, _Sum] = defaultdict(_Sum)
    for edges, cells in lister.find(query):
        run.check()
        product = functools.reduce(operator.mul, (weights[edge] for edge in edges))
        for cell in cells:
            sums[len(edges) * width + cell].add(product)
    totals = np.fromiter((terms.total() for terms in sums.values()), object, len(sums))
    if sparse:
        return Tally(totals, np.array(list(sums), dtype=np.uint64))
    values = np.zeros((lengths[1] + 1) * width, dtype=object)
    values[list(sums)] = totals
    return Tally(values)


class _Sum:
    """Adds in a balanced tree, since adding a term to a sum of symbols copies that sum."""

    def __init__(self) -> None:
        self._partials: list[Any] = []
        self._count = 0

    def add(self, term: Any) -> None:
        self._count += 1
        for _ in range((self._count & -self._count).bit_length() - 1):
            term = self._partials.pop() + term
        self._partials.append(term)

    def total(self) -> Any:
        return functools.reduce(operator.add, reversed(self._partials))


class _EdgeLister:
    """Lists in the graph without parallel edges, and then makes each choice among them."""

    def __init__(self, graph: PreparedGraph, lengths: tuple[int, int], run: RunOptions) -> None:
        table = graph.table
        self._order, self._directed, self._lengths, self._run = len(graph), table.directed, lengths, run
        self._simple = graph.reshaped(None, False, "merge").native
        self._bundles: defaultdict[tuple[int, int], list[int]] = defaultdict(list)
        for edge, (u, v) in enumerate(zip(table.tails.tolist(), table.heads.tolist(), strict=True)):
            for arc in {(u, v)} if table.directed else {(u, v), (v, u)}:
                self._bundles[arc].append(edge)

    def find(self, query: Query) -> Found:
        if isinstance(query, Cycles):
            for vertices, edges in self._cycles(query.through):
                yield edges, {None: [0], "vertex": vertices, "edge": edges}[query.by]
        elif isinstance(query, Paths):
            sources, targets = (range(self._order) if end is None else [end] for end in query)
            once = not self._directed and query == (None, None)
            yield from ((edges, [0]) for u, v, edges in self._paths(sources, targets) if u < v or not once)
        else:
            yield from self._series(query)

    def _series(self, query: Series) -> Found:
        rows = {v: i * len(query.targets) for i, v in enumerate(query.sources)}
        columns = {v: i for i, v in enumerate(query.targets)}
        for u, v, edges in self._paths(query.sources, query.targets):
            yield edges, [rows[u] + columns[v]]
        diagonal = {v: rows[v] + columns[v] for v in rows if v in columns and query.closed}
        for vertices, edges in self._cycles(list(diagonal)):
            directions = 1 if self._directed or len(edges) == 1 else 2
            yield edges, [diagonal[v] for v in vertices if v in diagonal] * directions
        if not self._directed and self._lengths[0] <= 2 <= self._lengths[1]:
            for (u, v), bundle in self._bundles.items():
                yield from (((edge, edge), [diagonal[u]]) for edge in bundle if u != v and u in diagonal)

    def _choices(self, vertices: list[int]) -> Iterator[tuple[int, ...]]:
        return itertools.product(*(self._bundles[arc] for arc in itertools.pairwise(vertices)))

    def _cycles(self, through: Sequence[int] | None) -> Iterator[tuple[Sequence[int], Sequence[int]]]:
        left = self._run.seconds_left
        for vertices in self._simple.list_cycles(range(self._order), through, self._lengths, left):
            yield from ((vertices, edges) for edges in self._choices([*vertices, vertices[0]]))
        if not self._directed and self._lengths[0] <= 2 <= self._lengths[1]:
            chosen = set(range(self._order) if through is None else through)
            for (u, v), bundle in self._bundles.items():
                if u < v and (u in chosen or v in chosen):
                    yield from (((u, v), edges) for edges in itertools.combinations(bundle, 2))

    def _paths(
        self, sources: Sequence[int], targets: Sequence[int]
    ) -> Iterator[tuple[int, int, Sequence[int]]]:
        for source in sources:
            self._run.check()
            left = self._run.seconds_left
            for vertices in self._simple.list_paths(range(self._order), source, targets, self._lengths, left):
                yield from ((source, vertices[-1], edges) for edges in self._choices(vertices))
