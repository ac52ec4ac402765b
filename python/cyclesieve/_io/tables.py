"""Edge lists and adjacency tables."""

from __future__ import annotations

import io
import itertools
import re
import unicodedata
from collections.abc import Hashable, Sequence

import numpy as np

from cyclesieve._convert.matrix import from_matrix
from cyclesieve._convert.pairs import END_NAMES
from cyclesieve._edges import EdgeTable
from cyclesieve._io.listed import Listed, Request, as_labels, tabulate
from cyclesieve._io.sheet import Row, Sheet

_TOP = 12
_WEIGHT_NAMES = ("weight", "value", "sign", "amount", "rating", "w")
_END_NAMES = (
    *END_NAMES,
    *(("source", "destination"), ("src", "dest"), ("src", "tgt"), ("src", "trg"), ("origin", "destination")),
    *(
        ("sender", "receiver"),
        ("sender", "recipient"),
        ("payer", "payee"),
        ("tail", "head"),
        ("start", "end"),
    ),
    *(("node1", "node2"), ("id1", "id2"), ("vertex1", "vertex2"), ("nodea", "nodeb")),
)


def table(request: Request) -> list[Listed]:
    """Whichever of the two the text is."""
    sheet = Sheet(request.text)
    could_be_dense = request.columns is None and not _declared(sheet)
    dense = _dense(request, sheet, certain=False) if could_be_dense else None
    return [dense or _edge_list(request, sheet)]


def edge_list(request: Request) -> list[Listed]:
    return [_edge_list(request, Sheet(request.text))]


def adjacency(request: Request) -> list[Listed]:
    dense = _dense(request, Sheet(request.text), certain=True)
    if dense is None:
        raise ValueError("this is not a square table of numbers, with or without labels. Is it truncated?")
    return [dense]


def _declared(sheet: Sheet) -> str | None:
    """What a SNAP or KONECT header says that the graph is."""
    pattern = r"(?im)^(?:#\s*(directed|undirected) graph|%\s*(asym|sym|bip)\b)"
    match = re.search(pattern, "\n".join(sheet.comments()))
    return match and (match[1] or match[2]).lower()


def _plain(name: str) -> str:
    return re.sub(r"[\W_]", "", name.lower())


def _named_ends(cells: Sequence[str]) -> list[int] | None:
    """The columns whose names mark them as an edge's ends, such as "From" and "to_id"."""
    names = list(map(_plain, cells))
    for suffix in dict.fromkeys(
        ["", *(name.removeprefix(a) for a, _ in _END_NAMES for name in names if name.startswith(a))]
    ):
        for pair in _END_NAMES:
            if all(end + suffix in names for end in pair) and (len(suffix) > 1 or not suffix):
                return [names.index(end + suffix) for end in pair]
    return None


def _dense(request: Request, sheet: Sheet, *, certain: bool) -> Listed | None:
    rows = list(itertools.islice(sheet.rows(), sheet.width + _TOP))
    while len(rows) > 1 and rows[0].filled() < 2 and sheet.number(rows[0].cells[0]) is None:
        rows.pop(0)
    while len(rows) > 1 and all(len(row.cells) > 1 and not row.cells[-1] for row in rows):
        rows = [Row(row.line, row.cells[:-1]) for row in rows]
    if not rows or len(rows) > len(rows[-1].cells) + 1 or _named_ends(rows[0].cells):
        return None
    top, side = rows[0].cells, [row.cells[0] for row in rows[1:]]
    if side and not set(top[-len(side) :]) <= set(side):
        spellings = {name.casefold(): name for name in side}
        top = [spellings.get(name.casefold(), name) for name in top]
    layouts = (
        [(side, rows[1:], 1)] if len(side) > 1 and sorted(top[-len(side) :]) == sorted(set(side)) else []
    )
    labelled = len(layouts)
    layouts += [([], rows, 0), (top, rows[1:], 0), ([top[0], *side], rows, 1)]
    for attempt, (names, body, skipped) in enumerate(layouts):
        order = len(body)
        if (
            not order
            or len(set(names)) not in (0, order)
            or any(len(row.cells) != order + skipped for row in body)
        ):
            continue
        values = [[sheet.number(cell or "0") for cell in row.cells[skipped:]] for row in body]
        bad = next((row for row, numbers in zip(body, values, strict=True) if None in numbers), None)
        sure = certain or order > 5 or (attempt < labelled and (not top[0] or sheet.number(top[0]) is None))
        if bad and sure and bad is not rows[0]:
            raise bad.line.error("an entry of the matrix is not a number")
        if bad:
            continue
        matrix = np.array(values, dtype=object)
        if attempt < labelled:
            matrix = matrix[:, [top[-order:].index(name) for name in names]]
        if not sure:
            # So small a square could as well be a few edges.
            is_dense = order > 2 and (not matrix.diagonal().any() or set(matrix.flat) <= {0, 1})
            if order > 2 and not names:
                kind, other = (
                    ("an adjacency matrix", "edgelist") if is_dense else ("a list of edges", "adjacency")
                )
                request.notes.append(
                    f"the table is square, and was read as {kind}. Otherwise pass format='{other}'."
                )
            if not is_dense:
                continue
        edges = from_matrix(
            matrix, directed=bool((matrix != matrix.T).any()), weighted=request.wants_weights()
        )
        return Listed(edges._replace(nodes=as_labels(names)) if names else edges)
    return None


def _header(request: Request, sheet: Sheet, top: list[Row]) -> tuple[Row | None, int]:
    """The row that names the columns, if any, and the place of the first edge among the `top` rows."""
    asked = [name for name in [*(request.columns or ()), request.weight] if isinstance(name, str)]
    for place, row in enumerate(top if request.header is not False else ()):
        if _named_ends(row.cells) or (
            asked and {_plain(name) for name in asked} <= set(map(_plain, row.cells))
        ):
            return row, place + 1

    def is_numeric(row: Row, column: int) -> bool:
        return column < len(row.cells) and sheet.number(row.cells[column]) is not None

    def is_title(row: Row) -> bool:
        wordy = not sheet.separator and len(row.cells) != sheet.width and not is_numeric(row, 0)
        return (row.filled() < 2 and not is_numeric(row, 0)) or (wordy and is_numeric(top[-1], 0))

    start = next((place for place, row in enumerate(top) if not is_title(row)), 0)
    first, *rest = top[start:]
    numbers = [
        column for column in range(len(first.cells)) if rest and all(is_numeric(row, column) for row in rest)
    ]
    named = bool(numbers) and not any(is_numeric(first, column) for column in numbers)
    if request.header or (request.header is None and named):
        if not request.header:
            request.notes.append(
                f"line {first.line.number} was read as a header. If it is an edge, pass header=False."
            )
        return first, start + 1
    return None, start


def _column(name: str | int, names: Sequence[str]) -> int:
    if isinstance(name, int):
        return name
    if _plain(name) not in map(_plain, names):
        mend = f"The columns are {list(names)}." if names else "The file has no header."
        raise ValueError(f"there is no column {name!r}. {mend}")
    return list(map(_plain, names)).index(_plain(name))


def _columns(request: Request, sheet: Sheet, header: Row | None) -> list[int]:
    """Those of the tails, the heads, and the weights if wanted."""
    marks = [*filter(None, [re.escape(sheet.separator)]), r"[\s,;]+"]
    splits = (re.split(mark, line.lstrip("#% ")) for line in sheet.comments()[-1:] for mark in marks)
    commented = [cells for cells in splits if len(cells) <= sheet.width and _named_ends(cells)]
    names = header.cells if header else commented[0] if commented else []
    columns = [_column(name, names) for name in request.columns] if request.columns else _named_ends(names)
    if columns is None:
        columns = (
            [place for place, name in enumerate(names) if name][:2] if sum(map(bool, names)) > 1 else [0, 1]
        )
        if sum(map(bool, names)) > 2:
            ends = " and ".join(repr(names[column]) for column in columns)
            request.notes.append(
                f"the edges' ends were taken from {ends}. To choose, pass columns=('FROM', 'TO')."
            )
    if request.weight is not True:
        return columns + ([_column(request.weight, names)] if request.weight else [])
    others = [
        place for place in range(len(names) or 3) if place not in columns and (not names or names[place])
    ]
    known = [place for name in _WEIGHT_NAMES for place in others if names and _plain(names[place]) == name]
    if not others or (names and not known and len(others) > 1):
        raise ValueError(f"no column is clearly the weight among {names}. Name it with weight='NAME'.")
    return [*columns, (known or others)[0]]


def _edge_list(request: Request, sheet: Sheet) -> Listed:
    top = list(itertools.islice(sheet.rows(), _TOP))
    if not top:
        raise ValueError("the file has only comments, and no edges.")
    header, start = _header(request, sheet, top)
    if not top[start:] and header:
        raise header.line.error("the file has a header, but no edges")
    for row in top[: start - (header is not None)][:1]:
        request.notes.append(
            f"line {row.line.number} was passed over as a title: {row.line.text.strip()[:60]!r}."
        )
    columns, declared = _columns(request, sheet, header), _declared(sheet)
    edges = None if declared == "bip" else _integer_edges(sheet, top[start], columns)
    if edges is None:
        edges = _any_edges(sheet, start, columns, two_sided=declared == "bip")
        _note_lookalikes(request, edges.nodes)
    unsure = not header and request.header is None and declared is None and isinstance(edges.nodes[0], str)
    if unsure and len(edges.tails) > 1 and min(edges.tails[1:].min(), edges.heads[1:].min()) > 1:
        request.notes.append(
            f"line {top[start].line.number} was read as an edge. If it is a header, pass header=True."
        )

    comments = "\n".join(sheet.comments())
    snap = re.search(r"Nodes:\s*(?P<n>\d{1,18})\s*Edges:\s*(?P<m>\d{1,18})", comments)
    if sizes := snap or (
        declared and re.search(r"(?m)^%\s*(?P<m>\d{1,18})\s+(?P<n>\d{1,18})\s+\d+\s*$", comments)
    ):
        request.compare("edges", int(sizes["m"]), len(edges.tails))
        if declared != "bip":
            request.compare("vertices", int(sizes["n"]), len(edges.nodes))
    return Listed(
        edges._replace(directed=declared in (None, "directed", "asym")), states_direction=declared is not None
    )


def _note_lookalikes(request: Request, names: Sequence[Hashable]) -> None:
    """Names that differ only in case, in their Unicode form or in a last full stop are often meant as one."""
    spellings: dict[str, str] = {}
    for name in names:
        if isinstance(name, str) and len(name) > 1:
            first = spellings.setdefault(unicodedata.normalize("NFKC", name).casefold().rstrip("."), name)
            if first != name:
                request.notes.append(
                    f"{first!a} and {name!a} were read as two vertices. If they are one, spell them alike."
                )
                return


def _any_edges(sheet: Sheet, start: int, columns: list[int], *, two_sided: bool) -> EdgeTable:
    index: dict[str, int] = {}
    ends, weights = [], []
    for row in itertools.islice(sheet.rows(), start, None):
        for side, column in zip("LR", columns, strict=False):
            if column >= len(row.cells) or not row.cells[column]:
                raise row.line.error("an edge needs two vertices")
            ends.append(index.setdefault(side * two_sided + row.cells[column], len(index)))
        weights += [sheet.weight(row, column) for column in columns[2:]]
    return tabulate(as_labels(list(index)), True, ends, weights if columns[2:] else None)


def _integer_edges(sheet: Sheet, first: Row, columns: list[int]) -> EdgeTable | None:
    """The same as `_any_edges` and much faster, if all cells are integers in their plain spelling."""
    body = "\n".join(sheet.lines[first.line.number - 1 :]).encode()
    codes = np.frombuffer(b"\n" + body + b"\n", dtype=np.uint8)
    digits = codes - ord("0") < 10
    padded = (codes[1:-1] == ord("0")) & ~digits[:-2] & digits[2:]
    if body.translate(None, b"0123456789- \t\n" + sheet.separator.encode()) or padded.any() or b"-0" in body:
        return None
    # Older versions of numpy wrap an integer that is too long.
    if np.diff(np.flatnonzero(~digits)).max() > 19:
        return None
    try:
        cells = np.loadtxt(
            io.BytesIO(body), np.int64, delimiter=sheet.separator or None, usecols=columns, ndmin=2
        )
    except (ValueError, OverflowError, TypeError):
        return None
    names, firsts, ends = np.unique(cells[:, :2].ravel(), return_index=True, return_inverse=True)
    order = np.argsort(firsts)
    return tabulate(
        tuple(names[order].tolist()), True, np.argsort(order)[ends], cells[:, 2] if columns[2:] else None
    )
