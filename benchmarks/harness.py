"""What the benchmarks share: timed calls in processes of their own, Markdown tables, and targets.

A workload is a function of a module in this folder that makes its input and returns a `Timing`. A script
subclasses `Benchmark` with a method for each section, and passes the class to `main`.
"""

from __future__ import annotations

import argparse
import importlib
import math
import operator
import os
import pickle
import resource
import signal
import subprocess
import sys
import time
import traceback
from collections.abc import Callable, Iterable, Sequence
from functools import cache, partial
from pathlib import Path
from statistics import median
from typing import Any, NamedTuple

CLOCK = "MATROID_PARITY_BENCHMARK_CLOCK"  # the variable that tells a workload's process which time to take
BRIEF = 0.2  # seconds
TURNS = 3

_limit = 0.0  # in a workload's process, the processor seconds that a timed call may take


class Timing(NamedTuple):
    seconds: float
    optimum: Any = None
    finished: bool = True  # if not, `seconds` is the limit that was reached
    verify_seconds: float | None = None
    megabytes: float = 0
    primes: int = 1


def clock() -> float:
    """Wall time, or with --busy processor time. `time.process_time` moves in ticks while a limit is set."""
    if os.environ.get(CLOCK) != "process_time":
        return time.perf_counter()
    return sum(resource.getrusage(resource.RUSAGE_SELF)[:2])


def timed(call: Callable[[], Any]) -> tuple[float, Any]:
    """The seconds and the result. A brief call runs up to five times, and its best time counts."""
    times: list[float] = []
    while len(times) < 5 and sum(times) < BRIEF:
        signal.setitimer(signal.ITIMER_PROF, _limit)
        started = clock()
        result = call()
        times.append(clock() - started)
    signal.setitimer(signal.ITIMER_PROF, 0)
    return min(times), result


@cache
def measure(
    workload: Callable[..., Timing], *arguments: Any, limit: float = 600, python: str = sys.executable
) -> Timing:
    """Run a workload in a new process of `python`, so that its peak memory is its own.

    It is stopped when a timed call has taken `limit` processor seconds.
    """
    server = _server(python)
    module = Path(sys.modules[workload.__module__].__file__).stem
    pickle.dump((module, workload.__name__, arguments, limit), server.stdin)
    server.stdin.flush()
    fields = pickle.load(server.stdout)
    if fields is None:
        raise SystemExit(f"{workload.__name__}{arguments} failed")
    return Timing(*fields)


def afresh(*workload: Any, **keywords: Any) -> Callable[[int], Timing]:
    """`measure` as a function of the seed, without its cache."""
    return partial(measure.__wrapped__, *workload, **keywords)


@cache
def _server(python: str) -> subprocess.Popen:
    program = [python, "-c", "import harness; harness.serve()"]
    folders = os.pathsep.join(filter(None, [str(Path(__file__).parent), os.environ.get("PYTHONPATH")]))
    variables = os.environ | {"PYTHONPATH": folders}
    return subprocess.Popen(program, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=variables)


def serve() -> None:
    """Fork for each request, with the imports done, as they are left out of every solver's time."""
    global _limit
    import networkx as nx

    import matroid_parity as mp

    small = mp.Problem([[1, 2], [3, 4]])
    mp.verify(small, mp.min_weight_parity_base(small))
    mp.min_weight_perfect_matching(nx.path_graph(2))
    replies = os.fdopen(os.dup(1), "wb", buffering=0)
    os.dup2(2, 1)  # whatever a rival prints is no reply
    while sys.stdin.buffer.peek():
        module, name, arguments, _limit = pickle.load(sys.stdin.buffer)
        workload = getattr(importlib.import_module(module), name)
        if os.fork() == 0:
            try:
                timing = workload(*arguments)
                megabytes = peak_megabytes(resource.getrusage(resource.RUSAGE_SELF))
                pickle.dump(tuple(timing._replace(megabytes=megabytes)), replies)
            except BaseException:
                traceback.print_exc()
                os._exit(1)
            os._exit(0)
        if status := os.waitstatus_to_exitcode(os.wait()[1]):
            pickle.dump((_limit, None, False) if status == -signal.SIGPROF else None, replies)


def peak_megabytes(usage: resource.struct_rusage) -> float:
    return usage.ru_maxrss / 1e6 * (1 if sys.platform == "darwin" else 1024)


class Benchmark:
    """Ratios are taken seed by seed, and a target must hold on the worst."""

    sections: Sequence[str] = ()
    most_to_verify = 2  # times the solve

    def __init__(self, options: argparse.Namespace) -> None:
        self.options = options
        self.seeds = range(1, options.seeds + 1)
        self.missed: list[str] = []
        self.ours: dict[str, list[Timing]] = {}

    @staticmethod
    def add_options(parser: argparse.ArgumentParser) -> None:
        """A script's own options."""

    def finish(self) -> None:
        """What follows the sections."""

    def each_seed(self, workload: Callable[..., Timing], *arguments: Any, **keywords: Any) -> list[Timing]:
        """The seed is the workload's last argument."""
        return [measure(workload, *arguments, seed, **keywords) for seed in self.seeds]

    def in_turns(self, *sides: Callable[[int], Timing]) -> list[list[Timing]]:
        """Each side's best run for each seed. They alternate, so a slow spell of the machine hits all."""
        bests = []
        for seed in self.seeds:
            turns = [[side(seed) for side in sides] for _ in range(TURNS)]
            bests.append([min(runs, key=lambda run: run.seconds) for runs in zip(*turns, strict=True)])
        return [list(runs) for runs in zip(*bests, strict=True)]

    def run(
        self, name: str, workload: Callable[..., Timing], *arguments: Any, **keywords: Any
    ) -> list[Timing]:
        """Time one of our own workloads."""
        return self.keep(name, self.each_seed(workload, *arguments, **keywords))

    def keep(self, name: str, runs: list[Timing]) -> list[Timing]:
        """Our own runs must finish, and their times are kept for the section `verify`."""
        self.ours[name] = runs
        if not all(run.finished for run in runs):
            self.missed.append(f"{name}: stopped at the limit")
        return runs

    def target(self, name: str, value: float, *, least: float = 0, most: float = math.inf) -> str:
        wanted = f"at least {least:.5g}" if least else f"at most {most:.5g}"
        if least <= value <= most:
            return wanted
        self.missed.append(f"{name}: {value:.3g}, where the target is {wanted}")
        return f"{wanted}: **missed**"

    def slowdown(self, name: str, slow: list[Timing], fast: list[Timing], most: float) -> tuple[str, ...]:
        """The cells "times as long", "worst seed" and "target"."""
        ratios = [a.seconds / b.seconds for a, b in zip(slow, fast, strict=True)]
        return f"{median(ratios):.2f}", f"{max(ratios):.2f}", self.target(name, max(ratios), most=most)

    def speedup(self, name: str, ours: list[Timing], theirs: list[Timing], least: float) -> tuple[str, ...]:
        """The cells "times faster", "worst seed" and "target". The optima must agree."""
        ratios = speedups(name, ours, theirs)
        over = "over " * any(not rival.finished for rival in theirs)
        goal = self.target(name, min(ratios), least=least)
        return f"{over}{figure(median(ratios))}", figure(min(ratios)), goal

    def verify(self) -> None:
        header("instance", "solve", "verify", "times as long", "worst seed", "target")
        for name, runs in self.ours.items():
            if all(run.verify_seconds is not None for run in runs):
                checks = [Timing(run.verify_seconds) for run in runs]
                cells = self.slowdown(f"verify {name}", checks, runs, self.most_to_verify)
                row(name, seconds(runs), seconds(checks), *cells)


def speedups(name: str, ours: Sequence[Timing], theirs: Sequence[Timing]) -> list[float]:
    """Stops if two optima disagree. A rival that gives a float has rounded the weights."""
    for mine, rival in zip(ours, theirs, strict=True):
        if mine.finished and rival.finished:
            agree = math.isclose if isinstance(rival.optimum, float) else operator.eq
            if not agree(mine.optimum, rival.optimum):
                raise SystemExit(f"{name}: our optimum is {mine.optimum}, but the rival's is {rival.optimum}")
    return [rival.seconds / mine.seconds for mine, rival in zip(ours, theirs, strict=True)]


def figure(ratio: float) -> str:
    return f"{ratio:,.0f}" if ratio >= 100 else f"{ratio:.3g}"


def seconds(runs: Iterable[Timing]) -> str:
    """The median."""
    ordered = sorted(runs, key=lambda run: run.seconds)
    middle = ordered[len(ordered) // 2]
    return f"{'' if middle.finished else 'over '}{middle.seconds:.3g} s"


def header(*titles: str) -> None:
    print()
    row(*titles)
    row("---", *["--:"] * (len(titles) - 1))


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def main(kind: type[Benchmark], description: str) -> int:
    """Run the sections that the command line names. The exit status is 1 if a target is missed."""
    parser = argparse.ArgumentParser(description=description, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("sections", nargs="*", metavar="SECTION", help=f"any of {', '.join(kind.sections)}")
    parser.add_argument("--data", type=Path, default=os.environ.get("MATROID_PARITY_DATA"))
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--busy", action="store_true", help="the machine is busy: take processor time")
    kind.add_options(parser)
    options = parser.parse_args()
    if unknown := set(options.sections) - set(kind.sections):
        parser.error(f"no such section: {', '.join(sorted(unknown))}")
    os.environ[CLOCK] = "process_time" if options.busy else "perf_counter"
    benchmark = kind(options)
    for section in options.sections or kind.sections:
        getattr(benchmark, section)()
    benchmark.finish()
    print("", *(f"Missed: {miss}" for miss in benchmark.missed), sep="\n")
    return 1 if benchmark.missed else 0
