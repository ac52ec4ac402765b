"""Closed forms, and values from the OEIS (the A-numbers)."""

import math

import cyclesieve as cs
import networkx as nx
import numpy as np
import pytest


def complete_cycles(n):
    return [0] * 3 + [math.perm(n, k) // (2 * k) for k in range(3, n + 1)]


@pytest.mark.parametrize("n", [3, 8, 11])
def test_complete_graph_cycles(long_engine, n):
    assert cs.count_cycles(nx.complete_graph(n), engine=long_engine).tolist() == complete_cycles(n)


def test_unweighted_counts_are_exact_past_64_bits():
    counts = cs.count_cycles(nx.complete_graph(23), engine="sieve")
    assert counts.tolist() == complete_cycles(23)
    assert counts.max() > 2**64


@pytest.mark.parametrize("weight", [-1, 2, -3, 2**13, 2**26 - 1, -(2**26), 2**63, -(10**100)])
@pytest.mark.parametrize("directed", [False, True])
def test_equal_weights_scale_each_length_by_their_power(engine, weight, directed):
    n, sides = 10, 2 if directed else 1
    matrix = [[weight * (i != j) for j in range(n)] for i in range(n)]
    counts = cs.count_cycles(matrix, directed=directed, min_length=3, engine=engine)
    assert counts.tolist() == [sides * count * weight**k for k, count in enumerate(complete_cycles(n))]


def test_complete_graph_paths(engine):
    series = cs.path_series(nx.complete_graph(8), engine=engine)
    assert series[1:8, 0, 1].tolist() == [math.perm(6, k) for k in range(7)]
    assert series[2:, 0, 0].tolist() == [math.perm(7, k) for k in range(1, 8)]


@pytest.mark.parametrize(("a", "b"), [(3, 3), (2, 300), (4, 70)])
def test_complete_bipartite_cycles_with_many_neighbours(engine, a, b):
    counts = cs.count_cycles(nx.complete_bipartite_graph(a, b), 4, engine=engine)
    assert counts.tolist() == [0, 0, 0, 0, math.comb(a, 2) * math.comb(b, 2)]


def test_star_with_more_leaves_than_one_inner_product_takes(engine):
    graph = nx.star_graph(1500)
    nx.set_edge_attributes(graph, -(2**26) + 1, "weight")
    counts = cs.count_paths(graph, 2, weight=True, engine=engine)
    assert counts.tolist() == [0, 1500 * (1 - 2**26), math.comb(1500, 2) * (1 - 2**26) ** 2]


@pytest.mark.parametrize("weight", [1, 3, -7])
def test_ring_of_more_than_64_vertices(engine, weight):
    ring = cs.Graph.from_edges(nx.cycle_graph(90).edges, directed=False, weights=[weight] * 90)
    assert cs.count_cycles(ring, engine=engine).tolist() == [0] * 90 + [weight**90]
    both_ways = [2 * weight**k for k in range(1, 90)]
    assert cs.count_paths(ring, source=0, engine=engine).tolist() == [0, *both_ways, 0]


def test_grid_squares_and_hexagons(engine):
    counts = cs.count_cycles(nx.grid_2d_graph(40, 40), 6, engine=engine)
    assert counts.tolist() == [0, 0, 0, 0, 39 * 39, 0, 2 * 39 * 38]


def test_icosahedron_a359002(long_engine):
    counts = cs.count_cycles(nx.icosahedral_graph(), engine=long_engine)
    assert counts[3:].tolist() == [20, 30, 72, 240, 720, 1620, 2680, 3336, 2880, 1280]


def test_tesseract_a085452(long_engine):
    counts = cs.count_cycles(nx.hypercube_graph(4), engine=long_engine)
    assert counts[4::2].tolist() == [24, 128, 696, 2112, 5024, 5376, 1344]


def test_grid_paths_a007764_and_a288032(long_engine):
    assert (
        cs.count_paths(nx.grid_2d_graph(5, 5), source=(0, 0), target=(4, 4), engine=long_engine).sum() == 8512
    )
    assert cs.count_paths(nx.grid_2d_graph(4, 4), engine=long_engine).sum() == 14248


def test_self_avoiding_walks_a001411(engine):
    counts = cs.count_paths(nx.grid_2d_graph(17, 17), 8, source=(8, 8), engine=engine)
    assert counts.tolist() == [0, 4, 12, 36, 100, 284, 780, 2172, 5916]


@pytest.mark.parametrize(
    ("loop", "pair", "dtype"),
    [(2**62, 2**62 - 1, np.int64), (2**62, 2**62, object), (2**62, -(2**62), object), (-(2**63), 0, object)],
)
def test_dtype_is_int64_only_while_the_sum_is_safe(loop, pair, dtype):
    counts = cs.count_cycles([[loop, pair], [1, 0]])
    assert counts.dtype == dtype
    assert counts.tolist() == [0, loop, pair]


@pytest.mark.parametrize("flipped", [0, 1, 9])
@pytest.mark.parametrize("scale", [1, -1, 3])
def test_signs_at_vertices_cancel_around_long_cycles(flipped, scale):
    signs = np.where(np.arange(18) < flipped, -1, 1)
    matrix = scale * (np.outer(signs, signs) - np.identity(18, dtype=int))
    counts = cs.count_cycles(matrix, directed=False, engine="sieve")
    assert counts.tolist() == [count * scale**k for k, count in enumerate(complete_cycles(18))]
