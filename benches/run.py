"""Run the benchmarks, check their answers, and print the tables of docs/benchmarks.md."""

import argparse

import cluster
import conditions
import features
import intervals
import narrow
import planner
import reading
import rivals
import scaling
import short
import sieve
import small
import structure
import threads

MODULES = [
    rivals,
    small,
    short,
    narrow,
    structure,
    conditions,
    planner,
    features,
    scaling,
    reading,
    sieve,
    threads,
    intervals,
    cluster,
]
SUITES = {module.__name__: module.main for module in MODULES}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "suites", nargs="*", metavar="SUITE", help=f"any of {', '.join(SUITES)}; by default all"
    )
    chosen = parser.parse_args().suites or list(SUITES)
    if unknown := set(chosen) - set(SUITES):
        parser.error(f"there is no suite {unknown.pop()!r}")
    for name in chosen:
        SUITES[name]()
