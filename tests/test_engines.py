"""The engines agree with each other on graphs beyond brute force, however their work is cut up."""

import math

import cyclesieve as cs
import networkx as nx
import pytest
from strategies import weighted

GRAPHS = {
    "hubs": (nx.barabasi_albert_graph(40, 3, seed=1), 7),
    "short": (nx.barabasi_albert_graph(60, 6, seed=2), 6),
    "shorter": (nx.gnp_random_graph(50, 0.3, seed=3, directed=True), 5),
    "directed": (nx.gnp_random_graph(26, 0.25, seed=3, directed=True), 9),
    "dense": (nx.gnp_random_graph(14, 0.6, seed=4), 9),
    "lattice": (nx.convert_node_labels_to_integers(nx.grid_2d_graph(4, 5)), 20),
}


def everything(graph, length, **options):
    return [
        cs.count_cycles(graph, length, **options).tolist(),
        cs.count_cycles(graph, length, min_length=length - 1, **options).tolist(),
        cs.count_paths(graph, length - 2, **options).tolist(),
        cs.count_paths(graph, length - 1, source=5, **options).tolist(),
        cs.count_paths(graph, length - 1, target=5, **options).tolist(),
        cs.count_paths(graph, length, source=2, target=7, **options).tolist(),
        cs.path_series(graph, length - 1, sources=[3, 1], **options).tolist(),
        cs.path_series(graph, length - 1, targets=[4], **options).tolist(),
    ]


@pytest.mark.parametrize("values", [[1], [-1, 1, 2], [-(2**9), 3, 1], [2**40, -1]])
@pytest.mark.parametrize("name", GRAPHS)
def test_engines_agree(name, values):
    graph, length = GRAPHS[name]
    length = min(length, 7) - 1 if values[0] > 2**30 else length
    graph = weighted(graph, values)
    expected = everything(graph, length, engine="search", threads=1)
    assert everything(graph, length, engine="search", threads=3) == expected
    assert everything(graph, length, engine="halves") == expected
    assert everything(graph, length, engine="halves", threads=3, memory_limit=400_000) == expected
    assert everything(graph, length) == expected
    if values == [1] and len(graph) < 30:
        assert everything(graph, length, engine="sieve") == expected


@pytest.mark.parametrize(("n", "length"), [(19, 8), (15, 10)])
@pytest.mark.parametrize("weight", [1, -2])
def test_halves_split_large_families(n, length, weight):
    graph = weighted(nx.complete_graph(n), [weight])
    counts = cs.count_paths(graph, length, source=0, target=1, engine="halves")
    assert counts[1:].tolist() == [math.perm(n - 2, k - 1) * weight**k for k in range(1, length + 1)]


@pytest.mark.parametrize("directed", [False, True])
def test_halves_split_uneven_families(directed):
    graph = weighted(nx.gnp_random_graph(17, 0.7, seed=1, directed=directed), [1])
    halves, sieve = (cs.count_cycles(graph, 12, engine=name) for name in ("halves", "sieve"))
    assert halves.tolist() == sieve.tolist()


def test_an_engine_that_does_not_fit_says_what_it_needs():
    graph, run = nx.complete_graph(11), {"threads": 1, "memory_limit": 50_000}
    message = r"sieve engine with threads=1 needs .* kB, but memory_limit is 50\.0 kB"
    with pytest.raises(MemoryError, match=message):
        cs.count_cycles(graph, engine="sieve", **run)
    assert cs.count_cycles(graph, **run)[11] == math.factorial(10) // 2
