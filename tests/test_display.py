"""Plots and progress."""

import io
import shutil
import sys
from fractions import Fraction
from pathlib import Path

import cyclesieve as cs
import networkx as nx
import pytest
from cyclesieve._run import progress as _progress
from executors import CASES, DIVISIBLE, Crash, Hasty
from matplotlib.figure import Figure

pytestmark = pytest.mark.filterwarnings("ignore::cyclesieve.LongRunWarning")

ENDLESS = nx.gnp_random_graph(70, 0.5, seed=1)


def test_heights_are_logarithms_even_beyond_floats():
    axes = cs.plot.counts([0, 0, 100, 0, -(10**500), Fraction(1, 10), 1e-3], ax=Figure().subplots())
    counts, negative = axes.lines
    assert counts.get_xdata().tolist() == [2, 4, 5, 6]
    assert counts.get_ydata() == pytest.approx([2, 500, -1, -3])
    assert negative.get_xdata().tolist() == [4]


def test_nothing_to_plot_and_too_much():
    assert cs.plot.counts([0, 0], ax=Figure().subplots()).texts[0].get_text() == "all counts are zero"
    with pytest.raises(ValueError, match="shape"):
        cs.plot.counts([[1, 2]])


def test_a_callable_is_given_a_rising_share_that_ends_at_one():
    shares = []
    cs.count_cycles(nx.complete_graph(22), progress=shares.append, threads=1)
    assert shares == sorted(shares)
    assert 0 <= shares[0] <= shares[-1] == 1


def test_an_error_in_the_callable_ends_the_count():
    with pytest.raises(ZeroDivisionError):
        cs.count_cycles(ENDLESS, progress=lambda share: 1 // 0)


@pytest.mark.parametrize(
    ("progress", "terminal", "shown"),
    [(None, True, True), (None, False, False), (False, True, False), (True, False, True)],
)
def test_the_bar_stays_out_of_pipes_unless_asked_for(monkeypatch, progress, terminal, shown):
    stream = io.StringIO()
    stream.isatty = lambda: terminal
    monkeypatch.setattr(sys, "stderr", stream)
    monkeypatch.setattr(_progress, "_DELAY", 0)
    update, reports = _progress.Progress.update, []

    def stop_soon_after_the_forecast(self, share):
        update(self, share)
        reports.append(self._predicted)
        if sum(map(bool, reports)) == 10:
            raise Crash

    monkeypatch.setattr(_progress.Progress, "update", stop_soon_after_the_forecast)
    with pytest.raises(Crash):
        cs.count_cycles(ENDLESS, progress=progress)
    assert (" left" in stream.getvalue()) == shown


@pytest.mark.parametrize("name", ["walks", "tours", "halves", "rows", "sieve", "frontier", "sets"])
def test_the_share_goes_by_the_work_that_is_done(name, tmp_path):
    (count, _), path, shares = DIVISIBLE[name], tmp_path / "run.ckpt", []
    with pytest.raises(Crash):
        count(checkpoint=path, executor=Hasty(lifetime=0), progress=shares.append)
    assert max(shares) < 1e-9
    shutil.copy(Path(__file__).parent / "fixtures" / "checkpoint-v1" / f"{name}.ckpt", path)
    with pytest.raises(Crash):
        CASES[name][0](checkpoint=path, executor=Hasty(lifetime=0), progress=shares.append)
    assert 1e-9 < shares[-1] < 1
