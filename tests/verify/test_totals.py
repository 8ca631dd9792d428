"""The checks add up weights by a shortcut for each type, and get what plain fractions give."""

from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

import matroid_parity as mp
from matroid_parity._applications.shared.checks import exact_total
from matroid_parity._model.numbers import exact_value

RANDOM = np.random.default_rng(1).normal(size=200)
WEIGHTS = {
    "cents": (1000 * RANDOM).round(2),
    "all digits": RANDOM,
    "single precision": RANDOM.astype(np.float32),
    "15 digits": (10**14 * RANDOM).round(1),
    "every scale": RANDOM * 10.0 ** np.arange(-100, 100),
    "tiny": RANDOM * 1e-20,
    "decimals": [Decimal("1e40"), Decimal("1e-40"), 3],
    "mixed": [Fraction(1, 3), 0.1, 10**30],
}


@pytest.mark.parametrize("name", WEIGHTS)
def test_a_total_is_exact(name):
    count = len(WEIGHTS[name])
    problem = mp.Problem(np.ones((1, 2 * count), dtype=int), WEIGHTS[name])
    for chosen in ([], [1, 1, 0], range(count)):
        assert exact_total(problem._weights, chosen) == sum(exact_value(problem.weights[k]) for k in chosen)
