"""The first of the random cases that `make soak` runs."""

from collections import Counter

import pytest
from differential.cases import compared_enough, run_case, summary

BATCH = 40


@pytest.mark.parametrize("first", range(0, 4 * BATCH, BATCH))
def test_every_engine_agrees_with_brute_force(first, record_property):
    outcomes = Counter()
    for seed in range(first, first + BATCH):
        run_case(seed, outcomes)
    record_property("outcomes", dict(outcomes))
    assert compared_enough(outcomes), summary(outcomes)
