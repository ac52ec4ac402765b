"""Trees, rings, acyclic digraphs and chains of blocks, at sizes where recurrences replace the engines."""

import collections
import itertools
import math
import random
from functools import partial

import cyclesieve as cs
import networkx as nx
import numpy as np
import oracles
import pytest
from strategies import Case

# The planner goes straight to a recurrence only on over 256 vertices.
LARGE = 260

WEIGHTS = {
    "unit": lambda rng: 1,
    "signs": lambda rng: rng.choice([-1, 1]),
    "small": lambda rng: rng.choice([1, 1, 1, -2, 3]),
    "huge": lambda rng: rng.choice([1, -1, -(2**63), rng.randint(-(2**70), 2**70)]),
    "real": lambda rng: rng.uniform(0.9, 1.1),
    "complex": lambda rng: complex(1, rng.uniform(-0.002, 0.002)),
}


def glued(rng, order, sizes, *, reach, chords=0.0):
    """Edges and rings of these sizes, each hung from one of the `reach` latest vertices."""
    n, pairs = 1, []
    while n < order:
        block = [rng.randrange(max(n - reach, 0), n), *range(n, n + rng.choice(sizes) - 1)]
        pairs += nx.cycle_graph(block).edges
        if len(block) > 3 and rng.random() < chords:
            pairs.append((block[0], block[2]))
        n = block[-1] + 1
    return n, pairs


def dressed(rng, n, pairs, weights, *, one_way=None):
    """With shuffled vertices. If `one_way` is given, that share of the edges are one arc and the rest two."""
    if one_way is not None:
        turned = [(u, v) if rng.random() < 0.9 else (v, u) for u, v in pairs]
        pairs = turned + [(v, u) for u, v in turned if rng.random() >= one_way]
    names = rng.sample(range(n), n)
    return Case(n, [(names[u], names[v], WEIGHTS[weights](rng)) for u, v in pairs], one_way is not None)


def assert_paths_match_brute_force(case, rng, bounds):
    """With no end, and with one or two."""
    graph, (source, target) = case.built(), rng.sample(sorted({u for u, *_ in case.edges}), 2)
    paths = collections.Counter()
    for vertices, used, weight in oracles.walks(*case):
        paths[len(used), vertices[0], vertices[-1]] += weight
    for first, last in [(None, None), (source, None), (None, target), (source, target)]:
        expected, is_mirrored = [0] * (case.n + 1), first is last is None and not case.directed
        for (length, u, v), weight in paths.items():
            if (u < v if is_mirrored else u != v) and first in (None, u) and last in (None, v):
                expected[length] += weight
        for (low, high), engine in itertools.product(bounds, ["auto", "search"]):
            counts = cs.count_paths(graph, high, min_length=low, source=first, target=last, engine=engine)
            assert_equal(counts, [0] * low + expected[low : high + 1])
    for rows, columns in [([source], range(case.n)), (range(case.n), [target])]:
        expected = [paths[entry] for entry in itertools.product(range(41), rows, columns)]
        assert_equal(cs.path_series(graph, 40, sources=rows, targets=columns).ravel(), expected)


def assert_equal(counts, expected):
    if counts.dtype.kind in "fc":
        np.testing.assert_allclose(counts, expected, rtol=1e-10)
    else:
        assert counts.tolist() == expected


@pytest.mark.parametrize("one_way", [None, 0.2, 1])
@pytest.mark.parametrize("weights", WEIGHTS)
@pytest.mark.parametrize(("sizes", "chords"), [([2], 0), ([2, 2, 2, 3, 4, 9], 0), ([2, 2, 2, 4, 5], 0.7)])
def test_paths_of_glued_blocks_match_brute_force(sizes, chords, weights, one_way):
    rng = random.Random(f"{sizes} {weights} {one_way}")
    n, pairs = glued(rng, 36, sizes, reach=8, chords=chords)
    case = dressed(rng, n, pairs, weights, one_way=one_way)._replace(n=LARGE)
    assert_paths_match_brute_force(case, rng, [(1, LARGE), (6, 33), (2, 5)])


@pytest.mark.parametrize("weights", WEIGHTS)
def test_paths_of_an_acyclic_digraph_with_long_chains_match_brute_force(weights):
    rng = random.Random(weights)
    pairs = [(v - rng.choice([1] * 15 + [2, 5]), v) for v in range(5, 80)]
    pairs += [sorted(rng.sample(range(80), 2)) for _ in range(6)]
    case = dressed(rng, LARGE, pairs, weights)._replace(directed=True)
    assert_paths_match_brute_force(case, rng, [(1, LARGE), (20, 33)])


@pytest.mark.parametrize(
    ("weights", "one_way", "chords"),
    [("unit", None, 0), ("signs", 0, 0), ("huge", None, 0), ("real", 0.01, 0), ("small", None, 1)],
)
def test_the_longest_paths_of_a_long_thin_graph_match_brute_force(weights, one_way, chords):
    rng = random.Random(weights)
    pairs = [*nx.path_graph(LARGE - 2).edges, (0, 90), (LARGE - 8, LARGE - 3), (1, LARGE - 2), (2, LARGE - 1)]
    case = dressed(rng, LARGE, pairs + [(LARGE - 8, LARGE - 5)] * chords, weights, one_way=one_way)
    bounds = [(1, LARGE), (1, 150), *((LARGE - missed, LARGE) for missed in (1, 2, 3, 4, 9))]
    assert_paths_match_brute_force(case, rng, bounds)


def path_or_ring(n, *, closed, directed, weights=None):
    ends = np.stack([np.arange(n), (np.arange(n) + 1) % n], axis=1)
    return cs.Graph.from_edges(ends[: n - 1 + closed], directed=directed, weights=weights)


@pytest.mark.parametrize("directed", [False, True])
def test_long_path_and_ring_have_their_closed_forms(directed):
    n = 20_000
    path, ring = (path_or_ring(n, closed=closed, directed=directed) for closed in (False, True))
    assert cs.count_paths(path).tolist() == [0, *range(n - 1, -1, -1)]
    assert cs.count_paths(ring).tolist() == [0, *[n] * (n - 1), 0]
    assert cs.count_connected_sets(path).tolist() == [0, *range(n, 0, -1)]
    assert cs.count_connected_sets(ring).tolist() == [0, *[n] * (n - 1), 1]
    assert cs.count_connected_sets(ring, dominating=True)[-4:].tolist() == [0, n, n, 1]
    assert (cs.count_hamiltonian_paths(path), cs.count_hamiltonian_paths(ring)) == (1, n)
    assert cs.count_cycles(ring, through=range(n // 2)).sum() == 1
    assert list(cs.count_label_sequences(ring, None).values()) == [1]


@pytest.mark.parametrize("weight", [-1, 2, -3, 2**64 + 1])
def test_long_products_of_long_integers_are_exact(weight):
    n = 1200 if abs(weight) < 10 else 400
    path = path_or_ring(n, closed=False, directed=True, weights=[weight] * (n - 1))
    assert cs.count_paths(path).tolist() == [0, *((n - k) * weight**k for k in range(1, n + 1))]


def test_hamiltonian_paths_of_large_trees_and_acyclic_digraphs():
    n = 20_000
    assert cs.count_hamiltonian_paths(nx.balanced_tree(3, 9)) == 0
    assert cs.count_hamiltonian_paths(nx.star_graph(n), source=0) == 0
    ladder = cs.Graph.from_edges([(v, v + step) for v in range(n) for step in (1, 2)], directed=True)
    assert cs.count_hamiltonian_paths(ladder) == 0
    ladder = cs.Graph.from_edges([*ladder.edges, (n, n + 1)], directed=True)
    assert cs.count_hamiltonian_paths(ladder) == cs.count_hamiltonian_paths(ladder, target=n + 1) == 1


def test_three_cliques_at_one_vertex_have_no_hamiltonian_path():
    assert cs.count_hamiltonian_paths(nx.windmill_graph(3, 60), engine="search") == 0


def test_a_chain_of_blocks_holds_counts_only_where_the_work_is():
    graph, n = nx.lollipop_graph(4, 1996), 2000
    assert cs.count_paths(graph, memory_limit=8 * 10**6).sum() == 30 + 15 * (n - 4) + math.comb(n - 3, 2)


@pytest.mark.parametrize("seed", range(30))
def test_connected_sets_of_glued_rings_match_brute_force(seed):
    rng = random.Random(seed)
    n, pairs = glued(rng, rng.randint(1, 8), [[2], [2, 3, 4], [3, 5]][seed % 3], reach=5)
    case = dressed(rng, n + (seed % 5 == 0), pairs, "unit", one_way=[None, 0.5][seed % 2])
    for dominating in (False, True):
        sizes = list(map(len, oracles.connected_sets(nx.Graph(case.graph()), dominating)))
        for most in (case.n, case.n // 2, case.n - 1):
            counts = cs.count_connected_sets(case.built(), most, dominating=dominating)
            assert counts.tolist() == [sizes.count(size) for size in range(most + 1)]


def test_connected_sets_of_a_star_are_binomial():
    n, star = 1500, nx.star_graph(1500)
    with_hub = [math.comb(n, leaves) for leaves in range(n + 1)]
    assert cs.count_connected_sets(star).tolist() == [0, n + 1, *with_hub[1:]]
    assert cs.count_connected_sets(star, 900, dominating=True).tolist() == [0, *with_hub[:900]]


def test_labelled_cycles_stay_in_their_blocks():
    triangles = nx.Graph(glued(random.Random(1), 401, [3], reach=1)[1])
    assert cs.count_label_sequences(triangles, None) == {(None,) * 3: 200}
    both_ways = nx.cycle_graph(20_000).to_directed()
    assert list(cs.count_label_sequences(both_ways, None).values()) == [20_000, 2]


@pytest.mark.parametrize(
    "count", [cs.count_paths, cs.count_connected_sets, partial(cs.count_connected_sets, dominating=True)]
)
def test_long_integers_in_a_recurrence_respect_the_memory_limit(count):
    comb = [(v - 1 - (v % 2 == 0 and v > 1), v) for v in range(1, 20_000)]
    graph = cs.Graph.from_edges(comb, directed=False, weights=[3] * len(comb))
    with pytest.raises(MemoryError, match="memory_limit"):
        count(graph, memory_limit=4 * 10**6)


@pytest.mark.parametrize("seed", range(24))
def test_nearly_spanning_paths_of_glued_blocks_match_brute_force(seed):
    rng = random.Random(seed)
    n, pairs = glued(rng, 22, [2, 2, 3, 4, 6], reach=2, chords=0.5 * (seed % 2))
    case = dressed(rng, n, pairs, "small", one_way=[None, 0.1, 0.4][seed % 3])
    graph = case.built()
    for ends in ({}, {"source": case.edges[0][0]}, {"target": case.edges[-1][0]}):
        expected = oracles.count_paths(*case, **ends)
        for low in range(n - 8, n):
            # The sieve is slow on the whole of such a graph, so the planner reduces it.
            counts = cs.count_paths(graph, min_length=low, engine="sieve", **ends)
            assert counts[low:].tolist() == expected[low:]
