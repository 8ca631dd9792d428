"""Our times on matchings, beside LEMON, rustworkx and networkx.

    python benchmarks/matching.py [SECTION ...] [--only NAME ...] [--data FOLDER] [--seeds N]

It prints Markdown tables, stops if two optima disagree, and exits with status 1 if a target is missed. A time
covers the whole public call; a rival's leaves out the building of its graph. The inputs are in shapes.py and
sparse_graphs.py.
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
from harness import Timing, afresh, figure, header, row, seconds, speedups
from sparse_graphs import GRAPHS, HARD_GRAPHS

SLOW_FOR_LEMON = {"product", "noisy_fees", "opposites"}  # these have half as many nodes


class Matching(harness.Benchmark):
    sections = ("sparse", "tables", "verify", "hard_graphs", "hard_tables", "small", "tournament", "backend")
    most_to_verify = 1

    @staticmethod
    def add_options(parser: argparse.ArgumentParser) -> None:
        parser.add_argument("--only", nargs="+", metavar="NAME", help="some tables or graphs")
        parser.add_argument("--nodes", type=int, default=1000, help="of the section `tables`")
        parser.add_argument("--hard-nodes", type=int, default=600, help="of the section `hard_tables`")

    def chosen(self, names: Iterable[str]) -> list[str]:
        return [name for name in names if not self.options.only or name in self.options.only]

    def sparse(self) -> None:
        cases = [(name, 100_000 if name == "mesh" else 40_000) for name in self.chosen(GRAPHS)]
        self.beside_lemon(work.sparse, cases, each=1, mean=2)

    def hard_graphs(self) -> None:
        self.beside_lemon(work.sparse, [(name, 40_000) for name in self.chosen(HARD_GRAPHS)], each=1 / 3)

    def tables(self) -> None:
        nodes = self.options.nodes
        cases = [
            (name, nodes * 3 // 10 if name == "additive" else nodes) for name in self.chosen(shapes.TABLES)
        ]
        self.beside_lemon(work.table, cases, each=2, mean=10)

    def hard_tables(self) -> None:
        names = self.chosen(shapes.HARD_TABLES | shapes.PROFIT_TABLES)
        cases = [(name, self.options.hard_nodes // (1 + (name in SLOW_FOR_LEMON))) for name in names]
        if self.options.data:
            files = self.chosen(["pr1002", "fl1400"])
            cases += [(self.options.data / f"tsplib/{name}.tsp", int(name[2:])) for name in files]
        self.beside_lemon(work.table, cases, each=1 / 3)

    def beside_lemon(self, workload: Any, cases: list[tuple[Any, int]], each: float, mean: float = 0) -> None:
        if not lemon.available():
            return
        header("input", "ours", "verify", "LEMON", "times faster", "worst seed", "target")
        ratios = []
        for source, nodes in cases:
            name = f"`{source}` {nodes:,}" if isinstance(source, str) else f"`{source.name}`"
            ours = self.run(name, workload, source, nodes, "ours")
            theirs = self.each_seed(workload, source, nodes, "lemon")
            ratios.append(speedups(name, ours, theirs))
            checks = [Timing(run.verify_seconds or 0) for run in ours]
            row(name, *map(seconds, (ours, checks, theirs)), *self.speedup(name, ours, theirs, each))
        if means := [geometric_mean(by_seed) for by_seed in zip(*ratios, strict=True)]:
            goal = self.target("a geometric mean", min(means), least=mean) if mean else ""
            row("geometric mean", "", "", "", figure(median(means)), figure(min(means)), goal)

    def small(self) -> None:
        header("graph of 10 nodes, 1,000 calls", "ours", "networkx", "times faster", "worst seed", "target")
        for edges in (45, 20):
            for kind in (int, float):
                for function in ("max_weight_matching", "min_weight_matching"):
                    name = f"`{function}`, {edges} edges, {kind.__name__}"
                    sides = (afresh(work.small, function, edges, kind, by) for by in ("ours", "networkx"))
                    ours, theirs = self.in_turns(*sides)
                    row(name, seconds(ours), seconds(theirs), *self.speedup(name, ours, theirs, 3))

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

    def backend(self) -> None:
        header("call", "with the backend", "without", "times faster", "worst seed", "target")
        name = "`christofides` on 500 points"
        ours, theirs = self.in_turns(
            *(afresh(work.christofides, 500, way) for way in ("matroid_parity", "networkx"))
        )
        row(name, seconds(ours), seconds(theirs), *self.speedup(name, ours, theirs, 5))


if __name__ == "__main__":
    sys.exit(harness.main(Matching, __doc__))
