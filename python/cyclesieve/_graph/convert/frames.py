"""The data frames of pandas and polars, the tables of pyarrow, and their columns."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cyclesieve._base.polling import OBJECT_STEP, polled, slices
from cyclesieve._graph.foreign import is_instance

END_NAMES = (("source", "target"), ("from", "to"), ("src", "dst"))
"""Names by which the columns with an edge's ends are known."""

_MACHINE_DTYPE = re.compile(r"((u?int|float)(8|16|32|64)|double|float)\b", re.IGNORECASE)
"""How the libraries name the dtypes that numpy has too."""

_TIME_DTYPE = re.compile(r"datetime64|timedelta64|Date|Duration")
"""Likewise in pandas and polars, for the times that they hold as numpy does."""

_UNNAMED_INDEX = re.compile(r"__index_level_\d+__")
"""The column in which pyarrow stores a pandas index that has no name."""


def is_frame(values: object) -> bool:
    return hasattr(values, "columns")


def column_names(frame: Any) -> list[Any]:
    names = frame.schema.names if _is_arrow_table(frame) else frame.columns
    return [name for name in names if not _UNNAMED_INDEX.fullmatch(str(name))]


def _is_arrow_table(frame: object) -> bool:
    return is_instance(frame, "pyarrow", "Table") or is_instance(frame, "pyarrow", "RecordBatch")


def _without_index(frame: Any) -> list[Any]:
    """The names of the columns, less those that were the index of a pandas frame."""
    metadata = frame.schema.pandas_metadata if _is_arrow_table(frame) else None
    index = (metadata or {}).get("index_columns", [])
    return [name for name in column_names(frame) if name not in index]


def named_column(frame: Any, name: Any, argument: str) -> Any:
    names = column_names(frame)
    if name not in names:
        raise ValueError(f"{argument} names the column {name!r}, but the data frame has only {names}.")
    if names.count(name) > 1:
        raise ValueError(
            f"{argument} names the column {name!r}, but several have that name. Name them apart."
        )
    return frame[name]


def end_columns(frame: Any, taken: Collection[str]) -> tuple[Any, Any]:
    """The tails and the heads: by their names, or else the two columns that are not `taken` for more."""
    columns = column_names(frame)
    known = {str(column).lower(): column for column in columns}
    named = ([known[a], known[b]] for a, b in END_NAMES if a in known and b in known)
    free = [column for column in columns if column not in taken]
    unindexed = [column for column in _without_index(frame) if column not in taken]
    unnamed = unindexed if len(unindexed) == 2 else free
    ends = next((pair for pair in named if pair[0] in free or pair[1] in free), unnamed)
    if len(ends) != 2 or any(columns.count(end) > 1 for end in ends):
        raise ValueError(
            f"The data frame has the columns {columns}. Pass just the two with the edges' ends, named apart, "
            "and those that weights or edge_data name."
        )
    return frame[ends[0]], frame[ends[1]]


def as_rows(frame: Any) -> NDArray[Any] | list[tuple[Any, ...]]:
    """The frame's entries. Columns of different dtypes are not cast to one, which could round them."""
    if is_instance(frame, "pandas", "DataFrame"):
        rows: NDArray[Any] = frame.to_numpy(None if len(set(frame.dtypes)) == 1 else object)
        return rows
    kept = set(_without_index(frame))
    names = frame.schema.names if _is_arrow_table(frame) else frame.columns
    named = (pair for pair in zip(names, frame.columns, strict=True) if pair[0] in kept)
    columns = (column if is_column(column) else frame[name] for name, column in named)
    return list(polled(zip(*map(entries, columns), strict=True)))


def is_column(values: object) -> bool:
    return _is_arrow(values) or (hasattr(values, "to_list") and hasattr(values, "dtype"))


def machine_numbers(column: Any) -> NDArray[Any] | None:
    """The column as an array, if it has such a dtype. With an entry missing, that holds floats or objects."""
    if _is_arrow(column):
        is_machine = _MACHINE_DTYPE.match(str(column.type)) and not column.null_count
        return np.asarray(column) if is_machine else None
    return np.asarray(column) if _MACHINE_DTYPE.match(str(column.dtype)) else None


def machine_times(column: Any) -> NDArray[Any] | None:
    """The column as an array, if it holds times or durations. Times with a zone come in UTC."""
    if _is_arrow(column):
        return np.asarray(column) if str(column.type).startswith(("timestamp", "date", "duration")) else None
    if not _TIME_DTYPE.match(str(column.dtype)):
        return None
    if getattr(column.dtype, "tz", None) is not None:
        # pandas would make an object of each time with a zone.
        column = getattr(column, "dt", column).tz_convert(None)
    return np.asarray(column)


def entries(column: Any) -> Iterable[Any]:
    """The column's entries as Python values, for one pass."""
    by_position = getattr(column, "iloc", column)
    parts = (by_position[part] for part in slices(len(column), OBJECT_STEP))
    return chain.from_iterable(part.to_pylist() if _is_arrow(part) else part.to_list() for part in parts)


def _is_arrow(column: object) -> bool:
    return is_instance(column, "pyarrow", "Array") or is_instance(column, "pyarrow", "ChunkedArray")
