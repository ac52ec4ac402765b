"""Counts with weights from any commutative ring, by listing each cycle or path.

With a symbol on each edge the answer has a monomial for every one of them, so nothing could be quicker.
"""

from __future__ import annotations

import contextlib
import functools
import operator
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np

from cyclesieve._count.queries import Conditions, Cycles, Paths, Query, Selection, Series
from cyclesieve._count.tally import Tally
from cyclesieve._graph.prepared import PreparedGraph
from cyclesieve._run.options import RunOptions

_STINT = 0.02
"""Seconds."""

Found = Iterator[tuple[Sequence[int], Iterable[int]]]
"""The edges of each cycle or path, and the cells that it adds to."""


def count_symbolically(
    graph: PreparedGraph, query: Query, lengths: tuple[int, int], run: RunOptions
) -> Tally:
    if run.engine not in ("auto", "search"):
        raise ValueError(f"engine={run.engine!r} needs numeric weights. Use 'auto' or 'search' for these.")
    width = query.cells(graph.table)
    if isinstance(query, Series):
        graph = graph.reshaped(True, None, "distinct")
    found = _of_series(graph, query, lengths) if isinstance(query, Series) else _of(graph, query, lengths)
    assert graph.table.weights is not None
    weights = graph.table.weights.tolist()
    sparse = isinstance(query, Series) and query.sparse
    run.require(0 if sparse else 8 * (lengths[1] + 1) * width)
    sums: defaultdict[int, _Sum] = defaultdict(_Sum)
    for edges, cells in found:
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


def _listed(graph: PreparedGraph, conditions: Conditions, lengths: tuple[int, int]) -> Iterator[list[int]]:
    """Lists of edges. The caller's alarm cannot reach a search that finds none, so it looks up in between."""
    listing = graph.native.walks(
        (graph.table.tails, graph.table.heads, None), conditions, lengths, None, False, (_STINT, None)
    )
    while True:
        with contextlib.suppress(TimeoutError):
            yield from listing
            return


def _of(graph: PreparedGraph, query: Cycles | Paths | Selection, lengths: tuple[int, int]) -> Found:
    if isinstance(query, Paths):
        sources, targets = (None if end is None else [end] for end in query)
        query = Selection(None, Conditions(False, sources=sources, targets=targets))
    elif isinstance(query, Cycles):
        query = Selection(query.by, Conditions(True, query.through))
    tails, heads = graph.table.tails.tolist(), graph.table.heads.tolist()
    for edges in _listed(graph, query.conditions, lengths):
        if query.by == "vertex":
            yield edges, {end[edge] for edge in edges for end in (tails, heads)}
        else:
            yield edges, edges if query.by else [0]


def _of_series(graph: PreparedGraph, query: Series, lengths: tuple[int, int]) -> Found:
    """In a directed graph."""
    tails, heads = graph.table.tails.tolist(), graph.table.heads.tolist()
    rows = {v: i * len(query.targets) for i, v in enumerate(query.sources)}
    columns = {v: i for i, v in enumerate(query.targets)}
    for arcs in _listed(graph, Conditions(False, sources=query.sources, targets=query.targets), lengths):
        yield arcs, [rows[tails[arcs[0]]] + columns[heads[arcs[-1]]]]
    diagonal = {v: rows[v] + columns[v] for v in rows if v in columns and query.closed}
    for arcs in _listed(graph, Conditions(True, list(diagonal)), lengths):
        yield arcs, [diagonal[tails[arc]] for arc in arcs if tails[arc] in diagonal]
