"""What a caller or a graph gives for each edge, beside its ends: a weight, or the values of `edge_data`."""

from __future__ import annotations

import datetime
from collections.abc import Iterable, Mapping, MappingView, Sequence, Set
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cyclesieve._base.polling import mapped, polled
from cyclesieve._graph.convert.frames import entries, is_column, is_frame, machine_numbers, machine_times
from cyclesieve._graph.edge_data import as_list
from cyclesieve._graph.edges import EdgeTable
from cyclesieve._graph.foreign import has_masked, is_instance, is_missing, unwrapped
from cyclesieve._graph.weights import as_weights

ABSENT = object()
"""Stands for the value of an attribute that an edge lacks."""

_PLAIN = frozenset([bool, int, str, type(None)])


def is_unordered(values: object) -> bool:
    return isinstance(values, Set) and not isinstance(values, Sequence | Mapping | MappingView)


def with_weights(
    table: EdgeTable, weights: Any, edges: object = None, argument: str = "weights"
) -> EdgeTable:
    """`edges` is what the table was made from."""
    values = _in_order(weights, argument, "number")
    if is_column(values):
        array = machine_numbers(values)
        values = list(entries(values)) if array is None else array
    _require_length(values, table, "weights")
    _require_alignment(weights, argument, edges, table)
    return table._replace(weights=as_weights(values, lambda i: f"The weight of edge {table.edge(i)}"))


def with_data(table: EdgeTable, columns: Mapping[str, Any], edges: object) -> EdgeTable:
    data = {name: as_column(table, column, f"edge_data[{name!r}]", edges) for name, column in columns.items()}
    return table._replace(data=data)


def as_column(table: EdgeTable, column: Any, argument: str, edges: object = None) -> NDArray[Any]:
    """A new array with a value for each edge."""
    values = _in_order(column, argument, "value")
    _require_length(values, table, f"values in {argument}")
    _require_alignment(column, argument, edges, table)
    return _as_data(values, argument)


def _in_order(values: Any, argument: str, item: str) -> Any:
    """A list, a flat array or a frame's column."""
    values = unwrapped(values)
    if isinstance(values, Mapping):
        raise TypeError(
            f"{argument} is a mapping, but must be a list in the order of the edges. "
            f"Look each edge up, as in [{argument}[edge] for edge in edges]."
        )
    if is_unordered(values):
        raise TypeError(f"{argument} is a set, which has no order. Pass a list in the order of the edges.")
    if is_frame(values) or (isinstance(values, np.ndarray) and values.ndim != 1):
        raise TypeError(
            f"{argument} must have one {item} for each edge, not the shape {values.shape}. Pass one column."
        )
    if isinstance(values, str) or not isinstance(values, Iterable):
        raise TypeError(f"{argument} must be a list with one {item} for each edge, not {values!r}.")
    return values if is_column(values) or isinstance(values, np.ndarray) else list(polled(values))


def _require_length(values: Any, table: EdgeTable, what: str) -> None:
    if len(values) != len(table.tails):
        raise ValueError(f"There are {len(table.tails)} edges but {len(values)} {what}. Give one for each.")


def _require_alignment(values: Any, argument: str, edges: object, table: EdgeTable) -> None:
    if is_instance(values, "pandas", "Series") and _is_shuffled(values, edges, table):
        raise ValueError(
            f"The index of {argument} has the edges in another order. Align it with reindex, "
            f"or pass {argument}.to_numpy() to match them by position."
        )


def _is_shuffled(series: Any, edges: Any, table: EdgeTable) -> bool:
    """Whether the index of a series names the rows of `edges`, or the edges themselves, in another order."""
    if is_instance(edges, "pandas", "DataFrame") or is_instance(edges, "pandas", "Series"):
        if series.index.equals(edges.index):
            return False
        if set(polled(series.index)) == set(polled(edges.index)):
            return True
    if not all(isinstance(name, tuple) for name in polled(series.index)):
        return False
    identity = tuple if table.directed else frozenset
    named = list(map(identity, polled(series.index)))
    pairs = [identity(table.edge(i)) for i in polled(range(len(series)))]
    return named != pairs and set(polled(named)) == set(polled(pairs))


def _as_data(values: Any, argument: str) -> NDArray[Any]:
    """A new array of one machine type if that holds every value exactly, and otherwise of objects."""
    if is_column(values):
        column, values = values, machine_times(values)
        if values is None:
            values = machine_numbers(column)
            # Beside a missing entry, integers have become floats.
            if values is None or not _is_complete(values):
                values = list(entries(column))
    if isinstance(values, np.ndarray):
        if _is_complete(values):
            return _widened(np.asarray(values))
        values = as_list(values)
    return _from_objects(values, argument)


def _is_complete(array: NDArray[Any]) -> bool:
    """Whether it has a machine type, and no entry is missing."""
    if array.dtype.kind not in "biufcmM" or has_masked(array):
        return False
    return bool(mapped(np.equal, array, array).all())


def _widened(array: NDArray[Any]) -> NDArray[Any]:
    dtype = array.dtype.newbyteorder("=")
    if dtype.kind in "iu":
        dtype = np.dtype(np.int64 if int(array.max(initial=0)) < 2**63 else object)
    elif dtype.kind in "fc":
        dtype = np.result_type(dtype, np.float64)
    return mapped(lambda part: part.astype(dtype), array)


def _from_objects(values: list[Any], argument: str) -> NDArray[Any]:
    kinds = set(map(type, polled(values)))
    if not kinds <= _PLAIN:
        _require_like_zones(values, argument)
        values = list(map(_plain, polled(values)))
        kinds = set(map(type, polled(values)))
    return np.fromiter(polled(values), _exact_dtype(values, kinds), len(values))


def _exact_dtype(values: list[Any], kinds: set[type]) -> Any:
    if kinds in ({bool}, {float}, {complex}):
        return kinds.pop()
    if kinds <= {int, float}:
        largest = max((abs(value) for value in polled(values) if type(value) is int), default=0)
        if float in kinds:
            return float if largest <= 2**53 else object
        return np.int64 if largest < 2**63 else object
    if kinds in ({np.datetime64}, {np.timedelta64}):
        units = {value.dtype for value in polled(values)}
        finest = np.result_type(*units)
        # A finer unit has a shorter range, and numpy wraps what lies beyond it.
        if len(units) == 1 or all(time.astype(finest).astype(time.dtype) == time for time in polled(values)):
            return finest
    return object


def _require_like_zones(values: list[Any], argument: str) -> None:
    times = (value for value in polled(values) if isinstance(value, datetime.datetime))
    if len({time.utcoffset() is None for time in times if not is_missing(time)}) > 1:
        raise ValueError(f"{argument} has times with a zone and times without one. Give each its zone.")


def _plain(value: Any) -> Any:
    value = unwrapped(value)
    if is_missing(value):
        return None
    if is_instance(value, "pandas", "Timestamp") or is_instance(value, "pandas", "Timedelta"):
        return value.to_numpy()
    if isinstance(value, datetime.datetime):
        offset = value.utcoffset() or datetime.timedelta()
        return np.datetime64(value.replace(tzinfo=None)) - np.timedelta64(offset)
    if isinstance(value, datetime.date):
        return np.datetime64(value)
    return value.item() if isinstance(value, np.generic) and value.dtype.kind not in "mM" else value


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
