"""The functions that count cycles and paths by length."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from typing import Any, Literal, overload

import numpy as np
from numpy.typing import NDArray

from cyclesieve._base.checks import flag
from cyclesieve._base.polling import polled
from cyclesieve._count.arithmetic import count, count_total
from cyclesieve._count.call import Call, checked_call
from cyclesieve._count.conditions import CountOptions, checked_query, path_ends
from cyclesieve._count.queries import Query, Series
from cyclesieve._graph.weights import as_result
from cyclesieve._run.options import Options, Unpack


@overload
def count_cycles(
    graph: Any,
    max_length: int | None = None,
    *,
    min_length: int = 1,
    by: Literal["vertex", "edge"] | None = None,
    through: Iterable[Hashable] | None = None,
    total: Literal[False] = False,
    **options: Unpack[CountOptions],
) -> NDArray[Any]: ...
@overload
def count_cycles(
    graph: Any,
    max_length: int | None = None,
    *,
    min_length: int = 1,
    by: Literal["vertex", "edge"] | None = None,
    through: Iterable[Hashable] | None = None,
    total: bool,
    **options: Unpack[CountOptions],
) -> Any: ...
def count_cycles(
    graph: Any,
    max_length: int | None = None,
    *,
    min_length: int = 1,
    by: Literal["vertex", "edge"] | None = None,
    through: Iterable[Hashable] | None = None,
    total: bool = False,
    **options: Unpack[CountOptions],
) -> Any:
    """Count the simple cycles of each length.

    A simple cycle is a closed path that repeats no vertex. It counts once, whatever its start and,
    if undirected, its direction. A loop has length 1, and two opposite arcs or two parallel edges
    make a cycle of length 2. With weights, a cycle contributes the product of its edges' weights.

    Parameters
    ----------
    graph
        Anything that `Graph` accepts.
    max_length
        The most edges in a cycle. By default, the number of vertices.
    min_length
        Shorter cycles are not counted, and their entries are zero.
    by
        ``"vertex"`` counts the cycles through each of `Graph.nodes`, and ``"edge"`` those through each
        of `Graph.edges`.
    through
        Count only the cycles that touch one of these vertices, each once.
    total
        Whether to return only the sum over the lengths: one Python number, or with `by` an array of one
        for each vertex or edge. It may be much quicker.
    chordless
        Count only those among whose vertices the graph has no other edge.
    isometric
        Only those with no shortcut: any two of their vertices are as far apart in the graph as along the
        cycle. For undirected cycles.
    cost, max_cost
        Only those whose edges' costs sum to at most `max_cost`. `cost` names an attribute or column, or is a
        sequence in the order of `Graph.edges`. Costs may be negative.
    time, window
        Only those along which the edges' times strictly rise, from the earliest edge on, and whose last is at
        most `window` after the first. `time` is given as `cost` is: numbers, or dates with a ``timedelta``.
    through_edges
        Only those that use an edge between one of these pairs of vertices, each once.
    **options
        ``directed``, ``weight`` and ``parallel``, as for `Graph`; ``engine`` (``"auto"`` or an
        engine's name), ``threads``, ``timeout`` (seconds), ``memory_limit`` (bytes),
        ``progress`` (``True``, ``False``, or a function that is given the share done), ``checkpoint``
        (a file to save to and resume from) and ``executor`` (a `concurrent.futures.Executor` or a
        Dask client).

    Returns
    -------
    numpy.ndarray
        Indexed by length, and with `by` then by vertex or edge. Integers are ``int64`` if the sum of
        the absolute values fits, and otherwise Python's. Other weights give their own kind.

    Examples
    --------
    >>> import networkx as nx
    >>> count_cycles(nx.complete_graph(5)).tolist()
    [0, 0, 0, 10, 15, 12]
    >>> count_cycles(nx.complete_graph(5), total=True)
    37

    References
    ----------
    P.-L. Giscard and P. Rochet, "Enumerating simple paths from connected induced subgraphs".
    """
    call = checked_call("count_cycles", graph, options, min_length, max_length, CountOptions)
    return _count(call, checked_query(graph, call, options, through, None, by), by, total)


@overload
def count_paths(
    graph: Any,
    max_length: int | None = None,
    *,
    source: Hashable | None = None,
    target: Hashable | None = None,
    sources: Iterable[Hashable] | None = None,
    targets: Iterable[Hashable] | None = None,
    min_length: int = 1,
    by: Literal["vertex", "edge"] | None = None,
    through: Iterable[Hashable] | None = None,
    total: Literal[False] = False,
    **options: Unpack[CountOptions],
) -> NDArray[Any]: ...
@overload
def count_paths(
    graph: Any,
    max_length: int | None = None,
    *,
    source: Hashable | None = None,
    target: Hashable | None = None,
    sources: Iterable[Hashable] | None = None,
    targets: Iterable[Hashable] | None = None,
    min_length: int = 1,
    by: Literal["vertex", "edge"] | None = None,
    through: Iterable[Hashable] | None = None,
    total: bool,
    **options: Unpack[CountOptions],
) -> Any: ...
def count_paths(
    graph: Any,
    max_length: int | None = None,
    *,
    source: Hashable | None = None,
    target: Hashable | None = None,
    sources: Iterable[Hashable] | None = None,
    targets: Iterable[Hashable] | None = None,
    min_length: int = 1,
    by: Literal["vertex", "edge"] | None = None,
    through: Iterable[Hashable] | None = None,
    total: bool = False,
    **options: Unpack[CountOptions],
) -> Any:
    """Count the simple paths of each length.

    A simple path has at least one edge and repeats no vertex, so its two ends differ.

    Parameters
    ----------
    graph, max_length, min_length, by, through, total, **options
        As for `count_cycles`, with its conditions. A path's ends are among its vertices.
    source, target
        The labels of the ends. An end that is left out is summed over. With neither, an undirected
        path counts once and not once in each direction.
    sources, targets
        In the place of one end, some vertices that may be it. An undirected path then counts once for each
        way round that fits.

    Returns
    -------
    numpy.ndarray
        With the shape and dtype of `count_cycles`.

    Examples
    --------
    >>> import networkx as nx
    >>> count_paths(nx.grid_2d_graph(4, 4), source=(0, 0), target=(3, 3), total=True)
    184
    """
    call = checked_call("count_paths", graph, options, min_length, max_length, CountOptions)
    ends = path_ends(call.graph, "source", source, sources), path_ends(call.graph, "target", target, targets)
    return _count(call, checked_query(graph, call, options, through, ends, by), by, total)


def _count(call: Call, query: Query, by: str | None, total: bool) -> Any:
    if total is not False and flag("total", total):
        sums = count_total(call, query)
        return sums.item() if by is None else sums
    counts = count(call, query).values
    return counts if by is None else counts.reshape(call.max_length + 1, query.cells(call.graph.table))


@overload
def path_series(
    graph: Any,
    max_length: int | None = None,
    *,
    sources: Iterable[Hashable] | None = None,
    targets: Iterable[Hashable] | None = None,
    sparse: Literal[False] = False,
    **options: Unpack[Options],
) -> NDArray[Any]: ...
@overload
def path_series(
    graph: Any,
    max_length: int | None = None,
    *,
    sources: Iterable[Hashable] | None = None,
    targets: Iterable[Hashable] | None = None,
    sparse: bool,
    **options: Unpack[Options],
) -> Any: ...
def path_series(
    graph: Any,
    max_length: int | None = None,
    *,
    sources: Iterable[Hashable] | None = None,
    targets: Iterable[Hashable] | None = None,
    sparse: bool = False,
    **options: Unpack[Options],
) -> Any:
    """The coefficients of P(z), the matrix generating series of the simple paths.

    Entry [k, i, j] counts the simple paths of k edges from vertex i to vertex j, and entry
    [k, i, i] the closed ones. An undirected edge is two arcs here, so it makes a closed path of
    length 2, and a longer cycle counts in both directions.

    Parameters
    ----------
    graph, max_length, **options
        As for `count_cycles`.
    sources, targets
        The labels of the rows and of the columns, in order. By default, all of `Graph.nodes`.
    sparse
        Whether to return a list of scipy CSR arrays, one for each length.

    Returns
    -------
    numpy.ndarray
        Shape (max_length + 1, len(sources), len(targets)), with the dtype of `count_cycles`.

    Examples
    --------
    >>> import networkx as nx
    >>> path_series(nx.cycle_graph(4), sources=[0])[:, 0].tolist()
    [[0, 0, 0, 0], [0, 1, 0, 1], [2, 0, 2, 0], [0, 1, 0, 1], [2, 0, 0, 0]]
    """
    sparse = flag("sparse", sparse)
    call = checked_call("path_series", graph, options, 1, max_length)
    asked = call.vertices("sources", sources), call.vertices("targets", targets)
    rows, columns = _once(asked[0]), _once(asked[1])
    shape = (call.max_length + 1, len(rows), len(columns))
    picks = None
    if len(rows) < len(asked[0]) or len(columns) < len(asked[1]):
        picks = [_places(once, vertices) for once, vertices in zip((rows, columns), asked, strict=True)]
        call.run.require(0 if sparse else 8 * shape[0] * len(asked[0]) * len(asked[1]))
    if sparse:
        return _sparse_series(call, Series(rows, columns, sparse=True), shape, picks)
    series = count(call, Series(rows, columns)).values.reshape(shape)
    if picks is None:
        return series
    series = series[:, picks[0]][:, :, picks[1]]
    return series if call.graph.is_symbolic else as_result(series)


def _once(vertices: Sequence[int]) -> Sequence[int]:
    return vertices if isinstance(vertices, range) else list(dict.fromkeys(polled(vertices)))


def _places(once: Iterable[int], vertices: Iterable[int]) -> list[int]:
    places = {vertex: place for place, vertex in enumerate(once)}
    return [places[vertex] for vertex in vertices]


def _sparse_series(
    call: Call, query: Series, shape: tuple[int, int, int], picks: list[list[int]] | None
) -> list[Any]:
    try:
        from scipy.sparse import csr_array
    except ImportError:
        raise ImportError("sparse=True needs scipy. Install it with: pip install scipy") from None
    if call.graph.is_symbolic:
        raise TypeError("scipy's sparse arrays cannot hold these weights. Pass sparse=False.")
    call.run.require(shape[0] * (1000 + 4 * shape[1]))
    tally = count(call, query)
    values, places = tally.values, tally.places
    assert places is not None
    if values.dtype == object:
        raise OverflowError(
            "The counts are too large for scipy's 64-bit integers. Pass sparse=False, and sources."
        )
    order = np.argsort(places)
    order = order[values[order] != 0]
    lengths, rows, columns = (
        np.unravel_index(places[order].astype(np.intp), shape) if len(order) else [order] * 3
    )
    spans = np.searchsorted(lengths, np.arange(shape[0] + 1))
    series = []
    for part in map(slice, spans[:-1], spans[1:]):
        call.run.check()
        matrix = csr_array((values[order[part]], (rows[part], columns[part])), shape=shape[1:])
        series.append(matrix if picks is None else matrix[picks[0]][:, picks[1]])
    return series
