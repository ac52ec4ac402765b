"""What a second thread gains in the counts of the other benchmarks, and how much of each is serial."""

from __future__ import annotations

import time
from collections.abc import Iterator
from functools import partial
from typing import Any

import conditions
import cyclesieve as cs
import features
import narrow
import numpy as np
import planner
import rivals
import short
import sieve
import structure
from threadpoolctl import threadpool_limits
from timing import Count, check, print_table, seconds, timed

ROUNDS = 5

# A count of fewer seconds is little more than its planning, which is serial.
LEAST = 0.02


def cycles(graph: Any, length: int | None = None, **options: Any) -> Count:
    return partial(cs.count_cycles, cs.Graph(graph), length, **options)


def counts() -> Iterator[tuple[str, Count]]:
    for case in rivals.cases():
        yield case.name, rivals.count_of(case)
    for name, graph, length in short.dense_graphs():
        yield f"{name}, cycles to {length}", cycles(graph, length)
    for name, graph in short.sparse_graphs():
        yield f"{name}, cycles to 5", cycles(graph, 5)
    yield from short.beyond_the_rivals()
    for name, graph in [*narrow.cases(), *structure.tree_like().items()]:
        yield f"{name}, all cycles", cycles(graph)
    for name, graph in structure.swept().items():
        yield f"{name}, by edge", cycles(graph, by="edge")
    for name, (graph, length) in structure.with_symmetry().items():
        yield f"{name}, cycles to {length}", cycles(graph, length)
    for name, (graph, length) in structure.with_short_halves().items():
        yield f"{name}, paths to {length}", structure.between_last_two(cs.Graph(graph), length)
    for name, graph, bound in conditions.chordless_cases():
        yield f"{name}, chordless", cycles(graph, bound, chordless=True)
    for accounts, window, _, count in conditions.payment_cases():
        yield f"Payments, {accounts:,} accounts, window {window:,}", count
    for name, graph, length, task in planner.cases():
        yield f"{name}, {task} to {length}", partial(planner.COUNTS[task], cs.Graph(graph), length)
    for name, graph, length in features.graphs():
        yield f"{name}, cycles to {length} by edge", cycles(graph, length, by="edge")
    for name, graph, length, _ in sieve.cases():
        yield f"{name}, sieve to {length}", cycles(graph, length, engine="sieve")


def on_two_threads(count: Count) -> tuple[float, float]:
    """The seconds, and the share of the work during which the other thread had none."""
    start = time.process_time()
    elapsed = timed(partial(count, threads=2))[0]
    work = time.process_time() - start
    return elapsed, min(max(2 * elapsed / work - 1, 0), 1)


def rows() -> Iterator[list[str]]:
    for name, count in counts():
        one, two = (np.asarray(count(threads=threads)) for threads in (1, 2))
        check(name, np.allclose(one, two) if one.dtype == float else np.array_equal(one, two), True)
        rounds = [(timed(partial(count, threads=1))[0], *on_two_threads(count)) for _ in range(ROUNDS)]
        alone, together, serial = map(min, zip(*rounds, strict=True))
        if alone >= LEAST:
            yield [name, seconds(alone), f"{alone / together:.2f}", f"{serial:.0%}"]


def main() -> None:
    with threadpool_limits(1):
        print_table("Threads", ["Count", "One thread", "Speed-up on two", "Serial share"], rows())
