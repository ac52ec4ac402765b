"""The part of a networkx graph that a search for paths can reach, found without looking at the rest."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Set
from typing import Any, NamedTuple

import numpy as np

from cyclesieve._graph.edges import EdgeTable


class PathSearch(NamedTuple):
    """The paths of at most `cutoff` edges from `source` to one of `targets`."""

    graph: Any
    source: Hashable
    targets: Set[Hashable]
    cutoff: float

    def ends_within(self, steps: int) -> bool:
        """Whether the plain depth-first search of networkx looks at no more than so many edges."""
        path = {self.source: iter(self._heads(self.source))}
        branches = list(path.values())
        while branches:
            head = next(branches[-1], None)
            if head is None:
                branches.pop()
                path.popitem()
                continue
            steps -= 1
            if steps < 0:
                return False
            if head not in path and len(path) < self.cutoff:
                path[head] = iter(self._heads(head))
                if head in self.targets and self.targets <= path.keys():
                    path.popitem()
                else:
                    branches.append(path[head])
        return True

    def reach(self, most_tails: float) -> EdgeTable | None:
        """The arcs that a path may use, with the source first. None if they leave over so many vertices."""
        index = {self.source: 0}
        vertices = [self.source]
        heads: list[int] = []
        row_ends = [0]
        depth, next_layer = 0, 1
        for position, tail in enumerate(vertices):
            if position == next_layer:
                depth, next_layer = depth + 1, len(vertices)
            if depth >= self.cutoff:
                break
            if position > most_tails:
                return None
            # No path goes on from the only target.
            if len(self.targets) > 1 or tail not in self.targets:
                for head in self._heads(tail):
                    if head not in index:
                        index[head] = len(vertices)
                        vertices.append(head)
                    heads.append(index[head])
            row_ends.append(len(heads))
        bounds = np.array(row_ends)
        tails = np.arange(len(bounds) - 1, dtype=np.uint32).repeat(bounds[1:] - bounds[:-1])
        return EdgeTable(tuple(vertices), True, tails, np.array(heads, np.uint32), None)

    def _heads(self, tail: Hashable) -> Iterable[Hashable]:
        """The other end of each edge that leaves `tail`."""
        graph = self.graph
        neighbours: Iterable[Hashable] = graph.neighbors(tail)
        if graph.is_multigraph():
            return (head for head in neighbours for _ in range(graph.number_of_edges(tail, head)))
        return neighbours
