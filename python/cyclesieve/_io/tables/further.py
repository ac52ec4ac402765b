"""An edge list's further columns: the weights, and the data to keep."""

from __future__ import annotations

import ast
import functools
import re
import sys
from collections.abc import Sequence
from itertools import chain, islice
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cyclesieve import _core
from cyclesieve._base.polling import OBJECT_STEP, joined, polled, slices
from cyclesieve._graph.weights import Weights, as_weights
from cyclesieve._io.listed import MOST_LONG_NUMBERS, Request, is_rounded, number
from cyclesieve._io.tables import vocabulary
from cyclesieve._io.tables.choice import find_column
from cyclesieve._io.tables.evidence import Column, Ends, Kind
from cyclesieve._io.tables.sheet import THOUSANDS, Sheet
from cyclesieve._io.tables.vocabulary import ARROWS, MISSING, TYPES, Direction, plain
from cyclesieve._io.values import typed

_SIGNS = {"+": 1, "-": -1, "\u2212": -1, "->": 1, "-|": -1}
_NO_WEIGHTS = frozenset(["id", "time", "timestamp", "date", "year"])
_DIRECTIONS = ARROWS | TYPES


class Field(NamedTuple):
    """A column, or a key in the column of networkx's dictionaries."""

    column: Column
    key: str | None = None


def find_field(name: str | int, columns: Sequence[Column], ends: Ends) -> Field:
    holder = columns[-1]
    is_key = holder.kind is Kind.ATTRIBUTES and not holder.name and not str(name).isdecimal()
    return Field(holder, str(name)) if is_key else Field(find_column(name, columns, ends))


def find_weight(request: Request, columns: Sequence[Column], ends: Ends) -> Field:
    if request.weight is not True or columns[-1].kind is Kind.ATTRIBUTES:
        return find_field("weight" if request.weight is True else request.weight, columns, ends)
    has_names = any(column.name for column in columns)
    others = [column for column in columns if column not in ends and (column.name or not has_names)]
    for name in vocabulary.WEIGHT_NAMES:
        for column in others:
            if plain(column.name) == name:
                return Field(column)
    others = others or [column for column in columns[ends[1].place + 1 :] if column.kind is not Kind.EMPTY]
    numeric = [
        column for column in others if column.is_numeric or (column.values and column.values <= _SIGNS.keys())
    ]
    if len(others) > 1 and has_names:
        likely = [c for c in numeric if not vocabulary.WEIGHT_WORDS.isdisjoint(vocabulary.tokens(c.name))]
        numeric = likely or [c for c in numeric if not (c.counts_rows or _is_id_or_time(c.name))]
        if len(numeric) != 1:
            names = [column.name for column in columns]
            raise ValueError(f"no column is clearly the weight among {names}. Name it with weight='NAME'.")
    elif len(numeric) > 1:
        likely = [c for c in numeric if c.place > ends[0].place or not (c.never_falls or c.place == 1)]
        numeric = likely or numeric
        numeric.sort(key=lambda column: column.values <= ARROWS.keys() and column.place == 1)
    if not others:
        raise ValueError("weights were asked for, but the table has only the ends. Leave weight out.")
    chosen = (numeric or others)[0]
    if len(others) > 1 and (has_names or chosen.place != 2):
        request.note(f"the weights were taken from the column {chosen}. To choose, pass weight='NAME'.")
    return Field(chosen)


def _is_id_or_time(name: str) -> bool:
    return vocabulary.names_a_record(name) or not _NO_WEIGHTS.isdisjoint(vocabulary.tokens(name)[-1:])


def doubtful_marks(sheet: Sheet, column: Column) -> str:
    """Those that may group thousands in a column. One does if other cells have the other for decimals."""
    others = [cell for cell in column.values if not THOUSANDS.fullmatch(cell)]
    matches = filter(None, (re.search(r"\d([.,])\d+$", cell) for cell in others))
    decimals = {match[1] for match in matches if match.string.count(match[1]) == 1}
    return sheet.doubtful_mark + "".join("." if mark == "," else "," for mark in decimals)


def note_thousands(request: Request, sheet: Sheet, column: Column) -> None:
    """Where semicolons separate, points often group thousands, and nothing may show whether they do."""
    marked = [cell for cell in column.values if not cell.lstrip("+-").isdecimal()]
    may_group = all("." in cell and THOUSANDS.fullmatch(cell) for cell in marked)
    if sheet.separator == ";" and marked and may_group:
        request.note(
            f"the weight {min(marked)} was read as decimal. If its point groups thousands, remove that."
        )


class Scanned:
    """The further columns of all rows."""

    def __init__(self, sheet: Sheet, scan: _core.EdgeScan, places: Sequence[int], size: int) -> None:
        self._sheet, self._scan, self._places, self._size = sheet, scan, places, size

    def weights(self, field: Field, request: Request) -> Weights:
        """Where networkx's dictionary has none, the weight is 1."""
        marks = doubtful_marks(self._sheet, field.column)
        numbers = self._numbers(field, marks)
        odd = np.flatnonzero(np.isnan(numbers))
        if len(odd) < self._size:
            self._note_rounding(field, numbers, marks, request)
        parse = functools.lru_cache(OBJECT_STEP)(
            lambda cell: _SIGNS.get(cell) or self._sheet.number(cell, marks, request.number)
        )
        cells = self._cells(field, odd)
        values = [1 if cell is None else parse(cell) for cell in polled(cells)]
        if None in values:
            place = values.index(None)
            raise self._error(
                odd[place], f"the weight {cells[place]!r} is not a plain number, such as 1234.5"
            )
        if any(isinstance(value, int) and abs(value) > 2**53 for value in polled(values)):
            exact = numbers.astype(object)
            exact[odd] = np.array(values, object)
            return as_weights(exact, "Weight {}".format)
        numbers[odd] = values
        return as_weights(numbers, "Weight {}".format)

    def data(self, field: Field, request: Request) -> NDArray[Any]:
        marks = doubtful_marks(self._sheet, field.column)
        numbers = self._numbers(field, marks)
        if not np.isnan(numbers).any():
            self._note_rounding(field, numbers, marks, request)
            are_whole = (np.abs(numbers) < 2**53).all() and (numbers % 1 == 0).all()
            return numbers.astype(np.int64) if are_whole else numbers
        cells = self._cells(field, np.arange(self._size))
        number = functools.partial(self._sheet.number, doubtful=marks, parse=request.number)
        without_gaps = typed(
            [None if cell in MISSING else cell for cell in polled(cells)], request.note, number
        )
        # Among words, NA may be a word.
        is_text = any(isinstance(value, str) for value in without_gaps[:OBJECT_STEP].tolist())
        return typed(cells, request.note, number) if is_text and MISSING.intersection(cells) else without_gaps

    def directions(self, column: Column) -> NDArray[np.int8]:
        """A `Direction` for each edge. Gephi takes one that has no type to be directed."""
        parts = []
        for part in slices(self._size, OBJECT_STEP):
            cells = self._scan.cells(self._places.index(column.place), np.arange(part.start, part.stop))
            known = {
                cell: _DIRECTIONS.get(cell.lower(), None if cell else Direction.FORWARD) for cell in {*cells}
            }
            if None in known.values():
                place = [known[cell] for cell in cells].index(None)
                raise self._error(part.start + place, f"{cells[place]!r} is not a direction")
            parts.append(np.fromiter(map(known.__getitem__, cells), np.int8, len(cells)))
        return joined(parts)

    def _numbers(self, field: Field, marks: str) -> NDArray[np.float64]:
        """NaN where a cell is not a plain number."""
        place = self._places.index(field.column.place)
        if field.key is not None:
            return np.full(self._size, np.nan)
        return joined(
            [self._scan.numbers(place, part.start, part.stop, marks) for part in slices(self._size)]
        )

    def _note_rounding(
        self, field: Field, numbers: NDArray[np.float64], marks: str, request: Request
    ) -> None:
        """Reads again those of the core's `numbers` that it may have rounded: the long and the tiny."""
        steps = (np.arange(part.start, part.stop) for part in slices(self._size, OBJECT_STEP))
        place, digits = self._places.index(field.column.place), sys.float_info.dig
        parts = (self._scan.cells(place, edges) for edges in steps)
        long = (
            cell for cells in parts if len(max(cells, key=len)) > digits for cell in cells if cell[digits:]
        )
        tiny = dict.fromkeys(polled(self._cells(field, np.flatnonzero(np.abs(numbers) < sys.float_info.min))))
        for cell in chain(islice(long, MOST_LONG_NUMBERS), filter(None, tiny)):
            self._sheet.number(cell, marks, request.number)

    def _cells(self, field: Field, edges: NDArray[np.intp]) -> list[str | None]:
        place, cells = self._places.index(field.column.place), list[str | None]()
        for part in slices(len(edges), OBJECT_STEP):
            cells += self._scan.cells(place, edges[part])
        if field.key is None:
            return cells
        parse, keys = functools.lru_cache(OBJECT_STEP)(_attributes), set[str]()
        for edge, cell in enumerate(polled(cells)):
            if (attributes := parse(cell)) is None:
                raise self._error(edge, "the edge's attributes are not a dictionary of plain values")
            keys.update(attributes)
            cells[edge] = attributes.get(field.key)
        if field.key not in keys:
            raise ValueError(
                f"no edge has the attribute {field.key!r}. The edges have {sorted(keys) or 'none'}."
            )
        return cells

    def _error(self, edge: int, problem: str) -> ValueError:
        return self._sheet.error(self._scan.line(int(edge)), problem)


def _attributes(cell: str) -> dict[str, str] | None:
    """numpy's numbers are written with their type, as in np.float64(0.5)."""
    text = re.sub(r"\bnp\.\w+\(([^()]*)\)", r"\1", cell or "{}").strip()
    try:
        tree = ast.parse(text, mode="eval").body
        if not isinstance(tree, ast.Dict) or None in tree.keys:
            return None
        pairs = zip(tree.keys, tree.values, strict=True)
        found = {ast.literal_eval(key): _as_text(value, text) for key, value in pairs if key}
    except (ValueError, SyntaxError, TypeError, RecursionError):
        return None
    return {str(key): value for key, value in found.items() if value is not None}


def _as_text(node: ast.expr, source: str) -> str | None:
    """A number that a float would round stays as it was written, so that the rounding gets its note."""
    value = ast.literal_eval(node)
    if isinstance(value, float):
        written = source.encode()[node.col_offset : node.end_col_offset].decode(errors="ignore")
        if is_rounded(written, value) and number(written) == value:
            return written
    return None if value is None else str(value)
