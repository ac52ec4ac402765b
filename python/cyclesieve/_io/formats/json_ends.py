"""Finds the ends of JSON's edges among its nodes, which they may name by id, by name or by position."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any, NamedTuple

from cyclesieve._base.polling import polled
from cyclesieve._io.formats.syntax import shown
from cyclesieve._io.listed import Request, as_labels

_ID_KEYS = ("id", "key", "name", "label")
_MOST_DEPTH = 10
"""Of the lists in one id. networkx writes a tuple as a list."""


class Vertices(NamedTuple):
    labels: tuple[Hashable, ...]
    ends: list[int]
    """The position in `labels` of each end."""


def spelling(name: Any, depth: int = 0) -> str:
    """The same for 1, 1.0 and "1", since programs that write JSON mix them."""
    if isinstance(name, str):
        return name
    if isinstance(name, int | float) and name == name:
        return str(int(name) if isinstance(name, float) and name.is_integer() else name)
    if isinstance(name, list) and depth < _MOST_DEPTH:
        parts = (repr(part) if isinstance(part, str) else spelling(part, depth + 1) for part in name)
        return f"({', '.join(parts)})"
    found = (
        "an object" if isinstance(name, dict) else "a deep list" if isinstance(name, list) else "null or NaN"
    )
    raise ValueError(f"a vertex is named by {found}. Name each by a string or a number.")


def from_ends(ends: list[Any]) -> Vertices:
    """In the order in which they first appear."""
    if len({len(end) if isinstance(end, list) else None for end in polled(ends)}) > 1:
        raise ValueError(
            "some edges end at a list, which may be several vertices or the name of one. "
            "Give each pair of vertices an edge of its own, or list the vertices under 'nodes'."
        )
    positions: dict[str, int] = {}
    places = [positions.setdefault(spelling(end), len(positions)) for end in polled(ends)]
    return Vertices(as_labels(list(positions)), places)


def from_nodes(
    request: Request, nodes: list[dict[str, Any]], ends: list[Any], may_be_positions: bool
) -> Vertices:
    keys = [key for word in _ID_KEYS for key in nodes[0] if key.lower() == word]
    keys.sort(key=lambda key: (_ID_KEYS.index(key.lower()), not key.islower()))
    keys = [key for key in keys if all(node.get(key) is not None for node in nodes)]
    # A layout by d3 replaces each end with its node.
    ends = [end.get(keys[0] if keys else "index", end) if isinstance(end, dict) else end for end in ends]
    names = list(map(spelling, polled(ends)))
    are_positions = (may_be_positions or not ends) and all(
        type(end) is int and 0 <= end < len(nodes) for end in ends
    )
    for key in keys:
        if found := _by_key(nodes, key, names):
            if are_positions and found.ends != ends:
                request.notes.append(
                    f"the edges' ends were read as each node's {key!r}. They could also be positions in "
                    "'nodes', which would give the same counts on other vertices."
                )
            return found
    if not are_positions:
        raise _unmatched(nodes, keys, names)
    if ends and keys and any(spelling(node[keys[0]]).isdigit() for node in nodes):
        request.notes.append(
            f"not every edge ends at some node's {keys[0]!r}, so the ends were read as positions in 'nodes'."
        )
    columns = ([spelling(node[key]) for node in nodes] for key in keys)
    distinct = next((column for column in columns if len(set(column)) == len(nodes)), None)
    return Vertices(as_labels(distinct) if distinct else tuple(range(len(nodes))), ends)


def _by_key(nodes: list[dict[str, Any]], key: str, names: list[str]) -> Vertices | None:
    """Two nodes with one id are one vertex, but two with one name need not be."""
    ids = {spelling(node[key]): node[key] for node in polled(nodes)}
    is_repeated_name = len(ids) < len(nodes) and key.lower() in ("name", "label")
    if is_repeated_name or not all(name in ids for name in names):
        return None
    for node in nodes if len(ids) < len(nodes) else ():
        if (other := ids[spelling(node[key])]) != node[key]:
            raise ValueError(f"two nodes are called {shown(node[key])} and {shown(other)}. Rename one.")
    positions = {name: place for place, name in enumerate(ids)}
    return Vertices(as_labels(list(ids)), [positions[name] for name in polled(names)])


def _unmatched(nodes: list[dict[str, Any]], keys: list[str], names: list[str]) -> ValueError:
    if not keys:
        return ValueError(
            "the edges' ends are not positions in 'nodes', and not every node has an 'id'. Give each one."
        )
    ids = {spelling(node[keys[0]]) for node in nodes}
    stray = next((name for name in names if name not in ids), None)
    if stray is None:
        return ValueError(f"edges name the nodes by {keys[0]!r}, but two nodes share one. Give each an 'id'.")
    return ValueError(
        f"an edge ends at {shown(stray)}, which is no node's {keys[0]!r}. Add the node, or remove the edge."
    )
