"""The warning at the start of a long count."""

from __future__ import annotations

import inspect
import warnings

from cyclesieve._units import duration


class LongRunWarning(UserWarning):
    """A count is predicted to take over an hour. It goes ahead all the same."""

    __module__ = "cyclesieve"


def warn(seconds: float, within_reach: int) -> None:
    """Called by the core. The warning points at the first caller outside this package."""
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_globals.get("__name__", "").partition(".")[0] == "cyclesieve":
        frame, level = frame.f_back, level + 1
    warnings.warn(
        f"This count is predicted to take {duration(seconds)}. "
        f"The longest length within reach of an hour is max_length={within_reach}.",
        LongRunWarning,
        stacklevel=level,
    )
