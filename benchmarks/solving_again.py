"""The paper's search after one change, from the earlier optimum, beside a new solve.

    python benchmarks/solving_again.py [SECTION ...] [--seeds N]

It prints a Markdown table, and exits with status 1 if a target is missed. Each change is the only one made
to its solution. The proof of such an answer is made only when it is read, at the cost of a new solve.
"""

from __future__ import annotations

import random
import sys
import time
from statistics import median

import families
import harness
import workloads
from harness import Timing, header, row, seconds

import matroid_parity as mp

CHANGES = 7


def changed(family: str, rows: int, rule: str, seed: int) -> Timing:
    """The median time to solve again. In the verifier's place is a new solve, with or without the rule."""
    instance, rng = families.make(family, rows, seed), random.Random(seed)
    problem = mp.Problem(workloads._matrix(instance), instance.weights, field=instance.prime)
    plain, solution = harness.timed(lambda: mp.min_weight_parity_base(problem))
    lines = (
        solution.lines if rule == "forbid" else sorted(set(range(len(instance.weights))) - {*solution.lines})
    )
    again, afresh = [], []
    for line in rng.sample(lines, CHANGES):
        solver = mp.Solver(solution, problem)
        getattr(solver, rule)(line)
        started = time.process_time()
        weight = solver.solve().weight
        middle = time.process_time()
        if weight != mp.min_weight_parity_base(problem, **{rule: [line]}).weight:
            raise SystemExit(f"the two solves disagree after {rule}({line})")
        again.append(middle - started)
        afresh.append(time.process_time() - middle)
    return Timing(median(again), verify_seconds=min(plain, median(afresh)))


class SolvingAgain(harness.Benchmark):
    sections = ("graphic", "others")

    def graphic(self) -> None:
        self._table([("graphic", 8000, "forbid")], least=3)

    def others(self) -> None:
        shapes = [("graphic", 2000), ("hypertree", 2000), ("geo_hypertree", 1000), ("sparse", 800)]
        self._table([(*shape, rule) for shape in shapes for rule in ("forbid", "require")], least=0.5)

    def _table(self, cases: list[tuple[str, int, str]], least: float) -> None:
        header("instance", "again", "a new solve", "times faster", "worst seed", "target")
        for family, rows, rule in cases:
            name, again = f"`{family}` {rows:,}, {rule} a line", self.each_seed(changed, family, rows, rule)
            afresh = [Timing(run.verify_seconds) for run in again]
            row(name, seconds(again), seconds(afresh), *self.speedup(name, again, afresh, least))


if __name__ == "__main__":
    sys.exit(harness.main(SolvingAgain, __doc__))
