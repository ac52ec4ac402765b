"""Inputs that are converted in many steps."""

import itertools
import math
from collections import Counter

import cyclesieve as cs
import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import rustworkx
import scipy.sparse
from cyclesieve._base import polling
from cyclesieve._graph.graph import prepared
from cyclesieve._graph.prepared import PreparedGraph

SIZE = 2 * polling.ARRAY_STEP + 5


def random_pairs(order, size=SIZE):
    return np.random.default_rng(1).integers(0, order, (size, 2))


@pytest.mark.parametrize(
    "relabel",
    [
        lambda a: a,
        lambda a: (a % 256 - 128).astype(np.int8),
        lambda a: (a - 30_000) * 2**48,
        lambda a: np.uint64(2**64 - 1) - a.astype(np.uint64) * np.uint64(10**9),
    ],
)
def test_integer_labels_come_in_order_of_first_appearance(relabel):
    pairs = relabel(random_pairs(60_000, SIZE // 2))
    edges = tuple(map(tuple, pairs.tolist()))
    nodes = tuple(dict.fromkeys(itertools.chain(*edges)))
    for given, listed in [(pairs, None), (pd.DataFrame(pairs), None), (pairs, nodes[::-1])]:
        graph = cs.Graph.from_edges(given, directed=True, nodes=listed)
        assert (graph.nodes, graph.edges) == (listed or nodes, edges)
        assert set(map(type, graph.nodes)) == {int}


@pytest.mark.parametrize("order", [2, 300])
def test_repeats_add_up_across_steps(order):
    pairs, weights = random_pairs(order), np.arange(1, SIZE + 1)
    sums = Counter()
    for (u, v), weight in zip(pairs.tolist(), weights.tolist(), strict=True):
        sums[u, v] += weight
    merged = cs.Graph(cs.Graph.from_edges(pairs, directed=True, weights=weights), parallel="merge")
    matrix = cs.Graph(scipy.sparse.coo_array((weights, pairs.T)))
    for graph, expected in [(merged, list(sums.items())), (matrix, sorted(sums.items()))]:
        assert list(zip(graph.edges, prepared(graph).table.weights.tolist(), strict=True)) == expected


def test_opposite_arcs_pair_off_across_steps():
    arcs = random_pairs(5).tolist()
    free, expected = Counter(), []
    for u, v in arcs:
        if u != v and free[v, u]:
            free[v, u] -= 1
        else:
            free[u, v] += 1
            expected.append((u, v))
    assert cs.Graph(cs.Graph.from_edges(arcs, directed=True), directed=False).edges == tuple(expected)


@pytest.mark.parametrize("form", ["csr", "csc", "lil", "dok", "dia", "bsr"])
def test_each_sparse_format_gives_the_entries_of_the_dense_matrix(form):
    dense = np.random.default_rng(1).integers(0, 3, (48, 48))
    sparse = scipy.sparse.coo_array(dense)
    graph = cs.Graph(sparse.tobsr((2, 3)) if form == "bsr" else sparse.asformat(form))
    assert (nx.to_numpy_array(graph.to_networkx()) == dense).all()
    assert cs.Graph(scipy.sparse.coo_array((3, 3)).asformat(form)).edges == ()


@pytest.mark.parametrize(
    ("build", "options"),
    [
        (lambda: nx.star_graph(5000), {}),
        (lambda: nx.path_graph(5000, nx.MultiDiGraph), {}),
        (lambda: igraph.Graph.Full(100), {}),
        (lambda: rustworkx.generators.path_graph(5000), {}),
        (lambda: np.ones((400, 400)), {}),
        (lambda: [[1] * 100] * 100, {}),
        (lambda: scipy.sparse.identity(SIZE, format="csr"), {}),
        (lambda: cs.Graph.from_edges(np.sort(random_pairs(9)), directed=False), {"directed": True}),
        (lambda: cs.Graph.from_edges(random_pairs(9), directed=True), {"directed": False}),
        (lambda: cs.Graph.from_edges(random_pairs(9), directed=True), {"parallel": "merge"}),
    ],
)
@pytest.mark.parametrize("function", [cs.count_cycles, cs.count_connected_sets])
def test_the_timeout_ends_a_conversion(monkeypatch, function, build, options):
    graph = build()
    monkeypatch.setattr(polling, "_GRACE_SECONDS", 0)
    monkeypatch.setattr(PreparedGraph, "__init__", lambda *_: pytest.fail("The conversion went on."))
    with pytest.raises(TimeoutError):
        function(graph, 2, timeout=0, **options)
    assert polling.seconds_left() is None


@pytest.mark.filterwarnings("ignore::cyclesieve.ConvergenceWarning")
def test_an_estimate_with_no_time_still_converts_a_small_graph():
    assert cs.estimate_paths(nx.complete_graph(45), 30, timeout=0).value[1] == math.comb(45, 2)


@pytest.mark.parametrize("order", [300, 3000, 10**6])
def test_repeats_among_many_edges_are_found_whether_few_or_many(order):
    pairs = np.random.default_rng(order).integers(order, size=(150_000, 2))
    merged = cs.Graph(cs.Graph.from_edges(pairs, directed=True), parallel="merge")
    assert merged.edges == tuple(dict.fromkeys(map(tuple, pairs.tolist())))
