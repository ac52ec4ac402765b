"""Graphs with automorphisms, in any order of their vertices."""

import math
import random

import cyclesieve as cs
import networkx as nx
import pytest
from executors import Hasty

CODE = cs.Graph.from_biadjacency([[1, 2, 4, 8, 16], [5, 10, 20, 9, 18], [25, 19, 7, 14, 28]], lifting=31)


def shuffled(graph, seed=1):
    rng = random.Random(seed)
    names = dict(zip(graph, rng.sample(range(len(graph)), len(graph)), strict=True))
    edges = [(names[u], names[v]) for u, v in rng.sample(list(graph.edges), graph.size())]
    return cs.Graph.from_edges(edges, directed=graph.is_directed(), nodes=range(len(graph)))


def switched(graph):
    """With signs that leave no symmetry, and that cancel around each cycle. Also gives each vertex's."""
    signs = random.Random(2).choices([1, -1], k=len(graph))
    weights = [signs[u] * signs[v] for u, v in graph.edges]
    return cs.Graph.from_edges(
        graph.edges, directed=graph.directed, weights=weights, nodes=graph.nodes
    ), signs


def one_way(n, steps):
    return nx.DiGraph((v, (v + step) % n) for v in range(n) for step in steps)


def nearly(graph):
    graph.remove_edge(*next(iter(graph.edges)))
    return graph


# By name, a graph and a length.
SYMMETRIC = {
    "cube": (nx.hypercube_graph(6), 8),
    "torus": (nx.grid_graph([5, 6, 7], periodic=True), 8),
    "circulant": (nx.circulant_graph(150, [1, 13, 40]), 8),
    "directed": (one_way(120, [1, 9, 31, 77, 119]), 8),
    "code": (CODE.to_networkx(), 14),
    "an edge short": (nearly(nx.hypercube_graph(6)), 8),
}


@pytest.mark.parametrize("engine", ["auto", "search", "halves"])
@pytest.mark.parametrize("by", [None, "vertex", "edge"])
@pytest.mark.parametrize("name", SYMMETRIC)
def test_cycles_are_the_same_once_the_symmetry_is_hidden(name, by, engine):
    graph, length = shuffled(SYMMETRIC[name][0]), SYMMETRIC[name][1]
    expected = cs.count_cycles(switched(graph)[0], length, by=by, engine="halves")
    assert cs.count_cycles(graph, length, by=by, engine=engine).tolist() == expected.tolist()
    total = cs.count_cycles(graph, length, by=by, engine=engine, total=True, executor=Hasty())
    assert (total.tolist() if by else total) == expected.sum(axis=0).tolist()


@pytest.mark.parametrize("engine", ["auto", "search"])
@pytest.mark.parametrize("name", SYMMETRIC)
def test_so_are_paths(name, engine):
    graph, length = shuffled(SYMMETRIC[name][0]), SYMMETRIC[name][1] - 1
    hidden, signs = switched(graph)
    series = cs.path_series(hidden, length, engine="search") * [[a * b for b in signs] for a in signs]
    assert cs.path_series(graph, length, engine=engine).tolist() == series.tolist()
    open_paths = series.sum(axis=2) - series.diagonal(axis1=1, axis2=2)
    assert cs.count_paths(graph, length, source=3, engine=engine).tolist() == open_paths[:, 3].tolist()
    everywhere = open_paths.sum(axis=1) // (1 if graph.directed else 2)
    assert cs.count_paths(graph, length, engine=engine).tolist() == everywhere.tolist()


def test_the_polygons_of_the_cubic_lattice():
    # OEIS A001409, for each vertex. No cycle of under 17 edges goes round the torus.
    polygons = [3, 22, 207, 2412, 31754, 452640, 6840774]
    counts = cs.count_cycles(shuffled(nx.grid_graph([17] * 3, periodic=True)), 16)
    assert counts[4::2].tolist() == [17**3 * count for count in polygons]


def test_a_weight_breaks_the_symmetry():
    cube = shuffled(nx.hypercube_graph(7))
    heavy = cs.Graph.from_edges(cube.edges, directed=False, weights=[1] * (len(cube.edges) - 1) + [5])
    plain = cs.count_cycles(cube, 10)
    assert plain[4] == math.comb(7, 2) * 2**5
    through_an_edge = [length * count // len(cube.edges) for length, count in enumerate(plain)]
    assert (cs.count_cycles(heavy, 10) - plain).tolist() == [4 * count for count in through_an_edge]


@pytest.mark.parametrize("engine", ["search", "halves"])
def test_the_plan_gains_from_the_orbits(engine):
    cube = shuffled(nx.hypercube_graph(9))
    plain, hidden = (cs.plan(graph, 12, engine=engine, threads=1) for graph in (cube, switched(cube)[0]))
    assert 20 * plain.seconds < hidden.seconds
