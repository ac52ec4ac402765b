"""Turns fractions and floats into integers, and the counts back again.

If every weight is multiplied by c, the counts of length k are multiplied by c**k. A complex weight
a + bi becomes a + bB for a huge B, and the counts are read modulo B**2 + 1, where B is a root of -1.
"""

from __future__ import annotations

import math
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cyclesieve._weights import Weights, as_weights, overflow

_SAFE_EXPONENT = 950


def are_fractions(weights: Weights) -> bool:
    return weights.dtype == object and set(map(type, weights)) <= {int, Fraction}


def may_leave_range(weights: Weights, max_length: int) -> bool:
    """Whether a product of floats could underflow or overflow on its way to an ordinary value."""
    exponents = np.log2(np.abs(weights[weights != 0]))
    small, large = np.sort(exponents[exponents < 0]), np.sort(-exponents[exponents > 0])
    extreme = min(small[:max_length].sum(), large[:max_length].sum()) < -_SAFE_EXPONENT
    return bool(extreme and len(small) and len(large))


class Scaling:
    """Exact integers that stand for some weights."""

    def __init__(self, weights: Weights, max_length: int) -> None:
        self._dtype = weights.dtype
        parts = [weights.real, weights.imag] if weights.dtype == complex else [weights]
        fractions = [list(map(Fraction, part.tolist())) for part in parts]
        self._scale = math.lcm(*(value.denominator for part in fractions for value in part))
        real, *imaginary = ([int(value * self._scale) for value in part] for part in fractions)
        self._root = 0
        if imaginary:
            # No count has a part as large as the sum of all absolute weights to the power of the length.
            self._root = 1 << (sum(map(abs, real + imaginary[0])).bit_length() * max(max_length, 1) + 2)
            real = [a + b * self._root for a, b in zip(real, imaginary[0], strict=True)]
        self.integers = as_weights(real, str)

    def restore(self, counts: NDArray[Any], lengths: NDArray[np.intp]) -> NDArray[Any]:
        """What the original weights give, from the counts of the integers and the length of each."""
        result = np.zeros(len(counts), dtype=self._dtype)
        try:
            for place in np.flatnonzero(counts):
                result[place] = self._value(int(counts[place]), self._scale ** int(lengths[place]))
        except OverflowError:
            raise overflow() from None
        return result

    def _value(self, count: int, scale: int) -> Fraction | float | complex:
        if not self._root:
            return Fraction(count, scale) if self._dtype.kind == "O" else count / scale
        count = _centred(count, self._root**2 + 1)
        real = _centred(count, self._root)
        return complex(real / scale, (count - real) // self._root / scale)


def _centred(value: int, modulus: int) -> int:
    return (value + modulus // 2) % modulus - modulus // 2
