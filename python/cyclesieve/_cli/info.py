"""The command that says how a file was read."""

from __future__ import annotations

from typing import Any

import click

from cyclesieve._cli import options
from cyclesieve._cli.options import Invocation
from cyclesieve._cli.output import write_rows

_FIRST_EDGES = 5
_SEPARATORS = {"": "white space", "\t": "tab", ",": "comma", ";": "semicolon"}


@click.command()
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
