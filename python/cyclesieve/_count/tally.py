"""Counts as the core gives them, and as callers get them."""

from __future__ import annotations

import mmap
import platform
import sys
from collections.abc import Set
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cyclesieve._run.options import RunOptions

_SMALL = 1 << 22
"""Bytes. numpy asks for huge pages beyond this, and one entry would then cost megabytes."""

_FEW = 4096
"""So many places are quicker to fill than to search for what is not zero."""

_NO_RESERVE = getattr(
    mmap, "MAP_NORESERVE", 0x4000 * (sys.platform == "linux" and platform.machine() in ("x86_64", "aarch64"))
)
"""Python has the name from 3.13 on."""


@dataclass(slots=True)
class Tally:
    """Counts, each at the place `length * cells + cell`. Without `places`, at every place in turn."""

    values: NDArray[Any]
    places: NDArray[np.integer] | None = None
    underflowed: Set[int] = frozenset()
    """The lengths at which a count has been too small for a float."""

    def lengths(self, entries: NDArray[np.intp], cells: int) -> NDArray[np.intp]:
        """Of some of the values."""
        return self.places_of(entries) // max(cells, 1)

    def places_of(self, entries: NDArray[np.intp]) -> NDArray[np.intp]:
        return entries if self.places is None else self.places[entries].astype(np.intp)

    def at(self, places: NDArray[np.integer]) -> NDArray[Any]:
        """The counts at some places."""
        if self.places is None:
            return np.take(self.values, places)
        if not len(self.places):
            return np.zeros(len(places), dtype=self.values.dtype)
        own, wanted = self.places.astype(np.intp), places.astype(np.intp)
        order = np.argsort(own)
        nearest = order[np.searchsorted(own[order], wanted).clip(max=len(own) - 1)]
        return np.where(own[nearest] == wanted, self.values[nearest], 0)

    def nonzero(self) -> Tally:
        entries = np.flatnonzero(self.values)
        return Tally(self.values[entries], entries if self.places is None else self.places[entries])

    def extended(self, size: int) -> Tally:
        """With zeros up to so many places. They are written out only if they are few."""
        if self.places is not None or size > _FEW:
            return self.nonzero()
        values = np.zeros(size, dtype=self.values.dtype)
        values[: len(self.values)] = self.values
        return Tally(values)

    def summed(self, cells: int) -> NDArray[Any]:
        """The sum over the lengths for each cell."""
        entries, sums = np.flatnonzero(self.values), np.zeros(cells, dtype=self.values.dtype)
        own = self.places_of(entries) % max(cells, 1)
        if sums.dtype.hasobject:
            # A ring's elements need not add to an integer's zero, so each sum begins with its first term.
            firsts = np.unique(own, return_index=True)[1]
            sums[own[firsts]] = self.values[entries[firsts]]
            entries, own = np.delete(entries, firsts), np.delete(own, firsts)
        with np.errstate(over="ignore", invalid="ignore"):
            np.add.at(sums, own, self.values[entries])
        return sums

    def totals_at(self, places: NDArray[np.intp], cells: int) -> NDArray[Any]:
        """The sums to which the counts at some places belong."""
        return np.take(self.summed(cells), places % max(cells, 1))

    def whole(self, size: int, run: RunOptions) -> NDArray[Any]:
        """The counts at all places. Pages that hold only zeros take no memory, unless these are objects."""
        assert self.places is not None
        places, dtype = self.places.astype(np.intp), self.values.dtype
        if dtype.hasobject or size * dtype.itemsize < _SMALL:
            run.require(size * dtype.itemsize * dtype.hasobject)
            values = np.zeros(size, dtype=dtype)
        else:
            run.require(mmap.PAGESIZE * len(np.unique(places // (mmap.PAGESIZE // dtype.itemsize))))
            values = np.frombuffer(_untouched(size * dtype.itemsize), dtype=dtype)
        for start in range(0, len(places), _SMALL // mmap.PAGESIZE):
            part = slice(start, start + _SMALL // mmap.PAGESIZE)
            values[places[part]] = self.values[part]
            run.check()
        return values


def _untouched(size: int) -> mmap.mmap:
    """Zeros that the system need not have the memory for."""
    try:
        if sys.platform == "win32":
            return mmap.mmap(-1, size)
        return mmap.mmap(-1, size, flags=mmap.MAP_PRIVATE | _NO_RESERVE)
    except (OSError, OverflowError):
        raise MemoryError(
            f"the result spans {size:,} bytes, which the system refused. "
            "Lower max_length, or ask for fewer vertices."
        ) from None
