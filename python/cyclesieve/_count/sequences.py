"""Cycles and paths, counted by the labels along them."""

from __future__ import annotations

from collections.abc import Hashable
from functools import partial
from itertools import cycle
from operator import getitem
from typing import Any, Literal

from cyclesieve._base.checks import one_of
from cyclesieve._count.arithmetic import float_range, scaling_of, warn_of_underflow
from cyclesieve._count.call import checked_call
from cyclesieve._graph.labels import Label, edge_labels, node_labels, ranked
from cyclesieve._run.alarm import interrupting
from cyclesieve._run.options import Options, Unpack


def count_label_sequences(
    graph: Any,
    max_length: int | None,
    *,
    node_label: Label = None,
    edge_label: Label = None,
    kind: Literal["cycles", "paths"] = "cycles",
    source: Hashable | None = None,
    target: Hashable | None = None,
    **options: Unpack[Options],
) -> dict[tuple[Hashable, ...], Any]:
    """Count the simple cycles or paths by the sequence of labels along them.

    A sequence is a tuple of the vertices' labels, or of the edges', or with both kinds of the two in
    turn, from a vertex on. A cycle's first vertex is not repeated. With no labels, each vertex is
    ``None``. Of all rotations of a cycle, and both directions in an undirected graph, the least is
    used: numbers come before strings, and those before other labels.

    Parameters
    ----------
    graph, max_length, **options
        As for `count_cycles`. Each cycle or path is walked, so the engine is always the search.
    node_label, edge_label
        The name of an attribute, or a mapping from vertices or from pairs of them. ``True`` means
        ``"label"``, which is also the name of a `Graph`'s own labels. A `Graph`'s `edge_data`
        serve as attributes of its edges. A missing label is ``None``.
    kind
        ``"cycles"``, by the rules of `count_cycles`, or ``"paths"``, by those of `count_paths`.
    source, target
        The ends of the paths. With either, each sequence is read from source to target.

    Returns
    -------
    dict
        The count of each sequence, or with weights its total. Shorter sequences come first.

    Examples
    --------
    >>> import networkx as nx
    >>> count_label_sequences(nx.complete_graph(4), 3, node_label=dict(enumerate("OCCN")))
    {('C', 'C', 'N'): 1, ('C', 'C', 'O'): 1, ('C', 'N', 'O'): 2}
    """
    one_of("kind", kind, ("cycles", "paths"))
    if kind == "cycles" and (source is not None or target is not None):
        raise ValueError("Cycles have no source or target. Pass kind='paths', or leave them out.")
    call = checked_call("count_label_sequences", graph, options, 1, max_length)
    one_of("engine", call.run.engine, ("auto", "search"))
    if call.graph.is_symbolic:
        raise TypeError("Label sequences need integer, real or complex weights. Pass weight=False.")
    vertices = node_labels(graph, call.graph, node_label)
    edges = edge_labels(graph, call.graph, edge_label, options)
    if vertices is None and edges is None:
        vertices = [None] * len(call.graph)
    (vertex_names, vertex_ranks), (edge_names, edge_ranks) = (
        (None, None) if labels is None else ranked(argument, labels)
        for argument, labels in (("node_label", vertices), ("edge_label", edges))
    )
    table, names = call.graph.table, [names for names in (vertex_names, edge_names) if names is not None]
    asked = (vertex_ranks, edge_ranks), (kind == "cycles", call.max_length), call.paths(source, target)
    # A checkpoint knows a count with no ends without them.
    query = asked[:2] if source is None and target is None else asked
    floats = float_range(call)
    scaling = None if floats is None or floats.is_safe else scaling_of(call)
    counted = table if scaling is None else table._replace(weights=scaling.integers)
    count = partial(call.graph.native.count_sequences, (table.tails, table.heads, counted.weights), *asked)
    with call.running(query) as running:
        found = running.run.once(counted, query, partial(count, running.run))
    with interrupting(call.run.deadline):
        counts, underflowed = [count for _, count in found], set[int]()
        if scaling is not None:
            # A path's sequence may have one vertex more than it has edges.
            extra = kind == "paths" and vertex_names is not None
            lengths = [(len(ranks) - extra) // len(names) for ranks, _ in found]
            counts, underflowed = scaling.values(counts, lengths)
        sequences = (tuple(map(getitem, cycle(names), ranks)) for ranks, _ in found)
        result = dict(zip(sequences, counts, strict=True))
    warn_of_underflow(underflowed)
    return result
