"""The sieve on dense and sparse graphs, against closed forms and published counts."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import partial

import cyclesieve as cs
import networkx as nx
from timing import best_time, check, print_table, seconds


def cases() -> Iterator[tuple[str, cs.Graph, int, int]]:
    """A name, a graph, a length, and the number of cycles of that length."""
    for n in (20, 24):
        yield f"K{n}", cs.Graph(nx.complete_graph(n)), n, math.factorial(n - 1) // 2
    yield "K22, directed", cs.Graph(nx.complete_graph(22), directed=True), 22, math.factorial(21)
    yield "K12,12", cs.Graph(nx.complete_bipartite_graph(12, 12)), 24, math.factorial(12) ** 2 // 24
    karate = nx.karate_club_graph()
    yield "Karate club", cs.Graph(karate), 10, sum(len(c) == 10 for c in nx.simple_cycles(karate, 10))
    for n in (100, 316):
        # The seven shapes of perimeter 8: a 2x2 square, four L's in its box, and two 1x3 bars.
        octagons = 5 * (n - 2) ** 2 + 2 * (n - 1) * (n - 3)
        yield f"{n}x{n} grid", cs.Graph(nx.grid_2d_graph(n, n)), 8, octagons


def rows() -> Iterator[list[object]]:
    for name, graph, length, expected in cases():
        time, counts = best_time(partial(cs.count_cycles, graph, length, engine="sieve", threads=1))
        check(name, counts[length], expected)
        yield [name, length, f"{sum(counts):.2e}", seconds(time)]


def main() -> None:
    print_table("The sieve", ["Graph", "Length", "Cycles", "Time"], rows())
