"""Lists of long cycles and paths, and lists by length."""

import itertools
import random

import cyclesieve as cs
import networkx as nx
import pytest


def walked(graph, listing, closed):
    """The results as sets of edges, once each has been found to be simple."""
    found = []
    for vertices in listing:
        edges = list(nx.utils.pairwise(vertices, cyclic=closed))
        assert len(set(vertices)) == len(vertices)
        assert all(graph.has_edge(*edge) for edge in edges)
        found.append(frozenset(edges if graph.is_directed() else map(frozenset, edges)))
    return found


@pytest.mark.parametrize("directed", [False, True])
def test_all_tours_of_a_grid_come_once(directed):
    grid = nx.grid_2d_graph(6, 8, create_using=nx.DiGraph if directed else nx.Graph)
    tours = walked(grid, cs.simple_cycles(grid, min_length=48), closed=True)
    assert len(tours) == len(set(tours)) == 32675 * (1 + directed)  # OEIS A145401
    assert set(map(len, tours)) == {48}


@pytest.mark.parametrize("limit", [1, 10**4, 10**6])
def test_a_memory_limit_loses_no_tour(limit):
    tours = cs.simple_cycles(nx.grid_2d_graph(6, 6), min_length=36, edges=True, memory_limit=limit)
    tours = list(map(frozenset, tours))
    assert len(tours) == len(set(tours)) == 1072  # OEIS A003763


def test_all_hamiltonian_paths_of_a_grid_come_once():
    grid = nx.grid_2d_graph(7, 7)
    paths = list(cs.simple_paths(grid, (0, 0), (6, 6), min_length=48))
    assert {(path[0], path[-1], len(path)) for path in paths} == {((0, 0), (6, 6), 49)}
    assert len(set(walked(grid, paths, closed=False))) == len(paths) == 111712  # OEIS A001184
    assert sum(1 for _ in cs.simple_paths(nx.grid_2d_graph(5, 5), min_length=24)) == 4324  # OEIS A120443


@pytest.mark.parametrize(
    "options",
    [
        {"max_length": 34, "min_length": 33},
        {"min_length": 34, "through": [(0, 0)]},
        {"min_length": 33, "through_edges": [((2, 2), (2, 3)), ((0, 0), (0, 1))], "through": [(5, 5)]},
        {"min_length": 34, "sources": [(0, 0), (1, 1)], "targets": [(1, 1), (5, 0), (3, 2)]},
        {"min_length": 35, "target": (0, 0), "through_edges": [((2, 2), (2, 3))]},
    ],
)
def test_long_lists_agree_with_the_counts_by_edge(options):
    edges = [*nx.grid_2d_graph(6, 6).edges, ((3, 3), (3, 4)), ((3, 3), (3, 4)), ((2, 2), (2, 3))]
    graph, is_closed = cs.Graph.from_edges(edges, directed=False), not options.keys() & {"target", "targets"}
    count, listing = (cs.count_cycles, cs.simple_cycles) if is_closed else (cs.count_paths, cs.simple_paths)
    found, uses = list(listing(graph, edges=True, **options)), [0] * len(edges)
    for edge in itertools.chain.from_iterable(found):
        uses[edge] += 1
    assert len(set(map(tuple, found))) == len(found) > 1000
    assert uses == count(graph, by="edge", total=True, engine="frontier", **options).tolist()


@pytest.mark.parametrize("seed", range(16, 22))
@pytest.mark.parametrize("options", [{"order": "length"}, {"min_length": 12}])
def test_edges_come_in_the_order_of_vertices(seed, options):
    graph = cs.Graph(nx.gnm_random_graph(26, 36, seed))
    vertices, edges = (cs.simple_paths(graph, target=0, edges=flag, **options) for flag in (False, True))
    for path, steps in zip(vertices, edges, strict=True):
        assert list(map(set, itertools.pairwise(path))) == [set(graph.edges[step]) for step in steps]


def stacked(order, width):
    """A random k-tree."""
    graph, cliques, rng = nx.complete_graph(width), [tuple(range(width))], random.Random(1)
    for vertex in range(width, order):
        clique = rng.choice(cliques)
        graph.add_edges_from((vertex, other) for other in clique)
        cliques += [(*rest, vertex) for rest in itertools.combinations(clique, width - 1)]
    return graph


@pytest.mark.parametrize("graph", [nx.grid_2d_graph(11, 11), stacked(400, 3), nx.tutte_graph()])
def test_a_longest_cycle_comes_where_counting_is_quick(graph):
    longest = cs.count_cycles(graph).nonzero()[0][-1]
    found = walked(graph, itertools.islice(cs.simple_cycles(graph, min_length=longest), 50), closed=True)
    assert [len(cycle) for cycle in set(found)] == [longest] * 50
    assert list(cs.simple_cycles(graph, min_length=longest + 1)) == []


def test_a_tour_comes_even_where_counting_is_hopeless():
    grid = nx.grid_2d_graph(30, 30)
    assert len(*walked(grid, [next(cs.simple_cycles(grid, min_length=900))], closed=True)) == 900


def test_the_shortest_come_first_among_endlessly_many():
    lengths = [
        len(c) for c in itertools.islice(cs.simple_cycles(nx.grid_2d_graph(30, 30), order="length"), 3000)
    ]
    assert lengths == [4] * 29**2 + [6] * (2 * 28 * 29) + [8] * 535


def test_the_shortest_come_first_across_gaps():
    sizes = [3, 4, 5, 90, 91, 2000, 50_000]
    rings = nx.disjoint_union_all(map(nx.cycle_graph, random.Random(1).sample(sizes, len(sizes))))
    assert list(map(len, cs.simple_cycles(rings, order="length"))) == sizes


@pytest.mark.parametrize("options", [{}, {"order": "length"}, {"min_length": 34}, {"chordless": True}])
def test_timeouts_lose_nothing_and_change_no_order(options):
    grid = nx.grid_2d_graph(6, 6)
    listing, found = cs.simple_cycles(grid, timeout=1e-5, **options), []
    expected = list(itertools.islice(cs.simple_cycles(grid, **options), 3000))
    while len(found) < len(expected):
        try:
            found.append(next(listing))
        except TimeoutError:
            continue
    assert found == expected


def test_a_fruitless_search_times_out():
    with pytest.raises(TimeoutError, match="no further result"):
        next(cs.simple_paths(nx.complete_bipartite_graph(30, 40), 0, 1, min_length=61, timeout=0.05))
