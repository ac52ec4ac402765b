"""Estimates and balance."""

import itertools
import math
import random
import warnings
from fractions import Fraction
from functools import partial

import cyclesieve as cs
import networkx as nx
import numpy as np
import oracles
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from strategies import multigraphs

WEIGHTS = [st.just(1), st.integers(1, 3), st.sampled_from([-1, 1, 1, 2]), st.sampled_from([0.25, 1.5, 0])]
SIGNS = [st.sampled_from([-2, -1, 0, 0.5, 1])]


def quietly(function, *arguments, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", cs.ConvergenceWarning)
        return function(*arguments, **options)


def assert_near(estimate, truth):
    assert (np.abs(estimate.value - np.array(truth, dtype=float)) <= 6 * estimate.stderr + 1e-9).all()


@settings(max_examples=25)
@given(multigraphs(7, WEIGHTS, density=3), st.data())
def test_samples_agree_with_brute_force(case, data):
    options = {"method": "sample", "seed": 1, "rel_error": 0.1, "timeout": 0.1}
    assert_near(quietly(cs.estimate_cycles, case.built(), case.n, **options), oracles.count_cycles(*case))
    source, target = (data.draw(st.none() | st.integers(0, case.n - 1)) for _ in range(2))
    estimate = quietly(cs.estimate_paths, case.built(), case.n, source=source, target=target, **options)
    assert_near(estimate, oracles.count_paths(*case, source, target))


def test_a_complete_graph_has_its_closed_form():
    estimate = cs.estimate_cycles(nx.complete_graph(80), 25, seed=1)
    assert_near(estimate, [0, 0, 0, *(math.perm(80, k) // (2 * k) for k in range(3, 26))])
    assert estimate.converged.all()
    assert estimate.exact[3]
    assert not estimate.exact[25]
    assert (estimate.high - estimate.low <= 0.02 * estimate.value).all()


def test_intervals_cover_the_published_polygons_of_the_square_lattice():
    side, polygons = 16, {4: 1, 6: 2, 8: 7, 10: 28, 12: 124, 14: 588}  # OEIS A002931
    torus = cs.Graph(nx.grid_2d_graph(side, side, periodic=True))
    truth = side**2 * np.array([*polygons.values()])
    runs = [cs.estimate_cycles(torus, 14, method="sample", rel_error=0.1, seed=seed) for seed in range(40)]
    assert np.mean([(run.low[4::2] <= truth) & (truth <= run.high[4::2]) for run in runs]) >= 0.9
    assert runs[0].exact[1::2].all()


def test_a_seed_gives_one_result_on_any_number_of_threads():
    graph = cs.Graph(nx.les_miserables_graph())
    sampled = partial(cs.estimate_cycles, graph, 12, method="sample", rel_error=0.05)
    one, three, other = (sampled(seed=s, threads=t).value.tolist() for s, t in [(5, 1), (5, 3), (6, 3)])
    assert one == three != other


def grid(side):
    return nx.convert_node_labels_to_integers(nx.grid_2d_graph(side, side))


def grid_with_heavy(*cycles):
    graph = grid(30)
    for vertices, weight in cycles:
        nx.add_cycle(graph, vertices, weight=weight)
    return cs.Graph(graph, weight=True)


def log_normal(graph, signs):
    rng = random.Random(1)
    weights = {edge: rng.choice(signs) * rng.lognormvariate(0, 2) for edge in graph.edges}
    nx.set_edge_attributes(graph, weights, "weight")
    return cs.Graph(graph, weight=True)


def grid_with_clique():
    graph = grid(70)
    graph.add_edges_from([*itertools.combinations(range(4900, 4909), 2), (465, 4900), (466, 4901)])
    return graph


UNEVEN = {
    "heavy triangle": lambda: grid_with_heavy(([465, 466, 496], 1000)),
    "heavy edge": lambda: grid_with_heavy(([465, 466], 1e6)),
    "two heavy cycles": lambda: grid_with_heavy(([465, 466, 496], 1000), ([40, 41, 42, 72, 71, 70], 30)),
    "log-normal": lambda: log_normal(grid(22), [1]),
    "log-normal, directed": lambda: log_normal(grid(22).to_directed(), [1]),
    "hidden clique": grid_with_clique,
}


@pytest.mark.parametrize("kind", UNEVEN)
def test_cycles_converge_to_the_count_where_a_few_vertices_hold_the_mass(kind):
    graph = UNEVEN[kind]()
    estimate = cs.estimate_cycles(graph, 7, method="sample", rel_error=0.1, seed=1)
    assert_near(estimate, cs.count_cycles(graph, 7))


@pytest.mark.parametrize("ends", [{}, {"source": 403}, {"target": 403}, {"source": 403, "target": 467}])
@pytest.mark.parametrize("kind", ["heavy triangle", "hidden clique"])
def test_paths_that_reach_a_heavy_spot_late_are_not_missed(kind, ends):
    graph = UNEVEN[kind]()
    estimate = quietly(cs.estimate_paths, graph, 9, method="sample", rel_error=0.1, seed=1, **ends)
    assert_near(estimate, cs.count_paths(graph, 9, **ends))


def test_balance_sees_a_negative_clique_in_a_positive_grid():
    graph = grid_with_clique()
    nx.set_edge_attributes(graph, {edge: -1 if min(edge) >= 4900 else 1 for edge in graph.edges}, "weight")
    sampled, exact = (cs.balance(graph, 7, method=way, error=0.02, seed=1) for way in ("sample", "exact"))
    assert (np.abs(sampled.negative_fraction - exact.negative_fraction) <= 5 * sampled.stderr)[3:].all()


def test_tuned_roots_give_one_result_on_any_number_of_threads():
    graph = log_normal(grid(12), [1, 1, 1, -1])
    sampled = partial(quietly, cs.estimate_paths, graph, 5, method="sample", rel_error=0.2, seed=1)
    assert sampled(threads=1).value.tolist() == sampled(threads=3).value.tolist()


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize("method", ["auto", "sample"])
@pytest.mark.parametrize("weight", [1e-200, 1e-107, Fraction(1, 10**400)])
def test_a_sum_that_underflows_is_neither_exact_nor_converged(weight, method):
    triangle = cs.Graph.from_edges([(0, 1), (1, 2), (2, 0)], directed=True, weights=[weight] * 3)
    with pytest.warns(cs.ConvergenceWarning):
        estimate = cs.estimate_cycles(triangle, 3, method=method, seed=1, timeout=0.2)
    assert not (estimate.exact | estimate.converged)[3]
    assert estimate.exact[2]


def test_the_paths_of_a_star_take_no_memory_for_lengths_that_it_lacks():
    star = nx.star_graph(20_000)
    estimate = cs.estimate_paths(star, None, method="sample", seed=1, memory_limit=10**8)
    assert estimate.value[2] == estimate.value[2:].sum() == math.comb(20_000, 2)
    assert estimate.exact.all()


@pytest.mark.parametrize("limit", [500_000, 700_000, 1_000_000, 1_500_000])
def test_a_seed_gives_one_result_on_any_threads_under_a_tight_memory_limit(limit):
    asked = {"method": "sample", "seed": 1, "rel_error": 0.2, "memory_limit": limit}
    graph = cs.Graph(nx.grid_2d_graph(18, 18))
    found = [cs.estimate_cycles(graph, 14, threads=threads, **asked).value.tolist() for threads in (1, 2, 8)]
    assert found == [found[0]] * 3


@pytest.mark.parametrize("limit", [200_000, 2_000_000])
def test_lengths_are_sampled_if_only_a_slow_method_fits_the_memory(limit):
    graph, asked = cs.Graph(nx.grid_2d_graph(12, 12)), {"seed": 3, "rel_error": 0.1, "memory_limit": limit}
    one, many = (cs.estimate_cycles(graph, 30, threads=threads, **asked) for threads in (1, 8))
    assert one.value.tolist() == many.value.tolist()
    assert not one.exact[30]
    assert one.value[4] == pytest.approx(11**2, rel=0.3)


def test_lengths_that_one_thread_has_the_memory_to_count_are_exact_on_many():
    graph, asked = cs.Graph(nx.gnm_random_graph(3000, 15000, 1)), {"seed": 3, "memory_limit": 10**6}
    for threads in (1, 8):
        assert cs.estimate_cycles(graph, 8, threads=threads, **asked).exact.all()


def test_a_length_without_hits_is_no_certain_zero():
    with pytest.warns(cs.ConvergenceWarning, match="No sample found anything at lengths 3, 4, 7, 10"):
        estimate = cs.estimate_cycles(nx.petersen_graph(), 10, method="sample", seed=1, rel_error=0.2)
    assert (estimate.value[10], estimate.low[10], estimate.high[10]) == (0, 0, math.inf)
    assert not (estimate.exact | estimate.converged)[10]


@pytest.mark.parametrize("timeout", [0, 0.2])
def test_a_timeout_returns_what_there_is(timeout):
    graph = nx.gnp_random_graph(80, 0.2, seed=1)
    with pytest.warns(cs.ConvergenceWarning):
        estimate = cs.estimate_cycles(graph, 25, rel_error=1e-5, timeout=timeout)
    assert estimate.exact[2]
    assert not estimate.converged[25]
    assert "not converged" in repr(estimate)


def test_a_count_that_a_float_rounds_is_not_marked_exact():
    graph = cs.Graph.from_edges([(0, 1), (1, 2), (2, 0)], directed=True, weights=[3**40, 1, 1])
    estimate = cs.estimate_cycles(graph, 3)
    assert not estimate.exact[3]
    assert int(estimate.low[3]) < 3**40 < int(estimate.high[3])


@pytest.mark.parametrize(
    "options",
    [{"rel_error": 5}, {"rel_error": "1%"}, {"confidence": 1}, {"seed": -1}, {"seed": 0.5}, {"method": "x"}],
)
def test_bad_arguments_are_named(options):
    with pytest.raises((ValueError, TypeError), match=next(iter(options))):
        cs.estimate_cycles(nx.petersen_graph(), 5, **options)


def signed_counts(case):
    edges = [(u, v, np.sign(w)) for u, v, w in case.edges]
    cycles = oracles.cycles(case.n, edges, case.directed)
    return [oracles.by_length(case.n, [(*c[:2], 1) for c in cycles if c[2] == sign]) for sign in (1, -1)]


@given(multigraphs(7, SIGNS))
def test_balance_counts_each_parallel_edge_with_its_own_sign(case):
    result = cs.balance(case.built(), case.n)
    assert [result.positive.tolist(), result.negative.tolist()] == signed_counts(case)
    assert result.exact.all()


@settings(max_examples=15)
@given(multigraphs(6, SIGNS, density=4))
def test_sampled_balance_agrees_with_brute_force(case):
    result = quietly(cs.balance, case.built(), case.n, method="sample", error=0.02, seed=1, timeout=0.1)
    for k, (positive, negative) in enumerate(zip(*signed_counts(case), strict=True)):
        if not np.isnan(result.negative_fraction[k]):
            assert abs(result.negative_fraction[k] - negative / (positive + negative)) <= 6 * result.stderr[k]


@pytest.mark.parametrize("negative", [0, 2, 3, 7])
def test_the_null_fraction_is_that_of_all_shuffles(negative):
    ring = nx.cycle_graph(7)
    signs = {edge: -1 if i < negative else 1 for i, edge in enumerate(ring.edges)}
    nx.set_edge_attributes(ring, signs, "weight")
    shuffles = list(itertools.combinations(range(7), negative))
    expected = [np.mean([sum(edge < k for edge in chosen) % 2 for chosen in shuffles]) for k in range(8)]
    assert cs.balance(ring, 7).null_fraction == pytest.approx(expected)


def test_balance_needs_real_weights():
    with pytest.raises(ValueError, match="no edge has it"):
        cs.balance(nx.petersen_graph(), 5)
    with pytest.raises(ValueError, match="needs signs"):
        cs.balance(cs.Graph(nx.petersen_graph()), 5)
    with pytest.raises(TypeError, match="real weights"):
        cs.balance([[0, 1j], [1, 0]], 2)


@pytest.mark.parametrize("seed", range(12))
def test_a_heavy_path_of_one_length_is_found_beside_heavier_walks_of_others(seed):
    graph, rng = nx.gnm_random_graph(3000, 5000, seed=49, directed=True), random.Random(49)
    weights = [rng.lognormvariate(0, rng.choice([1, 3])) for _ in graph.edges]
    lone = [("a", "b"), ("b", "c"), ("c", "d")]
    graph = cs.Graph.from_edges([*graph.edges, *lone], directed=True, weights=[*weights, 2e3, 0.7, 2e4])
    estimate = cs.estimate_paths(graph, 6, method="sample", rel_error=0.05, seed=seed)
    assert (abs(estimate.value - cs.count_paths(graph, 6)) <= estimate.high - estimate.low).all()
