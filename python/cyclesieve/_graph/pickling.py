"""A graph's state in a pickle. Users keep those, so it names no private class, and every version opens."""

from __future__ import annotations

from typing import Any

import numpy as np

from cyclesieve._graph.edge_data import packed, unpacked
from cyclesieve._graph.edges import EdgeTable
from cyclesieve._graph.weights import as_weights

_VERSION = 1


def state_of(table: EdgeTable, attribute: str | None, labels: tuple[Any, ...]) -> dict[str, Any]:
    state = {
        "version": _VERSION,
        "nodes": table.nodes,
        "directed": table.directed,
        "tails": table.tails.astype("<u4").tobytes(),
        "heads": table.heads.astype("<u4").tobytes(),
        "weights": None if table.weights is None else table.weights.tolist(),
        "attribute": attribute,
        "labels": tuple(labels),
    }
    if table.data:
        state["edge_data"] = {name: packed(column) for name, column in table.data.items()}
    return state


def restored(state: dict[str, Any]) -> tuple[EdgeTable, str | None, tuple[Any, ...]]:
    """The arguments that `state_of` was given."""
    if state["version"] > _VERSION:
        raise ValueError("This Graph was pickled by a later release of cyclesieve. Upgrade to open it.")
    tails, heads = (np.frombuffer(state[end], "<u4").astype(np.uint32) for end in ("tails", "heads"))
    weights = None if state["weights"] is None else as_weights(state["weights"], str)
    data = {name: unpacked(column) for name, column in state.get("edge_data", {}).items()}
    table = EdgeTable(state["nodes"], state["directed"], tails, heads, weights, data)
    return table, state["attribute"], state.get("labels", ())
