"""How time and memory grow from n to 10n vertices, on graphs for which every query is easy.

python benches/scaling.py [FUNCTION_PART [FAMILY_PART]]    prints each measurement, and not just the worst
"""

from __future__ import annotations

import itertools
import math
import multiprocessing
import sys
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import cyclesieve as cs
import numpy as np
import scipy.sparse
from timing import check, peak_kilobytes, print_table, seconds

ORDER = 2_000

# A length at which these graphs have about as many paths as vertices, unless they have a hub.
SHORT = 3

# Less than this is the noise of the clock and of the allocator, and counts as this much.
LEAST_SECONDS, LEAST_MEGABYTES = 0.005, 2.0

RUN: Any = {"threads": 1, "timeout": 10}


def tree(parent: Callable[[Any], Any]) -> Callable[[int], Any]:
    return lambda n: np.stack([parent(np.arange(1, n)), np.arange(1, n)], axis=1)


def ring(n: int) -> Any:
    return np.stack([np.arange(n), (np.arange(n) + 1) % n], axis=1)


def thin_dag(n: int) -> Any:
    """A path with ten shortcuts, so that the counts stay within machine words."""
    return np.concatenate([ring(n)[:-1], [(v, v + 2) for v in range(0, n, n // 10)]])


def shallow_dag(n: int) -> Any:
    """Five layers, with arcs from each vertex to two of the next layer."""
    width = n // 5
    tails = range(n - width)
    return np.array([(v, (v // width + 1) * width + (v + i) % width) for v in tails for i in (0, 1)])


# In trees and acyclic graphs every edge leads to a later vertex.
TREES = {
    "path": tree(lambda v: v - 1),
    "star": tree(lambda v: 0 * v),
    "balanced tree": tree(lambda v: (v - 1) // 3),
    "random tree": tree(lambda v: np.random.default_rng(1).integers(0, v)),
    "caterpillar": tree(lambda v: (v - 1) // 2 * 2),
}
DAGS = {"thin DAG": thin_dag, "shallow DAG": shallow_dag}
FAMILIES = [
    *itertools.product([*TREES, "ring"], ["undirected", "directed", "symmetric"]),
    *itertools.product(DAGS, ["directed"]),
]


@dataclass
class Case:
    """A graph, and what is known of it without the library."""

    shape: str
    form: str
    n: int

    @cached_property
    def edges(self) -> Any:
        return {**TREES, **DAGS, "ring": ring}[self.shape](self.n)

    @cached_property
    def matrix(self) -> Any:
        arcs = scipy.sparse.csr_array((np.ones(len(self.edges), int), self.edges.T), shape=(self.n, self.n))
        return arcs if self.form == "directed" else arcs + arcs.T

    def graph(self) -> cs.Graph:
        return cs.Graph(self.matrix, directed=self.form != "undirected")

    def cycles(self, *, through_first: bool = False) -> int:
        if self.form != "symmetric":
            return self.hamiltonian_cycles()
        return self.hamiltonian_cycles() + (self.matrix[[0]].nnz if through_first else len(self.edges))

    def hamiltonian_cycles(self) -> int:
        return (self.shape == "ring") * (1 + (self.form == "symmetric"))

    def paths_to_each(self, sources: Any) -> Any:
        """The paths that end at each vertex, if 1 in `sources` marks where they start."""
        if self.form != "directed" or self.shape == "ring":
            return (sources.sum() - sources) * (2 if self.shape == "ring" and self.form != "directed" else 1)
        arrived = sources.tolist()
        for tail, head in sorted(self.edges.tolist()):
            arrived[head] += arrived[tail]
        return arrived - sources

    def paths(self) -> int:
        return int(self.paths_to_each(np.ones(self.n, int)).sum()) // (1 + (self.form == "undirected"))

    def paths_from_first(self) -> Any:
        return self.paths_to_each(np.eye(1, self.n, dtype=int)[0])

    def paths_of_two(self) -> int:
        walks = int(self.matrix.sum(axis=0) @ self.matrix.sum(axis=1))
        returns = 0 if self.form == "directed" else self.matrix.nnz
        return (walks - returns) // (1 + (self.form == "undirected"))

    def hamiltonian_paths(self) -> int:
        ways = {"path": 1, "thin DAG": 1, "ring": self.n}.get(self.shape, 0)
        return ways * (1 + (self.form == "symmetric"))

    def hamiltonian_paths_from_first(self) -> int:
        return (self.hamiltonian_paths() > 0) * (1 + (self.shape == "ring" and self.form != "directed"))

    def hamiltonian_paths_between_ends(self) -> int:
        return int(self.hamiltonian_paths() > 0)


class Query(NamedTuple):
    ask: Callable[[cs.Graph], Any]
    answer: Callable[[Case], Any]
    # The shapes for which the answer itself grows faster than the graph.
    left_out: tuple[str, ...] = ()


def first(results: Iterator[Any]) -> int:
    return len(list(itertools.islice(results, 1)))


BRANCHING = ("star", "balanced tree", "random tree", "caterpillar", *DAGS)
QUERIES = {
    "`count_cycles`": Query(lambda g: cs.count_cycles(g, **RUN).sum(), Case.cycles),
    "`count_cycles`, through a vertex": Query(
        lambda g: cs.count_cycles(g, through=[0], **RUN).sum(), lambda c: c.cycles(through_first=True)
    ),
    "`count_paths`": Query(lambda g: cs.count_paths(g, **RUN).sum(), Case.paths),
    "`count_paths`, short": Query(lambda g: cs.count_paths(g, SHORT, **RUN)[2], Case.paths_of_two),
    "`count_paths`, from a source": Query(
        lambda g: cs.count_paths(g, source=0, **RUN).sum(), lambda c: c.paths_from_first().sum()
    ),
    "`count_paths`, to a target": Query(
        lambda g: cs.count_paths(g, target=len(g) - 1, **RUN).sum(),
        lambda c: c.paths_to_each(np.ones(c.n, int))[-1],
    ),
    "`count_paths`, between two": Query(
        lambda g: cs.count_paths(g, source=0, target=len(g) - 1, **RUN).sum(),
        lambda c: c.paths_from_first()[-1],
    ),
    "`count_hamiltonian_cycles`": Query(
        lambda g: cs.count_hamiltonian_cycles(g, **RUN), Case.hamiltonian_cycles
    ),
    "`count_hamiltonian_paths`": Query(
        lambda g: cs.count_hamiltonian_paths(g, **RUN), Case.hamiltonian_paths
    ),
    "`count_hamiltonian_paths`, from a source": Query(
        lambda g: cs.count_hamiltonian_paths(g, source=0, **RUN), Case.hamiltonian_paths_from_first
    ),
    "`count_hamiltonian_paths`, between two": Query(
        lambda g: cs.count_hamiltonian_paths(g, source=0, target=len(g) - 1, **RUN),
        Case.hamiltonian_paths_between_ends,
    ),
    "`path_series`, one source, to length 20": Query(
        lambda g: cs.path_series(g, 20, sources=[0], **RUN)[1].sum(), lambda c: c.matrix[[0]].nnz
    ),
    "`path_series`, sparse and short": Query(
        lambda g: cs.path_series(g, SHORT, sparse=True, **RUN)[1].nnz, lambda c: c.matrix.nnz, ("star",)
    ),
    "`count_connected_sets`": Query(
        lambda g: cs.count_connected_sets(g, **RUN).sum(),
        lambda c: c.n * (c.n - 1) + 1 if c.shape == "ring" else math.comb(c.n + 1, 2),
        BRANCHING,
    ),
    "`count_connected_sets`, small": Query(
        lambda g: cs.count_connected_sets(g, SHORT + 1, **RUN)[2], lambda c: len(c.edges)
    ),
    "`count_connected_sets`, dominating": Query(
        lambda g: cs.count_connected_sets(g, dominating=True, **RUN).sum(),
        lambda c: 2 * c.n + 1 if c.shape == "ring" else 4,
        BRANCHING,
    ),
    "`count_label_sequences`, cycles": Query(
        lambda g: sum(cs.count_label_sequences(g, None, **RUN).values()), Case.cycles
    ),
    "`count_label_sequences`, short paths": Query(
        lambda g: cs.count_label_sequences(g, SHORT, kind="paths", **RUN).get((None,) * 3, 0),
        Case.paths_of_two,
        ("star",),
    ),
    "`simple_cycles`, the first": Query(lambda g: first(cs.simple_cycles(g)), lambda c: min(c.cycles(), 1)),
    "`simple_paths`, the first": Query(
        lambda g: first(cs.simple_paths(g, 0, len(g) - 1)), lambda c: min(c.paths_from_first()[-1], 1)
    ),
    "`connected_sets`, the first": Query(lambda g: first(cs.connected_sets(g)), lambda c: 1),
    "`plan`": Query(
        lambda g: all(
            cs.plan(g, task=task, **RUN).seconds < 10 for task in ("cycles", "paths", "hamiltonian")
        ),
        lambda c: True,
    ),
}


class Usage(NamedTuple):
    seconds: float
    megabytes: float


def measure(function: str, case: Case) -> tuple[Usage, Any]:
    """The process time of a call, what it adds to the peak memory on Linux, and its answer."""
    # The first call in a process loads code.
    QUERIES[function].ask(Case(case.shape, case.form, 50).graph())
    graph = case.graph()
    # This resets the peak.
    Path("/proc/self/clear_refs").write_text("5")
    before, start = peak_kilobytes(), time.process_time()
    try:
        answer = QUERIES[function].ask(graph)
    except (TimeoutError, MemoryError):
        return Usage(math.inf, math.inf), None
    return Usage(time.process_time() - start, (peak_kilobytes() - before) / 1000), answer


class Growth(NamedTuple):
    family: str
    time: float
    memory: float
    large: Usage


def growth(function: str, shape: str, form: str) -> Growth:
    usages = []
    for n in (ORDER, 10 * ORDER):
        with multiprocessing.get_context("fork").Pool(1) as pool:
            usage, answer = pool.apply(measure, (function, Case(shape, form, n)))
        if answer is None:
            return Growth(f"{form} {shape}", math.inf, math.inf, usage)
        check(f"{function}, {form} {shape}", answer, QUERIES[function].answer(Case(shape, form, n)))
        usages.append(usage)
    small, large = usages
    time = large.seconds / max(small.seconds, LEAST_SECONDS)
    return Growth(f"{form} {shape}", time, large.megabytes / max(small.megabytes, LEAST_MEGABYTES), large)


def growths(function: str, family_part: str = "") -> Iterator[Growth]:
    for shape, form in FAMILIES:
        if shape not in QUERIES[function].left_out and family_part in f"{form} {shape}":
            yield growth(function, shape, form)


def row(function: str, found: list[Growth]) -> list[str]:
    slowest = max(found, key=lambda growth: growth.large.seconds)
    return [
        function,
        slowest.family,
        seconds(slowest.large.seconds),
        f"{max(growth.large.megabytes for growth in found):.0f} MB",
        f"{max(growth.time for growth in found):.0f}",
        f"{max(growth.memory for growth in found):.0f}",
    ]


HEADER = ["Function", "Slowest on", "Time", "Memory", "Growth of time", "Of memory"]


def main() -> None:
    print_table("Scaling", HEADER, (row(function, list(growths(function))) for function in QUERIES))


if __name__ == "__main__":
    function_part, family_part, *_ = [*sys.argv[1:], "", ""]
    chosen = [function for function in QUERIES if function_part in function]
    print_table("Scaling", HEADER, (row(f, [found]) for f in chosen for found in growths(f, family_part)))
