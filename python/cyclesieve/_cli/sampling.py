"""The commands that sample."""

from __future__ import annotations

import dataclasses
import functools
import math
from typing import Any

import click

import cyclesieve as cs
from cyclesieve._base.warnings import warn
from cyclesieve._cli import options
from cyclesieve._cli.options import Invocation
from cyclesieve._cli.output import prepare_plot, save_plot, write_rows

_SHARE = click.FloatRange(0, 1, min_open=True, max_open=True)
_seed = click.option("--seed", type=click.IntRange(0), help="Makes the result repeatable.")


@click.command()
@options.max_length
@click.option("--paths", "open_ended", is_flag=True, help="Estimate paths, as --source and --target also do.")
@options.ends
@click.option("--rel-error", type=_SHARE, default=0.01, show_default=True, help="Each interval's half-width.")
@click.option("--confidence", type=_SHARE, default=0.95, show_default=True)
@_seed
@options.plot
@options.on_a_file
@options.running
def estimate(
    call: Invocation, open_ended: bool, source: str | None, target: str | None, plot: str | None, **aim: Any
) -> None:
    """Estimate counts that are out of reach, with error bars.

    \b
    Examples:
      cyclesieve estimate social.txt.gz -l 20 --seed 1
      cyclesieve estimate roads.gr.xz -l 60 --source 1 --rel-error 0.05 --timeout 30
    """
    prepare_plot(plot)
    if open_ended or source is not None or target is not None:
        name = "paths"
        result = cs.estimate_paths(call.graph, **call.ends(source, target), **aim, **call.options)
    else:
        name = "cycles"
        result = cs.estimate_cycles(call.graph, **aim, **call.options)
    _write(call, result, whole=["value", "low", "high"])
    if plot:
        save_plot(plot, f"Simple {name} by length, estimated", cs.plot.counts, result)


@click.command()
@options.max_length
@click.option(
    "--method", type=click.Choice(["auto", "exact", "sample"]), default="auto", help="Count or sample."
)
@click.option("--error", type=_SHARE, default=0.005, show_default=True, help="The standard error to reach.")
@_seed
@options.plot
@functools.partial(options.on_a_file, signed=True)
@options.running
def balance(call: Invocation, plot: str | None, **aim: Any) -> None:
    """Find the share of negative cycles at each length.

    The signs are those of the weights. Repeated edges merge only if they have the same sign.

    \b
    Example:
      cyclesieve balance signed.txt.gz -l 20 --plot balance.png
    """
    prepare_plot(plot)
    graph = _merged_by_sign(call) if call.merges else call.graph
    result = cs.balance(graph, **aim, **call.options)
    _write(call, result, whole=["positive", "negative"])
    if plot:
        save_plot(plot, "Structural balance", cs.plot.balance, result)


def _merged_by_sign(call: Invocation) -> cs.Graph:
    import numpy as np

    from cyclesieve._estimate.balance import signs_of
    from cyclesieve._graph.graph import graph_of

    table, signs = call.prepared.table, signs_of(call.prepared)
    repeats = np.zeros(len(signs), dtype=bool)
    for chosen in (signs > 0, signs < 0):
        repeats[chosen] = table.select(chosen).repeats()
    if not repeats.any():
        return call.graph
    note = f"{repeats.sum():,} repeated edges of the same sign were merged. "
    note += "To keep them, pass parallel='distinct'."
    warn(note, cs.ReadWarning)
    return graph_of(table.select(~repeats), call.prepared.labels._replace(edges=None))


def _write(call: Invocation, result: cs.Estimate | cs.Balance, whole: list[str]) -> None:
    """The `whole` columns hold counts, which are written as integers where they are exact."""
    if call.style == "table":
        return print(result)

    def plain(name: str, value: Any, exact: bool) -> Any:
        if isinstance(value, float) and not math.isfinite(value):
            return None
        return int(value) if exact and name in whole and value % 1 == 0 else value

    columns = {
        name: [plain(name, *pair) for pair in zip(getattr(result, name).tolist(), result.exact, strict=True)]
        for name in (field.name for field in dataclasses.fields(result))
    }
    rows = [[length, *row] for length, row in enumerate(zip(*columns.values(), strict=True))]
    return write_rows(call.style, ["length", *columns], rows[1:], columns)
