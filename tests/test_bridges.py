"""Halves that a bridge joins, in graphs of high degree. The algebra shares no code with them."""

import math
import shutil
from functools import partial

import cyclesieve as cs
import networkx as nx
import pytest
from executors import Hasty
from test_algebra_checkpoints import uneven
from test_checkpoints import FIXTURES, load, store

COUNTS = {
    "cycles": lambda graph, **run: cs.count_cycles(graph, 7, **run),
    "long cycles": lambda graph, **run: cs.count_cycles(graph, 7, min_length=7, **run),
    "through": lambda graph, **run: cs.count_cycles(graph, 8, through=[5], **run),
    "paths": lambda graph, **run: cs.count_paths(graph, 8, source=3, target=9, **run),
}


def methods(executor):
    return {task.method for task in executor.tasks}


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("name", COUNTS)
def test_bridges_agree_with_the_algebra(name, directed):
    count, executor = partial(COUNTS[name], uneven(90, 1100 * (1 + directed), 1.5, directed)), Hasty()
    expected = count(engine="algebra").tolist()
    assert count(engine="halves", executor=executor).tolist() == expected
    assert methods(executor) == {"bridges"}
    for run in ({"threads": 3}, {"threads": 1, "memory_limit": 8_000_000}):
        assert count(engine="halves", **run).tolist() == expected
    assert count(engine="halves", total=True) == sum(expected)


def test_paths_of_a_clique_beyond_the_algebra():
    executor = Hasty()
    counts = cs.count_paths(nx.complete_graph(18), 11, source=0, target=1, engine="halves", executor=executor)
    assert counts[1:].tolist() == [math.perm(16, length - 1) for length in range(1, 12)]
    assert methods(executor) == {"bridges"}


def test_a_half_done_count_keeps_its_work(tmp_path):
    """What a shard adds depends on the ranks of the vertices and the depths of the halves."""
    count, path = partial(COUNTS["paths"], uneven(90, 1100, 1.5)), tmp_path / "run.ckpt"
    shutil.copy(FIXTURES / "bridges.ckpt", path)
    record, expected = load(path), count(engine="algebra").tolist()
    ((key, part),) = record["pieces"].items()
    assert part["method"] == "bridges"
    assert count(engine="halves", checkpoint=path).tolist() == expected
    for field, nothing in [("sums", "AA=="), ("shards", [])]:
        store(path, record | {"pieces": {key: part | {field: nothing}}})
        assert count(engine="halves", checkpoint=path).tolist() != expected
