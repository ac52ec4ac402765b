"""The conditions, on graphs that are too large for the differential tests, and what they refuse."""

import datetime
import itertools
import math
import random
from decimal import Decimal
from fractions import Fraction

import cyclesieve as cs
import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from test_listing import canonical

TRIANGLE = nx.cycle_graph(3, nx.DiGraph)
DAY = datetime.timedelta(1)


def nonzero(counts):
    return {length: count for length, count in enumerate(counts.tolist()) if count}


def buckyball():
    """An icosahedron with its corners cut off."""
    solid = nx.icosahedral_graph()
    across = [((u, v), (v, u)) for u, v in solid.edges]
    around = [((u, v), (u, w)) for u in solid for v, w in solid.subgraph(solid[u]).edges]
    return nx.Graph(across + around)


@pytest.mark.parametrize(("side", "count"), [(3, 5), (5, 229), (7, 65772)])  # OEIS A297664
def test_the_chordless_cycles_of_a_grid(side, count):
    assert cs.count_cycles(nx.grid_2d_graph(side, side), chordless=True, total=True) == count


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
def test_chordless_cycles_are_those_of_networkx(kind):
    rng, graph = random.Random(1), kind()
    graph.add_edges_from(rng.choices(range(45), k=2) for _ in range(200 if graph.is_directed() else 115))
    # A loop is a chord, which networkx 3.2 overlooks in an undirected graph.
    looped = set(nx.nodes_with_selfloops(graph))
    theirs = [
        cycle for cycle in nx.chordless_cycles(graph, 11) if len(cycle) == 1 or looped.isdisjoint(cycle)
    ]
    expected = canonical(theirs, graph.is_directed())
    assert canonical(cs.simple_cycles(graph, 11, chordless=True), graph.is_directed()) == expected
    counts = cs.count_cycles(graph, 11, chordless=True, threads=3)
    assert counts.tolist() == np.bincount(list(map(len, expected)), minlength=12).tolist()
    assert counts.sum() > 50


@pytest.mark.parametrize(
    ("graph", "rings"),
    [
        (buckyball(), {5: 12, 6: 20, 18: 10}),
        (nx.hexagonal_lattice_graph(25, 25), {6: 625}),
        (nx.grid_2d_graph(40, 40), {4: 39**2}),
        (nx.hypercube_graph(3), {4: 6, 6: 4}),
        (nx.cycle_graph(30_001), {30_001: 1}),
        (nx.wheel_graph(100), {3: 99}),
    ],
)
def test_primitive_rings(graph, rings):
    assert nonzero(cs.count_cycles(graph, isometric=True)) == rings


@pytest.mark.parametrize(
    "graph", [nx.random_regular_graph(3, 60, 1), nx.random_geometric_graph(45, 0.22, seed=2)]
)
def test_rings_with_no_shortcut_are_the_chordless_ones_that_keep_all_distances(graph):
    far = dict(nx.all_pairs_shortest_path_length(graph))

    def keeps_distances(ring):
        pairs = itertools.combinations(enumerate(ring), 2)
        return all(far[u][v] == min(j - i, len(ring) - j + i) for (i, u), (j, v) in pairs)

    expected = canonical(filter(keeps_distances, nx.chordless_cycles(graph, 13)), False)
    assert canonical(cs.simple_cycles(graph, 13, isometric=True), False) == expected


@pytest.mark.parametrize("window", [None, 120])
def test_many_payments_between_each_pair_are_not_walked(window):
    ring, days = 7, 300
    edges = [(v, (v + 1) % ring) for v in range(ring) for _ in range(days)]
    graph, options = (
        cs.Graph.from_edges(edges, directed=True),
        {"time": [*range(days)] * ring, "window": window},
    )
    rounds = ring * sum(math.comb(min(window or days, later), ring - 1) for later in range(days))
    assert cs.count_cycles(graph, **options)[ring] == rounds
    by_edge = cs.count_cycles(graph, by="edge", total=True, **options)
    assert (sum(by_edge.tolist()), by_edge[0]) == (
        ring * rounds,
        math.comb(min(window or days, days - 1), ring - 1),
    )


@pytest.mark.parametrize(("directed", "threads"), [(True, 1), (False, 3)])
def test_windows_slide_over_long_bundles(directed, threads):
    rng, pairs = random.Random(1), [(0, 1), (1, 2), (2, 0), (1, 0), (2, 3), (3, 0)]
    edges = [(*pair, rng.randrange(90), rng.choice([-1, 1, 2])) for pair in pairs for _ in range(130)]
    graph = cs.Graph.from_edges(
        [edge[:2] for edge in edges], directed=directed, weights=[e[3] for e in edges]
    )
    weights = np.zeros((4, 4, 90), np.int64)
    for u, v, day, weight in edges:
        for arc in [(u, v)] if directed else [(u, v), (v, u)]:
            weights[arc][day] += weight

    def rising(vertices):
        total = 0
        for day in range(90):
            ways = weights[vertices[:2]][: day + 41] * (np.arange(90) == day)[: day + 41]
            for arc in itertools.pairwise(vertices[1:]):
                ways = (np.cumsum(ways) - ways) * weights[arc][: day + 41]
            total += ways.sum()
        return total

    options = {"time": [edge[2] for edge in edges], "window": 40, "threads": threads}
    cycles, paths = cs.count_cycles(graph, **options), cs.count_paths(graph, source=0, **options)
    for k in (2, 3, 4):
        orders = list(itertools.permutations(range(4), k))
        assert cycles[k] * (1 + (k == 2 and not directed)) == sum(rising((*own, own[0])) for own in orders)
        assert paths[k - 1] == sum(rising(own) for own in orders if own[0] == 0)


def test_a_search_heeds_the_latest_useful_arrival():
    """The clique has astronomically many rising paths, and its ways out have all left before them."""
    edges = [(u, v, 10 + u + v / 64) for u, v in itertools.combinations(range(60), 2)]
    edges += [("in", 0, 1), *((v, "out", 2) for v in range(60)), ("out", "in", 3)]
    graph = cs.Graph.from_edges(
        [edge[:2] for edge in edges], directed=True, edge_data={"t": [e[2] for e in edges]}
    )
    assert list(cs.simple_cycles(graph, time="t")) == [["in", 0, "out"]]
    assert list(cs.simple_paths(graph, "in", "out", time="t")) == [["in", 0, "out"]]


@pytest.mark.parametrize("directed", [False, True])
def test_costs_prune_even_where_some_are_negative(directed):
    """Only the shortest paths are cheap enough, and only if they take the one negative edge."""
    grid = nx.grid_2d_graph(14, 14)
    nx.set_edge_attributes(grid, 3, "km")
    grid.edges[(2, 2), (2, 3)]["km"] = -2
    options = {"cost": "km", "max_cost": 3 * 25 - 2, "directed": directed}
    counts = cs.count_paths(grid, source=(0, 0), target=(13, 13), max_length=None, **options)
    assert nonzero(counts) == {26: math.comb(4, 2) * math.comb(21, 10)}


def test_one_arbitrage_among_all_the_cycles_of_a_market():
    prices = [random.Random(v).uniform(0.01, 100) for v in range(40)]
    market = nx.complete_graph(40, nx.DiGraph)
    for u, v, data in market.edges(data=True):
        fee = -0.0001 if (u, v) in [(3, 17), (17, 29), (29, 3)] else 0.002
        data["loss"] = -math.log(prices[u] / prices[v]) + fee
    assert canonical(cs.simple_cycles(market, cost="loss", max_cost=0), True) == [(3, 17, 29)]


@pytest.mark.parametrize(
    ("costs", "limit", "fits"),
    [
        ([0.1, 0.2, 0.0], 0.3, True),
        ([0.1, 0.2, 1e-300], 0.3, False),
        ([0.1, 0.2, 0.0], math.nextafter(0.3, 0), False),
        ([1e16, 0.5, -1e16], 0.25, False),
        ([1e308, 1e308, -1e308], 1e308, True),
        ([5e-324, 5e-324, 0.0], 1e-323, True),
        ([5e-324, 5e-324, 5e-324], 1e-323, False),
        ([2**63 - 1, 2**63 - 1, -(2**63)], 2**63 - 2, True),
        ([2**63 - 1, 2**63 - 1, -(2**63)], 2**63 - 3, False),
        ([10**400, 1, -(10**400)], 0, False),
        ([Fraction(1, 3)] * 3, 1, True),
        ([Decimal("0.1"), 0.2, 1], Decimal("1.3"), True),
        ([1, 2, math.inf], 10**30, False),
        ([1, 2, math.inf], math.inf, True),
        ([1, 2, 3], -math.inf, False),
        ([1, 2, 3], -(10**30), False),
        ([True, False, True], 1.5, False),
        (np.float32([0.1, 0, 0]), np.float32(0.1), True),
        (np.float32([0.1, 0, 0]), 0.1, False),
    ],
)
def test_a_sum_of_costs_is_exact(costs, limit, fits):
    for turned in itertools.permutations(costs):
        assert cs.count_cycles(TRIANGLE, cost=turned, max_cost=limit, total=True) == fits


@pytest.mark.parametrize(
    ("times", "window", "fits"),
    [
        ([0.1, 0.2, 0.4], 0.3, True),
        ([1 / 3, 0.5, 1 / 3 + 1], 1, True),
        ([1 / 3, 0.5, math.nextafter(1 / 3 + 1, 2)], 1, False),
        ([-(2**63), 0, 2**63 - 1], 2**64 - 2, False),
        ([-(2**63), 0, 2**63 - 1], 2**64 - 1, True),
        ([-1.7e308, 0.1, 1.7e308], 1.7e308, False),
        ([10**30, 10**30 + 1, 10**30 + 2], 2, True),
        ([1, 2, 2], None, False),
        ([1, 2, 3], math.inf, True),
        ([datetime.date(2024, 2, day) for day in (1, 2, 4)], 3 * DAY, True),
        ([datetime.date(2024, 2, day) for day in (1, 2, 4)], np.timedelta64(71, "h"), False),
        (np.array(["2024-01", "2024-02", "2024-03"], "datetime64[M]"), 60 * DAY, True),
        (pd.to_datetime([0, 1, 1001]), pd.Timedelta(1000), False),
        (pd.Series(pd.to_datetime([0, 1, 1001], utc=True)), pd.Timedelta(1001), True),
        ([DAY, 2 * DAY, 4 * DAY], 2 * DAY, False),
    ],
)
def test_a_window_is_exact(times, window, fits):
    assert cs.count_cycles(TRIANGLE, time=times, window=window, total=True) == fits


def test_times_without_a_zone_among_others_are_not_read_in_silence(tmp_path):
    (tmp_path / "a.csv").write_text("from,to,t\na,b,2024-03-01 10:00+05:00\nb,a,2024-03-01 10:30\n")
    with pytest.warns(cs.ReadWarning, match="'2024-03-01 10:30' has no zone"):
        cs.read_graph(tmp_path / "a.csv", directed=True, edge_data="t")


def test_no_round_is_begun_after_the_last_payment_back():
    ring = cs.Graph(nx.cycle_graph(200_000, nx.DiGraph))
    assert cs.count_cycles(ring, time=np.arange(200_000), total=True) == 1


@pytest.mark.parametrize("options", [{"through": [25]}, {"through_edges": [(0, 25)]}])
def test_no_path_is_sought_through_a_dead_end(options):
    graph = nx.complete_graph(25)
    graph.add_edge(0, 25)
    assert list(cs.simple_paths(graph, 1, 2, **options)) == []


def test_a_timed_cycle_starts_at_its_earliest_edge():
    assert list(cs.simple_cycles(nx.cycle_graph(4), time=[2, 3, 1, 4])) == [[2, 1, 0, 3]]
    assert list(cs.simple_cycles(nx.cycle_graph(4), time=[2, 3, 1, 4], edges=True)) == [[2, 0, 1, 3]]


def test_costs_can_be_named_in_every_kind_of_graph():
    edges, costs = [(0, 1), (0, 2), (1, 2)], [1, 5, 1]
    network = nx.Graph((u, v, {"c": cost}) for (u, v), cost in zip(edges, costs, strict=True))
    for graph, name, options in [
        (network, "c", {}),
        (network, "c", {"directed": True}),
        (igraph.Graph(edges, edge_attrs={"c": costs}), "c", {}),
        (cs.Graph.from_edges(edges, directed=False, edge_data={"c": costs}), "c", {"directed": True}),
        (cs.Graph(network, weight="c"), "c", {"weight": False}),
        (nx.to_numpy_array(network, weight="c"), "weight", {"weight": False}),
        ({"edge_index": np.array(edges).T, "num_nodes": 3, "c": np.array(costs)}, "c", {"directed": False}),
    ]:
        assert cs.count_paths(graph, source=0, target=2, cost=name, max_cost=4, **options).tolist() == [
            0,
            0,
            1,
            0,
        ]


def test_conditions_that_need_no_search_keep_the_fast_engines():
    grid, corners = nx.grid_2d_graph(10, 10), 41044208702632496804  # OEIS A007764
    ends = {"source": (0, 0), "target": (9, 9), "total": True}
    assert cs.count_paths(grid, through_edges=[((0, 0), (0, 1))], **ends) == corners // 2
    assert cs.count_paths(grid, through=[(0, 1), (1, 0)], **ends) == corners
    assert cs.count_paths(grid, by="vertex", **ends)[-1] == corners
    assert cs.count_paths(grid, sources=[(0, 0), (9, 9)], targets=[(0, 0), (9, 9)], total=True) == 2 * corners
    clique = nx.complete_graph(150)
    assert cs.count_cycles(clique, 7, through_edges=[(0, 1)])[7] == math.perm(148, 5)
    assert cs.count_paths(clique, 6, sources=range(5), targets=range(5, 15))[6] == 50 * math.perm(148, 5)


def test_floats_are_never_subtracted():
    """Nearly all of the weight lies in the paths that are not wanted."""
    clique = nx.complete_graph(11)
    nx.set_edge_attributes(clique, {edge: 1e-12 if 0 in edge else 1.5 for edge in clique.edges}, "weight")
    for engine in ("auto", "halves", "frontier"):
        counts = cs.count_paths(clique, 6, source=1, target=2, through=[0], weight=True, engine=engine)
        assert counts[6] == pytest.approx(5 * math.perm(8, 4) * 1.5**4 * 1e-24, rel=1e-10, abs=0)


def test_paths_by_vertex_need_no_engine_without_cycles():
    order = 400
    line = cs.count_paths(nx.path_graph(order), by="vertex", total=True)
    assert line.tolist() == [(v + 1) * (order - v) - 1 for v in range(order)]
    tournament = nx.DiGraph(itertools.combinations(range(90), 2))
    by_edge = cs.count_paths(tournament, source=0, target=89, by="edge", total=True)
    assert by_edge.tolist() == [2 ** max(u - 1, 0) * 2 ** max(88 - v, 0) for u, v in tournament.edges]


def test_a_hopeless_count_is_forecast_and_can_be_stopped():
    graph = nx.gnp_random_graph(400, 0.1, seed=1)
    assert cs.plan(graph, 4, chordless=True).seconds < 10 < 1e6 < cs.plan(graph, chordless=True).seconds
    with pytest.warns(cs.LongRunWarning, match="max_length"), pytest.raises(TimeoutError):
        cs.count_cycles(graph, chordless=True, timeout=3)


def test_the_progress_of_a_sum_never_falls():
    shares = []
    cs.count_paths(
        nx.grid_2d_graph(9, 9), through=[(4, 4)], through_edges=[((0, 0), (0, 1))], progress=shares.append
    )
    assert shares == sorted(shares)
    assert shares[-1] == 1


@pytest.mark.parametrize(
    "function", [cs.count_cycles, cs.count_paths, cs.simple_cycles, cs.simple_paths, cs.plan]
)
@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"cost": [1, 2, 3]}, ValueError, "go together"),
        ({"max_cost": 1}, ValueError, "go together"),
        ({"window": 1}, ValueError, "needs time"),
        ({"cost": "km", "max_cost": 1}, ValueError, "no edge has it"),
        ({"cost": [1, 2], "max_cost": 1}, ValueError, "3 edges but 2"),
        ({"cost": [1, None, 3], "max_cost": 1}, ValueError, r"edge \(1, 2\) is missing"),
        ({"cost": [1, math.nan, 3], "max_cost": 1}, ValueError, "missing"),
        ({"cost": [1, -math.inf, 3], "max_cost": 1}, ValueError, "-inf"),
        ({"cost": [1, 2j, 3], "max_cost": 1}, TypeError, "real"),
        ({"cost": [1, 2, 3], "max_cost": "1"}, TypeError, "max_cost"),
        ({"cost": [1, 2, 3], "max_cost": math.nan}, ValueError, "NaN"),
        ({"time": ["1/2/2024"] * 3}, TypeError, "starts with its year"),
        ({"time": ["2024-01-01", "2024-02-30", "2024-03-01"]}, TypeError, r"\(1, 2\) is '2024-02-30'"),
        ({"cost": ["1", "2.5", "n/a"], "max_cost": 1}, TypeError, r"\(2, 0\) is 'n/a'"),
        ({"time": [DAY, 2 * DAY, datetime.timedelta.max]}, ValueError, "too long"),
        ({"time": [1, 2, math.inf]}, ValueError, "inf"),
        ({"time": [1, 2, 3], "window": DAY}, TypeError, "times are numbers"),
        ({"time": [1, 2, 3], "window": -1}, ValueError, "negative"),
        ({"time": [datetime.date.min] * 3, "window": 1}, TypeError, "timedelta"),
        ({"time": [datetime.date.min] * 3, "window": np.timedelta64(1, "M")}, ValueError, "no fixed length"),
        ({"isometric": True}, ValueError, "undirected cycles only"),
        ({"chordless": "yes"}, TypeError, "chordless"),
        ({"through_edges": (0, 1)}, TypeError, "For one edge"),
        ({"through_edges": [(0, 7)]}, ValueError, "not a vertex"),
        ({"cordless": True}, TypeError, "Did you mean 'chordless'"),
    ],
)
def test_bad_conditions_are_named_at_the_call(function, options, error, message):
    with pytest.raises(error, match=message):
        function(TRIANGLE, **options)


def test_an_end_is_given_once():
    with pytest.raises(ValueError, match="not both"):
        cs.count_paths(TRIANGLE, source=0, sources=[1])


def test_edges_whose_times_differ_are_not_joined_in_silence():
    graph = nx.MultiDiGraph([(0, 1, {"t": 1}), (0, 1, {"t": 3}), (1, 0, {"t": 2})])
    with pytest.raises(ValueError, match="times differ"):
        cs.count_cycles(graph, time="t", parallel="merge")


def test_merging_sums_weights_but_not_the_costs_that_they_give():
    edges, options = [(0, 1), (0, 1), (1, 0)], {"cost": "weight", "max_cost": 3, "parallel": "merge"}
    alike, unlike = (cs.Graph.from_edges(edges, directed=True, weights=[2, w, 1]) for w in (2, 5))
    assert cs.count_cycles(alike, total=True, **options) == (2 + 2) * 1
    with pytest.raises(ValueError, match="costs differ"):
        cs.count_cycles(unlike, **options)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.gr", "p sp 3 6\na 1 2 2\na 2 1 2\na 2 3 3\na 3 2 3\na 1 3 9\na 3 1 9\n"),
        ("a.mtx", "%%MatrixMarket matrix coordinate integer symmetric\n3 3 3\n2 1 2\n3 2 3\n3 1 9\n"),
        ("a.net", "*Vertices 3\n*Edges\n1 2 2\n2 3 3\n1 3 9\n"),
        ("a.csv", ",a,b,c\na,0,2,9\nb,2,0,3\nc,9,3,0\n"),
    ],
)
@pytest.mark.parametrize("weight", [False, True])
def test_the_weights_of_a_file_without_names_can_be_its_costs(tmp_path, name, text, weight):
    (tmp_path / name).write_text(text)
    graph = cs.read_graph(tmp_path / name, directed=False, weight=weight, edge_data="weight")
    expected = [0, 2 + 3, 2 * 3] if weight else [0, 2, 1]
    assert cs.count_paths(graph, 2, cost="weight", max_cost=5).tolist() == expected


@pytest.mark.parametrize(
    ("graph", "girth"),
    [
        (nx.LCF_graph(70, [-29, -19, -13, 13, 21, -27, 27, 33, -13, 13, 19, -21, -33, 29], 5), 10),  # Harries
        (nx.hoffman_singleton_graph(), 5),
        (nx.cycle_graph(100_000), 100_000),
        (nx.cycle_graph(999, nx.DiGraph), 999),
        (nx.MultiGraph([(0, 1), (0, 1)]), 2),
        (nx.Graph([(0, 0)]), 1),
        (nx.DiGraph([(0, 1), (1, 2), (0, 2)]), math.inf),
        (nx.Graph(), math.inf),
    ],
)
def test_girth(graph, girth):
    assert cs.girth(graph) == girth
