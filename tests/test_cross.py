"""Every engine with every option, on small graphs.

The function, its arguments, the graph options and the engine are in full product. Each choice of a run option
meets each choice of everything else. The conditions and the engine are in full product too, and each of
their choices meets every other. What the docs refuse must raise.
"""

import itertools
import math
import random
from collections import Counter

import cyclesieve as cs
import networkx as nx
import pytest
from cyclesieve._base.names import ENGINE_CHOICES
from differential import reference, shapes
from differential.inputs import GRAPH_OPTIONS, draw_input
from differential.queries import FUNCTIONS, Query, draw_arguments
from differential.runs import RUN_OPTIONS, ask, draw_options


def small_graph(rng):
    """A wheel with a few more edges, which no reduction solves, and perhaps a triangle that hangs on it."""
    rim = rng.randint(3, 5)
    pairs = shapes.ring(rim) + [rng.choice([(v, rim), (rim, v)]) for v in range(rim)]
    pairs += [(0, rim + 1), (rim + 1, rng.randint(1, rim))]
    if rng.random() < 0.7:
        return rim + 2, pairs
    return rim + 4, [*pairs, (1, rim + 2), (rim + 2, rim + 3), (rim + 3, 1)]


def part(row, axes):
    return {axis: row[axis] for axis in axes}


def rows(rng, axes, run_axes, boldness):
    """Each combination of `axes` under some of the others, and then a row for each pair not yet met."""
    met = set()
    for values in itertools.product(*axes.values()):
        row = dict(zip(axes, values, strict=True)) | draw_options(rng, run_axes, boldness)
        met.update(itertools.product(row.items(), repeat=2))
        yield row
    choices = [(name, value) for name, values in (axes | run_axes).items() for value in values]
    for one, other in itertools.combinations(choices, 2):
        if one[0] != other[0] and (one, other) not in met:
            row = {name: rng.choice(values) for name, values in (axes | run_axes).items()}
            row.update([one, other])
            met.update(itertools.product(row.items(), repeat=2))
            yield row


@pytest.mark.parametrize("directed", GRAPH_OPTIONS["directed"])
@pytest.mark.parametrize("name", FUNCTIONS)
def test_every_combination_is_right_or_refused(name, directed):
    rng, function, outcomes = random.Random(f"{name} {directed}"), FUNCTIONS[name], Counter()
    graph_axes = GRAPH_OPTIONS | {"directed": [directed]}
    engine_axis, run_axes = ({}, {}) if function.is_listing else ({"engine": ENGINE_CHOICES}, RUN_OPTIONS)
    query_axes = graph_axes | function.arguments
    table = rows(rng, query_axes | engine_axis, run_axes, boldness=0.05)
    for query, runs in itertools.groupby(list(table), lambda row: part(row, query_axes)):
        given = draw_input(rng, *small_graph(rng), **part(query, graph_axes))
        arguments = draw_arguments(rng, given.meaning, part(query, function.arguments))
        expected = getattr(reference, name)(given.meaning, math.inf, **arguments)
        query = Query(name, given, arguments, expected)
        for run in runs:
            ask(random.Random(rng.random()), query, part(run, engine_axis | run_axes), outcomes)
    answered = outcomes["compared"] + outcomes["refused"] + outcomes["overflowed"]
    assert answered >= math.prod(map(len, (query_axes | engine_axis).values()))
    assert outcomes["compared"] > outcomes["overflowed"]


@pytest.mark.parametrize("directed", GRAPH_OPTIONS["directed"])
@pytest.mark.parametrize("name", [name for name, function in FUNCTIONS.items() if function.options])
def test_every_combination_of_conditions_is_right_or_refused(name, directed):
    rng, function, outcomes = random.Random(f"{name} {directed}"), FUNCTIONS[name], Counter()
    graph_axes = GRAPH_OPTIONS | {"directed": [directed]}
    engine_axis, run_axes = ({}, {}) if function.is_listing else ({"engine": ENGINE_CHOICES}, RUN_OPTIONS)
    axes = {"directed": [directed]} | function.options | engine_axis
    others = {
        axis: values
        for axis, values in (graph_axes | function.arguments | run_axes).items()
        if axis not in axes
    }
    for row in rows(rng, {axis: range(len(values)) for axis, values in axes.items()}, others, boldness=0.5):
        row |= {axis: values[row[axis]] for axis, values in axes.items()}
        given = draw_input(rng, *small_graph(rng), **part(row, graph_axes))
        arguments = draw_arguments(rng, given.meaning, part(row, function.arguments | function.options))
        expected = getattr(reference, name)(given.meaning, math.inf, **arguments)
        ask(rng, Query(name, given, arguments, expected), part(row, engine_axis | run_axes), outcomes)
        outcomes["not empty"] += bool(expected)
    assert min(outcomes["compared"], outcomes["not empty"]) > 0.1 * math.prod(map(len, axes.values()))


@pytest.mark.parametrize("by", ["vertex", "edge"])
def test_the_sieve_refuses_by_with_through(by):
    with pytest.raises(ValueError, match="by with through"):
        cs.count_cycles(nx.complete_graph(5), by=by, through=[0], engine="sieve")
