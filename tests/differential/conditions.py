"""The conditions of docs/conditions.md: values to try, and what they mean."""

import itertools
import math
from datetime import date, timedelta
from fractions import Fraction

import networkx as nx

# Each draws one cost, and says how the limit is scaled.
COSTS = [
    (lambda rng: rng.randint(0, 5), 1),
    (lambda rng: rng.randint(-2, 6), 1),
    (lambda rng: rng.choice([1, 1, 2, 3, 3, 4, -5]), 1),
    (lambda rng: rng.randint(-1, 6) / 10, 0.1),
    (lambda rng: rng.choice([1 / 3, -1 / 3, 2 / 3, 0.1, 0.2, 1.0, math.inf, 1e300]), 1 / 3),
    (lambda rng: rng.gauss(1, 2), 1),
    (lambda rng: Fraction(rng.randint(-2, 9), rng.choice([1, 3, 7])), Fraction(1, 3)),
    (lambda rng: rng.randint(-1, 4) * 10**30 + rng.randint(-1, 1), 10**30),
]

# Each turns a number of ticks into a time, and into a window.
TIMES = [
    (int, int),
    (lambda ticks: ticks / 10, lambda ticks: ticks / 10),
    (lambda ticks: ticks / 7, lambda ticks: ticks / 7),
    (lambda ticks: 2**62 + ticks, float),
    (lambda ticks: date(2024, 1, 1) + timedelta(ticks), lambda ticks: timedelta(ticks, hours=5)),
]


class Several(dict):
    """The values of some arguments that go together."""


def costs(picker):
    rng, (cost, unit) = picker.rng, picker.rng.choice(COSTS)
    return Several(cost=[cost(rng) for _ in picker.case.edges], max_cost=rng.randint(-2, 14) * unit)


def times(picker):
    rng, (time, window) = picker.rng, picker.rng.choice(TIMES)
    last = rng.choice([3, 12, 40])
    span = rng.choice([None, window(rng.randint(0, last))])
    return Several(time=[time(rng.randint(0, last)) for _ in picker.case.edges], window=span)


def pairs(picker):
    """Mostly edges, some of them turned round."""
    rng, found = picker.rng, []
    for vertex in picker.vertices():
        near = [(u, v) for u, v, _ in picker.case.edges if vertex in (u, v)] or [(vertex, 0)]
        found.append(rng.choice(near)[:: rng.choice([1, 1, 1, -1])])
    return found


def _exact(value):
    if isinstance(value, float) and math.isfinite(value):
        return Fraction(value) if value.is_integer() else Fraction(repr(value))
    return value


def predicate(case, *, cost=None, max_cost=None, time=None, window=None, through_edges=None, **shape):
    """Whether a walk's steps, in this reading, meet the conditions. A step is (tail, head, edge number)."""
    tests = []
    if shape.get("through") is not None:
        tests.append(lambda steps: any(end in shape["through"] for step in steps for end in step[:2]))
    if through_edges is not None:
        marked = {arc for u, v in through_edges for arc in ([(u, v)] if case.directed else [(u, v), (v, u)])}
        tests.append(lambda steps: any(step[:2] in marked for step in steps))
    if cost is not None:
        cost, max_cost = list(map(_exact, cost)), _exact(max_cost)
        tests.append(lambda steps: sum(cost[edge] for _, _, edge in steps) <= max_cost)
    if time is not None:
        time, window = list(map(_exact, time)), _exact(window)
        tests.append(lambda steps: all(time[a[2]] < time[b[2]] for a, b in itertools.pairwise(steps)))
        tests.append(lambda steps: window is None or time[steps[-1][2]] - time[steps[0][2]] <= window)
    if shape.get("chordless"):

        def has_no_chord(steps):
            vertices = {end for step in steps for end in step[:2]}
            return sum(u in vertices and v in vertices for u, v, _ in case.edges) == len(steps)

        tests.append(has_no_chord)
    if shape.get("isometric"):
        far = dict(nx.all_pairs_shortest_path_length(nx.Graph([edge[:2] for edge in case.edges])))

        def has_no_shortcut(steps):
            places = itertools.combinations(enumerate(tail for tail, _, _ in steps), 2)
            return all(far[u][v] == min(j - i, len(steps) - j + i) for (i, u), (j, v) in places)

        tests.append(has_no_shortcut)
    return (lambda steps: all(test(steps) for test in tests)) if tests else None
