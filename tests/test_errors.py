"""Bad input gets an error that names the cause."""

import cyclesieve as cs
import networkx as nx
import numpy as np
import pytest
import scipy.sparse

G = nx.cycle_graph(4)
UNEQUAL = nx.DiGraph([(0, 1, {"weight": 1}), (1, 0, {"weight": 2})])


@pytest.mark.parametrize(
    ("graph", "options", "error", "message"),
    [
        ("edges.txt", {}, TypeError, "graph must be"),
        (np.ones((2, 3)), {}, ValueError, r"square.*\(2, 3\)"),
        ([[0, 1], [1]], {}, ValueError, "square"),
        ([(0, 1), (1, 2), (2, 0)], {}, ValueError, "from_edges"),
        (np.array([["a"]]), {}, TypeError, "numbers"),
        ([[0, None], [1, 0]], {}, TypeError, r"\(0, 1\) is None"),
        (np.array([[0, np.nan], [1, 0]]), {}, ValueError, r"\(0, 1\) is NaN"),
        (np.array([[0, np.nan], [1, 0]]), {"weight": False}, ValueError, "NaN"),
        (scipy.sparse.csr_array([[np.inf]]), {}, ValueError, "infinite"),
        (np.ma.masked_equal([[0, 1], [1, 0]], 0), {}, ValueError, "masked"),
        (scipy.sparse.coo_array((10**10, 10**10)), {}, ValueError, "at most"),
        ([[0, 1], [0, 0]], {"directed": False}, ValueError, r"\(0, 1\) is 1 and \(1, 0\) is 0"),
        ([[0]], {"weight": "w"}, ValueError, "a matrix has none"),
        (UNEQUAL, {"weight": True, "directed": False}, ValueError, "weighs 1.*weighs 2"),
        (UNEQUAL, {"weight": "cost"}, ValueError, "'cost'.*no edge has it.*'weight'"),
        (nx.Graph([(0, 1, {"w": "3"})]), {"weight": "w"}, TypeError, r"'w' of edge \(0, 1\)"),
        (cs.Graph(G), {"weight": True}, ValueError, "no weights"),
        (G, {"weight": 1}, TypeError, "weight"),
        (G, {"directed": "yes"}, TypeError, "directed"),
        (G, {"parallel": True}, ValueError, "parallel"),
        (G, {"max_length": -1}, ValueError, "max_length"),
        (G, {"max_length": 2.5}, ValueError, "max_length"),
        (G, {"max_length": float("nan")}, ValueError, "max_length"),
        (G, {"max_length": "3"}, TypeError, "max_length"),
        (G, {"max_length": True}, TypeError, "max_length"),
        (G, {"max_length": 10**15}, MemoryError, "max_length"),
        (G, {"max_length": 10**30, "memory_limit": 10**30}, MemoryError, "max_length"),
        (G, {"max_length": 10**4, "memory_limit": 1000}, MemoryError, "memory_limit is 1.0 kB"),
        (G, {"engine": "fast"}, ValueError, "engine.*'sieve'"),
        (G, {"threads": 0}, ValueError, "threads"),
        (G, {"timeout": -1}, ValueError, "timeout"),
        (G, {"timeout": float("nan")}, ValueError, "timeout"),
        (G, {"memory_limit": "1GB"}, TypeError, "memory_limit"),
        (G, {"thread": 2}, TypeError, "Did you mean 'threads'"),
    ],
)
@pytest.mark.parametrize("function", [cs.count_cycles, cs.count_paths, cs.path_series])
def test_bad_arguments(function, graph, options, error, message):
    with pytest.raises(error, match=message):
        function(graph, **options)


@pytest.mark.parametrize(
    ("function", "options", "error", "message"),
    [
        (cs.count_cycles, {"min_length": -2}, ValueError, "min_length"),
        (cs.count_paths, {"source": "0"}, ValueError, "source names '0'"),
        (cs.count_paths, {"target": [1]}, TypeError, "target"),
        (cs.path_series, {"sources": [0, 9]}, ValueError, "sources names 9"),
        (cs.path_series, {"targets": 0}, TypeError, r"pass \[0\]"),
    ],
)
def test_bad_vertices_and_bounds(function, options, error, message):
    with pytest.raises(error, match=message):
        function(G, **options)


@pytest.mark.parametrize(
    ("edges", "options", "error", "message"),
    [
        ([(0, 1, 2)], {}, ValueError, "not a pair"),
        (["ab"], {}, ValueError, "not a pair"),
        ([([0], 1)], {}, TypeError, "hashable"),
        ([(0, float("nan"))], {}, ValueError, "missing"),
        ([(0, 1)], {"nodes": [0]}, ValueError, "1, which is not in nodes"),
        ([(0, 1)], {"nodes": [0, 1, 0]}, ValueError, "more than once"),
        ([(0, 1)], {"weights": [1, 2]}, ValueError, "1 edges but 2 weights"),
    ],
)
def test_bad_edge_lists(edges, options, error, message):
    with pytest.raises(error, match=message):
        cs.Graph.from_edges(edges, directed=True, **options)


def test_a_series_too_large_for_memory_is_refused():
    with pytest.raises(MemoryError, match="fewer vertices"):
        cs.path_series(nx.empty_graph(100_000))


def test_generous_limits_are_no_error():
    counts = cs.count_cycles(G, 6.0, threads=10**9, timeout=float("inf"), memory_limit=1e30)
    assert counts.tolist() == [0, 0, 0, 0, 1, 0, 0]
