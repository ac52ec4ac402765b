"""The right answers, by plain Python that shares no code with the library.

All walks grow together, an edge at a time, so a count that outruns its budget knows the length that it
reached. Where the order of a walk's vertices does not matter, walks with the same ends and vertex set are
added up. That is the subset recurrence, and it brings small dense graphs within reach at every length.

The functions at the end have the names and arguments of the library's. They take a `Case` and a budget of
steps, and give a mapping from each index of the result to its value, or to nothing where that is zero.
"""

import math
from collections import Counter, defaultdict
from typing import NamedTuple

import networkx as nx
from oracles import arcs_of

from differential.conditions import predicate

# The most entries in a path series.
LARGEST_SERIES = 300_000


class OverBudget(Exception):
    def __init__(self, reached):
        self.reached = reached


class Walk(NamedTuple):
    length: int
    start: int
    end: int
    vertices: int  # A bit for each.
    steps: tuple  # Each is (tail, head, edge number).
    weight: object


def _walks(case, budget, starts, longest, kept=0, rooted=False):
    """The simple paths from `starts`, open or closed.

    Each has its first `kept` steps, or all for None, and a closed one also its last. If `rooted`, only
    the closed ones that avoid the earlier starts.
    """
    leaving = defaultdict(list)
    for tail, head, weight, edge in arcs_of(case.edges, case.directed):
        leaving[tail].append((head, weight, (tail, head, edge)))
    barred, earlier = {}, 0
    for start in dict.fromkeys(starts):
        barred[start] = earlier if rooted else 0
        earlier |= 1 << start
    layer = {(start, start, 1 << start, ()): 1 for start in barred}
    for length in range(1, (case.n if longest is None else longest) + 1):
        budget -= sum(len(leaving[end]) + len(steps) // 4 for _, end, _, steps in layer)
        if budget < 0:
            raise OverBudget(length - 1)
        following = defaultdict(int)
        for (start, end, vertices, steps), product in layer.items():
            closed_off = vertices | barred[start]
            for head, weight, step in leaving[end]:
                if head == start:
                    yield Walk(length, start, start, vertices, (*steps, step), product * weight)
                elif not closed_off >> head & 1:
                    following[start, head, vertices | 1 << head, (*steps, step)[:kept]] += product * weight
        layer = following
        if not rooted:
            yield from (Walk(length, *state, weight) for state, weight in layer.items())


def _fits(test, walk, closed, is_oriented, is_timed):
    """Whether any reading of a walk passes a test. Only times can tell one from another."""
    if test is None or not is_timed:
        return test is None or test(walk.steps)
    return any(map(test, _readings(walk.steps, closed, is_oriented)))


def _cycles(case, budget, longest, shortest=1, through=None, whole=False, **conditions):
    test = predicate(case, **conditions)
    kept = None if whole or test else 0 if case.directed else 1
    starts = range(case.n) if through is None else through
    for walk in _walks(case, budget, starts, longest, kept, rooted=True):
        if walk.start == walk.end and walk.length >= shortest:
            # An undirected cycle is met in both directions, and one edge there and back is none.
            _, _, first_edge = walk.steps[0]
            _, _, last_edge = walk.steps[-1]
            is_once = case.directed or walk.length == 1 or first_edge < last_edge
            if is_once and _fits(test, walk, True, case.directed, "time" in conditions):
                yield walk


def _paths(case, budget, longest, shortest=1, source=None, target=None, whole=False, **conditions):
    sources = conditions.pop("sources", None) if source is None else [source]
    targets = conditions.pop("targets", None) if target is None else [target]
    test = predicate(case, **conditions)
    if sources is None and targets is not None and not whole and not test:
        case, sources, targets = case._replace(edges=[(v, u, w) for u, v, w in case.edges]), targets, None
    is_oriented = case.directed or sources is not None or targets is not None
    starts = range(case.n) if sources is None else sources
    for walk in _walks(case, budget, starts, longest, None if whole or test else 0):
        wanted = (
            walk.start != walk.end and (targets is None or walk.end in targets) and walk.length >= shortest
        )
        is_once = is_oriented or walk.start < walk.end
        if wanted and is_once and _fits(test, walk, False, is_oriented, "time" in conditions):
            yield walk


def _sets(case, budget, largest, dominating):
    around = [{v} for v in range(case.n)]
    for u, v, _ in case.edges:
        around[u].add(v)
        around[v].add(u)
    layer = {frozenset([v]) for v in range(case.n)}
    for size in range(1, (case.n if largest is None else largest) + 1):
        following = set()
        for members in layer:
            covered = set().union(*(around[v] for v in members))
            if not dominating or len(covered) == case.n:
                yield members
            if size != largest:
                following.update(members | {v} for v in covered - members)
                budget -= len(covered)
            if budget < 0:
                raise OverBudget(size)
        layer = following


def _summed(terms):
    sums = defaultdict(int)
    for index, weight in terms:
        sums[index] += weight
    return dict(sums)


def _readings(steps, closed, is_oriented):
    """Each way to go along a cycle or path."""
    for way in [steps] if is_oriented else [steps, [(v, u, edge) for u, v, edge in reversed(steps)]]:
        yield from (way[i:] + way[:i] for i in range(len(way) if closed else 1))


def least_rotation(cycle, directed):
    first = cycle.index(min(cycle))
    forward = (*cycle[first:], *cycle[:first])
    return forward if directed else min(forward, (forward[0], *forward[:0:-1]))


def least_direction(path, directed, arguments):
    has_end = any(arguments.get(name) is not None for name in ("source", "target", "sources", "targets"))
    return tuple(path if directed or has_end else min(path, path[::-1]))


def _row(walk, total):
    return () if total else (walk.length,)


def _shared(case, walks, by, total):
    cells = {
        None: lambda walk: [()],
        "vertex": lambda walk: [(v,) for v in range(case.n) if walk.vertices >> v & 1],
        "edge": lambda walk: [(edge,) for _, _, edge in walk.steps],
    }[by]
    return _summed(((*_row(walk, total), *cell), walk.weight) for walk in walks for cell in cells(walk))


def count_cycles(case, budget, max_length=None, min_length=1, by=None, total=False, **conditions):
    return _shared(
        case, _cycles(case, budget, max_length, min_length, whole=by == "edge", **conditions), by, total
    )


def count_paths(case, budget, max_length=None, min_length=1, by=None, total=False, **conditions):
    return _shared(
        case, _paths(case, budget, max_length, min_length, whole=by == "edge", **conditions), by, total
    )


def path_series(case, budget, max_length=None, sources=None, targets=None, sparse=False):
    rows, columns = defaultdict(list), defaultdict(list)
    for places, vertices in ((rows, sources), (columns, targets)):
        for place, vertex in enumerate(range(case.n) if vertices is None else vertices):
            places[vertex].append(place)
    longest = LARGEST_SERIES // max(len(rows) * len(columns), 1)
    if not sparse and longest < (case.n if max_length is None else max_length):
        raise OverBudget(longest)
    return _summed(
        ((walk.length, row, column), walk.weight)
        for walk in _walks(case, budget, list(rows), max_length)
        for row in rows[walk.start]
        for column in columns[walk.end]
    )


def count_hamiltonian_cycles(case, budget):
    return _summed(((), walk.weight) for walk in _cycles(case, budget, None, case.n, through=[0]))


def count_hamiltonian_paths(case, budget, source=None, target=None):
    return _summed(((), walk.weight) for walk in _paths(case, budget, None, case.n - 1, source, target))


def hamiltonian_matrix(case, budget):
    found = _walks(case, budget, range(case.n), None)
    spanning = (walk for walk in found if walk.vertices.bit_count() == case.n)
    return _summed(((walk.start, walk.end), walk.weight) for walk in spanning)


def count_connected_sets(case, budget, max_size=None, dominating=False):
    return Counter((len(members),) for members in _sets(case, budget, max_size, dominating))


def count_label_sequences(case, budget, max_length, node_label=None, edge_label=None, kind="cycles", **ends):
    closed = kind == "cycles"
    if node_label is None and edge_label is None:
        node_label = dict.fromkeys(range(case.n))

    def spelled(pairs):
        labels = []
        for tail, head, _ in pairs:
            labels += [node_label[tail]] if node_label else []
            labels += [edge_label[tail, head]] if edge_label else []
        return (*labels, node_label[head]) if node_label and not closed else tuple(labels)

    found = list((_cycles if closed else _paths)(case, budget, max_length, whole=True, **ends))
    is_oriented = case.directed or any(end is not None for end in ends.values())
    return _summed((min(map(spelled, _readings(w.steps, closed, is_oriented))), w.weight) for w in found)


def simple_cycles(case, budget, max_length=None, min_length=1, edges=False, order=None, **conditions):
    found = _cycles(case, budget, max_length, min_length, whole=True, **conditions)
    return Counter(least_rotation([step[2 * edges] for step in walk.steps], case.directed) for walk in found)


def simple_paths(case, budget, max_length=None, min_length=1, edges=False, order=None, **conditions):
    def spelled(walk):
        items = [edge for _, _, edge in walk.steps] if edges else [walk.start, *(s[1] for s in walk.steps)]
        return least_direction(items, case.directed, conditions)

    return Counter(map(spelled, _paths(case, budget, max_length, min_length, whole=True, **conditions)))


def girth(case, _budget):
    """An edge and the shortest way back without it."""
    graph, best = nx.MultiDiGraph() if case.directed else nx.MultiGraph(), math.inf
    graph.add_edges_from((u, v, key) for key, (u, v, _) in enumerate(case.edges))
    for key, (u, v, _) in enumerate(case.edges):
        graph.remove_edge(u, v, key)
        best = min(best, 1 + nx.shortest_path_length(graph, v, u)) if nx.has_path(graph, v, u) else best
    return {(): best}


def connected_sets(case, budget, max_size=None, dominating=False):
    return Counter(_sets(case, budget, max_size, dominating))
