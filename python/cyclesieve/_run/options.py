"""The keyword options that many functions share, and the checks on plain arguments."""

from __future__ import annotations

import copy
import difflib
import math
import numbers
import os
import sys
import time
from collections.abc import Callable, Collection, Mapping
from contextlib import AbstractContextManager
from typing import TYPE_CHECKING, Any, TypedDict, TypeVar

import numpy as np

from cyclesieve import _core
from cyclesieve._base.names import ENGINES, Engine, Parallel
from cyclesieve._run.progress import Progress

if TYPE_CHECKING:
    from cyclesieve._graph.edges import EdgeTable
    from cyclesieve._run.parts import Keeper

T = TypeVar("T")


class GraphOptions(TypedDict, total=False):
    """How an input becomes a graph."""

    directed: bool | None
    weight: bool | str | None
    parallel: Parallel


class Options(GraphOptions, total=False):
    """The options of every function that counts."""

    engine: Engine
    threads: int | None
    timeout: float | None
    memory_limit: int | None
    progress: bool | Callable[[float], object] | None
    checkpoint: str | os.PathLike[str] | None
    executor: Any


class RunOptions:
    """Checked run options. The clock of `timeout` starts when they are made."""

    # A keeper sets these.
    keeper: Keeper | None = None
    workers: int | None = None
    basis: tuple[int, int, int] | None = None

    def __init__(self, options: Options) -> None:
        self.engine = one_of("engine", options.get("engine", "auto"), ENGINES)
        threads, limit, timeout = options.get("threads"), options.get("memory_limit"), options.get("timeout")
        self.threads = None if threads is None else whole_number("threads", threads, least=1)
        self.memory_limit = None if limit is None else whole_number("memory_limit", limit, least=1)
        self._deadline = None if timeout is None else time.monotonic() + _seconds(timeout)
        progress = options.get("progress")
        if not (progress is None or isinstance(progress, bool) or callable(progress)):
            raise TypeError(
                f"progress must be True, False or a function of the share that is done, not {progress!r}."
            )
        self.progress = Progress(progress)
        checkpoint = options.get("checkpoint")
        self.checkpoint, self.executor = (
            None if checkpoint is None else _path(checkpoint),
            options.get("executor"),
        )

    @property
    def is_kept(self) -> bool:
        """Whether the work is saved or sent away."""
        return self.checkpoint is not None or self.executor is not None

    def running(self, function: str, table: EdgeTable, query: object) -> AbstractContextManager[None]:
        """The context of a call's work. The arguments tell a checkpoint which job this is."""
        if not self.is_kept:
            return self.progress
        from cyclesieve._run.parts import Keeper

        return Keeper(self).keeping(function, table, query)

    def once(
        self,
        table: EdgeTable,
        query: object,
        count: Callable[[], T],
        is_final: Callable[[T], bool] = lambda _: True,
    ) -> T:
        """The result of a call of the core, from the checkpoint if that has it."""
        return count() if self.keeper is None else self.keeper.remember(table, query, count, is_final)

    @property
    def seconds_left(self) -> float | None:
        return None if self._deadline is None else max(0.0, self._deadline - time.monotonic())

    def for_share_of_time(self, share: float | None) -> RunOptions:
        """A copy that has a share of the time that is left, or no timeout."""
        other, left = copy.copy(self), self.seconds_left
        other._deadline = None if share is None or left is None else time.monotonic() + share * left
        return other

    def check(self) -> None:
        """Raise if the time is up."""
        if self.seconds_left == 0:
            raise self.timeout_error()

    @staticmethod
    def timeout_error() -> TimeoutError:
        return TimeoutError(
            "the count did not finish within the timeout. Lower max_length, or allow more time."
        )

    def require(self, size: int) -> None:
        """Raise if a result of so many bytes does not fit."""
        _core.require_memory(min(size, sys.maxsize), self.memory_limit)


def reject_unknown(function: str, options: Mapping[str, Any], known: Collection[str]) -> None:
    """Raise the error that Python would for a keyword that `function` does not take."""
    for name in options:
        if name not in known:
            close = difflib.get_close_matches(name, [*known, "max_length"], 1)
            mend = f"Did you mean {close[0]!r}?" if close else f"Its options are {', '.join(known)}."
            raise TypeError(f"{function}() got an unexpected keyword argument {name!r}. {mend}")


def whole_number(name: str, value: Any, *, least: int = 0) -> int:
    """`value` as an int. One too large to mean anything but "no limit" is cut to a machine word."""
    if type(value) is not int:
        if isinstance(value, bool) or not isinstance(value, numbers.Real):
            raise TypeError(f"{name} must be a whole number, not {value!r}.")
        if not math.isfinite(value) or value % 1 != 0:
            raise ValueError(f"{name} must be a whole number, not {value!r}. Round it, or leave it out.")
        value = math.floor(value)
    if value < least:
        raise ValueError(f"{name} must be at least {least}, not {value}.")
    return int(min(value, sys.maxsize))


def one_of(name: str, value: object, choices: tuple[str, ...]) -> str:
    if not isinstance(value, str) or value not in choices:
        raise ValueError(f"{name} must be one of {', '.join(map(repr, choices))}, not {value!r}.")
    return value


def flag(name: str, value: object) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise TypeError(f"{name} must be True or False, not {value!r}.")
    return bool(value)


def _path(checkpoint: object) -> str:
    if not isinstance(checkpoint, str | bytes | os.PathLike):
        raise TypeError(f"checkpoint must be the path of a file, not {checkpoint!r}.")
    return os.path.expanduser(os.fsdecode(checkpoint))


def _seconds(timeout: object) -> float:
    if isinstance(timeout, bool) or not isinstance(timeout, numbers.Real):
        raise TypeError(f"timeout must be a number of seconds, not {timeout!r}.")
    if timeout < 0 or timeout != timeout:
        raise ValueError(f"timeout must be zero or more seconds, not {timeout!r}. Pass None for no limit.")
    return float(timeout) if timeout < sys.maxsize else math.inf
