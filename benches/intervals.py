"""How often the estimates' 95% intervals hold the exact count."""

from __future__ import annotations

import itertools
import random
import time
import warnings
from collections.abc import Callable, Iterator
from typing import Any

import cyclesieve as cs
import networkx as nx
import numpy as np
from timing import print_table, seconds

SEEDS = 100
REL_ERROR = 0.05


def roads(side: int) -> Any:
    """A planar network of mean degree under 3: a grid with some diagonals, and a third of the edges gone."""
    rng, graph = random.Random(1), nx.grid_2d_graph(side, side)
    graph.add_edges_from(
        ((x, y), (x + 1, y + 1)) for x in range(side - 1) for y in range(side - 1) if rng.random() < 0.1
    )
    graph.remove_edges_from([edge for edge in graph.edges if rng.random() < 1 / 3])
    return graph


def scattered() -> Any:
    parts = [nx.gnm_random_graph(12, 13 + seed % 12, seed) for seed in range(300)]
    return nx.disjoint_union_all([*parts, nx.complete_graph(8), nx.grid_2d_graph(15, 15)])


def grid(side: int) -> Any:
    return nx.convert_node_labels_to_integers(nx.grid_2d_graph(side, side))


def with_heavy_cycle(graph: Any, vertices: list[int], weight: float) -> cs.Graph:
    nx.add_cycle(graph, vertices, weight=weight)
    return cs.Graph(graph, weight=True)


def with_weights(graph: Any, draw: Callable[[random.Random], float]) -> cs.Graph:
    rng = random.Random(1)
    nx.set_edge_attributes(graph, {edge: draw(rng) for edge in graph.edges}, "weight")
    return cs.Graph(graph, weight=True)


def with_clique(graph: Any, size: int, neighbours: list[int]) -> Any:
    """A new clique, of which some vertices are joined to one of the `neighbours` each."""
    clique = range(len(graph), len(graph) + size)
    graph.add_edges_from([*itertools.combinations(clique, 2), *zip(clique, neighbours, strict=False)])
    return graph


def rows() -> Iterator[list[object]]:
    yield row("Hubs: karate club", nx.karate_club_graph(), 13)
    yield row("Hubs: Les Miserables", nx.les_miserables_graph(), 12)
    yield row("Hubs: scale-free, 2,000 vertices", nx.powerlaw_cluster_graph(2000, 3, 0.3, seed=1), 8)
    yield row("Roads: thinned grid, 3,600 vertices", roads(60), 20)
    yield row("Lattice: 30x30 grid", nx.grid_2d_graph(30, 30), 18)
    yield row("Bipartite: 200 + 100 vertices", nx.bipartite.random_graph(200, 100, 0.04, seed=1), 12)
    yield row("Directed: G(1000, 0.004)", nx.gnp_random_graph(1000, 0.004, seed=1, directed=True), 14)
    yield row("Directed: scale-free, 3,000 vertices", nx.scale_free_graph(3000, 0.2, 0.6, 0.2, seed=1), 8)
    yield row("302 components", scattered(), 14)
    yield row("Paths: Les Miserables", nx.les_miserables_graph(), 9, ends={})
    corners = {"source": (0, 0), "target": (5, 5)}
    yield row("Paths: 6x6 grid, corner to corner", nx.grid_2d_graph(6, 6), 28, ends=corners)
    heavy_triangle = with_heavy_cycle(grid(60), [1830, 1831, 1891], 1000)
    yield row("Weights: a triangle of 1,000s in a 60x60 grid", heavy_triangle, 8)
    yield row("Weights: the same, paths", heavy_triangle, 10, ends={})
    yield row("Weights: the same, paths from one vertex", heavy_triangle, 13, ends={"source": 1707})
    log_normal = with_weights(grid(20), lambda rng: rng.lognormvariate(0, 2))
    yield row("Weights: log-normal, sigma 2, 20x20 grid", log_normal, 8)
    pareto = with_weights(grid(30), lambda rng: rng.paretovariate(1))
    yield row("Weights: Pareto, shape 1, 30x30 grid, paths", pareto, 7, ends={})
    hidden_clique = with_clique(grid(100), 10, [5050, 5051, 5150, 5151])
    yield row("Core: K10 in a 100x100 grid", hidden_clique, 10)
    yield row("Core: the same, paths", hidden_clique, 12, ends={})
    sparse = nx.gnm_random_graph(10_000, 60_000, seed=1)
    yield row("Core: K8 in G(10000, 60000 edges)", with_clique(sparse, 8, list(range(8))), 5)


def row(name: str, given: Any, length: int, ends: dict[str, Any] | None = None) -> list[object]:
    """Of cycles, or with `ends`, of paths."""
    graph = given if isinstance(given, cs.Graph) else cs.Graph(given)
    count: Callable[..., Any] = cs.count_cycles if ends is None else cs.count_paths
    estimate: Callable[..., cs.Estimate] = cs.estimate_cycles if ends is None else cs.estimate_paths
    truth, start = count(graph, length, **ends or {}).astype(float), time.process_time()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", cs.ConvergenceWarning)
        runs = [
            estimate(graph, length, rel_error=REL_ERROR, seed=seed, method="sample", threads=1, **ends or {})
            for seed in range(SEEDS)
        ]
    each, sampled = (time.process_time() - start) / SEEDS, ~runs[0].exact
    covered = np.array([(run.low <= truth) & (truth <= run.high) for run in runs])[:, sampled]
    converged = np.array([run.converged for run in runs])[:, sampled]
    bias = np.mean([run.value[sampled] / truth[sampled] - 1 for run in runs])
    # Only an interval that is marked converged makes a promise.
    held, promised = (covered & converged).sum(axis=0), converged.sum(axis=0)
    worst = (held[promised > 0] / promised[promised > 0]).min()
    shares = (f"{share:.1%}" for share in (converged.mean(), held.sum() / promised.sum(), worst))
    return [name, length, *shares, f"{bias:+.2%}", seconds(each)]


def main() -> None:
    header = ["Graph", "To length", "Converged", "Covered", "At the worst length", "Mean error", "Time"]
    print_table("Coverage of the intervals", header, rows())
