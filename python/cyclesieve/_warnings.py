"""The warnings that counts and estimates give."""

from __future__ import annotations

import inspect
import warnings

from cyclesieve._units import duration


class LongRunWarning(UserWarning):
    """A count is predicted to take over an hour. It goes ahead all the same."""

    __module__ = "cyclesieve"


class ConvergenceWarning(UserWarning):
    """Sampling stopped before every length had an interval as narrow and as sound as asked for."""

    __module__ = "cyclesieve"


def warn(message: str, category: type[Warning]) -> None:
    """The warning points at the first caller outside this package."""
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_globals.get("__name__", "").partition(".")[0] == "cyclesieve":
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)


def long_run(seconds: float, within_reach: int) -> None:
    """Called by the core."""
    warn(
        f"This count is predicted to take {duration(seconds)}. "
        f"The longest length within reach of an hour is max_length={within_reach}.",
        LongRunWarning,
    )
