"""Counts under conditions, and the first of the long cycles."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from functools import partial
from typing import Any

import cyclesieve as cs
import networkx as nx
import numpy as np
from structure import stacked
from timing import Count, best_time, check, print_table, seconds, timed

PAYMENTS, LONGEST_ROUND = 10**6, 8


def listed(graph: Any, length: int | None) -> int:
    return sum(1 for _ in nx.chordless_cycles(graph, length))


def chordless_cases() -> list[tuple[str, Any, int | None]]:
    return [
        ("12 groups of 10, to 7", nx.planted_partition_graph(12, 10, 0.8, 0.035, seed=1), 7),
        ("G(50, 0.2), all", nx.gnp_random_graph(50, 0.2, seed=1), None),
        ("7x7 grid, all", nx.grid_2d_graph(7, 7), None),
        ("Scale-free, 1,000 vertices, to 6", nx.barabasi_albert_graph(1000, 3, seed=1), 6),
        ("Digraph of 100 vertices, to 10", nx.gnp_random_graph(100, 0.05, seed=1, directed=True), 10),
    ]


def chordless() -> Iterator[list[str]]:
    for name, graph, length in chordless_cases():
        fast, count = best_time(
            partial(cs.count_cycles, graph, length, chordless=True, total=True, threads=1)
        )
        slow, expected = best_time(partial(listed, graph, length))
        check(name, count, expected)
        yield [name, f"{count:,}", seconds(fast), seconds(slow), f"{slow / fast:.0f}"]


def rounds_by_time(pairs: list[list[int]], window: int) -> int:
    """One pass through the payments, which are in order, that keeps the chains which end at each account."""
    chains: defaultdict[int, list[tuple[int, tuple[int, ...]]]] = defaultdict(list)
    rounds = 0
    for now, (payer, payee) in enumerate(pairs):
        chains[payer] = [chain for chain in chains[payer] if now - chain[0] <= window]
        for start, accounts in [*chains[payer], (now, (payer,))]:
            rounds += accounts[0] == payee
            if payee not in accounts and len(accounts) < LONGEST_ROUND:
                chains[payee].append((start, (*accounts, payee)))
    return rounds


def payment_cases() -> Iterator[tuple[int, int, Any, Count]]:
    """The number of accounts, the window, the payments and their count."""
    for accounts, window in [(5000, 100), (5000, 5000), (100_000, 100_000), (50, 50)]:
        pairs = np.random.default_rng(1).integers(accounts, size=(PAYMENTS, 2))
        graph, times = cs.Graph.from_edges(pairs, directed=True), np.arange(PAYMENTS)
        count = partial(cs.count_cycles, graph, LONGEST_ROUND, time=times, window=window, total=True)
        yield accounts, window, pairs, count


def payments() -> Iterator[list[str]]:
    for accounts, window, pairs, count in payment_cases():
        elapsed, rounds = best_time(partial(count, threads=1))
        check(f"{accounts} accounts", rounds, rounds_by_time(pairs.tolist(), window))
        yield [f"{accounts:,}", f"{window:,}", f"{rounds:,}", seconds(elapsed)]


def first_of(graph: cs.Graph, length: int) -> list[Any]:
    return next(cs.simple_cycles(graph, min_length=length))


def long_cycles() -> Iterator[list[str]]:
    tree = stacked(2000, 3)
    for name, graph, length in [
        ("10x10 grid", nx.grid_2d_graph(10, 10), 100),
        ("40x40 grid", nx.grid_2d_graph(40, 40), 1600),
        ("Cubic, 140 vertices", nx.random_regular_graph(3, 140, seed=1), 140),
        ("Random 3-tree, 2,000 vertices", tree, int(cs.count_cycles(tree).nonzero()[0][-1])),
    ]:
        elapsed, cycle = timed(partial(first_of, cs.Graph(graph), length))
        check(name, (len(set(cycle)), nx.is_path(graph, [*cycle, cycle[0]])), (length, True))
        yield [name, f"{length:,}", seconds(elapsed)]


def main() -> None:
    print_table("Chordless cycles", ["Graph", "Cycles", "cyclesieve", "networkx", "Ratio"], chordless())
    print_table("Rounds of payments", ["Accounts", "Window", "Rounds", "Time"], payments())
    print_table("A longest cycle", ["Graph", "Length", "First result"], long_cycles())
