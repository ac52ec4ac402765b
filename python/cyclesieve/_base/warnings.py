"""The warnings that readers, counts and estimates give."""

from __future__ import annotations

import inspect
import warnings


class ReadWarning(UserWarning):
    """A file left something open. The message says what was assumed, and how to change it."""

    __module__ = "cyclesieve"


class LongRunWarning(UserWarning):
    """A count is predicted to take over an hour, at its start or once it has fallen behind. It goes on."""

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
