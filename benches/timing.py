"""What all benchmarks share: a clock, a gauge of memory, a check on answers, and Markdown tables."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any, TypeVar

T = TypeVar("T")
Count = Callable[..., Any]
"""A count that still takes run options."""


def timed(work: Callable[[], T]) -> tuple[float, T]:
    start = time.perf_counter()
    result = work()
    return time.perf_counter() - start, result


def best_time(work: Callable[[], T], *, repeats: int = 5, budget: float = 6.0) -> tuple[float, T]:
    """The least of several timings, which is the one that other processes disturbed least."""
    times: list[float] = []
    while True:
        elapsed, result = timed(work)
        times.append(elapsed)
        if len(times) == repeats or sum(times) > budget:
            return min(times), result


def in_turns(*rivals: Callable[[], Any], rounds: int = 7) -> list[float]:
    """The least time of each. They take turns, so that a slow spell of the machine hits all."""
    times = [[timed(rival)[0] for rival in rivals] for _ in range(rounds)]
    return [min(own) for own in zip(*times, strict=True)]


def peak_kilobytes() -> int:
    """Of this process, on Linux. `getrusage` would include the peak of the parent."""
    return int(Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0])


def check(name: str, got: object, expected: object) -> None:
    if got != expected:
        raise SystemExit(f"{name}: got {got}, but the answer is {expected}")


def seconds(value: float) -> str:
    if value < 1e-3:
        return f"{value * 1e6:.0f} µs"
    return f"{value:.2f} s" if value >= 0.995 else f"{value * 1000:.3g} ms"


def print_table(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print each row as soon as it is measured."""
    print(f"\n## {title}\n\n| {' | '.join(header)} |\n|---{'|--:' * (len(header) - 1)}|")
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)
