"""Asks a query under some run options, and counts the outcomes."""

import contextlib
import itertools
import json
import tempfile
import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import cyclesieve as cs
from executors import Crash, Hasty

from differential import verdict


def tiny(rng):
    return int(10 ** rng.uniform(3, 5))


def tight(rng):
    return int(10 ** rng.uniform(5, 7))


# Each gives the options of the calls that come first, and leave their work in the checkpoint.
def unbroken(_rng):
    return [{}]


def timeouts(rng):
    first = 10 ** rng.uniform(-4, -2.5)
    return [{"timeout": first * 3**attempt} for attempt in range(4)]


def failing_progress(rng):
    calls, lifetime = itertools.count(), rng.randint(0, 2)

    def progress(_share):
        if next(calls) >= lifetime:
            raise Crash

    return [{"progress": progress}]


def crashing_executor(rng):
    return [{"executor": Hasty(lifetime=rng.randint(1, 12))} for _ in range(2)]


# The choices for each: plain values, or functions of a random generator.
RUN_OPTIONS = {
    "threads": [None, 1, 3],
    "memory_limit": [None, tiny, tight],
    "executor": [None, lambda _rng: Hasty(), lambda _rng: ThreadPoolExecutor(2)],
    "checkpoint": [None, unbroken, timeouts, failing_progress, crashing_executor],
}


def draw_options(rng, options, boldness):
    """With the probability `boldness` an option leaves its first choice, which is the default."""
    return {
        name: rng.choice(others) if rng.random() < boldness else default
        for name, (default, *others) in options.items()
    }


def draw_run(rng):
    return draw_options(rng, RUN_OPTIONS, 0.5)


def ask(rng, query, choices, outcomes):
    """Raise unless every call gives the right answer, or an error that the docs allow."""
    with contextlib.ExitStack() as stack:

        def settled(choices):
            run = {name: choice(rng) if callable(choice) else choice for name, choice in choices.items()}
            if run.get("executor"):
                stack.enter_context(run["executor"])
            return run

        run = settled(choices)
        if interruptions := run.get("checkpoint"):
            path = run["checkpoint"] = stack.enter_context(tempfile.TemporaryDirectory()) + "/run.ckpt"
            for interruption in interruptions:
                earlier = run | settled(draw_run(rng) | {"checkpoint": path}) | interruption
                if _call(query, earlier) in ("compared", "refused", "overflowed"):
                    break
                outcomes["resumed midway"] += _is_midway(Path(path))
        outcome = _call(query, run)
        if outcome == "out of memory" and run.get("memory_limit"):
            outcomes[outcome] += 1
            outcome = _call(query, run | {"memory_limit": None})
        outcomes[outcome] += 1


def _is_midway(checkpoint):
    """Whether the file holds a part of the work, by the format in docs/long-runs.md."""
    if not checkpoint.exists():
        return False
    _, body, *_ = checkpoint.read_bytes().split(b"\n", 2)
    return any(part["shards"] for part in json.loads(body)["pieces"].values())


def _call(query, run):
    try:
        return _outcome(query, run)
    except (KeyboardInterrupt, SystemExit):
        raise
    # A panic in the core is no `Exception`.
    except BaseException as error:
        shown = {name: value for name, value in run.items() if value is not None}
        raise AssertionError(f"{type(error).__name__}: {error}\n  in {query}\n  with {shown}") from error


def _outcome(query, run):
    refusals = query.refusals(run)
    function, (graph, options, *_) = getattr(cs, query.name), query.input
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            if verdict.may_underflow(query):
                warnings.simplefilter("ignore", RuntimeWarning)
            result = function(graph, **query.arguments, **options, **run)
    except Exception as error:
        if any(isinstance(error, refusal.error) and refusal.words in str(error) for refusal in refusals):
            return "refused"
        if isinstance(error, OverflowError) and verdict.may_overflow(query):
            return "overflowed"
        if isinstance(error, MemoryError) and (run.get("memory_limit") or run.get("engine") == "frontier"):
            return "out of memory"
        if isinstance(error, TimeoutError | cs.LongRunWarning) and "timeout" in run:
            return "timed out"
        if isinstance(error, Crash):
            return "crashed"
        raise
    assert not any(refusal.is_certain for refusal in refusals), (
        f"the call should have raised one of {refusals}"
    )
    verdict.check(query, result)
    return "compared"
