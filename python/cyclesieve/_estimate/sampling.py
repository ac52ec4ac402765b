"""What estimates and balance share: which lengths to count, the seed, and the warning."""

from __future__ import annotations

import math
import secrets
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cyclesieve import _core
from cyclesieve._base.warnings import ConvergenceWarning, warn
from cyclesieve._count.arithmetic import count_step, forecast
from cyclesieve._count.call import Call
from cyclesieve._count.queries import Cycles, Paths
from cyclesieve._count.tally import Tally
from cyclesieve._graph.prepared import PreparedGraph
from cyclesieve._run.progress import Progress

_CHEAP_SECONDS = 0.5
_CHEAP_SECONDS_PER_EDGE = 2e-6
_MOST_OVERRUN = 20
"""How many times the budget a method may take that stands in for one that has run out of memory."""

_NEVER_SAMPLED = 2
_FEW_EDGES = 30_000
"""With fewer, the lengths that are never sampled are counted in a moment, even after the timeout."""


class Sampled(NamedTuple):
    """By length. A length that was not sampled, or is certain to have nothing, has no error."""

    mass: NDArray[np.float64]
    value: NDArray[np.float64]
    stderr: NDArray[np.float64]
    converged: NDArray[np.bool_]


def as_seed(seed: object) -> int:
    if seed is None:
        return secrets.randbits(64)
    if isinstance(seed, np.random.Generator | np.random.RandomState):
        return int.from_bytes(seed.bytes(8), "little")
    if isinstance(seed, bool) or not isinstance(seed, int | np.integer):
        raise TypeError(f"seed must be a whole number, a numpy generator or None, not {seed!r}.")
    if seed < 0:
        raise ValueError(f"seed must be at least 0, not {seed}.")
    return int(np.random.SeedSequence(int(seed)).generate_state(1, np.uint64)[0])


def given_seed(seed: object) -> object:
    """What a checkpoint knows the seed by."""
    return seed if isinstance(seed, int | np.integer) else None


def count_cheap(
    call: Call, graphs: Sequence[PreparedGraph], sampled: PreparedGraph, query: Cycles | Paths, method: str
) -> list[Tally]:
    """For each graph, the exact counts as far as `method` and the timeout allow. All are as long.

    If a checkpoint has samples of the graph that is `sampled`, they reach up to those.
    """
    most = call.longest
    if method == "exact":
        counts = []
        for graph in graphs:
            with call.run.progress.step(1 / len(graphs)):
                counts.append(count_step(replace(call, graph=graph, max_length=most), query))
        return counts
    steps = (_step(first, call.max_length) for first in range(1, most + 2))
    longest = None if call.run.writer is None else call.run.writer.first_known(sampled.table, steps)
    try:
        if longest is None:
            longest = _within_budget(call, graphs, query, most) if method == "auto" else _NEVER_SAMPLED
        # A count that overruns must leave time for samples.
        calls = [call.aside(graph, min(longest, most), 1 / (len(graphs) + 1)) for graph in graphs]
        seconds = math.inf if call.run.memory_limit is None else _MOST_OVERRUN * _budget(call)
        return [_count_as_fits(aside, query, seconds) for aside in calls]
    except (TimeoutError, MemoryError):
        pass
    share = None if len(call.graph.table.tails) < _FEW_EDGES else 1.0
    try:
        calls = [call.aside(graph, min(_NEVER_SAMPLED, most), share) for graph in graphs]
        return [_count_as_fits(aside, query) for aside in calls]
    except TimeoutError:
        return [Tally(np.zeros(1, dtype=np.int64)) for _ in graphs]


class _Impatient(Progress):
    """Ends a count once it is forecast to take more than some seconds."""

    def __init__(self, most: float) -> None:
        super().__init__(False)
        self._most = most

    def expect(self, seconds: float | None) -> None:
        if seconds is not None and seconds > self._most:
            raise MemoryError("no quick method fits the memory.")
        super().expect(seconds)


def _count_as_fits(call: Call, query: Cycles | Paths, seconds: float = math.inf) -> Tally:
    """What fits the memory and the seconds on one thread is counted, so a seed has one result on any."""

    def count_on(threads: int | None) -> Tally:
        progress = _Impatient(seconds / (threads or _core.resources()[0]))
        return count_step(replace(call, run=replace(call.run, threads=threads, progress=progress)), query)

    if call.run.threads != 1:
        with suppress(MemoryError):
            return count_on(call.run.threads)
    return count_on(1)


def _budget(call: Call) -> float:
    """The seconds for the exact counts, on one thread."""
    return _CHEAP_SECONDS + _CHEAP_SECONDS_PER_EDGE * len(call.graph.table.tails)


def sample(
    call: Call, graph: PreparedGraph, query: Cycles | Paths, first: int, precision: tuple[bool, float, int]
) -> Sampled:
    """The lengths from `first` on."""
    call.run.require(50 * (call.max_length + 1))
    call.run.progress.expect(None)
    lengths = first, call.max_length
    draw = partial(graph.native.estimate, query.native(), lengths, precision, call.run)
    unknown = slice(first, min(_NEVER_SAMPLED, len(call.graph)) + 1)
    is_counted = unknown.start >= min(unknown.stop, call.max_length + 1)
    # Another call may have more time for what has not converged.
    found = call.run.once(
        graph.table, _step(*lengths), draw, lambda rows: is_counted and all(row[3] for row in rows)
    )
    columns = np.zeros((4, call.max_length + 1))
    columns[3] = 1
    columns[:, : len(found)] = np.array(found).T
    columns[2, unknown], columns[3, unknown] = np.inf, 0
    sampled = Sampled(columns[0], columns[1], columns[2], columns[3] != 0)
    if not sampled.converged.all():
        _warn_of(sampled, timed=call.run.seconds_left is not None)
    return sampled


def as_floats(counts: NDArray[Any]) -> tuple[NDArray[np.float64], NDArray[np.bool_]]:
    """Exact counts as floats, and whether each has kept its value."""
    try:
        floats = counts.astype(float)
    except OverflowError:
        raise OverflowError("The counts are beyond the range of floats. Lower max_length.") from None
    return floats, np.array([a == b for a, b in zip(floats.tolist(), counts.tolist(), strict=True)])


def _step(first: int, last: int) -> object:
    """What a checkpoint knows the samples of some lengths by."""
    return "samples", (first, last)


def _within_budget(call: Call, graphs: Sequence[PreparedGraph], query: Cycles | Paths, most: int) -> int:
    """The greatest length that is forecast to be cheap. It must not depend on the number of threads."""

    def is_cheap(length: int) -> bool:
        aside = call.aside(graphs[-1], length, 0.5)
        try:
            seconds = forecast(replace(aside, run=replace(aside.run, threads=1)), query)[1]
        except ValueError:
            # The named engine does not reach so far.
            return False
        return len(graphs) * seconds <= _budget(call)

    if most <= _NEVER_SAMPLED or (len(call.graph.table.tails) < 10_000 and is_cheap(most)):
        return most
    cheap, dear = _NEVER_SAMPLED, most + 1
    while cheap + 1 < dear:
        length = min(max(cheap * 3 // 2, 4), (cheap + dear) // 2)
        cheap, dear = (length, dear) if is_cheap(length) else (cheap, length)
    return cheap


def _warn_of(sampled: Sampled, *, timed: bool) -> None:
    def listed(chosen: NDArray[np.bool_]) -> str:
        lengths = np.flatnonzero(chosen).tolist()
        shown = lengths if len(lengths) < 9 else [*lengths[:4], "...", lengths[-1]]
        return f"length{'s' * (len(lengths) > 1)} {', '.join(map(str, shown))}"

    unseen = np.isinf(sampled.stderr)
    zeros = f" No sample found anything at {listed(unseen)}, which need not be zero." if unseen.any() else ""
    mend = "Allow a longer timeout" if timed else "Pass a timeout to sample for that long"
    warn(
        f"The estimates have not converged at {listed(~sampled.converged)}: their errors are larger than "
        f"asked for, or rest on too few samples to be believed.{zeros} {mend}.",
        ConvergenceWarning,
    )
