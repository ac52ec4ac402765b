"""Cycles and paths that visit every vertex."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cyclesieve._count.arithmetic import count, count_step, warn_of_underflow
from cyclesieve._count.call import checked_call
from cyclesieve._count.queries import Cycles, Series
from cyclesieve._graph.weights import as_result
from cyclesieve._run.options import Options, Unpack


def count_hamiltonian_cycles(graph: Any, **options: Unpack[Options]) -> Any:
    """Count the simple cycles that visit every vertex, by the rules of `count_cycles`.

    A graph with no vertex has none. With one vertex they are its loops, and with two its 2-cycles.

    Returns
    -------
    A Python number, or an element of the weights' ring.

    Examples
    --------
    >>> import networkx as nx
    >>> count_hamiltonian_cycles(nx.dodecahedral_graph())
    30
    """
    call = checked_call("count_hamiltonian_cycles", graph, options)
    return count(call.at_length(len(call.graph)), Cycles()).values.item(-1)


def count_hamiltonian_paths(
    graph: Any, *, source: Hashable | None = None, target: Hashable | None = None, **options: Unpack[Options]
) -> Any:
    """Count the simple paths that visit every vertex, by the rules of `count_paths`.

    A path has at least one edge, so a graph with fewer than two vertices has none.

    Examples
    --------
    >>> import networkx as nx
    >>> count_hamiltonian_paths(nx.petersen_graph())
    120
    """
    call = checked_call("count_hamiltonian_paths", graph, options)
    return count(call.at_length(max(len(call.graph) - 1, 0)), call.paths(source, target)).values.item(-1)


def hamiltonian_matrix(graph: Any, **options: Unpack[Options]) -> NDArray[Any]:
    """The matrix H whose entry [i, j] counts the Hamiltonian paths from vertex i to vertex j.

    The diagonal counts the closed ones. As in `path_series` an undirected edge is two arcs, so each
    undirected Hamiltonian cycle counts twice, and a single edge on two vertices makes one.

    Examples
    --------
    >>> import networkx as nx
    >>> hamiltonian_matrix(nx.cycle_graph(4)).tolist()
    [[2, 1, 0, 1], [1, 2, 1, 0], [0, 1, 2, 1], [1, 0, 1, 2]]

    References
    ----------
    P.-L. Giscard and P. Rochet, "Enumerating simple paths from connected induced subgraphs", Corollary 1.
    """
    call = checked_call("hamiltonian_matrix", graph, options)
    order = len(call.graph)
    call.run.require(8 * order**2)
    first, every = range(order)[:1], range(order)
    with call.running() as call:
        # A closed Hamiltonian path passes every vertex, so the diagonal is constant.
        with call.run.progress.step(1 / (order + 1)):
            cycles = count_step(call.at_length(order), Series(first, first))
        paths = count_step(call.at_length(max(order - 1, 0)), Series(every, every, closed=False, sparse=True))
    warn_of_underflow(cycles.underflowed | paths.underflowed)
    values, places, closed = paths.values, paths.places, cycles.values[-1:]
    assert places is not None
    matrix = np.zeros((order, order), dtype=np.result_type(values, closed))
    matrix.flat[places.astype(np.intp) % max(order**2, 1)] = values
    matrix[np.diag_indices(order)] = closed
    return matrix if call.graph.is_symbolic else as_result(matrix)
