"""Input that is not what it seems is read right, or refused."""

from fractions import Fraction

import cyclesieve as cs
import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import rustworkx
import scipy.sparse

TRIANGLE = [(0, 1), (1, 2), (2, 0)]
MISSING = [pd.NA, pd.NaT, np.ma.masked, np.ma.array(5, mask=True), np.nan]
FRAME = pd.DataFrame(TRIANGLE)
needs_long_double = pytest.mark.skipif(np.finfo(np.longdouble).nmant <= 52, reason="it is a double here")


class Tensor:
    """Like those of torch: an entry is a tensor again, hashes by identity and has fixed-width arithmetic."""

    def __init__(self, values, dtype=None):
        self._array = np.asarray(values, dtype)

    ndim = property(lambda self: self._array.ndim)
    shape = property(lambda self: self._array.shape)

    def __array__(self, dtype=None, copy=None):
        return np.asarray(self._array, dtype)

    def __iter__(self):
        return map(type(self), self._array)

    def __add__(self, other):
        return type(self)(self._array + other._array)

    def __mul__(self, other):
        return type(self)(self._array * other._array)

    def tolist(self):
        return self._array.tolist()


class TensorOnDevice(Tensor):
    def __array__(self, dtype=None, copy=None):
        raise TypeError("Copy it to the host first.")


def from_edges(edges=TRIANGLE, **options):
    return cs.Graph.from_edges(edges, directed=True, **options)


def of_networkx(weights):
    graph = nx.DiGraph((*edge, {"weight": w}) for edge, w in zip(TRIANGLE, weights, strict=True))
    return cs.Graph(graph, weight=True)


def of_rustworkx(weights):
    graph = rustworkx.PyDiGraph()
    graph.extend_from_weighted_edge_list([(*edge, w) for edge, w in zip(TRIANGLE, weights, strict=True)])
    return cs.Graph(graph, weight=True)


@pytest.fixture(
    params=[
        lambda weights: from_edges(weights=weights),
        lambda weights: from_edges(
            FRAME.assign(w=pd.Series(np.fromiter(weights, object), dtype=object)), weights="w"
        ),
        lambda weights: cs.Graph(igraph.Graph(TRIANGLE, True, edge_attrs={"w": weights}), weight="w"),
        lambda weights: cs.Graph([[0, weights[0], 0], [0, 0, weights[1]], [weights[2], 0, 0]]),
        of_networkx,
        of_rustworkx,
    ],
    ids=["list", "frame", "igraph", "matrix", "networkx", "rustworkx"],
)
def product(request):
    """The count of a directed triangle with three weights, by each way in."""
    return lambda *weights: cs.count_cycles(request.param(list(weights))).tolist()[3]


@pytest.mark.parametrize("missing", MISSING, ids=repr)
def test_a_missing_weight_is_refused(product, missing):
    with pytest.raises(ValueError, match=r"\(2, 0\) is (missing|NaN)"):
        product(2, 3, missing)


def test_the_scalars_of_a_tensor_are_numbers(product):
    assert product(*Tensor([100, 100, 100], np.int8)) == 10**6


def test_a_large_integer_beside_a_float_is_not_rounded(product):
    assert product(2**53 + 1, 0.5, 4) == 2**54 + 2
    assert product(10**400, 0.5, np.uint64(2**64 - 1)) == 10**400 // 2 * (2**64 - 1)
    assert type(product(2**60, 0.5, 3)) is float
    with pytest.raises(ValueError, match="would be rounded"):
        product(2**53 + 1, 1j, 1)


@needs_long_double
def test_long_doubles_are_not_rounded(product):
    odd = np.longdouble(2**53) + 1
    assert product(odd, 1, 1) == 2**53 + 1
    assert product(odd / 2, 0.25, 1) == Fraction(2**53 + 1, 8)
    with pytest.raises(ValueError, match="would be rounded"):
        product(np.clongdouble(odd), 1, 1)


@needs_long_double
@pytest.mark.parametrize("convert", [np.asarray, list, scipy.sparse.coo_array])
def test_a_matrix_of_long_doubles_is_not_rounded(convert):
    matrix = np.array([[0, np.longdouble(2**53) + 1], [1, 0]])
    assert cs.count_cycles(convert(matrix)).tolist()[2] == 2**53 + 1
    assert cs.count_cycles(convert(matrix / 2)).tolist()[2] == Fraction(2**53 + 1, 4)


@pytest.mark.parametrize("missing", [*MISSING, None, np.datetime64("NaT", "s"), Tensor(np.nan)])
def test_a_missing_label_is_refused(missing):
    with pytest.raises(ValueError, match="label is missing"):
        from_edges([(0, missing)])
    with pytest.raises(ValueError, match="label is missing"):
        from_edges([(0, 1)], nodes=[0, 1, missing])


@pytest.mark.parametrize("kind", [Tensor, TensorOnDevice])
@pytest.mark.parametrize("split", [lambda t: t, list, lambda t: [tuple(row) for row in t]])
def test_tensors_are_read_by_value(kind, split):
    graph = from_edges(split(kind(TRIANGLE)), weights=kind([100] * 3, np.int8), nodes=kind([2, 1, 0]))
    assert repr(graph.nodes) == "(2, 1, 0)"
    assert cs.count_cycles(graph).tolist() == [0, 0, 0, 10**6]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"weights": np.ma.masked_equal([2, 3, 9], 9)}, r"\(2, 0\) is masked"),
        ({"weights": pd.array([2, 3, pd.NA], dtype="Int64")}, "missing|NaN"),
        ({"weights": np.array([1, 2, 3], "m8[ns]")}, "must be a number"),
        ({"weights": {0: 2, 1: 3, 2: 5}}, "mapping"),
        ({"weights": {2, 3, 5}}, "no order"),
        ({"weights": pd.DataFrame(np.ones((3, 3)))}, "one column"),
        ({"weights": Tensor([[2], [3], [5]])}, "one column"),
        ({"weights": pd.Series({(1, 2): 3, (0, 1): 2, (2, 0): 5})}, "another order"),
        ({"edges": FRAME, "weights": pd.Series([3, 2, 5], index=[1, 0, 2])}, "another order"),
        ({"edges": pd.DataFrame({"a": [1, None], "b": [2, 3]}, dtype="category")}, "missing"),
        ({"edges": np.ma.masked_equal(TRIANGLE, 2)}, "missing"),
        ({"edges": list(np.ma.masked_equal(TRIANGLE, 2))}, "missing"),
        ({"nodes": np.ma.masked_equal([0, 1, 2, 3], 3)}, "missing"),
        ({"edges": dict.fromkeys(TRIANGLE, 2)}, "values would be ignored"),
        ({"edges": set(TRIANGLE), "weights": [2, 3, 5]}, "no order"),
        ({"edges": [{"source": 0, "target": 1}]}, "mapping"),
        ({"edges": [{1, 0}]}, "no direction"),
        ({"edges": [b"ab"]}, "not a pair"),
        ({"edges": [((Tensor(0), "a"), 1)]}, "holds a tensor"),
        ({"edges": nx.grid_2d_graph(2, 2)}, "networkx graph"),
        ({"edges": np.transpose(TRIANGLE)}, "Transpose"),
        ({"edges": np.array(TRIANGLE * 500), "nodes": [0, 1]}, "2, which is not in nodes"),
        ({"edges": np.array(TRIANGLE * 500), "nodes": [0, 1, 2, 1]}, "1 more than once"),
    ],
)
def test_misleading_edge_lists_are_refused(options, message):
    with pytest.raises((TypeError, ValueError), match=message):
        from_edges(**options)


def test_items_that_look_like_weighted_edges_get_a_warning():
    with pytest.warns(UserWarning, match="pairs to numbers"):
        graph = from_edges(edges={(0, 1): 7, (1, 2): 7}.items())
    assert list(graph.nodes) == [(0, 1), 7, (1, 2)]


def test_collections_with_a_plain_meaning_are_read():
    weights = dict(zip(TRIANGLE, [2, 3, 5], strict=True))
    shuffled = FRAME.assign(w=[2, 3, 5]).iloc[[2, 0, 1]]
    for graph in (
        from_edges(weights, weights=weights.values()),
        from_edges(weights=pd.Series(weights)),
        from_edges(weights=np.ma.array([2, 3, 5])),
        from_edges(shuffled[[0, 1]], weights=shuffled.w),
        from_edges(zip(shuffled[0], shuffled[1], strict=True), weights=shuffled.w),
    ):
        assert {(u, v): w for u, v, w in graph.to_networkx().edges(data="weight")} == weights
    assert cs.count_cycles(cs.Graph.from_edges(set(map(frozenset, TRIANGLE)), directed=False))[3] == 1


def test_masked_rows_of_a_matrix_are_refused():
    with pytest.raises(ValueError, match="masked"):
        cs.Graph(list(np.ma.masked_equal([[0, 9], [1, 0]], 9)))


def test_a_repeated_boolean_entry_counts_once():
    matrix = scipy.sparse.coo_array(([True, True, False, True], ([0, 0, 1, 1], [1, 1, 0, 0])))
    assert cs.count_cycles(matrix).tolist() == [0, 0, 1]


def test_a_mask_is_no_list_of_vertices():
    with pytest.raises(TypeError, match="not booleans"):
        cs.count_cycles(nx.house_graph(), through=np.arange(5) == 4)
    assert cs.count_cycles(nx.DiGraph([(True, True)]), through=[True])[1] == 1
