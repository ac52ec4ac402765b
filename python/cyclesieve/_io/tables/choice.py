"""Finds the columns that the caller asks for, and those whose names mark them as an edge's ends."""

from __future__ import annotations

from collections.abc import Sequence

from cyclesieve._io.listed import Request
from cyclesieve._io.tables.evidence import MOST_COLUMNS, Column, Ends, Kind
from cyclesieve._io.tables.likeness import eligible, most_alike
from cyclesieve._io.tables.pairing import Pair, named_pairs
from cyclesieve._io.tables.vocabulary import names_a_class, plain

CHOOSE = "pass columns=('FROM', 'TO')"

_YEARS = range(1500, 2200)
_BEGINNINGS = ("start", "from", "departure")
"""These are times as often as vertices."""


def find_column(name: str | int, columns: Sequence[Column], taken: Sequence[Column] = ()) -> Column:
    """The one that the caller asks for. Of two with one name, it is the first that is not `taken`."""
    named = [column for column in columns if column.name and column.name == name]
    named = named or [c for c in columns if c.name and isinstance(name, str) and plain(c.name) == plain(name)]
    if named:
        return next((column for column in named if column not in taken), named[0])
    if str(name).isdecimal():
        if int(name) >= len(columns):
            raise ValueError(f"there is no column {name}: the table has {len(columns)}, which count from 0.")
        return columns[int(name)]
    names = [column.name for column in columns if column.name]
    mend = f"The columns are {names}." if names else "The file has no header, so give a position from 0."
    raise ValueError(f"there is no column {name!r}. {mend}")


def given_ends(names: Sequence[str | int], columns: Sequence[Column]) -> Ends:
    tail = find_column(names[0], columns)
    head = find_column(names[1], columns, [tail])
    if head is tail:
        raise ValueError(f"columns names the column {tail} twice, but an edge's ends must come from two.")
    return tail, head


def ends_by_name(request: Request, columns: Sequence[Column]) -> Ends | None:
    """Those whose names leave little doubt, unless their values belie them."""
    names = [column.name for column in columns]
    pairs = [pair for pair in named_pairs(names) if _is_borne_out(pair, columns)]
    if not pairs:
        return None
    if any(pair.is_naming() and not _is_period(pair, columns) for pair in pairs):
        pairs.sort(key=lambda pair: _is_period(pair, columns))
    best, ends = pairs[0], _of(pairs[0], columns)
    candidates = eligible(columns)[:MOST_COLUMNS]
    others = [column for column in candidates if column not in ends and not names_a_class(column.name)]
    is_first, overlap = {*candidates[:2]} == {*ends}, ends[0].overlap(ends[1])
    is_period = _is_period(best, columns)
    is_weak = not best.is_naming() or (is_period and plain(ends[0].name) != "from")
    if not is_first and len(candidates) > 1:
        if is_weak and _yields(best, ends, (candidates[0], candidates[1]), others, is_period=is_period):
            return None
        if is_period and _dates_others(ends, others):
            return None
        # A column named "source" may say where the row was found.
        alike = None if overlap else most_alike(candidates)
        if alike and alike[0].kind is Kind.WORD and len({*alike} & {*ends}) == 1:
            return None
    has_rival_names = any(
        (not pair.is_aside() or (pair.is_sure and best.rest))
        and (pair.is_sure or best.rest)
        and not _is_same_graph(_of(pair, columns), ends)
        for pair in pairs[1:]
    )
    is_unproven = is_weak or not overlap or (is_period and len(others) > 1)
    if has_rival_names or (not is_first and others and is_unproven):
        say_taken(request, ends)
    return ends


def _yields(pair: Pair, ends: Ends, first: Ends, others: Sequence[Column], *, is_period: bool) -> bool:
    """Whether names that may as well describe an edge give way to the `first` two that could be ends."""
    overlap = ends[0].overlap(ends[1])
    if 2 * first[0].overlap(first[1]) > overlap:
        return True
    if not pair.is_sure:
        return pair.is_aside() or not overlap
    return len(others) > 1 and (is_period or (pair.is_aside() and most_alike(others) is not None))


def say_taken(request: Request, ends: Ends) -> None:
    tail, head = ends
    which = f"{tail} and {head}"
    if tail.name == head.name:
        which = f"{tail.place} and {head.place} (counting from 0)"
    example = f"{tail.cells[0][:30]!r} and {head.cells[0][:30]!r}"
    request.note(
        f"the edges' ends were taken from the columns {which}, which start with {example}. "
        f"To choose, {CHOOSE}."
    )


def _of(pair: Pair, columns: Sequence[Column]) -> Ends:
    return columns[pair.columns[0]], columns[pair.columns[1]]


def _is_borne_out(pair: Pair, columns: Sequence[Column]) -> bool:
    tail, head = _of(pair, columns)
    rest = [column for column in columns if column not in (tail, head)]
    is_plain = pair.is_naming() and pair.is_usual and not plain(tail.name).startswith("start")
    if is_plain and (Kind.TIME not in (tail.kind, head.kind) or len(eligible(rest)) < 2):
        return not pair.rest or Kind.EMPTY not in (tail.kind, head.kind)
    if pair.is_sure and not pair.is_aside() and not rest:
        return Kind.TIME not in (tail.kind, head.kind) or tail.overlap(head) > 0
    return tail.could_name and head.could_name and not (rest and tail.repeats(head))


def _is_period(pair: Pair, columns: Sequence[Column]) -> bool:
    """Whether they could be the years or the steps from which and to which something lasts."""
    start, stop = _of(pair, columns)
    is_range = bool(start.integers and stop.integers) and all(map(int.__le__, start.integers, stop.integers))
    return is_range and (not pair.is_naming() or plain(start.name) in _BEGINNINGS)


def _dates_others(period: Ends, others: Sequence[Column]) -> bool:
    """Whether it says when the edges between two other columns lasted."""
    alike = most_alike(others)
    if alike is None:
        return False
    are_years = all(year in _YEARS for column in period for year in column.integers)
    return (alike[0].kind is Kind.WORD or are_years) and not _is_same_graph(alike, period)


def _is_same_graph(one: Ends, other: Ends) -> bool:
    """Whether they only call the vertices differently, as by their ids and by their names."""
    cells, others = one[0].cells + one[1].cells, other[0].cells + other[1].cells
    return len({*cells}) == len({*others}) == len({*zip(cells, others, strict=True)})
