"""Reading large tables, against a `csv.reader` loop that only numbers the names."""

from __future__ import annotations

import csv
import json
import subprocess
import sys
import tempfile
import time
import warnings
from pathlib import Path

import numpy as np
from timing import peak_kilobytes

ROWS = 5_000_000

TABLES = {
    "Names of 1,000,000 accounts": (1_000_000, "from,to", "acct{0},acct{1}", False),
    "Names of 100,000 accounts": (100_000, "from,to", "acct{0},acct{1}", False),
    "Numbers of 1,000,000 vertices": (1_000_000, "from,to", "{0},{1}", False),
    "Quoted names, a date, and the amount as weight": (
        1_000_000,
        "from,to,date,amount",
        '"Customer {0}, Ltd","Customer {1}, Ltd",2024-03-01,{2}.25',
        True,
    ),
}


def write(path: Path, order: int, header: str, template: str) -> None:
    rng = np.random.default_rng(0)
    with path.open("w") as file:
        print(header, file=file)
        for _ in range(100):
            rows = rng.integers(order, size=(ROWS // 100, 3)).tolist()
            file.writelines(template.format(*row) + "\n" for row in rows)


def plain_loop(path: str) -> int:
    """The number of vertices."""
    numbers: dict[str, int] = {}
    tails, heads = [], []
    with open(path, newline="") as file:
        next(file)
        for row in csv.reader(file):
            tails.append(numbers.setdefault(row[0], len(numbers)))
            heads.append(numbers.setdefault(row[1], len(numbers)))
    return len(numbers)


def measure(reader: str, path: str, weight: str) -> None:
    from cyclesieve import read_graph

    warnings.simplefilter("ignore")
    start = time.perf_counter()
    order = plain_loop(path) if reader == "loop" else len(read_graph(path, weight=weight == "True"))
    print(json.dumps([time.perf_counter() - start, 1024 * peak_kilobytes(), order]))


def main() -> None:
    print("| 5,000,000 rows | `read_graph` | The loop | Ratio | Peak bytes an edge |\n|---|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "table.csv")
        for name, (order, header, template, weight) in TABLES.items():
            write(path, order, header, template)
            (own, peak, found), (loop, _, expected) = (
                json.loads(subprocess.check_output([sys.executable, __file__, reader, path, str(weight)]))
                for reader in ("own", "loop")
            )
            assert found == expected
            ratio = loop / own
            print(f"| {name} | {own:.1f} s | {loop:.1f} s | {ratio:.1f} | {peak / ROWS:.0f} |", flush=True)


if __name__ == "__main__":
    measure(*sys.argv[1:]) if sys.argv[1:] else main()
