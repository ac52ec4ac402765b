"""Results and fitted kernels that an earlier release pickled."""

import pickle
from pathlib import Path

import cyclesieve as cs
import networkx as nx
import pytest

pytest.importorskip("numpy", "2", reason="numpy 1 cannot open the arrays that numpy 2 pickled")


def stored(name):
    return pickle.loads((Path(__file__).parent / "fixtures" / f"{name}-v1.pickle").read_bytes())


def test_results_open():
    """The estimate and the balance are of the complete graph on 4 vertices, with one negative edge."""
    estimate, balance = stored("estimate"), stored("balance")
    assert (type(estimate), estimate.value.tolist()) == (cs.Estimate, [0, 0, 0, 4, 3])
    assert (type(balance), balance.negative.tolist()) == (cs.Balance, [0, 0, 0, 2, 2])
    assert stored("plan") == cs.Plan("sieve", 1.5, 1000, (cs.Plan("search", 60.0, 10),))


def test_a_fitted_kernel_opens_and_transforms():
    """It was fitted to the cycles of the complete graphs on 3 and 4 vertices."""
    assert stored("kernel").transform([nx.complete_graph(4)]).tolist() == [[4, 25]]


def test_functions_open_and_are_now_pickled_by_their_public_names():
    functions = stored("functions")
    assert len(functions) == 17
    for name, function in functions.items():
        assert function is getattr(cs, name)
        assert b"cyclesieve._" not in pickle.dumps(function)
