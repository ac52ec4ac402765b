"""Easy queries with astronomical answers, which only a reduction can answer at all."""

import math
import random

import cyclesieve as cs
import networkx as nx
import numpy as np
import oracles
import pytest
from strategies import Case
from test_recurrences import path_or_ring


def diamonds(count, kind=nx.DiGraph):
    """A chain with 2**count paths from 0 to 3 * count."""
    diamond = [(0, 1), (0, 2), (1, 3), (2, 3)]
    return kind([(a + u, a + v) for a in range(0, 3 * count, 3) for u, v in diamond])


def clique_chain(count, size):
    """Cliques in a row, each sharing one vertex with the next."""
    starts = range(0, count * (size - 1), size - 1)
    return nx.compose_all(nx.complete_graph(range(start, start + size)) for start in starts)


def power(polynomial, exponent):
    product = np.ones(1, dtype=object)
    for _ in range(exponent):
        product = np.convolve(product, np.array(polynomial, dtype=object))
    return product.tolist()


def test_acyclic_digraph(engine):
    n = 150
    tournament = np.triu(np.ones((n, n), dtype=int), 1)
    binomials = [math.comb(n, k + 1) for k in range(1, n + 1)]
    assert cs.count_paths(tournament, engine=engine).tolist() == [0, *binomials]
    assert cs.count_paths(tournament, target=n - 1, engine=engine).sum() == 2 ** (n - 1) - 1
    assert cs.path_series(tournament, sources=[0, 9], engine=engine)[:, 1, n - 1].sum() == 2 ** (n - 11)
    assert cs.count_cycles(tournament, engine=engine).sum() == 0


@pytest.mark.parametrize("kind", [nx.DiGraph, nx.Graph])
def test_chain_and_ring_of_diamonds(engine, kind):
    graph = diamonds(130, kind)
    assert cs.count_paths(graph, source=0, target=390, engine=engine)[260] == 2**130
    graph.add_edge(390, 0)
    squares = 0 if graph.is_directed() else 130
    assert cs.count_cycles(graph, engine=engine).sum() == 2**130 + squares
    assert cs.count_cycles(graph, 260, engine=engine).sum() == squares


def test_ring_of_wide_layers_that_is_too_long(long_engine):
    graph = nx.DiGraph(((i, a), ((i + 1) % 60, b)) for i in range(60) for a in range(3) for b in range(3))
    assert cs.count_cycles(graph, 59, engine=long_engine).sum() == 0


def test_leaf_on_a_clique(engine):
    assert cs.count_paths(nx.lollipop_graph(60, 1), source=59, target=60, engine=engine).sum() == 1


def test_chain_of_cliques(engine):
    graph, across = clique_chain(40, 5), [0, 1, 3, 6, 6]
    assert cs.count_paths(graph, source=0, target=160, engine=engine).tolist() == [*power(across, 40), 0]
    # A path that spans j > 1 cliques has a free end in the first and in the last.
    spanning = sum((41 - j) * (4 * 16) ** 2 * 16 ** (j - 2) for j in range(2, 41))
    assert cs.count_paths(graph, engine=engine).sum() == 40 * 10 * 16 + spanning
    assert cs.path_series(graph, sources=[0, 1], engine=engine)[:, 1, 159].sum() == 16**40


def test_long_ring_and_path(engine):
    n = 100_000
    ring, path = (path_or_ring(n, closed=closed, directed=False) for closed in (True, False))
    assert cs.count_cycles(ring, engine=engine)[-1] == 1
    assert cs.count_paths(ring, source=0, target=5, engine=engine).nonzero()[0].tolist() == [5, n - 5]
    assert cs.count_paths(path, source=0, engine=engine).sum() == n - 1


def test_many_blocks_at_one_hub(engine):
    assert cs.count_cycles(nx.windmill_graph(2000, 4), 5, engine=engine).tolist() == [0, 0, 0, 8000, 6000, 0]


def test_min_length_skips_what_is_too_small(engine):
    graph = nx.disjoint_union(nx.complete_graph(60), nx.cycle_graph(61))
    assert cs.count_cycles(graph, min_length=61, engine=engine).sum() == 1
    assert cs.count_cycles(nx.complete_bipartite_graph(20, 40), min_length=41, engine=engine).sum() == 0


@pytest.mark.parametrize("engine", ["auto", "search", "halves"])
@pytest.mark.parametrize("directed", [False, True])
def test_edges_that_are_chains_of_diamonds(engine, directed):
    graph = nx.DiGraph() if directed else nx.Graph()
    for u, v in nx.complete_graph(5, type(graph)).edges:
        names = {a: (u, v, a) for a in range(1, 60)} | {0: u, 60: v}
        graph.add_edges_from((names[a], names[b]) for a, b in diamonds(20).edges)
    counts = cs.count_cycles(graph, 160, engine=engine)
    ways = 1 if directed else 2
    expected = {40 * k: math.perm(5, k) // (ways * k) << 20 * k for k in range(3 - directed, 5)}
    assert {k: count for k, count in enumerate(counts) if count} == expected | ({} if directed else {4: 200})
    paths = cs.count_paths(graph, source=0, target=1, min_length=80, engine=engine)
    assert paths[80:161:40].tolist() == [math.perm(3, k - 1) << 20 * k for k in (2, 3, 4)]


def patchwork(seed):
    """Small dense blocks, glued at vertices and joined by one-way arcs."""
    rng, directed = random.Random(seed), seed % 2 == 1
    n, edges = 1, []
    for _ in range(7):
        block = [rng.randrange(n), *range(n, n + rng.randint(1, 3))]
        pairs = [(u, v) for u in block for v in block if (u != v if directed else u < v)]
        edges += [(u, v, rng.choice([1, 1, -2, 3])) for u, v in pairs if rng.random() < 0.8]
        n = block[-1] + 1
    return Case(n, edges, directed)


@pytest.mark.parametrize("seed", range(24))
def test_patchworks_of_blocks_match_brute_force(seed):
    case = patchwork(seed)
    n = case.n
    graph = case.built()
    # The sieve is slow on the whole of such a graph, so the planner splits it.
    options = {"engine": "sieve"}
    assert cs.path_series(graph, **options).tolist() == oracles.path_series(*case).tolist()
    for ends in ({}, {"source": 1}, {"target": n - 1}, {"source": n - 1, "target": 2}):
        expected = oracles.count_paths(*case, **ends)
        assert cs.count_paths(graph, **ends, **options).tolist() == expected
        assert cs.count_paths(graph, 7, min_length=5, **ends, **options)[5:].tolist() == expected[5:8]
