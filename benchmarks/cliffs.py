"""Our times on the shapes that users bring, beside LEMON, rustworkx, networkx and an earlier release.

    python benchmarks/cliffs.py [SECTION ...] [--release PYTHON] [--only NAME ...] [--data FOLDER] [--seeds N]

It prints Markdown tables, stops if two optima disagree, and exits with status 1 if a target is missed. A time
covers the whole public call; a rival's leaves out the building of its graph. The inputs are in shapes.py.
"""

from __future__ import annotations

import argparse
import sys
from collections.abc import Iterable
from statistics import geometric_mean, median
from typing import Any

import harness
import lemon
import shape_workloads as work
import shapes
import workloads
from harness import Timing, afresh, figure, header, measure, row, seconds, speedups

MOST_MEGABYTES = 2000
CALL_SIZES = {
    "arborescence": 2000,
    "colourful": 4000,
    "mixed_hypertree": 3000,
    "cactus": 4000,
    "grid_paths": 10_000,
    "grid_genus": 10_000,
    "linked_pairs": 4000,
}
SLOW_FOR_LEMON = {"product", "noisy_fees", "opposites"}  # these have half as many nodes
POINT_COUNTS = {"clusters": 30_000, "nested": 10_000, "repeats": 30_000, "embeddings": 5000}
FAMILY_SIZES = {
    "graphic": (400, 2000, 8000),
    "hypertree": (400,),
    "geo_hypertree": (200,),
    "sparse": (400,),
    "matching": (4000, 40_000),
    "geo_matching": (2000, 20_000),
}


class Cliffs(harness.Benchmark):
    sections = ("tables", "hard", "tournament", "sparse", "points", "more_points", "backend")
    sections += ("calls", "families", "verify")

    @staticmethod
    def add_options(parser: argparse.ArgumentParser) -> None:
        parser.add_argument("--release", metavar="PYTHON", help="a Python that has release 0.1.0 installed")
        parser.add_argument("--only", nargs="+", metavar="NAME", help="some tables, calls or families")
        parser.add_argument("--nodes", type=int, default=1000, help="of the section `tables`")
        parser.add_argument("--hard-nodes", type=int, default=600, help="of the section `hard`")
        parser.add_argument("--most-points", type=int, default=300_000, help="of the largest set of points")
        parser.add_argument("--limit", type=float, default=120, help="seconds for each of our calls")
        parser.add_argument("--release-limit", type=float, default=30, help="seconds for each of its calls")

    def chosen(self, names: Iterable[str]) -> list[str]:
        return [name for name in names if not self.options.only or name in self.options.only]

    def run(self, name: str, *workload: Any) -> list[Timing]:
        return super().run(name, *workload, limit=self.options.limit)

    def tables(self) -> None:
        nodes = self.options.nodes
        cases = [
            (name, nodes * 3 // 10 if name == "additive" else nodes) for name in self.chosen(shapes.TABLES)
        ]
        if self.options.data:
            files = self.chosen(["pr1002", "fl1400"])
            cases += [(self.options.data / f"tsplib/{name}.tsp", int(name[2:])) for name in files]
        self.mean("tables", self.beside_lemon(cases), 3)

    def hard(self) -> None:
        names = self.chosen(shapes.HARD_TABLES | shapes.PROFIT_TABLES)
        self.beside_lemon(
            [(name, self.options.hard_nodes // (1 + (name in SLOW_FOR_LEMON))) for name in names]
        )

    def beside_lemon(self, cases: list[tuple[Any, int]]) -> list[list[float]]:
        if not lemon.available():
            return []
        header("table", "ours", "LEMON", "times faster", "worst seed", "target")
        ratios = []
        for source, nodes in cases:
            name = f"`{source}` {nodes:,}" if isinstance(source, str) else f"`{source.name}`"
            ours = self.run(name, work.table, source, nodes, "ours")
            theirs = self.each_seed(work.table, source, nodes, "lemon")
            ratios.append(speedups(name, ours, theirs))
            row(name, seconds(ours), seconds(theirs), *self.speedup(name, ours, theirs, 1 / 3))
        return ratios

    def mean(self, name: str, ratios: list[list[float]], least: float) -> None:
        if means := [geometric_mean(by_seed) for by_seed in zip(*ratios, strict=True)]:
            goal = self.target(f"geometric mean of the {name}", min(means), least=least)
            row("geometric mean", "", "", figure(median(means)), figure(min(means)), goal)

    def tournament(self) -> None:
        header("players", "ours", "rustworkx", "one pass", "share of the allowance", "worst seed", "target")
        for players in (400, 2000):
            name = f"`tournament` {players:,}"
            ours = self.run(name, work.tournament, players, "ours")
            theirs, passes = (
                self.each_seed(work.tournament, players, rival) for rival in ("rustworkx", "pass")
            )
            speedups(name, ours, theirs)
            allowed = [Timing(3 * a.seconds + b.seconds) for a, b in zip(theirs, passes, strict=True)]
            row(name, *map(seconds, (ours, theirs, passes)), *self.slowdown(name, ours, allowed, 1))

    def sparse(self) -> None:
        if not lemon.available():
            return
        header("sparse matrix", "ours", "LEMON", "times as long", "worst seed", "target")
        for family in self.chosen(["matching", "geo_matching"]):
            name = f"`{family}` 40,000"
            ours = self.run(name, work.sparse, family, 40_000, "ours")
            theirs = self.each_seed(work.sparse, family, 40_000, "lemon")
            speedups(name, ours, theirs)
            row(name, seconds(ours), seconds(theirs), *self.slowdown(name, ours, theirs, 2))

    def points(self) -> None:
        if not lemon.available():
            return
        header("points", "ours", "MB", "LEMON on ten neighbours", "times as long", "worst seed", "target")
        name = "`square` 30,000"
        ours = self.run(name, work.points, "square", 30_000, "ours")
        theirs = self.each_seed(work.points, "square", 30_000, "lemon")
        for mine, rival in zip(ours, theirs, strict=True):
            if mine.finished and rival.optimum is not None and mine.optimum > rival.optimum * (1 + 1e-9):
                raise SystemExit(f"{name}: our optimum is {mine.optimum}, but LEMON found {rival.optimum}")
        peak = max(run.megabytes for run in ours)
        self.target(f"{name}, MB", peak, most=MOST_MEGABYTES)
        row(name, seconds(ours), f"{peak:.0f}", seconds(theirs), *self.slowdown(name, ours, theirs, 10))

    def more_points(self) -> None:
        """One seed, and no target."""
        if not lemon.available():
            return
        header("points", "ours", "MB", "LEMON on ten neighbours", "times as long")
        counts = POINT_COUNTS | {"square": self.options.most_points}
        for shape in self.chosen(counts):
            name = f"`{shape}` {counts[shape]:,}"
            mine = measure(work.points, shape, counts[shape], "ours", 1, limit=5 * self.options.limit)
            rival = measure(work.points, shape, counts[shape], "lemon", 1)
            self.ours[name] = [mine]
            ratio = "it finds none" if rival.optimum is None else figure(mine.seconds / rival.seconds)
            row(name, seconds([mine]), f"{mine.megabytes:.0f}", seconds([rival]), ratio)

    def backend(self) -> None:
        header("call", "with the backend", "without", "times faster", "worst seed", "target")
        name = "`christofides` on 500 points"
        ours, theirs = self.in_turns(
            *(afresh(work.christofides, 500, way) for way in ("matroid_parity", "networkx"))
        )
        row(name, seconds(ours), seconds(theirs), *self.speedup(name, ours, theirs, 5))

    def beside_release(self, name: str, workload: tuple[Any, ...]) -> tuple[list[Timing], list[Timing]]:
        ours, theirs = self.in_turns(
            afresh(*workload, limit=self.options.limit),
            afresh(*workload, python=self.options.release, limit=self.options.release_limit),
        )
        return self.keep(name, ours), theirs

    def calls(self) -> None:
        header("call", "ours", "release 0.1.0", "times faster", "worst seed", "target")
        ratios = []
        for call in self.chosen(CALL_SIZES):
            name, workload = f"`{call}` {CALL_SIZES[call]:,}", (work.call, call, CALL_SIZES[call])
            if self.options.release:
                ours, theirs = self.beside_release(name, workload)
                ratios.append(speedups(name, ours, theirs))
                row(name, seconds(ours), seconds(theirs), *self.speedup(name, ours, theirs, 3))
            else:
                row(name, seconds(self.run(name, *workload)), "needs --release", "", "", "")
        self.mean("calls", ratios, 10)

    def families(self) -> None:
        """The workloads of speed.py, none of which may have slowed down."""
        if not self.options.release:
            print("\nThe section `families` is left out, as it needs --release.")
            return
        cases = {
            f"`{family}` {rows:,}": (workloads.parity, family, rows)
            for family in self.chosen(FAMILY_SIZES)
            for rows in FAMILY_SIZES[family]
        }
        for family in self.chosen(["matching", "geo_matching"]):
            cases[f"`{family}` 4,000 as a graph"] = workloads.matching, family, 4000
        for _ in self.chosen(["size"]):
            cases |= {
                f"{k} lines of `graphic` 2,000": (workloads.exact_size, "graphic", 2000, k)
                for k in (250, 750, 999)
            }
        for _ in self.chosen(["dense"]):
            cases["dense 1,000 × 4,000"] = workloads.dense, 1000, 4000
        for _ in self.chosen(["rationals"]):
            cases["`sparse` 200 over Q"] = workloads.over_rationals, "sparse", 200
        header("instance", "ours", "release 0.1.0", "times as long", "worst seed", "target")
        for name, workload in cases.items():
            ours, theirs = self.beside_release(name, workload)
            speedups(name, ours, theirs)
            row(name, seconds(ours), seconds(theirs), *self.slowdown(name, ours, theirs, 1.2))


if __name__ == "__main__":
    sys.exit(harness.main(Cliffs, __doc__))
