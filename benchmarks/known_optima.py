"""Solve and verify the rational files of parity/keink, and compare with parity/answers.json.

python benchmarks/known_optima.py DATA_FOLDER [--sizes-up-to ROWS]

For each file, print the time of the solve and of `verify` as multiples of one solve modulo one prime, beside
the number of primes that Hadamard's bound calls for.
"""

import argparse
import json
import math
import time
from pathlib import Path

import matroid_parity as mp

PRIME = 2**31 - 1


def timed(function, *arguments):
    """The result or the Infeasible error, and the processor time."""
    start = time.process_time()
    try:
        result = function(*arguments)
    except mp.Infeasible as error:
        result = error
    return result, time.process_time() - start


def hadamard_primes(problem):
    """For the integer matrix as it is given, by columns."""
    matrix = problem._columns
    values, starts = matrix.values.tolist(), matrix.starts.tolist()
    norms = [math.hypot(*values[starts[j] : starts[j + 1]]) for j in range(matrix.width)]
    logarithms = sorted((math.log(norm, PRIME) for norm in norms if norm), reverse=True)
    return int(sum(logarithms[: matrix.rows])) + 1


def cases(known, with_sizes):
    yield mp.min_weight_parity_base, (), known["min_weight_parity_base"]
    yield mp.max_weight_parity_base, (), known["max_weight_parity_base"]
    if with_sizes:
        for solver, sense in ((mp.min_weight_parity_set, "min"), (mp.max_weight_parity_set, "max")):
            for size, weight in enumerate([*known[f"{sense}_weight_by_size"], None]):
                yield solver, (size,), weight


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("data", type=Path)
    parser.add_argument("--sizes-up-to", type=int, default=100, metavar="ROWS", help="check every size too")
    options = parser.parse_args()
    folder = options.data / "parity"
    print(f"{'file':58} optima Hadamard primes  solve verify")
    for name, known in json.loads((folder / "answers.json").read_text()).items():
        if not name.startswith("keink/"):
            continue
        problem = mp.read_problem(folder / name)
        checks = list(cases(known, known["rows"] <= options.sizes_up_to))
        for solver, arguments, weight in checks:
            found, _ = timed(solver, problem, *arguments)
            mp.verify(problem, found)
            if getattr(found, "weight", None) != weight:
                raise SystemExit(f"{name}: {found.certificate.objective}: expected {weight}, found {found}")
        _, modular = timed(mp.min_weight_parity_base, mp.read_problem(folder / name, field=PRIME))
        found, solving = timed(mp.min_weight_parity_base, problem)
        _, verifying = timed(mp.verify, problem, found)
        print(
            f"{name:58} {len(checks):6} {hadamard_primes(problem):8} {len(found.certificate._proofs):6} "
            f"{solving / modular:6.1f} {verifying / modular:6.1f}",
            flush=True,
        )


if __name__ == "__main__":
    main()
