"""Count simple cycles and paths exactly, without listing them.

>>> import networkx as nx
>>> import cyclesieve as cs
>>> cs.count_cycles(nx.petersen_graph()).tolist()
[0, 0, 0, 0, 0, 12, 10, 0, 15, 20, 0]
"""

import importlib as _importlib
import sys as _sys
import typing as _typing

__all__ = [
    "Balance",
    "ConvergenceWarning",
    "Estimate",
    "Graph",
    "LongRunWarning",
    "Plan",
    "ReadWarning",
    "__version__",
    "balance",
    "connected_sets",
    "count_connected_sets",
    "count_cycles",
    "count_hamiltonian_cycles",
    "count_hamiltonian_paths",
    "count_label_sequences",
    "count_paths",
    "estimate_cycles",
    "estimate_paths",
    "girth",
    "hamiltonian_matrix",
    "path_series",
    "plan",
    "plot",
    "read_graph",
    "read_graphs",
    "simple_cycles",
    "simple_paths",
]

# Each name is imported when it is first used, so that the command line starts at once.
if _typing.TYPE_CHECKING:
    from cyclesieve import ml as ml
    from cyclesieve import plot
    from cyclesieve._base.warnings import ConvergenceWarning, LongRunWarning, ReadWarning
    from cyclesieve._core import __version__
    from cyclesieve._count.by_length import count_cycles, count_paths, path_series
    from cyclesieve._count.girth import girth
    from cyclesieve._count.hamiltonian import (
        count_hamiltonian_cycles,
        count_hamiltonian_paths,
        hamiltonian_matrix,
    )
    from cyclesieve._count.listing import connected_sets, count_connected_sets, simple_cycles, simple_paths
    from cyclesieve._count.plan import Plan, plan
    from cyclesieve._count.sequences import count_label_sequences
    from cyclesieve._estimate.balance import Balance, balance
    from cyclesieve._estimate.estimates import Estimate, estimate_cycles, estimate_paths
    from cyclesieve._graph.graph import Graph
    from cyclesieve._io.reader import read_graph, read_graphs
else:
    _HOMES = {
        "_estimate.balance": ["Balance", "balance"],
        "_core": ["__version__"],
        "_count.by_length": ["count_cycles", "count_paths", "path_series"],
        "_estimate.estimates": ["Estimate", "estimate_cycles", "estimate_paths"],
        "_graph.graph": ["Graph"],
        "_count.girth": ["girth"],
        "_count.hamiltonian": ["count_hamiltonian_cycles", "count_hamiltonian_paths", "hamiltonian_matrix"],
        "_io.reader": ["read_graph", "read_graphs"],
        "_count.listing": ["connected_sets", "count_connected_sets", "simple_cycles", "simple_paths"],
        "_count.plan": ["Plan", "plan"],
        "_count.sequences": ["count_label_sequences"],
        "_base.warnings": ["ConvergenceWarning", "LongRunWarning", "ReadWarning"],
    }

    def __getattr__(name: str) -> object:
        if name in ("ml", "plot"):
            return _importlib.import_module(f"cyclesieve.{name}")
        for home, names in _HOMES.items():
            if name in names:
                found = getattr(_importlib.import_module(f"cyclesieve.{home}"), name)
                if callable(found):
                    # A pickle then names it here, wherever its code may move.
                    found.__module__ = __name__
                return globals().setdefault(name, found)
        raise AttributeError(f"module 'cyclesieve' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})

    # Old pickles look for the functions in these modules, and in `_count` and `_estimate`.
    for _old in ("_balance", "_hamiltonian", "_listing", "_plan", "_sequences"):
        _sys.modules[f"{__name__}.{_old}"] = _sys.modules[__name__]
