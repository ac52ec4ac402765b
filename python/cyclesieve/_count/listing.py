"""The cycles, paths and connected sets themselves."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator
from typing import Any, Literal

from numpy.typing import NDArray

from cyclesieve._base.checks import flag, one_of, reject_unknown, whole_number
from cyclesieve._count.call import checked_call
from cyclesieve._count.conditions import ConditionOptions, checked_conditions, path_ends
from cyclesieve._count.queries import Conditions
from cyclesieve._graph.graph import GraphOptions, prepared
from cyclesieve._graph.prepared import PreparedGraph
from cyclesieve._run.options import Options, Unpack, checked_timeout


def simple_cycles(
    graph: Any,
    max_length: int | None = None,
    *,
    min_length: int = 1,
    through: Iterable[Hashable] | None = None,
    edges: bool = False,
    order: Literal["length"] | None = None,
    timeout: float | None = None,
    memory_limit: int | None = None,
    **options: Unpack[ConditionOptions],
) -> Iterator[list[Any]]:
    """Yield each cycle that `count_cycles` counts, as a list of its vertices.

    Cycles are found as they are asked for, in a repeatable order. Parallel edges repeat a list, unless
    ``parallel="merge"``. Weights play no part. With `time`, a cycle starts at its earliest edge.

    Parameters
    ----------
    graph, max_length, min_length, through
        As for `count_cycles`.
    edges
        Whether to yield positions in `Graph.edges` instead, which tell parallel edges apart.
    order
        ``"length"`` yields the shortest first.
    timeout
        The seconds to wait for each result. After a `TimeoutError` the iterator can be asked again.
    memory_limit
        The bytes for the tables that lead to long cycles. With fewer, the search is slower.
    **options
        The conditions of `count_cycles`, and ``directed``, ``weight`` and ``parallel``, as for `Graph`.

    Examples
    --------
    >>> import networkx as nx
    >>> list(simple_cycles(nx.DiGraph([(0, 1), (1, 0), (1, 2), (2, 0)])))
    [[0, 1], [0, 1, 2]]
    >>> list(simple_cycles(nx.house_graph(), chordless=True, order="length"))
    [[3, 2, 4], [0, 1, 3, 2]]
    """
    reject_unknown("simple_cycles", options, ConditionOptions.__annotations__)
    built = prepared(graph, options)
    conditions = checked_conditions(graph, built, options, through, None)
    return _listed(built, conditions, (min_length, max_length), edges, order, timeout, memory_limit)


def simple_paths(
    graph: Any,
    source: Hashable | None = None,
    target: Hashable | None = None,
    max_length: int | None = None,
    *,
    sources: Iterable[Hashable] | None = None,
    targets: Iterable[Hashable] | None = None,
    min_length: int = 1,
    through: Iterable[Hashable] | None = None,
    edges: bool = False,
    order: Literal["length"] | None = None,
    timeout: float | None = None,
    memory_limit: int | None = None,
    **options: Unpack[ConditionOptions],
) -> Iterator[list[Any]]:
    """Yield each path that `count_paths` counts, as a list of its vertices from source to target.

    An end that is left out may be any vertex. What `simple_cycles` says of its order and its options holds
    here too.

    Examples
    --------
    >>> import networkx as nx
    >>> list(simple_paths(nx.cycle_graph(4), 0, 1))
    [[0, 1], [0, 3, 2, 1]]
    >>> list(simple_paths(nx.path_graph(4), 1, edges=True))
    [[0], [1], [1, 2]]
    """
    reject_unknown("simple_paths", options, ConditionOptions.__annotations__)
    built = prepared(graph, options)
    ends = path_ends(built, "source", source, sources), path_ends(built, "target", target, targets)
    conditions = checked_conditions(graph, built, options, through, ends)
    return _listed(built, conditions, (min_length, max_length), edges, order, timeout, memory_limit)


def connected_sets(
    graph: Any, max_size: int | None = None, *, dominating: bool = False, **options: Unpack[GraphOptions]
) -> Iterator[frozenset[Hashable]]:
    """Yield each vertex set that `count_connected_sets` counts, lazily and in a repeatable order.

    Examples
    --------
    >>> import networkx as nx
    >>> sorted(map(sorted, connected_sets(nx.path_graph(4), dominating=True)))
    [[0, 1, 2], [0, 1, 2, 3], [1, 2], [1, 2, 3]]
    """
    reject_unknown("connected_sets", options, GraphOptions.__annotations__)
    built = prepared(graph, options)
    size = len(built) if max_size is None else whole_number("max_size", max_size)
    return map(frozenset, built.unweighted.list_sets(built.nodes, size, flag("dominating", dominating)))


def count_connected_sets(
    graph: Any, max_size: int | None = None, *, dominating: bool = False, **options: Unpack[Options]
) -> NDArray[Any]:
    """Count the vertex sets that induce a weakly connected subgraph, by size.

    These are the terms of the sieve. Its enumerator finds them, unless all blocks are edges and rings.

    Parameters
    ----------
    graph, **options
        As for `count_cycles`. Weights play no part.
    max_size
        The most vertices in a set. By default, all.
    dominating
        Whether to count only the sets that every other vertex has a neighbour in.

    Returns
    -------
    numpy.ndarray
        Shape (max_size + 1,), indexed by size. Entry 0 is zero.

    Examples
    --------
    >>> import networkx as nx
    >>> count_connected_sets(nx.cycle_graph(5)).tolist()
    [0, 5, 5, 5, 5, 1]
    """
    call = checked_call("count_connected_sets", graph, options)
    if call.run.engine not in ("auto", "sieve"):
        raise ValueError(f"engine={call.run.engine!r} does not enumerate sets. Use 'auto' or 'sieve'.")
    size = len(call.graph) if max_size is None else whole_number("max_size", max_size)
    query, table = (size, flag("dominating", dominating)), call.graph.table._replace(weights=None)
    with call.running_as(table, query) as call:
        return call.run.once(table, query, lambda: call.graph.unweighted.count_sets(*query, call.run))


def _listed(
    graph: PreparedGraph,
    conditions: Conditions,
    lengths: tuple[object, object],
    edges: object,
    order: object,
    timeout: object,
    memory_limit: object,
) -> Iterator[list[Any]]:
    shortest = whole_number("min_length", lengths[0])
    longest = len(graph) if lengths[1] is None else whole_number("max_length", lengths[1])
    seconds = None if timeout is None else checked_timeout(timeout)
    size = None if memory_limit is None else whole_number("memory_limit", memory_limit, least=1)
    return graph.native.walks(
        (graph.table.tails, graph.table.heads, None),
        conditions,
        (shortest, longest),
        None if flag("edges", edges) else graph.nodes,
        order is not None and one_of("order", order, ("length",)) == "length",
        (seconds, size),
    )
