"""Check the library and the command against other people's instances, and verify every certificate.

    python benchmarks/known_answers.py DATA_FOLDER [--sources NAME ...] [--command PROGRAM]

A time is the processor time of the public call, or of the command that solves. The sources whose names start
with "command_" run PROGRAM, which may be that of another installation.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from decimal import Decimal
from functools import partial
from itertools import zip_longest
from pathlib import Path
from typing import NamedTuple

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))

from harness import header, peak_megabytes, row
from known_cases import SOURCES, Case

import matroid_parity as mp

MOST_ROWS_FOR_SIZES = 100


class Run(NamedTuple):
    seconds: float
    name: str
    right: bool
    megabytes: float = 0  # of a command: the peak of the solve and of verify


class Command(NamedTuple):
    command: str
    files: list[Path]
    question: list[str]
    weight: object  # None if infeasible; for a Steiner tree, the optimum


def files(folder: Path) -> Iterator[tuple[Path, dict]]:
    known = json.loads((folder / "answers.json").read_text(), parse_float=Decimal)
    return ((folder / name, facts) for name, facts in known.items())


def rationals(data: Path) -> Iterator[Case]:
    """The bases and curves of each file, and a solve for every size of the small ones."""

    def check(problem, solution):
        mp.verify(problem, solution)
        return solution.weight

    def check_curve(facts, sense, problem, curve):
        """The number of wrong or missing points."""
        mp.verify(problem, curve)
        return sum(
            ours != known for ours, known in zip_longest(curve.weights, facts[f"{sense}_weight_by_size"])
        )

    for path, facts in files(data / "parity"):
        for sense in ("min", "max") if path.parent.name == "keink" else ():
            base, sets = f"{sense}_weight_parity_base", getattr(mp, f"{sense}_weight_parity_set")
            read = partial(mp.read_problem, path)
            yield Case(f"{path.stem} {base}", 0, facts[base], read, getattr(mp, base), check)
            curve = partial(mp.weight_by_size, maximize=sense == "max")
            yield Case(f"{path.stem} {sense} curve", 0, 0, read, curve, partial(check_curve, facts, sense))
            if facts["rows"] <= MOST_ROWS_FOR_SIZES:
                for size, weight in enumerate([*facts[f"{sense}_weight_by_size"], None]):
                    yield Case(
                        f"{path.stem} {sense} {size}", 0, weight, read, partial(sets, size=size), check
                    )


def parity(data: Path) -> Iterator[Command]:
    for path, facts in files(data / "parity"):
        if path.parent.name == "keink":
            yield Command("solve", [path], [], facts["min_weight_parity_base"])
            yield Command("solve", [path], ["--maximize"], facts["max_weight_parity_base"])


def tsplib(data: Path) -> Iterator[Command]:
    for path, facts in files(data / "tsplib"):
        yield Command("matching", [path], ["--perfect"], facts["min_weight_perfect_matching"])


def dimacs(data: Path) -> Iterator[Command]:
    for path, facts in files(data / "matching"):
        if path.suffix == ".edge":
            yield Command("matching", [path], [], facts["max_weight"])
            # The tool that computed these took no empty graph, whose perfect matching is the empty one.
            if facts["nodes"] and "computed_min_weight_perfect_matching" in facts:
                yield Command(
                    "matching", [path], ["--perfect"], facts["computed_min_weight_perfect_matching"]
                )


def steinlib(data: Path) -> Iterator[Command]:
    for path, facts in files(data / "steiner"):
        if path.parent.name == "steinlib":
            yield Command("steiner", [path], [], facts["optimum"])


def ranks(data: Path) -> Iterator[Command]:
    for path, facts in files(data / "mtx"):
        for key, field in (("rank_Q", "Q"), ("rank_GF2", "2"), ("rank_GF3", "3")):
            if key in facts:
                yield Command("intersect", [path, path], ["--size", "max", "--field", field], facts[key])


COMMANDS = {f"command_{group.__name__}": group for group in (parity, tsplib, dimacs, steinlib, ranks)}


LIBRARY = SOURCES | {"rationals": rationals}


def run_library(case: Case, time_limit: float | None) -> Run:
    seconds = 0.0

    def solve(given):
        nonlocal seconds
        start = time.process_time()
        try:
            return case.solve(given, time_limit=time_limit)
        finally:
            seconds = time.process_time() - start

    try:
        case.confirm(solve)
    except (AssertionError, mp.Error) as error:
        print(f"FAILED {case.name}: {type(error).__name__}: {error}", flush=True)
        return Run(seconds, case.name, False)
    return Run(seconds, case.name, True)


def call(*words: object) -> tuple[int, dict, float, float]:
    """The exit status, the answer, the processor seconds and the peak megabytes."""
    with subprocess.Popen([*map(str, words), "--json"], stdout=subprocess.PIPE, text=True) as process:
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    answer = json.loads(output or "{}", parse_float=Decimal)
    return os.waitstatus_to_exitcode(status), answer, usage.ru_utime + usage.ru_stime, peak_megabytes(usage)


def is_right(case: Command, status: int, answer: dict) -> bool:
    if case.weight is None:
        return status == 1 and answer.get("status") == "infeasible"
    if status != 0:
        return False
    if case.command == "steiner":
        return answer["lower_bound"] <= case.weight <= answer["weight"] <= 5 * case.weight / 3
    return answer["weight"] == case.weight


def run_command(case: Command, program: str) -> Run:
    """The answer must be right, and its certificate must prove the same."""
    with tempfile.TemporaryDirectory() as scratch:
        proof = Path(scratch, "proof.json")
        question = case.command, *case.files, *case.question
        status, answer, seconds, solving = call(program, *question, "--certificate", proof)
        verify_status, verdict, _, verifying = call(program, "verify", *case.files, proof)
    proved = verify_status == 0 and all(
        verdict[theirs] == answer.get(ours) for theirs, ours in (("claim", "status"), ("weight", "weight"))
    )
    name, right = " ".join([case.files[0].name, *case.question]), is_right(case, status, answer) and proved
    if not right:
        messages = (reply.get("message") for reply in (answer, verdict))
        print(f"FAILED {name}, known to be {case.weight}", *messages, sep="\n    ", flush=True)
    return Run(seconds, name, right, max(solving, verifying))


def main() -> int:
    names = [*LIBRARY, *COMMANDS]
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("data", type=Path, help="the folder with matching/, tsplib/, parity/ and the rest")
    parser.add_argument(
        "--sources", nargs="+", choices=names, default=names, metavar="NAME", help="%(choices)s"
    )
    parser.add_argument("--most-edges", type=int, default=250_000, help="of a networkx graph for the library")
    parser.add_argument("--time-limit", type=float, help="seconds for each call of the library")
    parser.add_argument("--slowest", type=int, default=1, help="the number of cases to list for each source")
    parser.add_argument(
        "--command", default=Path(sys.executable).with_name("matroid-parity"), metavar="PROGRAM"
    )
    options = parser.parse_args()
    if not options.data.is_dir():
        parser.error(f"{options.data} is not a folder")
    failures = 0
    header("source", "cases", "right", "seconds", "slowest", "peak MB")
    # Commands go first: a child's peak memory counts what this process held when it started.
    for source in sorted(options.sources, key=lambda source: source in LIBRARY):
        if source in COMMANDS:
            runs = [run_command(case, options.command) for case in COMMANDS[source](options.data)]
        else:
            cases = (case for case in LIBRARY[source](options.data) if case.size <= options.most_edges)
            runs = [run_library(case, options.time_limit) for case in cases]
        runs.sort(reverse=True)
        right, peak = sum(run.right for run in runs), max((run.megabytes for run in runs), default=0)
        slowest = ", ".join(f"{run.name} {run.seconds:.2f}" for run in runs[: options.slowest])
        row(source, len(runs), right, f"{sum(run.seconds for run in runs):.1f}", slowest, round(peak) or "")
        failures += len(runs) - right
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
