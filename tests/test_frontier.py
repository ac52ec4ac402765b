"""The frontier engine, on graphs with far too many cycles for the others."""

import itertools
import math
import random
from collections import Counter

import cyclesieve as cs
import networkx as nx
import pytest
from executors import complete, cycles


def grid(side, seed=None):
    edges = list(nx.grid_2d_graph(side, side).edges)
    random.Random(seed or 0).shuffle(edges if seed else [])
    return cs.Graph.from_edges(edges, directed=False)


@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize("seed", [None, 1])
def test_published_counts_of_grids(threads, seed):
    graph, run = grid(11, seed), {"engine": "frontier", "threads": threads}
    # OEIS A007764, A140517 and A003763
    paths = cs.count_paths(graph, source=(0, 0), target=(10, 10), **run)
    assert (sum(paths), paths[20]) == (1568758030464750013214100, math.comb(20, 10))
    assert sum(cs.count_cycles(grid(8, seed), **run)) == 603841648931
    assert cs.count_hamiltonian_cycles(grid(10, seed), **run) == 467260456608


@pytest.mark.parametrize("weight", [1, -3, 2**70, 0.5, 0.5j])
@pytest.mark.parametrize("directed", [False, True])
def test_a_clique_is_narrow(weight, directed):
    n = 24
    graph, run = cs.Graph(complete(n, weight), directed=directed), {"engine": "frontier"}
    margin = 0 if isinstance(weight, int) else 1e-11
    expected = [cycles(n, k) * (1 + directed) * weight**k for k in range(3, n + 1)]
    assert cs.count_cycles(graph, **run)[3:].tolist() == pytest.approx(expected, rel=margin, abs=0)
    expected = [math.perm(n - 1, k) * weight**k for k in range(1, n)]
    assert cs.count_paths(graph, source=0, **run)[1:n].tolist() == pytest.approx(expected, rel=margin, abs=0)


@pytest.mark.parametrize("seed", range(6))
def test_a_bound_on_the_length_cuts_off_nothing_that_is_wanted(seed):
    rng, directed = random.Random(seed), seed % 2 == 1
    graph = nx.convert_node_labels_to_integers(nx.triangular_lattice_graph(5, 10).to_directed())
    graph.remove_edges_from(rng.sample(sorted(graph.edges), 12))
    graph = graph if directed else graph.to_undirected()
    for ends in ({"source": 0, "target": 30}, {"source": 7}, {}):
        bounds = {"max_length": rng.randint(7, 12), "min_length": rng.randint(1, 7), **ends}
        swept, walked = (cs.count_paths(graph, engine=name, **bounds) for name in ("frontier", "search"))
        assert swept.tolist() == walked.tolist()
    swept, walked = (cs.count_cycles(graph, 11, engine=name) for name in ("frontier", "search"))
    assert swept.tolist() == walked.tolist()


def test_auto_sweeps_a_narrow_block_beside_a_wide_one():
    wide = nx.gnp_random_graph(18, 0.5, seed=1)
    graph = nx.union(nx.grid_2d_graph(8, 8), wide)
    graph.add_edge((0, 0), 0)
    assert sum(cs.count_cycles(graph)) == 603841648931 + sum(cs.count_cycles(wide, engine="sieve"))


def test_a_sweep_keeps_within_its_memory():
    with pytest.raises(MemoryError, match=r"frontier engine needs more than the 2\.1 MB"):
        cs.count_cycles(grid(14), engine="frontier", memory_limit=2_100_000)


@pytest.mark.parametrize("weight", [1, -3])
def test_passes_at_points_trade_time_for_memory(weight):
    graph = cs.Graph.from_edges(grid(12).edges, directed=False, weights=[weight] * 264)
    assert cs.plan(graph, threads=1).memory > 3 * 10**7
    counts = cs.count_cycles(graph, engine="frontier", threads=1, memory_limit=12 * 10**6)
    # OEIS A003763
    assert counts[[4, 144]].tolist() == [11**2 * weight**4, 1076226888605605706 * weight**144]
    assert counts.tolist() == cs.count_cycles(graph).tolist()


@pytest.mark.parametrize("weight", [1, 0.5])
def test_passes_by_group_trade_time_for_memory(weight):
    squares = itertools.combinations(itertools.product(range(6), range(8)), 2)
    moves = [(u, v) for u, v in squares if abs((u[0] - v[0]) * (u[1] - v[1])) == 2]
    board = cs.Graph.from_edges(moves, directed=False, weights=[weight] * len(moves))
    assert cs.plan(board, task="hamiltonian", threads=1).memory > 8 * 10**6
    assert cs.count_hamiltonian_cycles(board, memory_limit=8 * 10**6, threads=1) == 55488142 * weight**48


@pytest.mark.parametrize("memory_limit", [None, 12 * 10**6])
@pytest.mark.parametrize("weight", [1, -3, 0.5, 0.5j])
def test_one_pass_backwards_gives_every_edge_vertex_and_end(weight, memory_limit):
    pairs = sorted(nx.grid_2d_graph(8, 9).edges - {((2, 2), (2, 3))})

    def weighted(pairs):
        return cs.Graph.from_edges(pairs, directed=False, weights=[weight] * len(pairs))

    def agree(found, expected):
        margin = 0 if isinstance(weight, int) else 1e-9
        return found.tolist() == (
            pytest.approx(expected.tolist(), rel=margin) if margin else expected.tolist()
        )

    graph, run = weighted(pairs), {"engine": "frontier", "memory_limit": memory_limit}
    by_edge, by_vertex = (cs.count_cycles(graph, by=by, **run) for by in ("edge", "vertex"))
    row = cs.path_series(graph, sources=[(3, 3)], **run)[:, 0]
    for place in (0, 17, 60):
        (u, v), rest = pairs[place], weighted(pairs[:place] + pairs[place + 1 :])
        assert agree(by_edge[1:, place], weight * cs.count_paths(rest, 71, source=u, target=v).astype(object))
        assert agree(by_vertex[:, graph.nodes.index(v)], cs.count_cycles(graph, through=[v]))
        assert agree(row[:, graph.nodes.index(v)], cs.count_paths(graph, source=(3, 3), target=v))


@pytest.mark.parametrize("saved", [False, True])
def test_auto_falls_back_when_a_sweep_does_not_fit(saved, tmp_path):
    run = {"memory_limit": 20_000, "threads": 1, "checkpoint": tmp_path / "run.ckpt" if saved else None}
    assert cs.plan(grid(6), **run).engine == "frontier"
    assert sum(cs.count_cycles(grid(6), **run)) == 1222363


def test_a_sweep_with_no_vertex_to_pass_is_not_hopeless():
    graph = cs.Graph.from_edges([(0, 1), (0, 2), (1, 2), (2, 0)], directed=True, nodes=range(4))
    assert cs.plan(graph, task="paths", source=0, target=1, engine="frontier").seconds < 1


@pytest.mark.parametrize("by", ["vertex", "edge"])
def test_no_cycle_closes_before_it_has_passed_the_chosen_vertex(by):
    kite = nx.Graph([(0, 1), (0, 2), (0, 3), (1, 2), (2, 3)])
    triangle = {"vertex": [1, 1, 1, 0], "edge": [1, 1, 0, 1, 0]}[by]
    assert cs.count_cycles(kite, by=by, through=[1], engine="frontier")[3].tolist() == triangle
    for engine in ("auto", "frontier"):
        counts = cs.count_cycles(grid(7), by=by, through=[(0, 0)], engine=engine)
        # The corner's square, and its two dominoes.
        assert counts[[4, 6]].sum(axis=1).tolist() == [4, 2 * 6]


@pytest.mark.parametrize("seed", range(3))
def test_a_digraph_that_is_too_wide_for_a_sweep_goes_to_another_engine(seed):
    # Its frontiers have room for one end of each vertex, but not for two.
    graph = nx.gnp_random_graph(150, 0.06, seed=seed, directed=True)
    assert cs.count_cycles(graph, 10).tolist() == cs.count_cycles(graph, 10, engine="algebra").tolist()
    assert cs.plan(graph, 10).engine != "frontier"
    with pytest.warns(cs.LongRunWarning), pytest.raises(MemoryError, match="too wide for the frontier"):
        cs.count_cycles(graph, 10, engine="frontier", memory_limit=50_000_000)


def test_a_complete_bipartite_digraph_by_vertex():
    counts = cs.count_cycles(nx.complete_bipartite_graph(5, 64).to_directed(), by="vertex")
    assert counts[2:11:2, 0].tolist() == [math.perm(4, k - 1) * math.perm(64, k) for k in range(1, 6)]


@pytest.mark.parametrize("seed", [17, 29, 35, 37, 49])
def test_a_sweep_for_each_pair_is_not_priced_by_a_pair_with_no_paths(seed):
    # Between its first two vertices there is only an arc, and all other pairs take seconds to sweep.
    graph = nx.gnm_random_graph(40, 120, seed, directed=True)
    assert cs.plan(graph, 20, by="edge", threads=1, engine="frontier").seconds > 1e-3
    through = Counter(
        (len(cycle), *arc)
        for cycle in nx.simple_cycles(graph, 12)
        for arc in nx.utils.pairwise(cycle, cyclic=True)
    )
    counts = cs.count_cycles(graph, 20, by="edge")
    assert counts[:13].tolist() == [[through[(length, *arc)] for arc in graph.edges] for length in range(13)]


def test_a_bound_on_the_length_helps_a_sweep_of_clusters_and_not_one_of_directed_hubs():
    clusters = nx.random_geometric_graph(80, (14 / 240) ** 0.5, seed=191)
    assert cs.plan(clusters, 11, threads=1).engine == "frontier"
    hubs = nx.DiGraph(nx.scale_free_graph(5000, 0.2, 0.7, 0.1, seed=145))
    assert "frontier" not in {cs.plan(hubs, 10, by=by, threads=1).engine for by in (None, "vertex")}
