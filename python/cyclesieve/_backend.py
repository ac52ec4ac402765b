"""The networkx backend: its functions, with its conventions, on this library's listing."""

from __future__ import annotations

import itertools
import math
from collections.abc import Hashable, Iterator
from typing import Any

from cyclesieve._graph import Graph


class BackendGraph:
    """What networkx keeps in its cache of converted graphs."""

    __networkx_backend__ = "cyclesieve"

    def __init__(self, graph: Any) -> None:
        self.graph = Graph(graph)
        self._multigraph = bool(graph.is_multigraph())

    def is_directed(self) -> bool:
        return self.graph.directed

    def is_multigraph(self) -> bool:
        return self._multigraph


class Backend:
    """networkx looks its functions up here by name, so this holds nothing else."""

    @staticmethod
    def convert_from_nx(graph: Any, *_: object, **__: object) -> BackendGraph:
        return BackendGraph(graph)

    @staticmethod
    def convert_to_nx(result: Any, **_: object) -> Any:
        return result.graph.to_networkx() if isinstance(result, BackendGraph) else result

    @staticmethod
    def simple_cycles(G: BackendGraph, length_bound: float | None = None) -> Iterator[list[Hashable]]:
        """Parallel edges make one 2-cycle and no other, and a cycle starts at its earliest vertex."""
        if length_bound is not None and length_bound < 0:
            raise ValueError("length bound must be non-negative")
        graph = G.graph
        longest, short = _longest(graph, length_bound), list[list[Hashable]]()
        if G.is_multigraph():
            if not graph.directed and longest >= 2:
                pairs = graph._table.select(
                    graph._table.repeats() & (graph._table.tails != graph._table.heads)
                ).merged()
                short = [list(pairs.edge(i)) for i in range(len(pairs.tails))]
            graph = Graph(graph, parallel="merge")
        return itertools.chain(short, graph._plain.list_cycles(graph.nodes, None, (1, longest)))

    @staticmethod
    def all_simple_paths(
        G: BackendGraph, source: Hashable, target: Any, cutoff: float | None = None
    ) -> Iterator[list[Hashable]]:
        """`target` may be several vertices, and a source that is one of them is a path by itself."""
        import networkx as nx

        graph = G.graph
        if not graph._has(source):
            raise nx.NodeNotFound(f"source node {source} not in graph")
        try:
            targets = {target} if graph._has(target) else set(target)
        except TypeError as error:
            raise nx.NodeNotFound(f"target node {target} not in graph") from error
        # Before 3.3, networkx has no paths at all from such a source.
        if (cutoff is not None and cutoff < 0) or (
            source in targets and nx.__version__.split(".")[:2] == ["3", "2"]
        ):
            return iter(())
        ends = graph._positions("target", filter(graph._has, targets))
        paths = graph._plain.list_paths(
            graph.nodes, graph._position("source", source), ends, (1, _longest(graph, cutoff))
        )
        return itertools.chain([[source]], paths) if source in targets else paths


def _longest(graph: Graph, bound: float | None) -> int:
    return len(graph) if bound is None else math.ceil(min(bound, len(graph)))
