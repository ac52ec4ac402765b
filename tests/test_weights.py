"""Real, complex, rational and symbolic weights."""

import random
from fractions import Fraction

import cyclesieve as cs
import networkx as nx
import numpy as np
import oracles
import pytest
import sympy
from differential.weights import Hour
from executors import cycles
from hypothesis import given, settings
from hypothesis import strategies as st
from strategies import Case, multigraphs

REALS = st.builds(lambda size, sign: sign * 10**size, st.floats(-8, 6), st.sampled_from([1, -1]))


def all_counts(case, **options):
    graph, last = case.built(), case.n - 1
    return [
        cs.count_cycles(graph, **options),
        cs.count_cycles(graph, by="vertex", **options),
        cs.count_cycles(graph, by="edge", **options),
        cs.count_cycles(graph, through=[0], **options),
        cs.count_paths(graph, **options),
        cs.count_paths(graph, target=0, **options),
        cs.count_paths(graph, source=0, target=last, **options),
        cs.path_series(graph, **options),
    ]


def all_expected(case, convert):
    case = case._replace(edges=[(u, v, convert(w)) for u, v, w in case.edges])
    paths = (oracles.count_paths(*case, *ends) for ends in [(None, None), (None, 0), (0, case.n - 1)])
    cycles = oracles.breakdowns(*case, 1, case.n, None).values()
    through = oracles.breakdowns(*case, 1, case.n, [0])[None]
    return [*cycles, through, *map(np.array, paths), oracles.path_series(*case)]


def error_bound(engine):
    """The engines that do not subtract stay far within the promise."""
    return 1e-10 if engine == "algebra" else 1e-13


@settings(max_examples=40)
@given(multigraphs(max_order=7, weights=[REALS]))
def test_floats_are_within_the_bound_of_exact_fractions(engine, case):
    counts = all_counts(case, engine=engine)
    for got, exact, scale in zip(counts, all_expected(case, Fraction), all_expected(case, abs), strict=True):
        assert (abs(got - exact.astype(float)) <= error_bound(engine) * scale).all()


@settings(max_examples=25)
@given(multigraphs(max_order=6, weights=[st.builds(complex, REALS, REALS)]))
def test_complex_weights_match_brute_force(engine, case):
    for got, expected, scale in zip(
        all_counts(case, engine=engine), all_expected(case, complex), all_expected(case, abs), strict=True
    ):
        assert got.dtype == (complex if case.edges else int)
        assert (abs(got - expected) <= error_bound(engine) * scale).all()


@settings(max_examples=25)
@given(multigraphs(max_order=6, weights=[st.fractions(-3, 3, max_denominator=7)]))
def test_fractions_are_exact(engine, case):
    for got, expected in zip(all_counts(case, engine=engine), all_expected(case, Fraction), strict=True):
        assert got.tolist() == expected.tolist()


@settings(max_examples=50)
@given(multigraphs(max_order=6, weights=[st.integers(0, 11)]))
def test_any_ring_will_do(case):
    wrapped = case._replace(edges=[(u, v, Hour(w)) for u, v, w in case.edges])
    for got, expected in zip(all_counts(wrapped), all_expected(case, int), strict=True):
        assert [getattr(entry, "hour", entry) for entry in got.flat] == list(expected.ravel() % 12)


def test_symbols_give_each_path_as_a_monomial():
    a, b, c, d = sympy.symbols("a b c d")
    series = cs.path_series([[0, a, b], [0, 0, c], [d, 0, 0]])
    assert series[:, 0, 2].tolist() == [0, b, a * c, 0]
    assert series[:, 0, 0].tolist() == [0, 0, b * d, a * c * d]
    parallel = cs.Graph.from_edges([(0, 1), (0, 1), (1, 2), (2, 0)], directed=False, weights=[a, b, c, d])
    assert cs.count_cycles(parallel).tolist() == [0, 0, a * b, a * c * d + b * c * d]
    assert cs.hamiltonian_matrix(sympy.Matrix([[0, a], [b, 0]]).tolist()).tolist() == [[a * b, a], [b, a * b]]
    with pytest.raises(ValueError, match="numeric"):
        cs.count_cycles(parallel, engine="halves")


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("unit", [1, 1j])
def test_floats_do_not_cancel_on_a_dense_graph(long_engine, directed, unit):
    rng, n = random.Random(5), 11 if unit == 1 else 8
    pairs = nx.gnp_random_graph(n, 0.8, seed=2, directed=directed).edges
    case = Case(n, [(u, v, 10 ** rng.uniform(-8, 6)) for u, v in pairs], directed)
    weights = oracles.matrix(n, [(u, v, Fraction(w)) for u, v, w in case.edges], directed)
    exact = oracles.held_karp_paths(weights.tolist(), 0)
    graph = case._replace(edges=[(u, v, w * unit) for u, v, w in case.edges]).built()
    expected = exact.astype(float) * np.array([unit**k for k in range(n + 1)])[:, None]
    np.testing.assert_allclose(
        cs.path_series(graph, sources=[0], engine=long_engine)[:, 0], expected, rtol=1e-12
    )


@pytest.mark.parametrize("engine", ["auto", "search"])
def test_many_equal_terms_do_not_pile_up_rounding_errors(engine):
    counts = cs.count_cycles(0.1 * nx.to_numpy_array(nx.complete_graph(19)), directed=False, engine=engine)
    np.testing.assert_allclose(counts[3:], [cycles(19, k) * 0.1**k for k in range(3, 20)], rtol=1e-11)


def test_floats_on_contracted_chains():
    edges = [(a + u, (a + v) % 300) for a in range(0, 300, 3) for u, v in [(0, 1), (0, 2), (1, 3), (2, 3)]]
    counts = cs.count_cycles(cs.Graph.from_edges(edges, directed=False, weights=[0.75] * 400))
    assert counts[[4, 200]] == pytest.approx([100 * 0.75**4, 2**100 * 0.75**200], rel=1e-12)


@pytest.mark.parametrize("by", [None, "edge"])
def test_overflow_suggests_rescaling(engine, by):
    with pytest.raises(OverflowError, match="Rescale"):
        cs.count_cycles(np.array([[0.5, 1e200], [1e200, 0]]), by=by, engine=engine)


def test_extreme_factors_of_an_ordinary_product(engine):
    weights = [1e-200, 1e-200, 1e200, 3e200]
    ring = cs.Graph.from_edges(nx.cycle_graph(4).edges, directed=False, weights=weights)
    assert cs.count_cycles(ring, engine=engine)[4] == pytest.approx(3)
