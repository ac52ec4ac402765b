"""TSPLIB files."""

import pytest

TOP = "NAME : t\nTYPE : HCP\nDIMENSION : 3\n"
PAIRS = "EDGE_DATA_FORMAT : EDGE_LIST\nEDGE_DATA_SECTION\n1 2\n1 3\n2 3\n-1\n"
LISTS = "EDGE_DATA_FORMAT : ADJ_LIST\nEDGE_DATA_SECTION\n"


@pytest.mark.parametrize(
    ("body", "note"),
    [
        (PAIRS + "EOF\n", ""),
        (LISTS + "1 2 3 -1\n2 1 3 -1\n3 1 2 -1\n-1\n", ""),
        (LISTS + "1 2\n3 -1 2 3 -1 -1\n", ""),
        (PAIRS + "FIXED_EDGES :\n1 2\n-1\nEOF\n", "FIXED_EDGES"),
        ("FIXED_EDGES_SECTION\n1 2\n-1\n" + PAIRS, "FIXED_EDGES"),
    ],
)
def test_a_triangle(read, body, note):
    graph = read(TOP + body, parallel="distinct")
    assert (graph.directed, graph.edges) == (False, ((1, 2), (1, 3), (2, 3)))
    assert note in read.notes if note else not read.notes


def test_an_asymmetric_problem_has_arcs(read):
    assert read(TOP.replace("HCP", "ATSP") + PAIRS).directed


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("TYPE : TSP\nDIMENSION : 2\nNODE_COORD_SECTION\n1 1 2\n2 2 1\nEOF\n", "TSP holds points"),
        ("TYPE: ATSP\nDIMENSION: 2\nEDGE_WEIGHT_SECTION\n0 1\n2 0\n", "ATSP holds a table of distances"),
        ("TYPE : TOUR\nDIMENSION : 2\nTOUR_SECTION\n1\n2\n-1\n", "holds a tour"),
        (TOP + LISTS + "1 2 3 -1\n2 3", "truncated"),
        (TOP + LISTS + "1 2 3\nEOF\n", "does not end in -1"),
        (2 * (TOP + PAIRS), "several problems"),
        (PAIRS, "no DIMENSION"),
    ],
)
def test_bad_files(read, content, message):
    read.check_refused(message, content)


def test_opposite_pairs_are_parallel_edges(read):
    content = TOP + "EDGE_DATA_SECTION\n1 2\n2 1\n-1\n"
    assert len(read(content, parallel="distinct").edges) == 2
    assert len(read(content).edges) == 1
