"""The algebra engine and each of its methods, beyond the sizes of the differential tests."""

import itertools
import math
import random
from fractions import Fraction

import cyclesieve as cs
import networkx as nx
import numpy as np
import oracles
import pytest
from executors import Hasty, complete, cycles
from strategies import weighted

BREAKDOWNS = [None, "vertex", "edge"]


def count(graph, length, **options):
    return cs.count_cycles(graph, length, engine="algebra", **options)


def thinned(graph, share, seed=1):
    """A digraph with some of the two arcs of each edge."""
    rng = random.Random(seed)
    return nx.DiGraph(arc for arc in graph.to_directed().edges if rng.random() < share)


@pytest.mark.parametrize("values", [[1], [-3, 2, 5]])
@pytest.mark.parametrize("directed", [False, True])
def test_the_longest_cycles_and_paths_match_brute_force(directed, values):
    graph = nx.gnp_random_graph(10, 0.45, seed=2, directed=directed)
    nx.add_cycle(graph, range(10))
    edges = [(u, v, values[(u + 2 * v) % len(values)]) for u, v in graph.edges]
    built = cs.Graph.from_edges(graph.edges, directed=directed, weights=[e[2] for e in edges], nodes=graph)
    for through in (None, [2, 7]):
        for by, expected in oracles.breakdowns(10, edges, directed, 1, 10, through).items():
            assert count(built, 10, by=by, through=through).tolist() == expected.tolist()
    assert expected[10].any()
    series = oracles.path_series(10, edges, directed)[:9]
    assert cs.path_series(built, 8, engine="algebra").tolist() == series.tolist()
    for ends in [(None, None), (3, None), (None, 3), (3, 8)]:
        found = cs.count_paths(built, 8, source=ends[0], target=ends[1], engine="algebra")
        assert found.tolist() == oracles.count_paths(10, edges, directed, *ends)[:9]


@pytest.mark.parametrize("directed", [False, True])
def test_a_bipartite_graph_goes_two_lengths_further(directed):
    graph, ways = nx.complete_bipartite_graph(7, 9), 1 + directed
    pairs = [math.perm(7, k) * math.perm(9, k) * ways // (2 * k) for k in range(2, 7)]
    assert count(graph, 12, directed=directed)[4::2].tolist() == pairs
    assert count(graph, 12, directed=directed, by="edge")[12, 0] == math.perm(6, 5) * math.perm(8, 5)
    series = cs.path_series(graph, 10, directed=directed, sources=[0], engine="algebra")
    assert series[10, 0, 1] == math.perm(9, 5) * math.perm(5, 4)


def test_longer_lengths_are_refused_unless_a_reduction_answers():
    with pytest.raises(ValueError, match="algebra engine counts cycles of up to 10 edges"):
        count(complete(11), 11)
    with pytest.raises(ValueError, match="paths of up to 8"):
        cs.count_paths(complete(11), 9, engine="algebra")
    assert count(nx.cycle_graph(200), None)[200] == 1
    assert cs.count_paths(nx.path_graph(50), engine="algebra")[49] == 1


@pytest.mark.parametrize(
    ("n", "length", "weight", "bits"),
    [
        (400, 7, 1, 53),
        (140, 10, 1, 64),
        (90, 9, -1, 53),
        (70, 8, 3000, 128),
        (40, 7, -(2**40) - 1, 256),
        (35, 6, 3**200, 1024),
    ],
)
def test_complete_graphs_are_exact_past_any_word(n, length, weight, bits):
    graph, lengths = complete(n, weight), range(3, length + 1)
    totals = count(graph, length)
    assert totals[3:].tolist() == [cycles(n, k) * weight**k for k in lengths]
    assert abs(totals[-1]) > 2**bits
    if length < 10:
        on_edge = [math.perm(n - 2, k - 2) * weight**k for k in lengths]
        assert (on_edge == count(graph, length, by="edge")[3:].T).all()
        assert ([c * (n - 1) // 2 for c in on_edge] == count(graph, length, by="vertex")[3:].T).all()
        missed = [cycles(n - 2, k) * weight**k for k in lengths]
        assert (totals - count(graph, length, through=[3, 20]))[3:].tolist() == missed


@pytest.mark.parametrize("weight", [1, -(2**31), 10**30])
def test_paths_of_a_complete_graph_are_exact_past_any_word(weight):
    n, options = 300 if weight == 1 else 40, {"engine": "algebra"}
    graph, between = complete(n, weight), [math.perm(n - 2, k - 1) * weight**k for k in range(1, 9)]
    assert cs.count_paths(graph, 8, **options)[1:].tolist() == [c * math.comb(n, 2) for c in between]
    assert cs.path_series(graph, 8, sources=[1], **options)[1:, 0, n - 1].tolist() == between
    assert cs.count_paths(graph, 6, source=0, target=1, **options)[1:].tolist() == between[:6]


HUBS = nx.powerlaw_cluster_graph(700, 7, 0.6, seed=1)
HUBS.add_edges_from((v % 9, 700 + v) for v in range(80))
SHAPES = {
    "hubs": HUBS,
    "directed hubs": thinned(HUBS, 0.7),
    "no arc back": nx.DiGraph(edge[:: 1 if sum(edge) % 3 else -1] for edge in HUBS.edges),
    "even": nx.watts_strogatz_graph(600, 14, 0.2, seed=1),
    "directed even": thinned(nx.watts_strogatz_graph(600, 14, 0.2, seed=1), 0.6),
    "thin": nx.convert_node_labels_to_integers(nx.triangular_lattice_graph(30, 40)),
    "thin at random": nx.random_geometric_graph(900, 0.04, seed=1),
    "apart": nx.disjoint_union_all([nx.gnp_random_graph(12, 0.5, seed=seed) for seed in range(60)]),
}


@pytest.mark.parametrize("values", [[1], [-1, 1, 0, 2], [-(2**12), 7], [2**70, -1]])
@pytest.mark.parametrize("name", SHAPES)
def test_short_cycles_of_larger_graphs_match_halves(name, values):
    graph = weighted(SHAPES[name], values)
    for by, through in itertools.product(BREAKDOWNS, [None, [1, 5, 333]]):
        expected = cs.count_cycles(graph, 5, by=by, through=through, engine="halves")
        for length, threads in [(3, 1), (4, 3), (5, 1), (5, 3)]:
            found = count(graph, length, by=by, through=through, threads=threads)
            assert found.tolist() == expected[: length + 1].tolist()
        # Each task starts somewhere else.
        assert count(graph, 5, by=by, through=through, executor=Hasty()).tolist() == expected.tolist()


@pytest.mark.parametrize("values", [[1], [-2, 1, 3]])
@pytest.mark.parametrize("name", ["directed even", "thin", "thin at random", "apart"])
def test_panels_of_sparse_graphs_match_halves(name, values):
    graph = weighted(SHAPES[name], values)
    for function, length, options in [
        *((cs.count_cycles, 8, {"by": by}) for by in BREAKDOWNS),
        (cs.count_cycles, 9, {"min_length": 9}),
        (cs.count_paths, 6, {}),
        (cs.count_paths, 7, {"source": 40}),
        (cs.path_series, 7, {"sources": [3, 500, 41], "targets": range(0, 600, 2)}),
    ]:
        found, expected = (function(graph, length, engine=e, **options) for e in ("algebra", "halves"))
        assert found.tolist() == expected.tolist()


@pytest.mark.parametrize("values", [[1], [-1, 1, 2], [2**20, -3], [2**70, -1]])
@pytest.mark.parametrize("name", ["hubs", "directed hubs"])
def test_paths_between_two_vertices_of_a_large_graph_match_halves(name, values):
    graph = weighted(SHAPES[name], values)
    for source, target in [(0, 8), (8, 650), (690, 2)]:
        ends = {"source": source, "target": target}
        found, expected = (cs.count_paths(graph, 6, engine=e, **ends) for e in ("algebra", "halves"))
        assert found.tolist() == expected.tolist()


CODE = cs.Graph.from_biadjacency([[1, 2, 4, 8, 16], [5, 10, 20, 9, 18], [25, 19, 7, 14, 28]], lifting=31)


@pytest.mark.parametrize("values", [[1], [1, -1]])
@pytest.mark.parametrize(
    ("graph", "length"),
    [
        (CODE.to_networkx(), 15),
        (nx.hoffman_singleton_graph(), 9),
        (
            nx.LCF_graph(
                126, [17, 27, -13, -59, -35, 35, -11, 13, -53, 53, -27, 21, 57, 11, -21, -57, 59, -17], 7
            ),
            23,
        ),
        (nx.subgraph(nx.hexagonal_lattice_graph(9, 9), itertools.product(range(9), range(1, 17))), 11),
    ],
)
def test_cycles_below_twice_the_girth_match_halves(graph, length, values):
    graph = weighted(graph, values)
    for by in BREAKDOWNS:
        assert (
            count(graph, length, by=by).tolist()
            == cs.count_cycles(graph, length, by=by, engine="halves").tolist()
        )


def test_twice_the_girth_is_beyond_that_method():
    with pytest.raises(ValueError, match="Lower max_length"):
        count(CODE, 16)


@pytest.mark.parametrize(
    ("method", "function", "graph", "length", "options"),
    [
        ("panels", cs.count_cycles, complete(60), 8, {}),
        ("panels", cs.path_series, complete(60), 6, {}),
        ("wedges", cs.count_cycles, nx.triangular_lattice_graph(90, 90), 5, {"by": "vertex"}),
        (
            "vectors",
            cs.count_paths,
            nx.barabasi_albert_graph(20_000, 8, seed=1),
            6,
            {"source": 0, "target": 9},
        ),
        ("girth", cs.count_cycles, CODE, 14, {}),
    ],
)
def test_the_planner_picks_the_method_that_suits(method, function, graph, length, options):
    executor = Hasty()
    function(graph, length, executor=executor, **options)
    assert {task.method for task in executor.tasks} == {method}


@pytest.mark.parametrize("phase", [1, 1j, 0.6 + 0.8j])
@pytest.mark.parametrize("by", BREAKDOWNS)
def test_floats_of_a_dense_matrix_are_within_the_bound(by, phase):
    rng = np.random.default_rng(1)
    integers = rng.integers(-(2**20), 2**20, size=(50, 50))
    found, scale = (count(matrix * 2.0**-21, 7, by=by) for matrix in (integers * phase, abs(integers)))
    for length, exact in enumerate(count(integers, 7, by=by)):
        expected = np.array(exact * Fraction(1, 2**21) ** length, dtype=float) * phase**length
        assert (abs(found[length] - expected) <= 1e-10 * scale[length]).all()


@pytest.mark.parametrize("run", [{}, {"executor": Hasty()}, {"checkpoint": True}])
@pytest.mark.parametrize("engine", ["algebra", "auto"])
@pytest.mark.parametrize("n", [14, 60])
def test_floats_that_cancel_are_counted_another_way(n, engine, run, tmp_path):
    # Walks to and fro on the heavy edge outweigh all cycles by far.
    heavy, light, run = (
        1e9 + 0.5,
        0.25,
        {key: tmp_path / "run" if value is True else value for key, value in run.items()},
    )
    matrix = np.full((n, n), light) - light * np.identity(n)
    matrix[0, 1] = matrix[1, 0] = heavy
    on_heavy = [math.perm(n - 2, k - 2) for k in range(3, 8)]
    expected = [
        (cycles(n, k) * light + own * (heavy - light)) * light ** (k - 1) for k, own in enumerate(on_heavy, 3)
    ]
    for _ in range(2):
        found = cs.count_cycles(matrix, 7, directed=False, engine=engine, **run)
        assert found[3:].tolist() == pytest.approx(expected, rel=1e-10)


@pytest.mark.parametrize("by", BREAKDOWNS)
def test_floats_are_exactly_zero_where_only_walks_are(by):
    graph = weighted(nx.windmill_graph(30, 4), [0.1, 0.7, -1.3])
    found = count(graph, 7, by=by)
    assert found[4].any()
    assert not found[5:].any()


def test_a_sparse_graph_needs_no_square_of_memory():
    graph = nx.watts_strogatz_graph(4000, 6, 0.3, seed=1)
    found = count(graph, 7, threads=1, memory_limit=4000**2 * 2)
    assert found.tolist() == cs.count_cycles(graph, 7, engine="halves").tolist()
    with pytest.raises(MemoryError, match="algebra engine"):
        count(graph, 7, threads=1, memory_limit=200_000)


@pytest.mark.parametrize("engine", ["auto", "algebra"])
def test_estimates_and_balance_count_the_short_lengths(engine):
    estimate = cs.estimate_cycles(complete(70), 14, seed=1, rel_error=0.2, engine=engine)
    assert estimate.value[3:9].tolist() == [cycles(70, k) for k in range(3, 9)]
    assert estimate.exact[:9].all()
    signs = cs.balance(complete(70, -1), 8, engine=engine)
    assert signs.exact.all()
    assert signs.negative[3:].tolist() == [cycles(70, k) * (k % 2) for k in range(3, 9)]


def test_a_digraph_with_few_cycles_is_left_to_its_blocks():
    graph = nx.DiGraph(nx.gnp_random_graph(600, 0.3, seed=1).edges)
    nx.add_cycle(graph, [-1, -2, -3])
    assert cs.plan(graph, 5, by="vertex").engine == "search"
    assert cs.count_cycles(graph, 5).tolist() == [0, 0, 0, 1, 0, 0]


def test_one_long_weight_does_not_make_panels_seem_the_best():
    edges = nx.gnm_random_graph(300, 4500, seed=1).edges
    graph = cs.Graph.from_edges(edges, directed=False, weights=[10**3000] + [1] * 4499)
    assert cs.plan(graph, 6).memory < 10**8
