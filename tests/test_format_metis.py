"""METIS and Chaco graphs."""

import networkx as nx
import pytest
from cyclesieve._io.formats import metis
from files import pairs, weights

RING = "4 4\n2 4\n1 3\n2 4\n1 3\n"


def written(graph):
    rows = (" ".join(str(other + 1) for other in graph[vertex]) for vertex in range(len(graph)))
    return f"{len(graph)} {graph.number_of_edges()}\n" + "\n".join(rows) + "\n"


@pytest.mark.parametrize(
    "original",
    [
        nx.karate_club_graph(),
        nx.petersen_graph(),
        nx.path_graph(5),
        nx.disjoint_union(nx.empty_graph(1), nx.cycle_graph(3)),
        nx.complete_bipartite_graph(700, 3),
        nx.disjoint_union(nx.cycle_graph(700), nx.complete_graph(4)),
        nx.gnm_random_graph(30, 12, seed=1),
        nx.gnm_random_graph(20_000, 110_000, seed=1),
    ],
)
def test_a_graph_that_adds_up_needs_no_suffix(read, original):
    graph = read(written(original))
    assert (graph.directed, len(graph), read.notes) == (False, len(original), "")
    assert pairs(graph.edges) == pairs((u + 1, v + 1) for u, v in original.edges)


@pytest.mark.parametrize("spacing", ["\n", "\n\n"])
@pytest.mark.parametrize("end", ["", "\n", "\n\n\n\n"])
def test_blank_lines_are_lone_vertices(read, spacing, end):
    content = "\n% top\n6 2\n\n4 5\n% between\n\n2\n2".replace("\n", spacing) + end
    graph = read(content)
    assert (len(graph), graph.edges) == (6, ((2, 4), (2, 5)))


@pytest.mark.parametrize(
    "content",
    [
        "3 2 1\n2 5\n1 5 3 0.5\n2 0.5\n",
        "3 2 011\n9 2 5\n9 1 5 3 0.5\n9 2 0.5\n",
        "3 2 111 2\n7 8 9 2 5\n7 8 9 1 5 3 0.5\n7 8 9 2 0.5\n",
    ],
)
def test_weights_of_edges_are_told_from_those_of_vertices(read, content):
    graph = read(content, weight=True)
    assert (graph.edges, weights(graph)) == (((1, 2), (2, 3)), [5, 0.5])


def test_a_ring_needs_its_suffix(read):
    assert not read.ask(metis.fits, RING, "ring.txt")
    assert read(RING, "ring.graph", columns=(0, 1), header=False).edges == ((4, 4), (2, 4), (1, 3))
    assert read(RING, "ring.graph").edges == ((1, 2), (1, 4), (2, 3), (3, 4))


def test_paces_directed_graphs(read):
    graph = read("4 4 0\n2\n3 4\n1\n\n")
    assert (graph.directed, graph.edges) == (True, ((1, 2), (2, 3), (2, 4), (3, 1)))
    assert "PACE" in read.notes


@pytest.mark.parametrize(
    ("content", "name", "message"),
    [
        ("4 3\n2 3\n1 3\n1\n2\n", "a.graph", "vertex 2 lists 3 more often"),
        ("4 4\n2 3\n1 3\n1 2 4\n", "a.graph", "truncated"),
        ("5 5\n2 5\n1 3\n2 4\n", "a.graph", "truncated"),
        ("3 2\n1\n0 2\n1\n", "a.metis", "line 3: a neighbour must be a whole number from 1"),
        ("3 2 1\n2 5\n1 6 3 1\n2 1\n", "a.graph", "different weights"),
        ("3 2\n2\n1 3\n2\n", "a.graph", "has none"),
        ("3 1\n1 2 3\n2 3 4\n3 4 5\n", "a.graph", "mesh"),
        ("30\n" + "".join(f"{i} {i + 1} {i + 2}\n" for i in range(1, 31)), "strip.txt", "mesh"),
        ("2\n1 2 3\n2 3 4\n", "a.mesh", "this is a METIS mesh"),
        ("3 7\n1 2\n1 7 5 6\n5 6 4\n", "a.hgr", "this is an hMETIS hypergraph"),
    ],
)
def test_bad_files(read, content, name, message):
    read.check_refused(message, content, name, weight=True)
