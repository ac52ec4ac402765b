"""Plots of results. They need matplotlib."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from cyclesieve._estimate.balance import Balance
from cyclesieve._estimate.estimates import Estimate

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["balance", "counts"]


def counts(result: Any, *, ax: Axes | None = None, label: str | None = None) -> Axes:
    """Plot counts by length on a logarithmic scale.

    The heights are the counts' logarithms to base 10, so counts beyond the range of floats are no
    trouble. Zeros are left out, and negative counts get hollow markers.

    Parameters
    ----------
    result
        What `count_cycles` or `count_paths` returns, without a breakdown. Or an `Estimate`, whose
        intervals become error bars.
    ax
        The axes to draw on. By default, those of a new pyplot figure.
    label
        The name of these counts in the legend.
    """
    values = np.asarray(result.value if isinstance(result, Estimate) else result, dtype=object)
    if values.ndim != 1:
        raise ValueError(
            f"result must have one count for each length, but has shape {values.shape}. Sum the rest."
        )
    lengths = [length for length, value in enumerate(values) if value != 0]
    heights = {length: _logarithm(values[length]) for length in lengths}
    ax = _by_length(ax)
    size = 6 if len(lengths) < 60 else 2
    (line,) = ax.plot(lengths, list(heights.values()), marker="o", markersize=size, linewidth=1, label=label)
    if isinstance(result, Estimate):
        sure = [length for length in lengths if result.low[length] * np.sign(result.high[length]) > 0]
        low, high = (np.log10(np.abs(end[sure])) for end in (result.low, result.high))
        ax.vlines(sure, low, high, color=line.get_color())
    if negative := [length for length in lengths if values[length].imag == 0 and values[length].real < 0]:
        hollow: dict[str, Any] = {"color": line.get_color(), "markerfacecolor": "white", "markersize": size}
        ax.plot(negative, [heights[length] for length in negative], "o", label="negative", **hollow)
    if not lengths:
        ax.text(0.5, 0.5, "all counts are zero", ha="center", transform=ax.transAxes)
    else:
        bottom = math.floor(min(heights.values()))
        top = math.floor(max(heights.values())) + 1
        ax.update_datalim([(lengths[0] - 0.5, bottom), (lengths[-1] + 0.5, top)])
        ax.autoscale_view()
    ax.set(ylabel="absolute count" if negative else "count")
    ax.locator_params("y", integer=True, min_n_ticks=1)
    ax.yaxis.set_major_formatter(lambda exponent, _: f"$10^{{{exponent:.0f}}}$")
    if label or negative:
        ax.legend()
    return ax


def balance(result: Balance, *, ax: Axes | None = None, label: str | None = None) -> Axes:
    """Plot the share of negative cycles by length, beside the share under shuffled signs.

    Sampled lengths get hollow markers and 95% error bars. `result` is what `cyclesieve.balance`
    returns, and the other arguments are as for `counts`.
    """
    if not isinstance(result, Balance):
        raise TypeError(f"result must be what cyclesieve.balance returns, not {type(result).__name__}.")
    ax, shares = _by_length(ax), result.negative_fraction
    lengths = np.flatnonzero(~np.isnan(shares))
    (line,) = ax.plot(lengths, shares[lengths], marker="o", linewidth=1, label=label or "observed")
    if len(sampled := lengths[result.stderr[lengths] > 0]):
        bars = 1.96 * result.stderr[sampled]
        hollow: dict[str, Any] = {"color": line.get_color(), "markerfacecolor": "white"}
        ax.errorbar(sampled, shares[sampled], bars, fmt="o", capsize=3, zorder=3, **hollow)
    shuffled = f"{label}, shuffled" if label else "signs shuffled"
    ax.plot(lengths, result.null_fraction[lengths], "--", color=line.get_color(), alpha=0.6, label=shuffled)
    ax.update_datalim([(length, share) for length in lengths[:1] for share in (0, 0.5)])
    ax.autoscale_view()
    ax.set(ylabel="share of negative cycles")
    ax.legend()
    return ax


def _by_length(ax: Axes | None) -> Axes:
    if ax is None:
        try:
            import matplotlib.pyplot as plt
        except ImportError:
            raise ImportError("Plots need matplotlib. Install it with: pip install matplotlib") from None
        _, ax = plt.subplots(layout="constrained")
    ax.set(xlabel="length")
    ax.locator_params("x", integer=True, min_n_ticks=1)
    ax.grid(visible=True, alpha=0.3)
    return ax


def _logarithm(value: Any) -> float:
    if hasattr(value, "denominator"):
        return math.log10(abs(int(value.numerator))) - math.log10(int(value.denominator))
    return math.log10(abs(value))
