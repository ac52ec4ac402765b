"""cyclesieve against the libraries that list cycles and paths, each in a process of its own."""

from __future__ import annotations

import multiprocessing
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import cyclesieve as cs
import networkx as nx
from timing import Count, best_time, check, print_table, seconds

LIMIT = 20.0
CHART = Path(__file__).parent.parent / "docs" / "rivals.png"


class Case(NamedTuple):
    """Cycles up to `length`, or with `ends`, paths."""

    name: str
    graph: Any
    length: int | None
    ends: tuple[int, int] | None = None


def cases() -> Iterator[Case]:
    numbered = nx.convert_node_labels_to_integers
    yield Case("Naphthalene, all cycles", numbered(nx.hexagonal_lattice_graph(1, 2)), None)
    yield Case("Karate club, all cycles", nx.karate_club_graph(), None)
    yield Case("Les Miserables, cycles to 8", numbered(nx.les_miserables_graph()), 8)
    yield Case("Scale-free, 3,000 vertices, cycles to 6", nx.barabasi_albert_graph(3000, 3, seed=1), 6)
    yield Case("100x100 grid, cycles to 12", numbered(nx.grid_2d_graph(100, 100)), 12)
    sparse = nx.gnp_random_graph(2000, 0.002, 1, directed=True)
    yield Case("Directed G(2000, 0.002), cycles to 11", sparse, 11)
    yield Case("Directed G(17, 1/2), all cycles", nx.gnp_random_graph(17, 0.5, 1, directed=True), None)
    yield Case("6x6 grid, corner to corner", numbered(nx.grid_2d_graph(6, 6)), None, (0, 35))
    yield Case("G(100, 0.1), paths to 8", nx.gnp_random_graph(100, 0.1, 1), 8, (0, 1))


def count_of(case: Case) -> Count:
    graph = cs.Graph(case.graph)
    if case.ends is None:
        return partial(cs.count_cycles, graph, case.length)
    return partial(cs.count_paths, graph, case.length, source=case.ends[0], target=case.ends[1])


def with_cyclesieve(case: Case) -> Count:
    count = count_of(case)
    return lambda: int(count(threads=1).sum())


def with_networkx(case: Case) -> Count:
    if case.ends is None:
        return lambda: sum(1 for _ in nx.simple_cycles(case.graph, case.length))
    source, target = case.ends
    return lambda: sum(1 for _ in nx.all_simple_paths(case.graph, source, target, case.length))


def with_igraph(case: Case) -> Count:
    import igraph

    graph = igraph.Graph(len(case.graph), list(case.graph.edges), directed=case.graph.is_directed())
    if case.ends is None:
        return lambda: len(graph.simple_cycles(mode=igraph.OUT, max=case.length or -1))
    source, target = case.ends
    return lambda: len(graph.get_all_simple_paths(source, target, maxlen=case.length or -1))


def with_rustworkx(case: Case) -> Count | None:
    import rustworkx

    graph: Any = rustworkx.PyDiGraph() if case.graph.is_directed() else rustworkx.PyGraph()
    graph.add_nodes_from(range(len(case.graph)))
    graph.add_edges_from_no_data(list(case.graph.edges))
    if case.ends is not None:
        # Its cutoff counts vertices.
        (source, target), cutoff = case.ends, case.length and case.length + 1
        return lambda: len(rustworkx.all_simple_paths(graph, source, target, cutoff=cutoff))
    if case.graph.is_directed() and case.length is None:
        return lambda: sum(1 for _ in rustworkx.simple_cycles(graph))
    return None


LIBRARIES: dict[str, Callable[[Case], Count | None]] = {
    "cyclesieve": with_cyclesieve,
    "networkx": with_networkx,
    "igraph": with_igraph,
    "rustworkx": with_rustworkx,
}


def measure(library: str, case: Case) -> tuple[float, int] | None:
    count = LIBRARIES[library](case)
    return None if count is None else best_time(count, budget=1.0)


def race(case: Case) -> dict[str, float | None]:
    """Each library's time: infinite past the limit, and None if it has no such function."""
    times: dict[str, float | None] = {}
    answers = {}
    for library in LIBRARIES:
        with multiprocessing.get_context("spawn").Pool(1) as pool:
            try:
                result = pool.apply_async(measure, (library, case)).get(LIMIT + 2)
            except multiprocessing.TimeoutError:
                times[library] = float("inf")
                continue
        times[library] = result and result[0]
        # igraph 1.0 misses some directed cycles.
        if result and not (library == "igraph" and case.graph.is_directed()):
            answers[library] = result[1]
            check(f"{case.name}, {library}", answers["cyclesieve"], result[1])
    return times


def draw(results: dict[str, dict[str, float | None]]) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(8.5, 4.2), layout="constrained")
    axes = figure.subplots()
    for library, marker in zip(LIBRARIES, "osD^", strict=True):
        points = [
            (min(time, LIMIT), row) for row, times in enumerate(results.values()) if (time := times[library])
        ]
        axes.scatter(*zip(*points, strict=True), label=library, marker=marker, alpha=0.85, zorder=3)
    axes.axvline(LIMIT, color="grey", linestyle=":", label=f"stopped at {LIMIT:.0f} s")
    axes.set(
        xscale="log", xlabel="seconds, on one thread", yticks=range(len(results)), yticklabels=list(results)
    )
    axes.invert_yaxis()
    axes.grid(alpha=0.3)
    figure.legend(loc="outside upper center", ncols=5, frameon=False)
    figure.savefig(CHART, dpi=110)


def cell(time: float | None) -> str:
    if time is None:
        return "n/a"
    return seconds(time) if time < LIMIT else f"over {LIMIT:.0f} s"


def main() -> None:
    results = {}

    def row(case: Case) -> list[str]:
        results[case.name] = times = race(case)
        ours, *others = (time for time in times.values() if time)
        ratio = min(*others, LIMIT) / ours
        shown = f"{ratio:,.0f}" if ratio > 10 else f"{ratio:.1f}"
        return [case.name, *map(cell, times.values()), "over " * (min(others) > LIMIT) + shown]

    print_table("Other libraries", ["Task", *LIBRARIES, "Times the fastest"], map(row, cases()))
    draw(results)
