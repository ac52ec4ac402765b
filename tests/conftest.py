import ctypes
import faulthandler
import os
import signal
import sys
from collections import Counter

import cyclesieve as cs
import pytest
from cyclesieve._base.names import ENGINE_CHOICES
from cyclesieve._run.pace import PartProgress
from differential.cases import summary
from files import Reader
from hypothesis import HealthCheck, settings

# The seconds for a test. It then fails, and if it is stuck in native code its process ends after the grace.
TIME_LIMIT, GRACE = 300, 20
STDERR = pytest.StashKey[int]()

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(params=ENGINE_CHOICES, scope="session")
def engine(request):
    return request.param


@pytest.fixture(params=[name for name in ENGINE_CHOICES if name != "algebra"], scope="session")
def long_engine(request):
    """Those that count at any length."""
    return request.param


def pytest_configure(config):
    # A public name belongs to the package itself, and doctest finds its examples there once it is loaded.
    vars(cs).update({name: getattr(cs, name) for name in cs.__all__})
    # A background job starts with Ctrl-C ignored. With a handler, subprocesses do not inherit that either.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    if sys.platform == "win32":
        ctypes.windll.kernel32.SetConsoleCtrlHandler(None, False)
    # The original is captured while a test runs.
    config.stash[STDERR] = os.dup(2)
    config.add_cleanup(lambda: os.close(config.stash[STDERR]))


def pytest_collection_modifyitems(config, items):
    """This sees the doctests too. A test's own mark and `--timeout` come first."""
    if config.getoption("timeout") is None:
        for item in items:
            if item.get_closest_marker("timeout") is None:
                item.add_marker(pytest.mark.timeout(TIME_LIMIT))


def pytest_timeout_set_timer(item, settings):
    """The plugin's timers need the interpreter, which native code may never give back. This one does not."""
    faulthandler.dump_traceback_later(settings.timeout + GRACE, exit=True, file=item.config.stash[STDERR])


def pytest_timeout_cancel_timer():
    faulthandler.cancel_dump_traceback_later()


def pytest_terminal_summary(terminalreporter):
    properties = (dict(report.user_properties) for report in terminalreporter.getreports("passed"))
    if total := sum((Counter(found.get("outcomes")) for found in properties), Counter()):
        terminalreporter.write_line(f"Differential tests: {summary(total)}")


@pytest.fixture
def read(tmp_path):
    return Reader(tmp_path)


@pytest.fixture
def path(tmp_path):
    """For a checkpoint."""
    return tmp_path / "run.ckpt"


@pytest.fixture
def setbacks(monkeypatch):
    """A list of errors, with which the parts that are counted next end in turn."""
    errors, advance = [], PartProgress.advance_here

    def fail_or_advance(*arguments):
        if errors:
            raise errors.pop(0)
        advance(*arguments)

    monkeypatch.setattr(PartProgress, "advance_here", fail_or_advance)
    return errors
