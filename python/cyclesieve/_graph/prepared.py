"""A graph as the rest of the package uses it: its edges, the core's copy of them, and its vertices by label.

`Graph` is the public face of one, and shows none of this.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from functools import cached_property
from typing import NamedTuple

from cyclesieve import _core
from cyclesieve._base.checks import BOOLEANS
from cyclesieve._base.names import Parallel
from cyclesieve._base.polling import listed, polled, seconds_left
from cyclesieve._graph.edges import EdgeTable
from cyclesieve._graph.weights import Weights, exponent_range, is_native


class Labels(NamedTuple):
    """What a collection says of a graph, of each vertex and of each edge."""

    graph: Hashable | None = None
    nodes: tuple[Hashable, ...] | None = None
    edges: tuple[Hashable, ...] | None = None


NO_LABELS = Labels()


class PreparedGraph:
    def __init__(self, table: EdgeTable, labels: Labels = NO_LABELS, attribute: str | None = None) -> None:
        """`attribute` is the one that the weights came from."""
        self.table, self.labels, self.attribute = table, labels, attribute
        self.is_symbolic = not is_native(table.weights)
        """Whether the core has no arithmetic for the weights, so that `native` goes without them."""
        edges = table.tails, table.heads, None if self.is_symbolic else table.weights
        self.native = _core.Graph(len(table.nodes), table.directed, edges, seconds_left())
        self._unweighted = self.native if edges[2] is None else None
        self._nodes: tuple[Hashable, ...] | None = None
        self._edges: tuple[tuple[Hashable, Hashable], ...] | None = None
        self._index: dict[Hashable, int] | None = None

    def __len__(self) -> int:
        return len(self.table.nodes)

    @property
    def nodes(self) -> tuple[Hashable, ...]:
        if self._nodes is None:
            self._nodes = tuple(polled(self.table.nodes))
        return self._nodes

    @property
    def edges(self) -> tuple[tuple[Hashable, Hashable], ...]:
        if self._edges is None:
            label = self.table.nodes.__getitem__
            tails, heads = (map(label, listed(end)) for end in (self.table.tails, self.table.heads))
            self._edges = tuple(zip(tails, heads, strict=True))
        return self._edges

    @property
    def unweighted(self) -> _core.Graph:
        """The core's graph without weights."""
        if self._unweighted is None:
            self._unweighted = self.with_weights(None).native
        return self._unweighted

    @cached_property
    def exponents(self) -> tuple[float, float]:
        """The `exponent_range` of weights that are floats."""
        assert self.table.weights is not None
        return exponent_range(self.table.weights)

    def with_weights(self, weights: Weights | None) -> PreparedGraph:
        return PreparedGraph(self.table._replace(weights=weights), self.labels)

    def reshaped(self, directed: bool | None, weight: bool | str | None, parallel: Parallel) -> PreparedGraph:
        """Under the options of `Graph`."""
        table, attribute = self._reweighted(weight)
        table = table.reshaped(directed, parallel)
        labels = self.labels if table.tails is self.table.tails else self.labels._replace(edges=None)
        return PreparedGraph(table, labels, attribute)

    def _reweighted(self, weight: bool | str | None) -> tuple[EdgeTable, str | None]:
        """The edges under a `weight` option, and the attribute that their weights came from."""
        if weight is False:
            return self.table._replace(weights=None), None
        if weight is not None and self.table.weights is None:
            raise ValueError(
                f"weight={weight!r}, but this Graph has no weights. Ask for them when it is built."
            )
        if isinstance(weight, str) and weight != (self.attribute or "weight"):
            raise ValueError(
                f"weight={weight!r} names an attribute, but a Graph keeps only the weights that it was "
                "built with. Leave weight out, or build another Graph."
            )
        return self.table, self.attribute

    def _indexed(self) -> dict[Hashable, int]:
        if self._index is None:
            self._index = dict(zip(polled(self.table.nodes), range(len(self)), strict=True))
        return self._index

    def has(self, vertex: object) -> bool:
        try:
            return vertex in self._indexed()
        except TypeError:
            return False

    def position(self, argument: str, vertex: Hashable) -> int:
        nodes = self.table.nodes
        if type(vertex) is int and len(nodes) and type(first := nodes[0]) is int:
            # Vertices that are numbered in their order need no index.
            place = vertex - first
            if 0 <= place < len(nodes) and type(label := nodes[place]) is int and label == vertex:
                return place
        try:
            return self._indexed()[vertex]
        except KeyError:
            example = f" Vertices are named by label, such as {self.table.nodes[0]!r}." if len(self) else ""
            raise ValueError(
                f"{argument} names {vertex!r}, which is not a vertex of the graph.{example}"
            ) from None
        except TypeError:
            raise TypeError(f"{argument} names {vertex!r}, which cannot be the label of a vertex.") from None

    def positions(self, argument: str, vertices: Iterable[Hashable]) -> list[int]:
        if isinstance(vertices, str | bytes) or not isinstance(vertices, Iterable):
            raise TypeError(f"{argument} must be a list of vertices. For one vertex, pass [{vertices!r}].")
        return [self._listed_position(argument, vertex) for vertex in polled(vertices)]

    def _listed_position(self, argument: str, vertex: Hashable) -> int:
        position = self.position(argument, vertex)
        # True and False are equal to the vertices 1 and 0.
        if isinstance(vertex, BOOLEANS) and not isinstance(self.table.nodes[position], BOOLEANS):
            raise TypeError(
                f"{argument} must list vertices, not booleans. Pass the labels that the mask picks."
            )
        return position
