"""With a checkpoint or an executor the core hands over its larger parts, to be counted here or sent away."""

from __future__ import annotations

import contextlib
import hashlib
import sys
from collections.abc import Iterator, Sequence
from dataclasses import replace

from cyclesieve import _core
from cyclesieve._graph.edges import EdgeTable
from cyclesieve._run.checkpoint import Fingerprint, PlannedResources, Shards
from cyclesieve._run.dispatch import count_on_executor
from cyclesieve._run.json_values import digest
from cyclesieve._run.options import RunOptions
from cyclesieve._run.pace import BehindForecast, PartProgress
from cyclesieve._run.pools import Pool
from cyclesieve._run.tasks import Task
from cyclesieve._run.writer import CheckpointWriter

_ONE_ROOT, _EMPTY_TALLY = [[[0, 1]]], b"\0"


def for_planning(run: RunOptions) -> RunOptions:
    """The options under which the planner forecasts a count that is saved or sent."""
    pool = _as_pool(run)
    resources = _resources(run, pool)
    return _planned(run, None if pool is None else resources["cores"], resources)


@contextlib.contextmanager
def handing_over(run: RunOptions, function: str, table: EdgeTable, query: object) -> Iterator[RunOptions]:
    """The context of such a count, and its options. A checkpoint has to match the other arguments."""
    pool = _as_pool(run)
    resources = _resources(run, pool)
    cores = resources["cores"]
    with contextlib.ExitStack() as stack:
        if run.checkpoint is not None:
            writer = CheckpointWriter(run.checkpoint, cores, run.deadline)
            graph = writer.digest_of(table)
            fingerprint = Fingerprint(function=function, graph=graph, query=digest(query), engine=run.engine)
            resources = stack.enter_context(writer.recording(fingerprint, resources))
            run = replace(run, writer=writer)
        run = _planned(run, None if pool is None else cores, resources)
        with run.progress:
            yield PartCounter(run, pool).options()


def _as_pool(run: RunOptions) -> Pool | None:
    if (executor := run.executor) is None:
        return None
    distributed = sys.modules.get("distributed")
    client = getattr(executor, "_client", executor)
    if distributed is not None and isinstance(client, distributed.Client):
        from cyclesieve._run.dask import DaskPool

        return DaskPool(client, executor, run)
    if isinstance(executor, type) or not callable(getattr(executor, "submit", None)):
        raise TypeError(
            f"executor must be a concurrent.futures.Executor or a dask.distributed.Client, not {executor!r}."
        )
    return Pool(executor)


def _resources(run: RunOptions, pool: Pool | None) -> PlannedResources:
    threads, memory = _core.resources()
    threads = run.threads or threads
    if pool is None:
        return PlannedResources(cores=threads, threads=threads, bytes=(run.memory_limit or memory) // threads)
    return PlannedResources(cores=pool.width(), threads=threads, bytes=pool.bytes_per_task(run.memory_limit))


def _planned(run: RunOptions, workers: int | None, resources: PlannedResources) -> RunOptions:
    machine = resources["cores"], resources["threads"], resources["bytes"]
    return replace(run, workers=workers, planned_for=machine)


class PartCounter:
    """The core calls this. A part comes as a payload of bytes, and is known by their digest."""

    def __init__(self, run: RunOptions, pool: Pool | None) -> None:
        self._run, self._pool, self._writer = run, pool, run.writer

    def options(self) -> RunOptions:
        """Those that lead the core here. To store them would make a cycle, which keeps the graph alive."""
        return replace(self._run, host=self)

    @property
    def is_resuming(self) -> bool:
        return self._writer is not None and self._writer.has_parts

    def saved_method(self, payload: bytes) -> str | None:
        """The method that has saved work on a part."""
        return self._saved(hashlib.sha256(payload).hexdigest())[0]

    def count(
        self,
        payload: bytes,
        method: str,
        memory_limit: int | None,
        seconds: float,
        pace: _core.Pace,
        span: Sequence[float],
    ) -> bytes | float:
        """The tally of a part, or if the method falls behind its `pace` a new forecast.

        `seconds` is the forecast on one core, and `span` the part's place in the progress of the count.
        """
        key, writer = hashlib.sha256(payload).hexdigest(), self._writer
        saved_method, shards, tally = self._saved(key)
        if saved_method == method and not shards:
            # Thousands of blocks may be alike, and so be one finished part.
            return tally
        part = _core.StoredPart(payload)
        work = _core.ResumableCount(part, method, shards if saved_method == method else None, memory_limit)
        if saved_method == method:
            work.commit([], [], tally)
        if writer:
            writer.start_part(key, method, work)
        shards = work.shards()
        progress = PartProgress(work, pace, span, self.options())
        try:
            if shards and (self._pool is None or work.is_best_kept_here()):
                progress.advance_here(memory_limit)
            elif shards and self._pool is not None:
                template = Task(_core.__version__, key, method, [], seconds, payload=payload)
                count_on_executor(work, part, template, self._pool, self._run, progress.tick)
        except BehindForecast as behind:
            if writer:
                writer.drop_part(key)
            return behind.seconds
        shards, tally = work.snapshot()
        if writer:
            writer.finish_part(shards, tally)
        return tally

    def _saved(self, key: str) -> tuple[str | None, Shards, bytes]:
        """A single root that is not done, with an empty tally and no tables, is no saved work."""
        writer = self._writer
        if writer is None or (saved := writer.saved_part(key)) is None:
            return None, [], b""
        return (
            (None, [], b"")
            if saved[1:] == (_ONE_ROOT, _EMPTY_TALLY) and not writer.has_tables(key)
            else saved
        )
