"""The plain form that every input is brought into, and the options that reshape it."""

from __future__ import annotations

import operator
from collections.abc import Hashable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cyclesieve._base.names import Parallel
from cyclesieve._base.polling import joined, mapped, slices
from cyclesieve._graph.edge_data import EdgeData, first_equals
from cyclesieve._graph.grouping import are_first, first_places, run_starts, stable_order
from cyclesieve._graph.weights import Weights, as_weights, sum_groups

Ends = NDArray[np.uint32]

MOST_VERTICES = MOST_EDGES = 2**31 - 2


class EdgeTable(NamedTuple):
    """A multigraph whose edge i joins the vertices at positions `tails[i]` and `heads[i]` of `nodes`."""

    nodes: Sequence[Hashable]
    directed: bool
    tails: Ends
    heads: Ends
    weights: Weights | None
    data: EdgeData = {}  # noqa: RUF012 (never changed, and a read-only view would not pickle)
    """Further columns, with a value for each edge."""

    def edge(self, position: int) -> tuple[Hashable, Hashable]:
        return self.nodes[self.tails[position]], self.nodes[self.heads[position]]

    def select(self, edges: NDArray[np.intp] | NDArray[np.bool_]) -> EdgeTable:
        weights = None if self.weights is None else _pick(self.weights, edges)
        data = {name: _pick(column, edges) for name, column in self.data.items()}
        tails, heads = _pick(self.tails, edges), _pick(self.heads, edges)
        return EdgeTable(self.nodes, self.directed, tails, heads, weights, data)

    def keys(self) -> NDArray[np.uint64]:
        """A number for each edge that only parallel edges share."""
        return mapped(_pair_keys if self.directed else _unordered_pair_keys, self.tails, self.heads)

    def opposite_keys(self) -> NDArray[np.uint64]:
        """The `keys` of the edges turned round."""
        return self._replace(tails=self.heads, heads=self.tails).keys()

    def is_symmetric(self) -> bool:
        """Whether each edge is listed as often as its opposite, whatever they weigh."""
        if self.tails.sum(dtype=np.uint64) != self.heads.sum(dtype=np.uint64):
            return False
        there, back = self.keys(), self.opposite_keys()
        there.sort()
        back.sort()
        return bool(np.array_equal(there, back))

    def repeats(self) -> NDArray[np.bool_]:
        """Whether each edge is parallel to an earlier one."""
        return ~are_first(first_places(self.keys()))

    def has_all_opposites(self) -> bool:
        """Whether there are edges other than loops, and each is also listed the other way round."""
        tails, heads = self.tails, self.heads
        is_proper = tails != heads
        if not is_proper.any():
            return False
        # Most graphs fail at their first edge or their last, and are spared the table of all edges.
        for edge in (is_proper.argmax(), len(tails) - 1 - is_proper[::-1].argmax()):
            if not ((tails == heads[edge]) & (heads == tails[edge])).any():
                return False
        both_ways = joined([mapped(_pair_keys, tails, heads), mapped(_pair_keys, heads, tails)])
        return bool((first_places(both_ways)[len(tails) :] < len(tails)).all())

    def merged(self) -> EdgeTable:
        """The first edge of each parallel bundle, with the bundle's summed weight. A bundle has no data."""
        bundles = first_places(self.keys())
        firsts = are_first(bundles)
        if firsts.all():
            return self
        merged = self._replace(weights=None, data={}).select(firsts)
        if self.weights is None:
            return merged
        is_shared = ~firsts
        is_shared[_pick(bundles, is_shared)] = True
        order = _pick(np.flatnonzero(is_shared), stable_order(_pick(bundles, is_shared)))
        del bundles
        sums = sum_groups(_pick(self.weights, order), np.flatnonzero(_pick(firsts, order)))
        weights = _pick(self.weights, firsts)
        # A sum of integers may outgrow them.
        weights = weights.astype(object) if weights.dtype == np.int64 != sums.dtype else weights
        weights[_pick(is_shared, firsts)] = sums
        return merged._replace(weights=as_weights(weights, lambda i: f"The weight of edge {merged.edge(i)}"))

    def oriented(self, directed: bool | None) -> EdgeTable:
        """With or without directions, or as it is."""
        if directed is None or directed == self.directed:
            return self
        return self._as_directed() if directed else self._as_undirected()

    def reshaped(self, directed: bool | None, parallel: Parallel) -> EdgeTable:
        """Under a graph's options. Merging comes first."""
        if parallel == "distinct":
            return self.oriented(directed)
        merged = self.merged()
        table = merged.oriented(directed)
        if table.data and table is not merged and table.repeats().any():
            # Their data has kept opposite arcs apart, but no parallel edges are wanted.
            return merged._replace(data={}).oriented(directed)
        return table

    def _as_directed(self) -> EdgeTable:
        """Each edge as two opposite arcs, side by side. A loop stays one loop."""
        edges = mapped(np.repeat, np.arange(len(self.tails)), mapped(_arcs_per_edge, self.tails, self.heads))
        arcs, forward = self.select(edges), run_starts(edges)
        return arcs._replace(
            directed=True,
            tails=mapped(np.where, forward, arcs.tails, arcs.heads),
            heads=mapped(np.where, forward, arcs.heads, arcs.tails),
        )

    def _as_undirected(self) -> EdgeTable:
        """Each arc as an edge, but two opposite arcs of equal weight and data make one: the earlier."""
        edges = self._replace(directed=False)
        bundles = first_places(edges.keys())
        if self.data:
            # Arcs with data are events, such as payments, so those that differ are no contradiction.
            for column in (*self.data.values(), *(() if self.weights is None else (self.weights,))):
                bundles = first_places(mapped(_pair_keys, bundles, first_equals(column)))
            return edges.select(self._pair_off(bundles)[0])
        if self.weights is None or mapped(np.equal, self.weights, _pick(self.weights, bundles)).all():
            return edges.select(self._pair_off(bundles)[0] if self.repeats().any() else are_first(bundles))
        kept, unpaired = self._pair_off(first_places(mapped(_pair_keys, bundles, first_places(self.weights))))
        self.select(unpaired).require_no_opposite_arcs()
        return edges.select(kept)

    def _pair_off(self, classes: NDArray[np.intp]) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
        """Match each arc with an earlier opposite one of its class, if one is still free.

        Returns whether each arc finds none, and whether its direction has the more arcs in its class.
        """
        directions = mapped(_direction, self.tails, self.heads)
        order = stable_order(classes)
        # For each class, its arcs so far that go up less those that go down.
        surplus = np.zeros(len(order), np.intp)
        is_first_of_pair = np.empty(len(order), bool)
        for part in slices(len(order)):
            arcs = order[part]
            own, direction = classes[arcs], directions[arcs]
            before = np.cumsum(direction) - direction
            starts = run_starts(own)
            before += surplus[own] - before[starts][np.cumsum(starts) - 1]
            is_first_of_pair[arcs] = before * direction >= 0
            ends = np.roll(starts, -1)
            surplus[own[ends]] = (before + direction)[ends]
        is_in_surplus = mapped(lambda own, direction: surplus[own] * direction > 0, classes, directions)
        return is_first_of_pair, is_in_surplus

    def require_no_opposite_arcs(self) -> None:
        assert self.weights is not None
        firsts = first_places(self._replace(directed=False).keys())
        for back in np.flatnonzero(self.tails != _pick(self.tails, firsts))[:1]:
            there = firsts[back]
            raise ValueError(
                f"directed=False joins opposite arcs, but {self.edge(there)} weighs {self.weights[there]} "
                f"and {self.edge(back)} weighs {self.weights[back]}. "
                "Make them equal, or leave the weights out, as weight=False does."
            )


def _pick(values: NDArray[Any], chosen: NDArray[np.intp] | NDArray[np.bool_]) -> NDArray[Any]:
    if chosen.dtype.kind == "b":
        return mapped(operator.getitem, values, chosen)
    return mapped(values.__getitem__, chosen)


def _pair_keys(firsts: NDArray[np.integer], seconds: NDArray[np.integer]) -> NDArray[np.uint64]:
    keys: NDArray[np.uint64] = firsts.astype(np.uint64) << np.uint64(32) | seconds.astype(
        np.uint32, copy=False
    )
    return keys


def _unordered_pair_keys(tails: Ends, heads: Ends) -> NDArray[np.uint64]:
    return _pair_keys(np.minimum(tails, heads), np.maximum(tails, heads))


def _arcs_per_edge(tails: Ends, heads: Ends) -> NDArray[np.int8]:
    arcs: NDArray[np.int8] = np.add(tails != heads, 1, dtype=np.int8)
    return arcs


def _direction(tails: Ends, heads: Ends) -> NDArray[np.int8]:
    """1 for an arc that goes up to a later vertex, -1 for one that goes down, and 0 for a loop."""
    directions: NDArray[np.int8] = np.subtract(tails < heads, tails > heads, dtype=np.int8)
    return directions
