"""Numbers the labels at the ends of edges: in the order of a given list, or else of first appearance."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cyclesieve._base.polling import joined, listed, mapped, polled, slices
from cyclesieve._graph.edges import Ends
from cyclesieve._graph.foreign import is_missing, is_tensor, is_wrapper, unwrapped
from cyclesieve._graph.grouping import FEW_INTEGERS, are_first, first_places

Vertices = tuple[Hashable, ...]

MISSING = "A vertex label is missing (None, NaN, NA, NaT or masked). Drop those edges, or name the vertex."

_PLAIN = frozenset([int, str])


def number_vertices(labels: list[Any] | NDArray[Any], nodes: Iterable[Any] | None) -> tuple[Vertices, Ends]:
    """The vertices, and the position of each of `labels` among them."""
    vertices = None if nodes is None else tuple(polled(_checked(_as_list(nodes))))
    if isinstance(labels, np.ndarray):
        if labels.dtype.kind in "iu" and len(labels) > FEW_INTEGERS:
            if vertices is None:
                return _by_first_appearance(labels)
            known = _as_integers(vertices, np.uint64 if labels.dtype.name == "uint64" else np.int64)
            if known is not None:
                return vertices, _among_integers(labels, known)
        labels = list(listed(labels))
    labels = _checked(labels)
    try:
        if vertices is None:
            vertices = tuple(polled(dict.fromkeys(polled(labels))))
        index = dict(zip(polled(vertices), range(len(vertices)), strict=True))
        ends = np.fromiter(map(index.__getitem__, polled(labels)), np.uint32, len(labels))
    except KeyError as error:
        raise _unknown(error.args[0]) from None
    except TypeError as error:
        raise TypeError(f"Vertex labels must be hashable: {error}. Use numbers, strings or tuples.") from None
    if len(index) < len(vertices):
        raise _repeated(next(v for position, v in enumerate(vertices) if index[v] != position))
    return vertices, ends


def _as_list(nodes: Any) -> list[Any]:
    nodes = unwrapped(nodes)
    if not isinstance(nodes, Iterable) or hasattr(nodes, "columns"):
        raise TypeError(f"nodes must be a list of vertex labels, not {type(nodes).__name__}.")
    return list(listed(nodes) if isinstance(nodes, np.ndarray) else polled(nodes))


def _checked(labels: list[Any]) -> list[Any]:
    """Labels that are equal whenever they name the same vertex."""
    kinds = set(map(type, polled(labels)))
    if kinds <= _PLAIN:
        return labels
    if any(map(is_wrapper, kinds)):
        labels = list(map(unwrapped, polled(labels)))
    if kinds - _PLAIN - {tuple} and any(map(is_missing, polled(labels))):
        raise ValueError(MISSING)
    if any(issubclass(kind, tuple) for kind in kinds):
        parts = chain.from_iterable(label for label in polled(labels) if isinstance(label, tuple))
        if any(map(is_tensor, set(map(type, parts)))):
            raise TypeError("A vertex label holds a tensor, which is no key. Take its number with item().")
    return labels


def _as_integers(vertices: Sequence[Any], dtype: type[np.integer]) -> NDArray[Any] | None:
    """The vertices as an array, if they are all integers that fit."""
    if not all(kind is int or issubclass(kind, np.integer) for kind in set(map(type, polled(vertices)))):
        return None
    # Older versions of numpy let a negative number wrap.
    if dtype is np.uint64 and min(polled(vertices), default=0) < 0:
        return None
    try:
        return np.fromiter(map(int, polled(vertices)), dtype, len(vertices))
    except OverflowError:
        return None


def _by_first_appearance(labels: NDArray[Any]) -> tuple[Vertices, Ends]:
    places = first_places(labels)
    is_new = are_first(places)
    ends = np.empty(len(labels), np.uint32)
    vertices: list[int] = []
    for part in slices(len(labels)):
        new = part.start + np.flatnonzero(is_new[part])
        ends[new] = np.arange(len(vertices), len(vertices) + len(new))
        ends[part] = ends[places[part]]
        vertices += labels[new].tolist()
    return tuple(polled(vertices)), ends


def _among_integers(labels: NDArray[Any], known: NDArray[Any]) -> Ends:
    # With the vertices in front, a label first occurs at its vertex's position.
    places = first_places(joined([known, *(labels[part] for part in slices(len(labels)))]))
    of_vertices, of_labels = places[: len(known)], places[len(known) :]
    for position in np.flatnonzero(of_labels >= len(known))[:1]:
        raise _unknown(labels[position].item())
    for position in np.flatnonzero(~are_first(of_vertices))[:1]:
        raise _repeated(known[position].item())
    return mapped(lambda part: part.astype(np.uint32), of_labels)


def _unknown(label: object) -> ValueError:
    return ValueError(f"An edge ends at {label!r}, which is not in nodes. Add it there.")


def _repeated(label: object) -> ValueError:
    return ValueError(f"nodes lists {label!r} more than once.")
