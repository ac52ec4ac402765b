"""The frontier engine against Graphillion, each in a process of its own, on one thread."""

from __future__ import annotations

import multiprocessing
import os
import random
from collections.abc import Callable, Iterator
from typing import Any

import networkx as nx
from timing import check, peak_kilobytes, print_table, seconds, timed

Edges = list[tuple[int, int]]


def cases() -> Iterator[tuple[str, Any]]:
    yield "12x12 grid", nx.grid_2d_graph(12, 12)
    yield "13x13 grid", nx.grid_2d_graph(13, 13)
    yield "8x8 king's graph", nx.strong_product(nx.path_graph(8), nx.path_graph(8))


def with_cyclesieve(edges: Edges) -> Callable[[], int]:
    import cyclesieve as cs

    graph = cs.Graph.from_edges(edges, directed=False)
    return lambda: int(sum(cs.count_cycles(graph, threads=1)))


def in_total(edges: Edges) -> Callable[[], int]:
    import cyclesieve as cs

    graph = cs.Graph.from_edges(edges, directed=False)
    return lambda: int(cs.count_cycles(graph, total=True, threads=1))


def with_graphillion(edges: Edges) -> Callable[[], int]:
    os.environ["OMP_NUM_THREADS"] = "1"
    from graphillion import GraphSet

    GraphSet.set_universe(edges, traversal="as-is")
    return lambda: int(GraphSet.cycles().len())


def measure(prepare: Callable[[Edges], Callable[[], int]], edges: Edges) -> tuple[float, float, int]:
    """The seconds, the process's peak megabytes on Linux, and the number of cycles."""
    elapsed, total = timed(prepare(edges))
    return elapsed, peak_kilobytes() / 1000, total


def rows() -> Iterator[list[str]]:
    for name, graph in cases():
        numbered = nx.convert_node_labels_to_integers(graph, ordering="sorted")
        edges: Edges = sorted((min(edge), max(edge)) for edge in numbered.edges)
        shuffled = random.Random(1).sample(edges, len(edges))
        with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
            runs = [(with_cyclesieve, edges), (with_cyclesieve, shuffled), (in_total, edges)]
            ours = [pool.apply(measure, run) for run in runs]
            theirs = pool.apply(measure, (with_graphillion, edges))
        check(name, [run[2] for run in ours], [theirs[2]] * len(ours))
        times = (f"{seconds(run[0])} ({theirs[0] / run[0]:.0f})" for run in ours)
        yield [name, *times, seconds(theirs[0]), f"{ours[0][1]:,.0f} MB", f"{theirs[1]:,.0f} MB"]


def main() -> None:
    header = ["All cycles of", "By length", "Shuffled", "Total", "Graphillion", "Our memory", "Its memory"]
    print_table("Narrow graphs", header, rows())
