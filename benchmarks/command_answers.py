"""Check the installed command against the known answers in a data folder, and verify every certificate.

    python benchmarks/command_answers.py DATA_FOLDER [--only GROUP ...] [--command PROGRAM]

It needs only the standard library, so it can check an installation that has no extras.
"""

import argparse
import json
import subprocess
import tempfile
import time
from collections.abc import Iterator
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

LARGEST_TSPLIB = 700


class Case(NamedTuple):
    command: str
    files: list[Path]
    question: list[str]
    weight: object  # None if infeasible; for a Steiner tree, the optimum


def answers(folder: Path) -> Iterator[tuple[Path, dict]]:
    known = json.loads((folder / "answers.json").read_text(), parse_float=Decimal)
    return ((folder / name, facts) for name, facts in known.items())


def parity(data: Path) -> Iterator[Case]:
    for path, facts in answers(data / "parity"):
        if path.parent.name == "keink":
            yield Case("solve", [path], [], facts["min_weight_parity_base"])
            yield Case("solve", [path], ["--maximize"], facts["max_weight_parity_base"])


def tsplib(data: Path) -> Iterator[Case]:
    for path, facts in answers(data / "tsplib"):
        if facts["nodes"] <= LARGEST_TSPLIB:
            yield Case("matching", [path], ["--perfect"], facts["min_weight_perfect_matching"])


def dimacs(data: Path) -> Iterator[Case]:
    for path, facts in answers(data / "matching"):
        if path.suffix == ".edge":
            yield Case("matching", [path], [], facts["max_weight"])
            # The tool that computed these took no empty graph, whose perfect matching is the empty one.
            if facts["nodes"] and "computed_min_weight_perfect_matching" in facts:
                yield Case("matching", [path], ["--perfect"], facts["computed_min_weight_perfect_matching"])


def steinlib(data: Path) -> Iterator[Case]:
    for path, facts in answers(data / "steiner"):
        if path.parent.name == "steinlib":
            yield Case("steiner", [path], [], facts["optimum"])


def ranks(data: Path) -> Iterator[Case]:
    for path, facts in answers(data / "mtx"):
        for key, field in (("rank_Q", "Q"), ("rank_GF2", "2"), ("rank_GF3", "3")):
            if key in facts:
                yield Case("intersect", [path, path], ["--size", "max", "--field", field], facts[key])


GROUPS = {group.__name__: group for group in (parity, tsplib, dimacs, steinlib, ranks)}


def call(*words: object) -> tuple[int, dict, float]:
    """The exit status, the answer and the seconds."""
    started = time.perf_counter()
    done = subprocess.run([*map(str, words), "--json"], capture_output=True, text=True)
    answer = json.loads(done.stdout, parse_float=Decimal) if done.stdout else {"message": done.stderr}
    return done.returncode, answer, time.perf_counter() - started


def is_right(case: Case, status: int, answer: dict) -> bool:
    if case.weight is None:
        return status == 1 and answer.get("status") == "infeasible"
    if status != 0:
        return False
    if case.command == "steiner":
        return answer["lower_bound"] <= case.weight <= answer["weight"] <= 5 * case.weight / 3
    return answer["weight"] == case.weight


def check(program: str, case: Case, proof: Path) -> tuple[bool, float]:
    """Whether the answer is right and its certificate proves the same, and the seconds to solve."""
    proof.unlink(missing_ok=True)
    status, answer, solving = call(program, case.command, *case.files, *case.question, "--certificate", proof)
    verify_status, verdict, verifying = call(program, "verify", *case.files, proof)
    proved = verify_status == 0 and all(
        verdict[theirs] == answer.get(ours) for theirs, ours in (("claim", "status"), ("weight", "weight"))
    )
    passed = is_right(case, status, answer) and proved
    name = " ".join([case.files[0].name, *case.question])
    print(
        f"{'ok   ' if passed else 'WRONG'} {name:58} {answer.get('weight')!s:>12} (known {case.weight})"
        f"  solve {solving:.1f} s, verify {verifying:.1f} s",
        flush=True,
    )
    if not passed:
        print(f"      {answer['message']}\n      {verdict['message']}")
    return passed, solving


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("data", type=Path, help="the folder with parity/, tsplib/, matching/, steiner/, mtx/")
    parser.add_argument("--only", nargs="+", choices=GROUPS, default=list(GROUPS), metavar="GROUP")
    parser.add_argument("--command", default="matroid-parity", help="the program to run")
    arguments = parser.parse_args()
    summary, failed = [], False
    with tempfile.TemporaryDirectory() as scratch:
        for group in arguments.only:
            cases = GROUPS[group](arguments.data)
            results = [check(arguments.command, case, Path(scratch, "proof.json")) for case in cases]
            passes, seconds = zip(*results, strict=True)
            summary.append(
                f"{group}: {sum(passes)} of {len(passes)} right; slowest solve {max(seconds):.1f} s"
            )
            failed |= not all(passes)
    print(*summary, sep="\n")
    return int(failed)


if __name__ == "__main__":
    raise SystemExit(main())
