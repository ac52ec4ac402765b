"""Half-done counts of `frontier`, and of a symmetric graph. Each has a file in fixtures/, so none may change."""

import hashlib
import itertools
import math
import shutil
from functools import partial

import cyclesieve as cs
import networkx as nx
import numpy as np
import pytest
from executors import Crash
from fractals import gasket, gasket_counts, gasket_series
from test_checkpoints import FIXTURES, load, store

# OEIS A007764, by the vertices on a side
CORNER_PATHS = {
    10: 41044208702632496804,
    11: 1568758030464750013214100,
    12: 182413291514248049241470885236,
    13: 64528039343270018963357185158482118,
}


def corner_paths(side, directed=None, **options):
    grid = cs.Graph.from_edges(sorted(nx.grid_2d_graph(side, side).edges), directed=False)
    return cs.count_paths(grid, source=(0, 0), target=(side - 1, side - 1), directed=directed, **options)


def trimmed(counts):
    return np.trim_zeros(counts, "b").tolist()


def cubic_polygons(**run):
    steps = [(1, 0, 0), (0, 1, 0), (0, 0, 1)]
    vertices = itertools.product(range(17), range(18), range(19))
    edges = [((x, y, z), ((x + a) % 17, (y + b) % 18, (z + c) % 19)) for x, y, z in vertices for a, b, c in steps]
    return cs.count_cycles(cs.Graph.from_edges(edges, directed=False), 16, engine="halves", **run)[16]


def rows_of_a_grid(**run):
    grid = cs.Graph.from_edges(sorted(nx.grid_2d_graph(8, 8).edges), directed=False)
    return cs.path_series(grid, sources=[(0, 0), (0, 7), (7, 0), (7, 7)], engine="frontier", **run).sum(axis=0)


# By name, the method that the file has, the count and its answer. These files have the sums of some shards.
BY_SHARDS = {
    "sweep-points": ("frontier", lambda **run: sum(corner_paths(13, **run)), CORNER_PATHS[13]),
    "sweep-primes": ("frontier", partial(corner_paths, 13, total=True), CORNER_PATHS[13]),
    "backward": ("backward", lambda **run: sum(max(row) == 789360053252 or 789360053252 in row for row in rows_of_a_grid(**run)), 4),
    "trees": ("trees", lambda **run: trimmed(cs.count_cycles(gasket(7), **run)), gasket_series(7)[0]),
    "orbits": ("halves", cubic_polygons, 17 * 18 * 19 * 6840774),  # OEIS A001409
}

# These have tables.
BY_TABLES = {
    "patterns": ("frontier", partial(corner_paths, 11, total=True), CORNER_PATHS[11]),
    "patterns-lengths": ("frontier", lambda **run: sum(corner_paths(10, **run)), CORNER_PATHS[10]),
    "fragments": ("frontier", partial(corner_paths, 10, directed=True, total=True), CORNER_PATHS[10]),
    "trees": ("trees", lambda **run: trimmed(cs.count_cycles(gasket(7), **run)), gasket_series(7)[0]),
}
