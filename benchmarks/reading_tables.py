"""A square CSV table of numbers should be read, exactly, about as fast as NumPy reads it into doubles.

Run `python benchmarks/reading_tables.py [--side N]`. Ours is the CPU time from the file to a graph's arrays
and exact weights, as the command builds them. The status is 1 if it is past 4 times that of `numpy.loadtxt`.
The last kind is not checked: it shows the worst case, a Python object for each cell, at a third of the side.
"""

from __future__ import annotations

import argparse
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

from matroid_parity._cli.inputs import Inputs

WORST_RATIO = 4
WORST_CASE = "19 digits, as numpy.savetxt writes"
KINDS: dict[str, Callable[[float], str]] = {
    "integers": lambda value: str(int(value * 10_000) + 1),
    "two decimals": lambda value: f"{value * 1000 + 1:.2f}",
    "half of the cells inf": lambda value: str(int(value * 1000) + 1) if value < 0.5 else "inf",
    "doubles, as pandas writes": lambda value: repr(value * 100),
    WORST_CASE: "{:.18e}".format,
}


def ours(path: Path) -> int:
    arrays = Inputs((str(path),), format="distances").undirected_data().arrays
    assert arrays is not None
    return arrays.all_weights().denominator


def seconds(read: Callable[[], object]) -> float:
    times = []
    for _ in range(2):
        started = time.process_time()
        read()
        times.append(time.process_time() - started)
    return min(times)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--side", type=int, default=3000, help="the rows, and the columns")
    side = parser.parse_args().side
    print(f"{'cells':<36}{'side':>6}{'ours, s':>9}{'loadtxt, s':>12}{'ratio':>7}")
    worst = 0.0
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "table.csv")
        for kind, spell in KINDS.items():
            size = side // 3 if kind == WORST_CASE else side
            upper = np.triu(np.random.default_rng(0).random((size, size)), 1)
            with path.open("w") as file:
                file.writelines(",".join(map(spell, row.tolist())) + "\n" for row in upper + upper.T)
            own, theirs = seconds(partial(ours, path)), seconds(partial(np.loadtxt, path, delimiter=","))
            worst = worst if kind == WORST_CASE else max(worst, own / theirs)
            print(f"{kind:<36}{size:>6}{own:>9.2f}{theirs:>12.2f}{own / theirs:>7.1f}", flush=True)
    return int(worst > WORST_RATIO)


if __name__ == "__main__":
    sys.exit(main())
