"""Counts that skip most of the planning: in tiny graphs, and near a few vertices of a large one."""

import itertools
import random
from fractions import Fraction

import cyclesieve as cs
import numpy as np
import oracles
import pytest

WEIGHTS = [[1], [1, -1], [3, -(2**40), 0], [0.5, 2.0, -1.0], [1j, 2], [Fraction(1, 3), 2]]


def built(n, edges, directed):
    pairs, weights = [edge[:2] for edge in edges], [edge[2] for edge in edges]
    return cs.Graph.from_edges(pairs, nodes=range(n), directed=directed, weights=weights)


def weighed(rng, pairs):
    pool = rng.choice(WEIGHTS)
    return [(u, v, rng.choice(pool)) for u, v in pairs]


def approx(values):
    return pytest.approx(np.ravel(values).tolist(), rel=1e-12)


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("n", [6, 20, 63, 64, 65])
@pytest.mark.parametrize("seed", range(4))
def test_rings_with_chords_on_both_sides_of_a_word(seed, n, directed):
    rng = random.Random(100 * n + seed)
    names = rng.sample(range(n), n)
    pairs = [*itertools.pairwise([*names, names[0]]), *(rng.choices(names, k=2) for _ in range(3))]
    edges = [(u, v, rng.choice([[1], [1, -1], [0.5, 2.0], [1j, 1]][seed])) for u, v in pairs]
    graph, (source, target) = built(n, edges, directed), rng.sample(range(n), 2)
    for low, high, through in [(1, n, None), (n, n, None), (4, 6, None), (1, n, [n - 1])]:
        for by, counts in oracles.breakdowns(n, edges, directed, low, high, through).items():
            found = cs.count_cycles(graph, high, min_length=low, by=by, through=through)
            assert found.ravel().tolist() == approx(counts)
    for ends in [{}, {"source": source}, {"target": target}, {"source": source, "target": target}]:
        assert cs.count_paths(graph, **ends).tolist() == approx(
            oracles.count_paths(n, edges, directed, **ends)
        )
    series = oracles.path_series(n, edges, directed).astype(complex)
    np.testing.assert_allclose(cs.path_series(graph), series, rtol=1e-12)


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("seed", range(12))
def test_a_short_query_in_a_large_graph(seed, directed, engine):
    """The rest hangs on a tail, too far away to matter. The near vertices have scattered numbers."""
    rng, near, tail, n = random.Random(seed), 8, 7, 12_000
    pairs = [rng.choices(range(near), k=2) for _ in range(rng.randint(10, 16))]
    edges = weighed(rng, [*pairs, *itertools.pairwise(range(near - 1, near + tail))])
    names, small = rng.sample(range(n), n), near + tail
    rest = [(v - 1, v, 1) for v in range(small, n)]
    graph = built(n, [(names[u], names[v], w) for u, v, w in edges + rest], directed)
    length, chosen = rng.randint(1, 5), rng.choices(range(near), k=3)
    source, target = rng.sample(range(near), 2)

    for ends in [{"source": source}, {"target": target}, {"source": source, "target": target}]:
        found = cs.count_paths(graph, length, engine=engine, **{end: names[v] for end, v in ends.items()})
        assert found.tolist() == approx(oracles.count_paths(small, edges, directed, **ends)[: length + 1])
    found = cs.count_cycles(graph, length, through=[names[v] for v in chosen], engine=engine)
    assert found.tolist() == approx(oracles.breakdowns(small, edges, directed, 1, length, chosen)[None])
    rows, columns = chosen, [chosen[0], source, target]
    found = cs.path_series(
        graph, length, sources=[names[v] for v in rows], targets=[names[v] for v in columns], engine=engine
    )
    expected = oracles.path_series(small, edges, directed)[: length + 1, rows][:, :, columns]
    assert found.ravel().tolist() == approx(expected)


@pytest.mark.parametrize("length", [6, 7, 12, 1000])
@pytest.mark.parametrize("weight", [1, 2**20, 0.5, 2j, Fraction(1, 3)])
def test_by_edge_to_more_than_the_vertices(length, weight):
    ring = built(6, [(v, (v + 1) % 6, weight) for v in range(6)], directed=False)
    expected = [[weight**6 * (k == 6)] * 6 for k in range(length + 1)]
    assert cs.count_cycles(ring, length, by="edge").tolist() == expected
