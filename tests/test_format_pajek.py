"""Pajek's networks and projects."""

import igraph
import networkx as nx
import pytest
from files import pairs, weights


def test_what_networkx_writes(read):
    original = nx.les_miserables_graph()
    nx.relabel_nodes(original, {"Valjean": "Jean Valjean"}, copy=False)
    graph = read("\n".join(nx.generate_pajek(original)), weight=True)
    assert nx.utils.graphs_equal(graph.to_networkx(), original)
    assert not read.notes


def test_a_two_mode_matrix_is_as_igraph_reads_it(read):
    content = "*Vertices 5 2\n*Matrix\n1 0 2\n0 3 4\n"
    expected = igraph.Graph.Read_Pajek(str(read.write(content, "two.net")))
    graph = read(content, weight=True)
    assert not graph.directed
    assert list(graph.edges) == [(u + 1, v + 1) for u, v in expected.get_edgelist()]
    assert weights(graph) == expected.es["weight"]


@pytest.mark.parametrize(
    ("content", "edges", "note"),
    [
        ("*Vertices 3 1\n*Edges\n1 2\n1 3\n", [(1, 2), (1, 3)], ""),
        ("*Vertices 3 1\n*Edges\n2 3\n", [(2, 3)], "one mode"),
        ("*Vertices 2 1\n*Matrix\n0 1\n0 0\n", [(1, 2)], ""),
        ('*Vertices 3\n*Arcs :1 "likes"\n1 2\n*Arcs:2 "owes"\n2 3\n', [(1, 2), (2, 3)], "2 relations"),
        ("*Vertices 3\n*Arcs\n1: 1 2\n2: 2 3\n", [(1, 2), (2, 3)], "2 relations"),
        ("*Vertices 2\n*Matrix :1\n0 1\n0 0\n*Matrix :2\n0 0\n1 0\n", [(1, 2), (1, 2)], "2 relations"),
        ('*Vertices 2\n1 "1" [1-*]\n*Edges\n1 2 1 [3-5, 7]\n', [(1, 2)], "time"),
        ("*Network n\n*Description\nOf 2 people\n*Vertices 2\n*Edges\n1 2\n", [(1, 2)], ""),
        ("*Partition p\n*Vertices 2\n1\n1\n*Vertices 2\n*Edges\n1 2\n", [(1, 2)], ""),
        ("*Vertices 3\n*Edges 2\n1 2\n", [(1, 2)], "cut short"),
        ("*Vertices 30\n*Edges\n1 2 1\n1 2", [(1, 2)], "cut short"),
        ("*Vertices 2\n1 a\n2 b\n", [], "cut short"),
    ],
)
def test_sections(read, content, edges, note):
    graph = read(content)
    assert pairs(graph.edges) == edges
    assert note in read.notes if note else not read.notes


def test_names(read):
    lines = [
        '"New York" 0.1 0.2',
        "'Le Mans' box",
        "Los Angeles 0.5 0.5",
        "Los Gatos",
        "O'Hare ic Red",
        '"it\'s"',
    ]
    content = "*Vertices 6\n" + "".join(f"{i} {text}\n" for i, text in enumerate(lines, 1)) + "*Edges\n"
    assert read(content).nodes == ("New York", "Le Mans", "Los Angeles", "Los Gatos", "O'Hare", "it's")


def test_an_edge_without_a_value_weighs_one(read):
    content = '*Vertices 5\n*Arcs\n1 2 c Red\n2 3 [1-4]\n3 4 -2.5 l "a b"\n4 5\n'
    assert weights(read(content, weight=True)) == [1, 1, -2.5, 1]


def test_a_project_holds_several_networks(read):
    content = "*Network a\n*Vertices 2\n*Arcs\n1 2\n*Cluster c\n1\n*Network b\n*Vertices 3\n*Edges\n2 3\n"
    graphs = read.all(content, "two.paj")
    assert [(graph.directed, graph.edges) for graph in graphs] == [(True, ((1, 2),)), (False, ((2, 3),))]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("*Vertices 4 2\n*Matrix\n1 1\n1", "truncated"),
        ("*Vertices 4 2\n*Matrix\n0 0 1 1\n", "truncated"),
        ("*Vertices 2\n*Matrix\n", "truncated"),
        ('*Vertices 3\n1 "a"\n', "truncated"),
        ("*Vertices 2\n*Edges\n1 2\n*Network next\n", "truncated"),
        ("*Vertices 3\n1\n2\n1\n", "partition"),
        ("*Vertices 2\n*Events\nTI 1\nAV 1\n", "time events"),
        ("*Vertices 2\n*Vector v\n*Vertices 2\n1\n2\n*Edges\n1 2\n", "line 6"),
        ("*Vertices 2\n*Edges\n1 2 1,5\n", "line 3: the weight"),
    ],
)
def test_bad_files(read, content, message):
    read.check_refused(message, content, weight=True)


def test_first_words_that_differ_are_the_names(read):
    assert read("*Vertices 2\n1 a red\n2 b red\n*Edges\n1 2\n").nodes == ("a", "b")
