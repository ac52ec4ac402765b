"""Predictions, and the warning that rests on them. The margins are orders of magnitude."""

import re
import warnings
from types import SimpleNamespace

import cyclesieve as cs
import networkx as nx
import numpy as np
import pytest
from cyclesieve._core import ENGINES
from cyclesieve._run import progress as _progress
from cyclesieve._run.options import checked_run
from cyclesieve._run.pace import BehindForecast, PartProgress
from cyclesieve._run.parts import PartCounter
from executors import Crash, Hasty, complete
from strategies import weighted


@pytest.mark.parametrize(
    ("graph", "length", "engine"),
    [
        (nx.gnp_random_graph(24, 0.5, seed=1), None, "sieve"),
        (nx.grid_2d_graph(10, 10), None, "frontier"),
        (nx.gnp_random_graph(200, 0.05, seed=1), 11, "halves"),
        (nx.gnp_random_graph(200, 0.2, seed=1), 9, "algebra"),
        (nx.cycle_graph(9), None, "search"),
    ],
)
def test_the_fitting_engine_is_chosen(graph, length, engine):
    assert cs.plan(graph, length).engine == engine


@pytest.mark.parametrize("task", ["cycles", "paths", "series"])
def test_seconds_are_told_from_centuries(task):
    graph = nx.gnp_random_graph(200, 0.1, seed=1)
    assert cs.plan(graph, 3, task=task).seconds < 10
    assert cs.plan(graph, 40, task=task).seconds > 3e9


def test_a_plan_prints_every_engine():
    plan = cs.plan(nx.complete_graph(30), 8, task="paths", source=0, target=1, engine="search")
    first_words = [line.split()[0] for line in str(plan).splitlines()]
    assert first_words == ["engine", *ENGINES]
    assert "search (chosen)" in str(plan)
    assert plan.seconds > min(other.seconds for other in plan.alternatives)


def test_memory_includes_the_result():
    assert cs.plan(nx.path_graph(1000), 9, task="series").memory >= 8 * 10 * 1000**2


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"task": "trees"}, "task must be"),
        ({"source": 0}, "no source"),
        ({"by": "face"}, "by must be"),
        ({"task": "series", "through": [0]}, "applies to cycles and paths"),
        ({"task": "hamiltonian", "chordless": True}, "applies to cycles and paths"),
        ({"sources": [0]}, "apply to paths or a series"),
        ({"task": "series", "source": 0, "sources": [0]}, "not both"),
    ],
)
def test_bad_tasks(options, message):
    with pytest.raises(ValueError, match=message):
        cs.plan(nx.cycle_graph(3), **options)


def test_a_long_run_warns_at_the_caller_with_a_length_within_reach():
    graph = nx.gnp_random_graph(200, 0.1, seed=1)

    def stop_once_warned(_share):
        if len(caught):
            raise Crash

    with pytest.warns(cs.LongRunWarning, match="centuries") as caught, pytest.raises(Crash):
        cs.count_cycles(graph, progress=stop_once_warned)
    assert caught[0].filename == __file__
    assert 8 <= int(re.search(r"max_length=(\d+)", str(caught[0].message))[1]) <= 16


def test_the_warning_can_be_made_an_error():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        with pytest.raises(cs.LongRunWarning):
            cs.count_cycles(nx.gnp_random_graph(100, 0.5, seed=1))


@pytest.mark.parametrize(
    "graph",
    [
        nx.tournament.random_tournament(22, seed=1),
        weighted(nx.complete_graph(22), [-1, 1]),
        weighted(nx.complete_bipartite_graph(11, 12), [-1, 1]),
    ],
)
def test_vertices_that_differ_in_weights_or_directions_are_no_twins(graph):
    assert cs.plan(graph).engine != "frontier"


@pytest.mark.parametrize("directed", [False, True])
def test_true_twins_are_narrow(directed):
    plan = cs.plan(complete(60, 0.5), directed=directed)
    assert (plan.engine, plan.seconds < 10) == ("frontier", True)


def test_a_full_matrix_is_out_of_reach_and_gets_a_plan_that_fits():
    matrix = np.random.default_rng(1).random((60, 60))
    plan = cs.plan(matrix, memory_limit=10**9)
    assert plan.seconds > 1e8
    assert plan.memory <= 10**9
    with pytest.raises(cs.LongRunWarning):
        cs.count_cycles(matrix, timeout=60)


def test_a_sweep_that_cannot_fit_is_not_chosen():
    graph = nx.grid_2d_graph(26, 26)
    plan = cs.plan(graph, memory_limit=10**9)
    assert plan.engine != "frontier"
    assert plan.memory <= 10**9


def test_a_plan_takes_the_arguments_of_the_counts():
    graph = nx.gnp_random_graph(3000, 0.004, seed=1)
    total = cs.plan(graph, 11)
    assert cs.plan(graph, 11, through=[0]).seconds < total.seconds / 10
    assert cs.plan(graph, 11, by="vertex").memory >= 8 * 12 * 3000
    assert cs.plan(graph, 11, by="edge").seconds > total.seconds
    assert cs.plan(graph, 3, task="series", sources=[0, 1], targets=[2]).memory < 8 * 3000**2 / 10
    assert cs.plan(graph, 3, task="series", sparse=True).memory < 8 * 3000**2


def test_an_engine_that_cannot_do_a_count_is_no_alternative():
    plan = cs.plan(complete(6), by="edge", through=[0])
    able = {other.engine for other in plan.alternatives}
    assert able >= {"search", "halves", "frontier"}
    assert "sieve" not in able
    with pytest.raises(ValueError, match="sieve cannot"):
        cs.plan(complete(6), by="edge", through=[0], engine="sieve")


@pytest.mark.parametrize("executor", [None, Hasty()])
def test_a_saved_or_sent_part_that_falls_behind_gives_way(executor, tmp_path, monkeypatch):
    methods, count = [], PartCounter.count
    step = PartProgress.tick if executor else PartProgress.advance_here

    def spy(counter, payload, method, *rest):
        methods.append(method)
        return count(counter, payload, method, *rest)

    def stop_the_first(progress, *arguments):
        if len(methods) == 1:
            progress._work.advance(0.0, checked_run({}))
            raise BehindForecast(1e6)
        step(progress, *arguments)

    monkeypatch.setattr(PartCounter, "count", spy)
    monkeypatch.setattr(PartProgress, step.__name__, stop_the_first)
    graph = nx.gnp_random_graph(22, 0.6, seed=1)
    counts = cs.count_cycles(graph, checkpoint=tmp_path / "run.ckpt", executor=executor, threads=1)
    assert methods[0] == "sieve" != methods[1]
    assert counts[3] == sum(nx.triangles(graph).values()) // 3
    assert counts.tolist() == cs.count_cycles(graph, engine="sieve").tolist()


def test_a_count_that_is_far_behind_its_forecast_warns_once(monkeypatch):
    def update(now):
        monkeypatch.setattr(_progress, "time", SimpleNamespace(monotonic=lambda: now))
        progress.update(now / 1e5)

    progress = _progress.Progress(False)
    progress.expect(10.0)
    for now in (0.0, 1.0, 15.0):
        update(now)
    with pytest.warns(cs.LongRunWarning, match="behind its forecast, and now predicted to take 28 hours"):
        update(30.0)
    update(40.0)
