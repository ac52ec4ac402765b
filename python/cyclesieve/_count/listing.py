"""The cycles, paths and connected sets themselves."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator
from typing import Any

from numpy.typing import NDArray

from cyclesieve._base.checks import flag, reject_unknown, whole_number
from cyclesieve._count.call import checked_call
from cyclesieve._graph.graph import GraphOptions, prepared
from cyclesieve._graph.prepared import PreparedGraph
from cyclesieve._run.options import Options, Unpack


def simple_cycles(
    graph: Any,
    max_length: int | None = None,
    *,
    min_length: int = 1,
    through: Iterable[Hashable] | None = None,
    **options: Unpack[GraphOptions],
) -> Iterator[list[Hashable]]:
    """Yield each cycle that `count_cycles` counts, as a list of its vertices.

    Cycles are found as they are asked for, in a repeatable order. Parallel edges repeat a list, unless
    ``parallel="merge"``. Weights play no part.

    Parameters
    ----------
    graph, max_length, min_length, through
        As for `count_cycles`.
    **options
        ``directed``, ``weight`` and ``parallel``, as for `Graph`.

    Examples
    --------
    >>> import networkx as nx
    >>> list(simple_cycles(nx.DiGraph([(0, 1), (1, 0), (1, 2), (2, 0)])))
    [[0, 1], [0, 1, 2]]
    """
    built, lengths = _prepare("simple_cycles", graph, min_length, max_length, options)
    chosen = None if through is None else built.positions("through", through)
    return built.unweighted.list_cycles(built.nodes, chosen, lengths)


def simple_paths(
    graph: Any,
    source: Hashable,
    target: Hashable,
    max_length: int | None = None,
    *,
    min_length: int = 1,
    **options: Unpack[GraphOptions],
) -> Iterator[list[Hashable]]:
    """Yield each path from `source` to `target` that `count_paths` counts, as a list of its vertices.

    What `simple_cycles` says of its order and its options holds here too.

    Examples
    --------
    >>> import networkx as nx
    >>> list(simple_paths(nx.cycle_graph(4), 0, 1))
    [[0, 1], [0, 3, 2, 1]]
    """
    built, lengths = _prepare("simple_paths", graph, min_length, max_length, options)
    start, end = built.position("source", source), built.position("target", target)
    return built.unweighted.list_paths(built.nodes, start, [end], lengths)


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


def _prepare(
    function: str, graph: Any, min_length: object, max_length: object, options: GraphOptions
) -> tuple[PreparedGraph, tuple[int, int]]:
    reject_unknown(function, options, GraphOptions.__annotations__)
    built = prepared(graph, options)
    longest = len(built) if max_length is None else whole_number("max_length", max_length)
    return built, (whole_number("min_length", min_length), longest)
