"""`total=True`. The differential tests cross it with the other options."""

import math
from fractions import Fraction

import cyclesieve as cs
import networkx as nx
import pytest
from cyclesieve._run.pace import BehindForecast
from executors import complete, cycles


def test_the_total_of_a_large_grid():
    total = cs.count_cycles(nx.grid_2d_graph(13, 13), total=True)
    assert (type(total), total) == (int, sum(cs.count_cycles(nx.grid_2d_graph(13, 13))))
    # OEIS A007764
    paths = cs.count_paths(nx.grid_2d_graph(14, 14), source=(0, 0), target=(13, 13), total=True)
    assert paths == 69450664761521361664274701548907358996488


@pytest.mark.parametrize(
    "lengths", [(1, 64), (5, 64), (9, 70), (40, 64), (1, 20), (64, 64), (65, 70), (9, 8)]
)
@pytest.mark.parametrize("by", [None, "edge"])
def test_only_the_wanted_lengths_are_summed(lengths, by):
    grid, (shortest, longest) = nx.grid_2d_graph(8, 8), lengths
    counts = cs.count_cycles(grid, by=by).astype(object)
    assert by or counts.sum() == 603841648931  # OEIS A140517
    total = cs.count_cycles(grid, longest, min_length=shortest, by=by, total=True)
    wanted = counts[shortest : longest + 1]
    assert total.tolist() == wanted.sum(axis=0).tolist() if by else total == sum(wanted)


@pytest.mark.parametrize("weight", [1, -3, 2**70, Fraction(1, 3), 0.5, 0.5j])
def test_a_total_is_a_python_number_of_the_weights_kind(weight):
    total = cs.count_cycles(complete(12, weight), total=True)
    expected = sum(cycles(12, k) * weight**k for k in range(3, 13))
    assert type(total) is type(weight)
    assert total == (pytest.approx(expected, rel=1e-12) if isinstance(weight, float | complex) else expected)


@pytest.mark.parametrize("engine", ["auto", "sieve"])
def test_terms_that_are_too_small_to_matter_get_no_warning(engine):
    total = cs.count_cycles(complete(9, 1e-60), total=True, engine=engine)
    assert total == pytest.approx(math.comb(9, 3) * 1e-180, rel=1e-12, abs=0)
    with pytest.warns(RuntimeWarning, match="too small for floats"):
        cs.count_cycles(complete(9, 1e-60), min_length=6, total=True, engine=engine)


def test_a_sum_beyond_the_range_of_floats_is_an_error():
    graph = cs.Graph.from_edges([(0, 0), (0, 1), (1, 0)], directed=True, weights=[1.5e308, 1e308, 1.5])
    with pytest.raises(OverflowError):
        cs.count_cycles(graph, total=True)


def test_a_checkpoint_tells_a_total_from_the_lengths(tmp_path):
    cs.count_cycles(complete(6), total=True, checkpoint=tmp_path / "run.ckpt")
    with pytest.raises(ValueError, match="belongs to another job"):
        cs.count_cycles(complete(6), checkpoint=tmp_path / "run.ckpt")


def test_the_two_directions_of_a_path_may_be_counted_by_different_methods(setbacks, tmp_path):
    graph, block = nx.gnp_random_graph(26, 0.22, seed=6), nx.gnp_random_graph(16, 0.7, seed=1)
    graph.add_edges_from((u and u + 25, v and v + 25) for u, v in block.edges)
    setbacks.append(BehindForecast(1e6))
    total = cs.count_paths(graph, total=True, threads=1, checkpoint=tmp_path / "run.ckpt")
    assert not setbacks
    assert total == sum(cs.count_paths(graph))


def test_a_total_needs_no_room_for_lengths_that_cannot_occur():
    assert cs.count_cycles(complete(4), 10**9, total=True, memory_limit=10**7) == 7


def test_the_plan_of_a_total_is_quicker_and_smaller():
    by_length, total = (cs.plan(nx.grid_2d_graph(15, 15), total=total) for total in (False, True))
    assert 3 * total.seconds < by_length.seconds
    assert 3 * total.memory < by_length.memory


def test_total_is_a_flag():
    with pytest.raises(TypeError, match="total"):
        cs.count_paths(complete(4), total="yes")
