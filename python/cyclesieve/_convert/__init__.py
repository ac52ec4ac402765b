"""Brings each kind of input into an `EdgeTable`. Nothing here changes its input."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from cyclesieve._edges import EdgeTable
from cyclesieve._polling import polled
from cyclesieve._weights import as_weights

ABSENT = object()


def with_attribute(
    table: EdgeTable, attribute: str, values: list[Any], present: Iterable[object]
) -> EdgeTable:
    """`table`, weighted by values that may be `ABSENT`. `present` names the attributes in use."""
    if values and all(value is ABSENT for value in polled(values)):
        names = sorted(set(map(repr, polled(present))))
        mend = f"The edges have {', '.join(names[:10])}." if names else "Leave weight out."
        raise ValueError(f"weight asks for the attribute {attribute!r}, but no edge has it. {mend}")
    values = [1 if value is ABSENT else value for value in polled(values)]
    return table._replace(weights=as_weights(values, lambda i: f"The {attribute!r} of edge {table.edge(i)}"))
