"""The networkx backend: its functions, with its conventions, on this library's own.

networkx converts a graph before it says what is asked, and caches the result even on a view, which never
hears of an edit. So `convert_from_nx` only wraps the graph and keeps the wrapper out of that cache. Each
function then converts what it needs.
"""

from __future__ import annotations

import functools
import itertools
import math
from collections.abc import Hashable, Iterator, Mapping, Sequence, Sized
from typing import Any

from cyclesieve._base.names import Parallel
from cyclesieve._count.by_length import count_cycles
from cyclesieve._count.queries import Conditions
from cyclesieve._graph.convert.reach import PathSearch
from cyclesieve._graph.graph import Graph, graph_around, prepared
from cyclesieve._graph.prepared import PreparedGraph

_NAME = "cyclesieve"

_FEW_STEPS = 100
"""networkx looks at so many edges in the time that it takes to set up a listing."""

_LOCAL_SHARE = 1 / 8
"""A search that spreads over more of the vertices converts them all, which later calls can reuse."""


class BackendGraph:
    """A networkx graph on its way to a function of the backend. Old pickles hold one with only a `graph`."""

    __networkx_backend__ = _NAME
    graph: Graph

    def __init__(self, original: Any) -> None:
        self.original = original

    @functools.cached_property
    def original(self) -> Any:
        return self.graph.to_networkx()

    def is_directed(self) -> bool:
        return bool(self.original.is_directed())

    def is_multigraph(self) -> bool:
        return bool(self.original.is_multigraph())

    def __reduce__(self) -> tuple[type[None], tuple[()]]:
        # One that came with an old pickle does not go into a new one. In a cache, None is no entry.
        return type(None), ()


class _Conversion:
    """A converted graph in the cache of its original. A pickle or a deep copy of that gets None instead."""

    def __init__(self, original: Any) -> None:
        self.graph = prepared(original)

    __reduce__ = BackendGraph.__reduce__


class Backend:
    """networkx looks its functions up here by name, so this holds nothing else."""

    @staticmethod
    def convert_from_nx(graph: Any, *_: object, **__: object) -> BackendGraph:
        _detach_cache(graph)
        return BackendGraph(graph)

    @staticmethod
    def convert_to_nx(result: Any, **_: object) -> Any:
        return result.original if isinstance(result, BackendGraph) else result

    @staticmethod
    def can_run(_name: str, args: Sequence[Any], kwargs: Mapping[str, Any]) -> bool:
        """Always. This is asked before the cache is, which an old pickle may have filled."""
        _detach_cache(args[0] if args else kwargs.get("G"))
        return True

    @staticmethod
    def should_run(name: str, args: Sequence[Any], kwargs: Mapping[str, Any]) -> bool | str:
        """True, or the reason to leave a call that names no backend to networkx."""
        if name in ("all_simple_paths", "all_simple_edge_paths") and _is_brief(*args, **kwargs):
            return "the search is too short to repay a conversion"
        if name == "triangles" and _is_local(*args, **kwargs):
            return "a few vertices do not repay a conversion"
        return True

    @staticmethod
    def simple_cycles(G: BackendGraph, length_bound: float | None = None) -> Iterator[list[Hashable]]:
        """Parallel edges make one 2-cycle and no other, and a cycle starts at its earliest vertex."""
        graph = _whole(G.original)
        longest, short = _cycle_bound(graph, length_bound), list[list[Hashable]]()
        if G.is_multigraph():
            if not graph.table.directed and longest >= 2:
                table = graph.table
                pairs = table.select(table.repeats() & (table.tails != table.heads)).merged()
                short = [list(pairs.edge(i)) for i in range(len(pairs.tails))]
            graph = graph.reshaped(None, None, "merge")
        return itertools.chain(short, _listed(graph, Conditions(True), longest))

    @staticmethod
    def chordless_cycles(G: BackendGraph, length_bound: float | None = None) -> Iterator[list[Hashable]]:
        graph = _whole(G.original)
        return _listed(graph, Conditions(True, chordless=True), _cycle_bound(graph, length_bound))

    @staticmethod
    def all_simple_paths(
        G: BackendGraph, source: Hashable, target: Any, cutoff: float | None = None
    ) -> Iterator[list[Hashable]]:
        return _paths(_search(G.original, source, target, cutoff), "distinct")

    @staticmethod
    def all_simple_edge_paths(
        G: BackendGraph, source: Hashable, target: Any, cutoff: float | None = None
    ) -> Iterator[list[tuple[Hashable, ...]]]:
        """An edge of a multigraph has its key as a third item."""
        graph = G.original
        paths = map(itertools.pairwise, _paths(_search(graph, source, target, cutoff), "merge"))
        if not G.is_multigraph():
            return map(list, paths)
        bundles = ([[(u, v, key) for key in graph[u][v]] for u, v in path] for path in paths)
        return (list(edges) for path in bundles for edges in itertools.product(*path))

    @staticmethod
    def girth(G: BackendGraph) -> float:
        return _whole(G.original).native.girth(None) or math.inf

    @staticmethod
    def triangles(G: BackendGraph, nodes: Any = None) -> int | dict[Hashable, int]:
        """Of each vertex, of one, or of those among some. Parallel edges make no more."""
        import networkx as nx

        if nodes is not None and G.is_multigraph():
            raise nx.NetworkXNotImplemented("not implemented for multigraph type")
        graph = graph_around(_whole(G.original))
        counts = count_cycles(
            graph, 3, min_length=3, by="vertex", parallel="merge" if G.is_multigraph() else "distinct"
        )
        found: dict[Hashable, int] = dict(zip(graph.nodes, counts[3].tolist(), strict=True))
        if nodes is None:
            return found
        return found[nodes] if nodes in G.original else {v: found[v] for v in G.original.nbunch_iter(nodes)}


def _listed(graph: PreparedGraph, conditions: Conditions, longest: int) -> Iterator[list[Hashable]]:
    return graph.native.walks(
        (graph.table.tails, graph.table.heads, None), conditions, (1, longest), graph.nodes
    )


def _paths(search: PathSearch, parallel: Parallel) -> Iterator[list[Hashable]]:
    """There may be several targets, and a source that is one of them is a path by itself."""
    import networkx as nx

    original, source, targets, cutoff = search
    # Before 3.3, networkx has no paths at all from such a source.
    is_barred = source in targets and nx.__version__.split(".")[:2] == ["3", "2"]
    if cutoff < 0 or not targets or is_barred:
        return iter(())
    part = search.reach(math.inf if _cache(original) is None else _LOCAL_SHARE * len(original))
    graph = _whole(original) if part is None else PreparedGraph(part)
    if parallel == "merge" and original.is_multigraph():
        graph = graph.reshaped(None, None, parallel)
    ends = [graph.position("target", end) for end in targets if graph.has(end)]
    conditions = Conditions(False, sources=[graph.position("source", source)], targets=ends)
    paths = _listed(graph, conditions, _longest(graph, cutoff))
    return itertools.chain([[source]], paths) if source in targets else paths


def _longest(graph: PreparedGraph, bound: float | None) -> int:
    return len(graph) if bound is None else math.ceil(min(bound, len(graph)))


def _cycle_bound(graph: PreparedGraph, bound: float | None) -> int:
    if bound is not None and bound < 0:
        raise ValueError("length bound must be non-negative")
    return _longest(graph, bound)


def _is_local(G: Any, nodes: Any = None) -> bool:
    return nodes is not None and (
        nodes in G or not isinstance(nodes, Sized) or len(nodes) < _LOCAL_SHARE * len(G)
    )


def _search(graph: Any, source: Hashable, target: Any, cutoff: float | None) -> PathSearch:
    import networkx as nx

    if source not in graph:
        raise nx.NodeNotFound(f"source node {source} not in graph")
    try:
        targets = {target} if target in graph else set(target)
    except TypeError as error:
        raise nx.NodeNotFound(f"target node {target} not in graph") from error
    return PathSearch(graph, source, targets, math.inf if cutoff is None else cutoff)


def _is_brief(G: Any, source: Hashable, target: Any, cutoff: float | None = None) -> bool:
    # To look at an iterator of targets would use it up.
    return not isinstance(target, Iterator) and _search(G, source, target, cutoff).ends_within(_FEW_STEPS)


def _whole(original: Any) -> PreparedGraph:
    cache = _cache(original)
    conversion = None if cache is None else cache.get(_NAME)
    if conversion is None:
        conversion = _Conversion(original)
        if cache is not None:
            cache[_NAME] = conversion
    return conversion.graph


def _cache(original: Any) -> dict[str, _Conversion | None] | None:
    """The dict that networkx empties at every edit of the graph, if there is one that can be trusted."""
    import networkx as nx

    # A view is frozen, and a subclass may find its edges anywhere.
    is_plain = type(original) in (nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph)
    is_enabled = hasattr(nx, "config") and nx.config.cache_converted_graphs
    if is_plain and is_enabled and not nx.is_frozen(original):
        return getattr(original, "__networkx_cache__", None)
    return None


def _detach_cache(original: object) -> None:
    """Take away the dict where networkx keeps this backend's graphs, and may be about to put another."""
    cache = getattr(original, "__networkx_cache__", None) or {}
    cache.get("backends", {}).pop(_NAME, None)
