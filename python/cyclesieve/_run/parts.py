"""Sees a call through that has a checkpoint or an executor. The core hands it the larger pieces."""

from __future__ import annotations

import base64
import contextlib
import hashlib
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import TypeVar

from cyclesieve import _core
from cyclesieve._base.polling import heeding
from cyclesieve._base.warnings import warn
from cyclesieve._graph.edges import EdgeTable
from cyclesieve._run.checkpoint import REVISION, Checkpoint, Job, Plan, Record, SavedPiece, Shards
from cyclesieve._run.dispatch import spread
from cyclesieve._run.json_values import digest, pack, unpack
from cyclesieve._run.options import RunOptions
from cyclesieve._run.pace import Monitor, Overdue
from cyclesieve._run.pools import as_pool
from cyclesieve._run.tasks import Task

T = TypeVar("T")

_INTERVAL = 2.0
_THRIFT = 100
"""Work goes on for this many times as long as a save took."""

_ONE_ROOT, _NO_SUMS = [[[0, 1]]], "AA=="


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
        self._digested: tuple[EdgeTable, str] | None = None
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
                    function=function,
                    graph=self._digest_of(table),
                    query=digest(query),
                    engine=self._run.engine,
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
        key, answers = digest([self._digest_of(table), query]), self._record["answers"]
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

    def first_known(self, table: EdgeTable, queries: Iterable[object]) -> int | None:
        """The place of the first of some steps whose answer is saved."""
        if self._record is None or not self._record["answers"]:
            return None
        graph, answers = self._digest_of(table), self._record["answers"]
        return next((place for place, query in enumerate(queries) if digest([graph, query]) in answers), None)

    def doubt_sweeps(self, are_answers_right: Callable[[], bool]) -> None:
        """Drop what the frontier engine has saved, if that was before the present revision."""
        record = self._record
        if record is None or record.get("revision", 0) >= REVISION:
            return
        record["pieces"] = {
            key: piece for key, piece in record["pieces"].items() if piece["method"] != "frontier"
        }
        if record["answers"] and not are_answers_right():
            record["answers"].clear()
            warn(
                f"The checkpoint {self._run.checkpoint!r} holds a wrong count, from a release that could not "
                "combine by with through. The count starts again. Name a new file to have it saved.",
                RuntimeWarning,
            )
        record["revision"] = REVISION

    @property
    def is_resuming(self) -> bool:
        return self._record is not None and bool(self._record["pieces"])

    def saved_method(self, payload: bytes) -> str | None:
        """Called by the planner: the method that has saved work on a piece."""
        saved = self._saved_piece(hashlib.sha256(payload).hexdigest())
        return None if saved is None else saved["method"]

    def count(
        self,
        payload: bytes,
        method: str,
        memory_limit: int | None,
        seconds: float,
        pace: _core.Pace,
        span: Sequence[float],
    ) -> bytes | float:
        """Called by the core: the sums of a piece, or if the method falls behind its `pace` a new forecast.

        `seconds` is the forecast on one core, and `span` the piece's place in the progress of the count.
        """
        key = hashlib.sha256(payload).hexdigest()
        saved = self._saved_piece(key)
        if saved is not None and not saved["shards"]:
            # Thousands of blocks may be alike, and so be one finished piece.
            return base64.b64decode(saved["sums"])
        piece = _core.Piece(payload)
        if saved is not None and saved["method"] == method:
            work = _core.Work(piece, method, saved["shards"], memory_limit)
            work.settle([], [], base64.b64decode(saved["sums"]))
        else:
            work = _core.Work(piece, method, None, memory_limit)
        self._current, shards = (key, method, work), work.shards()
        monitor = Monitor(work, pace, span, self._run, self._save_if_due)
        try:
            # One sweep cannot be cut, and here it has all threads.
            if shards and (self._pool is None or (method == "frontier" and shards == _ONE_ROOT)):
                monitor.advance_here(memory_limit)
            elif shards and self._pool is not None:
                model = Task(_core.__version__, key, method, [], seconds, payload=payload)
                spread(work, piece, model, self._pool, self._run, partial(monitor.tick, self._cores))
        except Overdue as overdue:
            self._current = None
            if self._record is not None:
                self._record["pieces"].pop(key, None)
            return overdue.seconds
        shards, sums = work.snapshot()
        self._note(key, method, shards, sums)
        self._current = None
        return sums

    def _saved_piece(self, key: str) -> SavedPiece | None:
        """A single root that is not done, with no sums, is no saved work."""
        saved = None if self._record is None else self._record["pieces"].get(key)
        return None if saved is None or (saved["shards"], saved["sums"]) == (_ONE_ROOT, _NO_SUMS) else saved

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
                    job=job,
                    plan=self._plan,
                    seconds=0.0,
                    finished=False,
                    answers={},
                    pieces={},
                    revision=REVISION,
                )
                file.write(self._record)
            self._file, self._plan, self._saved = file, self._record["plan"], time.monotonic()
            try:
                yield
                self._record["finished"] = self._whole
            finally:
                self._save()

    def _save_if_due(self) -> None:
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

    def _digest_of(self, table: EdgeTable) -> str:
        """A job and its step mostly have the same graph, which may be large."""
        if self._digested is None or self._digested[0] is not table:
            with heeding(self._run):
                self._digested = (
                    table,
                    digest([len(table.nodes), table.directed, table.tails, table.heads, table.weights]),
                )
        return self._digested[1]
