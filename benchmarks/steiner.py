"""Steiner trees beside networkx's, by Mehlhorn's method.

large      road maps, grids, hypercubes and dense graphs: time, weight and memory
hard       the kinds that heuristics find hard, and the worst times that we know
small      kinds like those of PACE's exact tracks, on three seeds: weight beside a longer search's
published  the files of DATA/steiner, whose answers.json gives each one's "optimum"
"""

from __future__ import annotations

import argparse
import json
import math
import resource
import sys
from itertools import product
from pathlib import Path
from random import Random
from statistics import fmean, median
from typing import Any

import harness
import networkx as nx
import shapes
import steiner_graphs
from harness import Timing, header, measure, row, timed

import matroid_parity as mp

SHARES = (0.01, 0.1, 0.5)
LARGE = {
    "roads, 80,000": ("roads", 80_000),
    "roads, 800,000": ("roads", 800_000),
    **{f"grid, {share:.0%}": ("grid", 250, share) for share in SHARES},
    **{f"hypercube, {share:.0%}": ("words", 14, 2, share) for share in SHARES},
    **{f"dense, {share:.0%}": ("dense", 2000, 200_000, share) for share in SHARES},
}
HARD = {
    "hc10u": ("even_cube", 10),
    "hc12u": ("even_cube", 12),
    "even cube, weighted": ("even_cube", 11, (100, 110)),
    "words of 7 in 3 letters": ("words", 7, 3, 0.1, (100, 110)),
    "set cover": ("cover", 300, 3000, 6, (100, 110)),
    "incidence": ("incidence", 640, 4135, 0.25),
    "chip": ("chip", 200, 0.06),
    "groups": ("groups", 100, 1000),
    "star": ("star", 2000),
}
SMALL = {
    "grid with holes": [("chip", 40, 0.012), ("chip", 70, 0.008), ("chip", 50, 0.05)],
    "incidence": [("incidence", 80, 350, 0.2), ("incidence", 160, 812, 0.15), ("incidence", 320, 1845, 0.1)],
    "hypercube": [("even_cube", 6, (100, 110)), ("words", 5, 3, 0.1, (100, 110)), ("words", 8, 2, 0.12)],
    "rectilinear": [("hanan", 25, 15), ("hanan", 60, 25, 30), ("hanan", 50, 50)],
    "groups and covers": [("groups", 20, 30), ("cover", 40, 150, 4)],
    "random": [("dense", 1000, 2000, 0.02, (1, 10)), ("dense", 500, 5000, 0.05, (1, 10))],
    "geometric and grid": [("geometric", 800, 8, 0.04), ("grid", 35, 0.1)],
}
FIELDS = ("lower_bound", "hypertree_weight", "decoded_weight", "weight")


def networkx_tree(G: nx.Graph, terminals: list[Any]) -> tuple[float, float]:
    """Its seconds and weight. It needs a connected graph."""
    if not nx.is_connected(G):
        G = G.subgraph(nx.node_connected_component(G, terminals[0])).copy()
    seconds, tree = timed(lambda: nx.approximation.steiner_tree(G, terminals, method="mehlhorn"))
    return seconds, math.fsum(length for _, _, length in tree.edges(data="weight"))


def solve(G: nx.Graph, terminals: list[Any], rival: bool, **keywords: Any) -> Timing:
    """The `optimum` is a dict of figures. With no `rival` it holds only our weights."""
    mp.steiner_tree(nx.star_graph(4), range(1, 5))  # so that the time of imports is left out
    before = harness.peak_megabytes(resource.getrusage(resource.RUSAGE_SELF))
    seconds, tree = timed(lambda: mp.steiner_tree(G, terminals, **keywords))
    figures = {name: getattr(tree, name) for name in FIELDS}
    if not rival:
        return Timing(seconds, figures)
    figures["MB"] = harness.peak_megabytes(resource.getrusage(resource.RUSAGE_SELF)) - before
    figures["size"] = f"{len(G):,}", f"{G.number_of_edges():,}", f"{len(terminals):,}"
    checking, _ = timed(lambda: mp.verify(tree.problem, tree))
    figures["networkx s"], figures["networkx"] = networkx_tree(G, terminals)
    return Timing(seconds, figures, verify_seconds=checking)


def generated(
    recipe: tuple[Any, ...], rival: bool = True, effort: float | None = None, seed: int = 1
) -> Timing:
    kind, *arguments = recipe
    if kind == "roads":
        G, terminals = shapes.roads(*arguments, Random(seed))[1]
    else:
        G, terminals = getattr(steiner_graphs, kind)(Random(seed), *arguments)
    return solve(G, terminals, rival, **({} if effort is None else {"effort": effort}))


def stored(path: Path, rival: bool = True) -> Timing:
    G = mp.read_graph(path)
    return solve(G, G.graph["terminals"], rival)


class Steiner(harness.Benchmark):
    sections = ("large", "hard", "small", "published")

    @staticmethod
    def add_options(parser: argparse.ArgumentParser) -> None:
        parser.add_argument("--only", nargs="*", default=[""], help="graphs whose names hold one of these")
        parser.add_argument("--release", metavar="PYTHON", help="also time the release that this one has")
        parser.add_argument(
            "--effort", type=float, help="also solve the hard and the small graphs with this effort"
        )

    def _wanted(self, name: str) -> bool:
        return any(part in name for part in self.options.only)

    def _compare(self, recipes: dict[str, tuple[Any, ...]], effort: float | None = None) -> list[Timing]:
        sizes, times = ("nodes", "edges", "terminals"), ("time", "networkx", "verify")
        longer = [f"weight / that at effort {effort:g}"] if effort else []
        header("graph", *sizes, *times, "MB", "weight / bound", "weight / networkx's", *longer)
        runs = []
        for name in filter(self._wanted, recipes):
            runs.append(run := measure(generated, recipes[name]))
            found = run.optimum
            others = [found["lower_bound"], found["networkx"]]
            if effort:
                others.append(measure(generated, recipes[name], False, effort).optimum["weight"])
            seconds = (f"{time:.2f} s" for time in (run.seconds, found["networkx s"], run.verify_seconds))
            ratios = (f"{found['weight'] / other:.4f}" for other in others)
            row(name, *found["size"], *seconds, f"{found['MB']:.0f}", *ratios)
            self.target(f"{name}, weight over networkx's", found["weight"] / found["networkx"], most=1)
            self.target(f"{name}, MB beyond the graph", found["MB"], most=2000)
        return runs

    def large(self) -> None:
        if runs := self._compare(LARGE):
            ratio = sum(run.seconds for run in runs) / sum(run.optimum["networkx s"] for run in runs)
            print(f"\nIn all {ratio:.2f} times networkx's time;", self.target("time", ratio, most=3))
        if self.options.release and self._wanted(name := "roads, 80,000"):
            old = measure(generated, LARGE[name], False, python=self.options.release)
            ratio = measure(generated, LARGE[name]).optimum["weight"] / old.optimum["weight"]
            goal = self.target(f"{name}, weight over the release's", ratio, most=1.002)
            print(
                f"On {name} the release takes {old.seconds:.1f} s; our tree weighs {ratio:.4f} of its; {goal}"
            )

    def hard(self) -> None:
        self._compare(HARD, self.options.effort)

    def small(self) -> None:
        """The optima are unknown, so each weight is set beside the least of any run."""
        columns = ["ours", "longer search", *(["release"] if self.options.release else [])]
        header("kind", *columns, "our worst", "our slowest")
        ours = []
        for name in filter(self._wanted, SMALL):
            ratios, seconds = [], []
            for recipe, seed in product(SMALL[name], (201, 202, 203)):
                runs = [generated(recipe, False, effort, seed) for effort in (None, self.options.effort or 5)]
                if self.options.release:
                    runs.append(measure(generated, recipe, False, None, seed, python=self.options.release))
                weights = [run.optimum["weight"] for run in runs]
                ratios.append([weight / min(weights) for weight in weights])
                seconds.append(runs[0].seconds)
            by_run = list(zip(*ratios, strict=True))
            ours += by_run[0]
            row(
                name,
                *(f"{fmean(own):.4f}" for own in by_run),
                f"{max(by_run[0]):.4f}",
                f"{max(seconds):.2f} s",
            )
        if ours:
            print(
                f"\nThe mean is {fmean(ours):.5f};",
                self.target("mean on small graphs", fmean(ours), most=1.0005),
            )

    def published(self) -> None:
        if self.options.data is None:
            raise SystemExit("this section needs --data")
        folder = self.options.data / "steiner"
        answers = json.loads((folder / "answers.json").read_text())
        runs = {name: measure(stored, folder / name) for name in filter(self._wanted, answers)}
        if not runs:
            return
        keys = (*FIELDS, "networkx")
        ratios = {
            name: {key: run.optimum[key] / answers[name]["optimum"] for key in keys}
            for name, run in runs.items()
        }
        header("", *keys)
        for group in sorted({name.partition("/")[0] for name in runs}):
            own = [found for name, found in ratios.items() if name.startswith(group)]
            row(f"{group}, mean", *(f"{fmean(found[key] for found in own):.4f}" for key in keys))
        means = {key: fmean(found[key] for found in ratios.values()) for key in keys}
        row("all, mean", *(f"{mean:.4f}" for mean in means.values()))
        worst = (max((found[key] for found in ratios.values()), key=lambda x: abs(x - 1)) for key in keys)
        row("all, worst", *(f"{ratio:.4f}" for ratio in worst))
        for name, found in ratios.items():
            if not found["lower_bound"] <= 1 <= found["weight"] <= found["networkx"]:
                self.missed.append(f"{name}: bound, optimum, tree and networkx's tree are out of order")
        optimal = sum(found["weight"] == 1 for found in ratios.values())
        proved = sum(found["weight"] == found["lower_bound"] for found in ratios.values())
        print(f"\n{len(runs)} files: {optimal} optimal, {proved} proved so. The mean weight is", end=" ")
        print(self.target("mean weight", means["weight"], most=1.0005))
        times = [run.seconds for run in runs.values()]
        print(f"{sum(times):.2f} s in all; median {median(times):.3f} s; slowest {max(times):.2f} s")
        if self.options.release:
            old = sum(
                measure(stored, folder / name, False, python=self.options.release).seconds for name in runs
            )
            goal = self.target("time over the release's", sum(times) / old, most=0.1)
            print(f"The release takes {old:.1f} s, and we {sum(times) / old:.3f} of that; {goal}")


if __name__ == "__main__":
    sys.exit(harness.main(Steiner, __doc__))
