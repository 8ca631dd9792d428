"""Both searches on seeded, tie-heavy problems of unit columns: python tests/matching_trials.py FIRST COUNT

Each trial verifies Edmonds' answer and compares it with the paper's. One in four then changes the question,
goes on from that answer, and verifies again.
"""

import random
import sys

import numpy as np

import matroid_parity as mp
from matroid_parity._base.columns import Columns
from matroid_parity._base.control import Control
from matroid_parity._solve.objectives import solve


def edges_of(rows, rng):
    shape = rng.choice(["random", "random", "near", "bipartite", "triangles", "dense"])
    count = rng.randint(0, rows * (min(rows, 30) if shape == "dense" else 4))
    left = rng.randint(1, rows)
    for _ in range(count):
        u = rng.randrange(rows)
        if shape == "near":
            yield u, (u + rng.randint(1, 4)) % rows
        elif shape == "bipartite":
            yield rng.randrange(left), rng.randrange(left - 1, rows)
        elif shape == "triangles":
            block = 3 ** rng.choice([1, 1, 1, 2, 2, 3, 6])
            yield u, min(rows - 1, u // block * block + rng.randrange(block))
        else:
            yield u, rng.randrange(rows)
    if rng.random() < 0.5:
        yield from zip(range(0, rows, 2), range(1, rows, 2), strict=False)


def weights_of(rows, ends, rng):
    count = len(ends) // 2
    top, low = rng.choice([0, 1, 2, 3, 10, 1000]), rng.choice([0, 0, 1, -1])
    weights = [rng.randint(min(0, low * top), top) + max(0, low) for _ in range(count)]
    if rng.random() < 0.1:
        fees = [rng.randint(0, top) for _ in range(rows)]
        weights = [fees[u] + fees[v] for u, v in zip(ends[::2], ends[1::2], strict=True)]
    kind = rng.random()
    if kind < 0.15:
        scale = rng.choice([2**52, 2**56, 10**25, 10**25, 2**118, 10**60])
        return [weight * scale + rng.randint(0, 1) for weight in weights]
    return [weight / 7 for weight in weights] if kind < 0.2 else weights


def objective_of(rows, count, rng):
    size = rng.choice(["base", "base", "any", "max", rng.randint(0, rows // 2 + 1), rows // 2])
    marked = rng.sample(range(count), min(count, rng.choice([0, 0, 0, 1, 2, 4])))
    split = rng.randint(0, len(marked))
    return mp.Objective(rng.random() < 0.5, size, marked[:split], marked[split:])


def trial(seed):
    rng = random.Random(seed)
    rows = rng.randint(1, rng.choices([8, 20, 60, 300], [30, 50, 18, 2])[0])
    field, zeros = rng.choice([2, 2, 7, "Q"]), rng.choice([0, 0, 0, 0.05])
    ends = [end for edge in edges_of(rows, rng) for end in edge]
    numbers = np.random.default_rng(seed)
    kept = numbers.random(len(ends)) >= zeros
    entries = np.array([1, 3, -5])[numbers.integers(3, size=kept.sum())]
    matrix = Columns(rows, np.append(0, kept.cumsum()), np.array(ends, dtype=np.int32)[kept], entries)
    weights = weights_of(rows, ends, rng)
    problem, objective = mp.Problem(matrix, weights, field=field), objective_of(rows, len(weights), rng)
    found = verified(problem, objective)
    assert found.certificate._matching is not None
    assert value(found, objective) == value(answer(problem, objective, method="parity"), objective)
    for _ in range(rng.choice([0, 0, 0, 3])):
        for line in rng.sample(range(len(weights)), min(len(weights), rng.choice([0, 1, 3]))):
            weights[line] = rng.choice(weights) * rng.choice([1, 1, 2, -1])
        chosen = found.certificate.lines or ()
        if rng.random() < 0.3:
            objective = objective_of(rows, len(weights), rng)
        elif chosen:
            objective = mp.Objective(objective.maximize, objective.size, (), [rng.choice(chosen)])
        found = verified(mp.Problem(matrix, weights, field=field), objective, start=found.certificate)


def answer(problem, objective, **options):
    try:
        return solve(problem, objective, Control(), None, **options)
    except mp.Infeasible as error:
        return error


def verified(problem, objective, **options):
    found = answer(problem, objective, **options)
    mp.verify(problem, found, objective=objective)
    return found


def value(found, objective):
    if isinstance(found, mp.Infeasible):
        return None
    return found.weight, objective.size == "any" or len(found.lines)


if __name__ == "__main__":
    first, count = map(int, sys.argv[1:])
    for seed in range(first, first + count):
        try:
            trial(seed)
        except BaseException:
            print(f"seed {seed} fails")
            raise
    print(f"{count:,} trials passed")
