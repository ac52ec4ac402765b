"""The options of a count: as callers give them, and checked, as the core and the layers above read them."""

from __future__ import annotations

import math
import numbers
import os
import sys
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypeVar

from cyclesieve import _core
from cyclesieve._base.checks import one_of, whole_number
from cyclesieve._base.names import ENGINE_CHOICES
from cyclesieve._base.polling import check_deadline, deadline_after, seconds_until
from cyclesieve._graph.edges import EdgeTable
from cyclesieve._graph.graph import GraphOptions
from cyclesieve._run.progress import Progress

if TYPE_CHECKING:
    from typing_extensions import Unpack as Unpack

    from cyclesieve._run.writer import CheckpointWriter
else:
    # Annotations are not evaluated, and before Python 3.11 only type checkers know this.
    Unpack = None

T = TypeVar("T")


class Options(GraphOptions, total=False):
    """The options of every function that counts."""

    engine: str
    threads: int | None
    timeout: float | None
    memory_limit: int | None
    progress: bool | Callable[[float], object] | None
    checkpoint: str | os.PathLike[str] | None
    executor: Any


@dataclass(slots=True)
class RunOptions:
    """Checked run options, which are never changed. The core reads them by name."""

    engine: str
    threads: int | None
    memory_limit: int | None
    deadline: float | None
    progress: Progress
    checkpoint: str | None = None
    executor: Any = None
    workers: int | None = None
    """How many tasks the executor runs at once."""
    planned_for: tuple[int, int, int] | None = None
    """The cores, threads and bytes for each core to plan for, if not those of this machine."""
    host: object = None
    """The `PartCounter` to which the core hands the larger parts."""
    by_arc: object = None
    """The function that makes the counts by arc behind one by edge, if they are to be saved."""
    writer: CheckpointWriter | None = None

    @property
    def is_saved_or_sent(self) -> bool:
        return self.checkpoint is not None or self.executor is not None

    @property
    def seconds_left(self) -> float | None:
        return None if self.deadline is None else seconds_until(self.deadline)

    def aside(self, share_of_time: float | None) -> RunOptions:
        """For a count that is not shown, saved or sent. It has a share of the time left, or no timeout."""
        left = self.seconds_left
        deadline = None if share_of_time is None or left is None else deadline_after(share_of_time * left)
        return RunOptions(self.engine, self.threads, self.memory_limit, deadline, Progress(False))

    def once(
        self,
        table: EdgeTable,
        step: object,
        count: Callable[[], T],
        is_final: Callable[[T], bool] = lambda _: True,
    ) -> T:
        """The result of a call of the core, from the checkpoint if that has it."""
        return count() if self.writer is None else self.writer.remember(table, step, count, is_final)

    def check(self) -> None:
        """Raise if the time is up."""
        check_deadline(self.deadline)

    def require(self, size: int) -> None:
        """Raise if a result of so many bytes does not fit."""
        _core.require_memory(min(size, sys.maxsize), self.memory_limit)


def checked_run(options: Options) -> RunOptions:
    """The clock of `timeout` starts here."""
    if not options:
        return RunOptions("auto", None, None, None, Progress(None))
    threads, limit, timeout = options.get("threads"), options.get("memory_limit"), options.get("timeout")
    checkpoint = options.get("checkpoint")
    return RunOptions(
        one_of("engine", options.get("engine", "auto"), ENGINE_CHOICES),
        None if threads is None else whole_number("threads", threads, least=1),
        None if limit is None else whole_number("memory_limit", limit, least=1),
        None if timeout is None else deadline_after(checked_timeout(timeout)),
        Progress(options.get("progress")),
        None if checkpoint is None else _path(checkpoint),
        options.get("executor"),
    )


def _path(checkpoint: object) -> str:
    if not isinstance(checkpoint, str | bytes | os.PathLike):
        raise TypeError(f"checkpoint must be the path of a file, not {checkpoint!r}.")
    return os.path.expanduser(os.fsdecode(checkpoint))


def checked_timeout(timeout: object) -> float:
    if isinstance(timeout, bool) or not isinstance(timeout, numbers.Real):
        raise TypeError(f"timeout must be a number of seconds, not {timeout!r}.")
    if timeout < 0 or timeout != timeout:
        raise ValueError(f"timeout must be zero or more seconds, not {timeout!r}. Pass None for no limit.")
    return float(timeout) if timeout < sys.maxsize else math.inf
