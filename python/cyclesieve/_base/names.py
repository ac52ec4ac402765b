"""The names that options can take. `--help` needs them, and should not wait for numpy."""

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
