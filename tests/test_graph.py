"""Each kind of input, and the graph options."""

import copy
import pickle
from pathlib import Path

import cyclesieve as cs
import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import rustworkx
import scipy.sparse
from test_biadjacency import SPARSE

TRIANGLE = np.array([[0, 2, 5], [2, 0, 3], [5, 3, 0]])


@pytest.mark.parametrize(
    "convert",
    [
        np.ndarray.tolist,
        np.asfortranarray,
        np.ma.array,
        *(lambda a, t=t: a.astype(t) for t in (np.int8, np.uint64, np.float16, np.longdouble, object, ">i4")),
        *SPARSE.values(),
        scipy.sparse.csr_matrix,
        lambda a: scipy.sparse.csr_matrix(a).todense(),
    ],
)
def test_a_matrix_is_directed_and_weighted(convert):
    matrix = convert(TRIANGLE)
    assert cs.count_cycles(matrix).tolist() == [0, 0, 4 + 9 + 25, 60]
    assert cs.count_cycles(matrix, directed=False).tolist() == [0, 0, 0, 30]
    assert cs.count_cycles(matrix, weight=False).tolist() == [0, 0, 3, 2]


def test_sparse_repeats_add_up_and_stored_zeros_are_no_edge():
    values = np.array([100, 100, 1, 0, 4, -4], dtype=np.int8)
    matrix = scipy.sparse.coo_array((values, ([0, 0, 1, 1, 0, 0], [1, 1, 0, 1, 0, 0])))
    assert cs.Graph(matrix).edges == cs.Graph(matrix, weight=False).edges == ((0, 1), (1, 0))
    assert cs.count_cycles(matrix).tolist() == [0, 0, 200]
    assert matrix.data.tolist() == [100, 100, 1, 0, 4, -4]


def test_large_entries_are_not_rounded():
    assert cs.count_cycles([[0, 2**63 + 1], [-1.0, 0]])[2] == -(2**63) - 1
    assert cs.count_cycles(np.array([[2**64 - 1]], dtype=np.uint64))[1] == 2**64 - 1
    assert cs.count_cycles(np.array([[2.0**100]]))[1] == 2**100


def test_weight_false_accepts_any_finite_entries():
    assert cs.count_cycles(TRIANGLE / 7, weight=False).tolist() == [0, 0, 3, 2]
    assert cs.count_cycles((TRIANGLE / 7).tolist(), weight=False).tolist() == [0, 0, 3, 2]


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
def test_networkx_order_is_kept_and_the_graph_is_unchanged(kind):
    graph = kind([("c", "a"), ("b", "c"), ("a", "b"), ("b", "b"), ("c", "a")])
    graph.add_node(("x", 1))
    before = copy.deepcopy(graph)
    built = cs.Graph(graph)
    assert (built.nodes, built.edges) == (tuple(graph), tuple(graph.edges()))
    assert (len(built), built.directed) == (4, graph.is_directed())
    assert type(built.to_networkx()) is kind
    assert nx.utils.graphs_equal(built.to_networkx(), graph)
    assert nx.utils.graphs_equal(graph, before)


def test_networkx_views_are_read_as_they_appear():
    assert cs.count_cycles(nx.complete_graph(30).subgraph([29, 3, 17, 8])).tolist() == [0, 0, 0, 4, 3]


def test_attributes_count_only_when_asked_for():
    graph = nx.Graph([(0, 1, {"weight": 2, "sign": -1.0}), (1, 2, {"weight": np.int8(3)}), (2, 0)])
    counts = [cs.count_cycles(graph, weight=weight)[3] for weight in (None, False, True, "sign")]
    assert counts == [1, 1, 6, -1]


def test_a_graph_keeps_its_weights():
    built = cs.Graph(nx.Graph([(0, 0, {"w": 7})]), weight="w")
    assert [cs.count_cycles(built, weight=weight)[1] for weight in (None, True, "w", False)] == [7, 7, 7, 1]


def test_directed_true_makes_two_arcs_of_an_edge_but_one_of_a_loop():
    assert cs.count_cycles(nx.Graph([(0, 1), (1, 2), (2, 0), (0, 0)]), directed=True).tolist() == [0, 1, 3, 2]


def test_directed_false_joins_opposite_arcs():
    simple = nx.DiGraph([(0, 1, {"weight": 2}), (1, 0, {"weight": 2}), (2, 1, {"weight": 3})])
    joined = cs.Graph(simple, directed=False, weight=True).to_networkx()
    assert sorted(joined.edges(data="weight")) == [(0, 1, 2), (1, 2, 3)]
    multi = nx.MultiDiGraph([(0, 1), (0, 1), (1, 0), (1, 1), (1, 1)])
    assert cs.Graph(multi, directed=False).edges == ((0, 1), (0, 1), (1, 1), (1, 1))


def test_parallel_edges_are_distinct_unless_merged():
    graph = nx.MultiGraph()
    graph.add_weighted_edges_from([(0, 1, 2), (1, 0, 3), (0, 1, 2**63 - 1), (1, 2, 1), (2, 0, 1)])
    assert cs.count_cycles(graph).tolist() == [0, 0, 3, 3]
    assert cs.count_cycles(graph, parallel="merge").tolist() == [0, 0, 0, 1]
    assert cs.count_cycles(graph, parallel="merge", weight=True).tolist() == [0, 0, 0, 2**63 + 4]


def test_from_edges_takes_pairs_or_an_array():
    assert cs.Graph.from_edges(iter([("b", 1), (1, (2, 3))]), directed=True).nodes == ("b", 1, (2, 3))
    pairs = np.array([[5, 3], [3, 5]])
    with pytest.warns(UserWarning, match="both ways"):
        graph = cs.Graph.from_edges(pairs, directed=False, weights=np.array([2, 4]), nodes=[3, 4, 5])
    assert (graph.nodes, graph.edges) == ((3, 4, 5), ((5, 3), (3, 5)))
    assert cs.count_cycles(graph).tolist() == [0, 0, 8, 0]


@pytest.mark.parametrize("empty", [nx.Graph(), [], np.zeros((0, 0)), cs.Graph.from_edges([], directed=True)])
def test_the_empty_graph_has_nothing(empty):
    assert cs.count_cycles(empty, directed=False).tolist() == [0]
    assert cs.count_paths(empty, 2).tolist() == [0, 0, 0]
    assert cs.path_series(empty).shape == (1, 0, 0)


def test_a_graph_is_immutable():
    matrix = TRIANGLE.copy()
    graph = cs.Graph(matrix)
    matrix[:] = 0
    assert cs.count_cycles(graph, directed=False)[3] == 30
    for name in ("nodes", "edges", "directed", "other"):
        with pytest.raises(AttributeError):
            setattr(graph, name, ())


def test_pickles_open_whole_including_those_of_version_1():
    stored = pickle.loads((Path(__file__).parent / "fixtures" / "graph-v1.pickle").read_bytes())
    for graph in (stored, pickle.loads(pickle.dumps(stored))):
        assert (graph.nodes, graph.directed) == (("a", 2, (3, 4), "alone"), True)
        assert graph.edges == (("a", 2), (2, (3, 4)), ((3, 4), "a"))
        assert cs.count_cycles(graph).tolist() == [0, 0, 0, -15 * 2**70, 0]


def test_igraph_graphs():
    graph = igraph.Graph(4, [(0, 1), (1, 0), (1, 2), (2, 0)], directed=True)
    graph.es["weight"] = [2, 3, None, 5]
    assert cs.count_cycles(graph).tolist() == [0, 0, 1, 1, 0]
    assert cs.count_cycles(graph, weight=True).tolist() == [0, 0, 6, 10, 0]
    assert cs.count_cycles(igraph.Graph.Famous("petersen")).sum() == 57
    with pytest.raises(ValueError, match="no edge has it"):
        cs.count_cycles(graph, weight="cost")


@pytest.mark.parametrize("kind", [rustworkx.PyGraph, rustworkx.PyDiGraph])
def test_rustworkx_graphs_with_removed_vertices(kind):
    graph = kind()
    graph.add_nodes_from(list("abcd"))
    graph.add_edges_from([(0, 1, 9), (0, 2, 2), (2, 3, {"weight": 3}), (3, 0, None)])
    graph.remove_node(1)
    built = cs.Graph(graph, weight=True)
    assert (built.nodes, built.edges) == ((0, 2, 3), ((0, 2), (2, 3), (3, 0)))
    assert built.directed == (kind is rustworkx.PyDiGraph)
    assert cs.count_cycles(built).tolist() == [0, 0, 0, 6]


def test_data_frames():
    frame = pd.DataFrame({"amount": [2.5, 4.0], "To": ["007", 7], "From": [7, "007"]})
    graph = cs.Graph.from_edges(frame, directed=True, weights="amount")
    assert graph.edges == ((7, "007"), ("007", 7))
    assert cs.count_cycles(graph).tolist() == [0, 0, 10]
    assert cs.Graph.from_edges(pd.DataFrame([[1, 2]]), directed=False).edges == ((1, 2),)
    with pytest.raises(ValueError, match="just the two"):
        cs.Graph.from_edges(pd.DataFrame([[1, 2, 3]]), directed=False)
    with pytest.raises(ValueError, match="missing"):
        cs.Graph.from_edges(pd.DataFrame({"a": [1, None], "b": [2, 3]}, dtype="Int64"), directed=False)
