"""What --list prints."""

from __future__ import annotations

import itertools
import time
from collections.abc import Callable, Iterator
from typing import Any

import click

from cyclesieve._cli.options import Invocation, together
from cyclesieve._cli.output import write_lists

flags = together(
    click.option("--list", "listing", is_flag=True, help="List them, one to a line, in place of counting."),
    click.option("--edges", is_flag=True, help="With --list: a line for each edge, with its kept columns."),
    click.option("--order", type=click.Choice(["length"]), help="With --list: the shortest first."),
)


def write(
    call: Invocation, name: str, lister: Callable[..., Iterator[list[Any]]], arguments: dict[str, Any]
) -> None:
    """`name` is "cycles" or "paths"."""
    if call.options.get("checkpoint") or call.options.get("executor"):
        raise click.UsageError("--list goes without --checkpoint and --scheduler.")
    searches = arguments.keys() & {"chordless", "isometric", "cost", "time"}
    if searches and call.options.get("engine") not in (None, "auto", "search"):
        raise click.UsageError(f"--{min(searches)} needs a search. Leave out --engine.")
    arguments = {**arguments, "memory_limit": call.options.get("memory_limit")}
    timeout = call.options.get("timeout")
    found = lister(call.graph, **arguments) if timeout is None else _within(timeout, call, lister, arguments)
    if not arguments.get("edges"):
        return write_lists(call.style, name, found)
    table = call.prepared.table
    columns = ({} if table.weights is None else {"weight": table.weights}) | dict(table.data)
    # A column of the file may have the name of one of these.
    header = [
        name[:-1],
        *(f"{end} vertex" if end in columns else end for end in ("source", "target")),
        *columns,
    ]

    def row(edge: int) -> list[Any]:
        return [*table.edge(edge), *(_plain(column[edge]) for column in columns.values())]

    if call.style == "json":
        objects = ([dict(zip(header[1:], row(edge), strict=True)) for edge in edges] for edges in found)
        return write_lists(call.style, name, objects)
    rows = ([number, *row(edge)] for number, edges in enumerate(found, 1) for edge in edges)
    return write_lists(call.style, name, itertools.chain([header], rows))


def _within(
    seconds: float, call: Invocation, lister: Callable[..., Iterator[list[Any]]], arguments: dict[str, Any]
) -> Iterator[list[Any]]:
    """The timeout is for the whole list."""
    deadline, found = time.monotonic() + seconds, lister(call.graph, **arguments, timeout=min(seconds, 0.05))

    def results() -> Iterator[list[Any]]:
        while True:
            try:
                result = next(found, None)
            except TimeoutError:
                result = []
            if result is None:
                return
            if time.monotonic() > deadline:
                raise TimeoutError("the list is incomplete: it did not finish within the timeout.")
            yield from filter(None, [result])

    return results()


def _plain(value: Any) -> Any:
    """A date as text, to the finest unit that it needs."""
    import numpy as np

    if isinstance(value, np.datetime64):
        return str(np.datetime_as_string(value, unit="auto"))
    return value.item() if isinstance(value, np.generic) else value
