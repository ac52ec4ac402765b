"""The ends of JSON's edges: which two keys hold them, and which nodes they name, by id, name or position."""

from __future__ import annotations

import re
from collections.abc import Collection, Hashable
from typing import Any, NamedTuple

from cyclesieve._base.polling import polled
from cyclesieve._graph.convert.frames import END_NAMES
from cyclesieve._io.formats.syntax import shown
from cyclesieve._io.listed import Request, as_labels
from cyclesieve._io.tables.pairing import named_pairs

Keys = tuple[str, str]

_END_NAMES = (*END_NAMES, ("src", "dest"), ("source", "destination"), ("sender", "receiver"), ("u", "v"))
_TIME = re.compile(
    r"(\d{4}([-/.])\d\d?\2\d\d?|\d\d?([-/.])\d\d?\3\d{4}|\d\d?/\d\d?/\d\d)([T ].*)?"
    r"|(19|20)\d\d-(0\d|1[0-2])|\d\d?:\d\d(:\d\d)?"
)
_SAMPLE = 3000
_MOST_KEYS_SHOWN = 20
_ID_KEYS = ("id", "key", "name", "label")
_MOST_DEPTH = 10
"""Of the lists in one id. networkx writes a tuple as a list."""


class Vertices(NamedTuple):
    labels: tuple[Hashable, ...]
    ends: list[int]
    """The position in `labels` of each end."""


def end_keys(request: Request, keys: Collection[str]) -> Keys | None:
    """Those that were asked for or that bear the usual names, if both are there."""
    if request.columns:
        tail, head = map(str, request.columns)
        if tail in keys and head in keys:
            return tail, head
    return next(iter(_usual_pairs(keys)), None)


def _usual_pairs(keys: Collection[str]) -> list[Keys]:
    """A key in lower case comes before an attribute such as `Source`."""
    known = {key.lower(): key for key in keys} | {key: key for key in keys if key.islower()}
    return [(known[tail], known[head]) for tail, head in _END_NAMES if tail in known and head in known]


def refuse_columns(request: Request) -> None:
    if request.columns:
        raise ValueError(
            "columns names two keys of the edges, but in this JSON they have none. Leave it out."
        )


def chosen_keys(request: Request, edges: list[dict[str, Any]], has_nodes: bool) -> Keys:
    if not edges:
        return "source", "target"
    keys, sample = list(edges[0]), edges[:_SAMPLE]
    if request.columns:
        tail, head = request.columns
        if not (isinstance(tail, str) and isinstance(head, str) and tail != head and {tail, head} <= {*keys}):
            there = ", ".join(map(shown, keys[:_MOST_KEYS_SHOWN]))
            raise ValueError(
                f"columns must name two keys of the edges, not {(tail, head)}. They have {there}."
            )
        return tail, head
    usual = _usual_pairs(keys)
    # Beside a list of nodes, these two are what the dialects prescribe.
    if not usual or (has_nodes and usual[0] == ("source", "target")):
        return "source", "target"
    named = (pair.columns for pair in named_pairs(keys) if not pair.is_aside())
    others = [(keys[tail], keys[head]) for tail, head in named]
    pairs = [*sorted(usual, key=lambda pair: _are_unlikely(sample, pair)), *others]
    possible = [pair for pair in pairs if not _are_times(sample, pair)]
    mend = "pass columns with the two keys that hold the ends."
    if not possible and not has_nodes and len(keys) > 3:
        raise ValueError(f"{shown(pairs[0][0])} and {shown(pairs[0][1])} hold dates or times, so {mend}")
    tail, head = (possible or pairs)[0]
    if len(set(map(frozenset, pairs))) > 1:
        request.note(
            f"the keys {shown(tail)} and {shown(head)} were read as the columns with the ends. "
            f"Otherwise {mend}"
        )
    return tail, head


def _are_times(edges: list[dict[str, Any]], pair: Keys) -> bool:
    """A period that has not ended may have a null or a word for its end, so one key is enough."""
    columns = ([edge[key] for edge in edges if edge.get(key)] for key in pair)
    return any(column and all(_TIME.fullmatch(str(value)) for value in column) for column in columns)


def _are_unlikely(edges: list[dict[str, Any]], pair: Keys) -> bool:
    """Whether the values never change, or could be the bounds of a range, such as years."""
    values = [(edge.get(pair[0]), edge.get(pair[1])) for edge in edges]
    if len(values) > 1 and values.count(values[0]) == len(values):
        return True
    return pair[0].lower() == "from" and all(
        isinstance(low, int | float) and isinstance(high, int | float) and low <= high for low, high in values
    )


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
                request.note(
                    f"the edges' ends were read as each node's {key!r}. They could also be positions in "
                    "'nodes', which would give the same counts on other vertices."
                )
            return found
    if not are_positions:
        raise _unmatched(nodes, keys, names)
    if ends and keys and any(spelling(node[keys[0]]).isdigit() for node in nodes):
        request.note(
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
