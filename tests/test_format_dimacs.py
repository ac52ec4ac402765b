"""DIMACS and its descendants."""

import igraph
import pytest
from files import weights

FLOW = "p min 3 2\nn 1 4\nn 3 -4\na 1 2 0 4 7\na 2 3 1 5 8\n"


@pytest.mark.parametrize(
    "content",
    [
        "C a path\nP EDGE 3 2\nE 1 2\nE 2 3\n",
        "p col 3 2\nn 1 5\nd 2 euclid\nx seed 1\ne 1 2\ne 2 3\n",
        *(f"p {problem} 3 2\n1 2\nc between\n2 3\n" for problem in ("tw", "td", "tdp", "cep", "tww", "ds")),
        "p ocr 1 2 2\n1 2\n2 3\n",
        "p ocr 1 2 2 1\n2\n1\n3\n1 2\n2 3\n",
        "SECTION Graph\nNodes 3\nEdges 2\nE 1 2 1\nE 2 3 1\nEND\n\nSECTION Terminals\nT 1\nEND\nEOF\n",
    ],
)
def test_undirected_problems(read, content):
    graph = read(content)
    assert (graph.directed, graph.nodes, graph.edges, read.notes) == (False, (1, 2, 3), ((1, 2), (2, 3)), "")


def test_a_flow_network_that_igraph_writes(read):
    original = igraph.Graph([(0, 1), (1, 2), (2, 0)], directed=True)
    original.write_dimacs(str(read.folder / "flow"), 0, 2, [4, 5, 6])
    graph = read((read.folder / "flow").read_bytes(), weight=True)
    assert (graph.directed, graph.edges, weights(graph)) == (True, ((1, 2), (2, 3), (3, 1)), [4, 5, 6])


def test_the_weight_of_a_minimum_cost_flow_is_its_cost(read):
    graph = read(FLOW, weight=True)
    assert weights(graph) == [7, 8]
    assert "weight='capacity'" in read.notes
    assert weights(read(FLOW, weight="capacity")) == [4, 5]


@pytest.mark.parametrize("declared", [2, 4])
def test_edges_listed_both_ways_count_once(read, declared):
    content = f"p edge 3 {declared}\ne 1 2 5\ne 2 1 5\ne 2 3 6\ne 3 2 6\n"
    graph = read(content, weight=True, parallel="distinct")
    assert (graph.edges, weights(graph)) == (((1, 2), (2, 3)), [5, 6])
    assert "both ways" in read.notes
    assert "declares" not in read.notes


@pytest.mark.parametrize(
    ("content", "name", "message"),
    [
        ("p cnf 3 2\n1 2 0\n2 3 0\n", "a", "a formula"),
        ("P WCNF 3 1 9\n9 1 2 0\n", "a", "a formula"),
        ("h 1 2 0\n3 -1 0\n", "a.wcnf", "a formula"),
        ("p htd 3 1\n1 2 3\n", "a", "a hypergraph"),
        ("p hs 3 1\n1 2\n", "a", "a hypergraph"),
        ("s td 2 2 3\nb 1 1 2\nb 2 2 3\n1 2\n", "a", "a tree decomposition"),
        ("p aux sp co 1\nv 1 -73 41\n", "a", "coordinates"),
        ("p sets 4 1\n1 2 3 4\n", "a", "not a known kind of graph"),
        ("e 1 2\ne 2 3\n", "a.col", "expected DIMACS's 'p'"),
        ("p edge 2 1\ne 1 2\np edge 2 1\n", "a", "second problem"),
        ("p edge 30 3\ne 1 2\ne 2 3", "a", "truncated"),
        ("SECTION Graph\nNodes 3\nEdges 2\nE 1 2 1\n", "a", "truncated"),
    ],
)
def test_what_is_no_graph_is_refused_by_name(read, content, name, message):
    read.check_refused(message, content, name)


@pytest.mark.parametrize(("parallel", "count"), [("distinct", 2), ("merge", 1)])
def test_opposite_lines_that_the_header_counts_are_parallel_edges(read, parallel, count):
    assert len(read("p edge 2 2\ne 1 2\ne 2 1\n", parallel=parallel).edges) == count


def test_the_only_value_of_a_flow_networks_arcs_is_their_weight(read):
    graph = read("p min 2 2\nn 1 3\na 1 2 4\na 2 1 5\n", weight=True)
    assert (weights(graph), read.notes) == ([4, 5], "")
    read.check_refused("line 2: the weight is missing", "p min 2 2\na 1 2 4\na 2 1 0 5 6\n", weight=True)
