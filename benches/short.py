"""Short cycles against the methods that are made for them: matrix formulas, and a compiled wedge counter."""

from __future__ import annotations

import ctypes
import subprocess
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import cyclesieve as cs
import formulas
import networkx as nx
import numpy as np
from threadpoolctl import threadpool_limits
from timing import Count, check, in_turns, print_table, seconds


def race(name: str, graph: Any, length: int, rival: Callable[[], Any], **options: Any) -> list[str]:
    ours = partial(cs.count_cycles, cs.Graph(graph), length, threads=1, **options)
    check(name, np.allclose(ours().astype(float), rival(), rtol=1e-11, atol=0.1), True)
    own, other = in_turns(ours, rival)
    return [
        name,
        seconds(own),
        seconds(other),
        f"{other / own:.1f}" if other > 1.95 * own else f"{other / own:.2f}",
    ]


def array_code(prime: int, checks: int, bits: int) -> Any:
    """The parity-check matrix of an array code, whose girth is 6."""
    shifts = np.outer(range(checks), range(bits)) % prime
    tanner = cs.Graph.from_biadjacency(shifts, lifting=prime).to_networkx()
    rows = prime * checks
    return nx.to_scipy_sparse_array(tanner, range(len(tanner)), dtype=float)[:rows, rows:]


def dense_graphs() -> Iterator[tuple[str, Any, int]]:
    yield "G(30, 1/2)", nx.gnp_random_graph(30, 0.5, seed=1), 5
    yield "G(200, 0.15)", nx.gnp_random_graph(200, 0.15, seed=1), 7
    yield "G(500, 0.3)", nx.gnp_random_graph(500, 0.3, seed=1), 7
    yield "G(1000, 1/2)", nx.gnp_random_graph(1000, 0.5, seed=1), 5
    yield "G(2000, 1/2)", nx.gnp_random_graph(2000, 0.5, seed=1), 4
    yield "Clustered, 1,000 vertices", clustered(1000), 7


def clustered(order: int) -> Any:
    return nx.powerlaw_cluster_graph(order, 16, 0.6, seed=1)


def sparse_graphs() -> Iterator[tuple[str, Any]]:
    weights = 4000 / np.arange(4, 100_004) ** 0.7
    yield "Heavy-tailed, 100,000 vertices", nx.expected_degree_graph(2 * weights, seed=1, selfloops=False)
    yield "Scale-free, 200,000 vertices", nx.barabasi_albert_graph(200_000, 5, seed=1)
    yield "G(100000, 0.0002)", nx.fast_gnp_random_graph(100_000, 0.0002, seed=1)
    yield "Small world, 100,000 vertices", nx.watts_strogatz_graph(100_000, 12, 0.1, seed=1)
    yield "Honeycomb, 320,000 vertices", nx.hexagonal_lattice_graph(399, 399, with_positions=False)


def against_numpy() -> Iterator[list[str]]:
    for name, graph, length in dense_graphs():
        yield race(
            f"{name}, to {length}", graph, length, partial(formulas.totals, nx.to_numpy_array(graph), length)
        )
    graph = clustered(1000)
    rival = partial(formulas.by_vertex, nx.to_numpy_array(graph))
    yield race("The same, to 5 by vertex", graph, 5, rival, by="vertex")
    code = array_code(67, 6, 32)
    traces = partial(formulas.below_twice_the_girth, code, 10)
    yield race("A (6, 32) code of 2,144 bits, to 10", cs.Graph.from_biadjacency(code), 10, traces)


def against_wedges(library: ctypes.CDLL) -> Iterator[list[str]]:
    def count(order: int, edges: Any, length: int) -> Any:
        counts = np.zeros(6, dtype=np.int64)
        library.count_cycles(order, len(edges), edges.ctypes, length, counts.ctypes)
        return counts[: length + 1]

    for name, graph in sparse_graphs():
        edges = np.array(nx.convert_node_labels_to_integers(graph).edges, dtype=np.int32)
        rows = [race(name, graph, length, partial(count, len(graph), edges, length)) for length in (3, 4, 5)]
        yield [name, *(f"{own} ({ratio})" for _, own, _, ratio in rows)]


def beyond_the_rivals() -> Iterator[tuple[str, Count]]:
    """The table of threads has these."""
    correlations = np.corrcoef(np.random.default_rng(1).normal(size=(300, 600)))
    dense, large = (cs.Graph(nx.gnp_random_graph(order, 0.5, seed=1)) for order in (200, 1500))
    yield "G(200, 1/2), cycles to 10", partial(cs.count_cycles, dense, 10)
    yield "G(200, 1/2), cycles to 9 by edge", partial(cs.count_cycles, dense, 9, by="edge")
    yield "G(200, 1/2), `path_series` to 8", partial(cs.path_series, dense, 8)
    yield "G(1500, 1/2), cycles to 7", partial(cs.count_cycles, large, 7)
    yield "300x300 correlations, cycles to 7", partial(cs.count_cycles, cs.Graph(correlations), 7)
    yield "Clustered, 5,000 vertices, cycles to 8", partial(cs.count_cycles, cs.Graph(clustered(5000)), 8)


def main() -> None:
    with threadpool_limits(1), tempfile.TemporaryDirectory() as folder:
        print_table(
            "Short cycles: matrix formulas", ["Cycles of", "cyclesieve", "numpy", "Ratio"], against_numpy()
        )
        source, binary = Path(__file__).with_name("wedges.c"), f"{folder}/wedges.so"
        subprocess.run(["cc", "-O3", "-march=native", "-shared", "-fPIC", source, "-o", binary], check=True)
        print_table(
            "A wedge counter", ["Cycles of", "To 3", "To 4", "To 5"], against_wedges(ctypes.CDLL(binary))
        )
