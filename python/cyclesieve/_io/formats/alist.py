"""MacKay's alist files: a parity-check matrix, as its Tanner graph on the bits v1, ... and checks c1, ...

The file gives the numbers of bits and of checks, each side's largest degree, all degrees, the checks of each
bit, and the bits of each check. A list may be padded to the largest degree. Line breaks carry no meaning,
except that a third number on the first line is the q of a code over GF(q), whose indices each have a value.
"""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, chain, islice
from typing import NamedTuple

from cyclesieve._base.polling import polled
from cyclesieve._io.listed import MOST_VERTICES, Line, Listed, Request, tabulate, two_sides

_NUMBERS = re.compile(r"[0-9\s]+")
_LONGEST_NUMBER = 18

_TELLING_LINES = 8
"""If so many lines have the same number of words, the file is a table."""

_TELLING_WORDS = 32
"""Enough to reach well past the header."""

_TELLING_SIZE = 5
"""Two lines with as many words as the first line says are no accident, once one has this many."""


class _Matrix(NamedTuple):
    entries: list[tuple[int, int]]
    """The bit and the check of each, from 0."""
    notes: list[str]
    is_whole_file: bool


class _Numbers:
    """The numbers in a file, up to the first line that has something else."""

    def __init__(self, lines: Iterable[Line]) -> None:
        self.values: list[int] = []
        self.lines: list[Line] = []
        self.starts: list[int] = []
        self.stop: Line | None = None
        for line in polled(lines):
            words = line.text.split()
            if not _NUMBERS.fullmatch(line.text) or max(map(len, words)) > _LONGEST_NUMBER:
                self.stop = line
                break
            self.lines.append(line)
            self.starts.append(len(self.values))
            self.values += map(int, words)

    def error(self, place: int, problem: str) -> ValueError:
        return self.lines[bisect_right(self.starts, place) - 1].error(problem)

    def shortage(self, what: str) -> ValueError:
        if self.stop is not None:
            return self.stop.error("expected whole numbers from 0")
        return ValueError(f"the file is truncated: it ends before {what}.")

    def require_at_most(self, places: Iterable[int], most: int, what: str) -> None:
        for place in polled(places):
            if self.values[place] > most:
                raise self.error(place, f"{what} must be a whole number up to {most:,}")


class _Sizes(NamedTuple):
    field: int | None
    """The q of GF(q), if one is given."""
    sizes: list[int]
    largest: list[int]
    degrees: tuple[list[int], list[int]]
    end: int


def fits(request: Request) -> bool:
    source = request.source

    def lines() -> Iterator[Line]:
        return _without_comments(Line(0, match[0]) for match in re.finditer(r".+", source.head))

    top = [line.text.split() for line in islice(lines(), _TELLING_LINES)]
    if not top or not _NUMBERS.fullmatch("".join(top[0])):
        return False
    widths = list(map(len, top))
    is_named = source.suffix == "alist"
    if len(top) > 1 and len(set(widths)) == 1 and widths[0] > 1:
        # After two lines, the file may be cut short, or the head may end before a very long line.
        return is_named and (len(top) == 2 or _is_borne_out(lines(), source.is_short))
    if is_named or _has_layout(top):
        return True
    return _starts_with_degrees(top) and _is_borne_out(lines(), source.is_short)


def _starts_with_degrees(top: list[list[str]]) -> bool:
    """Whether the first degrees keep to the largest, which spares most other files a longer look."""
    words = islice(chain.from_iterable(top), _TELLING_WORDS)
    values = _Numbers(Line(0, word) for word in words).values
    start = 5 if len(top[0]) == 3 else 4
    return len(values) > start and max(values[start : start + values[0]], default=0) <= values[start - 2]


def _has_layout(top: list[list[str]]) -> bool:
    """Whether the header has its usual four lines. The rest may then be damaged, which `read` reports."""
    widths = list(map(len, top))
    if len(top) < 4 or widths[0] not in (2, 3) or widths[1] != 2:
        return False
    if top[0][:2] != list(map(str, widths[2:4])):
        return False
    if max(widths[2:4]) >= _TELLING_SIZE:
        return True
    try:
        return any(_header(_Numbers(Line(0, " ".join(words)) for words in top[:4])).degrees[0])
    except ValueError:
        return False


def _is_borne_out(lines: Iterator[Line], is_all: bool) -> bool:
    numbers = _Numbers(lines)
    try:
        header = _header(numbers)
        if is_all:
            matrix = _matrix(numbers, header)
            return bool(matrix.entries) and (matrix.is_whole_file or numbers.stop is not None)
    except ValueError:
        return False
    is_tight = header.largest == [max(degrees, default=0) for degrees in header.degrees]
    return is_tight and min(header.sizes) >= _TELLING_SIZE


def read(request: Request) -> list[Listed]:
    request.wants_weights(possible=False)
    numbers = _Numbers(_without_comments(request.lines()))
    header = _header(numbers)
    matrix = _matrix(numbers, header)
    request.notes += matrix.notes
    if not matrix.is_whole_file:
        request.note("the file goes on after its last list, and the rest was passed over.")
    bits, checks = header.sizes
    ends = [(bit, bits + check) for bit, check in polled(matrix.entries)]
    return [Listed(tabulate(two_sides("v", bits, "c", checks), False, ends))]


def _without_comments(lines: Iterable[Line]) -> Iterator[Line]:
    for line in lines:
        if text := line.text.partition("#")[0].partition("%")[0].strip():
            yield Line(line.number, text)


def _header(numbers: _Numbers) -> _Sizes:
    values = numbers.values
    has_field = numbers.starts[1:2] == [3]
    start = 5 if has_field else 4
    if len(values) < start:
        raise numbers.shortage("its sizes and largest degrees")
    numbers.require_at_most(range(2), MOST_VERTICES, "the number of bits or checks")
    bits, checks = values[:2]
    middle, end = start + bits, start + bits + checks
    if len(values) < end:
        raise numbers.shortage("all its degrees are listed")
    numbers.require_at_most(range(start, middle), checks, "the degree of a bit")
    numbers.require_at_most(range(middle, end), bits, "the degree of a check")
    degrees = values[start:middle], values[middle:end]
    if sum(degrees[0]) != sum(degrees[1]):
        raise ValueError(
            f"the degrees of the {bits:,} bits sum to {sum(degrees[0]):,} and those of the {checks:,} checks "
            f"to {sum(degrees[1]):,}, so they describe different matrices."
        )
    return _Sizes(values[2] if has_field else None, [bits, checks], values[start - 2 : start], degrees, end)


def _matrix(numbers: _Numbers, header: _Sizes) -> _Matrix:
    values, (bits, checks), notes = numbers.values, header.sizes, []
    size = sum(header.degrees[0])
    slots = range(header.end, len(values), 1 if header.field is None else 2)
    places = [place for place in polled(slots) if values[place]]
    if len(places) > 2 * size and (unpadded := _without_padding(values, slots, header)):
        places = unpadded
        notes.append("some lists go on beyond their degrees, and those entries were taken for padding.")
    try:
        if len(places) < 2 * size:
            raise numbers.shortage("all its rows are listed")
        of_bits, of_checks = places[:size], places[size : 2 * size]
        numbers.require_at_most(of_bits, checks, "an index")
        numbers.require_at_most(of_checks, bits, "an index")
        entries = list(_entries(values, of_bits, header.degrees[0]))
        mirrored = [(bit, check) for check, bit in _entries(values, of_checks, header.degrees[1])]
        if sorted(entries) != sorted(mirrored):
            raise ValueError("the lists by bit and the lists by check describe different matrices.")
    except ValueError:
        _require_degrees_by_line(numbers, header)
        raise
    if header.field is not None:
        notes.append(f"the code is over GF({header.field}), and each entry became an edge without its value.")
    return _Matrix(entries, notes, len(places) == 2 * size and numbers.stop is None)


def _without_padding(values: list[int], slots: range, header: _Sizes) -> list[int]:
    """The places of the indices, if each list has the full length. Its padding then need not be zeros."""
    lengths = [most for most, size in zip(header.largest, header.sizes, strict=True) for _ in range(size)]
    degrees = [*header.degrees[0], *header.degrees[1]]
    if sum(lengths) != len(slots) or any(map(int.__gt__, degrees, lengths)):
        return []
    lists = zip(accumulate(lengths, initial=0), degrees, strict=False)
    places = [place for start, degree in polled(lists) for place in slots[start : start + degree]]
    return places if all(values[place] for place in polled(places)) else []


def _entries(values: list[int], places: Sequence[int], degrees: list[int]) -> Iterator[tuple[int, int]]:
    owners = (owner for owner, degree in enumerate(degrees) for _ in range(degree))
    return ((owner, values[place] - 1) for owner, place in polled(zip(owners, places, strict=True)))


def _require_degrees_by_line(numbers: _Numbers, header: _Sizes) -> None:
    """Name the bad line, in the usual file that has one for each list."""
    lines = numbers.lines[bisect_right(numbers.starts, header.end - 1) :]
    degrees = [*header.degrees[0], *header.degrees[1]]
    if len(lines) != len(degrees):
        return
    for line, degree in polled(zip(lines, degrees, strict=True)):
        indices = line.text.split()[:: 1 if header.field is None else 2]
        if sum(int(index) > 0 for index in indices) != degree:
            kind = "" if header.field is None else " with a value each"
            raise line.error(f"expected {degree:,} indices from 1{kind}, as the degrees say")
