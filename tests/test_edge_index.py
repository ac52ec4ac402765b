"""Edge indices, and the objects of graph learning that hold them."""

import pickle
from collections import namedtuple

import cyclesieve as cs
import networkx as nx
import numpy as np
import oracles
import pytest
from cyclesieve.ml import PathCycleKernel
from hypothesis import given
from strategies import multigraphs
from test_input import Tensor, TensorOnDevice

TRIANGLE = [[0, 1, 1, 2, 2, 0], [1, 0, 2, 1, 0, 2]]


class Data:
    """Like that of PyTorch Geometric, whose length and items are those of its attributes."""

    def __init__(self, edge_index=TRIANGLE, num_nodes=None, **attributes):
        vars(self).update(edge_index=Tensor(edge_index), num_nodes=num_nodes, **attributes)

    def __len__(self):
        return len(vars(self))

    def __iter__(self):
        return iter(vars(self).items())


class Dataset(list):
    """It passes on its graphs' attributes, end to end."""

    edge_index, num_nodes = np.hstack([TRIANGLE, TRIANGLE]), 6


class Batch(Data):
    def to_data_list(self):
        return [Data(), Data()]


@pytest.mark.parametrize(
    "form",
    [
        list,
        np.array,
        Tensor,
        TensorOnDevice,
        lambda rows: np.array(rows, np.uint8),
        lambda rows: tuple(map(Tensor, rows)),
        lambda rows: [list(Tensor(row)) for row in rows],
    ],
)
def test_each_column_is_an_arc(form):
    graph = cs.Graph.from_edge_index(form([[3, 0, 3], [1, 3, 3]]), directed=True)
    assert (graph.nodes, graph.edges) == ((0, 1, 2, 3), ((3, 1), (0, 3), (3, 3)))


@pytest.mark.parametrize("empty", [[], [[], []], np.zeros((2, 0))])
def test_vertices_may_be_isolated(empty):
    assert len(cs.Graph.from_edge_index(empty, directed=False)) == 0
    assert len(cs.Graph.from_edge_index(empty, Tensor(4), directed=False)) == 4


@given(multigraphs())
def test_counts_agree_with_brute_force(engine, case):
    arcs = oracles.arcs_of(case.edges, case.directed)
    tails, heads, weights = ([arc[i] for arc in arcs] for i in range(3))
    graph = cs.Graph.from_edge_index([tails, heads], case.n, directed=case.directed, weights=weights)
    assert cs.count_cycles(graph, engine=engine).tolist() == oracles.count_cycles(*case)


@pytest.mark.parametrize(
    ("edge_index", "options", "message"),
    [
        ([[0, 1], [1, 2], [2, 0]], {}, "Transpose"),
        (np.zeros((3, 2), int), {}, "Transpose"),
        ([0, 1], {}, "shape"),
        ([[0, 1], 2], {}, "must list vertices"),
        ([[0, 1], [1]], {}, "2 tails but 1 heads"),
        ([[0], [-1]], {}, "from 0"),
        ([[0], [3]], {"num_nodes": 3}, "raise num_nodes"),
        ([[0], [2**32]], {}, "at most"),
        ([[0], [2**70]], {}, "at most"),
        (np.array([[0], [2**63]], np.uint64), {}, "at most"),
        (np.ones((2, 3)), {}, "integers"),
        (np.ones((2, 3), bool), {}, "integers"),
        ([[0], [1.0]], {}, "integers"),
        ([["a"], ["b"]], {}, "from_edges"),
        (np.ma.masked_equal([[0], [1]], 1), {}, "masked"),
        (None, {}, "must be an array"),
        (Data(), {}, "Graph itself"),
        (TRIANGLE, {"num_nodes": 3.0}, "whole number"),
        (TRIANGLE, {"num_nodes": -1}, "0 or more"),
        (TRIANGLE, {"weights": [1, 2, 3]}, "6 edges but 3 weights"),
        (TRIANGLE, {"weights": range(6)}, "Make them equal"),
    ],
)
def test_bad_indices_are_refused(edge_index, options, message):
    with pytest.raises((TypeError, ValueError), match=message):
        cs.Graph.from_edge_index(edge_index, directed=False, **options)


CALLS = {
    "count_cycles": lambda graph, **options: cs.count_cycles(graph, by="edge", **options).tolist(),
    "count_paths": lambda graph, **options: cs.count_paths(graph, **options).tolist(),
    "path_series": lambda graph, **options: cs.path_series(graph, **options).tolist(),
    "hamiltonian": cs.count_hamiltonian_cycles,
    "simple_cycles": lambda graph, **options: list(cs.simple_cycles(graph, **options)),
    "sets": lambda graph, **options: cs.count_connected_sets(graph, **options).tolist(),
    "sequences": lambda graph, **options: cs.count_label_sequences(graph, 3, **options),
    "estimate": lambda graph, **options: repr(cs.estimate_cycles(graph, 3, seed=1, **options)),
    "plan": lambda graph, **options: bool(cs.plan(graph, **options).engine),
}


@pytest.mark.parametrize("call", CALLS.values(), ids=CALLS)
@pytest.mark.parametrize(
    "graph",
    [
        Data(),
        {"edge_index": TRIANGLE, "num_nodes": 3},
        namedtuple("Pair", "edge_index num_nodes")(TRIANGLE, 3),
    ],
)
def test_an_object_is_a_graph_and_warns_once_of_opposite_arcs(graph, call):
    triangle = nx.complete_graph(3)
    assert call(graph, directed=False) == call(triangle)
    with pytest.warns(UserWarning, match="directed=False") as caught:
        assert call(graph) == call(graph, directed=True) == call(triangle.to_directed())
    assert [warning.filename for warning in caught] == [__file__]


@pytest.mark.parametrize("edge_index", [[[0, 1, 1], [1, 0, 2]], [[0], [0]], [[0, 2, 1], [1, 3, 0]]])
def test_other_objects_do_not_warn(edge_index):
    assert cs.Graph(Data(edge_index)).directed


def test_attributes_give_weights_when_asked():
    data = Data(edge_weight=Tensor([2, 2, 3, 3, -5, -5]), edge_attr=Tensor([[7]] * 6))
    counts = [cs.count_cycles(data, directed=False, weight=w)[3] for w in (None, True, "edge_attr")]
    assert counts == [1, -30, 343]
    assert cs.balance(data, 3, directed=False).negative[3] == 1
    with pytest.raises(ValueError, match="'edge_weight', but the graph has none"):
        cs.Graph(Data(), weight=True)


def test_attributes_give_labels():
    data = Data(x=Tensor([[1, 0], [0, 1], [0, 1]]), bond=Tensor([[1], [1], [2], [2], [1], [1]]))
    found = cs.count_label_sequences(data, 3, node_label="x", edge_label="bond", directed=False)
    assert found == {((0, 1), 1, (1, 0), 1, (0, 1), 2): 1}
    with pytest.raises(ValueError, match="one entry for each vertex"):
        cs.count_label_sequences(data, 3, node_label="bond", directed=False)
    with pytest.raises(ValueError, match="labels differ"):
        cs.count_label_sequences(Data(bond=list(range(6))), 3, edge_label="bond", directed=False)


@pytest.mark.parametrize("graphs", [[Data(), Data()], Dataset([Data(), Data()])])
def test_several_graphs_are_not_one(graphs):
    with pytest.raises(TypeError, match="one at a time"):
        cs.count_cycles(graphs)


@pytest.mark.parametrize("graphs", [[Data(), Data()], Dataset([Data(), Data()]), Batch()])
def test_the_kernel_takes_collections(graphs):
    kernel = PathCycleKernel(kind="cycles", normalize=False)
    with pytest.warns(UserWarning, match="directed=False") as caught:
        assert kernel.fit_transform(graphs).tolist() == [[3**2 + 2**2] * 2] * 2
    assert len(caught) == 1
    assert kernel.set_params(directed=False).fit_transform(graphs).tolist() == [[1, 1], [1, 1]]
    with pytest.raises(TypeError, match="list of graphs"):
        kernel.fit(Data())


def test_a_kernel_that_was_pickled_without_directed_works():
    kernel = PathCycleKernel().fit([nx.cycle_graph(3)])
    del kernel.directed
    assert pickle.loads(pickle.dumps(kernel)).transform([nx.cycle_graph(3)]) == pytest.approx(1)


@pytest.mark.parametrize("order", [3, 2000])
def test_from_edges_warns_if_every_edge_is_given_both_ways(order):
    ring = list(nx.cycle_graph(order).to_directed().edges)
    with pytest.warns(UserWarning, match="triangle counts 8"):
        graph = cs.Graph.from_edges([(0, 0), *ring], directed=False)
    assert cs.count_cycles(graph)[order] == 2**order
    assert cs.count_cycles(graph, parallel="merge")[order] == 1
    for quiet in ([(0, 0)], [*ring, (0, -1)], [*ring[:2], (0, -1), *ring[2:]], [(0, 1), (0, 1)]):
        cs.Graph.from_edges(quiet, directed=False)


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph])
def test_the_edge_view_of_networkx_is_no_edge_index(kind):
    graph = nx.cycle_graph(3, kind)
    assert cs.Graph.from_edges(graph.edges, directed=graph.is_directed()).edges == tuple(graph.edges)
    with pytest.raises(TypeError, match="graph must be"):
        cs.Graph(graph.edges)
