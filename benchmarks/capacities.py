"""Large capacities, and matching within a matroid beside an integer program.

    python benchmarks/capacities.py [SECTION ...] [--release PYTHON] [--seeds N]

It prints Markdown tables, stops if two optima disagree, and exits with status 1 if a target is missed. Our
time covers the whole call, with the making of the matroids. --release names a Python with an earlier release.
"""

from __future__ import annotations

import argparse
import sys
from typing import Any

import harness
import networkx as nx
import numpy as np
import workloads
from harness import Timing, afresh, header, measure, row, seconds, timed

import matroid_parity as mp
from matroid_parity import Matroid

RIVAL_SECONDS = 30
MOST_MEGABYTES = 400
PRIME = 2**31 - 1

mp.min_weight_disjoint_bases(Matroid.graphic(["ab"]), 1)  # no time covers an import


def supplied(n: int, capacity: int, seed: int) -> tuple[nx.Graph, dict[Any, int], dict[Any, int]]:
    """A graph, and each edge's supplier and profit. The suppliers' capacities add up to n."""
    numbers = np.random.default_rng(seed)
    G = nx.gnm_random_graph(n + 1, 5 * n, seed=seed)
    supplier = numbers.integers(0, n // capacity, 5 * n).tolist()
    profit = numbers.integers(1, 1000, 5 * n).tolist()
    return G, dict(zip(G.edges, supplier, strict=True)), dict(zip(G.edges, profit, strict=True))


def suppliers(capacity: int, seed: int) -> Timing:
    G, supplier, profit = supplied(2000, capacity, seed)
    return workloads.application(
        lambda: mp.max_weight_common_independent_set(
            Matroid.graphic(G), Matroid.partition(supplier, capacity), profit
        )
    )


def shape(name: str, seed: int) -> Timing:
    G, supplier, profit = supplied(2000, 400, seed)
    numbers, edges = np.random.default_rng([seed, 1]), list(profit)
    forests, limits = Matroid.graphic(G), Matroid.partition(supplier, 400)
    heaviest = mp.max_weight_common_independent_set
    if name == "truncation":
        A, B = forests, Matroid.uniform(edges, 1000)
    elif name == "partitions":
        A, B = Matroid.partition({edge: edge[0] % 10 for edge in edges}, 200), limits
    elif name == "floats":
        A, B, profit = forests, limits, numbers.random(len(edges))
    elif name == "base":
        return workloads.application(lambda: mp.min_weight_common_base(forests, limits, profit))
    elif name == "crowded":  # the heaviest elements exclude each other
        A, B = Matroid.partition({e: e // 10 for e in range(10_000)}), Matroid.uniform(range(10_000), 750)
        profit = np.arange(10_000, 0, -1)
    else:
        field, rows, count = {"GF(2)": (2, 200, 2000), "GF(p)": (PRIME, 200, 2000), "Q": ("Q", 60, 600)}[name]
        A = Matroid.linear(numbers.integers(0, 4 if field == "Q" else field, (rows, count)), field=field)
        B = Matroid.partition({e: e % 2 for e in range(count)}, rows * 9 // 20)
        profit = numbers.integers(1, 1000, count)
    return workloads.application(lambda: heaviest(A, B, profit))


SHAPES = {
    "graphic, truncated to rank 1,000": "truncation",
    "capacities 200 against 400": "partitions",
    "`suppliers` with random floats": "floats",
    "`suppliers`, a common base": "base",
    "uniform of rank 750, whose heaviest elements clash": "crowded",
    "dense 200 by 2,000 over GF(2), capacity 90": "GF(2)",
    "the same over GF(p)": "GF(p)",
    "dense 60 by 600 over Q, capacity 27": "Q",
}


def within(kind: str, by_program: bool, seed: int) -> Timing:
    """Each of 2,000 nodes is in one of 5 groups of capacity 200, or is a link between two of 1,000 sites."""
    numbers = np.random.default_rng(seed)
    G = nx.gnm_random_graph(2000, 20_000, seed=seed)
    edges = np.column_stack([list(G.edges), numbers.integers(1, 1000, 20_000)])
    G.add_weighted_edges_from(edges.tolist())
    groups, links = numbers.integers(0, 5, 2000), numbers.integers(0, 1000, (2000, 2))
    if by_program:
        import modelling_rivals as rivals

        if kind == "partition":
            return Timing(*timed(lambda: rivals.matching_within_quotas(edges, groups, 200)))
        return Timing(*timed(lambda: rivals.matching_within_forest(edges, links)))
    if kind == "partition":
        M = Matroid.partition(dict(enumerate(groups.tolist())), 200)
    else:
        M = Matroid.graphic(dict(enumerate(links.tolist())))
    return workloads.application(lambda: mp.max_weight_matching(G, within=M))


def checked(runs: list[Timing]) -> list[Timing]:
    return [Timing(run.verify_seconds) for run in runs]


class Capacities(harness.Benchmark):
    sections = ("suppliers", "capacities", "shapes", "within")

    @staticmethod
    def add_options(parser: argparse.ArgumentParser) -> None:
        parser.add_argument("--release", metavar="PYTHON")

    def suppliers(self) -> None:
        if self.options.release is None:
            self.missed.append("suppliers: not run, as --release is not given")
            return
        ours, theirs = self.in_turns(
            afresh(suppliers, 400), afresh(suppliers, 400, python=self.options.release)
        )
        peak = max(run.megabytes for run in ours)
        header("`suppliers` 2,000, capacity 400", "ours", "beside", "ratio", "worst seed", "target")
        row("the release", seconds(ours), seconds(theirs), *self.speedup("suppliers", ours, theirs, 5))
        row("verify", seconds(checked(ours)), seconds(ours), *self.slowdown("verify", checked(ours), ours, 2))
        row("peak MB", f"{peak:,.0f}", "", "", "", self.target("memory", peak, most=MOST_MEGABYTES))

    def capacities(self) -> None:
        header("`suppliers` 2,000, capacity", "ours", "verify", "peak MB")
        for capacity in (1, 4, 16, 40, 100, 400, 2000):
            runs = self.each_seed(suppliers, capacity)
            row(capacity, seconds(runs), seconds(checked(runs)), f"{max(run.megabytes for run in runs):,.0f}")

    def shapes(self) -> None:
        header("instance, seed 1", "ours", "verify", "peak MB", "the release", "its peak MB")
        for title, name in SHAPES.items():
            ours, cells = measure(shape, name, 1), ["", ""]
            if self.options.release is not None:
                theirs = measure(shape, name, 1, python=self.options.release, limit=RIVAL_SECONDS)
                harness.speedups(title, [ours], [theirs])
                cells = [seconds([theirs]), f"{theirs.megabytes:,.0f}" * theirs.finished]
            row(title, seconds([ours]), seconds(checked([ours])), f"{ours.megabytes:,.0f}", *cells)

    def within(self) -> None:
        header("2,000 nodes, 20,000 edges, within", "ours", "verify", "HiGHS", "times faster", "worst seed")
        for kind in ("partition", "graphic"):
            ours = self.each_seed(within, kind, False)
            theirs = self.each_seed(within, kind, True, limit=RIVAL_SECONDS)
            ratios = self.speedup(kind, ours, theirs, 0)[:2]
            row(f"a {kind} matroid", seconds(ours), seconds(checked(ours)), seconds(theirs), *ratios)


if __name__ == "__main__":
    sys.exit(harness.main(Capacities, __doc__))
