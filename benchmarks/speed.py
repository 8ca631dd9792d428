"""Our times beside the rivals' in one run, as ratios with their targets.

    python benchmarks/speed.py [SECTION ...] [--data FOLDER] [--seeds N] [--plot FILE]

It prints Markdown tables, stops if two optima disagree, and exits with status 1 if a target is missed. A time
covers the whole public call, from the user's matrix or graph. Ratios are taken seed by seed; a target must
hold on the worst. Sections that need the data folder are left out without it.
"""

from __future__ import annotations

import argparse
import sys
from pathlib import Path
from statistics import geometric_mean, median

import harness
import lemon
import shape_workloads
import workloads
from harness import Timing, header, measure, row, seconds, speedups

MOST_MEGABYTES = 2000
MILP_CASES = [("graphic", 400), ("hypertree", 400), ("geo_hypertree", 200), ("sparse", 400)]
GROWTH_CASES = [("graphic", 800, 300), ("matching", 4000, 30), ("geo_matching", 2000, 30)]
PLOTTED = {
    "graphic": [100, 200, 400, 800, 2000, 8000],
    "hypertree": [100, 200, 400, 1000, 2000],
    "geo_hypertree": [100, 200, 400, 1000, 2000],
    "sparse": [100, 200, 400, 800],
    "matching": [400, 1000, 4000, 10000, 40000],
    "geo_matching": [400, 1000, 2000, 4000, 10000, 40000],
}
TSPLIB_FILES = ["pcb442", "att532", "gr666", "dsj1000", "pr1002", "u1060", "fl1400"]
WORST_CASES = ["chain_n10000", "random_n4000_m10000", "sparse_delta_n5004", "triangles_n10002"]
STEINER_FILES = ["pace2018/track3_instance098.gr", "pace2018/track3_instance099.gr"]


class Speed(harness.Benchmark):
    sections = ("milp", "matching", "dense", "growth", "size", "rationals", "verify", "files")

    def __init__(self, options: argparse.Namespace) -> None:
        super().__init__(options)
        self.rivals: dict[tuple[str, str], tuple[int, float]] = {}  # for the plot

    @staticmethod
    def add_options(parser: argparse.ArgumentParser) -> None:
        parser.add_argument("--rival-seconds", type=float, default=20, help="the limit of each MILP solver")
        parser.add_argument("--file-seconds", type=float, default=60, help="the limit on each file")
        parser.add_argument("--steiner", nargs="*", default=STEINER_FILES, help="paths within DATA/steiner")
        parser.add_argument("--plot", type=Path, help="draw time against size in this file")

    def finish(self) -> None:
        if self.options.plot:
            self.plot(self.options.plot)

    def milp(self) -> None:
        limit = self.options.rival_seconds
        header("instance", "ours", "better of SCIP and HiGHS", "times faster", "worst seed", "target")
        every = []
        for family, rows in MILP_CASES:
            name = f"`{family}` {rows:,}"
            ours, theirs = self.run(name, workloads.parity, family, rows), []
            for seed in self.seeds:
                best = Timing(limit, finished=False)
                for method in ("highs", "scip"):  # the second need not run longer than the first took
                    rival = measure(workloads.milp, family, rows, seed, method, best.seconds)
                    best = rival if rival.finished and rival.seconds < best.seconds else best
                theirs.append(best)
            every += speedups(name, ours, theirs)
            self.rivals[family, "MILP"] = rows, median(rival.seconds for rival in theirs)
            row(name, seconds(ours), seconds(theirs), *self.speedup(name, ours, theirs, 10))
        mean = geometric_mean(every)
        row("geometric mean", "", "", f"{mean:.0f}", "", self.target("geometric mean", mean, least=50))

    def matching(self) -> None:
        header("graph", "ours", "rustworkx", "times faster", "worst seed", "target", "networkx, seed 1")
        for family in ("matching", "geo_matching"):
            name = f"`{family}` 4,000 as a graph"
            ours = self.run(name, workloads.matching, family, 4000)
            theirs = [measure(workloads.matching, family, 4000, seed, "rustworkx") for seed in self.seeds]
            slow = [measure(workloads.matching, family, 4000, 1, "networkx", limit=240)]
            speedups(name, ours[:1], slow)
            self.rivals[family, "rustworkx"] = 4000, median(rival.seconds for rival in theirs)
            cells = *self.speedup(name, ours, theirs, 2), seconds(slow)
            row(f"`{family}` 4,000", seconds(ours), seconds(theirs), *cells)

    def dense(self) -> None:
        header("matrix", "ours", "FLINT's row reduction", "times as long", "worst seed", "target")
        name = "dense 1,000 × 4,000"
        ours = self.run(name, workloads.dense, 1000, 4000)
        theirs = [measure(workloads.dense, 1000, 4000, seed, "flint") for seed in self.seeds]
        row(name, seconds(ours), seconds(theirs), *self.slowdown(name, ours, theirs, 1.5))

    def growth(self) -> None:
        header("rows", "small", "large", "times as long", "worst seed", "target", "peak MB", "target")
        for family, rows, most in GROWTH_CASES:
            small, large = (
                self.run(f"`{family}` {n:,}", workloads.parity, family, n) for n in (rows, 10 * rows)
            )
            name, peak = f"`{family}` {rows:,} to {10 * rows:,}", max(run.megabytes for run in large)
            memory = f"{peak:.0f}", self.target(f"{name}, MB", peak, most=MOST_MEGABYTES)
            row(name, seconds(small), seconds(large), *self.slowdown(name, large, small, most), *memory)

    def size(self) -> None:
        header("lines of `graphic` 2,000", "time", "times a base's", "worst seed", "target")
        base = self.run("`graphic` 2,000", workloads.parity, "graphic", 2000)
        for size in (1, 250, 500, 750, 900, 999):
            runs = self.each_seed(workloads.exact_size, "graphic", 2000, size)
            row(f"exactly {size}", seconds(runs), *self.slowdown(f"exactly {size}", runs, base, 10))

    def rationals(self) -> None:
        if not self.options.data:
            return
        header("matrix", "over Q", "one prime", "primes by Hadamard", "primes used", "share", "target")
        files = sorted(self.options.data.glob("parity/keink/*_500_*.json"))
        for source in [*files, "sparse"]:
            name = f"`{source.stem}`" if source in files else f"`{source}` 500 over Q"
            exact, modular = (
                measure(workloads.rational, source, field) for field in ("Q", workloads.FIRST_PRIME)
            )
            self.ours[name] = [exact]
            hadamard = workloads.hadamard_primes(workloads.rational_problem(source, "Q"))
            share = exact.seconds / (hadamard * modular.seconds)
            goal = self.target(name, share, most=1 / 3) if source in files else "none"
            row(name, seconds([exact]), seconds([modular]), hadamard, exact.primes, f"{share:.2f}", goal)

    def files(self) -> None:
        if not self.options.data:
            return
        header("input", "ours", "verify", "peak MB", "rustworkx")
        data, limit = self.options.data, self.options.file_seconds
        cases = [(data / f"tsplib/{name}.tsp", "min_weight_perfect_matching") for name in TSPLIB_FILES]
        cases += [(data / f"matching/vanrantwijk/{name}.edge", "max_weight_matching") for name in WORST_CASES]
        cases += [(data / "steiner" / name, "steiner_tree") for name in self.options.steiner]
        for path, function in cases:
            ours, rival = measure(workloads.graph_file, path, function, limit=limit), ""
            if function != "steiner_tree":
                theirs = [measure(workloads.graph_file, path, function, "rustworkx", limit=limit)]
                speedups(path.name, [ours], theirs)
                rival = seconds(theirs)
            row(f"`{path.name}`", *usage(ours), rival)
        for terminals in (40, 400):
            paths = measure(workloads.grid_paths, 70, terminals, 1, limit=limit)
            row(f"S-paths in a 70 × 70 grid, {terminals} terminals", *usage(paths), "")

    def plot(self, path: Path) -> None:
        from matplotlib.figure import Figure

        figure = Figure(figsize=(8, 5), layout="constrained")
        axes = figure.subplots(subplot_kw={"xscale": "log", "yscale": "log"})
        for family, sizes in PLOTTED.items():
            runs = [self.each_seed(workloads.parity, family, n) for n in sizes]
            times = [[run.seconds for run in by_seed] for by_seed in runs]
            [line] = axes.plot(sizes, [median(by_seed) for by_seed in times], marker="o", label=family)
            axes.fill_between(
                sizes, [*map(min, times)], [*map(max, times)], color=line.get_color(), alpha=0.15
            )
            for rival, marker in (("MILP", "x"), ("rustworkx", "+")):
                if point := self.rivals.get((family, rival)):
                    axes.plot(*point, marker, color=line.get_color(), markersize=10)
            if "matching" in family and lemon.available():
                rivals = [self.each_seed(shape_workloads.sparse, family, n, "lemon") for n in sizes]
                medians = [median(run.seconds for run in by_seed) for by_seed in rivals]
                axes.plot(sizes, medians, "--", color=line.get_color())
        axes.plot([], [], "k--", label="LEMON")
        axes.plot([], [], "kx", label="better of SCIP and HiGHS")
        axes.plot([], [], "k+", label="rustworkx")
        axes.set(xlabel="rows", ylabel="seconds", title=f"Median and range of {len(self.seeds)} seeds")
        axes.grid(alpha=0.3)
        figure.legend(loc="outside right upper")
        figure.savefig(path, dpi=110)


def usage(run: Timing) -> tuple[str, ...]:
    if run.verify_seconds is None:
        return seconds([run]), "", ""
    return seconds([run]), f"{run.verify_seconds:.3g} s", f"{run.megabytes:.0f}"


if __name__ == "__main__":
    sys.exit(harness.main(Speed, __doc__))
