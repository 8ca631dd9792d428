"""Tie-heavy random instances, where the engine's faults hide, and a shrinker for any that fail.

    python tests/ties.py --count 100000 --storage sparse dense --jobs 2

Each instance is solved with every invariant check on, and its certificate is verified. A failure is shrunk
and printed as a problem file, to add to tests/cases/ties.json.
"""

import argparse
import json
import random
import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import combinations
from typing import NamedTuple
from unittest import mock

import numpy as np

import matroid_parity as mp
from matroid_parity import _engine
from matroid_parity._engine import driver, solve_parity
from matroid_parity._engine.tableau import greedy_tableau


class Instance(NamedTuple):
    prime: int
    rows: int
    lines: list  # of (column, column, weight); a column maps row to value
    plain_start: bool = False

    def entries(self):
        columns = [column for line in self.lines for column in line[:2]]
        return [(row, index, value) for index, column in enumerate(columns) for row, value in column.items()]

    def problem(self):
        matrix = np.zeros((self.rows, 2 * len(self.lines)), dtype=np.int64)
        for row, column, value in self.entries():
            matrix[row, column] = value
        return mp.Problem(matrix, [line[2] for line in self.lines], field=self.prime)

    def document(self):
        return {
            "field": f"GF({self.prime})",
            "matrix": {"shape": [self.rows, 2 * len(self.lines)], "entries": self.entries()},
            "weights": [line[2] for line in self.lines],
        }


def generate(seed, rows=(16, 160), heaviest=(0, 1, 3)):
    """About as many lines as rows, of a few kinds, each on rows that lie close together."""
    rng = random.Random(seed)
    prime, count = rng.choice([2, 3]), 2 * rng.randint(rows[0] // 2, rows[1] // 2)
    reach, top = min(count, rng.choice([4, 6, 8, 12, 24])), rng.choice(heaviest)
    kinds = rng.sample(["matching", "graphic", "triangle", "three"], rng.randint(1, 4))

    def line():
        start = rng.randrange(count)
        near = [(start + step) % count for step in range(reach)]
        a, b, c = rng.sample(near, 3)
        match rng.choice(kinds):
            case "matching":
                return {a: 1}, {b: 1}
            case "graphic":
                return {a: 1, b: -1}, dict(zip(rng.sample(near, 2), (1, -1), strict=True))
            case "triangle":
                return {a: 1, b: -1}, {a: 1, c: -1}
        return [{row: rng.randrange(1, prime) for row in rng.sample(near, 3)} for _ in range(2)]

    lines = [(*line(), rng.randint(0, top)) for _ in range(int(count * rng.uniform(0.7, 1.8)))]
    if rng.random() < 0.7:  # makes it feasible, so that the run reaches its last augmentation
        lines += [({row: 1}, {row + 1: 1}, top) for row in range(0, count, 2)]
    return Instance(prime, count, lines, plain_start=seed % 2 == 1)


def plain_greedy(*arguments, weights):
    return greedy_tableau(*arguments)


def checked_optimum(problem, storage="auto", plain_start=False):
    """The least weight of a parity base, or None. Raises if an invariant or the certificate fails.

    A plain start does not prefer whole lines among equal weights, which leaves the search more to do.
    """
    with (
        mock.patch.object(_engine, "solve_parity", partial(solve_parity, checks=True, storage=storage)),
        mock.patch.object(driver, "greedy_tableau", plain_greedy if plain_start else greedy_tableau),
    ):
        try:
            answer = mp.min_weight_parity_base(problem)
        except mp.Infeasible as infeasible:
            answer = infeasible
    mp.verify(problem, answer)
    return getattr(answer, "weight", None)


def fault(instance, storages):
    """What goes wrong with this instance, or None."""
    try:
        problem = instance.problem()
        optima = {checked_optimum(problem, storage, instance.plain_start) for storage in storages}
    except Exception as error:
        return repr(error)
    return None if len(optima) == 1 else f"the storages disagree: {optima}"


def smaller(instance):
    """The instances that lack one line, or have one weight or entry less."""
    lines = instance.lines
    for kept in combinations(lines, len(lines) - 1):
        yield instance._replace(lines=list(kept))
    for index, (first, second, weight) in enumerate(lines):
        simpler = [(first, second, 0)] if weight else []
        simpler += [({r: x for r, x in first.items() if r != row}, second, weight) for row in first]
        simpler += [(first, {r: x for r, x in second.items() if r != row}, weight) for row in second]
        for line in simpler:
            yield instance._replace(lines=[*lines[:index], line, *lines[index + 1 :]])


def shrink(instance, fails):
    while instance.lines and (found := next(filter(fails, smaller(instance)), None)):
        instance = found
    return instance


def fault_of_seed(seed, storages):
    return fault(generate(seed), storages)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--count", type=int, default=1000)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--storage", nargs="+", choices=["auto", "sparse", "dense"], default=["auto"])
    parser.add_argument("--jobs", type=int, default=1)
    options = parser.parse_args()
    seeds = range(options.first, options.first + options.count)
    with ProcessPoolExecutor(options.jobs) as pool:
        faults = pool.map(partial(fault_of_seed, storages=options.storage), seeds, chunksize=100)
        for seed, found in zip(seeds, faults, strict=True):
            if found:
                pool.shutdown(cancel_futures=True)
                print(f"seed {seed}: {found}", flush=True)
                print(json.dumps(shrink(generate(seed), partial(fault, storages=options.storage)).document()))
                return 1
    print(f"{options.count:,} instances passed with {' and '.join(options.storage)} rows")
    return 0


if __name__ == "__main__":
    sys.exit(main())
