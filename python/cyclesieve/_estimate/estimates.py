"""Estimates of counts that are out of reach, with error bars."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass
from statistics import NormalDist
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from cyclesieve._base.checks import fraction, one_of
from cyclesieve._base.units import aligned
from cyclesieve._base.warnings import ConvergenceWarning, warn
from cyclesieve._count.call import Call, checked_call
from cyclesieve._count.floats import TINY
from cyclesieve._count.queries import Cycles, Paths
from cyclesieve._estimate.sampling import as_floats, as_seed, count_cheap, given_seed, sample
from cyclesieve._graph.weights import are_fractions
from cyclesieve._run.options import Options, Unpack


@dataclass(frozen=True, repr=False, eq=False)
class Estimate:
    """Estimated counts. Each attribute is an array indexed by length. It prints as a table.

    Attributes
    ----------
    value, stderr
        The estimate and its standard error, as floats. Where no sample found anything, the value is
        zero and the error infinite.
    low, high
        The confidence interval.
    exact
        Whether the value is the count itself. A count that a float has to round is not marked.
    converged
        Whether the interval is as narrow as asked for, and rests on enough samples to be believed.
    """

    __module__ = "cyclesieve"

    value: NDArray[np.float64]
    stderr: NDArray[np.float64]
    low: NDArray[np.float64]
    high: NDArray[np.float64]
    exact: NDArray[np.bool_]
    converged: NDArray[np.bool_]

    def __repr__(self) -> str:
        rows = [["length", "value", "low", "high", ""]]
        for length in np.flatnonzero((self.value != 0) | ~self.exact):
            if self.exact[length]:
                rows.append([str(length), f"{self.value[length]:,.16g}", "", "", "exact"])
            else:
                numbers = (f"{column[length]:.4e}" for column in (self.value, self.low, self.high))
                rows.append([str(length), *numbers, "" if self.converged[length] else "not converged"])
        return aligned(rows)


def estimate_cycles(
    graph: Any,
    max_length: int | None,
    *,
    rel_error: float = 0.01,
    confidence: float = 0.95,
    seed: int | np.random.Generator | None = None,
    method: Literal["auto", "sample"] = "auto",
    **options: Unpack[Options],
) -> Estimate:
    """Estimate what `count_cycles` would give, without bias and with confidence intervals.

    Lengths that are cheap to count are counted. The others are sampled until their intervals are
    narrow enough. A length that has not converged by the `timeout`, or without one looks hopeless, is
    returned as it stands, with a `ConvergenceWarning`.

    Parameters
    ----------
    graph, max_length, **options
        As for `count_cycles`. Weights must be real.
    rel_error
        The half-width of each interval to reach, as a share of the value.
    confidence
        The probability that an interval holds the count.
    seed
        The same seed gives the same result on any number of threads, unless a timeout cuts in.
    method
        ``"sample"`` samples every length from 3, however cheap its count would be.

    Examples
    --------
    >>> import networkx as nx
    >>> estimate = estimate_cycles(nx.complete_graph(100), 20, seed=1)
    >>> f"{estimate.value[20]:.1e}", bool(estimate.exact[3]), bool(estimate.converged.all())
    ('3.3e+37', True, True)
    """
    call = checked_call("estimate_cycles", graph, options, 1, max_length)
    return _estimate(call, Cycles(), rel_error, confidence, seed, method)


def estimate_paths(
    graph: Any,
    max_length: int | None,
    *,
    source: Hashable | None = None,
    target: Hashable | None = None,
    rel_error: float = 0.01,
    confidence: float = 0.95,
    seed: int | np.random.Generator | None = None,
    method: Literal["auto", "sample"] = "auto",
    **options: Unpack[Options],
) -> Estimate:
    """Estimate what `count_paths` would give. The other arguments are those of `estimate_cycles`."""
    call = checked_call("estimate_paths", graph, options, 1, max_length)
    return _estimate(call, call.paths(source, target), rel_error, confidence, seed, method)


def _estimate(
    call: Call, query: Cycles | Paths, rel_error: float, confidence: float, seed: object, method: str
) -> Estimate:
    reach = -NormalDist().inv_cdf((1 - fraction("confidence", confidence)) / 2)
    precision = False, fraction("rel_error", rel_error) / reach, as_seed(seed)
    one_of("method", method, ("auto", "sample"))
    graph, weights = call.graph, call.graph.table.weights
    if weights is not None and weights.dtype.kind in "Oc":
        if not are_fractions(weights):
            raise TypeError("Estimates need real weights. Count these exactly, or pass weight=False.")
        floats = as_floats(weights)[0]
        # An edge that rounded to zero would make its cycles look impossible.
        floats[(floats == 0) & (weights != 0)] = np.nextafter(0, 1)
        graph = graph.with_weights(floats)

    with call.running(query, float(rel_error), float(confidence), method, given_seed(seed)) as call:
        (tally,) = count_cheap(call, [call.graph], graph, query, method)
        counts = tally.values
        _, value, stderr, converged = sample(call, graph, query, len(counts), precision)
    exact, counted = stderr == 0, slice(len(counts))
    value[counted], exact[counted] = as_floats(counts)
    is_tiny = (np.abs(value[counted]) < TINY) & (counts != 0)
    if lost := sorted({*tally.underflowed, *np.flatnonzero(is_tiny).tolist()}):
        stderr[lost], exact[lost], converged[lost] = np.inf, False, False
        warn(
            f"The sum at length {lost[0]} is too small for floats. Scale the weights up.", ConvergenceWarning
        )
    margin = np.maximum(reach * stderr, np.spacing(np.abs(value)) * ~exact)
    low = value - margin
    if weights is None or (weights >= 0).all():
        low = low.clip(0)
    return Estimate(value, stderr, low, value + margin, exact, converged)
