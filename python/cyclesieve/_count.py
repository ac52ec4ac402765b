"""The functions that count cycles and paths by length."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import TYPE_CHECKING, Any

from numpy.typing import NDArray

from cyclesieve._graph import Graph, as_graph
from cyclesieve._options import Options, RunOptions, reject_unknown, whole_number

if TYPE_CHECKING:
    from typing_extensions import Unpack


def count_cycles(
    graph: Any, max_length: int | None = None, *, min_length: int = 1, **options: Unpack[Options]
) -> NDArray[Any]:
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
    **options
        ``directed``, ``weight`` and ``parallel``, as for `Graph`; ``engine`` (``"auto"`` or a
        method's name), ``threads``, ``timeout`` (seconds) and ``memory_limit`` (bytes).

    Returns
    -------
    numpy.ndarray
        Shape (max_length + 1,), indexed by length. The dtype is ``int64`` if the sum of the
        absolute values fits, and otherwise ``object``, with Python integers.

    Examples
    --------
    >>> import networkx as nx
    >>> count_cycles(nx.complete_graph(5)).tolist()
    [0, 0, 0, 10, 15, 12]

    References
    ----------
    P.-L. Giscard and P. Rochet, "Enumerating simple paths from connected induced subgraphs".
    """
    built, lengths, run = _prepare("count_cycles", graph, min_length, max_length, options)
    return built._native.cycles(lengths, run)


def count_paths(
    graph: Any,
    max_length: int | None = None,
    *,
    source: Hashable | None = None,
    target: Hashable | None = None,
    min_length: int = 1,
    **options: Unpack[Options],
) -> NDArray[Any]:
    """Count the simple paths of each length.

    A simple path has at least one edge and repeats no vertex, so its two ends differ.

    Parameters
    ----------
    graph, max_length, min_length, **options
        As for `count_cycles`.
    source, target
        The labels of the ends. An end that is left out is summed over. With neither, an undirected
        path counts once and not once in each direction.

    Returns
    -------
    numpy.ndarray
        Shape (max_length + 1,), indexed by length, with the dtype of `count_cycles`.

    Examples
    --------
    >>> import networkx as nx
    >>> int(count_paths(nx.grid_2d_graph(4, 4), source=(0, 0), target=(3, 3)).sum())
    184
    """
    built, lengths, run = _prepare("count_paths", graph, min_length, max_length, options)
    start = None if source is None else built._position("source", source)
    end = None if target is None else built._position("target", target)
    return built._native.paths(start, end, lengths, run)


def path_series(
    graph: Any,
    max_length: int | None = None,
    *,
    sources: Iterable[Hashable] | None = None,
    targets: Iterable[Hashable] | None = None,
    **options: Unpack[Options],
) -> NDArray[Any]:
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
    built, lengths, run = _prepare("path_series", graph, 1, max_length, options)
    rows = range(len(built)) if sources is None else built._positions("sources", sources)
    columns = range(len(built)) if targets is None else built._positions("targets", targets)
    series = built._native.series(rows, columns, lengths, run)
    return series.reshape(lengths[1] + 1, len(rows), len(columns))


def _prepare(
    function: str, graph: Any, min_length: object, max_length: object, options: Options
) -> tuple[Graph, tuple[int, int], RunOptions]:
    """Check the arguments that every count takes, the cheap ones first."""
    reject_unknown(function, options, Options.__annotations__)
    run = RunOptions(options)
    shortest = whole_number("min_length", min_length)
    longest = None if max_length is None else whole_number("max_length", max_length)
    built = as_graph(graph, options)
    return built, (shortest, len(built) if longest is None else longest), run
