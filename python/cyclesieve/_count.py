"""The functions that count cycles and paths by length."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import TYPE_CHECKING, Any

from numpy.typing import NDArray

from cyclesieve._call import Call
from cyclesieve._core import Query
from cyclesieve._options import Options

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
    return Call("count_cycles", graph, options, min_length, max_length).count(Query.cycles())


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
    call = Call("count_paths", graph, options, min_length, max_length)
    return call.count(call.paths(source, target))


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
    call = Call("path_series", graph, options, 1, max_length)
    rows, columns = call.vertices("sources", sources), call.vertices("targets", targets)
    return call.count(Query.series(rows, columns)).reshape(call.max_length + 1, len(rows), len(columns))
