"""A graph that has been converted once, for reuse."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from contextlib import nullcontext
from typing import TYPE_CHECKING, Any, TypedDict

import numpy as np
from numpy.typing import NDArray

from cyclesieve._base.checks import flag, one_of
from cyclesieve._base.names import PARALLELS, Parallel
from cyclesieve._base.polling import heeding, mapped
from cyclesieve._graph.convert.biadjacency import from_biadjacency
from cyclesieve._graph.convert.edge_index import from_edge_index
from cyclesieve._graph.convert.graphs import from_graph
from cyclesieve._graph.convert.networkx import to_networkx
from cyclesieve._graph.convert.pairs import from_pairs
from cyclesieve._graph.edge_data import read_only
from cyclesieve._graph.edges import EdgeTable
from cyclesieve._graph.pickling import restored, state_of
from cyclesieve._graph.prepared import NO_LABELS, Labels, PreparedGraph
from cyclesieve._graph.weights import is_native

if TYPE_CHECKING:
    from typing_extensions import Self


class GraphOptions(TypedDict, total=False):
    """How an input becomes a graph."""

    directed: bool | None
    weight: bool | str | None
    parallel: Parallel


class Graph:
    """An immutable graph, converted once so that many counts can share the work.

    Parameters
    ----------
    graph
        A networkx graph of any class, an igraph or rustworkx graph, a square array or nested list, a
        scipy sparse array or matrix, an object with ``edge_index`` and ``num_nodes``, or another `Graph`.
    directed
        By default a graph object keeps its kind, and a matrix or an edge index is directed. ``True``
        turns each edge into two arcs. ``False`` makes one edge of two opposite arcs, and needs a
        symmetric matrix.
    weight
        By default a matrix's entries are its weights, edge attributes are ignored, and a `Graph`
        keeps its weights. ``True`` uses the attribute ``"weight"``, or beside an edge index
        ``edge_weight``. A string names another, and ``False`` ignores all weights. An edge without the
        attribute weighs 1.
    parallel
        With ``"distinct"``, parallel edges give distinct cycles and paths. ``"merge"`` keeps one
        edge of each bundle, with the summed weight if there are weights.

    Examples
    --------
    >>> import networkx as nx
    >>> graph = Graph(nx.path_graph("abc"), directed=True)
    >>> graph.nodes, graph.edges
    (('a', 'b', 'c'), (('a', 'b'), ('b', 'a'), ('b', 'c'), ('c', 'b')))
    """

    __module__ = "cyclesieve"
    __slots__ = ("__weakref__", "_prepared")

    def __init__(
        self,
        graph: Any,
        *,
        directed: bool | None = None,
        weight: bool | str | None = None,
        parallel: Parallel = "distinct",
    ) -> None:
        inside = graph._prepared if isinstance(graph, Graph) else graph
        self._prepared: PreparedGraph = _converted(inside, directed, weight, parallel)

    @classmethod
    def from_edges(
        cls,
        edges: Iterable[Any],
        *,
        directed: bool,
        weights: Iterable[Any] | None = None,
        nodes: Iterable[Hashable] | None = None,
        edge_data: str | Iterable[str] | Mapping[str, Iterable[Any]] | None = None,
    ) -> Self:
        """A graph with the given edges. A repeated edge is a parallel one.

        Parameters
        ----------
        edges
            Pairs of hashable labels, an array or tensor of shape (m, 2), a data frame or a pyarrow
            table. Those have two columns beside the ones that `weights` and `edge_data` name, or two that
            are named source and target, or from and to.
        directed
            Whether each pair is an arc from its first vertex to its second. If not, a pair and its
            reverse are two parallel edges, and there is a warning if every edge is given both ways.
        weights
            One weight for each edge, in the same order, or the name of a data frame's column.
        nodes
            Every vertex, in order. By default, the ends of the edges as they first appear.
        edge_data
            Further values to keep for each edge, as `Graph.edge_data`: the names of a data frame's
            columns, or a mapping from names to sequences in the order of the edges.

        Examples
        --------
        >>> Graph.from_edges([("a", "b"), ("b", "a")], directed=True, weights=[2, -3])
        <cyclesieve.Graph: directed, weighted, 2 vertices, 2 edges>
        """
        return cls._of(from_pairs(edges, flag("directed", directed), weights, nodes, edge_data))

    @classmethod
    def from_edge_index(
        cls,
        edge_index: Any,
        num_nodes: int | None = None,
        *,
        directed: bool,
        weights: Iterable[Any] | None = None,
    ) -> Self:
        """A graph on the vertices 0 to n - 1, from its arcs as graph learning stores them.

        Parameters
        ----------
        edge_index
            Integers of shape (2, m), the tails above the heads, as an array, tensor or nested list.
        num_nodes
            The number n of vertices. By default, one more than the largest index.
        directed
            If not, two opposite arcs are one edge, and an arc without an opposite is an edge too.
        weights
            One weight for each arc, in the same order. Arcs that become one edge must weigh the same.

        Examples
        --------
        >>> Graph.from_edge_index([[0, 1, 1, 2], [1, 0, 2, 1]], 4, directed=False)
        <cyclesieve.Graph: undirected, 4 vertices, 2 edges>
        """
        directed = flag("directed", directed)
        return cls._of(from_edge_index(edge_index, num_nodes, weights).oriented(directed))

    @classmethod
    def from_biadjacency(cls, matrix: Any, *, lifting: int | None = None) -> Self:
        """The bipartite graph that joins a matrix's rows to its columns, such as a code's Tanner graph.

        It is undirected. The rows are the vertices from 0, and the columns follow them.

        Parameters
        ----------
        matrix
            An array, tensor, nested list, data frame or scipy sparse array. The entries are the weights,
            and a zero is no edge. A matrix of zeros and ones gives a graph without weights.
        lifting
            The size Z of the blocks of a quasi-cyclic code, whose shifts are then the entries. The shift
            s joins row k of its block to column (k + s) mod Z, and -1 is no block.

        Examples
        --------
        >>> Graph.from_biadjacency([[1, 1, 0], [0, 1, 1]]).edges
        ((0, 2), (0, 3), (1, 3), (1, 4))
        >>> Graph.from_biadjacency([[1, -1]], lifting=3).edges
        ((0, 4), (1, 5), (2, 3))
        """
        table = from_biadjacency(matrix, lifting=lifting, weighted=True)
        weights = table.weights
        if weights is not None and is_native(weights) and mapped(lambda part: part == 1, weights).all():
            table = table._replace(weights=None)
        return cls._of(table)

    @classmethod
    def _of(cls, table: EdgeTable, labels: Labels = NO_LABELS) -> Self:
        return cls._around(PreparedGraph(table, labels))

    @classmethod
    def _around(cls, inside: PreparedGraph) -> Self:
        graph = cls.__new__(cls)
        graph._prepared = inside
        return graph

    @property
    def nodes(self) -> tuple[Hashable, ...]:
        """The vertices' labels, in the order that results use."""
        return self._prepared.nodes

    @property
    def edges(self) -> tuple[tuple[Hashable, Hashable], ...]:
        """Each edge as a pair of labels. Parallel edges are repeated."""
        return self._prepared.edges

    @property
    def directed(self) -> bool:
        """Whether the edges are arcs."""
        return self._prepared.table.directed

    @property
    def label(self) -> Hashable | None:
        """The graph's class, if it was read from a collection that gives one."""
        return self._prepared.labels.graph

    @property
    def node_labels(self) -> tuple[Hashable, ...] | None:
        """Likewise the class of each of `nodes`, such as an atom's element."""
        return self._prepared.labels.nodes

    @property
    def edge_labels(self) -> tuple[Hashable, ...] | None:
        """Likewise the class of each of `edges`."""
        return self._prepared.labels.edges

    @property
    def edge_data(self) -> Mapping[str, NDArray[Any]]:
        """The further values that were kept, by name, as read-only arrays in the order of `edges`."""
        return read_only(self._prepared.table.data)

    def to_networkx(self) -> Any:
        """A new networkx graph, a multigraph only if need be, with any ``"weight"``, ``"label"`` and data."""
        return to_networkx(self._prepared.table, *self._prepared.labels)

    def __len__(self) -> int:
        return len(self._prepared.table.nodes)

    def __repr__(self) -> str:
        table = self._prepared.table
        kind = ("directed" if table.directed else "undirected") + ", weighted" * (table.weights is not None)
        return f"<cyclesieve.Graph: {kind}, {len(self)} vertices, {len(table.tails)} edges>"

    def __getstate__(self) -> dict[str, Any]:
        return state_of(self._prepared)

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._prepared = restored(state)


def graph_of(table: EdgeTable, labels: Labels) -> Graph:
    return Graph._of(table, labels)


def graph_around(inside: PreparedGraph) -> Graph:
    return Graph._around(inside)


def prepared(graph: Any, options: GraphOptions | None = None, deadline: float | None = None) -> PreparedGraph:
    """What is inside a `Graph`, or would be for any other input, under the graph options among `options`."""
    options = options or {}
    directed, weight = options.get("directed"), options.get("weight")
    parallel = options.get("parallel", "distinct")
    if isinstance(graph, Graph):
        inside = graph = graph._prepared
        if directed is None and weight is None and parallel == "distinct":
            return inside
    with nullcontext() if deadline is None else heeding(deadline):
        return _converted(graph, directed, weight, parallel)


def _converted(
    graph: Any, directed: bool | None, weight: bool | str | None, parallel: Parallel
) -> PreparedGraph:
    one_of("parallel", parallel, PARALLELS)
    if directed is not None:
        directed = flag("directed", directed)
    if isinstance(weight, np.bool_):
        weight = bool(weight)
    if not (weight is None or isinstance(weight, bool | str)):
        raise TypeError(f"weight must be True, False or the name of an edge attribute, not {weight!r}.")
    if isinstance(graph, PreparedGraph):
        return graph.reshaped(directed, weight, parallel)
    table, attribute = from_graph(graph, directed, weight)
    # The edges as they were given would otherwise stay in memory beside the core's.
    table = table.reshaped(directed, parallel)
    return PreparedGraph(table, attribute=attribute)
