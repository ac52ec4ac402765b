"""The further columns that edges carry: how they are compared and handed out."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Set
from types import MappingProxyType
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cyclesieve._base.polling import listed, polled
from cyclesieve._graph.grouping import Positions, first_places

EdgeData = Mapping[str, NDArray[Any]]
"""Numbers, times in UTC, or objects with None for a missing value."""


def read_only(data: EdgeData) -> EdgeData:
    views = {name: column.view() for name, column in data.items()}
    for view in views.values():
        view.flags.writeable = False
    return MappingProxyType(views)


def as_list(column: NDArray[Any]) -> list[Any]:
    # Times stay numpy's, since `tolist` turns those in nanoseconds into integers.
    return list(polled(column) if column.dtype.kind in "mM" else listed(column))


def first_equals(column: NDArray[Any]) -> Positions:
    """For each value, the position of the first that is equal to it."""
    if column.dtype.kind in "mM":
        return first_places(column.view(np.int64))
    try:
        return first_places(column)
    except TypeError:
        return first_places(np.fromiter(map(_hashable, listed(column)), object, len(column)))


def _hashable(value: Any) -> Hashable:
    if isinstance(value, np.ndarray):
        value = value.tolist()
    if isinstance(value, Mapping):
        return Mapping, frozenset((key, _hashable(item)) for key, item in value.items())
    if isinstance(value, list | tuple):
        return type(value), tuple(map(_hashable, value))
    if isinstance(value, Set):
        return frozenset(value)
    if isinstance(value, Hashable):
        return value
    raise TypeError(
        f"directed=False compares the data of opposite arcs, but cannot compare a {type(value).__name__}. "
        "Keep numbers, times, strings or tuples in edge_data."
    )
