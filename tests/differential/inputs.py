"""A graph as the library is given it, beside what the docs say that it means."""

from collections import defaultdict
from typing import NamedTuple

import cyclesieve as cs
from strategies import Case

from differential.shapes import roughened
from differential.weights import WEIGHTS, exact, weighted

GRAPH_OPTIONS = {
    "direction": ["undirected", "directed", "edges as arcs", "arcs as edges"],
    "weights": list(WEIGHTS),
    "parallel": ["distinct", "merge"],
}


class Input(NamedTuple):
    graph: object
    options: dict
    meaning: Case  # With exact weights, and the edges in the order of `Graph.edges`.
    weights: list  # Those of `meaning`, as the library holds them.


def draw_input(rng, n, pairs, direction, weights, parallel):
    pairs = roughened(rng, n, pairs, direction == "directed")
    given = Case(n, weighted(rng, pairs, weights), direction == "directed")
    options = {"parallel": parallel}

    def meant(convert):
        edges = [(u, v, 1 if weights == "none" else convert(w)) for u, v, w in given.edges]
        case = given._replace(edges=edges)
        case = _merged(case, add=weights != "none") if parallel == "merge" else case
        return _as_arcs(case) if direction == "edges as arcs" else case

    meaning, held = meant(exact), meant(lambda weight: weight)
    if direction == "edges as arcs":
        options["directed"] = True
    elif direction == "arcs as edges":
        given, options["directed"] = _as_arcs(given), False
    if rng.random() < 0.5:
        graph, options["weight"] = given.built(), False if weights == "none" else None
    else:
        graph, options["weight"] = given.graph(), None if weights == "none" else True
    meaning = _in_order(meaning, cs.Graph(graph, **options).edges)
    return Input(graph, options, meaning, [weight for _, _, weight in held.edges])


def _ends(case, u, v):
    return (u, v) if case.directed else (min(u, v), max(u, v))


def _bundles(case):
    bundles = defaultdict(list)
    for u, v, weight in case.edges:
        bundles[_ends(case, u, v)].append(weight)
    return bundles


def _merged(case, add):
    bundles = _bundles(case).items()
    return case._replace(
        edges=[(*ends, sum(rest, first) if add else first) for ends, (first, *rest) in bundles]
    )


def _as_arcs(case):
    arcs = [(*arc, w) for u, v, w in case.edges for arc in dict.fromkeys([(u, v), (v, u)])]
    return Case(case.n, arcs, directed=True)


def _in_order(case, pairs):
    bundles = _bundles(case)
    assert sorted(_ends(case, *pair) for pair in pairs) == sorted(_ends(case, u, v) for u, v, _ in case.edges)
    return case._replace(edges=[(u, v, bundles[_ends(case, u, v)].pop(0)) for u, v in pairs])
