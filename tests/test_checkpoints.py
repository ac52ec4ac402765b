"""Saving, resuming, and files that must be left alone."""

import _thread
import contextlib
import errno
import hashlib
import itertools
import json
import math
import os
import shutil
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import cyclesieve as cs
import fasteners
import networkx as nx
import numpy as np
import oracles
import pytest
import sympy
from cyclesieve import _core
from cyclesieve._run.parts import PartCounter
from executors import CASES, DIVISIBLE, Crash, Hasty, complete, cycles

pytestmark = pytest.mark.filterwarnings("ignore::cyclesieve.LongRunWarning")

FIXTURES = Path(__file__).parent / "fixtures" / "checkpoint-v1"
SMALL, ENDLESS = complete(6), complete(45)
TOURNAMENT = nx.tournament.random_tournament(13, seed=1)
GRID = nx.convert_node_labels_to_integers(nx.grid_2d_graph(5, 6))
SIGNED = cs.Graph.from_edges(SMALL.edges, directed=False, weights=[1, -1, 1] * 5)


def load(path):
    return json.loads(path.read_bytes().split(b"\n", 2)[1])


def store(path, record, version=1):
    body = json.dumps(record)
    checksum = hashlib.sha256(body.encode()).hexdigest()
    path.write_bytes(f"cyclesieve checkpoint {version} sha256:{checksum}\n{body}".encode())


def sums(path):
    return [part["sums"] for part in load(path)["pieces"].values()]


def has_sums(path):
    return any(len(tally) > 4 for tally in sums(path))


@pytest.mark.parametrize("name", DIVISIBLE)
def test_a_count_resumes_after_each_of_many_crashes(name, path):
    count, expected = DIVISIBLE[name]
    for _ in range(3):
        with contextlib.suppress(Crash):
            count(checkpoint=path, executor=Hasty(lifetime=4))
    assert count(checkpoint=path, threads=3) == pytest.approx(expected, rel=1e-12 * (name == "subsets"))
    assert [file.name for file in path.parent.iterdir()] == [path.name]


@pytest.mark.parametrize("name", ["walks", "halves", "sieve", "frontier", "sets"])
def test_timeouts_add_up_to_the_answer(name, path):
    (count, expected), found = DIVISIBLE[name], None
    for attempt in range(200):
        with contextlib.suppress(TimeoutError):
            found = count(checkpoint=path, timeout=0.01 * 1.2**attempt, threads=1 + attempt % 3)
            break
    assert found == expected


@pytest.mark.parametrize("name", CASES)
def test_files_of_version_1_resume(name, path):
    count, expected = CASES[name]
    shutil.copy(FIXTURES / f"{name}.ckpt", path)
    record = load(path)
    assert count(checkpoint=path) == pytest.approx(expected, rel=1e-12 * (name == "subsets"))
    # The saved work is used, and not done again: without its sums the answer is another.
    for part in record["pieces"].values():
        part["sums"] = "AA=="
    store(path, record)
    assert count(checkpoint=path) != pytest.approx(expected, rel=1e-12)


REPLANNED = {
    "replanned-series": partial(cs.path_series, TOURNAMENT, sources=[0, 1, 2], targets=[5, 7]),
    "replanned-edges": partial(cs.count_cycles, GRID, by="edge"),
}


@pytest.mark.parametrize(("name", "count"), REPLANNED.items())
def test_saved_work_is_used_even_where_a_new_plan_would_differ(name, count, path):
    shutil.copy(FIXTURES / f"{name}.ckpt", path)
    record, expected = load(path), count(engine="search").tolist()
    assert count(checkpoint=path).tolist() == expected
    for part in record["pieces"].values():
        part["sums"] = "AA=="
    store(path, record)
    assert count(checkpoint=path).tolist() != expected


CORNER = {"by": "vertex", "through": [(0, 0)], "engine": "frontier"}


def corner_cycles():
    grid = nx.convert_node_labels_to_integers(nx.grid_2d_graph(4, 4))
    return oracles.breakdowns(16, [(u, v, 1) for u, v in grid.edges], False, 1, 16, [0])["vertex"].tolist()


def test_a_wrong_breakdown_that_was_saved_is_counted_again(path):
    shutil.copy(FIXTURES / "through-wrong.ckpt", path)
    with pytest.warns(RuntimeWarning, match="holds a wrong count"):
        assert cs.count_cycles(nx.grid_2d_graph(4, 4), checkpoint=path, **CORNER).tolist() == corner_cycles()


def test_wrong_sums_are_dropped_and_those_of_a_later_revision_kept(path):
    count = partial(cs.count_cycles, nx.grid_2d_graph(4, 4), checkpoint=path, **CORNER)
    shutil.copy(FIXTURES / "through-begun.ckpt", path)
    record = load(path)
    assert count().tolist() == corner_cycles()
    assert load(path)["revision"] == 1
    store(path, record | {"revision": 1})
    assert count().tolist() != corner_cycles()


def test_a_right_breakdown_that_was_saved_is_only_read(path):
    shutil.copy(FIXTURES / "through-right.ckpt", path)
    counts = cs.count_cycles(SMALL, by="vertex", through=[1], checkpoint=path, executor=Hasty(lifetime=0))
    assert counts[3].tolist() == [4, 10, 4, 4, 4, 4]
    assert path.read_bytes() == (FIXTURES / "through-right.ckpt").read_bytes()


def test_saved_samples_are_kept_whatever_is_now_cheap_to_count(path):
    shutil.copy(FIXTURES / "estimate.ckpt", path)
    graph = nx.gnp_random_graph(60, 0.3, seed=1)
    estimate = cs.estimate_cycles(graph, 11, seed=1, rel_error=0.1, checkpoint=path)
    (rows,) = load(path)["answers"].values()
    assert estimate.value[9:].tolist() == [float.fromhex(row[1]["float"]) for row in rows[9:]]
    assert estimate.exact[:9].all()


def test_a_finished_file_of_version_1_answers(path):
    shutil.copy(FIXTURES / "finished.ckpt", path)
    counts = cs.count_cycles(complete(24), engine="sieve", checkpoint=path, executor=Hasty(lifetime=0))
    assert counts[3:].tolist() == [cycles(24, k) for k in range(3, 25)]


@pytest.mark.parametrize(("name", "unit"), [("edges", 1), ("edges-large", 2**40), ("edges-floats", 0.5)])
def test_finished_counts_by_edge_of_version_1_are_only_read(name, unit, path):
    # The last two edges cancel, so that their bundle was counted a second time.
    edges = [*((u, v, 2 * unit) for u, v in SMALL.edges[1:]), (0, 2, unit), (0, 1, unit), (1, 0, -unit)]
    graph = cs.Graph.from_edges([e[:2] for e in edges], directed=False, weights=[e[2] for e in edges])
    shutil.copy(FIXTURES / f"{name}.ckpt", path)
    counts = cs.count_cycles(graph, by="edge", checkpoint=path, executor=Hasty(lifetime=0))
    assert counts.tolist() == oracles.breakdowns(6, edges, False, 1, 6, None)["edge"].tolist()


def test_saved_counts_by_arc_that_outgrow_the_memory_limit_are_not_cut_short(path):
    graph, outcomes = complete(6, 2**70), []
    expected = [[math.perm(4, k - 2) * 2 ** (70 * k)] * 15 for k in range(3, 7)]
    cs.count_cycles(graph, by="edge", checkpoint=path)
    for limit in range(500, 20_000, 500):
        with contextlib.suppress(MemoryError):
            counts = cs.count_cycles(graph, by="edge", checkpoint=path, memory_limit=limit)
            outcomes.append(counts[3:].tolist() == expected)
    assert set(outcomes) == {True}


def test_each_bundle_that_cancels_is_saved_however_quickly_it_is_counted(path):
    edges = [*((u, v, 1) for u, v in SMALL.edges), *((0, v, -1) for v in (1, 2, 3))]
    graph = cs.Graph.from_edges([e[:2] for e in edges], directed=False, weights=[e[2] for e in edges])
    counts = cs.count_cycles(graph, by="edge", checkpoint=path)
    assert counts.tolist() == oracles.breakdowns(6, edges, False, 1, 6, None)["edge"].tolist()
    assert len(load(path)["answers"]) == 1 + 3


@pytest.mark.parametrize(
    "call",
    [
        lambda **run: cs.count_cycles(complete(6, 0.3 + 1j), by="edge", **run),
        lambda **run: cs.count_cycles(complete(6, 2**70), by="vertex", through=[1], **run),
        lambda **run: cs.count_paths(complete(6, 0.1), source=0, **run),
        lambda **run: [matrix.toarray() for matrix in cs.path_series(SMALL, sparse=True, **run)],
        lambda **run: cs.hamiltonian_matrix(SMALL, **run),
        lambda **run: cs.count_hamiltonian_paths(SMALL, target=2, **run),
        lambda **run: cs.count_connected_sets(SMALL, dominating=True, **run),
        lambda **run: list(cs.count_label_sequences(complete(6, 0.5), 4, **run).values()),
        lambda **run: cs.estimate_cycles(SMALL, 6, method="sample", rel_error=0.1, seed=1, **run).value,
        lambda **run: cs.estimate_paths(SMALL, 5, **run).value,
        lambda **run: cs.balance(SIGNED, 6, method="exact", **run).negative,
    ],
)
def test_every_function_keeps_its_answer(call, path):
    expected, first = np.asarray(call()), np.asarray(call(checkpoint=str(path)))
    saved, again = path.read_bytes(), np.asarray(call(checkpoint=path, executor=Hasty(lifetime=0)))
    assert expected.dtype == first.dtype == again.dtype
    assert first.tolist() == again.tolist()
    assert first.ravel().tolist() == pytest.approx(expected.ravel().tolist(), rel=1e-12)
    assert load(path)["finished"]
    assert path.read_bytes() == saved


def test_an_estimate_that_runs_out_of_time_is_not_kept(path):
    with pytest.warns(cs.ConvergenceWarning):
        assert cs.estimate_paths(ENDLESS, 30, timeout=0, checkpoint=path).value[1] == math.comb(45, 2)
    assert cs.estimate_paths(ENDLESS, 30, checkpoint=path).converged.all()


def test_ctrl_c_saves(path):
    def interrupt(share):
        if share > 0:
            _thread.interrupt_main()

    with pytest.raises(KeyboardInterrupt):
        cs.count_cycles(ENDLESS, engine="sieve", checkpoint=path, progress=interrupt)
    assert has_sums(path)


def count_until_saved_and_hang(path):
    """A count may end before its first save. A larger one then follows."""

    def pause(share):
        if share < 1 and has_sums(path):
            print(n, flush=True)
            sys.stdin.read()
        time.sleep(0.5)

    for n in itertools.count(23):
        cs.count_cycles(nx.complete_graph(n), engine="sieve", threads=1, checkpoint=path, progress=pause)
        path.unlink()


def test_a_killed_process_leaves_work_to_resume_and_no_lock(path):
    script = f"from test_checkpoints import *; count_until_saved_and_hang(Path({str(path)!r}))"
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", script], cwd=Path(__file__).parent, **pipes) as process:
        try:
            n = int(process.stdout.readline())
            with pytest.raises(ValueError, match="in use by another count"):
                cs.count_cycles(nx.complete_graph(n), engine="sieve", checkpoint=path)
        finally:
            process.kill()
    assert not load(path)["finished"]
    counts = cs.count_cycles(nx.complete_graph(n), engine="sieve", checkpoint=path, threads=2)
    assert counts[3:].tolist() == [cycles(n, k) for k in range(3, n + 1)]


def test_a_second_count_in_the_same_process_is_refused(path):
    def intrude(_share):
        cs.count_cycles(ENDLESS, engine="sieve", checkpoint=path)

    with pytest.raises(ValueError, match="in use by another count"):
        cs.count_cycles(ENDLESS, engine="sieve", checkpoint=path, progress=intrude)


@pytest.mark.parametrize("code", ["ENOSYS", "ENOLCK", "EOPNOTSUPP", "ENOTSUP"])
def test_a_file_system_without_locks_warns_and_still_keeps_threads_apart(code, path, monkeypatch):
    def refuse(_lock):
        raise OSError(getattr(errno, code), "No locks here")

    def intrude(_share):
        with ThreadPoolExecutor(1) as other:
            errors.append(other.submit(count, checkpoint=path).exception())

    (count, expected), errors = CASES["sieve"], []
    monkeypatch.setattr(fasteners.InterProcessLock, "trylock", refuse)
    with pytest.warns(RuntimeWarning, match="cannot be locked: No locks here") as caught:
        assert count(checkpoint=path, progress=intrude) == expected
    assert len(caught) == 1
    assert "in use by another count" in str(errors[0])
    assert load(path)["finished"]
    assert list(path.parent.iterdir()) == [path]


@pytest.fixture
def reader(path, monkeypatch):
    """Another program that has a half-done checkpoint open. Every system then acts as Windows does."""
    replace = os.replace

    def replace_unless_open(draft, target):
        if not file.closed:
            raise PermissionError(errno.EACCES, "Access is denied")
        replace(draft, target)

    if sys.platform != "win32":
        monkeypatch.setattr(os, "replace", replace_unless_open)
    shutil.copy(FIXTURES / "sieve.ckpt", path)
    with path.open("rb") as file:
        yield file


def test_a_save_waits_for_a_reader(path, reader, monkeypatch):
    count, expected = CASES["sieve"]
    monkeypatch.setattr(time, "sleep", lambda _seconds: reader.close())
    assert count(checkpoint=path) == expected
    assert load(path)["finished"]


def test_a_reader_that_stays_costs_the_save_but_not_the_count(path, reader):
    count, expected = CASES["sieve"]
    with pytest.warns(RuntimeWarning, match="cannot be saved"):
        assert count(checkpoint=path) == expected
    assert reader.read() == (FIXTURES / "sieve.ckpt").read_bytes()
    assert list(path.parent.iterdir()) == [path]


def test_reading_waits_for_a_file_that_is_being_replaced(path, monkeypatch):
    def refuse_once(*_):
        monkeypatch.undo()
        raise PermissionError(errno.EACCES, "Access is denied")

    count, expected = CASES["sieve"]
    shutil.copy(FIXTURES / "sieve.ckpt", path)
    monkeypatch.setattr(Path, "open", refuse_once)
    assert count(checkpoint=path) == expected


@pytest.mark.filterwarnings("ignore:.*cannot be saved")
def test_a_read_only_file_leaves_no_draft_in_the_way_of_later_saves(path):
    count, expected = CASES["sieve"]
    shutil.copy(FIXTURES / "sieve.ckpt", path)
    path.chmod(0o444)
    assert count(checkpoint=path) == expected
    assert list(path.parent.iterdir()) == [path]


def test_a_full_disk_keeps_the_old_file_and_the_count_goes_on(path, monkeypatch):
    def full(_descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    count, expected = CASES["sieve"]
    shutil.copy(FIXTURES / "sieve.ckpt", path)
    monkeypatch.setattr(os, "fsync", full)
    with pytest.warns(RuntimeWarning, match="cannot be saved: No space left"):
        assert count(checkpoint=path) == expected
    assert path.read_bytes() == (FIXTURES / "sieve.ckpt").read_bytes()
    assert list(path.parent.iterdir()) == [path]


@pytest.mark.parametrize(
    ("other", "message"),
    [
        (lambda path: cs.count_paths(SMALL, checkpoint=path), "a call of count_cycles"),
        (lambda path: cs.count_cycles(complete(6, 2), checkpoint=path), "another graph"),
        (lambda path: cs.count_cycles(SMALL, directed=True, checkpoint=path), "another graph"),
        (lambda path: cs.count_cycles(SMALL, 5, checkpoint=path), "other lengths"),
        (lambda path: cs.count_cycles(SMALL, through=[0], checkpoint=path), "other lengths, vertices"),
        (lambda path: cs.count_cycles(SMALL, engine="sieve", checkpoint=path), "engine='auto'"),
    ],
)
def test_another_job_is_refused(other, message, path):
    cs.count_cycles(SMALL, checkpoint=path)
    saved = path.read_bytes()
    with pytest.raises(ValueError, match=f"belongs to another job.*{message}"):
        other(path)
    assert path.read_bytes() == saved


def test_any_damage_is_refused(path):
    cs.count_cycles(SMALL, checkpoint=path)
    good = path.read_bytes()
    flips = (good[:i] + bytes([good[i] ^ 1]) + good[i + 1 :] for i in range(len(good)))
    for bad in [*flips, *(good[:i] for i in range(0, len(good), 7)), good + b" ", b"0 1\n1 2\n"]:
        path.write_bytes(bad)
        with pytest.raises(ValueError, match="left as it is"):
            cs.count_cycles(SMALL, checkpoint=path)
        assert path.read_bytes() == bad
    assert list(path.parent.iterdir()) == [path]


@pytest.mark.parametrize(
    ("record", "version", "message"), [({}, 3, "Upgrade"), ({}, 2, "damaged"), ([], 1, "damaged")]
)
def test_strange_contents_are_refused(record, version, message, path):
    store(path, record, version)
    with pytest.raises(ValueError, match=message):
        cs.count_cycles(SMALL, checkpoint=path)


def test_bad_checkpoint_arguments(path):
    with pytest.raises(TypeError, match="checkpoint must be the path"):
        cs.count_cycles(SMALL, checkpoint=True)
    with pytest.raises(ValueError, match="folder that does not exist"):
        cs.count_cycles(SMALL, checkpoint=path / "run.ckpt")
    with pytest.raises(ValueError, match="not a regular file"):
        cs.count_cycles(SMALL, checkpoint=path.parent)
    with pytest.raises(TypeError, match="holds only numbers"):
        cs.count_cycles(complete(3, sympy.Symbol("x")), checkpoint=path)
    assert math.isfinite(cs.plan(SMALL, checkpoint=path).seconds)
    assert not path.exists()


@pytest.mark.parametrize("by", [None, "vertex"])
def test_a_finished_part_serves_all_the_blocks_that_are_like_it(by, path, monkeypatch):
    graph, count, parts = nx.windmill_graph(40, 5), PartCounter.count, []

    def crash_after_the_first(counter, *arguments):
        count(counter, *arguments)
        raise Crash

    monkeypatch.setattr(PartCounter, "count", crash_after_the_first)
    with pytest.raises(Crash):
        cs.count_cycles(graph, 5, by=by, checkpoint=path)
    monkeypatch.undo()
    monkeypatch.setattr(_core, "StoredPart", parts.append)
    counts = cs.count_cycles(graph, 5, by=by, checkpoint=path).reshape(6, -1).sum(axis=1)
    assert counts[3:].tolist() == [40 * cycles(5, k) * (k if by else 1) for k in (3, 4, 5)]
    assert not parts
