"""Check the applications against other people's instances, and time them.

    python benchmarks/known_answers.py DATA_FOLDER [--sources NAME ...] [--most-edges N] [--time-limit S]

Each decoded answer and its certificate are checked too. A time is the processor time of the public call.
"""

import argparse
import sys
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))

from known_cases import SOURCES

import matroid_parity as mp


def run(case, time_limit):
    """The seconds that the call took, and whether it gave the known answer in time."""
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
        return seconds, False
    return seconds, True


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("data", type=Path, help="the folder with matching/, tsplib/, graphs/ and parity/")
    parser.add_argument("--sources", nargs="+", choices=SOURCES, default=SOURCES, metavar="NAME")
    parser.add_argument("--most-edges", type=int, default=250_000, help="default: TSPLIB up to 700 nodes")
    parser.add_argument("--time-limit", type=float, help="seconds for each case")
    parser.add_argument("--slowest", type=int, default=1, help="the number of cases to list for each source")
    options = parser.parse_args()
    if not options.data.is_dir():
        parser.error(f"{options.data} is not a folder")
    failures = 0
    print(f"{'source':18} {'cases':>6} {'right':>6} {'seconds':>8}  slowest")
    for source in options.sources:
        cases = [case for case in SOURCES[source](options.data) if case.size <= options.most_edges]
        runs = sorted(((*run(case, options.time_limit), case.name) for case in cases), reverse=True)
        right, total = sum(agreed for _, agreed, _ in runs), sum(seconds for seconds, _, _ in runs)
        slowest = ", ".join(f"{name} {seconds:.2f}" for seconds, _, name in runs[: options.slowest])
        print(f"{source:18} {len(runs):6} {right:6} {total:8.1f}  {slowest}", flush=True)
        failures += len(runs) - right
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
