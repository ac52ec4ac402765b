"""A graph as the library is given it, beside what the docs say that it means."""

from collections import defaultdict
from types import SimpleNamespace
from typing import NamedTuple

import cyclesieve as cs
import numpy as np
from strategies import Case

from differential.shapes import roughened
from differential.weights import WEIGHTS, exact, weighted

GRAPH_OPTIONS = {
    "directed": [False, True],
    "weights": list(WEIGHTS),
    "parallel": ["distinct", "merge"],
}


class Input(NamedTuple):
    graph: object
    options: dict
    meaning: Case  # With exact weights, and the edges in the order of `Graph.edges`.
    weights: list  # Those of `meaning`, as the library holds them.


def draw_input(rng, n, pairs, directed, weights, parallel):
    """A `Graph`, a networkx graph or an edge index. Some are of the other kind, which `directed=` mends."""
    is_converted = rng.random() < 0.3
    has_arcs = directed and not is_converted
    given = Case(n, weighted(rng, roughened(rng, n, pairs, has_arcs), weights), has_arcs)
    options = {"parallel": parallel}

    def meant(convert):
        edges = [(u, v, 1 if weights == "none" else convert(w)) for u, v, w in given.edges]
        case = given._replace(edges=edges)
        case = _merged(case, add=weights != "none") if parallel == "merge" else case
        return _as_arcs(case) if directed and is_converted else case

    meaning, held = meant(exact), meant(lambda weight: weight)
    if is_converted:
        options["directed"] = directed
        given = given if directed else _as_arcs(given)
    kind = rng.random()
    if kind < 0.5:
        graph, options["weight"] = _built(given, kind), False if weights == "none" else None
    elif kind < 0.65:
        graph, options["directed"] = _with_edge_index(given), directed
        options["weight"] = None if weights == "none" else True
    else:
        graph, options["weight"] = given.graph(), None if weights == "none" else True
    meaning = _in_order(meaning, cs.Graph(graph, **options).edges)
    return Input(graph, options, meaning, [weight for _, _, weight in held.edges])


def _built(case, kind):
    if kind < 0.1:
        arcs = _with_edge_index(case)
        return cs.Graph.from_edge_index(
            arcs.edge_index, case.n, directed=case.directed, weights=arcs.edge_weight
        )
    if kind < 0.2:
        # Opposite arcs have the same data, so it changes no count.
        return case.built(edge_data={"span": [abs(u - v) for u, v, _ in case.edges]})
    return case.built()


def _with_edge_index(case):
    arcs = (case if case.directed else _as_arcs(case)).edges
    tails, heads, weights = ([arc[place] for arc in arcs] for place in range(3))
    return SimpleNamespace(edge_index=np.array([tails, heads]), num_nodes=case.n, edge_weight=weights)


def _ends(case, u, v):
    return (u, v) if case.directed else (min(u, v), max(u, v))


def _bundles(case):
    bundles = defaultdict(list)
    for u, v, weight in case.edges:
        bundles[_ends(case, u, v)].append(weight)
    return bundles


def _sum(weights):
    """Floats that nearly cancel are whole or not by the order of adding, which is numpy's."""
    if all(isinstance(weight, float) for weight in weights):
        with np.errstate(over="ignore"):
            return np.add.reduceat(weights, [0]).item()
    return sum(weights[1:], weights[0])


def _merged(case, add):
    edges = [(*ends, _sum(weights) if add else weights[0]) for ends, weights in _bundles(case).items()]
    return case._replace(edges=edges)


def _as_arcs(case):
    arcs = [(*arc, w) for u, v, w in case.edges for arc in dict.fromkeys([(u, v), (v, u)])]
    return Case(case.n, arcs, directed=True)


def _in_order(case, pairs):
    bundles = _bundles(case)
    assert sorted(_ends(case, *pair) for pair in pairs) == sorted(_ends(case, u, v) for u, v, _ in case.edges)
    return case._replace(edges=[(u, v, bundles[_ends(case, u, v)].pop(0)) for u, v in pairs])
