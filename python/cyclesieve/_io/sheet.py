"""Text as rows of cells, however it was saved: the separator, the comments and the numbers."""

from __future__ import annotations

import csv
import itertools
import re
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from cyclesieve._io.listed import Line, number, words

_SAMPLE = 200
_COMMENT = re.compile(r"\s*[#%]+(\s|$)")
_GROUPED = {",": re.compile(r"[+-]?\d{1,3}(\.\d{3})+,\d+"), ".": re.compile(r"[+-]?\d{1,3}(,\d{3})+\.\d+")}


class Row(NamedTuple):
    line: Line
    cells: list[str]

    def filled(self) -> int:
        return sum(map(bool, self.cells))


class Sheet:
    def __init__(self, text: str) -> None:
        self.lines = text.split("\n")
        content = (line for line in self.lines if line.strip() and not _COMMENT.match(line))
        sample = list(itertools.islice(content, _SAMPLE))
        declared = re.fullmatch(r'"?sep=(.)"?', self.lines[0])
        self._start = 1 if declared else 0
        self.separator = declared[1] if declared else _separator(sample)
        self.width = (
            Counter(len(_split(line, self.separator)) for line in sample).most_common(1)[0][0]
            if sample
            else 0
        )
        self._decimal_commas = self.separator == ";" and bool(re.search(r"\d,\d", text))

    def comments(self) -> list[str]:
        """Those before the first row."""
        top = itertools.takewhile(lambda line: line.lstrip()[:1] in "#%", self.lines)
        return [line.strip() for line in top if line.strip()]

    def rows(self) -> Iterator[Row]:
        """Those that are neither blank nor comments."""
        lines = enumerate(itertools.islice(self.lines, self._start, None), self._start + 1)
        for place, text in lines:
            marked = text.lstrip()[:1] in "#%"
            if marked and (not self.separator or _COMMENT.match(text)):
                continue
            line = Line(place, text)
            cells = _split(text, self.separator)
            # A quoted cell may go on over several lines.
            while (
                self.separator
                and '"' in text
                and cells[-1:] != _split(text + self.separator, self.separator)[-2:-1]
            ):
                following = next(lines, None)
                if following is None or len(text) > 100_000:
                    raise line.error("a quotation mark is never closed. Is the file truncated?")
                text += "\n" + following[1]
                cells = _split(text, self.separator)
            # With a separator, "#python" may well be a name.
            if any(cells) and not (marked and len(cells) != self.width):
                yield Row(line, cells)

    def number(self, cell: str) -> int | float | None:
        """The value of a cell. One whose marks could be read in two ways has none."""
        cell = re.sub("[\xa0\u202f]", "", cell.replace("\u2212", "-"))
        for decimal, grouped in _GROUPED.items():
            if grouped.fullmatch(cell):
                return number(cell.replace("." if decimal == "," else ",", "").replace(",", "."))
        doubtful = "." if self._decimal_commas else "," if self.separator != ";" else None
        if doubtful and re.fullmatch(rf"[+-]?[1-9]\d{{0,2}}[{doubtful}]\d{{3}}", cell):
            return None
        return number(cell.replace(",", "."))

    def weight(self, row: Row, column: int) -> int | float:
        cell = row.cells[column] if column < len(row.cells) else ""
        value = self.number(cell)
        if value is None:
            raise row.line.error(f"the weight {cell!r} is not a plain number, such as 1234.5")
        return value


def _split(text: str, separator: str) -> list[str]:
    if not separator:
        return words(text)
    try:
        cells = (
            next(csv.reader([text], delimiter=separator, skipinitialspace=True))
            if '"' in text
            else text.split(separator)
        )
    except csv.Error:
        cells = text.split(separator)
    return [cell.strip() for cell in cells]


def _separator(sample: list[str]) -> str:
    """The first that splits most lines, or "" for white space."""
    for separator in "\t;|,":
        rows = [_split(line, separator) for line in sample]
        rows = [cells for cells in rows if sum(map(bool, cells)) > 1]
        # In "1 2 0,5" or "1 2<tab>5" it is the spaces that separate.
        spaced = all(re.fullmatch(r"\d+( +\d+)+", cells[0]) for cells in rows)
        if 2 * len(rows) >= sum(bool(line.strip(separator + " ")) for line in sample) and not spaced:
            return separator
    return ""
