"""nauty's graph6, sparse6 and digraph6: a graph to a line, six bits to a letter. Vertices are from 0."""

from __future__ import annotations

import re
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cyclesieve._graph.convert.networkx import from_networkx
from cyclesieve._graph.edges import EdgeTable
from cyclesieve._io.linewise import top_lines
from cyclesieve._io.listed import Line, Listed, Request, tabulate

_HEADER = re.compile(r">>(graph6|sparse6|digraph6)<<")
_CODE = re.compile(r"([:&]?)(~~[?-~]{6}|~[?-}][?-~]{2}|[?-}])([?-~]*)")
_NAMES = {"": "graph6", ":": "sparse6", "&": "digraph6"}
_SUFFIXES = ("g6", "s6", "d6", *_NAMES.values())
_ZERO = ord("?")


class _Code(NamedTuple):
    format: str
    order: int
    letters: str

    def bits(self) -> NDArray[np.uint8]:
        sixes = np.frombuffer(self.letters.encode(), np.uint8) - np.uint8(_ZERO)
        return np.unpackbits(sixes[:, None], axis=1)[:, 2:].ravel()

    def cells(self) -> int:
        """The bits that the matrix takes."""
        return self.order**2 if self.format == "digraph6" else self.order * (self.order - 1) // 2

    def has_whole_matrix(self) -> bool:
        return len(self.letters) == (self.cells() + 5) // 6


def fits(request: Request) -> bool:
    top = top_lines(request, 4, "#%")
    if not top or _HEADER.match(top[0]):
        return bool(top)
    if request.source.suffix in _SUFFIXES:
        return not re.search(r"[\s,0-9]", top[0])
    codes = [_split(text) for place, text in enumerate(top) if not (place and text[0] == ";")]
    if not request.source.is_short and "\n" not in request.source.head:
        # Only the start of one long line is at hand.
        code = codes[0]
        return code is not None and (code.format == "sparse6" or 6 * len(code.letters) < code.cells() + 6)
    # Any word after a colon nearly passes for sparse6, and the shortest do as graphs with no edges.
    has_edges = any(code and (code.format == "graph6" or code.letters) for code in codes)
    return has_edges and all(code and _is_exact(code) for code in codes)


def _is_exact(code: _Code) -> bool:
    """Whether it ends just as a program would have ended it."""
    if code.format == "sparse6":
        return _sparse_edges(code) is not None
    return code.has_whole_matrix() and not code.bits()[code.cells() :].any()


def read(request: Request) -> list[Listed]:
    request.wants_weights(possible=False)
    lines = (line._replace(text=_HEADER.sub("", line.text, count=1)) for line in request.lines("#%"))
    return [Listed(_graph(line)) for line in lines if line.text]


def _graph(line: Line) -> EdgeTable:
    if line.text[0] == ";":
        raise line.error("incremental sparse6 is not read, so convert the file with nauty's 'copyg -s'")
    problem = f"this is truncated or invalid {_NAMES.get(line.text[0], 'graph6')}"
    code = _split(line.text)
    if code is None:
        raise line.error(problem)
    nodes = range(line.vertices(str(code.order)))
    if code.format == "sparse6":
        if (ends := _sparse_edges(code)) is None:
            raise line.error(problem)
        return tabulate(nodes, False, ends)
    if not code.has_whole_matrix():
        raise line.error(problem)
    if code.format == "digraph6":
        return tabulate(nodes, True, np.argwhere(code.bits()[: code.cells()].reshape(code.order, code.order)))
    import networkx as nx

    return from_networkx(nx.from_graph6_bytes(line.text.encode()), None)


def _split(text: str) -> _Code | None:
    if not (match := _CODE.fullmatch(text)):
        return None
    mark, size, letters = match.groups()
    order = 0
    for letter in size[{1: 0, 4: 1, 8: 2}[len(size)] :]:
        order = order * 64 + ord(letter) - _ZERO
    return _Code(_NAMES[mark], order, letters)


def _sparse_edges(code: _Code) -> NDArray[np.int64] | None:
    """The pairs of ends, unless more than padding follows them.

    networkx would pass over such damage, and would spend gigabytes on the vertices that ten letters declare.
    """
    bits, width = code.bits(), 1 + max(code.order - 1, 0).bit_length()
    items = bits[: len(bits) - len(bits) % width].reshape(-1, width)
    named = np.zeros(len(items), np.int64)
    for column in items.T[1:]:
        named = 2 * named + column
    # An item's first bit steps to the next vertex. The rest names a later one to jump to, or a neighbour.
    steps = np.cumsum(items[:, 0], dtype=np.int64)
    jumps = np.maximum.accumulate(np.concatenate([[0], named - steps]))
    current = steps + jumps[:-1]
    edges = np.flatnonzero((named <= current) & (current < code.order))
    padding = bits[(edges[-1] + 1) * width if len(edges) else 0 :]
    if len(padding) > 5 or not padding[1:].all():
        return None
    return np.column_stack([named[edges], current[edges]])
