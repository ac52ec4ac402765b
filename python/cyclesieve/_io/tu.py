"""The TU Dortmund collections: a folder of files that list all graphs together."""

from __future__ import annotations

from collections.abc import Hashable
from pathlib import Path

import numpy as np

from cyclesieve._graph.edges import EdgeTable
from cyclesieve._graph.prepared import Labels
from cyclesieve._io.linewise import Edges
from cyclesieve._io.listed import Listed, Request, as_labels, tabulate
from cyclesieve._io.source import opened


def find_collection(path: Path) -> Path | None:
    """The file of edges, if `path` is it or its folder."""
    candidates = [*path.glob("*_A.txt"), *path.glob("raw/*_A.txt")] if path.is_dir() else [path]
    named = [file for file in candidates if file.name.endswith("_A.txt")]
    found = [file for file in named if _sibling(file, "graph_indicator").exists()]
    return found[0] if len(found) == 1 else None


def _sibling(edges: Path, name: str) -> Path:
    return edges.with_name(f"{edges.name.removesuffix('A.txt')}{name}.txt")


def collection(request: Request, path: Path, encoding: str | None) -> list[Listed]:
    """Each graph's vertices are numbered from 0."""

    def column(name: str, count: int | None = None) -> tuple[Hashable, ...] | None:
        file = _sibling(path, name)
        if not file.exists():
            return None
        with opened(file, encoding, request.notes.append) as source:
            values = as_labels([line.text for line in Request(source).lines()])
        if count not in (None, len(values)):
            raise ValueError(
                f"{file.name} has {len(values):,} lines where {count:,} are needed. Is a file truncated?"
            )
        return values

    request.wants_weights(possible=False)
    owners = column("graph_indicator") or ()
    members: dict[Hashable, list[int]] = {owner: [] for owner in owners}
    places = np.empty(len(owners), np.uint32)
    for vertex, owner in enumerate(owners):
        places[vertex] = len(members[owner])
        members[owner].append(vertex)
    entries = _entries(request, owners)
    table = entries._replace(directed=_is_directed(request, entries))
    if repeats := int((entries.repeats() & (entries.tails != entries.heads)).sum()):
        request.note(f"{repeats:,} lines repeat earlier ones, and were passed over.")
    rows: dict[Hashable, list[int]] = {owner: [] for owner in members}
    for row in np.flatnonzero(~table.repeats()).tolist():
        rows[owners[table.tails[row]]].append(row)
    ends = places[np.column_stack([table.tails, table.heads])]
    if not table.directed:
        ends.sort(axis=1)

    # Line i has the class of the graph with the number i, wherever its vertices are listed.
    numbers = [owner for owner in members if isinstance(owner, int) and owner > 0]
    is_numbered = len(numbers) == len(members)
    classes = column("graph_labels")
    if classes and is_numbered and len(classes) == max(numbers):
        if empty := len(classes) - len(numbers):
            request.note(f"{empty:,} graphs have no vertices, and were left out.")
        classes = tuple(classes[number - 1] for number in numbers)
    else:
        classes = column("graph_labels", len(members))
    node_labels, edge_labels = column("node_labels", len(owners)), column("edge_labels", len(ends))
    return [
        Listed(
            tabulate(range(len(vertices)), table.directed, ends[rows[owner]]),
            labels=Labels(
                classes and classes[place],
                node_labels and tuple(node_labels[vertex] for vertex in vertices),
                edge_labels and tuple(edge_labels[row] for row in rows[owner]),
            ),
        )
        for place, (owner, vertices) in enumerate(members.items())
    ]


def _entries(request: Request, owners: tuple[Hashable, ...]) -> EdgeTable:
    """Those of the adjacency matrix of all graphs together."""
    entries = Edges()
    for line in request.lines():
        tail, head = line.ends(line.text.replace(",", " ").split(), len(owners))
        if owners[tail] != owners[head]:
            raise line.error("the edge joins two different graphs")
        entries.add((tail, head))
    return entries.table(range(len(owners)), True)


def _is_directed(request: Request, entries: EdgeTable) -> bool:
    """An undirected collection should list every edge both ways, but some list each once."""
    arcs = entries.select(entries.tails != entries.heads)
    is_mutual = np.isin(arcs.keys(), arcs.opposite_keys())
    if is_mutual.all():
        return False
    if request.directed is not None:
        return request.directed
    if not is_mutual.any():
        request.note(
            "no edge is listed both ways, and each was read as undirected. Otherwise pass directed=True."
        )
        return False
    request.note(
        f"{int((~is_mutual).sum()):,} of {len(is_mutual):,} edges are listed one way only, so all "
        "were read as arcs. Otherwise pass directed=False, and check that the file is whole."
    )
    return True
