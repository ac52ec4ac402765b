"""The values of a column that `edge_data` keeps, from their text."""

from __future__ import annotations

import datetime
import re
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cyclesieve._io.listed import number

_DATE = re.compile(
    r"(\d{4})([-/])(\d\d?)\2(\d\d?)"
    r"(?:[T ](\d\d?):(\d\d)(?::(\d\d)(?:\.(\d{1,9}))?)? ?(?:Z|UTC|([+-])(\d\d):?(\d\d)?)?)?",
    re.ASCII,
)
_EPOCH = datetime.datetime(1970, 1, 1)
_NANOSECONDS = 10**9


def typed(
    cells: Sequence[str | None], note: Callable[[str], None], as_number: Callable[[str], Any] = number
) -> NDArray[Any]:
    """Numbers if all cells are, or else times if all are, or else strings. A missing cell is None.

    A date must start with its year, since 01/02/2024 can be read in two ways.
    """
    present = [cell for cell in cells if cell]
    is_padded = any(re.fullmatch("0[0-9]+", cell) for cell in present)
    column = (None if is_padded else _numbers(present, as_number)) if present else None
    if column is None and present:
        column = _times(present, note)
    if column is not None and len(present) == len(cells):
        return column
    values = iter(present if column is None else column if column.dtype.kind == "M" else column.tolist())
    return np.fromiter((next(values) if cell else None for cell in cells), object, len(cells))


def _numbers(cells: list[str], as_number: Callable[[str], Any]) -> NDArray[Any] | None:
    values = []
    for cell in cells:
        values.append(as_number(cell))
        if values[-1] is None:
            return None
    integers = [abs(value) for value in values if isinstance(value, int)]
    is_whole = len(integers) == len(values)
    is_exact = max(integers, default=0) < (2**63 if is_whole else 2**53)
    return np.array(values, object if not is_exact else np.int64 if is_whole else float)


def _times(cells: list[str], note: Callable[[str], None]) -> NDArray[Any] | None:
    """A time with a zone is turned to UTC."""
    instants, zoneless, is_shifted = [], None, False
    for cell in cells:
        if not (match := _DATE.fullmatch(cell)):
            return None
        year, month, day, hour, minute, second = (int(match[i] or 0) for i in (1, 3, 4, 5, 6, 7))
        try:
            elapsed = datetime.datetime(year, month, day, hour, minute, second) - _EPOCH
        except ValueError:
            return None
        zone = (int(match[10] or 0) * 3600 + int(match[11] or 0) * 60) * (-1 if match[9] == "-" else 1)
        is_shifted |= zone != 0
        if not (match[9] or cell.endswith(("Z", "UTC"))):
            zoneless = zoneless or cell
        seconds = elapsed.days * 86400 + elapsed.seconds - zone
        instants.append(seconds * _NANOSECONDS + int((match[8] or "").ljust(9, "0")))
    if zoneless and is_shifted:
        note(
            f"{zoneless!r} has no zone, though other times have one, and was read as UTC. Give each its zone."
        )
    if not any(instant % 1000 for instant in instants):
        return np.array([instant // 1000 for instant in instants], "datetime64[us]")
    return np.array(instants, "datetime64[ns]") if max(map(abs, instants)) < 2**63 else None
