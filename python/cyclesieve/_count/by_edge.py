"""Cycles by edge, from the core's counts by pair of vertices.

The core sees a bundle of parallel edges as one edge with the summed weight, and each member's share is
in proportion to its weight. Loops and 2-cycles are worked out here.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cyclesieve._base.polling import listed, mapped, slices
from cyclesieve._count.queries import Cycles, count_natively
from cyclesieve._count.tally import Tally
from cyclesieve._graph.edges import EdgeTable
from cyclesieve._graph.grouping import run_starts, stable_order
from cyclesieve._graph.prepared import PreparedGraph
from cyclesieve._graph.weights import Weights, as_result
from cyclesieve._run.options import RunOptions


class _BundleCounts(NamedTuple):
    """The counts of some edges' bundles, with a row for each of the lengths."""

    lengths: NDArray[np.intp]
    edges: NDArray[np.intp]
    counts: NDArray[Any]


def count_by_edge(graph: PreparedGraph, query: Cycles, lengths: tuple[int, int], run: RunOptions) -> Tally:
    """A cell for each edge. The weights must be the core's own numbers."""
    table, (shortest, longest) = graph.table, lengths
    weights = np.ones(len(table.tails), dtype=np.int64) if table.weights is None else table.weights
    if weights.dtype == np.int64 and np.abs(weights, dtype=float).sum() >= 2.0**31:
        weights = weights.astype(object)
    keys, bundles, sizes = _bundles(table)
    sums = np.zeros(len(keys), dtype=weights.dtype)
    for part in slices(len(weights)):
        np.add.at(sums, bundles[part], weights[part])
    arcs, joins = graph.native.arcs(), table.tails != table.heads
    cells = mapped(arcs.searchsorted, keys)

    def by_bundle(counted: PreparedGraph, edges: NDArray[np.intp]) -> _BundleCounts:
        tally = count_natively(counted, query, lengths, run)
        rows, counts = tally.rows(len(arcs), min(longest, len(graph)), run)
        return _BundleCounts(rows, edges, counts[:, cells[bundles[edges]]])

    longer, recounts = by_bundle(graph, np.flatnonzero(joins)), []
    # Where a bundle's weights cancel, its cycles are counted again with a weight of one.
    has_bundles = len(keys) < len(weights)
    for bundle in np.unique(bundles[joins & (sums[bundles] == 0) & (weights != 0)]) if has_bundles else ():
        members, unit = np.flatnonzero(bundles == bundle), weights.copy()
        unit[members], unit[members[0]] = 0, 1
        recounts.append(by_bundle(graph.with_weights(unit), members))
    dtype = np.result_type(longer.counts, weights)
    if dtype == np.int64 and has_bundles and table.weights is not None:
        dtype = np.dtype(object)
    found = {*range(min(longest, 2) + 1)}.union(*(part.lengths.tolist() for part in [longer, *recounts]))
    rows = np.array(sorted(found), dtype=np.intp)
    run.require(dtype.itemsize * len(rows) * len(weights))
    counts = np.zeros((len(rows), len(weights)), dtype=dtype)
    for row, values in zip(np.searchsorted(rows, longer.lengths), longer.counts, strict=True):
        counts[row, longer.edges] = values
        run.check()
    with np.errstate(over="ignore", under="ignore", invalid="ignore"):
        if has_bundles:
            shared = np.flatnonzero(joins & (sizes[bundles] > 1) & (sums[bundles] != 0))
            divide = np.divide if dtype.kind in "fc" else np.floor_divide
            per_weight = divide(counts[:, shared], sums[bundles[shared]].astype(dtype))
            counts[:, shared] = per_weight * weights[shared]
        for recount in recounts:
            places = np.ix_(np.searchsorted(rows, recount.lengths), recount.edges)
            counts[places] = recount.counts.astype(dtype) * weights[recount.edges]
        wanted = np.ones(len(weights), dtype=bool)
        if query.through is not None:
            wanted = np.isin(table.tails, query.through) | np.isin(table.heads, query.through)
        if shortest <= 1 <= longest:
            counts[1] = np.where(wanted & ~joins, weights, 0)
        if shortest <= 2 <= longest:
            counts[2] = np.where(wanted & joins, weights * _partners(table, weights, keys, bundles, sums), 0)
    values = as_result(counts).ravel()
    if len(rows) == longest + 1:
        return Tally(values)
    entries = np.flatnonzero(values)
    return Tally(
        values[entries], rows[entries // max(len(weights), 1)] * len(weights) + entries % max(len(weights), 1)
    )


def _bundles(table: EdgeTable) -> tuple[NDArray[np.uint64], NDArray[np.intp], NDArray[np.intp]]:
    """The rising keys of the bundles of parallel edges, each edge's bundle, and each bundle's size."""
    keys = table.keys()
    order = stable_order(keys)
    rising = mapped(keys.take, order)
    is_first = run_starts(rising)
    bundles, numbers = np.empty_like(order), np.cumsum(is_first) - 1
    for part in slices(len(order)):
        bundles[order[part]] = numbers[part]
    return rising[is_first], bundles, np.bincount(numbers)


def _partners(
    table: EdgeTable, weights: Weights, keys: NDArray[np.uint64], bundles: NDArray[np.intp], sums: Weights
) -> Weights:
    """For each edge, the weight of those that make a 2-cycle with it."""
    if table.directed:
        opposite = (keys << np.uint64(32)) | (keys >> np.uint64(32))
        order = stable_order(opposite)
        places = np.empty_like(order)
        places[order] = np.searchsorted(keys, opposite[order]).clip(max=len(keys) - 1)
        return np.where(keys[places] == opposite, sums[places], 0)[bundles]
    if weights.dtype.kind not in "fc":
        others: Weights = sums[bundles] - weights
        return others
    # Taking a float from the sum could lose all the others.
    others, shared = np.zeros_like(weights), np.flatnonzero(np.bincount(bundles)[bundles] > 1)
    for edges in (shared, shared[::-1]):
        passed = np.zeros_like(sums)
        for edge in listed(edges):
            others[edge] += passed[bundles[edge]]
            passed[bundles[edge]] += weights[edge]
    return others
