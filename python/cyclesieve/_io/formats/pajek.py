"""Pajek's networks, alone or in a project file. Its partitions, vectors and the like are passed over."""

from __future__ import annotations

import itertools
import re
from collections.abc import Hashable, Iterator, Sequence

from cyclesieve._io.linewise import Edges, combined, stops_in_a_line
from cyclesieve._io.listed import Line, Listed, Request, as_labels, number, words

_HEADER = 20_000
"""The characters within which a file has its first keyword, unless its name says Pajek."""
_SIGN = re.compile(r"^[ \t]*\*(vertices|network)\b", re.IGNORECASE | re.MULTILINE)
_OTHER_OBJECTS = ("partition", "vector", "permutation", "cluster", "hierarchy")
_QUOTED = re.compile(r"""(["'])(.*?)(?<!\\)\1(?=\s|$)""")
_TIMES = re.compile(r"\s\[[-0-9*, ]+\]")
_VERTEX_LOOKS = re.compile(
    r"ellipse|box|diamond|triangle|cross|empty|house|man|woman|circle|square|"
    r"s_size|[xy]_fact|phi|r|q|sh|ic|bc|bw|lc|la|lr|lphi|fos|font|url|size|[-+.0-9\[\"].*"
)
_EDGE_LOOKS = re.compile(r"[wcpsal]|ap|l[cpra]|lphi|fos|font|size|[hak][12]")


def fits(request: Request) -> bool:
    is_named = request.source.suffix in ("net", "paj", "pajek")
    first = next((line.text for line in request.lines("%#")), "") if is_named else ""
    return bool(_SIGN.search(request.source.head[:_HEADER]) or _SIGN.match(first))


def read(request: Request) -> list[Listed]:
    request.wants_weights()
    networks: list[_Network] = []
    current, other, last = None, "", ""
    for line, body in _sections(request):
        keyword, rest = _keyword(line)
        if keyword == "events":
            raise line.error("Pajek's time events are not read, so save the network as a .net file")
        if keyword in ("network", *_OTHER_OBJECTS):
            current, other = None, "" if keyword == "network" else keyword
        elif keyword == "vertices" and other:
            # That is the other object's size.
            other = ""
        elif keyword == "vertices":
            current = _Network(request, line, body)
            networks.append(current)
        elif current and keyword in ("arcs", "edges", "arcslist", "edgeslist", "matrix"):
            current.add(keyword, rest, body)
        elif keyword != "description" and other != "hierarchy":
            raise line.error("expected *Vertices, and then *Arcs, *Edges, their lists or *Matrix")
        if keyword == "network" and (stray := next(body, None)):
            raise stray.error("expected *Vertices")
        last = keyword
    if last == "network":
        raise ValueError("the file is truncated: it ends before a network's *Vertices.")
    return [network.finish() for network in networks]


def _keyword(line: Line) -> tuple[str, str]:
    keyword = re.split("[^a-z]", line.text[1:].lstrip().lower(), maxsplit=1)[0]
    return keyword, line.text[1:].lstrip()[len(keyword) :].strip()


def _sections(request: Request) -> Iterator[tuple[Line, Iterator[Line]]]:
    """Each keyword's line, and the lines under it."""
    lines = (line for line in request.lines("%#") if not line.text.startswith("/*"))
    heading = next(lines, None)
    if heading and heading.text[0] != "*":
        raise heading.error("expected *Vertices")

    def body() -> Iterator[Line]:
        nonlocal heading
        heading = None
        for line in lines:
            if line.text[0] == "*":
                heading = line
                return
            yield line

    while heading:
        section = body()
        yield heading, section
        for _ in section:
            pass


def _name(text: str) -> str:
    return quoted[2] if (quoted := _QUOTED.match(text)) else words(text)[0]


def _long_name(text: str) -> str:
    """Without quotes it goes on up to the coordinates or the looks."""
    if quoted := _QUOTED.match(text):
        return quoted[2]
    first, *rest = words(text)
    ends = (place for place, word in enumerate(rest) if _VERTEX_LOOKS.fullmatch(word.lower()))
    return first if text[0] == '"' else " ".join([first, *rest[: next(ends, None)]])


class _Network:
    def __init__(self, request: Request, heading: Line, vertices: Iterator[Line]) -> None:
        self.request = request
        order, first_mode, *_ = [*_keyword(heading)[1].split(), "", ""]
        self.order = heading.vertices(order)
        self.first_mode = (
            heading.integer(first_mode, 0, self.order, "the first mode's size") if first_mode.isdigit() else 0
        )
        self.edges, self.arcs = Edges(bool(request.weight)), Edges(bool(request.weight))
        self.relations: set[str] = set()
        self.sections = 0
        self.descriptions: dict[int, str] = {}
        """What follows each vertex's number."""
        if request.source.suffix in ("clu", "vec", "per"):
            raise ValueError("this is a Pajek partition, vector or permutation. Read its network's file.")
        for line in vertices:
            self._note_times(line)
            vertex, *rest = line.text.split(maxsplit=1)
            place = line.integer(vertex.strip('"'), 1, self.order, "a vertex") - 1
            self.descriptions[place] = rest[0] if rest else vertex

    def _note_times(self, line: Line) -> Line:
        """The line without its time intervals."""
        if "[" not in line.text or not _TIMES.search(line.text.rpartition('"')[2]):
            return line
        self.request.note("the time intervals were passed over, so the graph has the edges of all times.")
        return line._replace(text=_TIMES.sub("", line.text))

    def add(self, keyword: str, rest: str, body: Iterator[Line]) -> None:
        self.sections += 1
        before = len(self.edges) + len(self.arcs)
        edges = self.edges if keyword.startswith("edges") else self.arcs
        if keyword == "matrix":
            self._add_matrix(body)
        elif keyword.endswith("list"):
            for line, fields in self._rows(body):
                for other in fields[1:]:
                    ends = line.ends([fields[0], other.lstrip("-")], self.order)
                    edges.add(ends, -1 if other[:1] == "-" else 1)
        else:
            self._add_pairs(body, edges)
        found = len(self.edges) + len(self.arcs) - before
        if found and (relation := re.match(r":\s*([0-9]+)", rest)):
            self.relations.add(relation[1])
        if isinstance(declared := number(rest), int) and found < declared:
            self.request.compare("edges", declared, found)

    def _rows(self, body: Iterator[Line]) -> Iterator[tuple[Line, list[str]]]:
        for line in body:
            fields = words(self._note_times(line).text)
            if fields[0].endswith(":") and fields[0][:-1].isdigit():
                self.relations.add(fields.pop(0)[:-1])
            yield line, fields

    def _add_pairs(self, body: Iterator[Line], edges: Edges) -> None:
        bare, is_bare = 0, False
        before = len(edges)
        for line, fields in self._rows(body):
            is_bare = len(fields) < 3
            bare += is_bare
            has_weight = self.request.weight and not (is_bare or _EDGE_LOOKS.fullmatch(fields[2].lower()))
            ends = line.ends(fields, self.order)
            edges.add(ends, line.weight(fields, 2, self.request.number) if has_weight else 1)
        if is_bare and bare == 1 < len(edges) - before and stops_in_a_line(self.request):
            self.request.note("only the last edge has no value. The file may have been cut short.")

    def _add_matrix(self, body: Iterator[Line]) -> None:
        """That of a two-mode network has a row for each vertex of one mode, and a column for the other's."""
        first = next(body, None)
        second_mode = self.order - self.first_mode
        is_two_mode = self.first_mode and first and len(first.text.split()) != self.order
        rows, columns = (self.first_mode, second_mode) if is_two_mode else (self.order, self.order)
        edges, cells = self.edges if is_two_mode else self.arcs, 0
        for line in itertools.chain([first] if first else [], body):
            fields = line.text.split()
            if cells + len(fields) > rows * columns:
                raise line.error(f"the matrix has more than its {rows:,} by {columns:,} entries")
            for place, field in enumerate(fields):
                if field != "0" and (value := line.weight(fields, place, self.request.number)):
                    row, column = divmod(cells + place, columns)
                    edges.add((row, self.order - columns + column), value)
            cells += len(fields)
        if cells < rows * columns:
            raise ValueError(f"the file is truncated: it ends inside its matrix of {rows:,} by {columns:,}.")

    def _labels(self) -> Sequence[Hashable]:
        """A name without quotes is one word, unless that does not tell the vertices apart."""
        if self.descriptions:
            texts = [self.descriptions.get(vertex, str(vertex + 1)) for vertex in range(self.order)]
            for name in (_name, _long_name):
                if len(set(names := list(map(name, texts)))) == self.order:
                    return as_labels(names)
            self.request.note("some vertices have the same name, so all go by their numbers.")
        return range(1, self.order + 1)

    def finish(self) -> Listed:
        if not self.sections and 0 < len(self.descriptions) < self.order:
            raise ValueError("the file is truncated among its vertices, or holds a partition and no network.")
        if not self.sections:
            self.request.note("there are no *Arcs or *Edges. The file may have been cut short.")
        if len(self.relations) > 1:
            self.request.note(f"the network's {len(self.relations):,} relations were read as one graph.")
        table = combined(self.request, self._labels(), self.edges, self.arcs)
        split = self.first_mode
        if 0 < split < self.order and ((table.tails < split) == (table.heads < split)).any():
            self.request.note("the network is declared two-mode, but some edges join vertices of one mode.")
        return Listed(table)
