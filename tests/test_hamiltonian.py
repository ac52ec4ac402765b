"""Hamiltonian counts and connected sets."""

import itertools
import math

import cyclesieve as cs
import networkx as nx
import numpy as np
import oracles
import pytest
from hypothesis import given
from hypothesis import strategies as st
from strategies import multigraphs


def knight(n):
    squares = list(itertools.product(range(n), repeat=2))
    return nx.Graph((u, v) for u in squares for v in squares if abs((u[0] - v[0]) * (u[1] - v[1])) == 2)


@given(multigraphs(max_order=7, density=4), st.data())
def test_hamiltonian_counts_match_brute_force(engine, case, data):
    graph, n, series = case.built(), case.n, oracles.path_series(*case)
    assert cs.count_hamiltonian_cycles(graph, engine=engine) == oracles.count_cycles(*case)[n]
    expected = np.where(np.identity(n, dtype=bool), series[n], series[n - 1])
    assert cs.hamiltonian_matrix(graph, engine=engine).tolist() == expected.tolist()
    vertex = st.none() | st.integers(0, n - 1)
    ends = {"source": data.draw(vertex), "target": data.draw(vertex)}
    paths = oracles.count_paths(*case, **ends)
    assert cs.count_hamiltonian_paths(graph, **ends, engine=engine) == paths[n - 1]


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("seed", range(4))
def test_sparse_graphs_match_held_karp(long_engine, directed, seed):
    graph = nx.gnm_random_graph(15, 60 if directed else 32, seed=seed, directed=directed)
    weights = nx.to_numpy_array(graph, dtype=int).tolist()
    series = np.stack([oracles.held_karp_paths(weights, source) for source in graph], axis=1)
    np.fill_diagonal(series[14], series[15, 0, 0])
    options = {"engine": long_engine, "threads": 3}
    assert cs.hamiltonian_matrix(graph, **options).tolist() == series[14].tolist()
    off_diagonal = series[14].sum() - series[14].trace()
    assert cs.count_hamiltonian_paths(graph, **options) * (2 - directed) == off_diagonal
    assert cs.count_hamiltonian_paths(graph, source=0, target=1, **options) == series[14, 0, 1]


def test_knights_tours_a001230_and_a165134():
    assert cs.count_hamiltonian_cycles(knight(6)) == 9862
    assert 2 * cs.count_hamiltonian_paths(knight(5)) == 1728


def test_grid_a003763_and_dodecahedron():
    assert cs.count_hamiltonian_cycles(nx.grid_2d_graph(6, 6)) == 1072
    assert cs.count_hamiltonian_cycles(nx.dodecahedral_graph(), engine="sieve") == 30


@pytest.mark.parametrize("n", [3, 8, 22])
def test_complete_graph_has_half_factorial_hamiltonian_cycles(n):
    count = cs.count_hamiltonian_cycles(nx.complete_graph(n))
    assert (type(count), count) == (int, math.factorial(n - 1) // 2)


@pytest.mark.parametrize(
    ("graph", "cycles", "paths", "matrix"),
    [
        (nx.Graph(), 0, 0, []),
        (nx.empty_graph(1), 0, 0, [[0]]),
        (nx.Graph([(0, 0)]), 1, 0, [[1]]),
        (nx.Graph([(0, 1)]), 0, 1, [[1, 1], [1, 1]]),
        (nx.DiGraph([(0, 1), (1, 0)]), 1, 2, [[1, 1], [1, 1]]),
    ],
)
def test_tiny_graphs(graph, cycles, paths, matrix):
    assert (cs.count_hamiltonian_cycles(graph), cs.count_hamiltonian_paths(graph)) == (cycles, paths)
    assert cs.hamiltonian_matrix(graph).tolist() == matrix


@given(multigraphs(max_order=10), st.integers(0, 11), st.booleans())
def test_connected_sets_match_a_test_of_every_subset(case, size, dominating):
    expected = {s for s in oracles.connected_sets(nx.Graph(case.graph()), dominating) if len(s) <= size}
    listed = list(cs.connected_sets(case.built(), size, dominating=dominating))
    assert (len(listed), set(listed)) == (len(expected), expected)
    counts = cs.count_connected_sets(case.built(), size, dominating=dominating)
    assert counts.tolist() == [sum(len(s) == k for s in expected) for k in range(size + 1)]


def test_many_connected_sets():
    binomials = [math.comb(24, k) for k in range(1, 25)]
    assert cs.count_connected_sets(nx.complete_graph(24), threads=3)[1:].tolist() == binomials
    assert cs.count_connected_sets(nx.grid_2d_graph(5, 5), threads=3).sum() == 2301877  # A059525
    assert len(set(cs.connected_sets(nx.grid_2d_graph(4, 4)))) == 11506
    assert cs.count_connected_sets(nx.path_graph(300), dominating=True).sum() == 4
