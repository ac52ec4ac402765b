"""Dask clusters on loopback, whose workers come, go and hang."""

import _thread
import contextlib
import ctypes
import itertools
import json
import os
import shlex
import signal
import threading
import time

import cyclesieve as cs
import dask
import pytest
from distributed import Client, KilledWorker, LocalCluster, get_task_stream
from executors import complete, cycles
from fractals import gasket, gasket_series
from test_cli import as_json
from test_sweep_checkpoints import CORNER_PATHS, corner_paths

pytestmark = [
    pytest.mark.filterwarnings("ignore::cyclesieve.LongRunWarning"),
    pytest.mark.filterwarnings("ignore::ResourceWarning", "ignore::DeprecationWarning"),
    pytest.mark.filterwarnings("ignore::pytest.PytestUnraisableExceptionWarning"),
]
posix = pytest.mark.skipif(os.name != "posix", reason="needs SIGSTOP")

SIZE, ENDLESS = 21, complete(45)
PATIENCE = 90
"""Seconds after which a test fails. Dask itself gives up on a hung worker only after 300."""


@contextlib.contextmanager
def local_cluster(folder, **options):
    with (
        # A worker that is slow to restart keeps its place.
        dask.config.set({"distributed.deploy.lost-worker-timeout": "1h"}),
        LocalCluster(
            threads_per_worker=1,
            host="127.0.0.1",
            protocol="tcp",
            dashboard_address=None,
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
            local_directory=str(folder),
            **options,
        ) as cluster,
        Client(cluster, set_as_default=False) as client,
    ):
        yield client


@pytest.fixture(scope="module")
def shared(tmp_path_factory):
    with local_cluster(tmp_path_factory.mktemp("dask"), n_workers=2) as client:
        yield client


@pytest.fixture
def client(shared):
    """Two worker processes. A test has to leave no task and no graph on them."""
    until(lambda: len(workers(shared)) == 2)
    # A worker that has hung, or been slow to import the package, is used again once it has been heard from.
    shared.run(lambda: cs.__version__)
    start = time.time()
    until(lambda: all(worker.last_seen > start for worker in workers(shared).values()))
    yield shared
    until(lambda: not shared.cluster.scheduler.tasks and not plugins(shared))


@pytest.fixture
def victim(client):
    """The address and process of one worker."""
    address, pid = client.run(os.getpid).popitem()
    yield address, pid
    if os.name == "posix" and address in workers(client):
        os.kill(pid, signal.SIGCONT)


def workers(client):
    return dict(client.cluster.scheduler.workers.items())


def plugins(client):
    return [name for name in list(client.cluster.scheduler.worker_plugins) if name.startswith("cyclesieve")]


def busy(client):
    return [address for address, worker in workers(client).items() if worker.processing]


def until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


class Once:
    """A `progress` that acts the first time that a condition holds."""

    def __init__(self, condition, action):
        self.condition, self.action, self.happened = condition, action, False

    def __call__(self, _share):
        if not self.happened and self.condition():
            self.happened = True
            self.action()


def kill(pid):
    os.kill(pid, getattr(signal, "SIGKILL", signal.SIGTERM))


def check_count(executor, event=None, **run):
    """On a fast machine a count may end before its `event`. A larger one then follows."""
    for n in itertools.count(SIZE):
        options = {"engine": "sieve", "executor": executor, "progress": event, "timeout": PATIENCE, **run}
        counts = cs.count_cycles(complete(n), **options)
        assert counts[3:].tolist() == [cycles(n, k) for k in range(3, n + 1)]
        if event is None or event.happened:
            return
        if "checkpoint" in run:
            run["checkpoint"].unlink()


def check_timeout(client):
    with pytest.raises(TimeoutError):
        cs.count_cycles(ENDLESS, engine="sieve", executor=client, timeout=0.5)


def run_until(client, condition, action=None):
    """Start an endless count, and once `condition` holds do `action` and press Ctrl-C."""

    def interrupt():
        if action is not None:
            action()
        _thread.interrupt_main()

    event = Once(condition, interrupt)
    with pytest.raises(KeyboardInterrupt):
        cs.count_cycles(ENDLESS, engine="sieve", executor=client, progress=event, timeout=PATIENCE)


def test_the_command_line_counts_on_a_cluster(client, tmp_path):
    cluster = shlex.join(
        ["--scheduler", client.scheduler.address, "--checkpoint", str(tmp_path / "run.ckpt")]
    )
    text = "".join(f"{u} {v}\n" for u, v in complete(9).edges)
    assert as_json(f"cycles - --undirected {cluster}", text)["counts"][9] == cycles(9, 9)


def test_a_worker_with_another_version_is_an_error(client):
    client.run(lambda: setattr(cs._core, "__version__", "0.0"))
    try:
        with pytest.raises(ValueError, match=r"A worker has cyclesieve 0\.0"):
            check_count(client)
    finally:
        client.run(lambda version: setattr(cs._core, "__version__", version), cs.__version__)


def test_an_executor_of_the_client_keeps_its_restrictions(client, victim):
    seen = set()
    watch = Once(lambda: seen.update(busy(client)) or seen, lambda: None)
    check_count(client.get_executor(workers=[victim[0]]), watch)
    assert seen == {victim[0]}


def test_a_long_count_queues_no_tasks_on_the_workers(client):
    def has_backlog():
        assert sum(len(worker.processing) for worker in workers(client).values()) <= 2
        return client.cluster.scheduler.unrunnable

    run_until(client, has_backlog)


@posix
def test_a_hung_worker_does_not_hold_up_the_end(client, victim):
    # First while it has a task, and then while the graph is sent.
    run_until(client, lambda: victim[0] in busy(client), lambda: os.kill(victim[1], signal.SIGSTOP))
    check_timeout(client)
    run_until(client, lambda: plugins(client))


@posix
def test_a_count_finishes_without_a_hung_worker(client, victim):
    check_count(client, Once(lambda: victim[0] in busy(client), lambda: os.kill(victim[1], signal.SIGSTOP)))
    check_count(client)
    assert victim[0] in workers(client)


@posix
def test_a_count_finishes_without_a_worker_that_holds_the_gil(client, victim, tmp_path):
    import fcntl

    def hold_the_gil():
        with path.open() as file:
            # Unlike CDLL, PyDLL keeps the GIL during a call.
            ctypes.PyDLL(None).flock(file.fileno(), fcntl.LOCK_EX)

    path = tmp_path / "gate"
    with path.open("w") as gate:
        fcntl.flock(gate, fcntl.LOCK_EX)
        hog = client.submit(hold_the_gil, workers=[victim[0]])
        check_count(client)
        assert not hog.done()
    hog.result()


def test_a_hung_scheduler_does_not_hold_up_the_end(client):
    # First while tasks are out, and then during the census.
    gate = threading.Event()
    try:
        run_until(client, lambda: busy(client), lambda: client.cluster.loop.add_callback(gate.wait))
        check_timeout(client)
        threading.Timer(0.5, _thread.interrupt_main).start()
        run_until(client, lambda: False)
    finally:
        gate.set()


@posix
def test_a_worker_may_die_while_the_graph_is_sent(client, victim):
    os.kill(victim[1], signal.SIGSTOP)
    check_count(client, Once(lambda: plugins(client), lambda: kill(victim[1])))
    until(lambda: victim[0] not in workers(client))


def test_a_worker_may_die_with_a_task(client, victim, tmp_path):
    death = Once(lambda: victim[0] in busy(client), lambda: kill(victim[1]))
    check_count(client, death, checkpoint=tmp_path / "run.ckpt")
    until(lambda: victim[0] not in workers(client))


def test_a_cluster_may_restart(tmp_path):
    def restart():
        # A worker without a process of its own does not come back, so another takes its place.
        client.restart(wait_for_workers=False)
        client.cluster.scale(2)

    with local_cluster(tmp_path, n_workers=1, processes=False) as client:
        check_count(client, Once(lambda: busy(client), restart))


def test_too_many_deaths_end_the_count_and_keep_its_work(tmp_path):
    def lose_the_worker():
        client.sync(scheduler.remove_worker, busy(client)[0], stimulus_id="test")

    path, gate = tmp_path / "run.ckpt", threading.Event()
    with local_cluster(tmp_path, n_workers=1, processes=False) as client:
        scheduler, (worker,) = client.cluster.scheduler, client.cluster.workers.values()
        scheduler.allowed_failures = 0
        # Its only thread is taken, so that the task cannot finish first.
        worker.executor.submit(gate.wait, PATIENCE)
        with pytest.raises(KilledWorker, match="workers kept dying"):
            check_count(client, Once(lambda: busy(client), lose_the_worker), checkpoint=path)
        gate.set()
    assert json.loads(path.read_bytes().partition(b"\n")[2])["pieces"]
    check_count(None, checkpoint=path)


def test_a_worker_may_retire(tmp_path):
    with local_cluster(tmp_path, n_workers=2, processes=False) as client:
        event = Once(lambda: len(busy(client)) == 2, lambda: client.retire_workers(list(workers(client))[:1]))
        check_count(client, event)
        assert len(workers(client)) == 1


@pytest.mark.parametrize("minimum", [0, 1])
def test_an_adaptive_cluster_grows_and_shrinks(minimum, tmp_path):
    with local_cluster(tmp_path, n_workers=minimum, processes=False) as client:
        client.cluster.adapt(minimum=minimum, maximum=3)
        run_until(client, lambda: len(busy(client)) == 3)
        until(lambda: len(workers(client)) == minimum)


def test_tasks_fit_the_memory_of_workers_that_join_later(tmp_path, monkeypatch):
    def spy(function, task, **options):
        limits.add(task.memory_limit)
        return submit(function, task, **options)

    with local_cluster(tmp_path, n_workers=0, processes=False, memory_limit=3 * 10**9) as client:
        limits, submit = set(), client.submit
        monkeypatch.setattr(client, "submit", spy)
        growth = Once(lambda: client.cluster.scheduler.unrunnable, lambda: client.cluster.scale(1))
        check_count(client, growth)
    assert limits == {3 * 10**9 // 2}


def test_the_planner_sees_more_than_five_workers(tmp_path):
    with local_cluster(tmp_path, n_workers=8, processes=False) as client:
        alone, spread = (cs.plan(complete(30), engine="sieve", threads=1, executor=e) for e in (None, client))
    assert alone.seconds / spread.seconds > 6


def test_a_closed_client_is_an_error(tmp_path):
    with local_cluster(tmp_path, n_workers=1, processes=False) as client:
        with pytest.raises(ConnectionError, match="closed"):
            check_count(client, Once(lambda: busy(client), client.close))
        with pytest.raises(ValueError, match="Dask client that is closed"):
            check_count(client)


def test_the_passes_of_a_sweep_and_of_a_tree_are_spread(client):
    with get_task_stream(client) as stream:
        assert sum(corner_paths(13, executor=client)) == CORNER_PATHS[13]
        assert cs.count_cycles(gasket(7), executor=client).tolist() == gasket_series(7)[0]
    assert len(stream.data) >= 4
