"""Matrix Market files."""

import io

import networkx as nx
import numpy as np
import pytest
import scipy.io
import scipy.sparse
from files import weights

GENERAL = "%%MatrixMarket matrix coordinate real general\n"
SYMMETRIC = "%%MatrixMarket matrix coordinate integer symmetric\n"
UPPER = np.array([[0, 2, 0, 5], [0, 0, 3, 0], [0, 0, 0, 7], [0, 0, 0, 0]])


@pytest.mark.parametrize("layout", [np.array, scipy.sparse.coo_matrix])
@pytest.mark.parametrize(
    "matrix", [UPPER / 4, UPPER + UPPER.T, UPPER - UPPER.T, (1 + 2j) * UPPER + (1 - 2j) * UPPER.T]
)
def test_what_scipy_writes_is_the_same_matrix(read, layout, matrix):
    file = io.BytesIO()
    scipy.io.mmwrite(file, layout(matrix))
    graph = read(file.getvalue(), weight=True)
    assert np.array_equal(nx.to_numpy_array(graph.to_networkx(), dtype=complex), matrix)


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (GENERAL + "2 2 2\n1 2 1.0D+3\n2 1 -2.5d-1\n", [1000, -0.25]),
        ("%MatrixMarket matrix coordinate double general \n2 2 1\n1 2 .5\n", [0.5]),
        ("%%MatrixMarket matrix coordinate unsigned-integer general\n2 2 1\n1 2 3\n", [3]),
        ("% made by a script\n%% MatrixMarket matrix coordinate real general\n2 2 1\n1 2 3\n", [3]),
        ("%%MatrixMarket matrix coordinate pattern general\n2 2 1\n1 2 4\n", [4]),
        (SYMMETRIC + "3 3 2\n1 2 4\n3 2 5\n", [4, 5]),
        (SYMMETRIC + "2 2 2\n1 2 4\n2 1 4\n", [4]),
    ],
)
def test_values(read, content, expected):
    assert weights(read(content, weight=True)) == expected


@pytest.mark.parametrize(
    ("content", "edges", "note"),
    [
        (GENERAL + "2 2 2\n1 2 0.0\n2 1 1\n", ((2, 1),), "1 listed entries are 0"),
        (GENERAL + "2 2 2\n1 2 NaN\n2 1 -Inf\n", ((1, 2), (2, 1)), "not finite"),
        (GENERAL + "2 2 1\n1 2\n", ((1, 2),), "no values"),
        (GENERAL + "1 2 1\n1 2 1\n", (("r1", "c2"),), "bipartite"),
        ("%%MatrixMarket matrix coordinate pattern general\n% 3 3 1\n1 2\n", ((1, 2),), ""),
        ("4 4 2\n1 2\n2 3\n", ((1, 2), (2, 3)), "no Matrix Market banner"),
        ("4 4 2\n1 2 7\n2 3 1\n", ((1, 2), (2, 3)), "does not state its direction"),
    ],
)
def test_what_is_assumed_is_said(read, content, edges, note):
    graph = read(content, "graph.mtx")
    assert graph.edges == edges
    assert note in read.notes


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (GENERAL + "2 2 1\n1 2 nan\n", "line 3: the weight"),
        (GENERAL + "2 2 2\n1 2 1\n", "truncated"),
        (GENERAL + "2 2 1\n1 2 1\n2 1 1\n", "more entries"),
        (GENERAL + "2 2 1\n0 1 1\n", "from 1 to 2"),
        (SYMMETRIC + "2 2 2\n1 2 4\n2 1 5\n", "both sides of the diagonal"),
        ("%%MatrixMarket vector coordinate real general\n2 1\n1 1\n", "expected a banner"),
    ],
)
def test_bad_files(read, content, message):
    read.check_refused(message, content, weight=True)
