"""The commands."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any

import click

import cyclesieve as cs
from cyclesieve._cli import conditions, listing, options, sampling
from cyclesieve._cli.options import Invocation
from cyclesieve._cli.output import prepare_plot, save_plot, write_rows

if TYPE_CHECKING:
    from numpy.typing import NDArray

_FIRST_EDGES = 5
_SEPARATORS = {"": "white space", "\t": "tab", ",": "comma", ";": "semicolon"}


@click.group(context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.version_option(cs.__version__)
def cyclesieve() -> None:
    """Count the simple cycles and paths of the graph in a file.

    \b
    Examples:
      cyclesieve cycles network.gml -l 8
      cyclesieve cycles transfers.csv --directed --through Alice --list
      cyclesieve paths roads.gr.xz --source 1 --target 40 -l 30 --json
      cyclesieve plan code.alist -l 20

    Exit status: 0 done, 2 bad usage or input, 3 a limit was hit, 130 interrupted.
    """


cyclesieve.add_command(sampling.estimate)
cyclesieve.add_command(sampling.balance)


@cyclesieve.command()
@options.lengths
@options.breakdown
@conditions.flags
@conditions.isometric
@options.total
@listing.flags
@options.plot
@options.on_a_file
@options.running
def cycles(call: Invocation, **given: Any) -> None:
    """Count the cycles of each length.

    \b
    Examples:
      cyclesieve cycles network.gml -l 8 --plot cycles.png
      cyclesieve cycles transfers.csv --directed -l 6 --by vertex --csv
      cyclesieve cycles signed.txt.gz -l 5 --weight
      cyclesieve cycles payments.csv --directed --time date --window 7d --list --edges
    """
    _count_or_list(call, "cycles", (cs.count_cycles, cs.simple_cycles), conditions.arguments(call, given))


@cyclesieve.command()
@options.lengths
@options.ends
@conditions.sets_of_ends
@options.breakdown
@conditions.flags
@options.total
@listing.flags
@options.plot
@options.on_a_file
@options.running
def paths(call: Invocation, **given: Any) -> None:
    """Count the paths of each length.

    An end that is left out is summed over. An ICGCA file's own length and ends are the defaults.

    \b
    Examples:
      cyclesieve paths network.gml -l 6
      cyclesieve paths transfers.csv --directed --source Alice --target Bob --list
      cyclesieve paths roads.csv --sources A,B --target C --cost km --max-cost 120
    """
    arguments = conditions.with_ends(call, conditions.arguments(call, given))
    _count_or_list(call, "paths", (cs.count_paths, cs.simple_paths), arguments)


@cyclesieve.command()
@options.on_a_file
@options.limits
def girth(call: Invocation) -> None:
    """Give the length of a shortest cycle.

    \b
    Example:
      cyclesieve girth code.alist
    """
    length = cs.girth(call.graph, timeout=call.options.get("timeout"))
    write_rows(call.style, ["girth"], [[length]], {"girth": length if isinstance(length, int) else None})


@cyclesieve.command()
@click.option("--paths", "open_ended", is_flag=True, help="Count paths, as --source and --target also do.")
@options.ends
@options.on_a_file
@options.running
def hamiltonian(call: Invocation, open_ended: bool, source: str | None, target: str | None) -> None:
    """Count the cycles or paths that visit every vertex.

    \b
    Examples:
      cyclesieve hamiltonian graph.hcp
      cyclesieve hamiltonian graph.hcp --source 1
    """
    if open_ended or source is not None or target is not None:
        kind = "paths"
        count = cs.count_hamiltonian_paths(call.graph, **call.ends(source, target), **call.options)
    else:
        kind = "cycles"
        count = cs.count_hamiltonian_cycles(call.graph, **call.options)
    write_rows(call.style, [f"hamiltonian {kind}"], [[count]], {"kind": kind, "count": count})


@cyclesieve.command()
@click.option(
    "--task",
    type=click.Choice(["cycles", "paths", "hamiltonian"]),
    help="[default: paths if they have an end]",
)
@options.lengths
@options.ends
@conditions.sets_of_ends
@options.breakdown
@conditions.flags
@conditions.isometric
@options.total
@options.on_a_file
@options.running
def plan(call: Invocation, task: Any, **given: Any) -> None:
    """Predict the time and memory of a count, without counting.

    \b
    Example:
      cyclesieve plan network.gml -l 12
    """
    arguments, ends = conditions.arguments(call, given), ("source", "target", "sources", "targets")
    is_ended = not arguments.keys().isdisjoint(ends)
    if is_ended or task == "paths" or (task is None and arguments.keys().isdisjoint(("by", "through"))):
        arguments = conditions.with_ends(call, arguments)
    task = task or ("paths" if any(arguments.get(end) is not None for end in ends) else "cycles")
    found = cs.plan(call.graph, task=task, **arguments, **call.options)
    if call.style == "table":
        return print(found)
    header = ["engine", "seconds", "memory"]
    rows = [[p.engine, p.seconds, p.memory] for p in (found, *found.alternatives)]
    first, *others = (dict(zip(header, row, strict=True)) for row in rows)
    once_each = [rows[0], *(row for row in rows if row[0] != found.engine)]
    return write_rows(call.style, header, once_each, first | {"alternatives": others})


@cyclesieve.command()
@options.on_a_file
@options.limits
def info(call: Invocation) -> None:
    """Say how a file was read, and show its first edges.

    \b
    Example:
      cyclesieve info download.txt.gz
    """
    import numpy as np

    table = call.prepared.table
    degrees = sum(np.bincount(end, minlength=len(call.graph)) for end in (table.tails, table.heads))
    facts = {
        **call.facts,
        "directed": table.directed,
        "weighted": table.weights is not None,
        "vertices": len(call.graph),
        "edges": len(table.tails),
        "loops": int((table.tails == table.heads).sum()),
        "parallel_edges": int(table.repeats().sum()) if not call.merges else 0,
        "max_degree": int(np.max(degrees, initial=0)),
        **call.defaults,
        **({"edge_data": list(table.data)} if table.data else {}),
    }
    rows = [[name, _spelt(name, value)] for name, value in facts.items()]
    edges = [list(table.edge(edge)) for edge in range(min(len(table.tails), _FIRST_EDGES))]
    if table.weights is not None:
        for edge, weight in zip(edges, table.weights[:_FIRST_EDGES].tolist(), strict=True):
            edge.append(weight)
    for number, (tail, head, *weight) in enumerate(edges, 1):
        ends = f"{tail} {'->' if table.directed else '--'} {head}"
        rows.append([f"edge {number}", f"{ends}, weight {weight[0]}" if weight else ends])
    separator = {"separator": facts["separator"] or " "} if "separator" in facts else {}
    write_rows(call.style, ["property", "value"], rows, facts | separator | {"first_edges": edges})


def _spelt(name: str, value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list):
        return ", ".join(map(str, value))
    return _SEPARATORS.get(value, value) if name == "separator" else str(value)


def _count_or_list(
    call: Invocation,
    name: str,
    functions: tuple[Callable[..., Any], Callable[..., Any]],
    arguments: dict[str, Any],
) -> None:
    is_listed, plot, by = arguments.pop("listing", False), arguments.pop("plot", None), arguments.get("by")
    if sum(map(bool, (by, is_listed, plot))) > 1:
        raise click.UsageError("Choose one of --by, --list and --plot.")
    if "total" in arguments and (is_listed or plot):
        raise click.UsageError("--total goes without --list and --plot.")
    if is_listed:
        return listing.write(call, name, functions[1], arguments)
    if "edges" in arguments or "order" in arguments:
        raise click.UsageError("--edges and --order go with --list.")
    prepare_plot(plot)
    counts = functions[0](call.graph, **arguments, **call.options)
    if "total" not in arguments:
        return _write_breakdown(call, by, counts) if by else _write_counts(call, name, counts, plot)
    if by is None:
        return write_rows(call.style, [name], [[counts]], {"total": counts})
    totals = counts.tolist()
    return _write_by_item(call, by, [name], ([total] for total in totals), lambda: {"totals": totals})


def _shown(counts: NDArray[Any]) -> range:
    """The lengths from the first that has something to the last."""
    lengths = (counts != 0).reshape(len(counts), -1 if counts.size else 0).any(axis=1).nonzero()[0]
    return range(lengths[0], lengths[-1] + 1) if len(lengths) else range(0)


def _write_counts(call: Invocation, name: str, counts: NDArray[Any], plot: str | None) -> None:
    values = counts.tolist()
    if call.style == "table":
        rows = [*([length, values[length]] for length in _shown(counts)), ["total", sum(values)]]
    else:
        rows = [[length, count] for length, count in enumerate(values)][1:]
    write_rows(call.style, ["length", name], rows, {"counts": values, "total": sum(values)})
    if plot:
        save_plot(plot, f"Simple {name} by length", cs.plot.counts, counts)


def _write_breakdown(call: Invocation, by: str, counts: NDArray[Any]) -> None:
    lengths = _shown(counts) if call.style == "table" else range(1, len(counts))
    columns = [f"length {length}" for length in lengths]
    _write_by_item(call, by, columns, counts[lengths].T.tolist(), lambda: {"counts": counts.tolist()})


def _write_by_item(
    call: Invocation,
    by: str,
    columns: list[str],
    values: Iterable[list[Any]],
    document: Callable[[], dict[str, Any]],
) -> None:
    """A row of values for each vertex or edge."""
    items: Any = call.graph.nodes if by == "vertex" else call.graph.edges
    names = ([item] if by == "vertex" else item for item in items)
    rows = (
        [*(map(str, name) if call.style == "table" else name), *row]
        for name, row in zip(names, values, strict=True)
    )
    header, key = (["vertex"], "vertices") if by == "vertex" else (["source", "target"], "edges")
    write_rows(call.style, header + columns, rows, call.style == "json" and document() | {key: items})
