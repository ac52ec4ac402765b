"""Executors that misbehave on purpose, and counts with closed forms to run on them."""

import itertools
import math
from concurrent.futures import Executor, Future
from fractions import Fraction

import cyclesieve as cs
import networkx as nx


class Crash(Exception):
    pass


class Hasty(Executor):
    """Does each task at once and cuts it short, so that work stops and resumes in many places."""

    max_workers = 3

    def __init__(self, lifetime=math.inf):
        self.tasks, self.lifetime = [], lifetime

    def submit(self, function, task):
        if len(self.tasks) >= self.lifetime:
            raise Crash
        self.tasks.append(task)
        future = Future()
        future.set_result(function(task._replace(seconds=0.0)))
        return future


def complete(n, weight=1, hops=1):
    """With `hops` edges in a row for each edge."""
    edges = [
        pair
        for u, v in nx.complete_graph(n).edges
        for pair in nx.utils.pairwise([u, *((u, v, i) for i in range(1, hops)), v])
    ]
    return cs.Graph.from_edges(edges, directed=False, weights=[weight] * len(edges))


def without_first_edge(n):
    """Under these conditions no cycle uses the first edge."""
    return {"cost": [1 / 3] + [0] * (math.comb(n, 2) - 1), "max_cost": 0.3}


def payments(n, days):
    """Everyone pays everyone else each day."""
    arcs = [(arc, day) for arc in itertools.permutations(range(n), 2) for day in range(days)]
    return cs.Graph.from_edges(
        [arc for arc, _ in arcs], directed=True, edge_data={"day": [day for _, day in arcs]}
    )


def cycles(n, k):
    return math.perm(n, k) // (2 * k)


def graded(n, unit=1):
    """A clique with no symmetry, whose edge between u and v weighs uv units."""
    edges = list(itertools.combinations(range(1, n + 1), 2))
    return cs.Graph.from_edges(edges, directed=False, weights=[u * v * unit for u, v in edges])


def graded_cycles(n, k):
    """Each cycle weighs the product of its vertices' squares."""
    products = [1] + [0] * k
    for v in range(1, n + 1):
        products = [1, *(own + v * v * fewer for fewer, own in itertools.pairwise(products))]
    return products[k] * cycles(k, k)


# By name, a count and its answer. Each has a checkpoint in fixtures/, so none may change.
CASES = {
    "walks": (lambda **run: cs.count_cycles(complete(42), 6, engine="search", **run)[6], cycles(42, 6)),
    "tours": (
        lambda **run: cs.count_hamiltonian_cycles(nx.grid_2d_graph(6, 8), engine="search", **run),
        32675,  # OEIS A145401
    ),
    "subsets": (
        lambda **run: cs.count_cycles(complete(19, 0.5), engine="search", **run)[16],
        cycles(19, 16) / 2**16,
    ),
    "halves": (lambda **run: cs.count_cycles(complete(17), 9, engine="halves", **run)[9], cycles(17, 9)),
    "rows": (
        lambda **run: cs.path_series(complete(16), 7, sources=[0, 1], engine="halves", **run)[7, 1, 2],
        math.perm(14, 6),
    ),
    "sieve": (
        lambda **run: cs.count_paths(complete(18, -(2**9)), engine="sieve", **run)[17],
        math.factorial(18) // 2 * (-(2**9)) ** 17,
    ),
    "first-arcs": (
        lambda **run: cs.count_cycles(nx.grid_2d_graph(5, 6), engine="sieve", **run).sum(),
        80626,  # OEIS A231829
    ),
    "slices": (
        lambda **run: cs.count_paths(complete(13), 8, engine="halves", **{"memory_limit": 10**6} | run)[8],
        math.perm(13, 9) // 2,
    ),
    "frontier": (
        lambda **run: cs.count_cycles(complete(13), by="edge", engine="frontier", **run)[13, 5],
        math.factorial(11),
    ),
    "chains": (
        lambda **run: cs.count_cycles(complete(10, hops=9), engine="search", **run)[90],
        cycles(10, 10),
    ),
    "fractions": (
        lambda **run: cs.count_cycles(complete(17, Fraction(1, 3)), engine="sieve", **run)[17],
        Fraction(cycles(17, 17), 3**17),
    ),
    "sets": (lambda **run: cs.count_connected_sets(complete(27), **run)[13], math.comb(27, 13)),
    "sequences": (
        lambda **run: cs.count_label_sequences(
            complete(16), 5, node_label={v: v % 2 for v in range(16)}, kind="paths", **run
        )[0, 0, 0, 1, 1, 1],
        math.perm(8, 3) ** 2,
    ),
    "sequences-between": (
        lambda **run: cs.count_label_sequences(
            complete(16), 6, node_label={v: v % 2 for v in range(16)}, kind="paths", target=1, **run
        )[0, 0, 0, 0, 1, 1, 1],
        math.perm(8, 4) * math.perm(7, 2),
    ),
    "costs": (
        lambda **run: cs.count_cycles(complete(24), 6, **without_first_edge(24), **run)[6],
        cycles(24, 6) - math.perm(22, 4),
    ),
    "times": (
        lambda **run: cs.count_cycles(payments(13, 8), 6, time="day", window=6, **run)[6],
        math.perm(13, 6) * 13,
    ),
}

# The same, but with others for those that symmetry or a pass backwards leaves too little work to cut up.
DIVISIBLE = CASES | {
    "walks": (lambda **run: cs.count_cycles(graded(42), 6, engine="search", **run)[6], graded_cycles(42, 6)),
    "subsets": (
        lambda **run: cs.count_cycles(graded(19, 0.5), engine="search", **run)[16],
        graded_cycles(19, 16) / 2**16,
    ),
    "halves": (lambda **run: cs.count_cycles(graded(15), 9, engine="halves", **run)[9], graded_cycles(15, 9)),
    "frontier": (
        lambda **run: cs.path_series(nx.grid_2d_graph(7, 9), engine="frontier", **run)[14, 0, -1],
        math.comb(14, 6),
    ),
}
