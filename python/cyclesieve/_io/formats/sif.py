"""Cytoscape's simple interaction format: a vertex, a type of interaction, and the vertices that it meets."""

from __future__ import annotations

import re
from array import array

import numpy as np

from cyclesieve._io.linewise import Edges, top_lines
from cyclesieve._io.listed import Line, Listed, Request, as_labels, number, words
from cyclesieve._io.tables.pairing import has_named_ends
from cyclesieve._io.values import typed

_SAMPLE = 200
_POSITIVE = re.compile(
    r"\+?1(\.0+)?|\+|-+>|positive|(activat|stimulat|up-?regulat|promot)(e|es|ion|or)|induc(es|tion)|increases"
)
_NEGATIVE = re.compile(
    r"-1(\.0+)?|-|-+\||negative|(inhibit|repress|suppress)(s|es|ion|or)?|(inactivat|down-?regulat)(e|es|ion)"
    r"|decreases"
)
_DIRECTED = re.compile(
    r"pd|pr|rc|cr|pm|mp|regulates|(de)?phosphorylat(es|ion)|expression|catalysis-precedes|chemical-affects"
    r"|(controls|consumption-controlled)-[a-z-]+|used-to-produce"
)
_MUTUAL = re.compile(
    r"pp|gl|ppi|binds|binding|interacts|(interacts|in-complex|reacts|associated)-with|neighbor-of"
)
_FIRST_NAMES = re.compile(r"(source|from|src|regulator)(-?\w+)?|(participant|interactor|node|gene)-?[a1]")
_TYPE_NAMES = re.compile(r"(interaction|relation(ship)?|edge)(-?type)?|type|sign|effect|target|to")


def fits(request: Request) -> bool:
    top = top_lines(request, _SAMPLE)
    separator = "\t" if "\t" in request.source.head else " "
    rows = [cells for text in top if len(cells := _cells(text, separator)) > 1]
    is_named = request.source.suffix == "sif"
    if not rows or _has_header(rows, is_named):
        return False
    types = [row[1] for row in rows]
    worded = {kind for kind in set(types) if kind[:1].isalpha() and _is_known(kind)}
    if is_named:
        return bool(worded) or (any(row[2:] for row in rows) and not _has_ends_first(rows))
    if _other_columns(request) or _has_further_column(rows):
        return False
    if 2 * sum(kind in worded for kind in types) <= len(types) or not all(row[2:] for row in rows):
        return False
    vertices = {name for row in rows for name in [row[0], *row[2:]]}
    return vertices.isdisjoint(types) and not _is_value(rows, 2)


def _plain(word: str) -> str:
    return re.sub("[ _]", "-", word.lower())


def _sign(kind: str) -> int:
    return 1 if _POSITIVE.fullmatch(_plain(kind)) else -1 if _NEGATIVE.fullmatch(_plain(kind)) else 0


def _is_directed(kind: str) -> bool:
    return bool(_sign(kind) or _DIRECTED.fullmatch(_plain(kind)))


def _is_known(kind: str) -> bool:
    return _is_directed(kind) or bool(_MUTUAL.fullmatch(_plain(kind)))


def _other_columns(request: Request) -> list[str]:
    """Those that were asked for by name, and that SIF does not have."""
    names = [name for name in [*request.edge_data, request.weight] if not isinstance(name, bool)]
    return [name for name in names if str(name).lower() != "interaction"]


def _has_header(rows: list[list[str]], is_named: bool) -> bool:
    first, *body = rows
    kind = first[1]
    recurs = any(row[1] == kind for row in body)
    if has_named_ends(first):
        # SRC and DST are also genes.
        return not (is_named and (recurs or _sign(kind)))
    if recurs or _is_known(kind):
        return False
    if _TYPE_NAMES.fullmatch(_plain(kind)):
        return bool(body or _FIRST_NAMES.fullmatch(_plain(first[0])))
    if not body or not all(_is_known(row[1]) for row in body):
        return False
    return not is_named or {name for row in body for name in row}.isdisjoint(first)


def _has_further_column(rows: list[list[str]]) -> bool:
    """Whether the cells after the third are as even as a table's, or name nothing that is a vertex."""
    further = {name for row in rows for name in row[3:]}
    is_even = len(set(map(len, rows))) == 1
    return bool(further) and (is_even or further.isdisjoint(name for row in rows for name in row[:3:2]))


def _is_value(rows: list[list[str]], column: int) -> bool:
    """Whether a column holds numbers, and of a kind that the first column's names are not."""
    values = [number(row[column]) if column < len(row) else None for row in rows]
    if None in values:
        return False
    return any(isinstance(value, float) for value in values) or all(number(row[0]) is None for row in rows)


def _has_ends_first(rows: list[list[str]]) -> bool:
    """Whether this is a list of edges whose third column is a weight or a type."""
    if all(_is_known(row[1]) for row in rows) and not _is_value(rows, 2):
        return False
    if _is_value(rows, 2) or all(len(row) == 3 and _is_known(row[2]) for row in rows):
        return True
    firsts = {row[0] for row in rows}
    return len(firsts & {row[1] for row in rows}) > len(firsts & {name for row in rows for name in row[2:]})


def _cells(text: str, separator: str) -> list[str]:
    """A comment has none."""
    if separator == " ":
        cells = words(text)
    else:
        stripped = filter(None, map(str.strip, text.split(separator)))
        cells = [cell[1:-1] if cell[0] == '"' == cell[-1] and cell[2:] else cell for cell in stripped]
    is_comment = text[0] == "#" and not (cells[2:] and cells[0] != "#" and _is_known(cells[1]))
    return [] if is_comment else cells


def read(request: Request) -> list[Listed]:
    if others := _other_columns(request):
        raise ValueError(f"there is no column {others[0]!r}. A SIF file has only 'interaction'.")
    separator = request.separator or ("\t" if any(b"\t" in p for p in request.source.chunks()) else " ")
    if separator not in (" ", "\t"):
        raise ValueError("SIF has only tabs or spaces between its cells. For a table, leave format out.")
    _check_columns(request, separator)
    vertices: dict[str, int] = {}
    types: dict[str, int] = {}
    edges, edge_types = Edges(), array("I")
    spaced: dict[str, Line] = {}
    """The lone vertices with spaces in their names, by their second words."""
    for line in request.lines():
        if not (cells := _cells(line.text, separator)):
            continue
        if len(cells) == 2:
            raise line.error("expected a vertex, a type of interaction, and at least one more vertex")
        tail = vertices.setdefault(cells[0], len(vertices))
        if len(cells) == 1 and len(parts := cells[0].split()) > 2:
            spaced.setdefault(parts[1], line)
        if request.weight and cells[1:] and cells[1] not in types and not _sign(cells[1]):
            raise line.error(f"the type {cells[1][:40]!r} is not a sign, such as 1, -1 or 'inhibits'")
        for name in cells[2:]:
            edges.add((tail, vertices.setdefault(name, len(vertices))))
            edge_types.append(types.setdefault(cells[1], len(types)))
    for kind, line in spaced.items():
        if kind in types or _is_known(kind):
            raise line.error(
                "other lines have tabs, but this has spaces. Mend it or pass format='sif' and separator=' '"
            )

    places = np.array(edge_types, np.intp)
    signs = np.array(list(map(_sign, types)), np.int64)[places] if request.weight else None
    data = {str(name): typed(list(types), request.note)[places] for name in request.edge_data}
    table = edges.table(as_labels(list(vertices)), True)._replace(weights=signs, data=data)
    undirected = [kind for kind in types if not _is_directed(kind)]
    states_direction = len(undirected) < len(types)
    if states_direction and undirected and request.directed is None:
        request.note(
            f"some types have a direction, so those such as {undirected[0][:40]!r} were read as arcs too. "
            "Otherwise pass directed=False."
        )
    return [Listed(table, states_direction=states_direction)]


def _check_columns(request: Request, separator: str) -> None:
    """Scores or sources after the third cell would pass for vertices."""
    rows = [cells for text in top_lines(request, _SAMPLE) if len(cells := _cells(text, separator)) > 1]
    width = min(map(len, rows), default=0)
    mend = "To take the ends from the first and third columns alone, pass columns=(0, 2)."
    if any(_is_value(rows, column) for column in range(3, width)) and not _is_value(rows, 2):
        raise ValueError(f"the lines go on with numbers, which SIF would take for vertices. {mend}")
    if width > 3 and len(rows) > 2:
        request.note(f"all cells after a line's second were read as vertices. {mend}")
