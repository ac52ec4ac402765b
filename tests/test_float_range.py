"""Floats that overflow or underflow, on the way or in the end."""

import itertools

import cyclesieve as cs
import networkx as nx
import numpy as np
import pytest
from executors import complete, cycles


def triangle_with_detour(heavy):
    """The detour makes cycles of 7 and 8 edges."""
    detour = list(itertools.pairwise([0, 3, 4, 5, 6, 7, 1]))
    weights = [1.5] * 3 + [heavy] * 2 + [1.5] * 4
    return cs.Graph.from_edges([(0, 1), (1, 2), (2, 0), *detour], directed=False, weights=weights)


@pytest.mark.parametrize("heavy", [1e200, -1e308, 1e200j])
def test_huge_weights_on_nothing_that_is_counted_do_no_harm(engine, heavy):
    graph = triangle_with_detour(heavy)
    assert cs.count_cycles(graph, 6, engine=engine).tolist() == [0, 0, 0, 1.5**3, 0, 0, 0]
    assert cs.count_cycles(graph, 6, by="edge", engine=engine)[3].tolist() == [1.5**3] * 3 + [0] * 6
    assert cs.count_paths(graph, 5, source=0, target=1, engine=engine).tolist() == [0, 1.5, 2.25, 0, 0, 0]
    with pytest.raises(OverflowError, match="Rescale"):
        cs.count_cycles(graph, 7, engine=engine)


def test_long_dead_ends_of_even_weights_do_no_harm(engine):
    # No path from 0 to 1 has over four edges, but many longer ones start out.
    graph = nx.complete_bipartite_graph(3, 6)
    graph = cs.Graph.from_edges(list(graph.edges), directed=False, weights=[1.5e70] * 17 + [1.25])
    assert np.isfinite(cs.count_paths(graph, source=0, target=1, engine=engine)).all()
    assert cs.count_paths(graph, source=0, target=1, engine=engine)[2] == pytest.approx(6 * 1.5e70**2)


@pytest.mark.parametrize("weight", [1e-100, -1e-100, 1e-100j, 1e-62])
@pytest.mark.parametrize(
    "count",
    [
        cs.count_cycles,
        cs.count_hamiltonian_cycles,
        cs.hamiltonian_matrix,
        lambda graph, **run: cs.count_cycles(graph, by="edge", **run),
        lambda graph, **run: cs.count_paths(graph, source=0, **run),
        lambda graph, **run: cs.path_series(graph, sparse=True, **run),
    ],
)
def test_a_result_that_underflows_warns(engine, count, weight):
    with pytest.warns(RuntimeWarning, match="too small for floats"):
        count(complete(6, weight), engine=engine)


def test_the_other_lengths_stay_right(engine):
    with pytest.warns(RuntimeWarning, match="too small for floats"):
        counts = cs.count_cycles(complete(5, 1e-100), engine=engine)
    assert counts.tolist() == pytest.approx([0, 0, 0, cycles(5, 3) * 1e-300, 0, 0], rel=1e-12, abs=0)


def test_a_product_that_underflows_and_is_lifted_by_many_paths_is_right(engine):
    bundles = [pair for pair in itertools.pairwise(range(2, 43)) for _ in range(10)]
    graph = cs.Graph.from_edges([(0, 1), (1, 2), *bundles], directed=True, weights=[3e-162] * 2 + [1.0] * 400)
    counts = cs.count_paths(graph, source=0, target=42, engine=engine)
    assert counts[42] == pytest.approx(9e-284, rel=1e-12, abs=0)


def test_such_a_product_warns_where_it_cannot_be_counted_exactly():
    bundles = [pair for pair in itertools.pairwise(range(2, 603)) for _ in range(2)]
    weights = [3e-162] * 2 + [1.0] * 1200
    graph = cs.Graph.from_edges([(0, 1), (1, 2), *bundles], directed=True, weights=weights)
    with pytest.warns(RuntimeWarning, match="too small for floats"):
        cs.count_paths(graph, source=0, target=602)


def test_a_zero_with_nothing_to_count_is_no_underflow(engine):
    star = [(0, leaf) for leaf in range(2, 9)]
    graph = cs.Graph.from_edges([(0, 1), (1, 2), *star], directed=False, weights=[1e-100] * 9)
    assert np.flatnonzero(cs.count_cycles(graph, engine=engine)).tolist() == [3]


@pytest.mark.parametrize("weights", [[1e-200, 1e-200, 1.5e300], [1e200, 1e200, 1.5e-300]])
def test_label_sequences_survive_a_product_that_leaves_the_range(weights):
    graph = cs.Graph.from_edges([(0, 1), (1, 2), (2, 0)], directed=True, weights=weights)
    expected = weights[0] * weights[2] * weights[1]
    assert cs.count_label_sequences(graph, 3) == {(None,) * 3: pytest.approx(expected, rel=1e-12, abs=0)}


@pytest.mark.parametrize("labels", [{}, {"edge_label": {}}, {"edge_label": {}, "node_label": {}}])
def test_label_sequences_warn_of_underflow(labels):
    with pytest.warns(RuntimeWarning, match="too small for floats"):
        counts = cs.count_label_sequences(complete(4, 1e-150), 3, kind="paths", **labels)
    assert list(counts.values()) == pytest.approx([6e-150, 12e-300, 0], rel=1e-12, abs=0)
