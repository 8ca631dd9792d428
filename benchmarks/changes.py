"""Changing a solved problem, beside a new solve.

    python benchmarks/changes.py [SECTION ...] [--seeds N]

It prints Markdown tables, and exits with status 1 if a target is missed. A new solve has no rules.
"""

from __future__ import annotations

import random
import sys
from collections.abc import Callable
from itertools import islice
from statistics import median
from typing import Any

import families
import harness
import shapes
from harness import Timing, afresh, header, row, seconds, timed
from workloads import _matrix

import matroid_parity as mp

CHANGES = 21
# The family, its rows, and how many times faster a change must be solved.
FORBIDDING = [
    ("geo_matching", 40_000, 5),
    ("graphic", 8000, 3),
    ("matching", 40_000, 0),
    ("hypertree", 2000, 0),
]
# The shape, its size, the answers, and the solves' time that they may take.
RANKING = [
    ("covariates", 200, 100, 300),
    ("covariates", 1000, 100, None),
    ("answers", 200, 100, None),
    ("floats", 200, 100, None),
    ("geo_matching", 10_000, 10, None),
    ("graphic", 1000, 10, None),
]


def _solving(name: str, size: int, seed: int) -> tuple[Callable[[], Any], mp.Problem | None]:
    if name not in families.FAMILIES:
        table = getattr(shapes, name)(size, random.Random(seed))
        return lambda: mp.min_weight_perfect_matching(table), None
    instance = families.make(name, size, seed)
    problem = mp.Problem(_matrix(instance), instance.weights, field=instance.prime)
    return lambda: mp.min_weight_parity_base(problem), problem


def new_solve(name: str, size: int, seed: int) -> Timing:
    """Small ones are timed in a batch."""
    solve, repeats = _solving(name, size, seed)[0], max(1, 10_000 // size)
    return Timing(timed(lambda: [solve().weight for _ in range(repeats)])[0] / repeats)


def forbid_a_line(name: str, size: int, seed: int) -> Timing:
    """Each change starts from the first solution, with a new solver. The `optimum` is the longest time."""
    solve, problem = _solving(name, size, seed)
    first, times = solve(), []
    for line in random.Random(seed).sample(first.lines, CHANGES):
        started = harness.clock()
        solver = mp.Solver(first, problem)
        solver.forbid(line)
        try:
            answer = solver.solve()
        except mp.Infeasible as error:
            answer = error
        times.append(harness.clock() - started)
    mp.verify(solver.problem, answer, objective=mp.Objective(forbid=(line,)))
    return Timing(median(times), max(times))


def rank(name: str, size: int, count: int, seed: int) -> Timing:
    solve, problem = _solving(name, size, seed)
    spent, results = timed(lambda: list(islice(mp.Solver(solve(), problem).ranked(), count)))
    weights = [result.weight for result in results]
    assert len(weights) == count and weights == sorted(weights)
    mp.verify(problem or results[-1].problem, results[-1])
    return Timing(spent)


class Changes(harness.Benchmark):
    sections = ("forbidding", "ranking")

    def forbidding(self) -> None:
        header(
            "forbid a chosen line",
            "new solve",
            "median change",
            "slowest",
            "times faster",
            "worst seed",
            "target",
        )
        for name, size, least in FORBIDDING:
            title = f"`{name}` {size:,}"
            new, runs = self.in_turns(afresh(new_solve, name, size), afresh(forbid_a_line, name, size))
            usual, slowest = [Timing(run.seconds) for run in runs], [Timing(max(run.optimum for run in runs))]
            *ratios, target = self.speedup(title, usual, new, least)
            row(title, seconds(new), seconds(usual), seconds(slowest), *ratios, target * bool(least))

    def ranking(self) -> None:
        header("the best", "one solve", "all", "times as long", "worst seed", "target")
        for name, size, count, most in RANKING:
            new, title = self.each_seed(new_solve, name, size), f"{count} of `{name}` {size:,}"
            ranked = self.run(title, rank, name, size, count)
            *ratios, target = self.slowdown(title, ranked, new, most or float("inf"))
            row(title, seconds(new), seconds(ranked), *ratios, target * bool(most))


if __name__ == "__main__":
    sys.exit(harness.main(Changes, __doc__))
