"""Sees a call through that has a checkpoint or an executor. The core hands it the larger pieces."""

from __future__ import annotations

import base64
import contextlib
import copy
import hashlib
import time
from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

from cyclesieve import _core
from cyclesieve._edges import EdgeTable
from cyclesieve._options import RunOptions
from cyclesieve._progress import Progress
from cyclesieve._warnings import warn
from cyclesieve._work.checkpoint import Checkpoint, Job, Plan, Record, Shards
from cyclesieve._work.dealer import spread
from cyclesieve._work.pools import as_pool
from cyclesieve._work.tasks import Task
from cyclesieve._work.values import digest, pack, unpack

T = TypeVar("T")

_INTERVAL = 2.0
_THRIFT = 100
"""Work goes on for this many times as long as a save took."""


class Keeper:
    def __init__(self, run: RunOptions) -> None:
        self._run, self._pool = run, None if run.executor is None else as_pool(run)
        threads, memory = _core.resources()
        threads = run.threads or threads
        self._cores = threads if self._pool is None else self._pool.width()
        each = (
            (run.memory_limit or memory) // threads
            if self._pool is None
            else self._pool.bytes_per_task(run.memory_limit)
        )
        self._plan = Plan(cores=self._cores, threads=threads, bytes=each)
        self._file: Checkpoint | None = None
        """Set while there is a file to write."""
        self._record: Record | None = None
        self._current: tuple[str, str, _core.Work] | None = None
        self._saved, self._costs, self._failed, self._whole = time.monotonic(), (0.0, 0.0), False, True

    def advise(self) -> None:
        """Tell the planner what to plan for."""
        self._run.workers = None if self._pool is None else self._cores
        self._run.basis = self._plan["cores"], self._plan["threads"], self._plan["bytes"]

    @contextlib.contextmanager
    def keeping(self, function: str, table: EdgeTable, query: object) -> Iterator[None]:
        """The context of the whole call."""
        with contextlib.ExitStack() as stack:
            if self._run.checkpoint is not None:
                job = Job(
                    function=function, graph=_digest_of(table), query=digest(query), engine=self._run.engine
                )
                stack.enter_context(self._recording(Checkpoint(self._run.checkpoint), job))
            self.advise()
            self._run.keeper = self
            stack.callback(setattr, self._run, "keeper", None)
            with self._run.progress:
                yield

    def remember(
        self, table: EdgeTable, query: object, count: Callable[[], T], is_final: Callable[[T], bool]
    ) -> T:
        """What `count` gives or has given. A call may have several such steps."""
        if self._record is None:
            return count()
        key, answers = digest([_digest_of(table), query]), self._record["answers"]
        if key in answers:
            found: T = unpack(answers[key])
            return found
        answer = count()
        if is_final(answer):
            answers[key] = pack(answer)
            self._record["pieces"].clear()
        else:
            self._whole = False
        return answer

    def count(
        self, payload: bytes, methods: Sequence[str], memory_limit: int | None, predicted: tuple[float, float]
    ) -> bytes:
        """Called by the core. A second method stands by in case the first runs out of memory.

        `predicted` is the seconds of the whole count, and those of this piece on one core.
        """
        key, piece = hashlib.sha256(payload).hexdigest(), _core.Piece(payload)
        saved = None if self._record is None else self._record["pieces"].get(key)
        self._run.progress.update(predicted[0])
        method = methods[0] if saved is None else saved["method"]
        work = _core.Work(piece, method, None if saved is None else saved["shards"], memory_limit)
        if saved is not None:
            work.settle([], [], base64.b64decode(saved["sums"]))
        try:
            self._finish((key, method, work), piece, payload, memory_limit, predicted[1])
        except MemoryError:
            if method != methods[0] or len(methods) == 1:
                raise
            method, work = methods[1], _core.Work(piece, methods[1], None, memory_limit)
            self._finish((key, method, work), piece, payload, memory_limit, predicted[1])
        shards, sums = work.snapshot()
        self._note(key, method, shards, sums)
        self._current = None
        return sums

    def _finish(
        self,
        current: tuple[str, str, _core.Work],
        piece: _core.Piece,
        payload: bytes,
        memory_limit: int | None,
        seconds: float,
    ) -> None:
        key, method, work = self._current = current
        shards = work.shards()
        if not shards:
            return
        # One sweep cannot be cut, and here it has all threads.
        if self._pool is None or (method == "frontier" and shards == [[[0, 1]]]):
            local = copy.copy(self._run)
            local.memory_limit, local.progress = memory_limit, Progress(lambda _: self._tick())
            work.advance(None, local)
        else:
            model = Task(_core.__version__, key, method, [], seconds, payload=payload)
            spread(work, piece, model, self._pool, self._run, self._tick)

    @contextlib.contextmanager
    def _recording(self, file: Checkpoint, job: Job) -> Iterator[None]:
        self._record = file.read(job)
        if self._record is not None and self._record["finished"]:
            yield
            return
        with file.locked():
            self._record = file.read(job)
            if self._record is None:
                self._record = Record(
                    job=job, plan=self._plan, seconds=0.0, finished=False, answers={}, pieces={}
                )
                file.write(self._record)
            self._file, self._plan, self._saved = file, self._record["plan"], time.monotonic()
            self._run.progress.resume(self._record["seconds"] / self._cores)
            try:
                yield
                self._record["finished"] = self._whole
            finally:
                self._save()

    def _tick(self) -> None:
        self._run.progress.update(0.0)
        # One slow save may be chance.
        if self._file is not None and time.monotonic() > self._saved + max(
            _INTERVAL, _THRIFT * min(self._costs)
        ):
            self._save()

    def _note(self, key: str, method: str, shards: Shards, sums: bytes) -> None:
        if self._record is not None:
            text = base64.b64encode(sums).decode()
            self._record["pieces"][key] = {"method": method, "shards": shards, "sums": text}

    def _save(self) -> None:
        assert self._file is not None
        assert self._record is not None
        start = time.monotonic()
        if self._current is not None:
            key, method, work = self._current
            self._note(key, method, *work.snapshot())
        self._record["seconds"] += self._cores * (start - self._saved)
        try:
            self._file.write(self._record)
            self._failed = False
        except OSError as error:
            if not self._failed:
                self._failed = True
                warn(
                    f"The checkpoint {self._file.name!r} cannot be saved: {error.strerror}. "
                    "It keeps its last state, and the count goes on.",
                    RuntimeWarning,
                )
        self._saved, self._costs = start, (self._costs[1], time.monotonic() - start)


def _digest_of(table: EdgeTable) -> str:
    return digest([len(table.nodes), table.directed, table.tails, table.heads, table.weights])
