"""Tie-heavy random instances, where the engine's faults hide, and a shrinker for any that fail.

    python tests/ties.py --count 100000 --storage sparse dense --jobs 2

Each instance is solved with every invariant check on, and its certificate is verified. A failure is shrunk
and printed as a problem file, to add to tests/cases/ties.json.
"""

import argparse
import json
import math
import random
import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from functools import partial
from typing import NamedTuple
from unittest import mock

import numpy as np

import matroid_parity as mp
from matroid_parity._base.control import Control
from matroid_parity._engine import Options, driver, sets
from matroid_parity._solve import runs, sleeping


class Instance(NamedTuple):
    prime: int
    rows: int
    lines: list  # of (column, column, weight); a column maps row to value
    plain_start: bool = False
    size: object = "base"  # or the `size` of a set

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


def generate(seed, rows=(16, 160), heaviest=(0, 1, 3), lines_a_row=(0.7, 1.8)):
    """By default about as many lines as rows, of a few kinds, each on rows that lie close together."""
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

    lines = [(*line(), rng.randint(0, top)) for _ in range(int(count * rng.uniform(*lines_a_row)))]
    if rng.random() < 0.7:  # makes it feasible, so that the run reaches its last augmentation
        lines += [({row: 1}, {row + 1: 1}, top) for row in range(0, count, 2)]
    return Instance(prime, count, lines, plain_start=seed % 2 == 1)


def with_chain(instance, rng):
    """Some of the instance's columns are also offered as singles, at about half the weight of their line."""
    chosen = rng.choices(instance.lines, k=rng.randint(2, instance.rows))
    singles = [(line[rng.randrange(2)], line[2] // 2 + rng.randint(0, 1)) for line in chosen]
    first, length = instance.rows, len(singles) + (len(singles) + instance.rows) % 2
    offers = [
        (singles[k // 2][0], {first + (k + 1) // 2: 1}, singles[k // 2][1])
        for k in range(len(singles) + length - 1)
    ]
    links = [({row: 1}, {row + 1: 1}, 0) for row in range(first, first + length - 1)]
    return instance._replace(rows=first + length, lines=instance.lines + offers + links)


def mixed(seed):
    """Three in four are dense, and half ask for a set. In a dense one the rows have fees, so that their
    cheapest lines crowd into the same rows, and others must wake."""
    rng = random.Random(f"mixed {seed}")
    if rng.random() < 0.25:
        instance = generate(seed)
    else:
        instance = generate(seed, rows=(6, 10), lines_a_row=(10, 50))
        fees = [rng.randint(0, rng.choice([0, 1, 3])) for _ in range(instance.rows)]
        lines = [(a, b, w + sum(fees[row] for row in a | b)) for a, b, w in instance.lines]
        instance = instance._replace(lines=lines)
    return with_objective(instance, rng)


def large(seed):
    """More rows and more weights, so that many trees and blossoms have events at the same moment."""
    instance = generate(seed, rows=(40, 400), heaviest=(2, 3, 5, 8), lines_a_row=(0.5, 2.5))
    return with_objective(instance, random.Random(f"large {seed}"))


def spread(seed):
    """Few ties, so that the clock moves between events and a missed alarm shows."""
    instance = generate(seed, rows=(10, 60), heaviest=(30, 1000, 10**6), lines_a_row=(1, 5))
    return with_objective(instance, random.Random(f"spread {seed}"))


def with_objective(instance, rng):
    size = rng.choice(["base", "base", "base", None, "max", rng.randint(0, instance.rows // 2)])
    if size is None:
        bonus = rng.choice(instance.lines)[2] + 1
        instance = instance._replace(lines=[(a, b, w - bonus) for a, b, w in instance.lines])
    if size == "base" and rng.random() < 0.2:
        instance = with_chain(instance, rng)
    return instance._replace(size=size)


def equal_split(columns, weights, control=None, options=None, *, chain=math.inf, reward=None):
    """The paper's start, which leaves the search far more to do."""
    weights = [*weights.tolist(), *[reward] * (0 if reward is None else columns.rows)]
    shares = [(4, 0) if chain <= 2 * line < columns.width else (2, 2) for line in range(len(weights))]
    potentials = [share * weight for weight, both in zip(weights, shares, strict=True) for share in both]
    return driver.Split(potentials, sorted(range(len(potentials)), key=potentials.__getitem__))


def plain_run(problem, checks=False):
    """The engine's state after it has looked for a base from the equal split."""

    def steer(run):
        outcome = driver.reach_a_base(run, chain=len(run.start))
        run.events["infeasible"] = not outcome.feasible and run.tableau.rank % 2 == 0
        return run

    split = equal_split(problem._columns, np.array(problem.weights, dtype=object))
    return driver.run_algorithm(
        problem.field._arithmetic, problem._columns, split, steer, Control(), Options(checks=checks)
    )


@contextmanager
def checking(storage="auto", plain_start=False, checks=True):
    """Turn the engine's `checks` on, and let lines sleep in problems however small.

    Yields a list, which gets for each round the numbers of lines that are awake and in all.
    """
    rounds, wholes, first_awake = [], [], sleeping._first_awake

    def counted_first_awake(instance, control):
        wholes.append(len(instance.costs))
        return first_awake(instance, control)

    def checked_search(setting, instance, control):
        rounds.append((len(instance.costs), wholes[-1]))
        options = setting.options._replace(checks=checks, storage=storage)
        return runs.search(setting._replace(options=options), instance, control)

    split = equal_split if plain_start else driver.first_split
    with (
        mock.patch.multiple(
            sleeping,
            search=checked_search,
            _first_awake=counted_first_awake,
            _LINES_A_ROW=8,
            _FEW_LINES=0,
            _CHEAPEST=1,
        ),
        mock.patch.object(driver, "first_split", split),
        mock.patch.object(sets, "first_split", split),
    ):
        yield rounds


def verified_optimum(problem, size="base"):
    """The least weight, or None. Raises if the certificate fails."""
    try:
        answer = (
            mp.min_weight_parity_base(problem, method="parity")
            if size == "base"
            else mp.min_weight_parity_set(problem, size, method="parity")
        )
    except mp.Infeasible as infeasible:
        answer = infeasible
    mp.verify(problem, answer)
    return getattr(answer, "weight", None)


def checked_optimum(problem, storage="auto", plain_start=False, size="base"):
    with checking(storage, plain_start):
        return verified_optimum(problem, size)


def trial(instance, storage, checks=True):
    """What goes wrong with this instance, or None; and whether lines slept and woke."""
    try:
        with checking(storage, instance.plain_start, checks) as rounds:
            verified_optimum(instance.problem(), instance.size)
    except Exception as error:
        return repr(error), Counter()
    return None, Counter(slept=int(rounds[0][0] < rounds[0][1]), woke=int(len(rounds) > 1))


def smaller(instance):
    """The instances that lack a run of lines, longest first, or have one weight or entry less."""
    lines = instance.lines
    for count in (2**k for k in reversed(range(max(1, len(lines) - 1).bit_length()))):
        for start in range(0, len(lines), count):
            yield instance._replace(lines=lines[:start] + lines[start + count :])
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


def trial_of_seed(seed, storages, family=mixed, checks=True):
    """The storages take turns, two seeds each, so that each meets both starts."""
    return trial(family(seed), storages[seed // 2 % len(storages)], checks)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--count", type=int, default=1000)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--storage", nargs="+", choices=["auto", "sparse", "dense"], default=["auto"])
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--large", action="store_true", help="instances of up to 400 rows")
    parser.add_argument("--spread", action="store_true", help="instances with few ties")
    parser.add_argument("--no-checks", action="store_true", help="only verify the certificates")
    options = parser.parse_args()
    family = large if options.large else spread if options.spread else mixed
    seeds = range(options.first, options.first + options.count)
    total = Counter()
    with ProcessPoolExecutor(options.jobs) as pool:
        run = partial(trial_of_seed, storages=options.storage, family=family, checks=not options.no_checks)
        trials = pool.map(run, seeds, chunksize=100)
        for seed, (fault, tally) in zip(seeds, trials, strict=True):
            total += tally
            if fault:
                pool.shutdown(cancel_futures=True)
                print(f"seed {seed}: {fault}", flush=True)
                small = shrink(
                    family(seed), lambda case: any(trial(case, kind)[0] for kind in options.storage)
                )
                print(f"size {small.size}:", json.dumps(small.document()))
                return 1
    print(f"{options.count:,} instances passed with {' and '.join(options.storage)} rows")
    print(f"lines slept in {total['slept']:,}, and woke in {total['woke']:,}")
    return 0


if __name__ == "__main__":
    sys.exit(main())
