"""The names that options can take. `--help` needs them, and should not wait for numpy."""

import sys
from typing import Literal, get_args

from cyclesieve._core import ENGINES

ENGINE_CHOICES = ("auto", *ENGINES)
Parallel = Literal["distinct", "merge"]
PARALLELS = get_args(Parallel)
FORMATS = (
    *("edgelist", "adjacency", "biadjacency", "xlsx", "parquet", "numpy"),
    *("gml", "graphml", "gexf", "dot", "json"),
    *("mtx", "pajek", "dimacs", "hcp", "metis", "sif", "adjlist"),
    *("alist", "qc", "graph6", "sparse6", "digraph6", "tu"),
)


def public_function(name: str) -> object:
    """For the packages in which old pickles look for such a function."""
    if not name.startswith(("count_", "estimate_", "path_")):
        raise AttributeError(name)
    return getattr(sys.modules["cyclesieve"], name)
