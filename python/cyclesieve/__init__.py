"""Count simple cycles and paths exactly, without listing them.

>>> import networkx as nx
>>> import cyclesieve as cs
>>> cs.count_cycles(nx.petersen_graph()).tolist()
[0, 0, 0, 0, 0, 12, 10, 0, 15, 20, 0]
"""

from cyclesieve import plot
from cyclesieve._core import __version__
from cyclesieve._count import count_cycles, count_paths, path_series
from cyclesieve._graph import Graph
from cyclesieve._hamiltonian import count_hamiltonian_cycles, count_hamiltonian_paths, hamiltonian_matrix
from cyclesieve._io.reader import ReadWarning, read_graph, read_graphs
from cyclesieve._listing import connected_sets, count_connected_sets, simple_cycles, simple_paths
from cyclesieve._long_run import LongRunWarning
from cyclesieve._plan import Plan, plan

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
