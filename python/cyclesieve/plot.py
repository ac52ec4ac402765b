"""Plots of results. They need matplotlib."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["counts"]


def counts(result: Any, *, ax: Axes | None = None, label: str | None = None) -> Axes:
    """Plot counts by length on a logarithmic scale.

    The heights are the counts' logarithms to base 10, so counts beyond the range of floats are no
    trouble. Zeros are left out, and negative counts get hollow markers.

    Parameters
    ----------
    result
        What `count_cycles` or `count_paths` returns, without a breakdown.
    ax
        The axes to draw on. By default, those of a new pyplot figure.
    label
        The name of these counts in the legend.
    """
    try:
        from matplotlib.ticker import FuncFormatter, MaxNLocator
    except ImportError:
        raise ImportError("Plots need matplotlib. Install it with: pip install matplotlib") from None
    values = np.asarray(result, dtype=object)
    if values.ndim != 1:
        raise ValueError(
            f"result must have one count for each length, but has shape {values.shape}. Sum the rest."
        )
    lengths = [length for length, value in enumerate(values) if value != 0]
    heights = {length: _logarithm(values[length]) for length in lengths}
    if ax is None:
        import matplotlib.pyplot as plt

        _, ax = plt.subplots(layout="constrained")

    size = 6 if len(lengths) < 60 else 2
    (line,) = ax.plot(lengths, list(heights.values()), marker="o", markersize=size, linewidth=1, label=label)
    if negative := [length for length in lengths if values[length].imag == 0 and values[length].real < 0]:
        hollow: dict[str, Any] = {"color": line.get_color(), "markerfacecolor": "white", "markersize": size}
        ax.plot(negative, [heights[length] for length in negative], "o", label="negative", **hollow)
    if not lengths:
        ax.text(0.5, 0.5, "all counts are zero", ha="center", transform=ax.transAxes)
    else:
        ax.update_datalim(
            [
                (lengths[0] - 0.5, math.floor(min(heights.values()))),
                (lengths[-1] + 0.5, math.floor(max(heights.values())) + 1),
            ]
        )
        ax.autoscale_view()
    ax.set(xlabel="length", ylabel="absolute count" if negative else "count")
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    ax.yaxis.set_major_formatter(FuncFormatter(lambda exponent, _: f"$10^{{{exponent:.0f}}}$"))
    ax.grid(visible=True, alpha=0.3)
    if label or negative:
        ax.legend()
    return ax


def _logarithm(value: Any) -> float:
    if hasattr(value, "denominator"):
        return math.log10(abs(int(value.numerator))) - math.log10(int(value.denominator))
    return math.log10(abs(value))
