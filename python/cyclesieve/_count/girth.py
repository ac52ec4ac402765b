"""The length of a shortest cycle."""

from __future__ import annotations

import math
from typing import Any

from cyclesieve._base.checks import reject_unknown
from cyclesieve._graph.graph import GraphOptions, prepared
from cyclesieve._run.options import Unpack, checked_run


def girth(graph: Any, *, timeout: float | None = None, **options: Unpack[GraphOptions]) -> int | float:
    """The number of edges in a shortest cycle, or ``math.inf`` if there is no cycle.

    By the rules of `count_cycles`, a loop has length 1, and two opposite arcs or two parallel edges make a
    cycle of length 2. Weights play no part.

    Parameters
    ----------
    graph, timeout
        As for `count_cycles`.
    **options
        ``directed``, ``weight`` and ``parallel``, as for `Graph`.

    Examples
    --------
    >>> import networkx as nx
    >>> girth(nx.petersen_graph()), girth(nx.path_graph(4))
    (5, inf)
    """
    reject_unknown("girth", options, GraphOptions.__annotations__)
    run = checked_run({"timeout": timeout})
    return prepared(graph, options, run.deadline).native.girth(run.seconds_left) or math.inf
