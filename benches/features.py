"""What floats, breakdowns, Hamiltonian counts and listing cost, against the plain way."""

from __future__ import annotations

import random
from collections import deque
from collections.abc import Iterator
from functools import partial
from typing import Any

import cyclesieve as cs
import networkx as nx
import numpy as np
from timing import best_time, check, print_table, seconds

time_of = partial(best_time, repeats=3, budget=2)


def graphs() -> Iterator[tuple[str, Any, int]]:
    yield "Les Miserables", nx.les_miserables_graph(), 10
    yield "Scale-free, 30,000 vertices", nx.barabasi_albert_graph(30_000, 8, seed=1), 4
    yield "Scale-free, 3,000 vertices", nx.barabasi_albert_graph(3000, 6, seed=1), 6
    yield "Directed G(2000, 0.002)", nx.fast_gnp_random_graph(2000, 0.002, 1, directed=True), 13
    yield "G(20, 1/2)", nx.gnp_random_graph(20, 0.5, seed=1), 20
    yield "G(22, 1/2)", nx.gnp_random_graph(22, 0.5, seed=1), 22


def variants() -> Iterator[list[str]]:
    for name, graph, length in graphs():
        count = partial(cs.count_cycles, max_length=length, threads=1)
        plain, total = time_of(partial(count, cs.Graph(graph)))
        # Signs at the vertices cancel around every cycle, so the answer is known.
        rng = random.Random(1)
        sign = {vertex: rng.choice([-1, 1]) for vertex in graph}
        weights = [0.7 * sign[u] * sign[v] for u, v in graph.edges]
        weighted = cs.Graph.from_edges(graph.edges, directed=graph.is_directed(), weights=weights)
        time, counts = time_of(partial(count, weighted))
        expected = total.astype(float) * 0.7 ** np.arange(length + 1)
        check(name, np.allclose(counts, expected, rtol=1e-10, atol=0), True)
        ratios = [time / plain]
        for by in ("vertex", "edge"):
            time, counts = time_of(partial(count, cs.Graph(graph), by=by))
            check(name, counts.sum(axis=1).tolist(), [k * int(cycles) for k, cycles in enumerate(total)])
            ratios.append(time / plain)
        yield [f"{name}, to {length}", seconds(plain), *(f"{ratio:.1f}" for ratio in ratios)]


def hamiltonian() -> Iterator[list[str]]:
    for name, graph in [("Dodecahedron", nx.dodecahedral_graph()), ("4x6 grid", nx.grid_2d_graph(4, 6))]:
        options: dict[str, Any] = {"graph": cs.Graph(graph), "engine": "sieve", "threads": 1}
        full, series = time_of(partial(cs.path_series, **options))
        dominating, matrix = time_of(partial(cs.hamiltonian_matrix, **options))
        check(name, matrix.tolist(), (series[-2] - np.diag(np.diag(series[-2])) + series[-1]).tolist())
        yield [name, seconds(full), seconds(dominating), f"{full / dominating:.0f}"]


def exhaust(function: Any, arguments: tuple[Any, ...]) -> int:
    return deque(enumerate(function(*arguments), 1), 1)[0][0]


def listing() -> Iterator[list[str]]:
    grid = nx.grid_2d_graph(5, 5)
    cases: list[tuple[str, Any, Any, tuple[Any, ...]]] = [
        ("Karate club, all cycles", cs.simple_cycles, nx.simple_cycles, (nx.karate_club_graph(),)),
        ("Les Miserables, cycles to 6", cs.simple_cycles, nx.simple_cycles, (nx.les_miserables_graph(), 6)),
        ("Directed K9, all cycles", cs.simple_cycles, nx.simple_cycles, (nx.complete_graph(9, nx.DiGraph),)),
        ("5x5 grid, corner to corner", cs.simple_paths, nx.all_simple_paths, (grid, (0, 0), (4, 4))),
        ("K10, all paths from 0 to 1", cs.simple_paths, nx.all_simple_paths, (nx.complete_graph(10), 0, 1)),
    ]
    for name, ours, theirs, arguments in cases:
        results = [time_of(partial(exhaust, f, arguments)) for f in (ours, theirs)]
        (fast, count), (slow, expected) = results
        check(name, count, expected)
        yield [name, f"{count:,}", seconds(fast), seconds(slow), f"{slow / fast:.0f}"]


def main() -> None:
    print_table("Floats and breakdowns", ["Cycles of", "Total", "Floats", "By vertex", "By edge"], variants())
    print_table("Dominating sets", ["Graph", "`path_series`", "`hamiltonian_matrix`", "Ratio"], hamiltonian())
    print_table("Listing", ["Task", "Results", "cyclesieve", "networkx", "Ratio"], listing())
