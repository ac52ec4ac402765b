"""Many calls on little work, against igraph."""

from __future__ import annotations

import random
from collections.abc import Callable, Iterator
from typing import Any

import cyclesieve as cs
import igraph
import networkx as nx
import numpy as np
from timing import check, in_turns, print_table


def molecule(seed: int) -> Any:
    """One to four rings, which share an edge or are joined by one, and some side chains."""
    rng, graph = random.Random(seed), nx.cycle_graph(6)
    for _ in range(rng.randrange(4)):
        u, v = rng.choice(
            [edge for edge in graph.edges if graph.degree(edge[0]) == graph.degree(edge[1]) == 2]
        )
        new = list(range(len(graph), len(graph) + rng.choice([5, 6, 6])))
        nx.add_path(graph, [u, *new[:-2], v] if rng.random() < 0.7 else [u, *new, new[0]])
    for _ in range(rng.randint(2, 6)):
        graph.add_edge(rng.choice([vertex for vertex, degree in graph.degree if degree < 3]), len(graph))
    return graph


def both_kinds(graph: Any) -> tuple[cs.Graph, Any]:
    return cs.Graph(graph), igraph.Graph(len(graph), list(graph.edges))


def race(
    name: str,
    cases: list[tuple[Any, Any]],
    ours: Callable[..., Any],
    theirs: Callable[..., int],
    total: Callable[..., Any] = np.sum,
) -> list[str]:
    check(name, [total(ours(own)) for own, _ in cases], [theirs(other) for _, other in cases])
    times = in_turns(lambda: [ours(own) for own, _ in cases], lambda: [theirs(other) for _, other in cases])
    return [name, *(f"{1e6 * time / len(cases):,.1f} µs" for time in times), f"{times[1] / times[0]:.1f}"]


def rows() -> Iterator[list[str]]:
    molecules = [both_kinds(molecule(seed)) for seed in range(2000)]
    yield race(
        "A molecule, cycles to 8",
        molecules,
        lambda graph: cs.count_cycles(graph, 8),
        lambda graph: len(graph.simple_cycles(max=8)),
    )
    yield race(
        "The same, by edge",
        molecules,
        lambda graph: cs.count_cycles(graph, 8, by="edge"),
        lambda graph: sum(map(len, graph.simple_cycles(max=8, output="epath"))),
    )
    yield race(
        "The same, `path_series` to 4",
        molecules,
        lambda graph: cs.path_series(graph, 4),
        lambda graph: sum(len(graph.get_all_simple_paths(v, maxlen=4)) for v in range(graph.vcount())),
        # The diagonal has closed paths, which igraph leaves out.
        lambda series: series.sum() - series.trace(axis1=1, axis2=2).sum(),
    )
    yield race(
        "Cubic, 20 vertices, Hamiltonian cycles",
        [both_kinds(nx.random_regular_graph(3, 20, seed)) for seed in range(200)],
        cs.count_hamiltonian_cycles,
        lambda graph: len(graph.simple_cycles(min=20)),
    )
    own, other = both_kinds(nx.barabasi_albert_graph(100_000, 5, seed=1))
    pairs = [random.Random(seed).sample(range(100_000), 2) for seed in range(300)]
    yield race(
        "Scale-free, 100,000 vertices, paths to 3 between two",
        [(pair, pair) for pair in pairs],
        lambda pair: cs.count_paths(own, 3, source=pair[0], target=pair[1]),
        lambda pair: len(other.get_all_simple_paths(*pair, maxlen=3)),
    )


def main() -> None:
    print_table("Small calls", ["Each call", "cyclesieve", "igraph", "Ratio"], rows())
