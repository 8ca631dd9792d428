"""`assign` beside SciPy's `linear_sum_assignment`, which is given a copy of a row for each of its partners.

    python benchmarks/assigning.py [SECTION ...] [--seeds N]

It prints Markdown tables, and exits with status 1 if a target is missed. The section `hard` has no target.
"""

from __future__ import annotations

import math
import sys
from statistics import geometric_mean, median

import harness
import jobs
import numpy as np
from harness import Timing, afresh, header, row, seconds, speedups, timed
from scipy.optimize import linear_sum_assignment

import matroid_parity as mp


def ties(n: int, seed: int) -> jobs.Array:
    return np.random.default_rng(seed).integers(0, 10, (n, n))


def products(n: int, seed: int) -> jobs.Array:
    """After Machol and Wien: every row ranks the columns alike."""
    return np.outer(*np.random.default_rng(seed).integers(1, 10**6, (2, n)))


def sums(n: int, seed: int) -> jobs.Array:
    """All assignments cost the same, but for the rounding of the cells."""
    return np.add.outer(*np.random.default_rng(seed).random((2, n)))


def apart(n: int, seed: int) -> jobs.Array:
    """Squared distances between two clouds that hardly overlap."""
    first, second = np.random.default_rng(seed).normal(size=(2, n, 2))
    return jobs.cdist(first + 2, second, "sqeuclidean")


def schools(n: int, seed: int) -> jobs.Array:
    """Ten places against n people."""
    numbers = np.random.default_rng(seed)
    return jobs.cdist(numbers.random((10, 2)), numbers.random((n, 2)))


TABLES = jobs.COSTS | {table.__name__: table for table in (ties, products, sums, apart, schools)}
USUAL = [("study", 4000, 1), ("study", 4000, 2), ("registry", 16000, 1), ("registry", 16000, 3)]
USUAL += [("uniform", 2000, 1), ("couriers", 2000, 1)]
HARD = [
    ("ties", 2000, 1),
    ("products", 1000, 1),
    ("sums", 1000, 1),
    ("apart", 1000, 1),
    ("schools", 1000, 100),
]


def ours(name: str, n: int, ratio: int, seed: int) -> Timing:
    costs = TABLES[name](n, seed)
    taken, result = timed(lambda: mp.assign(costs, row_capacity=ratio))
    return Timing(taken, result.weight, True, timed(lambda: mp.verify(result.problem, result))[0])


def scipy(name: str, n: int, ratio: int, seed: int) -> Timing:
    costs = TABLES[name](n, seed).repeat(ratio, axis=0)
    taken, cells = timed(lambda: linear_sum_assignment(costs))
    return Timing(taken, math.fsum(costs[cells]))


class Assigning(harness.Benchmark):
    sections = ("usual", "hard")

    def usual(self) -> None:
        ratios = self._table(USUAL)
        for case, by_seed in zip(USUAL, ratios, strict=True):
            self.target(f"{case}", max(by_seed), most=5)
        worst = max(map(geometric_mean, zip(*ratios, strict=True)))
        print(f"\nGeometric mean, on the worst seed: {worst:.2f};", self.target("the mean", worst, most=1))

    def hard(self) -> None:
        self._table(HARD)

    def _table(self, cases: list[tuple[str, int, int]]) -> list[list[float]]:
        header("table", "ours", "verify", "SciPy", "times as long", "worst seed")
        ratios = []
        for case in cases:
            name = "`{}` {:,} at 1:{}".format(*case)
            mine, theirs = self.in_turns(afresh(ours, *case), afresh(scipy, *case))
            ratios.append([1 / speedup for speedup in speedups(name, self.keep(name, mine), theirs)])
            checks = seconds(Timing(run.verify_seconds) for run in mine)
            row(
                name,
                seconds(mine),
                checks,
                seconds(theirs),
                f"{median(ratios[-1]):.2f}",
                f"{max(ratios[-1]):.2f}",
            )
        return ratios


if __name__ == "__main__":
    sys.exit(harness.main(Assigning, __doc__))
