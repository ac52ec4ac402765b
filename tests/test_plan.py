"""Predictions, and the warning that rests on them. The margins are orders of magnitude."""

import re
import warnings

import cyclesieve as cs
import networkx as nx
import pytest


@pytest.mark.parametrize(
    ("graph", "length", "engine"),
    [
        (nx.gnp_random_graph(24, 0.5, seed=1), None, "sieve"),
        (nx.grid_2d_graph(10, 10), None, "frontier"),
        (nx.gnp_random_graph(200, 0.05, seed=1), 10, "halves"),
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
    plan = cs.plan(nx.complete_graph(30), task="paths", source=0, target=1, engine="search")
    assert [line.split()[0] for line in str(plan).splitlines()] == [
        "engine",
        "search",
        "halves",
        "sieve",
        "frontier",
    ]
    assert "search (chosen)" in str(plan)
    assert plan.seconds > min(other.seconds for other in plan.alternatives)


def test_memory_includes_the_result():
    assert cs.plan(nx.path_graph(1000), 9, task="series").memory >= 8 * 10 * 1000**2


@pytest.mark.parametrize(
    ("options", "message"), [({"task": "trees"}, "task must be"), ({"source": 0}, "no source")]
)
def test_bad_tasks(options, message):
    with pytest.raises(ValueError, match=message):
        cs.plan(nx.cycle_graph(3), **options)


def test_a_long_run_warns_at_the_caller_with_a_length_within_reach():
    graph = nx.gnp_random_graph(200, 0.1, seed=1)
    with pytest.warns(cs.LongRunWarning, match="centuries") as caught, pytest.raises(TimeoutError):
        cs.count_cycles(graph, timeout=2)
    assert caught[0].filename == __file__
    assert 8 <= int(re.search(r"max_length=(\d+)", str(caught[0].message))[1]) <= 16


def test_the_warning_can_be_made_an_error():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        with pytest.raises(cs.LongRunWarning):
            cs.count_cycles(nx.gnp_random_graph(100, 0.5, seed=1))
