"""Turns fractions and floats into integers, and the counts back again.

If every weight is multiplied by c, the counts of length k are multiplied by c**k. A complex weight
a + bi becomes a + bB for a huge B, and the counts are read modulo B**2 + 1, where B is a root of -1.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction
from itertools import compress
from operator import methodcaller
from typing import Any

import numpy as np

from cyclesieve._base.polling import listed
from cyclesieve._count.floats import TINY
from cyclesieve._count.tally import Tally
from cyclesieve._graph.weights import Weights, as_weights, overflow


class Scaling:
    """Exact integers that stand for some weights."""

    def __init__(self, weights: Weights, max_length: int) -> None:
        self._dtype = weights.dtype
        parts = [weights.real, weights.imag] if weights.dtype == complex else [weights]
        ratio = methodcaller("as_integer_ratio")
        self._scale = math.lcm(*{below for part in parts for _, below in map(ratio, listed(part))})
        real, *imaginary = (
            [above * (self._scale // below) for above, below in map(ratio, listed(part))] for part in parts
        )
        self.bits, self._root = self._scale.bit_length(), 0
        if imaginary:
            # No count has a part as large as the sum of all absolute weights to the power of the length.
            self._root = 1 << (sum(map(abs, real + imaginary[0])).bit_length() * max(max_length, 1) + 2)
            real = [a + b * self._root for a, b in zip(real, imaginary[0], strict=True)]
        self.integers = as_weights(real, str)

    def restore(self, tally: Tally, cells: int, is_total: bool = False) -> Tally:
        """What the original weights give, from the counts of the integers."""
        values, entries = np.zeros(len(tally.values), dtype=self._dtype), np.flatnonzero(tally.values)
        counts, lengths = tally.values[entries].tolist(), tally.lengths(entries, cells).tolist()
        values[entries], underflowed = self.values(counts, lengths)
        if is_total and underflowed:
            totals = Tally(values, tally.places).totals_at(tally.places_of(entries), cells)
            underflowed &= set(compress(lengths, np.maximum(abs(totals.real), abs(totals.imag)) < TINY))
        return Tally(values, tally.places, underflowed)

    def values(self, counts: Sequence[int], lengths: Sequence[int]) -> tuple[list[Any], set[int]]:
        """Likewise for some counts that are not zero, each of its length. Also gives `Tally.underflowed`."""
        try:
            values = [
                self._value(count, self._scale**length) for count, length in zip(counts, lengths, strict=True)
            ]
        except OverflowError:
            raise overflow() from None
        if self._dtype.kind == "O":
            return values, set()
        return values, set(compress(lengths, map(self._has_underflowed, counts, map(complex, values))))

    def _has_underflowed(self, count: int, value: complex) -> bool:
        is_zero = self._root and not count % (self._root**2 + 1)
        return max(abs(value.real), abs(value.imag)) < TINY and not is_zero

    def _value(self, count: int, scale: int) -> Fraction | float | complex:
        if not self._root:
            return Fraction(count, scale) if self._dtype.kind == "O" else count / scale
        count = _centred(count, self._root**2 + 1)
        real = _centred(count, self._root)
        return complex(real / scale, (count - real) // self._root / scale)


def _centred(value: int, modulus: int) -> int:
    return (value + modulus // 2) % modulus - modulus // 2
