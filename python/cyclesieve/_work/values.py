"""Answers as JSON, without loss, and digests of them."""

from __future__ import annotations

import base64
import hashlib
import json
import numbers
from typing import Any

import numpy as np
from numpy.typing import NDArray

_SAFE = 2**53


def pack(value: Any) -> Any:
    """Flat arrays, numbers, strings, None, and sequences of those."""
    if value is None or isinstance(value, bool | str):
        return value
    if isinstance(value, np.ndarray):
        return _pack_array(value)
    if isinstance(value, numbers.Integral):
        return int(value) if abs(int(value)) < _SAFE else {"integer": hex(value)}
    if isinstance(value, numbers.Rational):
        return {"fraction": [hex(value.numerator), hex(value.denominator)]}
    if isinstance(value, float):
        return {"float": value.hex()}
    if isinstance(value, complex):
        return {"complex": [value.real.hex(), value.imag.hex()]}
    return [pack(item) for item in value]


def unpack(value: Any) -> Any:
    """The inverse of `pack`, for what answers hold. Sequences come back as lists."""
    match value:
        case list():
            return [unpack(item) for item in value]
        case {"integer": digits}:
            return int(digits, 16)
        case {"float": digits}:
            return float.fromhex(digits)
        case {"complex": [real, imag]}:
            return complex(float.fromhex(real), float.fromhex(imag))
        case {"array": dtype, "size": size, "places": places, "values": values}:
            array = np.zeros(size, dtype=dtype)
            array[_from_text(places, "int64")] = (
                unpack(values) if dtype == "object" else _from_text(values, dtype)
            )
            return array
    return value


def digest(value: Any) -> str:
    return hashlib.sha256(json.dumps(pack(value), sort_keys=True).encode()).hexdigest()


def _pack_array(array: NDArray[Any]) -> dict[str, Any]:
    places = np.flatnonzero(array)
    values = pack(array[places].tolist()) if array.dtype == object else _to_text(array[places])
    return {
        "array": array.dtype.name,
        "size": len(array),
        "places": _to_text(places.astype(np.int64)),
        "values": values,
    }


def _to_text(array: NDArray[Any]) -> str:
    return base64.b64encode(array.astype(array.dtype.newbyteorder("<")).tobytes()).decode()


def _from_text(text: str, dtype: str) -> NDArray[Any]:
    return np.frombuffer(base64.b64decode(text), np.dtype(dtype).newbyteorder("<"))
