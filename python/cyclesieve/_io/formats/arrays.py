"""numpy's .npy and .npz files. An array's shape decides what it means, and a note says so if in doubt."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from cyclesieve._base.polling import mapped
from cyclesieve._graph.convert.biadjacency import NO_BLOCK, block_size, from_biadjacency
from cyclesieve._graph.convert.edge_index import WEIGHT_ATTRIBUTE, from_holder
from cyclesieve._graph.convert.pairs import from_pairs
from cyclesieve._io.formats import npy
from cyclesieve._io.formats.qc import tanner_graph
from cyclesieve._io.listed import MOST_VERTICES, Listed, Request, from_square, two_sides

_PICKLE_START = b"\x80"
_CITATION_PREFIXES = ("adj_", "adj_matrix.")
_AS_BIPARTITE = "If it joins its rows to its columns, load it and use Graph.from_biadjacency."
_AS_EDGES = "If each row is an edge, pass columns=[0, 1]."


def fits(request: Request) -> bool:
    source = request.source
    if source.members:
        return all(name.endswith(".npy") for name in source.members)
    is_named = source.suffix in ("npy", "npz")
    return source.start.startswith(npy.MAGIC) or (is_named and source.start.startswith(_PICKLE_START))


def read(request: Request) -> list[Listed]:
    source = request.source
    if source.members:
        return [_of_archive(request, npy.Archive(source))]
    if source.start.startswith(_PICKLE_START):
        raise ValueError("this is a pickle, which is never loaded. Save the array with numpy.save.")
    return [_of_array(request, npy.load(source.rewound(), source.size))]


def _of_archive(request: Request, archive: npy.Archive) -> Listed:
    names = archive.names
    if "edge_index" in names:
        return _of_named_edge_index(request, archive)
    if len(names) == 1:
        return _of_array(request, archive.load(names[0]))
    if {"format", "shape", "data"} <= set(names):
        layout = archive.load("format", "SU").tobytes().replace(b"\0", b"").decode("latin-1")
        return _of_sparse(request, archive.sparse(layout))
    for prefix in _CITATION_PREFIXES:
        if {prefix + part for part in ("data", "indices", "indptr", "shape")} <= set(names):
            return _of_sparse(request, archive.sparse("csr", prefix))
    raise ValueError(
        f"the file holds the arrays {names}, and none is known to be the graph. "
        "Save that one alone, or name it edge_index."
    )


def _of_array(request: Request, array: NDArray[Any]) -> Listed:
    if array.ndim != 2:
        raise ValueError(
            f"the array has the shape {array.shape}, but a matrix or a list of edges has two axes."
        )
    if request.lifting is not None:
        if array.dtype.kind not in "iuf":
            raise ValueError(f"with lifting, the array must hold whole shifts, and not {array.dtype}.")
        return Listed(tanner_graph(request, array, block_size(request.lifting)))
    if request.columns is not None:
        return _of_rows(request, array, list(request.columns))
    rows, columns = array.shape
    stated = f"the array has the shape {array.shape}"
    if rows == columns:
        if rows in (2, 3) and _can_be_ends(array[:, :2]):
            request.note(f"{stated}, and was read as an adjacency matrix. {_AS_EDGES}")
    elif rows == 2 and _can_be_ends(array):
        other = _AS_EDGES if columns == 3 else _AS_BIPARTITE
        request.note(f"{stated}, so each column was read as an edge. {other}")
        return _of_edge_index(request, {"edge_index": _integers(array), "num_nodes": None})
    elif columns in (2, 3) and _can_be_ends(array[:, :2]):
        third = ", with a weight in its third entry" * (columns == 3)
        request.note(f"{stated}, so each row was read as an edge{third}. {_AS_BIPARTITE}")
        return _of_rows(request, array, [0, 1])
    return _of_matrix(request, array)


def _can_be_ends(array: NDArray[Any]) -> bool:
    """Zeros and ones alone are a matrix's entries, and not the edges of a graph on two vertices."""
    if not _is_whole(array):
        return False
    return array.size <= 2 or int(array.max()) > 1


def _is_whole(array: NDArray[Any]) -> bool:
    if array.dtype.kind != "f":
        return array.dtype.kind in "iu"
    # Beyond this, different vertices may have been rounded to one.
    exact = 2.0 ** min(np.finfo(array.dtype).nmant + 1, 62)
    with np.errstate(invalid="ignore"):
        are_whole = mapped(lambda part: (np.abs(part) < exact) & (part == np.floor(part)), array.ravel())
    return bool(are_whole.all())


def _integers(array: NDArray[Any]) -> NDArray[Any]:
    return array.astype(np.int64) if array.dtype.kind == "f" else array


def _of_rows(request: Request, array: NDArray[Any], ends: list[Any]) -> Listed:
    width = array.shape[1]
    if not all(isinstance(end, int) and end < width for end in ends) or ends[0] == ends[1]:
        raise ValueError(f"columns must be two different positions below {width:,}, not {ends}.")
    if not _is_whole(array[:, ends]):
        raise ValueError(f"the columns {ends} must hold exact whole numbers to be the ends of edges.")
    weights = None
    if request.wants_weights(possible=width > 2):
        if width > 3:
            raise ValueError("several columns could be the weights. Save the ends and the weights alone.")
        [place] = set(range(width)) - set(ends)
        weights = array[:, place]
    return Listed(from_pairs(_integers(array[:, ends]), True, weights, None), states_direction=False)


def _of_named_edge_index(request: Request, archive: npy.Archive) -> Listed:
    _require_no_options(request, "an edge_index")
    edge_index = archive.load("edge_index")
    if edge_index.shape[1:] == (2,) and len(edge_index) != 2:
        edge_index = edge_index.T
    arrays: dict[str, Any] = {"edge_index": edge_index, "num_nodes": None}
    if "num_nodes" in archive.names:
        order = archive.load("num_nodes", "iu")
        if order.size != 1:
            raise ValueError(
                f"num_nodes has the shape {order.shape}, but must be one number. Save one graph."
            )
        arrays["num_nodes"] = order.item()
    name = WEIGHT_ATTRIBUTE if request.weight is True else request.weight or None
    return _of_edge_index(request, arrays if name is None else {**arrays, name: archive.load(name)}, name)


def _of_edge_index(request: Request, arrays: dict[str, Any], weight: str | None = None) -> Listed:
    if weight is None:
        request.wants_weights(possible=False)
    try:
        table = from_holder(arrays, weight)
    except TypeError as error:
        raise ValueError(str(error)) from None
    _require_order(len(table.nodes))
    return Listed(table, states_direction=False)


def _of_sparse(request: Request, matrix: Any) -> Listed:
    _require_no_options(request, "a sparse matrix")
    return _of_matrix(request, matrix)


def _require_no_options(request: Request, what: str) -> None:
    for name, value in (("lifting", request.lifting), ("columns", request.columns)):
        if value is not None:
            raise ValueError(f"the file holds {what}, but {name} is for a dense array. Leave {name} out.")


def _of_matrix(request: Request, matrix: Any) -> Listed:
    (rows, columns), weighted = matrix.shape, request.wants_weights()
    _require_order(rows if rows == columns else rows + columns)
    if rows == columns:
        return Listed(from_square(matrix, weighted=weighted))
    table = from_biadjacency(matrix, lifting=None, weighted=weighted)
    note = "the matrix is not square, so it was read as a bipartite graph of rows and columns."
    if isinstance(matrix, np.ndarray) and _is_whole(matrix) and matrix.size:
        if int(matrix.min()) == NO_BLOCK:
            note += " If it holds the shifts of a quasi-cyclic code, pass lifting=Z."
        elif columns > 1 and rows > columns:
            note += f" {_AS_EDGES}"
    request.note(note)
    return Listed(table._replace(nodes=two_sides("r", rows, "c", columns)))


def _require_order(order: int) -> None:
    if order > MOST_VERTICES:
        raise ValueError(f"the graph has {order:,} vertices, which is over the limit of {MOST_VERTICES:,}.")
