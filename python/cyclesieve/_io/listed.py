"""What the parsers are given, what they return, and what they share."""

from __future__ import annotations

import math
import re
import sys
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cyclesieve._graph.convert.matrix import from_matrix
from cyclesieve._graph.edges import EdgeTable
from cyclesieve._graph.prepared import NO_LABELS, Labels
from cyclesieve._graph.weights import as_weights
from cyclesieve._io.source import Source

MOST_VERTICES = 50_000_000
MOST_EDGES = 200_000_000
MOST_LONG_NUMBERS = 10_000
"""If floats hold so many of a file's long numbers, it was printed from floats. Testing all is slow."""

Parse = Callable[[str], int | float | None]
"""`number`, or `Request.number` for a value that is kept."""

_ROUNDED = "and others may be too. To keep every digit, write whole numbers in a smaller unit."

_INTEGER = re.compile(r"[+-]?[0-9]{1,4000}")
_REAL = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?")
_WORDS = re.compile(r'"([^"]*)"|(\S+)')


class Line(NamedTuple):
    number: int
    text: str

    def error(self, problem: str, mend: str = "") -> ValueError:
        shown = self.text.strip()
        found = f"line {self.number}: {problem}: {shown[:80] + '...' * (len(shown) > 80)!r}"
        return ValueError(f"{found}. {mend}" if mend else found)

    def integer(self, word: str, low: int, high: int, what: str) -> int:
        if not (word.isascii() and word.isdigit() and len(word) < 30 and low <= int(word) <= high):
            raise self.error(f"{what} must be a whole number from {low:,} to {high:,}")
        return int(word)

    def vertices(self, word: str) -> int:
        """A declared number of vertices."""
        return self.integer(word, 0, MOST_VERTICES, "the number of vertices")

    def edges(self, word: str) -> int:
        """A declared number of edges."""
        return self.integer(word, 0, MOST_EDGES, "the number of edges")

    def ends(self, words: Sequence[str], order: int) -> tuple[int, int]:
        """The positions of the first two words, which number vertices from 1."""
        if len(words) < 2:
            raise self.error("an edge needs two vertices")
        tail = self.integer(words[0], 1, order, "a vertex")
        head = self.integer(words[1], 1, order, "a vertex")
        return tail - 1, head - 1

    def weight(self, words: Sequence[str], place: int, parse: Parse) -> int | float:
        value = parse(words[place]) if place < len(words) else None
        if value is None:
            raise self.error("the weight is missing or not a finite number")
        return value


def number(word: str) -> int | float | None:
    if _INTEGER.fullmatch(word):
        return int(word)
    return value if _REAL.fullmatch(word) and math.isfinite(value := float(word)) else None


def is_rounded(word: str, value: float) -> bool:
    """Whether the float does not give the word's digits back. One that was printed at length does."""
    if word == repr(value) or not (digits := _digits(word)):
        return False
    return digits not in (_digits(f"{value:.{len(digits) - 1}e}"), _digits(repr(value)))


def _digits(word: str) -> str:
    """The significant ones."""
    return word.lower().partition("e")[0].replace(".", "").strip("+-0")


def words(text: str) -> list[str]:
    """Split at white space, except between double quotes."""
    return [quoted or bare for quoted, bare in _WORDS.findall(text)] if '"' in text else text.split()


@dataclass
class Request:
    """A file, and the options that decide how it is parsed."""

    source: Source
    weight: bool | str = False
    columns: Sequence[str | int] | None = None
    header: bool | None = None
    separator: str | None = None
    lifting: int | None = None
    edge_data: Sequence[str] = ()
    directed: bool | None = None
    notes: list[str] = field(default_factory=list)
    """What was assumed."""
    _long_numbers: int = field(default=0, init=False)

    def note(self, assumed: str) -> None:
        """Once, however many lines or edges give cause."""
        if assumed not in self.notes:
            self.notes.append(assumed)

    def number(self, word: str) -> int | float | None:
        """With a note on the first that is rounded. Without weights or data, only a false zero matters."""
        value = number(word)
        if not isinstance(value, float):
            return value
        if abs(value) >= sys.float_info.min:
            if len(word) <= sys.float_info.dig or not (self.weight or self.edge_data):
                return value
            self._long_numbers += 1
            if self._long_numbers > MOST_LONG_NUMBERS:
                return value
        if is_rounded(word, value) and not any(note.endswith(_ROUNDED) for note in self.notes):
            self.note(f"{word[:40] + '...' * (len(word) > 40)} was rounded to {value!r}, {_ROUNDED}")
        return value

    def lines(self, comments: str = "") -> Iterator[Line]:
        """The lines that are not blank, and do not start with one of the `comments` characters."""
        for place, text in enumerate(self.source.lines(), 1):
            if (stripped := text.strip()) and stripped[0] not in comments:
                yield Line(place, stripped)

    def keeps_weights(self) -> bool:
        """Whether `edge_data` asks for weights that have no name."""
        return self.edge_data == ("weight",)

    def wants_weights(self, *, possible: bool = True) -> bool:
        """For a format whose weights have no name."""
        if self.weight and not possible:
            raise ValueError("weights were asked for, but this file has none. Leave weight out.")
        if isinstance(self.weight, str):
            raise ValueError(
                f"this format has no names for its weights. Pass weight=True, not {self.weight!r}."
            )
        return self.weight or self.keeps_weights()

    def compare(self, what: str, declared: int, found: int) -> None:
        """Note a header's size that the body does not bear out."""
        if declared != found:
            short = " The file may have been cut short." * (found < declared and what == "edges")
            self.notes.append(
                f"the header declares {declared:,} {what} but the body has {found:,}, which were used.{short}"
            )


@dataclass
class Listed:
    """A graph as its file lists it."""

    table: EdgeTable
    states_direction: bool = True
    defaults: dict[str, Any] = field(default_factory=dict)
    """The `max_length`, `source` and `target` that the file asks about."""
    facts: dict[str, Any] = field(default_factory=dict)
    """How it was read, for `cyclesieve info`."""
    labels: Labels = NO_LABELS


def tabulate(nodes: Sequence[Hashable], directed: bool, ends: Any, weights: Any = None) -> EdgeTable:
    """`ends` are pairs of positions."""
    tails, heads = np.array(ends, dtype=np.uint32).reshape(-1, 2).T.copy()
    checked = None if weights is None else as_weights(weights, "Weight {}".format)
    return EdgeTable(nodes, directed, tails, heads, checked)


def from_square(matrix: Any, *, weighted: bool) -> EdgeTable:
    """Undirected if the entries are symmetric, whether or not they become weights."""
    try:
        table = from_matrix(matrix, directed=False, weighted=True)
    except ValueError:
        # It is not symmetric. Any other fault shows again.
        return from_matrix(matrix, directed=True, weighted=weighted)
    return table if weighted else table._replace(weights=None)


def as_labels(names: Sequence[str]) -> tuple[Hashable, ...]:
    """Integers if every name is one in its plain spelling, so that 007 and 7 stay apart."""
    plain = all(_INTEGER.fullmatch(name) and str(int(name)) == name for name in names)
    return tuple(map(int, names)) if plain else tuple(names)


def two_sides(first: str, firsts: int, second: str, seconds: int) -> tuple[str, ...]:
    """The names of a bipartite graph's vertices, each side numbered from 1."""
    return (*(f"{first}{i + 1}" for i in range(firsts)), *(f"{second}{i + 1}" for i in range(seconds)))


def with_reverses(
    request: Request, arcs: EdgeTable, are_edges: NDArray[np.bool_]
) -> tuple[EdgeTable, NDArray[np.intp]]:
    """The table with a reverse arc at its end for each edge, and the row that each arc comes from."""
    request.note("the file has both arcs and edges, so each edge became two arcs.")
    size, twice = len(are_edges), np.flatnonzero(are_edges & (arcs.tails != arcs.heads))
    origins = np.append(np.arange(size), twice)
    table = arcs.select(origins)
    table.tails[size:], table.heads[size:] = arcs.heads[twice], arcs.tails[twice]
    return table, origins


def line_at(source: Source, number: int) -> Line:
    return Line(number, next(islice(source.lines(), number - 1, None), ""))


def next_line(lines: Iterator[Line], what: str) -> Line:
    line = next(lines, None)
    if line is None:
        raise ValueError(f"the file is truncated: it ends before {what}.")
    return line
