"""Short cycles of an undirected graph by closed formulas, as a numpy user would count them.

The totals are Perepechko and Voropaev's. All is in floats, and so exact only below 2^53 walks.
"""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

Matrix = NDArray[np.float64]


def diagonal(left: Matrix, right: Matrix) -> Matrix:
    """Of the product of two symmetric matrices."""
    entries: Matrix = np.einsum("ij,ij->i", left, right)
    return entries


def totals(a: Matrix, longest: int) -> list[float]:
    """By length, up to 4, 5, 6 or 7."""
    a2 = a @ a.T
    d, d3, d4 = a.sum(axis=1), diagonal(a2, a), diagonal(a2, a2)
    counts = [0.0, 0.0, 0.0, d3.sum() / 6, (d4.sum() - 2 * d @ d + d.sum()) / 8]
    if longest > 4:
        a3 = a2 @ a
        d5 = diagonal(a3, a2)
        counts.append((d5.sum() - 5 * d3 @ d + 5 * d3.sum()) / 10)
    if longest > 5:
        ears = a2 * a
        books = np.vdot(ears, a2)
        closed = np.vdot(a3, a3) - 3 * d3 @ d3 + 9 * books - 6 * d4 @ d + 6 * d4.sum() - 4 * d3.sum()
        counts.append((closed + 4 * d**2 @ d + 3 * a3.sum() - 12 * d @ d + 4 * d.sum()) / 12)
    if longest > 6:
        closed = np.vdot(a2 @ a2.T, a3) - 7 * d4 @ d3 - 7 * d5 @ d + 7 * d5.sum()
        eared = 7 * np.vdot(ears * a2, a2) + 21 * np.vdot(a3, ears) + 7 * d @ ears @ d - 28 * books
        tailed = 14 * d3 @ d**2 + 7 * d3 @ (a @ d) - 77 * d3 @ d + 56 * d3.sum()
        counts.append((closed + eared + tailed) / 14)
    return counts


def by_vertex(a: Matrix) -> Matrix:
    """By length up to 5, and by vertex."""
    a2 = a @ a.T
    d, d3 = a.sum(axis=1), diagonal(a2, a)
    four = diagonal(a2, a2) - d**2 - a @ d + d
    five = diagonal(a2 @ a, a2) - 2 * d * d3 - a @ d3 - 2 * (a2 * a) @ d + 5 * d3
    return np.array([0 * d, 0 * d, 0 * d, d3, four, five]) / 2


def tails(degrees: list[float], length: int) -> float:
    """The ways to lead from a vertex of a cycle to a check by so many edges, and by none of its own first."""
    passed = [degrees[distance % 2] - 1 for distance in range(1, length)]
    return (degrees[length % 2] - 2) * math.prod(passed)


def below_twice_the_girth(checks: Any, longest: int) -> list[float]:
    """By length, for a sparse parity-check matrix whose rows have equal sums, and whose columns have too.

    The closed walks that never step back, less those that have a tail. Both sides have equally many.
    """
    degrees = [checks.nnz / side for side in checks.shape]
    older, latest = np.identity(checks.shape[0]), checks.T.toarray()
    counts = [0.0] * (longest + 1)
    cycles: list[float] = []
    for length in range(2, longest + 1):
        step = checks.T if length % 2 else checks
        older, latest = latest, step @ latest - (degrees[length % 2] - (length > 2)) * older
        if length % 2 == 0:
            tailed = sum(closed * tails(degrees, tail) for tail, closed in enumerate(reversed(cycles), 1))
            cycles.append(np.trace(latest) - tailed)
            counts[length] = cycles[-1] / length
    return counts
