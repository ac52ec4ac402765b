"""alist files, quasi-cyclic base matrices, and numpy's files."""

import gzip
import io
import pickle
import random
import sys
import textwrap
import zipfile

import cyclesieve as cs
import numpy as np
import pytest
import scipy.sparse
from cyclesieve._io.formats import alist, arrays, qc
from files import SAVED, damaged

# The third bit is in no check.
CHECKS = np.array([[1, 1, 0, 0, 1, 0], [0, 1, 0, 1, 1, 1], [1, 0, 0, 1, 1, 0]])
SHIFTS = [[0, 1, -1, 2], [3, -1, 0, 4]]
LIFTED = np.block([[np.roll(np.eye(5, dtype=int), s, axis=1) * (s >= 0) for s in row] for row in SHIFTS])
BARE = "0 1 -1 2\n3 -1 0 4\n"
SAVINGS = [SAVED[way] for way in ("plain", "mark", "utf-16", "crlf", "gzip")]
ARCS = np.array([[0, 1], [1, 2], [2, 0], [2, 4]])


def as_alist(matrix, padding=0, field=None):
    sides = [[np.flatnonzero(row) + 1 for row in side] for side in (matrix.T, matrix)]
    degrees = [list(map(len, side)) for side in sides]
    lines = [[*matrix.T.shape, *[field] * bool(field)], map(max, degrees), *degrees]
    for side, largest in zip(sides, map(max, degrees), strict=True):
        for row in side:
            row = [*row, *[padding] * (largest - len(row)) * (padding is not None)]
            lines.append([f"{index} {index and index % (field - 1) + 1}" for index in row] if field else row)
    return "".join(" ".join(map(str, line)) + "\n" for line in lines)


def assert_is_tanner_graph(graph, matrix):
    checks, bits = matrix.shape
    assert graph.nodes == (*(f"v{j + 1}" for j in range(bits)), *(f"c{i + 1}" for i in range(checks)))
    assert graph.edges == tuple((f"v{j + 1}", f"c{i + 1}") for j, i in np.argwhere(matrix.T))
    assert not graph.directed


def saved(array=None, **arrays):
    file = io.BytesIO()
    if scipy.sparse.issparse(array):
        scipy.sparse.save_npz(file, array, compressed=False)
    elif array is None:
        np.savez(file, **arrays)
    else:
        np.save(file, array)
    return file.getvalue()


@pytest.mark.parametrize("save", SAVINGS)
@pytest.mark.parametrize("matrix", [CHECKS, LIFTED], ids=["small", "lifted"])
@pytest.mark.parametrize("padding", [0, None])
@pytest.mark.parametrize(
    "layout",
    [
        str,
        lambda text: " ".join(text.split()),
        lambda text: "\n".join(text.split()),
        lambda text: textwrap.fill(text, 21),
        lambda text: "# a code\n" + text.replace("\n", " % remark\n\n"),
    ],
)
def test_an_alist_is_the_same_however_it_is_laid_out(read, matrix, padding, layout, save):
    graph = read(save(layout(as_alist(matrix, padding))))
    assert_is_tanner_graph(graph, matrix)
    assert not read.notes


@pytest.mark.parametrize(
    ("text", "note"),
    [
        (as_alist(CHECKS, field=4), "GF(4)"),
        (as_alist(CHECKS, None, field=8), "GF(8)"),
        (as_alist(CHECKS, padding=1), "padding"),
        (as_alist(CHECKS) + "girth 4\n", "passed over"),
    ],
)
def test_what_an_alist_has_beyond_its_graph_is_noted(read, text, note):
    graph = read(text)
    assert_is_tanner_graph(graph, CHECKS)
    assert note in read.notes


def test_an_alist_that_looks_like_an_edge_list_needs_its_name(read):
    assert_is_tanner_graph(read(as_alist(np.ones((2, 2))), "a.alist"), np.ones((2, 2)))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("1 4 5 0\n", "", "truncated"),
        ("1 4 5 0\n", "1 4 6 0\n", "different matrices"),
        ("1 4 5 0\n", "1 4 7 0\n", "line 13: an index"),
        ("1 2 5 0\n", "1 2 0 0\n", "line 11: expected 3 indices"),
        ("1 2 5 0\n", "1 2 x 0\n", "line 11: expected whole numbers"),
        ("3 4 3\n", "3 4 4\n", "sum to 10"),
    ],
)
def test_a_damaged_alist_is_refused(read, old, new, message):
    read.check_refused(message, as_alist(CHECKS).replace(old, new))


@pytest.mark.parametrize("save", SAVINGS)
@pytest.mark.parametrize(
    ("text", "lifting"),
    [
        ("4 2 5\n" + BARE, None),
        ("4 2 5\n" + BARE, 5),
        (f"# a code\n4 2 5\n\n{BARE}\n1 1 0 1\n", None),
        (BARE, 5),
        (BARE.replace("-1", "-"), 5),
        (BARE.replace("-", "\N{MINUS SIGN}"), 5),
        *((BARE.replace(" ", separator), 5) for separator in (",", ";", "\t", ", ")),
        (str(SHIFTS), 5),
        (repr(np.array(SHIFTS, float)), 5),
        ("[[0 1\n -1 2]\n [3 -1\n 0 4]]", 5),
        ("H = [0 1 -1 2; 3 -1 ...\n 0 4]; % MATLAB", 5),
        ("int H[2][4] = {\n{0, 1, -1, 2}, // C\n{3, -1, 0, 4}\n};", 5),
    ],
)
def test_a_base_matrix_is_the_same_however_it_is_written(read, text, lifting, save):
    graph = read(save(text), lifting=lifting)
    assert_is_tanner_graph(graph, LIFTED)
    assert not read.notes


@pytest.mark.parametrize("form", [lambda rows: str(rows.tolist()), saved])
def test_large_shifts_wrap_with_a_note(read, form):
    shifts = np.array(SHIFTS)
    graph = read(form(np.where(shifts < 0, -1, shifts + 10)), lifting=5)
    assert_is_tanner_graph(graph, LIFTED)
    assert "modulo 5" in read.notes


def test_a_row_of_three_shifts_can_be_told_from_a_header(read):
    text = "3 2 5\n0 1 2\n0 2 4\n"
    assert len(read(text, "a.qc")) == (2 + 3) * 5
    assert len(read(text, lifting=7, header=False)) == (3 + 3) * 7


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (BARE, {}, "lifting=Z"),
        ("4 2 5\n" + BARE, {"lifting": 6}, "size 5, but lifting is 6"),
        ("4 3 5\n" + BARE, {}, "truncated"),
        ("4 1 5\n" + BARE, {}, "puncturing"),
        ("2 4 5\n" + BARE, {}, "columns rows Z"),
        ("4 2 99999999\n" + BARE, {}, "limits"),
        (BARE + "1 2\n", {"lifting": 5}, "line 3: expected 4 shifts"),
        ("0,,1\n,1,2\n", {"lifting": 5}, "empty"),
        ("0 -2\n", {"lifting": 5}, "found '-2'"),
        ("0 1+3\n", {"lifting": 5}, "whole shift"),
        ("[[0, 1], [1, 2]", {"lifting": 5}, "truncated"),
        (BARE, {"lifting": 5, "weight": True}, "has none"),
    ],
)
def test_a_bad_base_matrix_is_refused(read, text, options, message):
    read.check_refused(message, text, "a.qc", **options)


def test_no_edge_list_fits(read):
    rng = random.Random(0)
    texts = ["3 2 5\n0 1 2\n0 2 4\n", "3 2 1\n1 2 -1\n2 3 1\n", "4 4 1\n2 1 4 1\n1 1 3 1\n2 1 4 1\n1 1 3 1\n"]
    for _ in range(500):
        width, top = rng.randint(2, 4), rng.randint(1, 4)
        rows = [[str(rng.randint(0, top)) for _ in range(width)] for _ in range(rng.randint(1, 9))]
        texts.append("\n".join(map(" ".join, rows)))
    for text in texts:
        assert not any(read.ask(module.fits, text, "edges.txt") for module in (arrays, alist, qc)), text


def as_citation_network(matrix):
    sparse = scipy.sparse.csr_array(matrix)
    parts = {f"adj_{part}": getattr(sparse, part) for part in ("data", "indices", "indptr", "shape")}
    return saved(**parts, names=np.array([{}]))


MATRIX_FORMS = {
    "npy": saved,
    "fortran": lambda matrix: saved(np.asfortranarray(matrix, ">f4")),
    "gzip": lambda matrix: gzip.compress(saved(matrix)),
    "npz": lambda matrix: saved(anything=matrix),
    "citation": as_citation_network,
    **{
        layout: lambda matrix, layout=layout: saved(scipy.sparse.coo_array(matrix).asformat(layout))
        for layout in ("csr", "csc", "coo", "bsr", "dia")
    },
}


@pytest.mark.parametrize("form", MATRIX_FORMS.values(), ids=MATRIX_FORMS)
def test_a_matrix_is_read_by_its_shape(read, form):
    matrix = np.random.default_rng(0).choice([0, 2, 3], (4, 6))
    square = matrix[:, :4]

    def weighted_edges(matrix):
        graph = read(form(matrix), weight=True)
        return graph.directed, list(graph.to_networkx().edges(data="weight")), bool(read.notes)

    def entries(matrix):
        return [(i, j, matrix[i, j]) for i, j in np.argwhere(matrix)]

    assert weighted_edges(square) == (True, entries(square), False)
    assert weighted_edges(square + square.T) == (False, entries(np.triu(square + square.T)), False)
    two_sided = [(f"r{i + 1}", f"c{j + 1}", w) for i, j, w in entries(matrix)]
    assert weighted_edges(matrix) == (False, two_sided, True)
    assert "weighted" not in repr(read(form(square)))


@pytest.mark.parametrize(
    ("content", "order", "note"),
    [
        (saved(ARCS), 4, "each row"),
        (saved(ARCS.astype(float)), 4, "each row"),
        (saved(np.column_stack([ARCS, [0.5] * 4])), 4, "third entry"),
        (saved(ARCS.T), 5, "each column"),
        (saved(edge_index=ARCS.T, x=np.ones(5)), 5, "direction"),
        (saved(edge_index=ARCS, num_nodes=7), 7, "direction"),
    ],
    ids=range(6),
)
def test_edges_are_read_with_a_note(read, content, order, note):
    graph = read(content)
    assert (graph.edges, len(graph), graph.directed) == (tuple(map(tuple, ARCS)), order, True)
    assert note in read.notes


def test_edges_may_have_weights(read):
    weights = np.array([2, 3, 5, 7])
    for content in (saved(np.column_stack([ARCS, weights])), saved(edge_index=ARCS.T, edge_weight=weights)):
        assert cs.count_cycles(read(content, weight=True))[3] == 30


def test_doubtful_shapes_say_how_to_choose(read):
    content = saved(np.array([[0, 5], [5, 7]]))
    graph = read(content)
    assert (graph.nodes, "columns=[0, 1]" in read.notes) == ((0, 1), True)
    assert read(content, columns=[0, 1]).edges == ((0, 5), (5, 7))
    for zeros_and_ones in (CHECKS[:2], CHECKS.T):
        read(saved(zeros_and_ones))
        assert "bipartite" in read.notes


def csr(**changes):
    parts = {"format": b"csr", "shape": (2, 2), "data": [1, 1], "indices": [1, 0], "indptr": [0, 1, 2]}
    return saved(**parts | changes)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (saved(np.array([[None]])), "Python objects"),
        (saved(a=np.array([[None]])), "Python objects"),
        (pickle.dumps([1]), "pickle"),
        (saved(np.array([["a"]])), "dtype"),
        (saved(np.ones(4)), "two axes"),
        (saved(ARCS)[:-1], "truncated"),
        (saved(ARCS).replace(b"(4, 2), }" + b" " * 11, b"(400000000000, 2), }"), "truncated"),
        (saved(ARCS) * 2, "one array"),
        (saved(np.zeros((0, 10**10))), "limit"),
        (saved(a=ARCS, b=ARCS), r"\['a', 'b'\]"),
        (saved(edge_index=ARCS.T - 1), "from 0"),
        (saved(edge_index=ARCS.T / 2), "integers"),
        (csr(indices=[1, 2]), "outside"),
        (csr(indices=[1, 0.5]), "dtype"),
        (csr(indptr=[0, 2, 1]), "indptr"),
        (csr(shape=(10**12, 2)), "shape"),
        (csr(format=b"lil"), "unknown"),
    ],
    ids=range(17),
)
def test_bad_arrays_are_refused(read, content, message):
    read.check_refused(message, content, "a.npy")


def test_a_sparse_matrix_needs_scipy_and_no_lifting(read, monkeypatch):
    read.check_refused("dense array", csr(), lifting=3)
    monkeypatch.setitem(sys.modules, "scipy.sparse", None)
    with pytest.raises(ImportError, match="pip install scipy"):
        read(csr())


DAMAGE = [*(bytes([mark]) for mark in b"0123459-,;[]() \n.'#fUO\0\xff"), b"", b"-1", b"99"]


def damaged_file(content, rng):
    if content.startswith(b"PK") and rng.random() < 0.8:
        # Within a member, since the archive's checksums would catch most else.
        file = io.BytesIO()
        with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(file, "w") as new:
            victim = rng.choice(old.namelist())
            for name in old.namelist():
                new.writestr(name, damaged(old.read(name), rng, DAMAGE) if name == victim else old.read(name))
        return file.getvalue()
    return damaged(content, rng, DAMAGE)


@pytest.mark.parametrize("format", ["alist", "qc", "numpy"])
def test_damaged_files_give_a_graph_or_a_value_error(read, format):
    rng = random.Random(format)
    contents = {
        "alist": [as_alist(CHECKS, padding, field).encode() for padding in (0, None) for field in (None, 4)],
        "qc": [text.encode() for text in ("4 2 5\n" + BARE, BARE, str(SHIFTS), "H = [0 1; 2 -]")],
        "numpy": [saved(ARCS), saved(edge_index=ARCS.T), *(f(CHECKS) for f in MATRIX_FORMS.values())],
    }[format]

    def draw():
        content = damaged_file(rng.choice(contents), rng)
        lifting = 5 if rng.random() < {"alist": 0, "qc": 0.7, "numpy": 0.1}[format] else None
        options = {"format": rng.choice([format, None]), "lifting": lifting, "weight": rng.random() < 0.1}
        return content, options

    read.check_read_or_refused(draw() for _ in range(300))
