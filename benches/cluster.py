"""What a checkpoint costs, what a second Dask worker gains, and a projection to large clusters."""

from __future__ import annotations

import statistics
import tempfile
import time
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import Any

import cyclesieve as cs
import distributed
import networkx as nx
from cyclesieve._run.dispatch import longest_task
from timing import Count, check, print_table, seconds, timed

PROJECTED_SECONDS = 1000 * 3600


def cases() -> Iterator[tuple[str, Count]]:
    def cycles(graph: Any, length: int | None, engine: Any) -> Count:
        return partial(cs.count_cycles, cs.Graph(graph), length, engine=engine)

    yield "G(26, 1/2), all cycles, sieve", cycles(nx.gnp_random_graph(26, 0.5, seed=1), None, "sieve")
    yield "G(150, 0.07), cycles to 12, halves", cycles(nx.gnp_random_graph(150, 0.07, seed=1), 12, "halves")
    yield "G(150, 0.06), cycles to 10, search", cycles(nx.gnp_random_graph(150, 0.06, seed=1), 10, "search")


def run(count: Count, **options: Any) -> tuple[float, list[int]]:
    elapsed, counts = timed(partial(count, **options))
    return elapsed, counts.tolist()


def with_checkpoint(count: Count) -> tuple[float, list[int]]:
    with tempfile.TemporaryDirectory() as folder:
        return run(count, checkpoint=Path(folder) / "run.ckpt")


@contextmanager
def cluster(workers: int) -> Iterator[Any]:
    dask: Any = distributed
    with (
        dask.LocalCluster(
            n_workers=workers, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
        ) as local,
        dask.Client(local) as client,
    ):
        # Workers import the package when they first need it.
        cs.count_cycles(nx.complete_graph(5), executor=client)
        yield client


def on_dask(workers: int, count: Count) -> tuple[float, list[int]]:
    with cluster(workers) as client:
        return min(run(count, executor=client) for _ in range(2))


def measured() -> Iterator[list[str]]:
    for name, count in cases():
        pairs = [(run(count), with_checkpoint(count)) for _ in range(3)]
        plain, saved = (min(runs) for runs in zip(*pairs, strict=True))
        one, two = on_dask(1, count), on_dask(2, count)
        check(name, [saved[1], one[1], two[1]], 3 * [plain[1]])
        overhead, gain = f"{saved[0] / plain[0] - 1:+.1%}", f"{one[0] / two[0]:.2f}"
        yield [name, seconds(plain[0]), overhead, seconds(one[0]), seconds(two[0]), gain]


class Stopwatch(Executor):
    """Tells each task to stop at the first chance, and times it."""

    def __init__(self) -> None:
        self.times: list[float] = []

    def submit(self, function: Callable[..., Any], /, *tasks: Any, **_: Any) -> Future[Any]:
        future: Future[Any] = Future()
        start = time.thread_time()
        future.set_result(function(tasks[0]._replace(seconds=0.0)))
        self.times.append(time.thread_time() - start)
        return future


def round_trip() -> float:
    with cluster(1) as client:
        executor = client.get_executor(pure=False)
        return statistics.median(timed(lambda: executor.submit(abs, 1).result())[0] for _ in range(100))


def longest_slice() -> float:
    """The longest shard of `halves` in the first minute of a count of about the projected size."""
    watch, graph = Stopwatch(), nx.gnp_random_graph(150, 0.07, seed=1)
    with suppress(TimeoutError), warnings.catch_warnings():
        warnings.simplefilter("ignore", cs.LongRunWarning)
        cs.count_cycles(graph, 19, engine="halves", executor=watch, timeout=60)
    return max(watch.times)


def projected(latency: float) -> Iterator[list[str]]:
    """Each task pays a round trip, and at the end all cores wait for the longest task or shard."""
    for name, count in cases():
        watch = Stopwatch()
        count(executor=watch)
        # The others can stop anywhere, however large the count.
        longest, shares = longest_slice() if "halves" in name else max(watch.times), []
        for cores in (64, 1024):
            ideal, task = PROJECTED_SECONDS / cores, longest_task(cores)
            shares.append(f"{ideal / (ideal * (1 + latency / task) + max(task, longest)):.0%}")
        yield [name, f"{len(watch.times):,}", seconds(longest), *shares]


def main() -> None:
    header = ["Count", "2 threads", "With a checkpoint", "1 Dask worker", "2 workers", "Speed-up"]
    print_table("Checkpoints and clusters", header, measured())
    latency = round_trip()
    title = f"A projection for 1,000 core-hours, with {seconds(latency)} for a task's round trip"
    print_table(title, ["Count", "Shards", "The longest", "64 cores", "1,024 cores"], projected(latency))
