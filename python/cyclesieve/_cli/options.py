"""The options that commands share, and the graph that they describe."""

from __future__ import annotations

import functools
import inspect
import os
import re
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import click

from cyclesieve._base.names import ENGINE_CHOICES, FORMATS, PARALLELS
from cyclesieve._cli.output import Style

if TYPE_CHECKING:
    from cyclesieve._graph.graph import Graph
    from cyclesieve._graph.prepared import PreparedGraph
    from cyclesieve._io.reader import Reading
    from cyclesieve._run.options import Options

Command = Callable[..., None]
Decorator = Callable[[Command], Command]

_UNNAMED = "\0"
_CONNECT_SECONDS = 10
_LEAST_SECONDS_TO_READ = 0.25
_LEAST_BYTES_TO_READ = 32 << 20


@dataclass
class Invocation:
    """What a command is called with, beside its own options."""

    graph: Graph
    prepared: PreparedGraph
    defaults: dict[str, Any]
    """What the file itself asks about."""
    style: Style
    options: Options
    merges: bool
    """Whether repeated edges are meant to be one."""
    facts: dict[str, Any]
    """How the file was read."""

    def vertex(self, flag: str, name: str | None) -> Hashable | None:
        """The vertex that is written as `name`."""
        if name is None:
            return None
        for label in (name, int(name) if re.fullmatch(r"0|-?[1-9][0-9]*", name) else name):
            if self.prepared.has(label):
                return label
        known = ", ".join(str(label) for label in self.prepared.table.nodes[:3])
        raise ValueError(f"{flag} names {name!r}, which is not a vertex. The first vertices are {known}.")

    def ends(self, source: str | None, target: str | None) -> dict[str, Any]:
        if source is None and target is None:
            return {end: self.defaults.get(end) for end in ("source", "target")}
        return {"source": self.vertex("--source", source), "target": self.vertex("--target", target)}


def _size(_context: click.Context, _parameter: click.Parameter, text: str | None) -> int | None:
    if text is None:
        return None
    if not (match := re.fullmatch(r"([0-9]+(?:\.[0-9]+)?) *(?:([kmgt])(i?))?b?", text.lower())):
        raise click.BadParameter(f"{text!r} is not a size, such as 500MB or 4GiB.")
    return int(float(match[1]) * (1024 if match[3] else 1000) ** (" kmgt".index(match[2] or " ")))


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise ImportError(
            "--scheduler needs Dask. Install it with: pip install 'dask[distributed]'"
        ) from None
    try:
        return Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)  # type: ignore[no-untyped-call]
    except (OSError, ValueError) as error:
        raise ValueError(f"--scheduler {address} does not answer as a Dask scheduler ({error}).") from None


def together(*decorators: Decorator) -> Decorator:
    return lambda command: functools.reduce(
        lambda done, decorator: decorator(done), decorators[::-1], command
    )


max_length = click.option(
    "-l", "--max-length", type=click.IntRange(0), help="The most edges.  [default: all]"
)
plot = click.option(
    "--plot", metavar="OUT.png", type=click.Path(dir_okay=False), help="Also draw the result."
)
lengths = together(
    max_length, click.option("--min-length", type=click.IntRange(0), default=1, help="The fewest edges.")
)
ends = together(
    click.option("--source", metavar="VERTEX", help="Where paths start."),
    click.option("--target", metavar="VERTEX", help="Where paths end."),
)
total = click.option("--total", is_flag=True, help="Only the sum over the lengths. It may be much quicker.")
breakdown = click.option("--by", type=click.Choice(["vertex", "edge"]), help="Count for each vertex or edge.")
limits = together(
    click.option("--timeout", type=click.FloatRange(0), metavar="SECONDS", help="Give up after this long."),
    click.option("--memory-limit", metavar="SIZE", callback=_size, help="Such as 4GB."),
)
running = together(
    click.option("--engine", type=click.Choice(ENGINE_CHOICES), default="auto", help="The counting method."),
    click.option("--threads", type=click.IntRange(1), help="[default: all cores]"),
    limits,
    click.option("--progress/--no-progress", default=None, help="[default: on a terminal, after 2 s]"),
    click.option("--checkpoint", metavar="FILE", help="Save the work here, and resume from it."),
    click.option("--scheduler", metavar="ADDRESS", help="Count on a Dask cluster, such as tcp://host:8786."),
)
_reading = together(
    click.argument("file", required=False, metavar="FILE"),
    click.option("--directed/--undirected", default=None, help="[default: what the file states]"),
    click.option(
        "--weight", is_flag=False, flag_value=_UNNAMED, metavar="[NAME]", help="Multiply the edges' weights."
    ),
    click.option("--parallel", type=click.Choice(PARALLELS), help="For repeated edges.  [default: merge]"),
    click.option(
        "--format", type=click.Choice(FORMATS), metavar="NAME", help=f"One of {', '.join(FORMATS)}."
    ),
    click.option("--columns", nargs=2, metavar="FROM TO", help="Names, or positions from 0."),
    click.option("--header/--no-header", default=None, help="Whether the first row names the columns."),
    click.option("--separator", metavar="MARK", help="Between a table's cells, such as ';', tab or space."),
    click.option(
        "--lifting", type=click.IntRange(1), metavar="Z", help="The block size of a quasi-cyclic code."
    ),
    click.option(
        "--edge-data", metavar="NAME", multiple=True, help="A further column to keep. May be repeated."
    ),
    click.option("--encoding", metavar="NAME", help="Such as cp1250."),
    click.option(
        "--graph", "number", type=click.IntRange(1), metavar="N", help="Which of a collection, from 1."
    ),
    click.option("--json", "as_json", is_flag=True, help="Write JSON."),
    click.option("--csv", "as_csv", is_flag=True, help="Write CSV."),
)


def on_a_file(command: Command, *, signed: bool = False) -> Command:
    """Adds the options for reading and writing. The command gets an `Invocation`, and its own options.

    If the graph is `signed`, weights are always read, and merging is left to the command.
    """

    @_reading
    @functools.wraps(command)
    def read_and_run(*, file: str | None, weight: str | None, number: int | None, **given: Any) -> None:
        from cyclesieve._base.warnings import ReadWarning, warn
        from cyclesieve._graph.graph import prepared
        from cyclesieve._io.reader import only_graph, read_graph
        from cyclesieve._run.options import Options

        if file is None and weight is not None and (weight == "-" or os.path.exists(weight)):
            file, weight = weight, _UNNAMED
        if file is None:
            raise click.UsageError("Missing argument 'FILE'. Use - for standard input.")
        styles = [style for style in ("json", "csv") if given.pop(f"as_{style}")]
        if len(styles) > 1:
            raise click.UsageError("Choose one of --json and --csv.")
        asked = {name: given.pop(name) for name in inspect.signature(read_graph).parameters if name in given}
        options: Any = {name: given.pop(name) for name in Options.__annotations__ if name in given}
        named = [name for name in (given.get("time"), given.get("cost")) if name is not None]
        asked["edge_data"] = list(dict.fromkeys([*named, *asked["edge_data"]]))
        merges = asked["parallel"] != "distinct" and not asked["edge_data"]
        asked["parallel"] = "distinct" if signed else asked["parallel"]
        if asked["columns"]:
            asked["columns"] = [int(name) if name.isdecimal() else name for name in asked["columns"]]
        reading = _read_within(options, file, weight=weight == _UNNAMED or weight or signed, **asked)
        if number is not None and number > len(reading.graphs):
            raise click.UsageError(f"--graph is {number}, but the file holds {len(reading.graphs)}.")
        graph = only_graph(reading, file) if number is None else reading.graphs[number - 1]
        for note in reading.notes:
            warn(note, ReadWarning)
        if (address := given.pop("scheduler", None)) is not None:
            options["executor"] = click.get_current_context().with_resource(_connect(address))
        if "max_length" in given and given["max_length"] is None:
            given["max_length"] = reading.defaults.get("max_length")
        style, facts = styles[0] if styles else "table", reading.facts[(number or 1) - 1]
        command(Invocation(graph, prepared(graph), reading.defaults, style, options, merges, facts), **given)

    return read_and_run


def _read_within(options: Options, file: str, **asked: Any) -> Reading:
    """Reads under the limits among `options`, and leaves them the time that remains."""
    from cyclesieve._base.polling import deadline_after, heeding
    from cyclesieve._io.reader import read
    from cyclesieve._run.alarm import confining, interrupting
    from cyclesieve._run.options import checked_run

    run = checked_run({"timeout": options.get("timeout"), "memory_limit": options.get("memory_limit")})
    # Any file may take the moment and the megabytes that starting to read takes.
    seconds = None if run.seconds_left is None else max(run.seconds_left, _LEAST_SECONDS_TO_READ)
    limit = run.memory_limit and max(run.memory_limit, _LEAST_BYTES_TO_READ)
    deadline = deadline_after(seconds)
    try:
        with (
            heeding(deadline),
            interrupting(deadline),
            confining(limit, f"{file}: reading it needs more than memory_limit allows."),
        ):
            reading = read(file, **asked)
    except TimeoutError:
        raise TimeoutError(
            f"{file}: reading it did not finish within the timeout. Allow more time."
        ) from None
    options["timeout"] = run.seconds_left
    return reading
