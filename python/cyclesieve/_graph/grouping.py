"""Brings the equal values of a long array together, in steps that can be interrupted."""

from __future__ import annotations

from itertools import count
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cyclesieve._base.polling import ARRAY_STEP, joined, listed, mapped, slices

Positions = NDArray[np.intp]

FEW_INTEGERS = 1000
"""Up to so many integers, a dict is quicker than a table in numpy."""

_MOST_TO_SORT = 2**23
"""So many are sorted in one step, of about 0.1 s with vector instructions."""


def first_places(values: NDArray[Any]) -> Positions:
    """For each value, the position where it first occurs."""
    if values.dtype == np.float64:
        # Equal floats have equal bits, once the addition has turned -0.0 into 0.0.
        values = mapped(lambda part: (part + 0.0).view(np.uint64), values)
    if values.dtype == np.uint64 and ARRAY_STEP < len(values) <= _MOST_TO_SORT:
        return _first_places_of_mostly_distinct(values)
    if values.dtype.kind in "iu" and len(values) > FEW_INTEGERS:
        return _first_places_of_integers(values)
    seen: dict[Any, int] = {}
    return np.fromiter(map(seen.setdefault, listed(values), count()), np.intp, len(values))


def are_first(places: Positions) -> NDArray[np.bool_]:
    """Whether each value occurs for the first time, given the values' `first_places`."""
    return joined([places[part] == np.arange(part.start, part.stop) for part in slices(len(places))])


def run_starts(grouped: NDArray[np.integer]) -> NDArray[np.bool_]:
    """Whether each value differs from the one before."""
    starts = np.ones(len(grouped), dtype=bool)
    starts[1:] = grouped[1:] != grouped[:-1]
    return starts


def stable_order(keys: NDArray[np.integer]) -> Positions:
    """The positions that sort `keys`, with equal ones left in their order.

    Each step is sorted by itself. Samples of these runs then cut them into ranges of about a step in all,
    which are merged one by one.
    """
    runs: list[Positions] = [part.start + np.argsort(keys[part], kind="stable") for part in slices(len(keys))]
    if len(runs) == 1:
        return runs[0]
    spacing = max(ARRAY_STEP // len(runs), 1)
    samples = np.sort(np.concatenate([keys[run[::spacing]] for run in runs]))
    bounds = samples[len(runs) :: len(runs)]
    # A bound's own copies make a range of their own, which is in order however long it is.
    chunks = []
    for part in slices(len(runs), 1):
        run = runs[part.start]
        cuts = [np.searchsorted(keys[run], bounds, side) for side in ("left", "right")]
        chunks.append(np.split(run, np.sort(np.concatenate(cuts))))
    merged = []
    for part in slices(len(chunks[0]), 1):
        positions = np.concatenate([of_run[part.start] for of_run in chunks])
        merged.append(positions[np.argsort(mapped(keys.take, positions), kind="stable")])
    return joined(merged)


def _first_places_of_mostly_distinct(values: NDArray[np.uint64]) -> Positions:
    """Sorting shows which values repeat, far sooner than a table of all would. Only those then need one."""
    ordered = np.sort(values)
    repeated = ordered[1:][ordered[1:] == ordered[:-1]]
    del ordered
    if 4 * len(repeated) > len(values):
        return _first_places_of_integers(values)
    places, size = np.arange(len(values)), 2 ** (16 * len(repeated)).bit_length()
    if len(repeated):
        is_marked, mask = np.zeros(size, bool), np.uint64(size - 1)
        is_marked[_scrambled(repeated) & mask] = True
        suspects = np.flatnonzero(mapped(lambda part: is_marked[_scrambled(part) & mask], values))
        places[suspects] = suspects[_first_places_of_integers(values[suspects])]
    return places


def _first_places_of_integers(values: NDArray[Any]) -> Positions:
    """A hash table with linear probing, whose slots hold positions. A step's values all probe at once."""
    vacant = len(values)
    size = 2 ** (2 * len(values)).bit_length()
    lowest = values.min()
    span = int(values.max()) - int(lowest) + 1
    # Values in a narrow range have a slot each, and never collide.
    is_narrow = span <= size
    table = np.empty(min(span, size), np.min_scalar_type(vacant))
    for part in slices(len(table)):
        table[part] = vacant

    def claim(slots: Positions, positions: Positions) -> NDArray[Any]:
        """Give each vacant slot to the earliest position that asks for it, and return the slots' owners."""
        owners = table[slots]
        asking = np.flatnonzero(owners == vacant)
        np.minimum.at(table, slots[asking], positions[asking].astype(table.dtype))
        owners[asking] = table[slots[asking]]
        return owners

    places = np.empty(len(values), np.intp)
    for part in slices(len(values)):
        positions = np.arange(part.start, part.stop)
        offsets = values[part].astype(np.uint64) - lowest.astype(np.uint64)
        slots = (offsets if is_narrow else _scrambled(offsets) & np.uint64(size - 1)).astype(np.intp)
        owners = places[part] = claim(slots, positions)
        while not is_narrow and (collided := np.flatnonzero(values[owners] != values[positions])).size:
            positions = positions[collided]
            slots = (slots[collided] + 1) & (size - 1)
            owners = places[positions] = claim(slots, positions)
    return places


def _scrambled(words: NDArray[np.uint64]) -> NDArray[np.uint64]:
    """Words whose low bits depend on all the bits of `words`, so that no pattern of labels crowds a table."""
    golden_ratio, half = np.uint64(0x9E3779B97F4A7C15), np.uint64(32)
    for _ in range(2):
        words = (words ^ (words >> half)) * golden_ratio
    return words ^ (words >> half)
