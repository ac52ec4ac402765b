"""Memory limits and timeouts hold whatever takes the memory or the time."""

import itertools
import math
import sys
import textwrap

import cyclesieve as cs
import networkx as nx
import numpy as np
import pytest
import sympy
from executors import complete, cycles
from test_running import python

pytestmark = pytest.mark.filterwarnings("ignore::cyclesieve.LongRunWarning")

LONG = 2**1000 + 1


def weighted(graph, weight):
    return cs.Graph.from_edges(list(graph.edges), directed=False, weights=[weight] * graph.size())


@pytest.mark.parametrize(
    "count",
    [
        lambda **run: cs.path_series(weighted(nx.path_graph(90), LONG), **run),
        lambda **run: cs.count_paths(weighted(nx.path_graph(500), LONG), source=0, **run),
        lambda **run: cs.count_cycles(weighted(nx.wheel_graph(60), LONG), by="edge", engine="search", **run),
        lambda **run: cs.count_cycles(
            weighted(nx.grid_2d_graph(8, 8), LONG), by="edge", engine="frontier", **run
        ),
        lambda **run: cs.count_label_sequences(
            complete(8, LONG**8), 5, node_label={v: v for v in range(8)}, kind="paths", **run
        ),
    ],
)
def test_long_integers_count_against_the_limit(count):
    with pytest.raises(MemoryError):
        count(memory_limit=8 * 10**6, threads=1)


def test_long_integers_that_fit_are_counted():
    series = cs.path_series(weighted(nx.path_graph(30), LONG), memory_limit=8 * 10**6)
    assert series[29, 0, 29] == LONG**29


@pytest.mark.parametrize("weight", [1, 0.5, 2j])
@pytest.mark.parametrize("by", ["vertex", "edge"])
def test_a_breakdown_takes_memory_only_for_the_lengths_that_occur(by, weight):
    n = 30_000
    edges = [(0, 1), (1, 2), (2, 0), *itertools.pairwise(range(2, n))]
    graph = cs.Graph.from_edges(edges, directed=True, weights=[weight] * len(edges))
    counts = cs.count_cycles(graph, by=by, memory_limit=5 * 10**7)
    assert counts.shape == (n + 1, n)
    assert counts[3].tolist() == [weight**3] * 3 + [0] * (n - 3)
    assert not counts[[0, 1, 2, 4, n]].any()


@pytest.mark.parametrize("by", ["vertex", "edge"])
def test_a_ring_has_one_row(by):
    counts = cs.count_cycles(nx.cycle_graph(20_000), by=by, memory_limit=5 * 10**7)
    assert counts[-1].tolist() == [1] * 20_000
    assert not counts[-9:-1].any()


@pytest.mark.parametrize("weight", [1, -1.5, 2**40])
@pytest.mark.parametrize("n", [70, 150])
def test_a_long_series_is_right_whether_it_stays_sparse_or_fills_up(n, weight):
    thin = cs.Graph.from_edges(itertools.pairwise(range(n)), directed=True, weights=[weight] * (n - 1))
    expected = np.zeros((n + 1, n, n), dtype=object)
    for start, end in itertools.combinations(range(n), 2):
        expected[end - start, start, end] = weight ** (end - start)
    found = cs.path_series(thin)
    assert np.array_equal(found != 0, expected != 0)
    wanted = expected[expected != 0].tolist()
    assert found[found != 0].tolist() == (pytest.approx(wanted, rel=1e-12) if weight == -1.5 else wanted)

    arcs = list(itertools.combinations(range(n // 2 + 10), 2))
    full = cs.path_series(cs.Graph.from_edges(arcs, directed=True, weights=[-1] * len(arcs)), n)
    for length, (start, end) in itertools.product(range(1, n + 1, 3), arcs[::17]):
        assert full[length, start, end] == (-1) ** length * math.comb(end - start - 1, length - 1)


CAPPED = """
    import resource, warnings, cyclesieve as cs, networkx as nx, numpy as np
    warnings.simplefilter("ignore")
    dense, grid = cs.Graph(nx.gnp_random_graph(60, 0.5, seed=1)), cs.Graph(nx.grid_2d_graph(17, 17))
    long = cs.Graph.from_edges(list(nx.path_graph(400).edges), directed=False, weights=[2**1000 + 1] * 399)
    ring = cs.Graph.from_edges(np.arange(1, 2 * 10**6 + 1).reshape(-1, 2) // 2 % 10**6, directed=True)
    cs.count_cycles(dense, 3)
    used = int(open("/proc/self/statm").read().split()[{field}]) * resource.getpagesize()
    resource.setrlimit(resource.{cap}, (used + (40 << 20),) * 2)
    for limit in (None, 10**11):
        for count in (
            lambda **run: cs.count_cycles(dense, 13, engine="halves", **run),
            lambda **run: cs.count_cycles(grid, engine="frontier", **run),
            lambda **run: cs.path_series(long, 60, sources=range(200), **run),
            lambda **run: cs.count_label_sequences(dense, 6, node_label=dict(enumerate(range(60))), **run),
            lambda **run: cs.count_cycles(ring, **run),
        ):
            try:
                count(memory_limit=limit, timeout=2)
            except (MemoryError, TimeoutError):
                pass
    print(cs.count_cycles(nx.complete_graph(16))[16])
"""


@pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's limits")
@pytest.mark.parametrize(("cap", "field"), [("RLIMIT_AS", 0), ("RLIMIT_DATA", 5)])
def test_a_cap_on_the_address_space_aborts_nothing(cap, field):
    script = textwrap.dedent(CAPPED).format(cap=cap, field=field)
    assert int(python(script)) == cycles(16, 16)


def test_a_timeout_ends_a_symbolic_search_that_finds_nothing():
    # One side is too small to lie between all of the other.
    graph = nx.bipartite.random_graph(40, 50, 0.6, seed=1)
    graph.add_edge(0, 1)
    graph = weighted(graph, sympy.Symbol("x"))
    with pytest.raises(TimeoutError):
        cs.count_hamiltonian_cycles(graph, timeout=0.1)


def test_a_timeout_ends_the_arithmetic_of_a_ring():
    class Endless:
        def __mul__(self, other):
            return self

        def __add__(self, other):
            while True:
                pass

    with pytest.raises(TimeoutError, match="within the timeout"):
        cs.count_cycles(complete(4, Endless()), timeout=0.1)
    assert cs.count_cycles(complete(4, sympy.Integer(2)), timeout=60)[3] == 4 * 8


def test_an_estimate_with_no_time_claims_nothing_of_a_large_graph():
    with pytest.warns(cs.ConvergenceWarning):
        estimate = cs.estimate_paths(cs.Graph(nx.path_graph(40_000)), 4, timeout=0)
    assert estimate.converged.tolist() == estimate.exact.tolist() == [True] + [False] * 4
    assert np.isinf(estimate.high[1:]).all()


def test_a_timeout_ends_the_making_of_sparse_matrices():
    with pytest.raises(TimeoutError):
        cs.path_series(nx.petersen_graph(), 10**6, sparse=True, timeout=0.1)
