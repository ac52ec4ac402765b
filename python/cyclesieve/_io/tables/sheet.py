"""Text as rows of cells, however it was saved: the separator, the comments and the numbers."""

from __future__ import annotations

import itertools
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import NamedTuple

from cyclesieve import _core
from cyclesieve._io.listed import Line, Parse, Request, line_at, number
from cyclesieve._io.tables.pairing import has_named_ends
from cyclesieve._io.tables.separators import choose_separator, first_rows

TOP = 12
"""The header is among so many rows."""

THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")
"""Or else a number with three decimals."""

_SAMPLE_ROWS = 3000
_SAMPLE_CELLS = 100_000
_STEP = 1 << 15
"""The bytes that are split at once, so that asking for a few rows costs little."""

_GROUPED = {",": re.compile(r"[+-]?\d{1,3}(\.\d{3})+,\d+"), ".": re.compile(r"[+-]?\d{1,3}(,\d{3})+\.\d+")}
_DECLARATION = re.compile(r"(?im)^(?:#\s*(directed|undirected) graph|%\s*(asym|sym|bip)\b)")


class Row(NamedTuple):
    line: int
    cells: list[str]

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    def filled(self) -> int:
        return sum(map(bool, self.cells))


class Sheet:
    def __init__(self, request: Request) -> None:
        self.source = request.source
        stated = re.match(r'(?i)"?sep=(.)"?(\n|\Z)', self.source.head)
        self._first_line = 2 if stated else 1
        lines = itertools.islice(self.source.lines(), self._first_line - 1, None)
        self.comments: list[str] = []
        """The first and the last of those before the first row."""
        top: list[str] = []
        for line in lines:
            if line.lstrip()[:1] not in "#%":
                top = [line, *itertools.islice(lines, _SAMPLE_ROWS)]
                break
            self.comments[_SAMPLE_ROWS:] = [line.strip()] if line.strip() else self.comments[_SAMPLE_ROWS:]
        top = [*self.comments, *top]
        given = request.separator or (stated and stated[1])
        self.separator = choose_separator(top) if given is None else "" if given == " " else given
        """Empty for white space."""
        widths = Counter(map(len, first_rows(top, self.separator)))
        self.width = widths.most_common(1)[0][0] if widths else 0
        """The number of cells that most rows have."""
        declaration = _DECLARATION.search("\n".join(self.comments))
        self.declared = declaration and (declaration[1] or declaration[2]).lower()
        """What a SNAP or KONECT header says that the graph is."""

    def rows(self) -> Iterator[Row]:
        """Those that are neither blank nor comments."""
        splitter = _core.Splitter(self.separator, self.width)
        steps = itertools.chain.from_iterable(map(_steps, self.source.chunks()))
        for chunk in itertools.chain(steps, [None]):
            with self.placing_faults():
                found = splitter.feed(chunk)
            yield from (Row(line, cells) for line, cells in found if line >= self._first_line)

    @cached_property
    def sample(self) -> list[Row]:
        """The first rows."""
        wanted = max(min(_SAMPLE_ROWS, _SAMPLE_CELLS // max(self.width, 1)), TOP + 2)
        return list(itertools.islice(self.rows(), wanted))

    def names_ends(self) -> bool:
        """Whether a row near the top names an edge's ends, as no row of a matrix does."""
        side = {row.cells[0] for row in self.sample[1:]}
        return any(has_named_ends(row.cells) and side.isdisjoint(row.cells[1:]) for row in self.sample[:3])

    def line(self, place: int) -> Line:
        return line_at(self.source, place)

    def error(self, place: int, problem: str, mend: str = "") -> ValueError:
        return self.line(place).error(problem, mend)

    @contextmanager
    def placing_faults(self) -> Iterator[None]:
        """Adds the text of the line to a fault that the core reports."""
        try:
            yield
        except ValueError as error:
            place, problem = error.args
            raise self.error(place, problem) from None

    @cached_property
    def doubtful_mark(self) -> str:
        """The mark that may group thousands as well as start the decimals, if there is one."""
        if self.separator != ";":
            return ","
        return "." if any(re.search(rb",\d(?<=\d,\d)", chunk) for chunk in self.source.chunks()) else ""

    def number(self, cell: str, doubtful: str | None = None, parse: Parse = number) -> int | float | None:
        """The value of a cell. One in which a `doubtful` mark could be read in two ways has none."""
        if cell.isdecimal() or cell.isalpha():
            return number(cell)
        cell = re.sub("[\xa0\u202f]", "", cell.replace("\u2212", "-"))
        for decimal, grouped in _GROUPED.items():
            if grouped.fullmatch(cell):
                return parse(cell.replace("." if decimal == "," else ",", "").replace(",", "."))
        mark = THOUSANDS.fullmatch(cell)
        if mark and mark[1] in (self.doubtful_mark if doubtful is None else doubtful):
            return None
        return parse(cell.replace(",", "."))


def _steps(chunk: bytes) -> Iterator[bytes]:
    start = 0
    while start < len(chunk):
        end = chunk.find(b"\n", start + _STEP) + 1 or len(chunk)
        yield chunk[start:end]
        start = end
