"""The scripts in examples/."""

import runpy
from pathlib import Path

import pytest


@pytest.mark.parametrize(
    ("name", "said"),
    [
        ("estimate", "exact"),
        ("balance", "negative share"),
        ("kernel", "accuracy 0."),
        ("vertex_features", "(1920, 6)"),
    ],
)
def test_an_example_runs(name, said, capsys):
    runpy.run_path(str(Path(__file__).parent.parent / "examples" / f"{name}.py"))
    assert said in capsys.readouterr().out
