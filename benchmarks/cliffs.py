"""The paper's engine beside another commit, on inputs that make many blossoms and on the other families.

    python benchmarks/cliffs.py [SECTION ...] --release PYTHON [--only NAME ...] [--seeds N]

It prints Markdown tables, stops if two optima disagree, and exits with status 1 if a target is missed. The
targets are for commit a3e53d4. A time covers the whole public call.
"""

from __future__ import annotations

import argparse
import sys
from statistics import geometric_mean, median
from typing import Any

import harness
import shape_workloads
import workloads
from harness import Timing, afresh, figure, header, row, seconds, speedups

BLOSSOM_HEAVY = {
    "cactus": (shape_workloads.call, 4000),
    "grid_paths": (shape_workloads.call, 10_000),
    "grid_genus": (shape_workloads.call, 10_000),
    "mixed_hypertree": (shape_workloads.call, 3000),
    "geo_hypertree": (workloads.parity, 2000),
}
FAMILY_SIZES = {"graphic": (400, 2000, 8000), "hypertree": (400,), "geo_hypertree": (200,), "sparse": (400,)}
CALL_SIZES = {"arborescence": 2000, "colourful": 4000, "linked_pairs": 4000}
NOISE = 1.2  # up to this, a time counts as no slower


class Cliffs(harness.Benchmark):
    sections = ("blossoms", "families", "verify")

    @staticmethod
    def add_options(parser: argparse.ArgumentParser) -> None:
        parser.add_argument("--release", metavar="PYTHON", required=True, help="it has the other commit")
        parser.add_argument("--only", nargs="+", metavar="NAME", help="some calls or families")
        parser.add_argument("--limit", type=float, default=120, help="seconds for each call")

    def wants(self, name: str) -> bool:
        return not self.options.only or name in self.options.only

    def beside_release(self, name: str, *workload: Any) -> tuple[list[Timing], list[Timing]]:
        ours, theirs = self.in_turns(
            afresh(*workload, limit=self.options.limit),
            afresh(*workload, python=self.options.release, limit=self.options.limit),
        )
        return self.keep(name, ours), theirs

    def blossoms(self) -> None:
        header("input", "ours", "the other", "times faster", "worst seed", "target")
        ratios = []
        for shape in filter(self.wants, BLOSSOM_HEAVY):
            workload, size = BLOSSOM_HEAVY[shape]
            name = f"`{shape}` {size:,}"
            ours, theirs = self.beside_release(name, workload, shape, size)
            ratios.append(speedups(name, ours, theirs))
            row(name, seconds(ours), seconds(theirs), *self.speedup(name, ours, theirs, 1.5))
        if means := [geometric_mean(by_seed) for by_seed in zip(*ratios, strict=True)]:
            goal = self.target("the geometric mean", min(means), least=2.5)
            row("geometric mean", "", "", figure(median(means)), figure(min(means)), goal)

    def families(self) -> None:
        cases: dict[str, tuple[Any, ...]] = {
            f"`{family}` {rows:,}": (workloads.parity, family, rows)
            for family in filter(self.wants, FAMILY_SIZES)
            for rows in FAMILY_SIZES[family]
        }
        for call in filter(self.wants, CALL_SIZES):
            cases[f"`{call}` {CALL_SIZES[call]:,}"] = shape_workloads.call, call, CALL_SIZES[call]
        if self.wants("size"):
            for k in (250, 750, 999):
                cases[f"{k} lines of `graphic` 2,000"] = workloads.exact_size, "graphic", 2000, k
        if self.wants("dense"):
            cases["dense 1,000 × 4,000"] = workloads.dense, 1000, 4000
        if self.wants("rationals"):
            cases["`sparse` 200 over Q"] = workloads.over_rationals, "sparse", 200
        header("input", "ours", "the other", "times as long", "worst seed", "target")
        for name, workload in cases.items():
            ours, theirs = self.beside_release(name, *workload)
            speedups(name, ours, theirs)
            row(name, seconds(ours), seconds(theirs), *self.slowdown(name, ours, theirs, NOISE))


if __name__ == "__main__":
    sys.exit(harness.main(Cliffs, __doc__))
