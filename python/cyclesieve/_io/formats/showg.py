"""Numbered adjacency lists that end in semicolons, as nauty's showg writes them.

A long list goes on over several lines, and a heading with its order may come before each graph.
"""

from __future__ import annotations

import re

from cyclesieve._io.linewise import Edges
from cyclesieve._io.listed import Line, Listed, Request, as_labels

_HEADING = re.compile(r"graph\s+[0-9]+,\s*order\s+([0-9]+)\.?|([0-9]+)", re.IGNORECASE)
_LIST = re.compile(r"(?:([0-9]+)\s*:)?([0-9\s]*)([;.]?)")


def fits(top: list[str]) -> bool:
    lists = [text for text in top if not _HEADING.fullmatch(text)]
    if not lists or ":" not in lists[0] or not any(text.endswith(";") for text in lists):
        return False
    heading = _HEADING.fullmatch(top[0])
    return bool(heading and heading[1]) or all(map(_LIST.fullmatch, lists))


class _Lists:
    def __init__(self, order: int | None) -> None:
        self.order = order
        self.vertices: dict[str, int] = {}
        self.owners: list[int] = []
        self.edges = Edges()
        self.is_open = False
        """Whether the last list has yet to end."""

    def add(self, line: Line) -> None:
        match = _LIST.fullmatch(line.text)
        if not match or not (match[1] or self.is_open or match[2].strip().isdigit()):
            raise line.error("expected a vertex, a colon, its neighbours and a semicolon")
        owner, neighbours = match[1], match[2].split()
        if not (owner or self.is_open):
            owner = neighbours.pop()
        if owner:
            self.owners.append(self._place(owner))
        for name in neighbours:
            self.edges.add((self.owners[-1], self._place(name)))
        self.is_open = not match[3] and bool(match[1] or self.is_open)

    def _place(self, name: str) -> int:
        return self.vertices.setdefault(name, len(self.vertices))

    def finish(self) -> Listed:
        is_whole = not self.is_open and len(self.owners) == len(self.vertices) == self.order
        if self.order is not None and not is_whole:
            raise ValueError(
                f"a graph of order {self.order:,} needs a whole list for each vertex and no more. "
                "Is the file truncated? If it is as you mean it, remove the line with the order."
            )
        return Listed(self.edges.table(as_labels(list(self.vertices)), True), states_direction=False)


def read(request: Request) -> list[Listed]:
    graphs: list[_Lists] = []
    for line in request.lines("#%"):
        line = line._replace(text=line.text.partition("#")[0].rstrip())
        heading = _HEADING.fullmatch(line.text)
        # A number alone may also go on with a list, or be a vertex with no neighbours.
        may_be_order = not graphs or (graphs[-1].order is not None and not graphs[-1].is_open)
        if heading and (heading[1] or may_be_order):
            graphs.append(_Lists(line.vertices(heading[1] or heading[2])))
            continue
        if not graphs:
            graphs.append(_Lists(None))
        graphs[-1].add(line)
    return [graph.finish() for graph in graphs]
