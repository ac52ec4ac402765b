"""The names that options can take. `--help` needs them, and should not wait for numpy."""

from typing import Literal, get_args

Engine = Literal["auto", "search", "halves", "sieve", "frontier"]
Parallel = Literal["distinct", "merge"]

ENGINES = get_args(Engine)
PARALLELS = get_args(Parallel)
FORMATS = (
    *("edgelist", "adjacency", "biadjacency", "xlsx", "parquet", "numpy"),
    *("gml", "graphml", "gexf", "dot", "json"),
    *("mtx", "pajek", "dimacs", "hcp", "metis", "sif", "adjlist"),
    *("alist", "qc", "graph6", "sparse6", "digraph6", "tu"),
)
