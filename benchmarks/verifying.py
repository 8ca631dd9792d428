"""`verify` beside the solver, over each kind of field, on matrices whose C* fills in.

    python benchmarks/verifying.py [SECTION ...] [--seeds N]

It prints a Markdown table, and exits with status 1 if `verify` takes over twice as long as the solver. Two
rows of each dense matrix are repeated, so that B does not span by its size and every column must be checked.
"""

from __future__ import annotations

import sys

import harness
import numpy as np
from harness import Timing, timed
from scipy.sparse import csc_array

import matroid_parity as mp

ROWS = {
    "GF(2)": 1000,
    "GF(3)": 600,
    "GF(2^31-1)": 600,
    "GF(2^61-1)": 300,
    "GF(2^127-1)": 50,
    "GF(2^8)": 300,
    "GF(2^16)": 300,
    "GF(2^32)": 200,
    "GF(2^62)": 200,
    "GF(3^2)": 300,
    "GF(3^10)": 300,
    "GF(31^3)": 300,
    "GF(3^20)": 80,
    "Q": 150,
}


def solved(kind: str, field: str, rows: int, columns: int, seed: int) -> Timing:
    rng, order = np.random.default_rng(seed), min(mp.Field(field).order or 10, 2**62)
    if kind == "dense":
        matrix = rng.integers(order, size=(rows, columns), dtype=np.min_scalar_type(order))
        matrix[-2:] = matrix[:2]
    else:
        places = np.concatenate([rng.choice(rows, 3, replace=False) for _ in range(columns)])
        entries = rng.integers(1, order, len(places)), places, 3 * np.arange(columns + 1)
        matrix = csc_array(entries, shape=(rows, columns))
    problem = mp.Problem(matrix, rng.integers(1, 1000, columns // 2), field=field)
    seconds, solution = timed(lambda: mp.min_weight_parity_base(problem))
    return Timing(seconds, solution.weight, True, timed(lambda: mp.verify(problem, solution))[0])


class Verifying(harness.Benchmark):
    sections = ("dense", "sparse", "wide")

    def dense(self) -> None:
        for field, rows in ROWS.items():
            self._time("dense", field, rows, 4 * rows)

    def sparse(self) -> None:
        for field, rows in ROWS.items():
            self._time("sparse", field, rows, 6 * rows)

    def wide(self) -> None:
        self._time("dense", "GF(2)", 500, 140_000)

    def _time(self, kind: str, field: str, rows: int, columns: int) -> None:
        self.run(f"{kind} {rows:,} × {columns:,} over {field}", solved, kind, field, rows, columns)

    def finish(self) -> None:
        self.verify()


if __name__ == "__main__":
    sys.exit(harness.main(Verifying, __doc__))
