"""What the networkx backend converts, keeps and declines."""

import copy
import pickle
from pathlib import Path

import networkx as nx
import pytest
from cyclesieve._backend import Backend
from test_running import python

VIEWS = [
    lambda g: g,
    lambda g: g.subgraph([0, 1, 2]),
    lambda g: g.reverse(copy=False),
    lambda g: nx.restricted_view(g, [], []),
    lambda g: g.to_directed(as_view=True),
    lambda g: g.to_undirected(as_view=True),
    lambda g: g.reverse(copy=False).subgraph([0, 1, 2]).reverse(copy=False),
    copy.copy,
]


def cycles(graph):
    return sorted(map(sorted, nx.simple_cycles(graph, backend="cyclesieve")))


def paths(graph, *query):
    return sorted(nx.all_simple_paths(graph, *query, backend="cyclesieve"))


@pytest.mark.parametrize("view_of", VIEWS)
def test_an_edit_shows_through_every_view(view_of):
    graph = nx.cycle_graph(3, nx.DiGraph)
    view = view_of(graph)
    assert cycles(view) == [[0, 1, 2]]
    assert paths(view, 0, 2) == sorted(nx.all_simple_paths(view, 0, 2))
    graph.remove_edges_from([(2, 0), (1, 2)])
    assert cycles(view) == paths(view, 0, 2) == []


def test_pickles_and_copies_hold_nothing_of_the_backend():
    graph = nx.cycle_graph(3)
    cycles(graph)
    assert b"cyclesieve._" not in pickle.dumps(graph)
    assert b"cyclesieve._" not in pickle.dumps(copy.deepcopy(graph))
    assert cycles(pickle.loads(pickle.dumps(graph))) == [[0, 1, 2]]


def test_a_pickle_with_a_cached_backend_graph_opens():
    view = pickle.loads((Path(__file__).parent / "fixtures" / "backend-view-v1.pickle").read_bytes())
    assert b"cyclesieve._" not in pickle.dumps(view)
    assert cycles(view) == [[0, 1, 2]]
    view._graph.remove_edge(2, 0)
    assert cycles(view) == []


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
@pytest.mark.parametrize("query", [(0, 3, 4), (0, [0, 2, 3, 150, "none"], 3), (0, 2, 2.5), (0, 1, 0)])
def test_a_local_search_matches_networkx(kind, query):
    graph = kind([(v, v + step) for v in range(200) for step in (0, 1, 1, 2)])
    assert paths(graph, *query) == sorted(nx.all_simple_paths(graph, *query))


@pytest.mark.parametrize(("query", "expected"), [((0, 2), [[0, 1, 2]]), ((5, [3, 900], 2), [[5, 4, 3]])])
def test_a_local_search_looks_at_nothing_far_away(query, expected):
    seen = set()
    view = nx.subgraph_view(nx.path_graph(1000), filter_edge=lambda u, v: seen.add(u) is None)
    assert paths(view, *query) == expected
    assert max(seen) < 10


def test_only_a_short_search_is_left_to_networkx():
    assert isinstance(Backend.should_run("all_simple_paths", (nx.path_graph(1000), 0, [1, 2]), {}), str)
    assert Backend.should_run("all_simple_paths", (nx.complete_graph(12), 0), {"target": 1}) is True
    targets = iter([1])
    assert Backend.should_run("all_simple_paths", (nx.path_graph(3), 0, targets), {}) is True
    assert list(targets) == [1]


def test_networkx_describes_the_backend_without_loading_it():
    python(
        "import sys, networkx as nx\n"
        "assert 'cyclesieve' in nx.simple_cycles.__doc__ and 'cyclesieve' in nx.all_simple_paths.__doc__\n"
        "assert 'cyclesieve._core' not in sys.modules"
    )
