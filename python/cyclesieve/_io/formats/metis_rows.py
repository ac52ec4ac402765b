"""The lines of a METIS graph, and the checks that they add up."""

from __future__ import annotations

import re
from array import array
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cyclesieve._graph.edges import EdgeTable
from cyclesieve._io.linewise import folded
from cyclesieve._io.listed import Line, Listed, Parse, next_line, number, tabulate

COMMENTS = "%#"

_BLOCK = 4096
"""So many lines are parsed together: enough to hide numpy's overhead, and few enough to stay in the cache."""
_DIGITS = 18
"""So many always fit into 64 bits."""


class Rows:
    """The header and the filled lines. Whose they are depends on the blank ones, and is settled later."""

    def __init__(self, texts: Iterable[str], *, weighted: bool, parse: Parse = number) -> None:
        texts, self._parse = iter(texts), parse
        filled = (Line(*line) for line in enumerate(texts, 1) if line[1].lstrip()[:1] not in COMMENTS)
        self._header = next_line(filled, "its header")
        self._read_header(self._header)
        self.degrees, self._heads = array("I"), array("I")
        self._weights: list[Any] | None = [] if weighted and self.has_weights else None
        self._distances, self._comments = array("I"), array("I")
        """How far below the header the vertices' lines are, and the comments."""
        self._lines = 0
        self._read_body(texts)
        self._length = self._lines - len(self._comments)

    def _read_header(self, line: Line) -> None:
        words = line.text.split()
        if not 2 <= len(words) <= 4 or not re.fullmatch("0*[01]{1,3}", [*words, "0"][2]):
            raise line.error("expected the numbers of vertices and edges, and perhaps a format such as 011")
        self.order, self.size = line.vertices(words[0]), line.edges(words[1])
        sizes, loads, weights = (digit == "1" for digit in [*words, "0"][2].zfill(3)[-3:])
        constraints = line.integer(words[3], 0, 1000, "the number of vertex weights") if words[3:] else 1
        self._skipped = sizes + loads * max(constraints, 1)
        self.has_weights = weights
        self.could_be_arcs = words[2:] == ["0"]
        """PACE's directed graphs have such a header, and list each arc once."""

    def _read_body(self, texts: Iterator[str]) -> None:
        while block := list(islice(texts, _BLOCK)):
            if not self._add_integers(block):
                for distance, text in enumerate(block, self._lines + 1):
                    words = text.split()
                    if words and words[0][0] in COMMENTS:
                        self._comments.append(distance)
                    elif words:
                        self._add(Line(self._header.number + distance, text), words)
                        self._distances.append(distance)
            self._lines += len(block)

    def _add_integers(self, block: list[str]) -> bool:
        """The same as `_add` on each line and much faster, if all is digits and nothing is amiss."""
        text = "\n".join(["", *block, ""]).encode()
        if text.translate(None, b"0123456789 \t\n") or text.isspace():
            return False
        codes = np.frombuffer(text, np.uint8)
        starts, stops = np.flatnonzero(np.diff(codes >= ord("0"))).reshape(-1, 2).T
        counts = np.diff(np.searchsorted(starts, np.flatnonzero(codes == ord("\n"))))
        filled = np.flatnonzero(counts)
        counts = counts[filled]
        degrees, odd = np.divmod(counts - self._skipped, 1 + self.has_weights)
        if (stops - starts).max() > _DIGITS or odd.any() or degrees.min() < 0:
            return False
        values = np.fromstring(text, np.int64, sep=" ")
        columns = np.arange(len(values)) - np.repeat(np.cumsum(counts) - counts, counts)
        values = values[columns >= self._skipped]
        heads = values[:: 1 + self.has_weights]
        if len(self.degrees) + len(degrees) > self.order or len(self._heads) + len(heads) > 2 * self.size:
            return False
        if ((heads < 1) | (heads > self.order)).any():
            return False
        self._heads.frombytes(heads.astype(np.uint32).tobytes())
        self.degrees.frombytes(degrees.astype(np.uint32).tobytes())
        self._distances.frombytes((self._lines + 1 + filled).astype(np.uint32).tobytes())
        if self._weights is not None:
            self._weights += values[1::2].tolist()
        return True

    def _add(self, line: Line, words: list[str]) -> None:
        if len(self.degrees) == self.order:
            raise line.error(f"there are more lines than the {self.order:,} vertices that are declared")
        step = 1 + self.has_weights
        if len(words) < self._skipped or (len(words) - self._skipped) % step:
            raise line.error("a weight that the header's format calls for is missing")
        heads = [line.integer(word, 1, self.order, "a neighbour") for word in words[self._skipped :: step]]
        self._heads.extend(heads)
        self.degrees.append(len(heads))
        if len(self._heads) > 2 * self.size:
            raise line.error(f"there are more neighbours than {self.size:,} edges have ends")
        if self._weights is not None:
            places = range(self._skipped + 1, len(words), 2)
            self._weights += [line.weight(words, place, self._parse) for place in places]

    def _numberings(self) -> list[NDArray[Any]]:
        """The ways to give each line its vertex: blank lines may be vertices, or spacing, or half of each."""
        if len(self.degrees) == self.order:
            return [np.arange(self.order)]
        distances, comments = np.array(self._distances, np.int64), np.array(self._comments, np.int64)
        comments_before = np.searchsorted(comments, distances)
        ways = [distances - 1 - comments_before]
        if not ((distances % 2).any() or (comments % 2).any()):
            ways.append(distances // 2 - 1 - comments_before)
        return [way for way in ways if way.max(initial=-1) < self.order]

    def _arcs(self, vertices: NDArray[Any]) -> EdgeTable:
        tails = np.repeat(vertices.astype(np.uint32), self.degrees)
        ends = np.column_stack([tails, np.array(self._heads, np.uint32) - np.uint32(1)])
        return tabulate(range(1, self.order + 1), True, ends, self._weights)

    def are_pairs(self) -> bool:
        """Whether every line has two numbers, as in a list of edges under a line of sizes."""
        is_plain = len(self._header.text.split()) == 2
        return is_plain and len(self.degrees) == self.order == self.degrees.count(2) > 0

    def mutual_entries(self) -> int | None:
        """How many entries name a line that was read, if each of those lines names it back."""
        for vertices in [*self._numberings(), np.arange(len(self.degrees))]:
            arcs = self._arcs(vertices)
            arcs = arcs.select(arcs.heads <= vertices.max(initial=0))
            if _unanswered(arcs) is None:
                return int((arcs.tails != arcs.heads).sum())
        return None

    def graph(self, notes: list[str]) -> Listed:
        tables = [self._arcs(vertices) for vertices in self._numberings()]
        if not tables or (self._skipped and len(self.degrees) < self.order):
            raise ValueError(f"the lines under the header are not one for each of {self.order:,} vertices.")
        for arcs in tables:
            is_loop = arcs.tails == arcs.heads
            # A loop has one entry.
            if len(is_loop) + is_loop.sum() == 2 * self.size and _unanswered(arcs) is None:
                if arcs.weights is not None and not is_loop.all() and folded(arcs) is None:
                    raise ValueError("the two ends of an edge give it different weights.")
                return Listed(arcs._replace(directed=False).select(arcs.tails <= arcs.heads))
        arcs, entries = tables[-1 if self._length >= 2 * self.order else 0], len(self._heads)
        if self.could_be_arcs and entries == self.size and self._length >= self.order:
            notes.append("the header counts each neighbour as an arc, as PACE's directed graphs do.")
            return Listed(arcs, states_direction=_unanswered(arcs) is not None)
        if entries == 2 * self.size and (arc := _unanswered(arcs)) is not None:
            tail, head = arcs.edge(arc)
            raise ValueError(f"vertex {tail} lists {head} more often than {head} lists {tail}.")
        cut = " The file may be truncated." * (self._length <= self.order)
        raise ValueError(
            f"{self.size:,} edges need {2 * self.size:,} neighbours other than the vertex itself, "
            f"but {int((arcs.tails != arcs.heads).sum()):,} are listed.{cut}"
        )


def _unanswered(arcs: EdgeTable) -> int | None:
    """The position of an arc that is listed more often than its opposite, if there is one."""
    there, back = arcs.keys(), arcs.opposite_keys()
    listed, opposite = np.sort(there), np.sort(back)
    differences = np.flatnonzero(listed != opposite)
    if not len(differences):
        return None
    first = differences[0]
    is_surplus = there == listed[first] if listed[first] < opposite[first] else back == opposite[first]
    return int(is_surplus.argmax())
