"""Finds an edge list's ends by their values: the two columns hold the same kind of thing.

The first two columns that could be ends are left only for good reason, since the two sides of a bipartite
graph have nothing in common, and its weights may well look like one of them.
"""

from __future__ import annotations

import itertools
import re
from collections.abc import Sequence

from cyclesieve._io.tables import vocabulary
from cyclesieve._io.tables.evidence import ENOUGH_ROWS, Column, Ends, Kind
from cyclesieve._io.tables.vocabulary import plain

_CLEAR_OVERLAP = 0.5
_CHANCE_OVERLAP = 0.15
"""Two columns of integers may have this much in common for no reason."""
_LEAST_CHAINING = 0.1
"""Two columns of unrelated text, such as names and places, seldom have more in common."""
_FEW_GRADES = 10
"""Ratings, classes and months take about so many values."""
_SECONDS_TO_1973 = 10**8
_ARXIV_ID = re.compile(r"\d\d(0[1-9]|1[012])\.\d{3,5}")


def ends_by_value(columns: Sequence[Column]) -> Ends | None:
    filled = [column for column in _without_index(columns) if column.kind is not Kind.EMPTY]
    if len(filled) > 1 and _are_odd_names(filled[0], filled[1], len(filled)):
        return filled[0], filled[1]
    candidates = eligible(columns)
    if len(candidates) < 2:
        return None
    tail, head, *others = candidates
    if (alike := most_alike(candidates)) and _is_better(alike, (tail, head)):
        if tail.kind is Kind.WORD and tail not in alike and min(map(tail.chaining, alike)) >= _CLEAR_OVERLAP:
            # Three columns have vertices.
            return None
        tail, head = alike
    elif others and _is_verb(tail, head, others[0]):
        head = others[0]
    return (head, tail) if vocabulary.is_reversed(tail.name, head.name) else (tail, head)


def eligible(columns: Sequence[Column]) -> list[Column]:
    """Those that could hold ends. What is named like a quantity or a class is a last resort."""
    fitting = [column for column in _without_index(columns) if column.could_name]
    things = [
        column for column in fitting if not (column.is_numeric and vocabulary.names_a_measure(column.name))
    ]
    if len(columns) == len(fitting) == 2 and not any(column.is_unique for column in fitting):
        return fitting
    vertices = [column for column in things if not _is_about_rows(column, things)]
    return vertices if len(vertices) > 1 else things


def _is_verb(subject: Column, middle: Column, other: Column) -> bool:
    """Whether the second column says how the first is joined to the third."""
    if middle.kind is not Kind.WORD or subject.kind is not other.kind:
        return False
    is_of_symbols = not any(map(str.isalnum, "".join(middle.values)))
    is_borne_out = subject.overlap(other) > 0 or (len(middle.cells) >= ENOUGH_ROWS and other.is_varied)
    return is_of_symbols or (len(middle.values) == 1 and is_borne_out and not subject.overlap(middle))


def _is_about_rows(column: Column, columns: Sequence[Column]) -> bool:
    """Whether it is named as their ids or their classes are, and is not like its neighbour."""
    is_in_front = column in columns[:2] and len(columns) > 1
    is_paired = is_in_front and columns[0].chaining(columns[1]) >= _CLEAR_OVERLAP
    return vocabulary.names_a_record(column.name) or (vocabulary.names_a_class(column.name) and not is_paired)


def most_alike(columns: Sequence[Column]) -> Ends | None:
    """The two of one kind that have the most values in common, without being copies."""
    for tail, head in sorted(itertools.combinations(columns, 2), key=_likeness, reverse=True):
        if not tail.overlap(head):
            break
        if tail.kind is head.kind and len(tail.values | head.values) > 2 and not tail.repeats(head):
            # Among many vertices, few come twice in the first rows.
            are_codes = len(tail.shapes | head.shapes) == 1 and "9" in min(tail.shapes)
            if are_codes or tail.chaining(head) >= _LEAST_CHAINING:
                return tail, head
    return None


def _likeness(ends: Ends) -> float:
    """Words that agree mean more than numbers that do. Of equals, the nearer and the earlier win."""
    tail, head = ends
    strength: float = tail.overlap(head) * len(tail.values & head.values) ** 0.5
    strength *= 2 if tail.kind is Kind.WORD else 1
    return strength * 0.95 ** (head.place - tail.place) * 0.99**tail.place


def _without_index(columns: Sequence[Column]) -> Sequence[Column]:
    """Under a header, a column without a name is an index."""
    named = [column for column in columns if column.name]
    return named if len(named) > 1 else columns


def _are_odd_names(tail: Column, head: Column, width: int) -> bool:
    """Whether the first two columns are ends, though they look like numbers with decimals or like dates."""
    if tail.could_name and head.could_name:
        return False
    if tail.kind is head.kind:
        is_bare = width <= (2 if tail.name else 3) and plain(tail.name) not in ("x", "lat", "lon", "start")
        are_ids = all(map(_ARXIV_ID.fullmatch, tail.values | head.values))
        return is_bare and (are_ids or tail.overlap(head) >= _CLEAR_OVERLAP) and not tail.repeats(head)
    # People may be joined to the dates of their meetings, or to codes such as 431.1.
    is_of_codes = head.kind is Kind.DECIMAL and bool(head.name) and not vocabulary.names_a_measure(head.name)
    is_two_sided = {tail.kind, head.kind} == {Kind.WORD, Kind.TIME} or (tail.could_name and is_of_codes)
    return is_two_sided and width == 2 and not (tail.is_nearly_unique or head.is_nearly_unique)


def _is_better(alike: Ends, first: Ends) -> bool:
    before = first[0].overlap(first[1])
    gain = alike[0].overlap(alike[1]) - before
    variety = len(alike[0].values | alike[1].values)
    left = [column for column in first if column not in alike]
    is_first_unrelated = first[0].containment(first[1]) < _CHANCE_OVERLAP
    if gain <= 0 or (alike[0].counts_rows and alike[1].counts_rows and not _names_rows(first[0])):
        return False
    if any(map(_names_rows, left)):
        # Each vertex of a tree has a row of its own, too.
        is_tree = first[0].containment(first[1]) > _CLEAR_OVERLAP > gain
        if left[0].name:
            return not is_tree
        is_clear = gain >= _CLEAR_OVERLAP or not before
        return is_clear and not is_tree and (variety > _FEW_GRADES or not alike[0].loops(alike[1]))
    if 2 * variety < min(len(column.values) for column in first):
        return False
    if alike[0].kind is Kind.WORD:
        pairs, alike_pairs = (
            len({*zip(tail.cells, head.cells, strict=True)}) for tail, head in (first, alike)
        )
        is_untidy = alike[0].loops(alike[1]) > 0 or alike_pairs < pairs
        are_classes = variety <= _FEW_GRADES and len(left) == 2 and is_untidy and not first[0].is_unique
        return not are_classes and (not before or (first[0].kind is Kind.INTEGER and is_first_unrelated))
    is_after_first = left == [first[0]] and alike[1].place == alike[0].place + 1
    if is_after_first and first[0].kind is Kind.WORD and len(first[0].values) == 1:
        return True
    # Unrelated numbers are now and then equal, and the two ends of an edge seldom.
    is_apart = 5 * variety * alike[0].loops(alike[1]) < 1
    is_clear = is_first_unrelated and is_apart and gain >= _CLEAR_OVERLAP
    is_clock = first[0].never_falls and first[0].integers[0] > _SECONDS_TO_1973
    return is_clear and (bool(alike[0].name) or len(left) == 1) and (variety > _FEW_GRADES or is_clock)


def _names_rows(column: Column) -> bool:
    """As an index does, or the number of a payment."""
    if not column.name:
        return column.counts_rows and column.place == 0 and column.integers[0] <= 1
    is_id = plain(column.name).endswith("id") or plain(column.name) in ("x", "index", "no", "nr", "row")
    return column.is_unique and (is_id or (column.counts_rows and len(column.cells) > _FEW_GRADES))
