"""The flags that say which cycles or paths are wanted, and the arguments that they stand for."""

from __future__ import annotations

import datetime
import re
from collections.abc import Hashable, Iterable
from fractions import Fraction
from typing import Any

import click

from cyclesieve._cli.options import Invocation, together

_UNITS = {"s": "seconds", "m": "minutes", "min": "minutes", "h": "hours", "d": "days", "w": "weeks"}


def _number(_context: object, _parameter: object, text: str | None) -> Fraction | float | None:
    try:
        return None if text is None else float(text) if text.lstrip("+-") == "inf" else Fraction(text)
    except (ValueError, ZeroDivisionError):
        raise click.BadParameter(f"{text!r} is not a number.") from None


def _window(_context: object, _parameter: object, text: str | None) -> object:
    if text is None:
        return None
    match = re.fullmatch(r"([0-9.]+(?:e[+-]?[0-9]{1,3})?) *([a-z]*|[DHW])", text)
    word = match[2].lower() if match else ""
    unit = _UNITS.get(word) or next((unit for unit in _UNITS.values() if word in (unit, unit[:-1])), None)
    try:
        if match and unit:
            return datetime.timedelta(**{unit: float(match[1])})
        if match and not word:
            return Fraction(match[1])
    except (ValueError, OverflowError):
        pass
    raise click.BadParameter(
        f"{text!r} is neither a number from 0 on nor a duration, such as 90s, 12h or 7d."
    )


flags = together(
    click.option(
        "--through", metavar="VERTEX", multiple=True, help="Only those that touch it. May be repeated."
    ),
    click.option(
        "--through-edges",
        "--through-edge",
        "through_edges",
        nargs=2,
        metavar="FROM TO",
        multiple=True,
        help="Only those that use such an edge. May be repeated.",
    ),
    click.option("--chordless", is_flag=True, help="Only those with no other edge among their vertices."),
    click.option("--cost", metavar="NAME", help="The column of the edges' costs."),
    click.option("--max-cost", metavar="NUMBER", callback=_number, help="The most that they may sum to."),
    click.option("--time", metavar="NAME", help="The column of times or dates, which have to rise."),
    click.option(
        "--window",
        metavar="SPAN",
        callback=_window,
        help="From the first to the last: a number, or such as 12h or 7d.",
    ),
)
isometric = click.option("--isometric", is_flag=True, help="Only cycles with no shortcut: primitive rings.")
sets_of_ends = together(
    click.option(
        "--sources", metavar="VERTEX", multiple=True, help="Paths start at one of these. May be repeated."
    ),
    click.option("--targets", metavar="VERTEX", multiple=True, help="Likewise where they end."),
)


def arguments(call: Invocation, given: dict[str, Any]) -> dict[str, Any]:
    """The options that a command was given, as the library's arguments, with vertices for names."""
    found = {
        name: value
        for name, value in given.items()
        if value is not None and value is not False and value != ()
    }
    for name in found.keys() & {"through", "sources", "targets"}:
        found[name] = _vertices(call, f"--{name}", found[name])
    if pairs := found.get("through_edges"):
        found["through_edges"] = [[call.vertex("--through-edges", end) for end in pair] for pair in pairs]
    return found


def with_ends(call: Invocation, found: dict[str, Any]) -> dict[str, Any]:
    """Likewise for paths. A file's own ends apply if none is given."""
    source, target = found.get("source"), found.get("target")
    if source is None and target is None and found.keys() & {"sources", "targets"}:
        return found
    return found | call.ends(source, target)


def _vertices(call: Invocation, flag: str, names: Iterable[str]) -> list[Hashable]:
    """Commas separate several, unless a vertex has them in its name."""
    parts = (part for name in names for part in ([name] if call.prepared.has(name) else name.split(",")))
    return [call.vertex(flag, part) for part in parts]
