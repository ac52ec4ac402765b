"""The plain form that every input is brought into, and the options that reshape it."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cyclesieve._weights import Weights, sum_groups

Ends = NDArray[np.uint32]


class EdgeTable(NamedTuple):
    """A multigraph whose edge i joins the vertices at positions `tails[i]` and `heads[i]` of `nodes`."""

    nodes: Sequence[Hashable]
    directed: bool
    tails: Ends
    heads: Ends
    weights: Weights | None

    def edge(self, position: int) -> tuple[Hashable, Hashable]:
        return self.nodes[self.tails[position]], self.nodes[self.heads[position]]

    def select(self, edges: NDArray[np.intp] | NDArray[np.bool_]) -> EdgeTable:
        weights = None if self.weights is None else self.weights[edges]
        return self._replace(tails=self.tails[edges], heads=self.heads[edges], weights=weights)

    def keys(self) -> NDArray[np.uint64]:
        """A number for each edge that only parallel edges share."""
        tails, heads = self.tails, self.heads
        if not self.directed:
            tails, heads = np.minimum(tails, heads), np.maximum(tails, heads)
        keys: NDArray[np.uint64] = tails.astype(np.uint64) << np.uint64(32) | heads
        return keys

    def repeats(self) -> NDArray[np.bool_]:
        """Whether each edge is parallel to an earlier one."""
        repeats = np.ones(len(self.tails), dtype=bool)
        repeats[np.unique(self.keys(), return_index=True)[1]] = False
        return repeats

    def merged(self) -> EdgeTable:
        """The first edge of each parallel bundle, with the bundle's summed weight."""
        keys = self.keys()
        order = np.argsort(keys, kind="stable")
        starts = np.flatnonzero(_is_first(keys[order]))
        if len(starts) == len(keys):
            return self
        firsts = np.argsort(order[starts])
        weights = None if self.weights is None else sum_groups(self.weights[order], starts)[firsts]
        return self.select(order[starts][firsts])._replace(weights=weights)

    def oriented(self, directed: bool | None) -> EdgeTable:
        """With or without directions, or as it is."""
        if directed is None or directed == self.directed:
            return self
        return self._as_directed() if directed else self._as_undirected()

    def _as_directed(self) -> EdgeTable:
        """Each edge as two opposite arcs, side by side. A loop stays one loop."""
        edges = np.repeat(np.arange(len(self.tails)), 1 + (self.tails != self.heads))
        arcs, forward = self.select(edges), _is_first(edges)
        return arcs._replace(
            directed=True,
            tails=np.where(forward, arcs.tails, arcs.heads),
            heads=np.where(forward, arcs.heads, arcs.tails),
        )

    def _as_undirected(self) -> EdgeTable:
        """Each arc as an edge, except that two opposite arcs make one."""
        edges = self._replace(directed=False)
        if _is_first(np.sort(self.keys())).all():
            # With no parallel arcs, an edge is the first arc on its pair of vertices.
            _, firsts, bundles = np.unique(edges.keys(), return_index=True, return_inverse=True)
            if self.weights is None or (self.weights == self.weights[firsts][bundles]).all():
                return edges.select(np.sort(firsts))
        return edges.select(self._unpaired_arcs())

    def _unpaired_arcs(self) -> NDArray[np.intp]:
        """The arcs that are not the later of two opposite arcs of equal weight."""
        weights = [1] * len(self.tails) if self.weights is None else self.weights.tolist()
        single: defaultdict[tuple[int, int], Counter[Hashable]] = defaultdict(Counter)
        kept = []
        for arc, (u, v, weight) in enumerate(
            zip(self.tails.tolist(), self.heads.tolist(), weights, strict=True)
        ):
            if u != v and single[v, u][weight]:
                single[v, u][weight] -= 1
            else:
                single[u, v][weight] += 1
                kept.append(arc)
        for (u, v), left in single.items():
            if u < v and +left and +single[v, u]:
                there, back = (self.nodes[u], self.nodes[v]), (self.nodes[v], self.nodes[u])
                raise ValueError(
                    f"directed=False joins opposite arcs, but {there} weighs {next(iter(+left))} and {back} "
                    f"weighs {next(iter(+single[v, u]))}. Make them equal, or pass weight=False."
                )
        return np.array(kept, dtype=np.intp)


def _is_first(grouped: NDArray[np.integer]) -> NDArray[np.bool_]:
    """Whether each value differs from the one before."""
    first = np.ones(len(grouped), dtype=bool)
    first[1:] = grouped[1:] != grouped[:-1]
    return first
