"""The counts equal those of independent methods on random graphs."""

import random

import cyclesieve as cs
import networkx as nx
import numpy as np
import oracles
import pytest
from hypothesis import given
from hypothesis import strategies as st
from strategies import multigraphs


def window(counts, low, high):
    return [counts[k] if low <= k < len(counts) else 0 for k in range(high + 1)]


@given(multigraphs(), st.integers(0, 5), st.integers(0, 10))
def test_cycles_match_brute_force(engine, case, low, high):
    counts = cs.count_cycles(case.graph(), high, min_length=low, weight=True, engine=engine)
    assert counts.tolist() == window(oracles.count_cycles(*case), low, high)


@given(multigraphs(), st.integers(0, 5), st.integers(0, 10), st.data())
def test_paths_match_brute_force(engine, case, low, high, data):
    for source in (None, data.draw(st.integers(0, case.n - 1))):
        for target in (None, data.draw(st.integers(0, case.n - 1))):
            ends = {"source": source, "target": target}
            counts = cs.count_paths(case.graph(), high, min_length=low, weight=True, engine=engine, **ends)
            assert counts.tolist() == window(oracles.count_paths(*case, **ends), low, high)


@given(multigraphs(), st.data())
def test_series_matches_brute_force_on_any_rows_and_columns(engine, case, data):
    sources, targets = (data.draw(st.lists(st.integers(0, case.n - 1), max_size=6)) for _ in range(2))
    length = data.draw(st.integers(0, case.n))
    graph = case.graph()
    series = cs.path_series(graph, length, sources=sources, targets=targets, weight=True, engine=engine)
    expected = oracles.path_series(*case)[: length + 1][:, sources][:, :, targets]
    assert series.shape == expected.shape
    assert series.tolist() == expected.tolist()


@given(multigraphs(max_order=6))
def test_series_matches_the_sum_over_all_subsets(engine, case):
    weights = oracles.matrix(*case)
    assert cs.path_series(weights, engine=engine).tolist() == oracles.subset_series(weights).tolist()


@given(multigraphs(), st.randoms(use_true_random=False))
def test_labels_and_order_do_not_matter(engine, case, rng):
    labels = rng.sample([f"v{i}" for i in range(case.n)], case.n)
    edges = rng.sample(case.edges, len(case.edges))
    graph = case._replace(edges=[(labels[u], labels[v], w) for u, v, w in edges]).built(nodes=sorted(labels))
    assert cs.count_cycles(graph, engine=engine).tolist() == oracles.count_cycles(*case)
    series = cs.path_series(graph, sources=labels, targets=labels, engine=engine)
    assert series.tolist() == oracles.path_series(*case).tolist()


@pytest.mark.parametrize("seed", range(3))
def test_cycles_match_perepechko_and_voropaev(engine, seed):
    graph = nx.gnp_random_graph(9, 0.6, seed=seed)
    adjacency = nx.to_numpy_array(graph, dtype=np.int64)
    expected = [oracles.perepechko_voropaev(adjacency, k) for k in range(3, 10)]
    assert cs.count_cycles(graph, engine=engine)[3:].tolist() == expected


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize(
    "values", [[1], [-1, 1], [1, 2], [-3, 3], [7, -1000, 40000], [2**70 + 1, -(3**30), 1]]
)
def test_dense_graphs_match_held_karp(engine, values, directed):
    rng, n = random.Random(len(values)), 12 if engine == "sieve" else 9
    graph = nx.gnp_random_graph(n, 0.75, seed=4, directed=directed)
    weights = oracles.matrix(n, [(u, v, rng.choice(values)) for u, v in graph.edges], directed)
    expected = np.stack([oracles.held_karp_paths(weights.tolist(), source) for source in range(n)], axis=1)
    closed = np.trace(expected, axis1=1, axis2=2)
    sides = 1 if directed else 2
    options = {"directed": directed, "engine": engine}

    assert cs.path_series(weights, **options).tolist() == expected.tolist()
    cycles = [closed[k] // (k * sides) for k in range(3, n + 1)]
    assert cs.count_cycles(weights, **options)[3:].tolist() == cycles
    paths = (expected.sum(axis=(1, 2)) - closed) // sides
    assert cs.count_paths(weights, **options).tolist() == paths.tolist()
    assert cs.count_paths(weights, 8, source=0, target=1, **options).tolist() == expected[:9, 0, 1].tolist()
    arriving = expected[:, :, 2].sum(axis=1) - expected[:, 2, 2]
    assert cs.count_paths(weights, target=2, **options).tolist() == arriving.tolist()
