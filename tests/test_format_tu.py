"""The TU Dortmund collections."""

import pickle

import cyclesieve as cs
import pytest


def collection(folder, **files):
    for name, text in files.items():
        (folder / f"T_{name}.txt").write_text(text.replace(";", "\n"))
    return folder


@pytest.mark.parametrize(
    ("entries", "directed", "edges", "note"),
    [
        ("1, 2;2, 1;3, 3", False, ((0, 1), (2, 2)), ""),
        ("1, 2;2, 3;3, 1", False, ((0, 1), (1, 2), (0, 2)), "directed=True"),
        ("1, 2;2, 1;3, 1", True, ((0, 1), (1, 0), (2, 0)), "1 of 3 edges are listed one way only"),
        ("1, 2;2, 1;1, 2;2, 1", False, ((0, 1),), "2 lines repeat"),
    ],
)
def test_direction_follows_the_whole_matrix(read, tmp_path, entries, directed, edges, note):
    first, second = read.noting(cs.read_graphs, collection(tmp_path, A=entries, graph_indicator="1;1;1;2"))
    assert (first.directed, first.edges, second.directed, second.edges) == (directed, edges, directed, ())
    assert note in read.notes if note else not read.notes


def test_edges_listed_once_are_arcs_if_that_is_asked_for(tmp_path):
    graph = cs.read_graph(collection(tmp_path, A="1, 2;2, 3;3, 1", graph_indicator="1;1;1"), directed=True)
    assert graph.edges == ((0, 1), (1, 2), (2, 0))


def test_a_class_belongs_to_the_graph_with_its_number(read, tmp_path):
    folder = collection(tmp_path, A="1, 2;2, 1", graph_indicator="3;3;1", graph_labels="10;20;30")
    graphs = read.noting(cs.read_graphs, folder)
    assert [(len(graph), graph.label) for graph in graphs] == [(2, 30), (1, 10)]
    assert "no vertices" in read.notes


def test_a_collection_keeps_its_labels(tmp_path):
    collection(tmp_path, A="1, 2;2, 1;3, 4;4, 3;5, 4;4, 5", graph_indicator="1;1;2;2;2")
    collection(tmp_path, graph_labels="0;-1", node_labels="0;1;2;3;4", edge_labels="7;7;8;8;9;9")
    first, second = pickle.loads(pickle.dumps(cs.read_graphs(tmp_path)))
    assert (first.label, first.edges, first.edge_labels) == (0, ((0, 1),), (7,))
    assert (second.label, second.node_labels) == (-1, (2, 3, 4))
    assert list(second.to_networkx().edges(data="label")) == [(0, 1, 8), (1, 2, 9)]
