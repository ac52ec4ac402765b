"""Pajek's networks, alone or in a project file. Its partitions and vectors are passed over."""

from __future__ import annotations

from collections.abc import Hashable, Sequence

from cyclesieve._io.listed import Line, Listed, Request, as_labels, words
from cyclesieve._io.numbered import mixed

_OTHER_OBJECTS = ("*partition", "*vector", "*permutation", "*cluster", "*hierarchy")


class _Network:
    def __init__(self, order: int, weighted: bool) -> None:
        self.order, self.weighted = order, weighted
        self.names: dict[int, str] = {}
        self.ends: dict[str, list[tuple[int, int]]] = {"e": [], "a": []}
        self.weights: dict[str, list[float]] = {"e": [], "a": []}
        self.cells = 0

    def add(self, section: str, line: Line) -> None:
        fields, kind = words(line.text), "e" if section.startswith("*edges") else "a"
        if section == "*vertices":
            vertex = line.integer(fields[0], 1, self.order, "a vertex") - 1
            self.names[vertex] = fields[min(1, len(fields) - 1)]
        elif section in ("*arcs", "*edges"):
            self.join(
                kind,
                line.ends(fields, self.order),
                line.weight(fields, 2) if self.weighted and fields[2:] else 1,
            )
        elif section in ("*arcslist", "*edgeslist"):
            for other in fields[1:]:
                self.join(
                    kind, line.ends([fields[0], other.lstrip("-")], self.order), -1 if other[:1] == "-" else 1
                )
        else:
            for place in range(len(fields)):
                if self.cells == self.order**2:
                    raise line.error("the matrix has too many entries")
                if value := line.weight(fields, place):
                    self.join("a", divmod(self.cells, self.order), value)
                self.cells += 1

    def join(self, kind: str, ends: tuple[int, int], weight: float) -> None:
        self.ends[kind].append(ends)
        self.weights[kind].append(weight)

    def finish(self, request: Request) -> Listed:
        if 0 < self.cells < self.order**2:
            raise ValueError("the file is truncated: it ends inside its matrix.")
        if 0 < len(self.names) < self.order and not (self.ends["a"] or self.ends["e"]):
            raise ValueError("the file is truncated: it ends among its vertices.")
        nodes: Sequence[Hashable] = range(1, self.order + 1)
        if self.names:
            names = [self.names.get(vertex, str(vertex + 1)) for vertex in range(self.order)]
            if len(set(names)) == self.order:
                nodes = as_labels(names)
            else:
                request.notes.append("some vertices have the same name, so all go by their numbers.")
        return Listed(mixed(request, nodes, self.ends, self.weights))


def pajek(request: Request) -> list[Listed]:
    networks, section, skipping, weighted = list[_Network](), "", False, request.wants_weights()
    for line in request.lines("%#"):
        if not line.text.startswith("*"):
            if not skipping and not section:
                raise line.error("expected *Vertices")
            if not skipping:
                networks[-1].add(section, line)
            continue
        keyword, *rest = line.text.lower().split()
        if keyword in ("*network", *_OTHER_OBJECTS):
            section, skipping = "", keyword != "*network"
        elif not skipping:
            if keyword == "*vertices":
                networks.append(_Network(line.vertices("".join(rest[:1])), weighted))
            elif not networks or keyword not in ("*arcs", "*edges", "*arcslist", "*edgeslist", "*matrix"):
                raise line.error("expected *Vertices, and then *Arcs, *Edges, their lists or *Matrix")
            section = keyword
    return [network.finish(request) for network in networks]
