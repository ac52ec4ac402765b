"""Cycles by vertex, by edge and through chosen vertices, and sparse series."""

import math

import cyclesieve as cs
import networkx as nx
import numpy as np
import oracles
import pytest
from hypothesis import given
from hypothesis import strategies as st
from strategies import multigraphs
from test_engines import GRAPHS, weighted
from test_reductions import diamonds


@given(multigraphs(), st.integers(0, 4), st.integers(0, 9), st.data())
def test_breakdowns_match_brute_force(engine, case, low, high, data):
    graph = case.built()
    for through in (None, data.draw(st.lists(st.integers(0, case.n - 1), max_size=3))):
        expected = oracles.breakdowns(*case, low, high, through)
        for by in expected if engine != "sieve" or through is None else [None]:
            counts = cs.count_cycles(graph, high, min_length=low, by=by, through=through, engine=engine)
            assert counts.tolist() == expected[by].tolist()


@pytest.mark.parametrize("values", [[1], [-1, 2, 3]])
@pytest.mark.parametrize("name", GRAPHS)
def test_breakdowns_of_larger_graphs_match_the_path_series(name, values):
    graph, longest = weighted(GRAPHS[name][0], values), min(GRAPHS[name][1], 7)
    series = cs.path_series(graph, longest, engine="search")
    by_vertex = np.diagonal(series, axis1=1, axis2=2)[3:] // (1 if graph.directed else 2)
    tails, heads = np.array([[graph.nodes.index(v) for v in edge] for edge in graph.edges]).T
    by_edge = series[2:-1, heads, tails] * series[1, tails, heads]
    tight = {"engine": "halves", "threads": 3, "memory_limit": 600_000}
    for options in ({}, {"engine": "search"}, {"engine": "halves"}, tight):
        for length in (4, longest):
            for by, expected in [("vertex", by_vertex), ("edge", by_edge)]:
                counts = cs.count_cycles(graph, length, by=by, **options)
                assert counts[3:].tolist() == expected[: length - 2].tolist()


@pytest.mark.parametrize("weight", [1, -2])
def test_large_families_are_shared_evenly_in_a_complete_graph(weight):
    graph = weighted(nx.complete_graph(15), [weight])
    counts = cs.count_cycles(graph, 11, min_length=10, by="edge", through=[0], engine="halves")
    for k in (10, 11):
        assert set(counts[k, :14]) == {math.perm(13, k - 2) * weight**k}
        assert set(counts[k, 14:]) == {(k - 2) * math.perm(12, k - 3) * weight**k}


@pytest.mark.parametrize("weight", [1, -2])
def test_all_lengths_of_a_dense_graph(weight):
    graph = weighted(nx.complete_graph(14), [weight])
    by_vertex, by_edge = (cs.count_cycles(graph, by=by) for by in ("vertex", "edge"))
    through = cs.count_cycles(graph, by="vertex", through=[5])
    for k in range(3, 15):
        assert set(by_vertex[k]) == {through[k, 5]} == {math.perm(13, k - 1) // 2 * weight**k}
        assert set(by_edge[k]) == {math.perm(12, k - 2) * weight**k}
        assert set(np.delete(through[k], 5)) == {(k - 1) * math.perm(12, k - 2) // 2 * weight**k}


def test_the_sieve_breaks_down_a_large_sparse_graph():
    counts = cs.count_cycles(nx.circular_ladder_graph(40), 4, by="edge", engine="sieve")
    assert sorted(counts[4]) == [1] * 80 + [2] * 40


def test_through_ignores_a_hopeless_part_far_away(engine):
    graph = nx.lollipop_graph(80, 40)
    graph.add_edges_from([(119, 1), (100, 102), (100, 104)])
    assert cs.count_cycles(graph, 30, through=[101], engine=engine).nonzero()[0].tolist() == [3, 5]


def test_through_a_ring_of_diamonds(long_engine):
    graph = nx.Graph((u, v % 300) for u, v in diamonds(100).edges)
    if long_engine != "sieve":
        assert cs.count_cycles(graph, through=[1, 150], engine=long_engine).sum() == 2**100 + 3


@given(multigraphs(weights=[st.integers(-5, 5), st.sampled_from([0.5, -1.25])]), st.data())
def test_sparse_series_equals_brute_force(engine, case, data):
    sources = data.draw(st.lists(st.integers(0, case.n - 1), max_size=5))
    series = cs.path_series(case.built(), sources=sources, sparse=True, engine=engine)
    assert [matrix.toarray().tolist() for matrix in series] == oracles.path_series(*case)[:, sources].tolist()


def test_sparse_series_of_a_graph_too_large_for_a_dense_one():
    n = 200_000
    ring = cs.Graph.from_edges(np.stack([np.arange(n), (np.arange(n) + 1) % n], axis=1), directed=True)
    series = cs.path_series(ring, 3, sparse=True)
    assert [(matrix.nnz, matrix.format) for matrix in series] == [(0, "csr")] + [(n, "csr")] * 3
    assert series[3][n - 1, 2] == 1
    with pytest.raises(MemoryError, match="entries"):
        cs.path_series(ring, 3, sparse=True, memory_limit=4 * 10**7, threads=1)


def test_counts_beyond_scipy_are_refused():
    with pytest.raises(OverflowError, match="sparse=False"):
        cs.path_series([[0, 2**70], [0, 0]], sparse=True)


def test_lengths_beyond_the_order_take_no_memory_by_edge():
    graph = nx.MultiGraph([(0, 1), (1, 2), (0, 2)] * 10_000)
    counts = cs.count_cycles(graph, 60, by="edge", memory_limit=2_000_000)
    assert [set(row) for row in counts.tolist()] == [{0}, {0}, {9_999}, {10**8}, *[{0}] * 57]
