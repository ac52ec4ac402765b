"""Runs the random cases of `differential` for a given time, on all cores. `make soak` calls it."""

import argparse
import faulthandler
import itertools
import os
import secrets
import sys
import time
from collections import Counter
from concurrent.futures import FIRST_COMPLETED, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool

from differential.cases import compared_enough, rerun_advice, run_case, summary

# A case that lasts so many seconds has not heard its timeouts, and its process is ended.
STUCK = 120


def attempt(seed):
    """The case's outcomes, and what went wrong if anything did."""
    outcomes = Counter()
    faulthandler.enable()
    faulthandler.dump_traceback_later(STUCK, exit=True)
    try:
        run_case(seed, outcomes)
    except AssertionError as error:
        return outcomes, str(error)
    finally:
        faulthandler.cancel_dump_traceback_later()
    return outcomes, None


def attempts(seeds, jobs):
    """What `attempt` gives for each seed. A process that dies takes the cases under way with it."""
    while True:
        with ProcessPoolExecutor(jobs) as pool:
            running = {}
            try:
                while True:
                    for seed in itertools.islice(seeds, jobs - len(running)):
                        running[pool.submit(attempt, seed)] = seed
                    if not running:
                        return
                    for future in wait(running, return_when=FIRST_COMPLETED).done:
                        yield future.result()
                        del running[future]
            except BrokenProcessPool:
                advice = "".join(f"\n  {rerun_advice(seed)}" for seed in running.values())
                yield Counter(), f"A process died or was stuck, in one of these cases:{advice}"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--minutes", type=float, default=5, help="with 0, just the first case")
    parser.add_argument("--seed", type=int, default=secrets.randbelow(10**12), help="of the first case")
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    options = parser.parse_args()
    deadline = time.monotonic() + 60 * options.minutes
    later = itertools.takewhile(lambda _: time.monotonic() < deadline, itertools.count(options.seed + 1))
    total, failures = Counter(), 0
    for outcomes, failure in attempts(itertools.chain([options.seed], later), options.jobs):
        total += outcomes
        if failure:
            failures += 1
            print(failure, end="\n\n", flush=True)
    too_few = options.minutes > 0 and not compared_enough(total)
    print(f"{failures} failed{', too few compared' * too_few}; from seed {options.seed}, {summary(total)}")
    return 1 if failures or too_few else 0


if __name__ == "__main__":
    sys.exit(main())
