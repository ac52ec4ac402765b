"""A graph that has been converted once, for reuse."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from contextlib import nullcontext
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cyclesieve import _core
from cyclesieve._base.names import PARALLELS, Parallel
from cyclesieve._base.polling import heeding, listed, mapped, polled, seconds_left
from cyclesieve._graph.convert.biadjacency import from_biadjacency
from cyclesieve._graph.convert.edge_index import from_edge_index
from cyclesieve._graph.convert.graphs import from_graph
from cyclesieve._graph.convert.networkx import to_networkx
from cyclesieve._graph.convert.pairs import from_pairs
from cyclesieve._graph.edge_data import read_only
from cyclesieve._graph.edges import EdgeTable
from cyclesieve._graph.pickling import restored, state_of
from cyclesieve._graph.weights import Weights, is_native
from cyclesieve._run.options import GraphOptions, RunOptions, flag, one_of

if TYPE_CHECKING:
    from typing_extensions import Self

_BOOLEANS = (bool, np.bool_)


class Labels(NamedTuple):
    """What a collection says of a graph, of each vertex and of each edge."""

    graph: Hashable | None = None
    nodes: tuple[Hashable, ...] | None = None
    edges: tuple[Hashable, ...] | None = None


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
    __slots__ = (
        "__weakref__",
        "_attribute",
        "_edges",
        "_index",
        "_is_symbolic",
        "_labels",
        "_native",
        "_nodes",
        "_table",
        "_unweighted",
    )
    _nodes: tuple[Hashable, ...] | None
    _edges: tuple[tuple[Hashable, Hashable], ...] | None
    _index: dict[Hashable, int] | None
    _labels: Labels
    _unweighted: _core.Graph | None

    def __init__(
        self,
        graph: Any,
        *,
        directed: bool | None = None,
        weight: bool | str | None = None,
        parallel: Parallel = "distinct",
    ) -> None:
        one_of("parallel", parallel, PARALLELS)
        if directed is not None:
            directed = flag("directed", directed)
        if isinstance(weight, np.bool_):
            weight = bool(weight)
        if not (weight is None or isinstance(weight, bool | str)):
            raise TypeError(f"weight must be True, False or the name of an edge attribute, not {weight!r}.")

        if isinstance(graph, Graph):
            table, attribute = graph._reweighted(weight)
        else:
            table, attribute = from_graph(graph, directed, weight)
        table = table.reshaped(directed, parallel)
        self._adopt(table, attribute)
        if isinstance(graph, Graph):
            self._labels = (
                graph._labels if table.tails is graph._table.tails else graph._labels._replace(edges=None)
            )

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
        return cls._of(from_pairs(edges, flag("directed", directed), weights, nodes, edge_data), Labels())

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
        return cls._of(from_edge_index(edge_index, num_nodes, weights).oriented(directed), Labels())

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
        return cls._of(table, Labels())

    @classmethod
    def _of(cls, table: EdgeTable, labels: Labels) -> Self:
        graph = cls.__new__(cls)
        graph._adopt(table, None)
        graph._labels = labels
        return graph

    @property
    def nodes(self) -> tuple[Hashable, ...]:
        """The vertices' labels, in the order that results use."""
        if self._nodes is None:
            self._nodes = tuple(polled(self._table.nodes))
        return self._nodes

    @property
    def edges(self) -> tuple[tuple[Hashable, Hashable], ...]:
        """Each edge as a pair of labels. Parallel edges are repeated."""
        if self._edges is None:
            label, table = self._table.nodes.__getitem__, self._table
            self._edges = tuple(
                zip(map(label, listed(table.tails)), map(label, listed(table.heads)), strict=True)
            )
        return self._edges

    @property
    def directed(self) -> bool:
        """Whether the edges are arcs."""
        return self._table.directed

    @property
    def label(self) -> Hashable | None:
        """The graph's class, if it was read from a collection that gives one."""
        return self._labels.graph

    @property
    def node_labels(self) -> tuple[Hashable, ...] | None:
        """Likewise the class of each of `nodes`, such as an atom's element."""
        return self._labels.nodes

    @property
    def edge_labels(self) -> tuple[Hashable, ...] | None:
        """Likewise the class of each of `edges`."""
        return self._labels.edges

    @property
    def edge_data(self) -> Mapping[str, NDArray[Any]]:
        """The further values that were kept, by name, as read-only arrays in the order of `edges`."""
        return read_only(self._table.data)

    def to_networkx(self) -> Any:
        """A new networkx graph, a multigraph only if need be, with any ``"weight"``, ``"label"`` and data."""
        return to_networkx(self._table, *self._labels)

    def __len__(self) -> int:
        return len(self._table.nodes)

    def __repr__(self) -> str:
        kind = ("directed" if self.directed else "undirected") + ", weighted" * (
            self._table.weights is not None
        )
        return f"<cyclesieve.Graph: {kind}, {len(self)} vertices, {len(self._table.tails)} edges>"

    def __getstate__(self) -> dict[str, Any]:
        return state_of(self._table, self._attribute, self._labels)

    def __setstate__(self, state: dict[str, Any]) -> None:
        table, attribute, labels = restored(state)
        self._adopt(table, attribute)
        self._labels = Labels(*labels)

    def _adopt(self, table: EdgeTable, attribute: str | None) -> None:
        self._is_symbolic = not is_native(table.weights)
        weights = None if self._is_symbolic else table.weights
        self._native = _core.Graph(
            len(table.nodes), table.directed, table.tails, table.heads, weights, seconds_left()
        )
        self._table, self._attribute, self._labels = table, attribute, Labels()
        self._nodes = self._edges = self._index = None
        self._unweighted = self._native if weights is None else None

    @property
    def _plain(self) -> _core.Graph:
        """The core's graph without weights."""
        if self._unweighted is None:
            self._unweighted = self._with_weights(None)._native
        return self._unweighted

    def _with_weights(self, weights: Weights | None) -> Graph:
        return Graph._of(self._table._replace(weights=weights), self._labels)

    def _reweighted(self, weight: bool | str | None) -> tuple[EdgeTable, str | None]:
        """The edges under a `weight` option, and the attribute that their weights came from."""
        if weight is False:
            return self._table._replace(weights=None), None
        if weight is not None and self._table.weights is None:
            raise ValueError(
                f"weight={weight!r}, but this Graph has no weights. Ask for them when it is built."
            )
        if isinstance(weight, str) and weight != (self._attribute or "weight"):
            raise ValueError(
                f"weight={weight!r} names an attribute, but a Graph keeps only the weights that it was "
                "built with. Leave weight out, or build another Graph."
            )
        return self._table, self._attribute

    def _indexed(self) -> dict[Hashable, int]:
        if self._index is None:
            self._index = dict(zip(polled(self._table.nodes), range(len(self)), strict=True))
        return self._index

    def _has(self, vertex: object) -> bool:
        try:
            return vertex in self._indexed()
        except TypeError:
            return False

    def _position(self, argument: str, vertex: Hashable) -> int:
        nodes = self._table.nodes
        if isinstance(nodes, range) and type(vertex) is int and vertex in nodes:
            return nodes.index(vertex)
        try:
            return self._indexed()[vertex]
        except KeyError:
            example = f" Vertices are named by label, such as {self._table.nodes[0]!r}." if len(self) else ""
            raise ValueError(
                f"{argument} names {vertex!r}, which is not a vertex of the graph.{example}"
            ) from None
        except TypeError:
            raise TypeError(f"{argument} names {vertex!r}, which cannot be the label of a vertex.") from None

    def _positions(self, argument: str, vertices: Iterable[Hashable]) -> list[int]:
        if isinstance(vertices, str | bytes) or not isinstance(vertices, Iterable):
            raise TypeError(f"{argument} must be a list of vertices. For one vertex, pass [{vertices!r}].")
        return [self._listed_position(argument, vertex) for vertex in polled(vertices)]

    def _listed_position(self, argument: str, vertex: Hashable) -> int:
        position = self._position(argument, vertex)
        # True and False are equal to the vertices 1 and 0.
        if isinstance(vertex, _BOOLEANS) and not isinstance(self._table.nodes[position], _BOOLEANS):
            raise TypeError(
                f"{argument} must list vertices, not booleans. Pass the labels that the mask picks."
            )
        return position


def as_graph(graph: Any, options: GraphOptions, run: RunOptions | None = None) -> Graph:
    """`graph` under the graph options among `options`. A long conversion ends with the time of `run`."""
    directed, weight = options.get("directed"), options.get("weight")
    parallel = options.get("parallel", "distinct")
    if isinstance(graph, Graph) and directed is None and weight is None and parallel == "distinct":
        return graph
    with nullcontext() if run is None or run.seconds_left is None else heeding(run):
        return Graph(graph, directed=directed, weight=weight, parallel=parallel)
