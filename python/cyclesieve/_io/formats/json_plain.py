"""JSON that does not say what it holds: rows, columns, neighbours by vertex, or a matrix."""

from __future__ import annotations

import math
from typing import Any

from cyclesieve._base.polling import polled
from cyclesieve._io.formats.json_ends import end_keys, refuse_columns, spelling
from cyclesieve._io.listed import Listed, Request, from_square


def row_as_record(row: list[Any]) -> dict[str, Any]:
    """Two ends, and perhaps a weight or an object of attributes."""
    if len(row) not in (2, 3):
        raise ValueError(f"an edge is a list of {len(row)} values. Give its two ends, and at most a weight.")
    if len(row) == 3 and isinstance(row[2], str):
        raise ValueError("an edge is a list of three names. Name its ends 'source' and 'target'.")
    rest = {} if len(row) == 2 else row[2] if isinstance(row[2], dict) else {"weight": row[2]}
    return rest | {"source": row[0], "target": row[1]}


def rows_as_records(request: Request, rows: list[list[Any]]) -> list[dict[str, Any]] | None:
    """None unless the rows can only be edges, and not points, faces or lists of neighbours."""
    if len(set(map(len, rows))) > 1:
        return None
    if all(isinstance(cell, str) for cell in rows[0]) and end_keys(request, rows[0]):
        return [dict(zip(rows[0], row, strict=True)) for row in rows[1:]]
    if len(rows[0]) not in (2, 3) or not all(_is_name(end) for row in rows for end in row[:2]):
        return None
    refuse_columns(request)
    if len(rows[0]) == 3:
        if any(isinstance(row[2], str | list) for row in rows):
            return None
        if not request.weight and all(type(cell) is int for row in rows for cell in row):
            raise ValueError(
                "rows of three whole numbers may be weighted edges, faces or lists of neighbours. "
                'If they are edges, pass weight=True, or save them as {"edges": [...]}.'
            )
    return list(map(row_as_record, polled(rows)))


def columns_as_records(request: Request, document: dict[str, Any]) -> list[dict[str, Any]] | None:
    """A table by columns, each a list or, as pandas writes it, an object with the same keys as the others."""
    columns = list(document.values())
    if not (keys := end_keys(request, document)):
        return None
    if all(isinstance(column, dict) and column.keys() == columns[0].keys() for column in columns):
        columns = [[column[row] for row in columns[0]] for column in columns]
    if not all(isinstance(column, list) and len(column) == len(columns[0]) for column in columns):
        return None
    if not request.columns and _are_vertices(request, document, keys):
        return None
    return [dict(zip(document, row, strict=True)) for row in polled(zip(*columns, strict=True))]


def _are_vertices(request: Request, document: dict[str, Any], ends: tuple[str, str]) -> bool:
    """Whether the keys of a seeming table are vertices that happen to be called, say, u and v."""
    rows = document.values()
    if not all(isinstance(row, list) and all(isinstance(cell, str) for cell in row) for row in rows):
        return False
    names = {cell for row in rows for cell in row}
    if names <= document.keys():
        return True
    if names.isdisjoint(document):
        return False
    mend = f"If they are the columns of a table, pass columns={ends}."
    if names.isdisjoint(document.keys() - set(ends)):
        raise ValueError(f"the keys may be vertices. If so, give every vertex a key and a list. {mend}")
    request.note(f"the keys were read as vertices, each with its neighbours. {mend}")
    return True


def nested_as_records(document: dict[str, Any]) -> list[dict[str, Any]] | None:
    """networkx's attributes by tail and head, and in a multigraph then by each edge's key."""
    if not all(isinstance(row, dict) and row.keys() <= document.keys() for row in document.values()):
        return None
    entries = [(tail, head, entry) for tail, row in polled(document.items()) for head, entry in row.items()]
    if not all(isinstance(entry, dict) for _, _, entry in entries):
        return None
    if all(entry and all(isinstance(value, dict) for value in entry.values()) for _, _, entry in entries):
        entries = [(tail, head, edge) for tail, head, entry in entries for edge in entry.values()]
    return [entry | {"source": tail, "target": head} for tail, head, entry in polled(entries)]


def is_neighbour_mapping(document: dict[str, Any]) -> bool:
    """Whether each key has a list of names, some of which are keys, and those are not a matrix's rows."""
    rows = list(document.values())
    if not all(isinstance(row, list) and all(map(_is_name, row)) for row in rows):
        return False
    if is_matrix(rows):
        # With all keys in each row and no zero, both readings give the same edges.
        return all(0 not in row and set(map(spelling, row)) == document.keys() for row in rows)
    return any(spelling(name) in document for row in rows for name in row)


def is_matrix(rows: Any) -> bool:
    if not rows or not isinstance(rows, list):
        return False
    is_square = all(isinstance(row, list) and len(row) == len(rows) for row in rows)
    return is_square and all(isinstance(cell, int | float) for row in rows for cell in row)


def matrix(request: Request, rows: list[list[Any]]) -> Listed:
    refuse_columns(request)
    if any(isinstance(cell, float) and not math.isfinite(cell) for row in rows for cell in row):
        raise ValueError("an entry of the matrix is not a finite number. Write 0 where there is no edge.")
    order = len(rows)
    if order in (2, 3):
        request.note(
            f"the {order} rows of {order} numbers were read as an adjacency matrix. "
            'If they are edges, save them as {"edges": [...]}.'
        )
    return Listed(from_square(rows, weighted=request.wants_weights()))


def _is_name(value: Any) -> bool:
    """pandas writes whole numbers as floats when another column has a fraction."""
    return type(value) in (str, int) or (type(value) is float and value.is_integer())
