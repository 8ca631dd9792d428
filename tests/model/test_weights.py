"""Weights and costs in arrays, against Python's own exact numbers."""

import math
import pickle
import random
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import matroid_parity as mp
from matroid_parity._certificate.costs import costs_of
from matroid_parity._model.floats import Scale, as_doubles
from matroid_parity._model.weights import Weights

RNG = np.random.default_rng(1)
COUNT = 600
TWOS = 2.0 ** np.arange(-1074, 1024)
TENS = np.array([float(f"1e{exponent}") for exponent in range(-323, 309)])
ANY_BITS = RNG.integers(0x7FF0 << 48, size=COUNT).view(np.float64)
WEIGHTS = {
    "distances": np.hypot(*RNG.random((2, COUNT))) * 1000,
    "signed": RNG.normal(size=COUNT),
    "cents": RNG.integers(-(10**6), 10**6, COUNT) / 100,
    "a late long one": np.append(np.arange(COUNT) / 4, 1 / 3),
    "whole": RNG.integers(100, size=COUNT).astype(float),
    "huge and whole": RNG.random(COUNT) * 1e19,
    "from singles": RNG.random(COUNT).astype(np.float32).astype(float),
    "binary fractions": RNG.integers(2**40, size=COUNT) / 2**20,
    "tied": RNG.choice([0, 0.1 + 0.2, 0.3, -1 / 3], COUNT),
    "wide": np.append(10 ** RNG.uniform(-30, 30, COUNT), 0),
    "any bits": ANY_BITS,
    "tiny": ANY_BITS[ANY_BITS < 1e-250],
    "zeros": np.zeros(4),
    "int64": np.append(RNG.integers(-(2**63), 2**63, COUNT), [-(2**63), 2**63 - 1]),
    "uint64": RNG.integers(2**64, size=COUNT, dtype=np.uint64),
    "small integers": RNG.integers(-9, 9, COUNT, dtype=np.int8),
    "mixed": [1, 0.5, -3, 1 / 7, 2**52],
    "objects": [Fraction(1, 3), Decimal("-1.5"), 10**30, 0.1],
    "none": [],
    "a few doubles": RNG.normal(size=9),
    "a few cents": [0.25, -1.1, 7.0],
}


def printed(weights):
    return [Fraction(str(weight)) for weight in weights]


@pytest.mark.parametrize("floats", [TWOS, TENS, *(WEIGHTS[name] for name in list(WEIGHTS)[:11])])
def test_doubles_are_the_decimals_that_they_print_as(floats):
    floats = np.concatenate([floats, np.nextafter(floats, 0), np.nextafter(floats, 1e308)])
    for some in (floats, floats[::97], *floats[::29, None]):
        scale, exact = Scale(some), printed(some.tolist())
        assert scale.denominator == math.lcm(*(value.denominator for value in exact))
        assert scale.times(some).tolist() == [value * scale.denominator for value in exact]


def test_narrow_floats_become_the_doubles_that_print_alike():
    singles = RNG.integers(0x7F80 << 16, size=20_000, dtype=np.int32).view(np.float32)
    for floats in (singles, np.arange(0x7C00, dtype=np.int16).view(np.float16)):
        assert as_doubles(-floats).tolist() == [float(str(value)) for value in -floats]


@pytest.mark.parametrize("name", WEIGHTS)
def test_weights_are_scaled_and_summed_exactly(name):
    weights, exact = Weights(WEIGHTS[name]), printed(WEIGHTS[name])
    assert weights.denominator == math.lcm(*(value.denominator for value in exact))
    assert weights.scaled().tolist() == [value * weights.denominator for value in exact]
    total = sum(exact[:50])
    assert weights.total(range(len(exact))[:50]) == (float(total) if weights.kind is float else total)
    again = pickle.loads(pickle.dumps(weights)).given
    assert list(map(repr, again)) == list(map(repr, weights.given))


@pytest.mark.parametrize("name", WEIGHTS)
@pytest.mark.parametrize("version", [1, 2])
def test_costs_follow_the_format_and_lie_within_their_coarse_bounds(name, version):
    rng = random.Random(name)
    problem = mp.Problem(np.zeros((6, 2 * len(WEIGHTS[name])), dtype=int), WEIGHTS[name])
    scaled = problem._weights.scaled().tolist()
    for size, marks in [("base", 0), ("any", 2), ("max", 0), ("max", 3)]:
        marked = rng.sample(range(len(scaled)), min(marks, len(scaled)))
        objective = mp.Objective(rng.random() < 0.5, size, marked[:1], marked[1:])
        plain = [-weight for weight in scaled] if objective.maximize else scaled
        if size == "max" and plain:
            reward = sum(map(abs, plain)) if version == 1 else max(plain) + 3 * (max(plain) - min(plain))
            plain = [cost - reward - 1 for cost in plain]
        spread = sum(map(abs, plain)) if version == 1 else 3 * max(map(abs, plain), default=0)
        signs = {line: 1 if line in objective.forbid else -1 for line in marked}
        plain = [cost + signs.get(line, 0) * (2 * spread + 1) for line, cost in enumerate(plain)]
        costs = costs_of(problem, objective, version)
        assert costs.exact().tolist() == plain
        assert costs.ceiling == spread - (2 * spread + 1) * len(objective.require)
        for coarse, cost in zip(costs.coarse.tolist(), plain, strict=True):
            assert coarse << costs.shift <= cost <= (coarse + costs.blur) << costs.shift
        assert costs.negative().tolist() == [cost < 0 for cost in plain]
        assert costs.only(np.arange(1, len(plain), 2)).least(5) == sum(sorted(plain[1::2])[:5])


@pytest.mark.parametrize("name", ["distances", "int64", "mixed", "objects"])
def test_taken_weights_are_those_that_would_be_read_anew(name):
    weights = Weights(WEIGHTS[name])
    numbers = np.arange(2 * len(weights))[::-1] // 2
    taken, anew = weights.take(numbers), Weights([weights.given[number] for number in numbers])
    assert list(map(repr, taken.given)) == list(map(repr, anew.given))
    assert (taken.scaled().tolist(), taken.total([0, 5])) == (anew.scaled().tolist(), anew.total([0, 5]))


def test_a_mixture_keeps_its_types():
    assert list(map(type, mp.Problem([[1] * 6], [1, 2.0, np.int8(3)]).weights)) == [int, float, int]


def test_a_data_frame_gives_its_cells_and_never_its_labels():
    matrix = [[1, 0, 1, 0], [0, 1, 1, 1]]
    assert mp.Problem(matrix, pd.DataFrame([7, 5])).weights == (7, 5)
    assert mp.Problem(matrix, pd.Series([0.1, 5], index=[1, 0], dtype="float32")).weights == (0.1, 5.0)
    assert mp.Problem(matrix, lines=pd.DataFrame([[3, 0], [1, 2]])).lines == ((3, 0), (1, 2))
    with pytest.raises(mp.InvalidInput, match="this table has 2 columns"):
        mp.Problem(matrix, pd.DataFrame([[7, 5]]))
    for missing in (pd.Series([7, None], dtype="Int64"), np.ma.array([7, 5], mask=[False, True])):
        with pytest.raises(mp.InvalidInput, match=r"weights\[1\]"):
            mp.Problem(matrix, missing)
