"""Graphs of small treewidth that are too wide for a sweep."""

from fractions import Fraction

import cyclesieve as cs
import networkx as nx
import numpy as np
import pytest
from executors import Hasty
from fractals import corner, gasket, gasket_counts, gasket_series


def halin(children, depth):
    """A balanced tree whose leaves are joined in a ring."""
    tree = nx.balanced_tree(children, depth)
    nx.add_cycle(tree, range(len(tree) - children**depth, len(tree)))
    return tree


def test_the_recurrence_gives_the_published_counts():
    assert [gasket_counts(level)[0] for level in (1, 2, 3, 4)] == [1, 11, 1033, 1030304099]  # OEIS A234634


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("weight", [1, -2, 2**70, Fraction(1, 3)])
def test_a_gasket_by_length(weight, directed):
    level = 5 if weight == 2**70 else 6
    graph, (cycles, paths) = gasket(level, weight, directed), gasket_series(level, weight)
    found = cs.count_cycles(graph, min_length=3)
    assert np.trim_zeros(found, "b").tolist() == [count * (1 + directed) for count in cycles]
    found = cs.count_paths(graph, source=(0, 0), target=corner(level))
    assert np.trim_zeros(found, "b").tolist() == paths


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("weight", [1, -1, 3, 0.625, 0.5 + 0.001j])
def test_the_total_of_a_gasket(weight, directed):
    level = 8 if isinstance(weight, int) else 6
    graph, (cycles, paths) = gasket(level, weight, directed), gasket_counts(level, weight)
    found = [
        cs.count_cycles(graph, min_length=3, total=True),
        cs.count_paths(graph, source=(0, 0), target=corner(level), total=True),
    ]
    expected = [cycles * (1 + directed), paths]
    assert found == (expected if isinstance(weight, int) else pytest.approx(expected, rel=1e-10))


@pytest.mark.parametrize("lengths", [(1, 40), (30, 200), (300, 366)])
def test_a_range_of_lengths(lengths):
    (shortest, longest), cycles = lengths, gasket_series(6)[0] + [0] * 366
    found = cs.count_cycles(gasket(6), longest, min_length=shortest)
    assert found.tolist() == [0] * shortest + cycles[shortest : longest + 1]
    assert cs.count_cycles(gasket(6), longest, min_length=shortest, total=True) == sum(found)


def test_the_cycles_through_an_edge_are_those_that_go_with_it():
    graph = halin(3, 5)
    edges, by_edge, whole = list(graph.edges), cs.count_cycles(graph, by="edge"), cs.count_cycles(graph)
    # A cycle of a plane graph bounds some faces, and the least are the triangles between sibling leaves.
    assert whole[3] == 2 * 3**4
    assert by_edge.sum(axis=1).tolist() == [length * count for length, count in enumerate(whole)]
    for place in (0, 50, len(edges) - 1):
        without = cs.count_cycles(nx.restricted_view(graph, [], [edges[place]]))
        assert (whole - without).tolist() == by_edge[:, place].tolist()


def test_paths_with_free_ends_match_the_search():
    graph = halin(3, 5)
    for ends in ({}, {"source": 0}, {"target": 300}):
        found = cs.count_paths(graph, engine="frontier", **ends)
        assert found[:11].tolist() == cs.count_paths(graph, 10, engine="search", **ends).tolist()
        assert cs.count_paths(graph, engine="frontier", total=True, **ends) == sum(found)


def test_a_long_count_is_spread_over_an_executor():
    executor = Hasty()
    found = cs.count_cycles(gasket(7), executor=executor)
    assert np.trim_zeros(found, "b").tolist() == gasket_series(7)[0]
    assert len(executor.tasks) > 1
    assert {task.method.partition(":")[0] for task in executor.tasks} == {"trees"}
