"""The planner's choice against each named engine, and its prediction against the clock."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import partial
from typing import Any

import cyclesieve as cs
import networkx as nx
from cyclesieve._core import ENGINES
from timing import best_time, check, print_table, seconds

LIMIT = 5.0
COUNTS: dict[str, Any] = {"cycles": cs.count_cycles, "paths": cs.count_paths, "series": cs.path_series}


def cases() -> Iterator[tuple[str, Any, int, Any]]:
    yield "Karate club", nx.karate_club_graph(), 20, "cycles"
    yield "Les Miserables", nx.les_miserables_graph(), 77, "cycles"
    yield "Scale-free, 100,000 vertices", nx.barabasi_albert_graph(100_000, 5, seed=1), 5, "cycles"
    yield "Small world, 5,000 vertices", nx.watts_strogatz_graph(5000, 6, 0.1, seed=1), 13, "cycles"
    yield "Cubic, 2,000 vertices", nx.random_regular_graph(3, 2000, seed=1), 30, "cycles"
    yield "Directed G(3000, 0.002)", nx.fast_gnp_random_graph(3000, 0.002, 1, directed=True), 12, "cycles"
    yield "12x12 grid", nx.grid_2d_graph(12, 12), 144, "cycles"
    yield "G(24, 1/2)", nx.gnp_random_graph(24, 0.5, seed=1), 24, "cycles"
    yield "G(40, 1/2)", nx.gnp_random_graph(40, 0.5, seed=1), 9, "cycles"
    yield "Les Miserables", nx.les_miserables_graph(), 9, "paths"
    yield "Karate club", nx.karate_club_graph(), 12, "series"


def rows() -> Iterator[list[object]]:
    for name, graph, length, task in cases():
        options: dict[str, Any] = {"graph": cs.Graph(graph), "max_length": length, "threads": 1}
        plan = cs.plan(task=task, **options)
        count = partial(COUNTS[task], **options)
        auto, expected = best_time(count, budget=2)
        times = []
        predicted = {other.engine: other.seconds for other in plan.alternatives}
        for engine in ENGINES:
            try:
                if predicted.get(engine, math.inf) > 10 * LIMIT:
                    raise TimeoutError
                time, counts = best_time(partial(count, engine=engine, timeout=LIMIT), budget=2)
            except (TimeoutError, MemoryError):
                times.append("")
            else:
                check(f"{name}, {engine}", counts.tolist(), expected.tolist())
                times.append(seconds(time))
        yield [f"{name}, {task} to {length}", plan.engine, seconds(plan.seconds), seconds(auto), *times]


def main() -> None:
    print_table("The planner", ["Task", "Choice", "Predicted", "auto", *ENGINES], rows())
