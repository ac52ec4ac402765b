"""Shards on threads, processes and a Dask cluster."""

import _thread
import json
import multiprocessing
import os
import random
import signal
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import cyclesieve as cs
import networkx as nx
import numpy as np
import oracles
import pytest
from executors import CASES, Hasty, complete, cycles

pytestmark = pytest.mark.filterwarnings("ignore::cyclesieve.LongRunWarning")

ENDLESS = cs.Graph(nx.gnp_random_graph(80, 0.5, seed=1))


@pytest.mark.parametrize("name", CASES)
def test_work_that_is_cut_anywhere_adds_up(name):
    (count, expected), executor = CASES[name], Hasty()
    assert count(executor=executor) == pytest.approx(expected, rel=1e-12 * (name == "subsets"))
    assert len(executor.tasks) > 3


@pytest.mark.parametrize("directed", [False, True])
def test_uneven_graphs_match_held_karp(engine, directed):
    rng, n = random.Random(1), 11
    graph = nx.gnp_random_graph(n, 0.7, seed=2, directed=directed)
    weights = oracles.matrix(n, [(u, v, rng.choice([1, -2, 3])) for u, v in graph.edges], directed)
    expected = np.stack([oracles.held_karp_paths(weights.tolist(), source) for source in range(n)], axis=1)
    run = {"directed": directed, "engine": engine, "executor": Hasty()}
    closed, sides = np.diagonal(expected, axis1=1, axis2=2), 1 if directed else 2
    assert cs.path_series(weights, sources=[0, 1], **run).tolist() == expected[:, :2].tolist()
    assert cs.count_cycles(weights, by="vertex", **run)[3:].tolist() == (closed[3:] // sides).tolist()
    assert (
        cs.count_paths(weights, source=3, **run).tolist() == (expected[:, 3].sum(1) - closed[:, 3]).tolist()
    )


def test_a_single_sweep_stays_at_home():
    counts = cs.count_cycles(nx.grid_2d_graph(6, 6), engine="frontier", executor=Hasty(lifetime=0))
    assert counts.sum() == 1222363  # OEIS A140517


def test_the_planner_knows_what_cannot_be_cut():
    class Large(Hasty):
        max_workers = 1000

    def gain(graph, engine):
        alone, spread = (cs.plan(graph, engine=engine, threads=1, executor=e) for e in (None, Large()))
        return alone.seconds / spread.seconds

    assert gain(complete(30), "sieve") > 500
    assert gain(nx.grid_2d_graph(12, 12), "frontier") < 2


def test_each_process_gets_the_graph_about_once():
    class Spy(ProcessPoolExecutor):
        def submit(self, function, task):
            payloads.append(task.payload is not None)
            return super().submit(function, task._replace(seconds=0.001))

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


@pytest.mark.filterwarnings("ignore::ResourceWarning", "ignore::DeprecationWarning")
@pytest.mark.filterwarnings("ignore::pytest.PytestUnraisableExceptionWarning")
def test_a_dask_cluster_that_loses_a_worker(tmp_path):
    from distributed import Client, LocalCluster

    def kill_a_worker(share):
        shares.append(share)
        if len(shares) > 4 and pids:
            os.kill(pids.popitem()[1], getattr(signal, "SIGKILL", signal.SIGTERM))
            pids.clear()

    with (
        LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
            local_directory=str(tmp_path),
        ) as cluster,
        Client(cluster) as client,
    ):
        pids, shares, path = client.run(os.getpid), [], tmp_path / "run.ckpt"
        counts = cs.count_cycles(
            complete(23), engine="sieve", executor=client, checkpoint=path, progress=kill_a_worker
        )
        assert counts[3:].tolist() == [cycles(23, k) for k in range(3, 24)]
        assert not pids
        assert shares == sorted(shares)
        assert shares[-1] == 1

        with pytest.raises(TimeoutError):
            cs.count_cycles(ENDLESS, 40, engine="halves", executor=client, timeout=0.5)
        assert not any(name.startswith("cyclesieve") for name in cluster.scheduler.worker_plugins)
        command = [sys.executable, "-m", "cyclesieve", "cycles", "-", "--undirected", "--json"]
        command += ["--scheduler", cluster.scheduler_address, "--checkpoint", str(tmp_path / "cli.ckpt")]
        text = "".join(f"{u} {v}\n" for u, v in complete(9).edges)
        done = subprocess.run(command, input=text, capture_output=True, text=True, check=True)
        assert json.loads(done.stdout)["counts"][9] == cycles(9, 9)
    with pytest.raises(ValueError, match="Dask client that is closed"):
        cs.count_cycles(complete(5), executor=client)
