"""A table of numbers that is square, or nearly so, is a matrix or an error."""

import math

import cyclesieve as cs
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from files import written

ARCS = (("a", "b"), ("a", "d"), ("b", "c"), ("c", "a"))


def text(matrix, separator=" "):
    return "".join(separator.join(map(str, row)) + "\n" for row in matrix)


def random_matrix(rows, columns, highest=1):
    rng = np.random.default_rng(rows * columns)
    matrix = rng.integers(1, highest + 1, (rows, columns)) * (rng.random((rows, columns)) < 0.5)
    np.fill_diagonal(matrix, 0)
    return matrix


@pytest.mark.parametrize(
    "content",
    [
        ",d,c,b,a\na,1,0,1,0\nb,0,1,0,0\nc,0,0,0,1\nd,0,0,0,0\n",
        '"a" "b" "c" "d"\n"a" NA 1 0 1\n"b" 0 NA 1 0\n"c" 1 0 NA 0\n"d" 0 0 0 NA\n',
        '"","V1","V2","V3","V4"\n"a",0,1,0,1\n"b",0,0,1,0\n"c",1,0,0,0\n"d",0,0,0,0\n',
        "who;a;b;c;d\na;-;1;;1\nb;;-;1;\nc;1;;-;\nd;;;;-\n",
        "a,b,c,d\n0,1,0,1\n0,0,1,0\n1,0,0,0\n0,0,0,0\n",
        ",,a,b,c,d,\n,a,0,1,0,1,\n,b,0,0,1,0,\n,c,1,0,0,0,\n,d,0,0,0,0,\n",
        ",a,b,c,d\na,FALSE,TRUE,FALSE,TRUE\nb,FALSE,FALSE,TRUE,FALSE\nc,TRUE,FALSE,FALSE,FALSE\nd,,,,\n",
    ],
)
def test_labelled_matrices(read, content):
    assert read(content).edges == ARCS


def test_labels_match_as_r_respells_them(read):
    assert read('"","X2","New.York"\n"New York",1,0\n"2",0,0\n').edges == (("New York", "2"),)


@pytest.mark.parametrize("order", [4, 7, 30])
@pytest.mark.parametrize("index", [False, True])
@pytest.mark.parametrize("header", [False, True])
def test_what_pandas_writes(read, order, index, header):
    matrix = random_matrix(order, order, 9)
    graph = read(pd.DataFrame(matrix).to_csv(index=index, header=header), weight=True, directed=True)
    assert (nx.to_numpy_array(graph.to_networkx(), range(order)) == matrix).all()


def as_matrix(graph):
    return nx.to_numpy_array(graph.to_networkx(), graph.nodes).tolist()


DISTANCES = [[0, 3, 5, 7], [3, 0, 2, 4], [5, 2, 0, 6], [7, 4, 6, 0]]


@pytest.mark.parametrize("format", [None, "adjacency"])
@pytest.mark.parametrize("diagonal", ["0", "inf", "-", "NA"])
@pytest.mark.parametrize(
    "matrix",
    [
        DISTANCES,
        *([[abs(i - j) for j in range(order)] for i in range(order)] for order in (3, 4, 9)),
        [[(j - i) % 7 for j in range(7)] for i in range(7)],
    ],
)
def test_a_first_row_that_matches_the_first_column_is_still_a_vertex(read, matrix, diagonal, format):
    content = text([[entry or diagonal for entry in row] for row in matrix], ",")
    assert as_matrix(read(content, weight=True, format=format)) == matrix
    assert "read as entries. Otherwise pass header=True" in read.notes
    assert as_matrix(read(content, weight=True, format=format, header=False)) == matrix
    assert "header=" not in read.notes


def test_decimal_distances_are_in_no_doubt(read):
    upper = np.triu(np.random.default_rng(0).random((10, 10)), 1)
    graph = read(written(lambda matrix, file: np.savetxt(file, matrix), upper + upper.T))
    assert (cs.count_cycles(graph, 3)[3], read.notes) == (math.comb(10, 3), "")


@pytest.mark.parametrize("content", ["0,1,0\n1,0,1\n0,1,0\n", ",1,\n1,,1\n,1,\n"])
def test_the_matrix_of_a_path_keeps_its_first_vertex(read, content):
    assert read(content, format="adjacency", separator=",").edges == ((0, 1), (1, 2))


def test_with_a_header_the_same_numbers_are_labels(read):
    graph = read(text(DISTANCES), header=True, weight=True)
    assert (graph.nodes, as_matrix(graph), read.notes) == ((3, 5, 7), [[0, 2, 4], [2, 0, 6], [4, 6, 0]], "")


@pytest.mark.parametrize(
    ("corner", "labels", "matrix"),
    [
        (0, [11, 12, 14], [[0, 1, 1], [1, 0, 1], [1, 1, 0]]),
        (0, [1, 2, 3], [[0, 5, 0], [0, 0, 6], [7, 0, 0]]),
        (4, [1, 2, 3, 4], DISTANCES),
        (0, [1, 2, 3, 4, 5, 6], (5 * nx.to_numpy_array(nx.cycle_graph(6), dtype=int)).tolist()),
        (0, [-1, 0, 1], [[0, 1, 0], [0, 0, 1], [1, 0, 0]]),
        (0, ["1.1", "1.2", "2.1"], [[0, 1, 1], [1, 0, 1], [1, 1, 0]]),
        ("", ["1.1", "1.2", "2.1"], [["", 1.0, 1.0], [1.0, "", 1.0], [1.0, 1.0, ""]]),
        ("", [-1, 0, 1], [["", 2, 4], [2, "", 6], [4, 6, ""]]),
        ("", [0, 1], [["", 1.0], [1.0, ""]]),
        ("", [3, 5, 7], [["", 2, 4], [2, "", 6], [4, 6, ""]]),
    ],
)
def test_numbers_that_are_unlike_the_entries_are_labels_with_a_note(read, corner, labels, matrix):
    rows = [[corner, *labels], *([label, *row] for label, row in zip(labels, matrix, strict=True))]
    graph = read(text(rows, ","), weight=True)
    assert (list(graph.nodes), as_matrix(graph)) == (labels, [[x or 0 for x in row] for row in matrix])
    assert "read as labels. Otherwise pass header=False" in read.notes
    assert len(read(text(rows, ","), header=False, format="adjacency")) == len(rows)


def test_numbers_that_are_taken_for_labels_on_one_side_are_noted(read):
    read(text([[(i - j) ** 2 for j in range(8)] for i in range(7)]))
    assert "first column were read as labels" in read.notes
    read("0 1 2\n1 0 1\n", format="biadjacency")
    assert "header=False" in read.notes


def test_an_infinite_distance_is_no_edge(read):
    assert read("inf 4 inf\ninf inf 5\n6 inf inf\n").edges == ((0, 1), (1, 2), (2, 0))
    assert "infinite" in read.notes


def test_a_size_may_come_first(read):
    matrix = random_matrix(7, 7)
    assert read("7\n" + text(matrix)).edges == tuple(zip(*matrix.nonzero(), strict=True))


@pytest.mark.parametrize("highest", [1, 9])
@pytest.mark.parametrize("shape", [(4, 5), (5, 4), (7, 8), (9, 7), (20, 10), (10, 40), (300, 299)])
@pytest.mark.parametrize("labelled", [False, True])
def test_a_matrix_that_is_not_square_is_refused_unless_it_is_asked_for(read, shape, highest, labelled):
    matrix = random_matrix(*shape, highest)
    names = [[f"{side}{i + 1}" for i in range(size)] for side, size in zip("rc", shape, strict=True)]
    content = pd.DataFrame(matrix, *names).to_csv() if labelled else text(matrix)
    read.check_refused(f"matrix of {shape[0]} rows and {shape[1]} columns.*'biadjacency'", content)
    graph = read(content, format="biadjacency", weight=True)
    assert (nx.bipartite.biadjacency_matrix(graph.to_networkx(), *names).toarray() == matrix).all()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (text(random_matrix(8, 8))[:-5] + "\n", "line 8 has 6 entries"),
        (text(random_matrix(8, 8)).replace("1", "l", 1), "entry 'l' is not a number"),
        ("0\n1 0\n1 1 0\n0 1 1 0\n1 0 1 1 0\n", "one half of a matrix"),
        (",a,b,c\na,0,1,2\nb,3,0,4\n", "truncated"),
        (",x,y,z\na,0,1,1\nb,0,0,1\nc,1,0,0\n", "format='biadjacency'"),
        (",b,a,z\na,1,0,1\nb,0,1,1\nc,1,0,0\n", "column 'z', but no row"),
        ("c,b,a,\n5,2,0,a\n3,0,2,b\n0,3,5,c\n", "labels above and to the left"),
        (",a,b,Total\na,0,1,1\nb,2,0,2\nTotal,2,1,3\n", "totals"),
        ("0 -1 3 -1 2\n1 4 -1 0 -1\n-1 2 -1 -1 0\n-1 -1 5 1 0\n-1 3 -1 2 1\n7 -1 -1 0 0\n", "lifting=Z"),
    ],
)
def test_a_matrix_in_doubt_is_refused(read, content, message):
    read.check_refused(message, content)


@pytest.mark.parametrize(
    "content", ["1101100\n1011010\n0111001\n", "3 7\n1 1 0 1 1 0 0\n1 0 1 1 0 1 0\n0 1 1 1 0 0 1\n"]
)
def test_the_hamming_code_has_three_squares_and_four_hexagons(read, content):
    assert cs.count_cycles(read(content, format="biadjacency"), 6).tolist() == [0, 0, 0, 0, 3, 0, 4]


def test_a_square_list_of_payments_is_no_matrix(read):
    assert read("u,v,weight\n0,1,5\n1,0,3\n0,2,0\n", directed=True).edges == ((0, 1), (1, 0), (0, 2))
    lines = [f"{u},{u % 5 + 1},5,6,7,8\n" for u in range(1, 6)]
    assert len(read("from,to,a,b,c,d\n" + "".join(lines) + "1,3,5,6,7,8\n").edges) == 6
    named = (f"p{line}".replace(",", ",p", 1) for line in [*lines, "1,3,5,6,7,8\n"])
    assert len(read("".join(named)).edges) == 6
