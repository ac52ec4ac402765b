"""The checks on plain arguments. Each returns the value to use, or raises an error that names the mend."""

from __future__ import annotations

import difflib
import math
import numbers
import sys
from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

BOOLEANS = (bool, np.bool_)


def reject_unknown(function: str, options: Mapping[str, Any], known: Collection[str]) -> None:
    """Raise the error that Python would for a keyword that `function` does not take."""
    for name in options:
        if name not in known:
            close = difflib.get_close_matches(name, {*known, "max_length"} - {name}, 1)
            mend = f"Did you mean {close[0]!r}?" if close else f"Its options are {', '.join(known)}."
            raise TypeError(f"{function}() got an unexpected keyword argument {name!r}. {mend}")


def whole_number(name: str, value: Any, *, least: int = 0) -> int:
    """`value` as an int. One too large to mean anything but "no limit" is cut to a machine word."""
    if type(value) is not int:
        if isinstance(value, bool) or not isinstance(value, numbers.Real):
            raise TypeError(f"{name} must be a whole number, not {value!r}.")
        if not math.isfinite(value) or value % 1 != 0:
            raise ValueError(f"{name} must be a whole number, not {value!r}. Round it, or leave it out.")
        value = math.floor(value)
    if value < least:
        raise ValueError(f"{name} must be at least {least}, not {value}.")
    return int(value) if value < sys.maxsize else sys.maxsize


def one_of(name: str, value: object, choices: tuple[str, ...]) -> str:
    if not isinstance(value, str) or value not in choices:
        raise ValueError(f"{name} must be one of {', '.join(map(repr, choices))}, not {value!r}.")
    return value


def flag(name: str, value: object) -> bool:
    if not isinstance(value, BOOLEANS):
        raise TypeError(f"{name} must be True or False, not {value!r}.")
    return bool(value)


def fraction(name: str, value: object) -> float:
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be a number between 0 and 1, not {value!r}.")
    if not 0 < float(value) < 1:
        raise ValueError(f"{name} must lie between 0 and 1, not {value!r}. For 5%, pass 0.05.")
    return float(value)
