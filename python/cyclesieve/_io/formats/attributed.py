"""From edges with named attributes to a table: the weights, the kept columns, and arcs beside edges."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cyclesieve._base.polling import listed, polled
from cyclesieve._graph.edges import EdgeTable
from cyclesieve._graph.grouping import first_places
from cyclesieve._graph.weights import Weights, as_weights
from cyclesieve._io.formats.syntax import shown
from cyclesieve._io.listed import Request, as_labels, with_reverses
from cyclesieve._io.values import typed

Attributes = Mapping[str, Any]
"""A value is text or a number. None is a missing one, and a list or mapping stands for several."""

_MOST_NAMES_SHOWN = 20


class AttributedGraph:
    """Collects a graph while its file is parsed. A value is looked at only if it was asked for."""

    def __init__(self, request: Request) -> None:
        self.positions: dict[Hashable, int] = {}
        """The place of each vertex, by its id."""
        self.defaults: dict[str, Any] = {}
        """The values for the edges that have none of their own."""
        self._request = request
        self._keeps_attributes = bool(request.weight or request.edge_data)
        self._tails: list[int] = []
        self._heads: list[int] = []
        self._are_arcs: list[bool] = []
        self._attributes: list[Attributes] = []

    def vertex(self, name: Hashable) -> int:
        """The position of a vertex, which is added if it is new."""
        return self.positions.setdefault(name, len(self.positions))

    def add_edge(self, tail: int, head: int, is_arc: bool, attributes: Attributes) -> None:
        self._tails.append(tail)
        self._heads.append(head)
        self._are_arcs.append(is_arc)
        if self._keeps_attributes:
            self._attributes.append(attributes)

    def ids(self) -> tuple[Hashable, ...]:
        return as_labels(list(map(str, self.positions)))

    def labels(self, names: Sequence[str | None]) -> tuple[Hashable, ...] | None:
        """The names as labels, if every vertex has one of its own."""
        present = [name for name in names if name is not None]
        return as_labels(present) if len(set(present)) == len(names) == len(self.positions) else None

    def note_undeclared(self, declared: int) -> None:
        """For a file that lists so many vertices. One that lists none leaves them to its edges."""
        if 0 < declared < len(self.positions):
            extra = len(self.positions) - declared
            self._request.note(
                f"the edges name {extra:,} vertices that the file does not declare, which were added."
            )

    def table(self, nodes: Sequence[Hashable], directed: bool, *, by_vertex: bool = False) -> EdgeTable:
        """`directed` decides only if there is no edge.

        The edges are in the file's order, or with `by_vertex` in that which networkx gives them.
        """
        are_arcs = np.array(self._are_arcs, bool)
        directed = bool(are_arcs.any()) if len(are_arcs) else directed
        tails, heads = np.array(self._tails, np.uint32), np.array(self._heads, np.uint32)
        table = EdgeTable(nodes, directed, tails, heads, None)
        origins = np.arange(len(are_arcs))
        if directed and not are_arcs.all():
            table, origins = with_reverses(self._request, table, ~are_arcs)
        if by_vertex:
            table, order = _by_vertex(table)
            origins = origins[order]
        if not self._keeps_attributes:
            return table
        edges = [self._attributes[origin] for origin in listed(origins)]
        columns = _Columns(table, edges, self.defaults)
        data = {
            str(name): typed(columns.cells(name, "edge_data"), self._request.note, self._request.number)
            for name in self._request.edge_data
        }
        return table._replace(weights=columns.weights(self._request), data=data)


def _by_vertex(table: EdgeTable) -> tuple[EdgeTable, NDArray[np.intp]]:
    """Sorted by tail, and then by when the two ends were first joined. An edge starts at its earlier end."""
    if not table.directed:
        tails, heads = np.minimum(table.tails, table.heads), np.maximum(table.tails, table.heads)
        table = table._replace(tails=tails, heads=heads)
    order = np.lexsort((first_places(table.keys()), table.tails))
    return table.select(order), order


class _Columns:
    """The attributes of a table's edges, by name."""

    def __init__(self, table: EdgeTable, edges: list[Attributes], defaults: Attributes) -> None:
        self._table, self._edges, self._defaults = table, edges, defaults

    def cells(self, name: str | int, option: str) -> list[str | None]:
        cells = [self._cell(place, str(name)) for place in polled(range(len(self._edges)))]
        is_null_weight = option == "weight" and any(name in edge for edge in self._edges)
        if cells and all(cell is None for cell in cells) and not is_null_weight:
            everywhere = [*self._edges, self._defaults]
            names = sorted({key for edge in everywhere for key, value in edge.items() if value is not None})
            there = ", ".join(map(shown, names[:_MOST_NAMES_SHOWN]))
            mend = f"The edges have {there}." if names else f"Leave {option} out."
            raise ValueError(f"{option} asks for the attribute {name!r}, but no edge has it. {mend}")
        return cells

    def _cell(self, place: int, name: str) -> str | None:
        value = self._edges[place].get(name, self._defaults.get(name))
        if isinstance(value, list | dict):
            raise ValueError(
                f"the {name!r} of edge {self._table.edge(place)} is not a single value. "
                "Keep one for each edge, or ask for another attribute."
            )
        return None if value is None else str(value).strip()

    def weights(self, request: Request) -> Weights | None:
        if not request.weight:
            return None
        name = request.weight if isinstance(request.weight, str) else self._weight_name(request.notes)
        cells = self.cells(name, "weight")
        # An edge may lack the attribute, but a null says that its value is not known.
        cells = [
            "null" if cell is None and name in edge else cell
            for cell, edge in zip(polled(cells), self._edges, strict=True)
        ]
        values = [1 if cell is None else request.number(cell) for cell in polled(cells)]
        if None in values:
            place = values.index(None)
            raise ValueError(
                f"the {name!r} of edge {self._table.edge(place)} is {shown(cells[place])}, which is not a "
                "number, or not finite. Replace it, or leave weight out."
            )
        return as_weights(values, lambda place: f"The {name!r} of edge {self._table.edge(place)}")

    def _weight_name(self, notes: list[str]) -> str:
        for holders in (self._edges, [self._defaults]):
            for wanted in ("weight", "value"):
                found = [name for edge in polled(holders) for name in edge if name.lower() == wanted]
                if not found:
                    continue
                mend = "To choose, pass weight='NAME'."
                if wanted == "value":
                    notes.append(f"no edge has a 'weight', so its 'value' was used. {mend}")
                if len(set(found)) > 1:
                    spellings = " and ".join(map(repr, sorted(set(found))))
                    notes.append(f"the edges have {spellings}, of which {found[-1]!r} was used. {mend}")
                return found[-1]
        return "weight"


def add_value(attributes: dict[str, Any], name: str, value: Any) -> None:
    """Set an attribute, or mark it as having several values if it already has another."""
    attributes[name] = value if attributes.get(name, value) == value else []
