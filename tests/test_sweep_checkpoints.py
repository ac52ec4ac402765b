"""Half-done counts of `frontier`, and one by orbits. Each has a file in fixtures/, so none may change."""

import contextlib
import hashlib
import itertools
import shutil
from functools import partial

import cyclesieve as cs
import networkx as nx
import pytest
from executors import Crash, Hasty
from fractals import gasket, gasket_series
from test_checkpoints import FIXTURES, load, store

WITH_TABLES = FIXTURES.with_name("checkpoint-v2")

# OEIS A007764, by the vertices on a side
CORNER_PATHS = {
    8: 789360053252,
    10: 41044208702632496804,
    11: 1568758030464750013214100,
    12: 182413291514248049241470885236,
    13: 64528039343270018963357185158482118,
}


def corner_paths(side, directed=None, **options):
    grid = cs.Graph.from_edges(sorted(nx.grid_2d_graph(side, side).edges), directed=False)
    return cs.count_paths(grid, source=(0, 0), target=(side - 1, side - 1), directed=directed, **options)


def knights_tours(**run):
    squares = list(itertools.product(range(6), range(8)))
    moves = [(u, v) for u, v in itertools.combinations(squares, 2) if abs((u[0] - v[0]) * (u[1] - v[1])) == 2]
    return cs.count_hamiltonian_cycles(cs.Graph.from_edges(moves, directed=False), **run)


def cubic_polygons(**run):
    steps = [(1, 0, 0), (0, 1, 0), (0, 0, 1)]
    vertices = itertools.product(range(17), range(18), range(19))
    edges = [
        ((x, y, z), ((x + a) % 17, (y + b) % 18, (z + c) % 19)) for x, y, z in vertices for a, b, c in steps
    ]
    return cs.count_cycles(cs.Graph.from_edges(edges, directed=False), 16, engine="halves", **run)[16]


def opposite_corners(**run):
    grid = cs.Graph.from_edges(sorted(nx.grid_2d_graph(8, 8).edges), directed=False)
    rows = cs.path_series(grid, sources=[(0, 0), (0, 7), (7, 0), (7, 7)], engine="frontier", **run)
    return rows.sum(axis=0)[
        range(4), [grid.nodes.index(end) for end in [(7, 7), (7, 0), (0, 7), (0, 0)]]
    ].tolist()


def gasket_cycles(level, weight, length, **run):
    return cs.count_cycles(gasket(level, weight), length, engine="frontier", **run).tolist()


# By name, the method that the file has, the count and its answer. These files have the sums of some shards.
BY_SHARDS = {
    "sweep-points": ("frontier", lambda **run: sum(corner_paths(13, **run)), CORNER_PATHS[13]),
    "sweep-primes": ("frontier", partial(corner_paths, 13, total=True), CORNER_PATHS[13]),
    "sweep-groups": ("frontier", knights_tours, 55488142),  # On the 6x8 board
    "backward": ("backward", opposite_corners, [CORNER_PATHS[8]] * 4),
    "trees": ("trees", partial(gasket_cycles, 6, 3, 366), gasket_series(6, 3)[0]),
    "orbits": ("halves", cubic_polygons, 17 * 18 * 19 * 6840774),  # OEIS A001409
}

# These have tables.
BY_TABLES = {
    "patterns": ("frontier", partial(corner_paths, 11, total=True), CORNER_PATHS[11]),
    "patterns-lengths": ("frontier", lambda **run: sum(corner_paths(10, **run)), CORNER_PATHS[10]),
    "fragments": ("frontier", partial(corner_paths, 8, directed=True, total=True), CORNER_PATHS[8]),
    "trees": ("trees", partial(gasket_cycles, 7, 1, 250), gasket_series(7)[0][:251]),
}


def methods(record):
    return {part["method"].partition(":")[0] for part in record["pieces"].values() if part["shards"]}


def has_tables(path):
    return path.read_bytes().startswith(b"cyclesieve checkpoint 2 ")


@pytest.mark.parametrize("name", BY_SHARDS)
def test_finished_passes_are_kept(name, path):
    method, count, expected = BY_SHARDS[name]
    shutil.copy(FIXTURES / f"{name}.ckpt", path)
    record = load(path)
    assert methods(record) == {method}
    assert count(checkpoint=path) == expected
    for part in record["pieces"].values():
        part["sums"] = "AA=="
    store(path, record)
    assert count(checkpoint=path) != expected


@pytest.mark.parametrize("run", [{"threads": 1}, {"threads": 3}, {"executor": Hasty()}])
@pytest.mark.parametrize("name", BY_TABLES)
def test_files_of_version_2_resume(name, run, path):
    method, count, expected = BY_TABLES[name]
    shutil.copy(WITH_TABLES / f"{name}.ckpt", path)
    assert has_tables(path)
    assert methods(load(path)) == {method}
    assert count(checkpoint=path, **run) == expected
    assert not has_tables(path)


@pytest.mark.parametrize("name", BY_TABLES)
def test_the_saved_tables_are_used(name, path):
    _, count, expected = BY_TABLES[name]
    saved = (WITH_TABLES / f"{name}.ckpt").read_bytes()
    # The file ends with a count, and one more for it gives another answer.
    body = saved.partition(b"\n")[2][:-1] + bytes([saved[-1] ^ 2])
    path.write_bytes(f"cyclesieve checkpoint 2 sha256:{hashlib.sha256(body).hexdigest()}\n".encode() + body)
    assert count(checkpoint=path) != expected


@pytest.mark.parametrize(
    "damage", [lambda data: data[:-9], lambda data: data + b"0", lambda data: data[:-1] + b"?"]
)
def test_damaged_tables_are_refused(damage, path):
    damaged = damage((WITH_TABLES / "patterns.ckpt").read_bytes())
    path.write_bytes(damaged)
    with pytest.raises(ValueError, match="is damaged"):
        BY_TABLES["patterns"][1](checkpoint=path)
    assert path.read_bytes() == damaged


def test_too_little_memory_to_resume_loses_nothing(path):
    _, count, expected = BY_TABLES["patterns-lengths"]
    shutil.copy(WITH_TABLES / "patterns-lengths.ckpt", path)
    pieces = load(path)["pieces"]
    with pytest.raises(MemoryError, match="Raise memory_limit"):
        count(checkpoint=path, memory_limit=5 * 10**6)
    assert has_tables(path)
    assert load(path)["pieces"] == pieces
    assert count(checkpoint=path) == expected


def test_tables_belong_to_the_first_open_root(path):
    """If an earlier root had to be done again, its tables would take their place."""

    grid = nx.grid_2d_graph(11, 11)
    nx.add_path(grid, [(0, 0), *range(41), (0, 1)])
    count = partial(
        cs.count_cycles, grid, 50, through=[20, (5, 5), (2, 7)], engine="frontier", checkpoint=path
    )
    for attempt in itertools.count():
        with contextlib.suppress(TimeoutError):
            counts = count(timeout=0.02 * 1.2**attempt)
            break
        if path.exists() and has_tables(path):
            record = load(path)
            assert record["pieces"][record["tables"]["piece"]]["shards"][0][0][0] == record["tables"]["root"]
    assert counts.tolist() == count(checkpoint=None).tolist()


def test_a_sweep_that_is_stopped_midway_saves_its_tables(path):
    """A count may end before its first report. A longer one then follows."""

    def crash(share):
        if 0.05 < share < 0.9:
            raise Crash

    for doublings in itertools.count():
        count = partial(cs.count_cycles, nx.grid_2d_graph(11, 30 * 2**doublings), total=True)
        with contextlib.suppress(Crash):
            count(checkpoint=path, progress=crash)
        if has_tables(path):
            break
        path.unlink()
    assert count(checkpoint=path) == count()
