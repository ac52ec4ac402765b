"""The names in an edge list, and the slips that make two vertices of one, or one of none."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Hashable, Sequence
from itertools import chain, filterfalse, islice

import numpy as np

from cyclesieve import _core
from cyclesieve._base.polling import OBJECT_STEP, mapped, polled, slices
from cyclesieve._graph.edges import EdgeTable
from cyclesieve._io.listed import Request, as_labels
from cyclesieve._io.tables.evidence import respelt
from cyclesieve._io.tables.sheet import Sheet
from cyclesieve._io.tables.vocabulary import MISSING

_INTEGER = re.compile("0|-?[1-9][0-9]{0,30}")
_FEW_STRAYS = 2
"""A stray header or footer adds so many names."""


def scanned_names(scan: _core.EdgeScan) -> tuple[Hashable, ...]:
    integers: list[int] = []
    for part in slices(scan.order):
        if (found := scan.integers(part.start, part.stop)) is None:
            steps = (np.arange(part.start, part.stop) for part in slices(scan.order, OBJECT_STEP))
            return as_labels(tuple(chain.from_iterable(scan.cells(None, places) for places in steps)))
        integers += found
    return tuple(integers)


def tidied(
    request: Request, sheet: Sheet, table: EdgeTable, ends: Sequence[int], *, certain: bool
) -> EdgeTable:
    """`ends` are the places of the two columns."""
    if not isinstance(table.nodes[0], str):
        return table
    names: Sequence[str] = table.nodes  # type: ignore[assignment]
    are_numbers = all(name in MISSING or _INTEGER.fullmatch(respelt(name)) for name in polled(names))
    for gap in sorted(MISSING.intersection(polled(names)))[:1]:
        # R quotes all text but NA.
        is_bare = f'"{gap}"' not in sheet.source.head
        is_of_r = gap == "NA" and is_bare and _quotes_all(sheet, names)
        if not certain and (are_numbers or is_of_r or gap in ("\\N", "<NA>", "#N/A")):
            row = next(row for row in sheet.rows() if gap in map(row.cell, ends))
            mend = "Remove such rows. If it is a name, pass format='edgelist'."
            raise sheet.error(row.line, f"an edge needs two vertices, and {gap} stands for none", mend)
        request.note(f"{gap!r} was read as a vertex. If it stands for none, remove its rows.")
    first = names[:OBJECT_STEP]
    if 2 * sum(_INTEGER.fullmatch(respelt(name)) is not None for name in first) > len(first):
        table = _with_one_spelling(request, table, names)
        names = table.nodes  # type: ignore[assignment]
    if are_numbers:
        return table
    words = list(islice(filterfalse(_INTEGER.fullmatch, polled(names)), _FEW_STRAYS + 1))
    if len(words) <= _FEW_STRAYS and len(names) > 5 * _FEW_STRAYS:
        request.note(
            f"all vertices are numbers but for {', '.join(map(repr, words))}. Is such a line no edge?"
        )
    _note_lookalikes(request, names)
    return table


def _quotes_all(sheet: Sheet, names: Sequence[str]) -> bool:
    return all(f'"{name}"' in sheet.source.head for name in names[:4] if name not in MISSING)


def _with_one_spelling(request: Request, table: EdgeTable, names: Sequence[str]) -> EdgeTable:
    """pandas writes 1.0 for 1 in a column that once had a gap, and R writes 1e+05."""
    places: dict[str, int] = {}
    spellings = map(respelt, polled(names))
    renumbered = np.fromiter((places.setdefault(name, len(places)) for name in spellings), np.uint32)
    if len(places) == len(names):
        return table
    example = next(name for name in names if respelt(name) != name)
    request.note(
        f"whole numbers are spelt in several ways. {example} was read as {respelt(example)}, and so on."
    )
    tails, heads = (mapped(renumbered.take, end) for end in (table.tails, table.heads))
    return table._replace(nodes=as_labels(list(places)), tails=tails, heads=heads)


def _folded(names: Sequence[str]) -> list[str]:
    """No name has a null character, so many can be treated as one text."""
    text = unicodedata.normalize("NFKC", "\0".join(names)).casefold() + "\0"
    text = re.sub(r"\s+#[^\0]*", "", text) if "#" in text else text
    for ending in (".0", ".", ",", ";", ":"):
        text = text.replace(ending + "\0", "\0")
    return text.split("\0")[:-1]


def _note_lookalikes(request: Request, names: Sequence[str]) -> None:
    """Names that differ only in case, Unicode form, a last mark or a comment are often meant as one."""
    folded = chain.from_iterable(_folded(names[part]) for part in slices(len(names), OBJECT_STEP))
    hashes = np.fromiter(map(hash, folded), np.int64, len(names))
    ordered = np.sort(hashes)
    spellings: dict[str, str] = {}
    for place in np.flatnonzero(np.isin(hashes, ordered[1:][ordered[1:] == ordered[:-1]])).tolist():
        name = names[place]
        is_letter = len(name) == 1 and name.isalpha()
        if not is_letter and (first := spellings.setdefault(_folded([name])[0], name)) != name:
            request.note(
                f"{first!a} and {name!a} were read as two vertices. If they are one, spell them alike."
            )
            return
