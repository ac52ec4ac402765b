"""Shows how far a count has come.

The share that is done is the time spent over the time predicted. If the prediction runs out first, the
share slows down and never reaches one before the count ends.
"""

from __future__ import annotations

import importlib.util
import sys
import time
from collections.abc import Callable
from typing import Any

from cyclesieve._units import duration

_DELAY = 2.0
_TRUSTED = 0.8


def _in_notebook() -> bool:
    return "ipykernel" in sys.modules


class Progress:
    """A context around one count."""

    def __init__(self, option: bool | Callable[[float], object] | None) -> None:
        self._option, self._start, self._share = option, time.monotonic(), 0.0
        self._bar: Any = None
        self._predicted = self._earlier = 0.0

    def resume(self, seconds: float) -> None:
        """Count the work of earlier runs as done."""
        self._earlier = seconds

    def update(self, predicted: float) -> None:
        """Called by the core many times a second. `predicted` is zero if there is no news of it."""
        predicted = self._predicted = predicted or self._predicted
        spent = time.monotonic() - self._start + self._earlier
        share = spent / predicted if predicted else 0.0
        if share > _TRUSTED:
            share = 1 - (1 - _TRUSTED) ** 2 / (share + 1 - 2 * _TRUSTED)
        self._share = max(self._share, share)
        if callable(self._option):
            self._option(self._share)
        elif self._option or (self._option is None and spent - self._earlier > _DELAY and _is_watched()):
            self._draw(
                spent, max(predicted - spent, spent * (1 - share) / max(share, 1e-300) * (share > _TRUSTED))
            )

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
        self._bar.set_description_str(
            f"{duration(max(round(spent), 1))} gone, {duration(max(round(left), 1))} left", refresh=False
        )
        self._bar.update(self._share - self._bar.n)


def _is_watched() -> bool:
    return _in_notebook() or (sys.stderr is not None and sys.stderr.isatty())
