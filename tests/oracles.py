"""Slow, plain ways to the right answers. They share no code with the library.

A graph is `n` vertices and a list of `(tail, head, weight)`.
"""

import itertools
import math

import networkx as nx
import numpy as np


def arcs_of(edges, directed):
    """Each arc as (tail, head, weight, edge number). An undirected loop is one arc."""
    arcs = [(u, v, w, e) for e, (u, v, w) in enumerate(edges)]
    return arcs if directed else arcs + [(v, u, w, e) for u, v, w, e in arcs if u != v]


def walks(n, edges, directed):
    """Every simple path and closed simple path, as (vertices, edge numbers, weight)."""
    leaving = [[] for _ in range(n)]
    for u, *rest in arcs_of(edges, directed):
        leaving[u].append(rest)
    pending = [((v,), (), 1) for v in range(n)]
    while pending:
        vertices, used, weight = pending.pop()
        for v, w, e in leaving[vertices[-1]]:
            if v not in vertices[1:]:
                walk = ((*vertices, v), (*used, e), weight * w)
                yield walk
                if v != vertices[0]:
                    pending.append(walk)


def cycles(n, edges, directed):
    """Every cycle once, since a cycle is its set of edges."""
    closed = (walk for walk in walks(n, edges, directed) if walk[0][0] == walk[0][-1])
    return list({frozenset(w[1]): w for w in closed if len(set(w[1])) == len(w[1])}.values())


def by_length(n, found):
    counts = [0] * (n + 1)
    for _, used, weight in found:
        counts[len(used)] += weight
    return counts


def count_cycles(n, edges, directed):
    return by_length(n, cycles(n, edges, directed))


def breakdowns(n, edges, directed, low, high, through):
    """The cycles in total, by vertex and by edge."""
    shapes = {None: (), "vertex": (n,), "edge": (len(edges),)}
    counts = {by: np.zeros((high + 1, *shape), dtype=object) for by, shape in shapes.items()}
    for vertices, used, weight in cycles(n, edges, directed):
        if low <= len(used) <= high and (through is None or set(through) & set(vertices)):
            counts[None][len(used)] += weight
            counts["vertex"][len(used), list(vertices[1:])] += weight
            counts["edge"][len(used), list(used)] += weight
    return counts


def count_paths(n, edges, directed, source=None, target=None):
    def wanted(first, last):
        if source is None and target is None and not directed:
            return first < last
        return first != last and source in (None, first) and target in (None, last)

    return by_length(n, (w for w in walks(n, edges, directed) if wanted(w[0][0], w[0][-1])))


def path_series(n, edges, directed):
    series = np.zeros((n + 1, n, n), dtype=object)
    for vertices, used, weight in walks(n, edges, directed):
        series[len(used), vertices[0], vertices[-1]] += weight
    return series


def matrix(n, edges, directed):
    weights = np.zeros((n, n), dtype=object)
    for u, v, w, _ in arcs_of(edges, directed):
        weights[u, v] += w
    return weights


def subset_series(weights):
    """Proposition 1 of Giscard and Rochet: P(z) as a sum over all vertex subsets."""
    n = len(weights)
    series = np.zeros((n + 1, n, n), dtype=object)
    for size in range(1, n + 1):
        for subset in itertools.combinations(range(n), size):
            cells = np.ix_(subset, subset)
            power = np.identity(size, dtype=object)
            for k in range(1, n + 1):
                power = power @ weights[cells]
                closed = np.diag(np.diag(power))
                for part, excess in ((closed, k - size), (power - closed, k - size + 1)):
                    if excess >= 0:
                        series[k][cells] += (-1) ** excess * math.comb(n - size, excess) * part
    return series


def perepechko_voropaev(adjacency, k):
    """The k-cycles of an undirected graph, for k > 2, summed over the sets of i vertices."""
    n, total = len(adjacency), 0
    for i in range(1, k + 1):
        subsets = (adjacency[np.ix_(s, s)] for s in itertools.combinations(range(n), i))
        traces = sum(int(np.trace(np.linalg.matrix_power(a, k))) for a in subsets)
        total += (-1) ** (k - i) * math.comb(n - i, n - k) * traces
    return total // (2 * k)


def held_karp_paths(weights, source):
    """Paths from `source` by length and last vertex, for graphs too dense for `walks`."""
    n = len(weights)
    series, layer = np.zeros((n + 1, n), dtype=object), {(1 << source, source): 1}
    for k in range(1, n + 1):
        following = {}
        for (seen, u), value in layer.items():
            for v, w in enumerate(weights[u]):
                if w and (v == source or not seen >> v & 1):
                    series[k, v] += value * w
                    if v != source:
                        following[seen | 1 << v, v] = following.get((seen | 1 << v, v), 0) + value * w
        layer = following
    return series


def connected_sets(graph, dominating):
    """Of an undirected networkx graph, by a test of every subset."""
    subsets = (s for size in range(1, len(graph) + 1) for s in itertools.combinations(graph, size))
    connected = (frozenset(s) for s in subsets if nx.is_connected(graph.subgraph(s)))
    return [s for s in connected if not dominating or nx.is_dominating_set(graph, s)]
