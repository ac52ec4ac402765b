"""Threads, timeouts, signals and forks."""

import _thread
import math
import os
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import cyclesieve as cs
import networkx as nx
import numpy as np
import pytest

pytestmark = pytest.mark.filterwarnings("ignore::cyclesieve.LongRunWarning")

ENDLESS = cs.Graph(nx.gnp_random_graph(80, 0.5, seed=1))
CROWDED = cs.Graph(2**100 * np.triu(np.ones((600, 600), dtype=int), -300).astype(object))


def endless(engine):
    """A graph and a length. The algebra needs a larger graph, and a bound."""
    return (CROWDED, 8) if engine == "algebra" else (ENDLESS, None)


def python(script):
    """What the script prints in a process of its own."""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.mark.parametrize("threads", [1, 2, 7])
def test_any_number_of_threads_gives_the_closed_form(engine, threads):
    n, options = 11, {"threads": threads, "engine": engine}
    graph = nx.complete_graph(n + 4)
    assert cs.count_cycles(graph, 8, **options)[8] == math.perm(n + 4, 8) // 16
    assert cs.count_paths(graph, 6, **options)[6] == math.perm(n + 4, 7) // 2
    assert cs.count_paths(graph, 8, source=0, target=1, **options)[8] == math.perm(n + 2, 7)
    assert cs.path_series(graph, 7, sources=[3], **options)[7, 0, 4] == math.perm(n + 2, 6)


@pytest.mark.parametrize("function", [cs.count_cycles, cs.count_paths, cs.path_series])
@pytest.mark.parametrize("threads", [1, 3])
def test_timeout_raises_and_leaves_the_library_usable(engine, function, threads):
    with pytest.raises(TimeoutError):
        function(*endless(engine), timeout=0.05, threads=threads, engine=engine)
    assert cs.count_cycles(nx.complete_graph(4)).tolist() == [0, 0, 0, 4, 3]


@pytest.mark.parametrize("threads", [1, 3])
def test_another_thread_runs_during_a_count_and_can_interrupt_it(engine, threads):
    timer = threading.Timer(0.1, _thread.interrupt_main)
    timer.start()
    with pytest.raises(KeyboardInterrupt):
        cs.count_cycles(*endless(engine), threads=threads, timeout=30, engine=engine)
    timer.join()
    assert cs.count_cycles(nx.complete_graph(4)).tolist() == [0, 0, 0, 4, 3]


def test_python_threads_share_a_graph():
    graph = cs.Graph(nx.complete_graph(15))
    with ThreadPoolExecutor(4) as pool:
        counts = list(pool.map(lambda k: cs.count_cycles(graph, k, threads=2)[k], range(3, 16)))
    assert counts == [math.perm(15, k) // (2 * k) for k in range(3, 16)]


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_a_child_forked_after_a_parallel_call_can_count():
    script = """
import os, networkx as nx, cyclesieve as cs
count = lambda: cs.count_cycles(nx.complete_graph(17), threads=2, engine="sieve")[17]
count()
if os.fork():
    os.wait()
else:
    print(count())
"""
    assert int(python(script)) == math.factorial(16) // 2


def test_import_loads_no_optional_library():
    script = "import sys; from cyclesieve import *; print(*sys.modules)"
    assert not {"networkx", "scipy", "matplotlib"} & set(python(script).split())


def test_a_plain_count_loads_nothing_of_checkpoints_and_executors():
    script = "import sys, cyclesieve; cyclesieve.count_cycles([[1]]); print(*sys.modules)"
    assert not {"fasteners", "concurrent.futures", "distributed"} & set(python(script).split())
