"""Shards on threads, processes and executors that misbehave."""

import _thread
import contextlib
import multiprocessing
import random
import threading
import time
from concurrent.futures import CancelledError, Future, ProcessPoolExecutor, ThreadPoolExecutor

import cyclesieve as cs
import networkx as nx
import numpy as np
import oracles
import pytest
from executors import CASES, DIVISIBLE, Hasty, complete, cycles

pytestmark = pytest.mark.filterwarnings("ignore::cyclesieve.LongRunWarning")

ENDLESS = cs.Graph(nx.gnp_random_graph(80, 0.5, seed=1))


@pytest.mark.parametrize("name", DIVISIBLE)
def test_work_that_is_cut_anywhere_adds_up(name):
    (count, expected), executor = DIVISIBLE[name], Hasty()
    assert count(executor=executor) == pytest.approx(expected, rel=1e-12 * (name == "subsets"))
    assert len(executor.tasks) > 3


@pytest.mark.parametrize("directed", [False, True])
def test_uneven_graphs_match_held_karp(long_engine, directed):
    rng, n = random.Random(1), 11
    graph = nx.gnp_random_graph(n, 0.7, seed=2, directed=directed)
    weights = oracles.matrix(n, [(u, v, rng.choice([1, -2, 3])) for u, v in graph.edges], directed)
    expected = np.stack([oracles.held_karp_paths(weights.tolist(), source) for source in range(n)], axis=1)
    run = {"directed": directed, "engine": long_engine, "executor": Hasty()}
    closed, sides = np.diagonal(expected, axis1=1, axis2=2), 1 if directed else 2
    assert cs.path_series(weights, sources=[0, 1], **run).tolist() == expected[:, :2].tolist()
    assert cs.count_cycles(weights, by="vertex", **run)[3:].tolist() == (closed[3:] // sides).tolist()
    from_one = expected[:, 3].sum(1) - closed[:, 3]
    assert cs.count_paths(weights, source=3, **run).tolist() == from_one.tolist()


def test_a_short_sweep_stays_at_home():
    counts = cs.count_cycles(nx.grid_2d_graph(6, 6), engine="frontier", executor=Hasty(lifetime=0))
    assert counts.sum() == 1222363  # OEIS A140517


def test_the_planner_knows_what_cannot_be_cut():
    class Large(Hasty):
        max_workers = 1000

    def gain(graph, engine):
        alone, spread = (cs.plan(graph, engine=engine, threads=1, executor=e) for e in (None, Large()))
        return alone.seconds / spread.seconds

    assert gain(complete(30), "sieve") > 500
    # Floats have no residues, and a lattice is wide for too long to be cut into groups.
    assert gain(cs.Graph(nx.to_numpy_array(nx.grid_2d_graph(12, 30)) / 2, directed=False), "frontier") < 3


def test_each_process_gets_the_graph_about_once():
    class Spy(ProcessPoolExecutor):
        def submit(self, function, task):
            payloads.append(task.payload is not None)
            return super().submit(function, task._replace(seconds=0.0))

    payloads = []
    with Spy(2, multiprocessing.get_context("spawn")) as pool:
        assert cs.count_cycles(complete(21), engine="sieve", executor=pool)[21] == cycles(21, 21)
    assert 1 <= sum(payloads) <= 4 < len(payloads) / 2


@pytest.mark.parametrize("engine", ["search", "halves", "sieve"])
def test_a_timeout_or_ctrl_c_frees_the_threads(engine):
    start = time.monotonic()

    def interrupt(_share):
        if time.monotonic() > start + 0.4:
            _thread.interrupt_main()

    # Leaving the block waits for the tasks.
    with ThreadPoolExecutor(2) as pool:
        with pytest.raises(KeyboardInterrupt):
            cs.count_cycles(ENDLESS, 40, engine=engine, executor=pool, progress=interrupt)
        with pytest.raises(TimeoutError):
            cs.count_cycles(ENDLESS, 40, engine=engine, executor=pool, timeout=0.3)
        assert cs.count_cycles(complete(9), engine=engine, executor=pool)[9] == cycles(9, 9)


def test_bad_executors():
    for executor in ("tcp://127.0.0.1:8786", ThreadPoolExecutor, 4):
        with pytest.raises(TypeError, match="executor must be"):
            cs.count_cycles(complete(5), executor=executor)
    with ThreadPoolExecutor(1) as pool:
        pass
    with pytest.raises(RuntimeError, match="after shutdown"):
        cs.count_cycles(complete(5), executor=pool)


def test_a_task_that_does_not_return_is_sent_again_and_counts_once():
    class Forgetful(Hasty):
        """Holds back the results of the first two tasks. One comes with that of its copy, and one never."""

        def submit(self, function, task):
            future = super().submit(function, task)
            if len(held) < 2:
                held.append((task.shards, Future(), future.result()))
                return held[-1][1]
            shards, late, result = held[0]
            if task.shards == shards and not late.done():
                late.set_result(result)
            return future

    held, (count, expected) = [], CASES["sieve"]
    assert count(executor=Forgetful()) == expected
    assert held[0][1].done()
    assert not held[0][1].cancelled()


@pytest.mark.parametrize("period", [5, 1])
def test_cancelled_tasks_are_sent_again_but_not_for_ever(period):
    class Cancelling(Hasty):
        def submit(self, function, task):
            future = super().submit(function, task)
            if len(self.tasks) % period == 0 and len(self.tasks) < 30:
                future = Future()
                future.cancel()
            return future

    count, expected = CASES["sieve"]
    with pytest.raises(CancelledError) if period == 1 else contextlib.nullcontext():
        assert count(executor=Cancelling()) == expected


@pytest.mark.parametrize("blocking", ["submit", "cancel"])
@pytest.mark.parametrize("error", [TimeoutError, KeyboardInterrupt])
def test_an_executor_that_blocks_does_not_hold_up_the_end(blocking, error):
    class Stuck(Future):
        def cancel(self):
            gate.wait()
            cancelled.set()

    class Blocking(Hasty):
        def submit(self, function, task):
            called.set()
            if blocking == "submit":
                gate.wait()
            return Stuck()

    def interrupt(_share):
        if called.is_set():
            _thread.interrupt_main()

    gate, called, cancelled = (threading.Event() for _ in range(3))
    stop = {"timeout": 1} if error is TimeoutError else {"progress": interrupt}
    try:
        with pytest.raises(error):
            cs.count_cycles(complete(30), engine="sieve", executor=Blocking(), **stop)
    finally:
        gate.set()
    assert cancelled.wait(60)
