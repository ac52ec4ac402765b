"""The pictures that --plot asks for."""

from __future__ import annotations

import importlib.util
import os
from collections.abc import Callable
from typing import Any


def prepare_plot(path: str | None) -> None:
    """Fail before the count, not after it."""
    if path and not importlib.util.find_spec("matplotlib"):
        raise ImportError("--plot needs matplotlib. Install it with: pip install matplotlib")
    if path and not os.path.isdir(os.path.dirname(path) or "."):
        raise ValueError(f"--plot names {path}, whose folder does not exist.")


def save_plot(path: str, title: str, draw: Callable[..., Any], result: object) -> None:
    from matplotlib.figure import Figure

    figure = Figure(layout="constrained")
    draw(result, ax=figure.subplots()).set_title(title)
    figure.savefig(path, dpi=120)
