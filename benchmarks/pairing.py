"""`pair_rows` beside SciPy's assignment of `couriers` 4,000, and `pair_points` beside another installation.

    python benchmarks/pairing.py [SECTION ...] [--seeds N] [--release PYTHON]

It prints Markdown tables, and exits with status 1 if a target is missed. The section `hard` has no target,
and `million` takes one seed.
"""

from __future__ import annotations

import argparse
import sys
from collections.abc import Callable
from typing import Any

import harness
import jobs
import numpy as np
import pandas as pd
from harness import Timing, header, measure, row, seconds, timed
from scipy.optimize import linear_sum_assignment

import matroid_parity as mp

FOUR = ["age", "school", "income", "pulse"]
TWELVE = [*(f"answer{k}" for k in range(10)), "age", "visits"]
BETWEEN = {"between": "treated"}


def survey(n: int, seed: int, ages: int = 42) -> pd.DataFrame:
    """Twelve columns, ten of them 0 or 1, so that many rows are equal."""
    numbers = np.random.default_rng(seed)
    treated = numbers.random(n) < 0.25
    answers = [numbers.random(n) < share + 0.1 * treated for share in np.linspace(0.03, 0.5, 10)]
    columns = [*answers, numbers.integers(ages, size=n), numbers.poisson(1 + treated)]
    return pd.DataFrame(dict(zip(TWELVE, columns, strict=True)) | {"treated": treated})


def scores(n: int, seed: int) -> pd.DataFrame:
    """Propensity scores. Where the treated outnumber the rest, very many pairings tie."""
    numbers = np.random.default_rng(seed)
    treated = numbers.random(n) < 0.25
    return pd.DataFrame({"score": 1 / (1 + np.exp(-numbers.normal(treated))), "treated": treated})


Case = tuple[Callable[[int], pd.DataFrame], Any, dict[str, Any]]
PEOPLE: dict[str, Case] = {
    "`people` 20,000, same region": (lambda seed: jobs.people(20_000, seed), FOUR, {"same": "region"}),
    "`people` 20,000, 2% treated, 1:3, caliper": (
        lambda seed: jobs.people(20_000, seed, 0.02),
        FOUR,
        BETWEEN | {"ratio": 3, "caliper": {"age": 3}},
    ),
    "`people` 4,000, balance": (lambda seed: jobs.people(4000, seed), FOUR, BETWEEN | {"balance": "region"}),
}
EQUAL: dict[str, Case] = {
    f"`survey` 18,000, {ages} ages{', between' * bool(rules)}": (
        lambda seed, ages=ages: survey(18_000, seed, ages),
        TWELVE,
        rules,
    )
    for ages in (42, 3)
    for rules in ({}, BETWEEN)
}
HARD: dict[str, Case] = {
    "`scores` 20,000": (lambda seed: scores(20_000, seed), "score", BETWEEN),
    "`people` 8,000, 1:3, every control used": (
        lambda seed: jobs.people(8000, seed),
        FOUR,
        BETWEEN | {"ratio": 3},
    ),
    "`people` 20,000, balance": (
        lambda seed: jobs.people(20_000, seed),
        FOUR,
        BETWEEN | {"balance": "region"},
    ),
    "`people` 20,000, quotas": (
        lambda seed: jobs.people(20_000, seed),
        FOUR,
        {"quotas": {"region": {"N": 2001, "W": (1500, 1700)}}, "size": 4000},
    ),
}
POINTS = {"points": lambda n, seed: np.random.default_rng(seed).random((n, 2)), "clusters": jobs.clusters}


def solved(call: Callable[[], Any]) -> Timing:
    taken, result = timed(call)
    return Timing(taken, result.weight, True, timed(lambda: mp.verify(result.problem, result))[0])


def rows(name: str, seed: int) -> Timing:
    make, on, rules = (PEOPLE | EQUAL | HARD)[name]
    table = make(seed)
    return solved(lambda: mp.pair_rows(table, on, **rules))


def points(name: str, n: int, seed: int) -> Timing:
    places = POINTS[name](n, seed)
    return solved(lambda: mp.pair_points(places))


def couriers(seed: int) -> Timing:
    costs = jobs.couriers(4000, seed)
    return Timing(timed(lambda: linear_sum_assignment(costs))[0])


def checks(runs: list[Timing]) -> list[Timing]:
    return [Timing(run.verify_seconds or 0) for run in runs]


class Pairing(harness.Benchmark):
    sections = ("people", "equal", "hard", "points", "million")

    @staticmethod
    def add_options(parser: argparse.ArgumentParser) -> None:
        parser.add_argument("--release", metavar="PYTHON", help="an interpreter that has the last release")

    def people(self) -> None:
        header("table", "ours", "verify", "SciPy on `couriers`", "times as long", "worst seed", "target")
        theirs = self.each_seed(couriers)
        for name in PEOPLE:
            ours = self.run(name, rows, name)
            row(
                name,
                seconds(ours),
                seconds(checks(ours)),
                seconds(theirs),
                *self.slowdown(name, ours, theirs, 1),
            )

    def equal(self) -> None:
        header("table", "ours", "verify", "MB", "target")
        for name in EQUAL:
            self._with_memory(name, self.run(name, rows, name), 2000)

    def hard(self) -> None:
        header("table", "ours", "verify")
        for name in HARD:
            ours = self.run(name, rows, name)
            row(name, seconds(ours), seconds(checks(ours)))

    def points(self) -> None:
        header("points", "ours", "verify", "times as long", "worst seed", "target")
        runs = {name: self.run(name, points, name, 30_000) for name in POINTS}
        for name, ours in runs.items():
            share = self.slowdown(f"verify {name}", checks(ours), ours, 1)
            row(f"`{name}` 30,000", seconds(ours), seconds(checks(ours)), *share)
        if self.options.release:
            header("points", "the release", "times faster", "worst seed", "target")
            for name, ours in runs.items():
                theirs = self.each_seed(points, name, 30_000, python=self.options.release, limit=20)
                row(f"`{name}` 30,000", seconds(theirs), *self.speedup(name, ours, theirs, 4))

    def million(self) -> None:
        header("points", "ours", "verify", "MB", "target")
        name = "`points` 1,000,000"
        self._with_memory(name, self.keep(name, [measure(points, "points", 10**6, 1)]), 4000)

    def _with_memory(self, name: str, runs: list[Timing], most: float) -> None:
        peak = max(run.megabytes for run in runs)
        row(name, seconds(runs), seconds(checks(runs)), f"{peak:.0f}", self.target(name, peak, most=most))


if __name__ == "__main__":
    sys.exit(harness.main(Pairing, __doc__))
