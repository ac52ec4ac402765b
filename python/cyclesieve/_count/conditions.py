"""Checks the arguments that say which cycles or paths are wanted."""

from __future__ import annotations

import datetime
import math
from collections.abc import Hashable, Iterable, Mapping, Set
from contextlib import nullcontext
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cyclesieve._base.checks import flag, one_of
from cyclesieve._base.polling import heeding, listed, polled
from cyclesieve._count.call import Call
from cyclesieve._count.costs import limited
from cyclesieve._count.exact import checked_bound, is_real
from cyclesieve._count.queries import Conditions, Cycles, Query
from cyclesieve._count.times import ranked_times
from cyclesieve._graph.graph import GraphOptions
from cyclesieve._graph.labels import edge_column
from cyclesieve._graph.prepared import PreparedGraph
from cyclesieve._run.options import Options

Vertices = Iterable[Hashable] | None
_Ends = tuple[list[int] | None, list[int] | None]

_ALL_CYCLES = {by: Cycles(by) for by in (None, "vertex", "edge")}

_LONGEST = datetime.timedelta(microseconds=2**63 - 1)


class ConditionOptions(GraphOptions, total=False):
    """The conditions that cycles and paths share."""

    chordless: bool
    isometric: bool
    cost: str | Iterable[Any] | None
    max_cost: Any
    time: str | Iterable[Any] | None
    window: Any
    through_edges: Iterable[Iterable[Hashable]] | None


class CountOptions(Options, ConditionOptions, total=False):
    """Those of `count_cycles` and `count_paths`."""


CONDITION_NAMES = ConditionOptions.__annotations__.keys() - GraphOptions.__annotations__.keys()


def path_ends(graph: PreparedGraph, name: str, one: Hashable | None, several: Vertices) -> list[int] | None:
    """The positions that `source` or `sources` gives, or likewise for the target."""
    if one is not None and several is not None:
        raise ValueError(f"Pass {name} or {name}s, not both.")
    if one is not None:
        return [graph.position(name, one)]
    return None if several is None else list(dict.fromkeys(graph.positions(f"{name}s", several)))


def checked_query(
    given: Any, call: Call, options: ConditionOptions, through: Vertices, ends: _Ends | None, by: str | None
) -> Query:
    """The plainest one that counts what `checked_conditions` gives."""
    if by is not None:
        one_of("by", by, ("vertex", "edge"))
    if through is None and ends is None and CONDITION_NAMES.isdisjoint(options):
        return _ALL_CYCLES[by]
    return checked_conditions(given, call.graph, options, through, ends, call.run.deadline).query(by)


def checked_conditions(
    given: Any,
    graph: PreparedGraph,
    options: ConditionOptions,
    through: Vertices,
    ends: _Ends | None,
    deadline: float | None = None,
) -> Conditions:
    """For paths with some `ends`, or without for cycles. `graph` was made from `given`."""
    passed = None if through is None else graph.positions("through", through)
    if CONDITION_NAMES.isdisjoint(options):
        return Conditions(ends is None, passed, None, *(ends or ()))
    isometric = flag("isometric", options.get("isometric", False))
    if isometric and (ends is not None or graph.table.directed):
        mend = "Leave it out." if ends is not None else "Pass directed=False, or leave it out."
        raise ValueError(f"isometric applies to undirected cycles only. {mend}")
    cost, max_cost, time, window = (options.get(name) for name in ("cost", "max_cost", "time", "window"))
    if (cost is None) != (max_cost is None):
        raise ValueError(
            "cost and max_cost go together: one names the edges' costs, and one limits their sum."
        )
    if time is None and window is not None:
        raise ValueError("window needs time, which names the edges' times.")
    pairs, costs, times = options.get("through_edges"), None, None
    with nullcontext() if deadline is None else heeding(deadline):
        if cost is not None:
            limit = checked_bound("max_cost", max_cost)
            costs = limited(_column(given, graph, "cost", cost, options), limit, len(graph))
        if time is not None:
            times = ranked_times(_column(given, graph, "time", time, options), window)
        return Conditions(
            ends is None,
            passed,
            None if pairs is None else _pairs(graph, pairs),
            *(ends or (None, None)),
            chordless=flag("chordless", options.get("chordless", False)),
            isometric=isometric,
            costs=costs,
            times=times,
        )


def _pairs(graph: PreparedGraph, pairs: Any) -> list[list[int]]:
    def positions(pair: Any) -> list[int]:
        is_unfit = isinstance(pair, str | bytes | Mapping) or (isinstance(pair, Set) and graph.table.directed)
        ends = [] if is_unfit or not isinstance(pair, Iterable) else list(pair)
        if len(ends) != 2:
            raise TypeError(
                f"through_edges must list pairs of vertices, but has {pair!r}. For one edge, pass [(u, v)]."
            )
        return graph.positions("through_edges", ends)

    if isinstance(pairs, str | bytes) or not isinstance(pairs, Iterable):
        raise TypeError(f"through_edges must be a list of pairs of vertices, not {pairs!r}.")
    return list(map(positions, polled(pairs)))


def _column(
    given: Any, graph: PreparedGraph, argument: str, values: object, options: GraphOptions
) -> NDArray[Any]:
    """A usable cost or time for each edge."""
    column, is_time = edge_column(given, graph, argument, values, options), argument == "time"
    if is_time and len(column) and all(isinstance(value, datetime.timedelta) for value in column):
        if (longest := max(map(abs, column))) > _LONGEST:
            raise ValueError(f"time has a duration of {longest.days:,} days, which is too long. Use numbers.")
        return column.astype("m8[us]")
    if is_time and column.dtype.kind in "mM":
        return column
    highest = math.inf if is_time else math.nan
    if column.dtype.kind in "bif":
        unfit = np.flatnonzero(np.isnan(column) | (column == -math.inf) | (column == highest)).tolist()
    else:
        # The edge that lacks a value is to blame, even among dates.
        unfit = [edge for edge, value in enumerate(listed(column)) if value is None] or [
            edge
            for edge, value in enumerate(listed(column))
            if not is_real(value) or value != value or value in (-math.inf, highest)
        ]
    if unfit:
        edge = _culprit(column, unfit)
        value, subject = (
            column[edge : edge + 1].tolist()[0],
            f"The {argument} of edge {graph.table.edge(edge)}",
        )
        if value is None or is_real(value):
            problem = "missing" if value is None or value != value else value
            raise ValueError(f"{subject} is {problem}. Replace it, or remove the edge.")
        kinds = (
            "all be numbers, or all dates. In a file, a date starts with its year, as in 2024-03-01 14:30"
            if is_time
            else "be real"
        )
        raise TypeError(f"{subject} is {value!r}, but {argument}s must {kinds}.")
    return column


def _culprit(column: NDArray[Any], unfit: list[int]) -> int:
    """One bad cell makes text of a file's whole column, so this is the first that is not a value alone."""
    from cyclesieve._io.values import typed

    def is_bad(edge: int) -> bool:
        return not isinstance(column[edge], str) or typed([column[edge]], lambda _: None).dtype == object

    return next(filter(is_bad, polled(unfit)), unfit[0])
