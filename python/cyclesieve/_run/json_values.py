"""Results as JSON, without loss, and digests of them."""

from __future__ import annotations

import base64
import hashlib
import json
import numbers
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cyclesieve._base.polling import ARRAY_STEP, slices

_SAFE = 2**53


def pack(value: Any) -> Any:
    """Flat arrays, numbers, strings, None, and sequences of those."""
    if value is None or isinstance(value, bool | str):
        return value
    if isinstance(value, list | tuple | range):
        # Label sequences have millions of small integers, and a call for each would take seconds.
        return [item if type(item) is int and abs(item) < _SAFE else pack(item) for item in value]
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
    return pack(list(value))


def unpack(value: Any) -> Any:
    """The inverse of `pack`, for what results hold. Sequences come back as lists."""
    match value:
        case list():
            return [item if type(item) is int else unpack(item) for item in value]
        case {"integer": digits}:
            return int(digits, 16)
        case {"float": digits}:
            return float.fromhex(digits)
        case {"complex": [real, imag]}:
            return complex(float.fromhex(real), float.fromhex(imag))
        case {"array": dtype, "size": size, "places": places, "values": values}:
            array = np.zeros(size, dtype=dtype)
            entries = unpack(values) if dtype == "object" else _from_text(values, dtype)
            array[_from_text(places, "int64")] = entries
            return array
    return value


def digest(value: Any) -> str:
    """Of the JSON text of `pack(value)`."""
    checksum = hashlib.sha256()
    for text in _texts(value):
        checksum.update(text.encode())
    return checksum.hexdigest()


def _texts(value: Any) -> Iterator[str]:
    """That text, in stretches that are quick to make even for the arrays of a large graph."""
    if isinstance(value, list) and any(isinstance(item, np.ndarray) for item in value):
        for place, item in enumerate(value):
            yield ", " if place else "["
            yield from _texts(item)
        yield "]"
    elif isinstance(value, np.ndarray) and value.dtype != object:
        places = np.flatnonzero(value).astype(np.int64, copy=False)
        # Base64 needs no padding after a multiple of three.
        yield f'{{"array": "{value.dtype.name}", "places": "'
        yield from (_to_text(places[part]) for part in slices(len(places), 3 * ARRAY_STEP))
        yield f'", "size": {len(value)}, "values": "'
        yield from (_to_text(value[places[part]]) for part in slices(len(places), 3 * ARRAY_STEP))
        yield '"}'
    else:
        yield json.dumps(pack(value), sort_keys=True)


def _pack_array(array: NDArray[Any]) -> dict[str, Any]:
    places = np.flatnonzero(array)
    values = pack(array[places].tolist()) if array.dtype == object else _to_text(array[places])
    places_text = _to_text(places.astype(np.int64))
    return {"array": array.dtype.name, "size": len(array), "places": places_text, "values": values}


def _to_text(array: NDArray[Any]) -> str:
    return base64.b64encode(array.astype(array.dtype.newbyteorder("<")).tobytes()).decode()


def _from_text(text: str, dtype: str) -> NDArray[Any]:
    return np.frombuffer(base64.b64decode(text), np.dtype(dtype).newbyteorder("<"))
