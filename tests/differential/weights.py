"""The kinds of weight, and the numbers that stand for them in the brute force."""

import cmath
import dataclasses
from decimal import Decimal
from fractions import Fraction


@dataclasses.dataclass(frozen=True)
class Hour:
    """An integer modulo 12: a ring with divisors of zero, which mixes with no other number."""

    hour: int

    def __add__(self, other):
        return Hour((self.hour + other.hour) % 12)

    def __mul__(self, other):
        return Hour(self.hour * other.hour % 12)


class Precise:
    """A complex number of 28 digits and any exponent. `scale` is the sum of its terms' absolute values."""

    __slots__ = ("imag", "real", "scale")

    def __init__(self, real, imag, scale):
        self.real, self.imag, self.scale = real, imag, scale

    @classmethod
    def of(cls, number):
        if isinstance(number, cls):
            return number
        real, imag = Decimal(number.real), Decimal(number.imag)
        return cls(real, imag, (real * real + imag * imag).sqrt() if imag else abs(real))

    def __add__(self, other):
        return Precise(self.real + other.real, self.imag + other.imag, self.scale + other.scale)

    def __mul__(self, other):
        real = self.real * other.real - self.imag * other.imag
        return Precise(real, self.real * other.imag + self.imag * other.real, self.scale * other.scale)

    def __radd__(self, zero):
        assert zero == 0
        return self

    def __rmul__(self, one):
        assert one == 1
        return self

    def __repr__(self):
        return f"{self.real:.15g} + {self.imag:.15g}j at a scale of {self.scale:.3g}"

    def distance(self, other):
        return ((self.real - other.real) ** 2 + (self.imag - other.imag) ** 2).sqrt()


def exact(weight):
    if isinstance(weight, float | complex):
        return Precise.of(weight)
    return weight.hour if isinstance(weight, Hour) else weight


def _sign(rng):
    return rng.choice([-1, 1])


def _cancelling(rng, weight):
    return rng.choices([[weight], [weight, -weight], [weight, -weight, weight]], [8, 1, 1])[0]


# Each gives the weights for one pair of vertices. Several weights make parallel edges.
WEIGHTS = {
    # These are passed along, and the options say to ignore them.
    "none": lambda rng: [7],
    "signs": lambda rng: [_sign(rng)],
    "small": lambda rng: [_sign(rng) * rng.randint(1, 5)],
    "huge": lambda rng: [_sign(rng) * (2 ** rng.choice([1, 15, 26, 31, 32, 63, 90]) + rng.randint(-1, 1))],
    "zeros": lambda rng: [rng.choice([0, 1, 1, 2])],
    "cancelling": lambda rng: _cancelling(rng, rng.randint(1, 3)),
    "fractions": lambda rng: [Fraction(rng.randint(-6, 6), rng.randint(1, 6))],
    "floats": lambda rng: _cancelling(rng, _sign(rng) * 10 ** rng.uniform(-8, 6)),
    "extreme": lambda rng: [_sign(rng) * 10 ** (rng.uniform(-1, 1) * rng.choice([1, 1, 1, 200]))],
    # With no small weight beside the large ones, the library keeps to floats.
    "vast": lambda rng: [rng.uniform(1, 2) * rng.choice([1, 1, 1, 1, 1e200])],
    "complex": lambda rng: [cmath.rect(10 ** rng.uniform(-2, 2), rng.uniform(0, 7))],
    "ring": lambda rng: [Hour(rng.choice([1, 5, 7, 11, rng.randrange(12)]))],
}


def weighted(rng, pairs, kind):
    """Edges on the pairs. Often they share a few weights, since only then do twins stay twins."""
    bundles = [WEIGHTS[kind](rng) for _ in range(rng.choice([1, 2, *[len(pairs)] * 4]))]
    return [(u, v, weight) for u, v in pairs for weight in rng.choice(bundles)]
