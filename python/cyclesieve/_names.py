"""The names that options can take. `--help` needs them, and should not wait for numpy."""

from typing import Literal, get_args

Engine = Literal["auto", "search", "halves", "sieve", "frontier"]
Parallel = Literal["distinct", "merge"]

ENGINES = get_args(Engine)
PARALLELS = get_args(Parallel)
FORMATS = (
    "edgelist",
    "adjacency",
    "mtx",
    "gml",
    "graphml",
    "pajek",
    "dimacs",
    "alist",
    "hcp",
    "graph6",
    "tu",
)
