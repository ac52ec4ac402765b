"""Lazy lists of cycles and paths, and the networkx backend."""

import _thread
import itertools
import os
import subprocess
import sys
import threading
from collections import Counter

import cyclesieve as cs
import networkx as nx
import oracles
import pytest
from differential.reference import least_rotation
from hypothesis import given
from hypothesis import strategies as st
from strategies import multigraphs
from test_reductions import diamonds


def canonical(cycles, directed):
    return sorted(least_rotation(cycle, directed) for cycle in cycles)


@given(multigraphs(density=3), st.integers(0, 4), st.integers(0, 9), st.data())
def test_cycles_match_brute_force(case, low, high, data):
    through = data.draw(st.none() | st.lists(st.integers(0, case.n - 1), max_size=3))
    found = (vertices[:-1] for vertices, *_ in oracles.cycles(*case))
    expected = [c for c in found if low <= len(c) <= high and (through is None or set(c) & set(through))]
    listed = cs.simple_cycles(case.built(), high, min_length=low, through=through)
    assert canonical(listed, case.directed) == canonical(expected, case.directed)


@given(multigraphs(density=3), st.integers(0, 4), st.integers(0, 9), st.data())
def test_paths_match_brute_force(case, low, high, data):
    source, target = (data.draw(st.integers(0, case.n - 1)) for _ in range(2))
    found = (path for path, *_ in oracles.walks(*case) if source == path[0] != path[-1] == target)
    listed = cs.simple_paths(case.built(), source, target, high, min_length=low)
    assert Counter(map(tuple, listed)) == Counter(path for path in found if low <= len(path) - 1 <= high)


@pytest.mark.parametrize(
    "graph", [nx.grid_2d_graph(5, 5), nx.karate_club_graph(), nx.gnp_random_graph(40, 0.065, 1, True)]
)
def test_many_batches_match_networkx_in_a_repeatable_order(graph):
    bound, directed = 9 if len(graph) == 34 else 16, graph.is_directed()
    listed = list(cs.simple_cycles(graph, bound))
    assert listed == list(cs.simple_cycles(graph, bound))
    assert canonical(listed, directed) == canonical(nx.simple_cycles(graph, bound), directed)
    ends = next(iter(graph)), list(graph)[-1]
    assert sorted(cs.simple_paths(graph, *ends, 9)) == sorted(nx.all_simple_paths(graph, *ends, 9))


def test_the_first_of_endlessly_many_come_at_once():
    graph = nx.complete_graph(60)
    for listing in (
        cs.simple_cycles(graph),
        cs.simple_cycles(graph, min_length=60),
        cs.simple_paths(graph, 0, 1),
        cs.connected_sets(graph),
    ):
        assert len(set(map(tuple, itertools.islice(listing, 100)))) == 100


def test_no_stall_in_a_trap():
    assert list(cs.simple_paths(nx.lollipop_graph(60, 1), 59, 60)) == [[59, 60]]
    behind_a_gate = nx.lollipop_graph(60, 1)
    behind_a_gate.add_edge("start", 59)
    assert list(cs.simple_paths(behind_a_gate, "start", 60)) == [["start", 59, 60]]
    ring = diamonds(200)
    ring.add_edge(600, 0)
    assert list(cs.simple_cycles(ring, 400)) == []
    assert len(list(cs.simple_cycles(ring.to_undirected(), 400))) == 200


def test_a_fruitless_search_can_be_interrupted():
    listing = cs.simple_paths(nx.complete_bipartite_graph(30, 40), 0, 1, min_length=61)
    threading.Timer(0.1, _thread.interrupt_main).start()
    with pytest.raises(KeyboardInterrupt):
        next(listing)


def test_arguments_are_checked_at_the_call():
    with pytest.raises(ValueError, match="target"):
        cs.simple_paths(nx.path_graph(2), 0, 5)
    with pytest.raises(ValueError, match="max_length"):
        cs.simple_cycles(nx.path_graph(2), -1)
    with pytest.raises(ValueError, match="max_size"):
        cs.connected_sets(nx.path_graph(2), 1.5)


@pytest.mark.parametrize("is_multi", [False, True])
@given(multigraphs(), st.none() | st.integers(0, 6), st.sets(st.integers(0, 8), max_size=3))
def test_the_backend_keeps_networkx_conventions(is_multi, case, bound, targets):
    graph = case.graph() if is_multi else (nx.DiGraph if case.directed else nx.Graph)(case.graph())
    ours, theirs = (nx.simple_cycles(graph, bound, backend=backend) for backend in ("cyclesieve", None))
    assert canonical(ours, case.directed) == canonical(theirs, case.directed)
    # In a multigraph, networkx 3.2 misses some paths and lets others take a loop.
    if is_multi and nx.__version__.startswith("3.2"):
        return
    ours = sorted(nx.all_simple_paths(graph, 0, targets, bound, backend="cyclesieve"))
    assert ours == sorted(nx.all_simple_paths(graph, 0, targets, bound))
    ours = sorted(nx.all_simple_edge_paths(graph, 0, targets, bound, backend="cyclesieve"))
    assert ours == sorted(nx.all_simple_edge_paths(graph, 0, targets, bound))
    if not (case.directed or is_multi):
        assert nx.girth(graph, backend="cyclesieve") == nx.girth(graph)
        for nodes in (None, 0, targets):
            assert nx.triangles(graph, nodes, backend="cyclesieve") == nx.triangles(graph, nodes)


def test_networkx_own_tests_pass_on_the_backend(tmp_path):
    modules = [
        f"networkx.algorithms.tests.{name}" for name in ("test_cycles", "test_simple_paths", "test_cluster")
    ]
    command = [sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider", "--pyargs", *modules]
    environment = os.environ | {"NETWORKX_TEST_BACKEND": "cyclesieve", "NETWORKX_FALLBACK_TO_NX": "1"}
    command += ["-o", "log_level=DEBUG", "-rP"]
    done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout[-3000:]
    # Earlier versions do not log their choice.
    functions = [
        "simple_cycles",
        "chordless_cycles",
        "all_simple_paths",
        "all_simple_edge_paths",
        "girth",
        "triangles",
    ]
    for function in functions * (not nx.__version__.startswith("3.2")):
        assert f"Using backend 'cyclesieve' for call to '{function}'" in done.stdout
