"""Count simple cycles and paths exactly, without listing them.

>>> import networkx as nx
>>> import cyclesieve as cs
>>> cs.count_cycles(nx.petersen_graph()).tolist()
[0, 0, 0, 0, 0, 12, 10, 0, 15, 20, 0]
"""

import importlib as _importlib
import typing as _typing

__all__ = [
    "Graph",
    "LongRunWarning",
    "Plan",
    "ReadWarning",
    "__version__",
    "connected_sets",
    "count_connected_sets",
    "count_cycles",
    "count_hamiltonian_cycles",
    "count_hamiltonian_paths",
    "count_paths",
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
    from cyclesieve import plot
    from cyclesieve._core import __version__
    from cyclesieve._count import count_cycles, count_paths, path_series
    from cyclesieve._graph import Graph
    from cyclesieve._hamiltonian import count_hamiltonian_cycles, count_hamiltonian_paths, hamiltonian_matrix
    from cyclesieve._io.reader import ReadWarning, read_graph, read_graphs
    from cyclesieve._listing import connected_sets, count_connected_sets, simple_cycles, simple_paths
    from cyclesieve._long_run import LongRunWarning
    from cyclesieve._plan import Plan, plan
else:
    _HOMES = {
        "_core": ["__version__"],
        "_count": ["count_cycles", "count_paths", "path_series"],
        "_graph": ["Graph"],
        "_hamiltonian": ["count_hamiltonian_cycles", "count_hamiltonian_paths", "hamiltonian_matrix"],
        "_io.reader": ["ReadWarning", "read_graph", "read_graphs"],
        "_listing": ["connected_sets", "count_connected_sets", "simple_cycles", "simple_paths"],
        "_long_run": ["LongRunWarning"],
        "_plan": ["Plan", "plan"],
    }

    def __getattr__(name: str) -> object:
        if name == "plot":
            return _importlib.import_module("cyclesieve.plot")
        for home, names in _HOMES.items():
            if name in names:
                return globals().setdefault(
                    name, getattr(_importlib.import_module(f"cyclesieve.{home}"), name)
                )
        raise AttributeError(f"module 'cyclesieve' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
