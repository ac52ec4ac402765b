"""Takes a query to the core, in the arithmetic that the weights need.

Integers go as they are, and so do floats that stay in range. Fractions and other floats are scaled to
integers. Symbolic weights are multiplied along a listing.
"""

from __future__ import annotations

from collections.abc import Set
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cyclesieve import _core
from cyclesieve._base.polling import heeding
from cyclesieve._base.warnings import warn
from cyclesieve._count.call import Call
from cyclesieve._count.floats import ProductRange, count_shifted, find_underflow
from cyclesieve._count.queries import Cycles, Query, Series, native
from cyclesieve._count.scaling import Scaling
from cyclesieve._count.symbolic import count_symbolically
from cyclesieve._count.tally import Tally
from cyclesieve._graph.weights import Weights, are_fractions, as_result
from cyclesieve._run.alarm import interrupting

_FLOAT_MARGIN = 1e-9

_QUICK_BITS, _QUICK_SECONDS = 200_000, 1.0
"""Up to these, a count that may have underflowed on its way is done again exactly."""


def count(call: Call, query: Query) -> Tally:
    """The whole of a call that has one query."""
    if call.run.is_saved_or_sent:
        with call.running(query) as call:
            if call.run.writer and isinstance(query, Cycles) and None not in query and not call.total:
                call.run.writer.drop_miscounts(partial(_adds_up, call, query))
            tally = count_step(call, query)
    else:
        # This is all that `running` would do, at a cost that shows on tiny graphs.
        with call.run.progress:
            tally = count_step(call, query)
    warn_of_underflow(tally.underflowed)
    return tally


def count_total(call: Call, query: Query) -> NDArray[Any]:
    """As `count`, but the sum over the lengths for each cell."""
    sums = count(call.in_total(), query).summed(query.cells(call.graph.table))
    return sums if call.graph.is_symbolic else as_result(sums)


def count_step(call: Call, query: Query) -> Tally:
    """One query of a call that is running."""
    tally = _count_in_core(call, query) if call.graph.table.weights is None else _count_weighted(call, query)
    if tally.places is None or call.total or (isinstance(query, Series) and query.sparse):
        return tally
    size = (call.max_length + 1) * query.cells(call.graph.table)
    return Tally(tally.whole(size, call.run), None, tally.underflowed)


def _count_weighted(call: Call, query: Query) -> Tally:
    floats = float_range(call)
    if _needs_integers(call, floats):
        return _count_scaled(call, query)
    if call.graph.is_symbolic:
        with interrupting(call.run.deadline):
            return count_symbolically(call.graph, query, call.lengths, call.run)
    if floats is None:
        return _count_in_core(call, query)
    try:
        return _count_floats(call, query, floats)
    except FloatingPointError:
        # A method that subtracts has lost too many digits, and no other is quick enough.
        return _count_scaled(call, query)


def forecast(call: Call, query: Query) -> tuple[str, float, float]:
    """The engine, the seconds and the bytes."""
    floats = float_range(call)
    if _needs_integers(call, floats):
        call = _reweighted(call.by_length(), scaling_of(call).integers)
    elif floats is not None and not floats.is_safe:
        call = call.by_length()
    if call.graph.is_symbolic:
        raise TypeError("Only counts with numeric weights can be predicted. Pass weight=False.")
    asked = native(query, call.graph.table, call.run.deadline)
    return call.graph.native.forecast(asked, call.lengths, call.total, call.run)


def warn_of_underflow(lengths: Set[int]) -> None:
    if lengths:
        warn(
            f"Counts of length {min(lengths)} or their terms are too small for floats, so they "
            "may have lost digits or become zero. "
            "Rescale the weights: a factor c on all is c**k on the entries of length k.",
            RuntimeWarning,
        )


def float_range(call: Call) -> ProductRange | None:
    """If the weights are floats."""
    weights = call.graph.table.weights
    if weights is None or weights.dtype.kind not in "fc":
        return None
    return ProductRange(weights, call.graph.exponents, call.longest)


def scaling_of(call: Call) -> Scaling:
    assert call.graph.table.weights is not None
    with interrupting(call.run.deadline):
        return Scaling(call.graph.table.weights, call.longest)


def _needs_integers(call: Call, floats: ProductRange | None) -> bool:
    if floats is not None:
        return call.run.engine in _core.EXACT_ENGINES or floats.may_come_back
    return call.graph.is_symbolic and are_fractions(call.graph.table.weights)


def _reweighted(call: Call, weights: Weights) -> Call:
    with heeding(call.run.deadline):
        return replace(call, graph=call.graph.with_weights(weights))


def _count_in_core(call: Call, query: Query) -> Tally:
    """The weights must be the core's own numbers."""
    if isinstance(query, Cycles) and query.by == "edge":
        return _count_by_edge(call, query)
    return _saved_step(call, query)


def _saved_step(call: Call, query: Query) -> Tally:
    graph, run, lengths = call.graph, call.run, call.lengths
    run.progress.expect(0.0)
    asked = native(query, graph.table, run.deadline)
    if run.writer is None:
        return Tally(*graph.native.count(asked, lengths, call.total, run))
    step = call.naming(query, lengths)
    return Tally(*run.once(graph.table, step, lambda: graph.native.count(asked, lengths, call.total, run)))


def _count_by_edge(call: Call, query: Cycles) -> Tally:
    """The core shares counts by arc among the edges. A checkpoint keeps each of those as a step."""
    table, run = call.graph.table, call.run
    asked = _core.Query.cycles_by_edge(
        (table.tails, table.heads, table.weights), query.through, run.seconds_left
    )
    if run.writer:
        run = replace(run, by_arc=partial(_count_by_arc, call, query))
    run.progress.expect(0.0)
    tally = Tally(*call.graph.native.count(asked, call.lengths, call.total, run))
    # The core leaves out the lengths that no cycle can have.
    is_whole = call.max_length <= len(table.nodes)
    return tally if is_whole else tally.extended((call.max_length + 1) * len(table.tails))


def _count_by_arc(call: Call, query: Cycles, bundle: list[int]) -> tuple[list[int], NDArray[Any]]:
    """The places and values, in a graph in which a `bundle` of edges weighs one."""
    if bundle and (weights := call.graph.table.weights) is not None:
        # Checkpoints know the step by these weights, their type included.
        is_large = weights.dtype == np.int64 and np.abs(weights, dtype=float).sum() >= 2**31
        weights = weights.astype(object if is_large else weights.dtype)
        weights[bundle], weights[bundle[0]] = 0, 1
        call = _reweighted(call, weights)
    tally = _saved_step(call, query).nonzero()
    assert tally.places is not None
    return tally.places.tolist(), tally.values


def _count_scaled(call: Call, query: Query) -> Tally:
    scaling = scaling_of(call)
    tally = _count_in_core(_reweighted(call.by_length(), scaling.integers), query)
    with interrupting(call.run.deadline):
        return scaling.restore(tally, query.cells(call.graph.table), call.total)


def _count_floats(call: Call, query: Query, floats: ProductRange) -> Tally:
    # Shifts and the search for underflow go by the lengths.
    by_length = call.by_length()

    def count_with(others: Weights, call: Call = by_length) -> Tally:
        return _count_in_core(_reweighted(call, others), query)

    weights, cells = call.graph.table.weights, query.cells(call.graph.table)
    assert weights is not None
    try:
        tally = _count_in_core(call if floats.is_safe else by_length, query)
    except OverflowError:
        # The product to blame may belong to a path that leads to nothing that is counted.
        return count_shifted(weights, call.longest, cells, count_with) or _count_scaled(call, query)
    # The core does not tell floats that happen to be real, or zero, from others.
    tally = Tally(tally.values.astype(weights.dtype, copy=False), tally.places)
    first = floats.first_to_underflow
    if first is None:
        return tally
    at_risk = replace(by_length, min_length=max(first, call.min_length), max_length=call.longest)
    unweighted = count_with((weights != 0).astype(np.int64), at_risk)
    lost, doubtful = find_underflow(tally, unweighted, cells, call.total)
    if doubtful and _is_quick_exactly(call, query):
        return _count_scaled(call, query)
    return replace(tally, underflowed={*lost, *doubtful})


def _is_quick_exactly(call: Call, query: Query) -> bool:
    """Forecasts know little of long integers, so their length is bounded too."""
    scaling = scaling_of(call)
    if scaling.bits * call.longest > _QUICK_BITS:
        return False
    return forecast(_reweighted(call.by_length(), scaling.integers), query)[1] < _QUICK_SECONDS


def _adds_up(call: Call, query: Cycles) -> bool:
    """Whether a breakdown has each cycle of the total once for each of its vertices or edges."""
    totals = count_step(call.aside(call.graph, call.max_length, 1), query._replace(by=None)).values
    cells = count_step(call, query).values.reshape(len(totals), query.cells(call.graph.table))
    margins = np.abs(cells).sum(axis=1) * (_FLOAT_MARGIN if cells.dtype.kind in "fc" else 0)
    rows = zip(totals.tolist(), cells.sum(axis=1).tolist(), margins.tolist(), strict=True)
    return all(abs(k * total - found) <= margin for k, (total, found, margin) in enumerate(rows))
