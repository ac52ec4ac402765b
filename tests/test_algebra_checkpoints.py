"""Half-done counts of each method for short cycles. Each has a file in fixtures/, so none may change.

A root's share of a count depends on how terms are pinned and how vertices are ranked. The graphs are
uneven, so that a change to either shows.
"""

import itertools
import shutil
from functools import partial

import cyclesieve as cs
import pytest
from cyclesieve._run.pace import BehindForecast
from executors import Crash
from test_checkpoints import FIXTURES, load, store


def scrambled(value):
    return pow(value + 12345, 5, 1_000_003)


def uneven(n, size, skew, directed=False, weights=None):
    """With a greater `skew`, the first vertices are hubs."""
    ends = [int(n * (scrambled(i) / 1_000_003) ** skew) for i in range(2 * size)]
    pairs = zip(ends[::2], ends[1::2], strict=True)
    edges = sorted({pair if directed else tuple(sorted(pair)) for pair in pairs if pair[0] != pair[1]})
    weights = weights and [weights[scrambled(e) % len(weights)] for e in range(len(edges))]
    return cs.Graph.from_edges(edges, directed=directed, weights=weights, nodes=range(n))


def strip(n):
    pairs = itertools.product(range(n), [1, 2, 3])
    return cs.Graph.from_edges([(v, v + d) for v, d in pairs if scrambled(4 * v + d) % 4], directed=False)


CODE = cs.Graph.from_biadjacency([[1, 2, 4, 8], [5, 10, 20, -1], [25, 19, 7, 14]], lifting=31)

# By name, the method that the file has, and the count.
CASES = {
    "panels": ("panels", partial(cs.count_cycles, uneven(70, 260, 1.5), 10)),
    "panels-vertices": ("panels", partial(cs.count_cycles, uneven(70, 400, 1.5, True), 9, by="vertex")),
    "panels-edges": ("panels", partial(cs.count_cycles, uneven(40, 160, 1.5, weights=[1, -2]), 9, by="edge")),
    "panels-paths": ("panels", partial(cs.count_paths, uneven(70, 400, 1.5, True, [0.5, 1.25]), 8)),
    "panels-series": ("panels", partial(cs.path_series, uneven(40, 160, 1.5), 8, sources=range(0, 40, 9))),
    "triangles": ("wedges", partial(cs.count_cycles, uneven(3000, 20_000, 2), 3)),
    "wedges": ("wedges", partial(cs.count_cycles, uneven(3000, 9000, 2), 5)),
    "wedges-thin": ("wedges", partial(cs.count_cycles, strip(3000), 5)),
    "wedges-edges": ("wedges", partial(cs.count_cycles, uneven(900, 2500, 2, True, [1, -2]), 5, by="edge")),
    "vectors": ("vectors", partial(cs.count_cycles, uneven(9000, 50_000, 2), 6, through=range(300, 306))),
    "girth": ("girth", partial(cs.count_cycles, CODE, 15)),
}

# These were saved while `halves` had formulas of its own for such lengths.
FLAT = {
    "flat": partial(cs.count_cycles, uneven(900, 6000, 2, True), 6),
    "flat-edges": partial(cs.count_cycles, uneven(300, 2500, 2), 4, by="edge"),
}


def resumes_with_its_work(name, method, count, path):
    shutil.copy(FIXTURES / f"{name}.ckpt", path)
    record, expected = load(path), count(engine="halves")
    (part,) = record["pieces"].values()
    assert part["method"] == method
    resume = partial(count, checkpoint=path, engine=record["job"]["engine"])
    if expected.dtype == float:
        assert resume() == pytest.approx(expected, rel=1e-10, abs=0)
        return
    assert resume().tolist() == expected.tolist()
    # Both the saved work and the rest have a share in the answer.
    for key, nothing in [("sums", "AA=="), ("shards", [])]:
        store(path, record | {"pieces": dict.fromkeys(record["pieces"], part | {key: nothing})})
        assert resume().tolist() != expected.tolist()


@pytest.mark.parametrize("name", CASES)
def test_a_file_of_the_algebra_resumes(name, tmp_path):
    resumes_with_its_work(name, *CASES[name], tmp_path / "run.ckpt")


@pytest.mark.parametrize("name", FLAT)
def test_work_that_halves_saved_is_kept_where_the_algebra_would_now_count(name, tmp_path):
    resumes_with_its_work(name, "halves", FLAT[name], tmp_path / "run.ckpt")


def test_a_finished_part_answers_only_for_its_own_method(setbacks, tmp_path):
    # The blocks are alike. The first is finished by another method than the second begins with.
    block = uneven(30, 130, 1, weights=[3**150, -(5**100)])
    weights = [weight for *_, weight in block.to_networkx().edges(data="weight")]
    edges = [(u + shift, v + shift) for shift in (0, 30) for u, v in block.to_networkx().edges]
    graph = cs.Graph.from_edges(edges, directed=False, weights=2 * weights, nodes=range(60))
    setbacks.append(BehindForecast(1e6))
    counts = cs.count_cycles(graph, 8, threads=1, checkpoint=tmp_path / "run.ckpt")
    assert not setbacks
    assert counts.tolist() == (2 * cs.count_cycles(block, 8, engine="halves")).tolist()


def test_the_method_that_took_over_a_whole_graph_is_resumed(setbacks, tmp_path):
    count, path = partial(cs.count_cycles, uneven(60, 700, 1), 7), tmp_path / "run.ckpt"
    setbacks += [BehindForecast(1e6), Crash()]
    with pytest.raises(Crash):
        count(checkpoint=path)
    record = load(path)
    (part,) = record["pieces"].values()
    assert part["method"] != "panels"
    store(path, record | {"pieces": dict.fromkeys(record["pieces"], part | {"shards": []})})
    assert not count(checkpoint=path).any()
