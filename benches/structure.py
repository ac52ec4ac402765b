"""Counts that gain from small treewidth, from a pass backwards, from symmetry and from bridges."""

from __future__ import annotations

import itertools
import random
from collections.abc import Iterator
from functools import partial
from typing import Any

import cyclesieve as cs
import networkx as nx
from timing import Count, best_time, check, print_table, seconds, timed


def shuffled(graph: Any) -> cs.Graph:
    edges = list(graph.edges)
    return cs.Graph.from_edges(random.Random(1).sample(edges, len(edges)), directed=False)


def stacked(order: int, width: int) -> Any:
    """A random k-tree: each vertex is joined to a clique of `width` earlier ones."""
    graph, cliques, rng = nx.complete_graph(width), [tuple(range(width))], random.Random(1)
    for vertex in range(width, order):
        clique = rng.choice(cliques)
        graph.add_edges_from((vertex, other) for other in clique)
        cliques += [(*rest, vertex) for rest in itertools.combinations(clique, width - 1)]
    return graph


def halin(depth: int) -> Any:
    tree = nx.balanced_tree(3, depth)
    nx.add_cycle(tree, range(len(tree) - 3**depth, len(tree)))
    return tree


def gasket(level: int) -> Any:
    corners = [(0, 0)]
    for side in (2**step for step in range(level - 1)):
        corners += [(x + dx, y + dy) for dx, dy in [(side, 0), (0, side)] for x, y in corners]
    triangles = ([(x, y), (x + 1, y), (x, y + 1)] for x, y in corners)
    return nx.Graph(pair for triangle in triangles for pair in itertools.combinations(triangle, 2))


def tree_like() -> dict[str, Any]:
    return {
        "Halin graph": halin(6),
        "Random 3-tree": stacked(2000, 3),
        "Random 5-tree": stacked(300, 5),
        "Sierpinski gasket": gasket(8),
    }


def narrow() -> Iterator[list[str]]:
    for name, graph in tree_like().items():
        count = partial(cs.count_cycles, shuffled(graph), threads=1)
        (slow, counts), (quick, total) = best_time(count), best_time(partial(count, total=True))
        check(name, total, sum(counts))
        yield [name, f"{len(graph):,}", f"{len(str(total)):,}", seconds(slow), seconds(quick)]


def swept() -> dict[str, Any]:
    return {
        "11x11 grid": nx.grid_2d_graph(11, 11),
        "7x7 king's graph": nx.strong_product(nx.path_graph(7), nx.path_graph(7)),
        "Cubic, 76 vertices": nx.random_regular_graph(3, 76, seed=1),
        "Halin graph, 121 vertices": halin(4),
    }


def breakdowns() -> Iterator[list[str]]:
    for name, graph in swept().items():
        count = partial(cs.count_cycles, shuffled(graph), threads=1)
        (whole, counts), ratios = best_time(count), []
        for by in ("vertex", "edge"):
            elapsed, cells = best_time(partial(count, by=by))
            check(name, [sum(map(int, row)) for row in cells], [k * int(c) for k, c in enumerate(counts)])
            ratios.append(f"{elapsed / whole:.1f}")
        yield [name, seconds(whole), *ratios]


def with_symmetry() -> dict[str, tuple[Any, int]]:
    shifts = [[row * column * column % 211 for column in range(1, 7)] for row in (1, 17, 60)]
    return {
        "9-cube": (nx.hypercube_graph(9), 12),
        "10x11x12 torus": (nx.grid_graph([10, 11, 12], periodic=True), 14),
        "Circulant, 2,000 vertices": (nx.circulant_graph(2000, [1, 47, 331]), 14),
        "Quasi-cyclic code, 1,266 bits": (cs.Graph.from_biadjacency(shifts, lifting=211).to_networkx(), 18),
    }


def symmetric() -> Iterator[list[str]]:
    for name, (graph, length) in with_symmetry().items():
        built = shuffled(graph)
        # With one edge moved, only the automorphisms that fix it are left.
        moved = [(built.edges[0][0], built.edges[7][1]), *built.edges[1:]]
        broken = cs.Graph.from_edges(moved, directed=False)
        quick, counts = best_time(partial(cs.count_cycles, built, length, threads=1))
        check(name, counts[:9].tolist(), cs.count_cycles(built, 8, engine="algebra").tolist())
        slow = timed(partial(cs.count_cycles, broken, length, threads=1))[0]
        yield [f"{name}, to {length}", seconds(quick), seconds(slow), f"{slow / quick:,.0f}"]


def with_short_halves() -> dict[str, tuple[Any, int]]:
    return {
        "G(300, 1/15)": (nx.gnm_random_graph(300, 3000, seed=1), 10),
        "Scale-free, 2,000 vertices": (nx.barabasi_albert_graph(2000, 4, seed=1), 12),
        "G(30, 1/2)": (nx.gnp_random_graph(30, 0.5, seed=1), 11),
    }


def between_last_two(graph: cs.Graph, length: int) -> Count:
    return partial(cs.count_paths, graph, length, source=len(graph) - 2, target=len(graph) - 1)


def bridged() -> Iterator[list[str]]:
    for name, (graph, length) in with_short_halves().items():
        quick, counts = best_time(partial(between_last_two(cs.Graph(graph), length), threads=1))
        # Weights keep bridges from it, and this one only changes the sign of each odd length.
        signed = cs.Graph.from_edges(graph.edges, directed=False, weights=[-1] * graph.size())
        slow, others = timed(partial(between_last_two(signed, length), threads=1, engine="halves"))
        check(name, counts.tolist(), abs(others).tolist())
        yield [f"{name}, to {length}", seconds(quick), seconds(slow), f"{slow / quick:.1f}"]


def tours() -> Iterator[list[str]]:
    squares = itertools.combinations(itertools.product(range(8), repeat=2), 2)
    board = nx.Graph((u, v) for u, v in squares if abs((u[0] - v[0]) * (u[1] - v[1])) == 2)
    elapsed, count = timed(partial(cs.count_hamiltonian_cycles, board))
    check("Knight's tours", count, 13_267_364_410_532)
    yield ["8x8", f"{count:,}", seconds(elapsed)]


def main() -> None:
    print_table("Small treewidth", ["All cycles of", "Vertices", "Digits", "By length", "Total"], narrow())
    print_table("A pass backwards", ["All cycles of", "By length", "By vertex", "By edge"], breakdowns())
    print_table("Symmetry", ["Cycles of", "As it is", "With one edge moved", "Ratio"], symmetric())
    print_table("Bridges", ["Paths between two vertices of", "Plain", "Signed", "Ratio"], bridged())
    print_table("Closed knight's tours", ["Board", "Tours", "All cores"], tours())
