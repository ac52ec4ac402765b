"""A graph's state in a pickle. Users keep those, so it names no private class, and every version opens."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from cyclesieve._graph.edges import EdgeTable
from cyclesieve._graph.prepared import Labels, PreparedGraph
from cyclesieve._graph.weights import as_weights

_VERSION = 1


def state_of(graph: PreparedGraph) -> dict[str, Any]:
    table = graph.table
    state = {
        "version": _VERSION,
        "nodes": table.nodes,
        "directed": table.directed,
        "tails": table.tails.astype("<u4").tobytes(),
        "heads": table.heads.astype("<u4").tobytes(),
        "weights": None if table.weights is None else table.weights.tolist(),
        "attribute": graph.attribute,
        "labels": tuple(graph.labels),
    }
    if table.data:
        state["edge_data"] = {name: _packed(column) for name, column in table.data.items()}
    return state


def restored(state: dict[str, Any]) -> PreparedGraph:
    if state["version"] > _VERSION:
        raise ValueError("This Graph was pickled by a later release of cyclesieve. Upgrade to open it.")
    tails, heads = (np.frombuffer(state[end], "<u4").astype(np.uint32) for end in ("tails", "heads"))
    weights = None if state["weights"] is None else as_weights(state["weights"], str)
    data = {name: _unpacked(column) for name, column in state.get("edge_data", {}).items()}
    table = EdgeTable(state["nodes"], state["directed"], tails, heads, weights, data)
    return PreparedGraph(table, Labels(*state.get("labels", ())), state["attribute"])


def _packed(column: NDArray[Any]) -> dict[str, Any]:
    """The column without numpy's own types, whose pickles do not open in all its versions."""
    if column.dtype != object:
        dtype = column.dtype.newbyteorder("<")
        return {"dtype": dtype.str, "bytes": column.astype(dtype).tobytes()}
    values, scalars = column.tolist(), {}
    for position, value in enumerate(values):
        if isinstance(value, np.generic):
            values[position] = None
            scalars[position] = _packed(np.array([value]))
    return {"values": values, "scalars": scalars}


def _unpacked(state: dict[str, Any]) -> NDArray[Any]:
    if "bytes" in state:
        stored = np.frombuffer(state["bytes"], state["dtype"])
        return stored.astype(stored.dtype.newbyteorder("="))
    column = np.fromiter(state["values"], object, len(state["values"]))
    for position, scalar in state["scalars"].items():
        column[position] = _unpacked(scalar)[0]
    return column
