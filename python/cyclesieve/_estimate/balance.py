"""Structural balance: how many cycles of a signed graph are negative."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from cyclesieve._base.checks import fraction, one_of
from cyclesieve._base.polling import heeding
from cyclesieve._base.units import aligned
from cyclesieve._count.call import checked_call
from cyclesieve._count.queries import Cycles
from cyclesieve._estimate.sampling import as_floats, as_seed, count_cheap, given_seed, sample
from cyclesieve._graph.convert.edge_index import has_edge_index
from cyclesieve._graph.convert.matrix import is_matrix
from cyclesieve._graph.graph import Graph
from cyclesieve._graph.prepared import PreparedGraph
from cyclesieve._graph.weights import as_result
from cyclesieve._run.options import Options, Unpack

_NEGATIVE = 1 << 32
"""What a negative edge weighs for the sampler, beside 1 for a positive one."""


@dataclass(frozen=True, repr=False, eq=False)
class Balance:
    """The signs of a graph's cycles. Each attribute is an array indexed by length. It prints as a table.

    Attributes
    ----------
    positive, negative
        The cycles with an even and with an odd number of negative edges. They are integers if every
        length was counted, and otherwise floats.
    negative_fraction, stderr
        The negative share, NaN where no cycle was found, and its standard error.
    null_fraction
        The negative share to expect if the signs were shuffled among the edges.
    exact
        Whether `positive` and `negative` are the counts themselves.
    converged
        Whether the error is as small as asked for, and rests on enough samples to be believed.
    """

    __module__ = "cyclesieve"

    positive: NDArray[Any]
    negative: NDArray[Any]
    negative_fraction: NDArray[np.float64]
    stderr: NDArray[np.float64]
    null_fraction: NDArray[np.float64]
    exact: NDArray[np.bool_]
    converged: NDArray[np.bool_]

    def __repr__(self) -> str:
        rows = [["length", "positive", "negative", "negative share", "stderr", "shuffled", ""]]
        for k in np.flatnonzero(~np.isnan(self.negative_fraction) | ~self.exact):
            signed = self.positive[k], self.negative[k]
            counts = (f"{int(count):,}" if self.exact[k] else f"{count:.4e}" for count in signed)
            error = "exact" if self.exact[k] else f"{self.stderr[k]:.4f}"
            note = "" if self.converged[k] else "not converged"
            share = f"{self.negative_fraction[k]:.4f}"
            rows.append([str(k), *counts, share, error, f"{self.null_fraction[k]:.4f}", note])
        return aligned(rows)


def balance(
    graph: Any,
    max_length: int | None,
    *,
    method: Literal["auto", "exact", "sample"] = "auto",
    error: float = 0.005,
    seed: int | np.random.Generator | None = None,
    **options: Unpack[Options],
) -> Balance:
    """Count the positive and negative simple cycles of each length.

    A cycle is negative if an odd number of its edges are. Parallel edges count separately, each with
    its own sign. An edge of weight zero has no sign, and is left out.

    Parameters
    ----------
    graph, max_length, **options
        As for `count_cycles`, except that the attribute ``"weight"`` is used by default.
    method
        ``"auto"`` counts the lengths that are cheap and samples the others. ``"exact"`` counts all,
        and ``"sample"`` samples all from 3.
    error
        The standard error of the negative share at which sampling stops.
    seed
        As for `estimate_cycles`, which also says what happens at a timeout.

    Examples
    --------
    >>> import networkx as nx
    >>> G = nx.complete_graph(4)
    >>> G.edges[0, 1]["weight"] = -1
    >>> balance(G, 4)
    length  positive  negative  negative share  stderr  shuffled
         3         2         2          0.5000   exact    0.5000
         4         1         2          0.6667   exact    0.6667
    """
    one_of("method", method, ("auto", "exact", "sample"))
    precision = True, fraction("error", error), as_seed(seed)
    has_own_weights = isinstance(graph, Graph) or (is_matrix(graph) and not has_edge_index(graph))
    if options.get("weight") is None and not has_own_weights:
        options["weight"] = True
    call = checked_call("balance", graph, options, 1, max_length)
    signs = signs_of(call.graph)
    table, signs = call.graph.table._replace(data={}).select(signs != 0), signs[signs != 0]

    def weighted(weights: NDArray[np.int64] | None) -> PreparedGraph:
        with heeding(call.run.deadline):
            return PreparedGraph(table._replace(weights=weights))

    with call.running(float(error), method, given_seed(seed)) as call:
        packed = weighted(np.where(signs < 0, _NEGATIVE, 1))
        tallies = count_cheap(call, [weighted(None), weighted(signs)], packed, Cycles(), method)
        total, signed = (tally.values.astype(object) for tally in tallies)
        mass, value, stderr, converged = sample(call, packed, Cycles(), len(total), precision)
    columns: list[NDArray[Any]] = [(mass + value) / 2, (mass - value) / 2]
    exact, counted, shares = stderr == 0, slice(len(total)), np.full(len(mass), np.nan)
    np.divide(columns[1], mass, out=shares, where=mass > 0)
    known = [(total + signed) // 2, (total - signed) // 2]
    shares[counted] = [part / whole if whole else np.nan for part, whole in zip(known[1], total, strict=True)]
    if exact.all():
        zeros = np.zeros(len(mass) - len(total), dtype=object)
        columns = [as_result(np.append(column, zeros)) for column in known]
    else:
        for column, numbers in zip(columns, known, strict=True):
            column[counted], kept = as_floats(numbers)
            exact[counted] &= kept
    null = _shuffled_shares(len(signs), int((signs < 0).sum()), call.max_length)
    return Balance(columns[0], columns[1], shares, stderr, null, exact, converged)


def signs_of(graph: PreparedGraph) -> NDArray[np.int64]:
    weights = graph.table.weights
    if weights is None and len(graph.table.tails):
        raise ValueError(
            "balance needs signs, but the graph has no weights. Read or build it with weight=True."
        )
    if weights is None:
        return np.zeros(0, dtype=np.int64)
    try:
        if weights.dtype != complex:
            return np.subtract(weights > 0, weights < 0, dtype=np.int64)
    except TypeError:
        pass
    raise TypeError("balance needs real weights, since it uses their signs.")


def _shuffled_shares(edges: int, negative: int, max_length: int) -> NDArray[np.float64]:
    """For each k, the chance that k edges drawn without replacement have an odd number of negative ones.

    The mean of their signs' product is a Krawtchouk polynomial. Its recurrence is stable up to half of
    the edges, and beyond that the edges that are not drawn are the fewer.
    """
    means = [1.0]
    for k in range(min(max_length, edges)):
        if 2 * (k + 1) > edges:
            means.append((-1) ** (negative % 2) * means[edges - k - 1])
        else:
            means.append(((edges - 2 * negative) * means[k] - k * means[k - 1]) / (edges - k))
    shares = np.full(max_length + 1, np.nan)
    shares[: len(means)] = ((1 - np.array(means)) / 2).clip(0, 1)
    return shares
