"""Sierpinski gaskets, whose treewidth is small and whose counts obey a recurrence."""

import cyclesieve as cs
import numpy as np


def gasket(level, weight=1, directed=False):
    """Level 1 is a triangle. Two corners are (0, 0) and `corner(level)`."""
    origins = [(0, 0)]
    for side in (2**step for step in range(level - 1)):
        origins += [(x + dx, y + dy) for dx, dy in [(side, 0), (0, side)] for x, y in origins]
    steps = [((0, 0), (1, 0)), ((1, 0), (0, 1)), ((0, 1), (0, 0))]
    edges = [((x + a, y + b), (x + c, y + d)) for x, y in origins for (a, b), (c, d) in steps]
    edges += [(v, u) for u, v in edges if directed]
    return cs.Graph.from_edges(edges, directed=directed, weights=[weight] * len(edges))


def corner(level):
    return 2 ** (level - 1), 0


def gasket_counts(level, edge=1):
    """The cycles, and the paths between two corners, if an edge is worth this number or polynomial.

    A cycle lies in one of the three smaller gaskets, or crosses them all. A path crosses two or three, and
    only one of them may have the vertex that the first and the last share.
    """
    cycles, avoiding, passing = edge * edge * edge, edge, edge * edge
    for _ in range(level - 1):
        either = avoiding + passing
        around = either * either - passing * passing
        cycles = 3 * cycles + either * either * either
        avoiding, passing = either * either + around * avoiding, around * passing
    return cycles, avoiding + passing


def gasket_series(level, weight=1):
    """The same by length, without the zeros at the end."""
    edge = np.polynomial.Polynomial(np.array([0, weight], dtype=object))
    return [series.coef.tolist() for series in gasket_counts(level, edge)]
