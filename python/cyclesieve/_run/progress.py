"""Shows how far a count has come, and warns of one that will take long.

The core reports the share of the work that is done. The time that is left goes by the forecast at first,
and by the pace of that share once it has had time to show.
"""

from __future__ import annotations

import contextlib
import importlib.util
import math
import sys
import time
from collections.abc import Callable, Iterator
from typing import Any

from cyclesieve._base.checks import BOOLEANS
from cyclesieve._base.units import duration
from cyclesieve._base.warnings import LongRunWarning, warn

_DELAY = 2.0
_LONG = 3600.0
_ALMOST = 0.999
"""Only the end of the call shows more."""

_TELLING_SHARE, _TELLING_SECONDS = 0.05, 60.0
"""After either of these, the pace says more than the forecast. So it does once the count is late."""

_LATE = 2.0


def _in_notebook() -> bool:
    return "ipykernel" in sys.modules


class Progress:
    """A context around one call."""

    # Most calls end before any of these changes.
    _shown, _span, _has_warned = 0.0, (0.0, 1.0), False
    _bar: Any = None
    _predicted: float | None = None
    _first: tuple[float, float] | None = None
    """The time and the share from which the pace is measured."""

    def __init__(self, option: bool | Callable[[float], object] | None) -> None:
        if not (option is None or isinstance(option, BOOLEANS) or callable(option)):
            raise TypeError(
                f"progress must be True, False or a function of the share that is done, not {option!r}."
            )
        self._option, self._start = option, time.monotonic()

    @contextlib.contextmanager
    def step(self, width: float) -> Iterator[None]:
        """The context of a count that is only a share of the call's work."""
        start = self._span[0]
        self._span = start, width
        yield
        self._span = start + width, 1 - start - width

    def expect(self, seconds: float | None) -> None:
        """A count starts, or starts again, with this forecast. None is for work that has none."""
        self._predicted, self._first = seconds, None

    def update(self, share: float) -> None:
        """Called by the core many times a second."""
        now, (start, width) = time.monotonic(), self._span
        self._shown = max(self._shown, min(start + width * share, _ALMOST))
        self._first = self._first or (now, share)
        spent, gained = now - self._first[0], share - self._first[1]
        predicted = (self._predicted or 0.0) * (1 - self._first[1])
        is_late = spent > max(_LATE * predicted, _DELAY / 2)
        left = predicted - spent if predicted > spent else math.inf
        if gained > 0 and (is_late or gained > _TELLING_SHARE or spent > _TELLING_SECONDS):
            left = spent * (1 - share) / gained
            if self._predicted is not None and left > max(_LONG, _LATE * predicted):
                self.warn(left, None)
        if callable(self._option):
            self._option(self._shown)
        elif self._option or (self._option is None and now - self._start > _DELAY and _is_watched()):
            self._draw(now - self._start, left)

    def warn(self, seconds: float, within_reach: int | None) -> None:
        """Of a long run, once. The core gives a length that is within reach if it knows from the start."""
        if self._has_warned:
            return
        self._has_warned = True
        if within_reach is None:
            message = f"This count is behind its forecast, and now predicted to take {duration(seconds)}."
        else:
            message = (
                f"This count is predicted to take {duration(seconds)}. "
                f"The longest length within reach of an hour is max_length={within_reach}."
            )
        warn(message, LongRunWarning)

    def __enter__(self) -> None:
        pass

    def __exit__(self, error: object, *_: object) -> None:
        if self._bar is not None:
            self._bar.close()
        if error is None and callable(self._option):
            self._option(1.0)

    def _draw(self, spent: float, left: float) -> None:
        if self._bar is None:
            widgets = _in_notebook() and importlib.util.find_spec("ipywidgets")
            tqdm = importlib.import_module("tqdm.notebook" if widgets else "tqdm").tqdm
            self._bar = tqdm(
                total=1.0, leave=False, miniters=0, bar_format="{percentage:3.0f}%|{bar}| {desc}"
            )
        rest = f", {duration(max(round(left), 1))} left" if math.isfinite(left) else ""
        self._bar.set_description_str(f"{duration(max(round(spent), 1))} gone{rest}", refresh=False)
        self._bar.update(self._shown - self._bar.n)


def _is_watched() -> bool:
    return _in_notebook() or (sys.stderr is not None and sys.stderr.isatty())
