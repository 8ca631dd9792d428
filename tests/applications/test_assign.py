"""`assign` against SciPy and a MILP, and its proof against forgers."""

import dataclasses
import itertools
import math
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from scipy.optimize import LinearConstraint, linear_sum_assignment, milp

import matroid_parity as mp
from matroid_parity._applications.assignment import lines, scan, search
from matroid_parity._applications.shared.result import PosedProblem
from matroid_parity._base.control import Control


@pytest.fixture
def stingy(monkeypatch):
    """So few cells and lines at a time that even small tables need many rounds."""
    monkeypatch.setattr(scan, "_CELLS", 0)
    monkeypatch.setattr(lines, "_LINES", 1)
    monkeypatch.setattr(scan, "_BLOCK", 20)
    monkeypatch.setattr(search, "_FEW", 2)


def solved(*arguments, **keywords):
    result = mp.assign(*arguments, **keywords)
    mp.verify(result.problem, result)
    return result


def by_milp(costs, by_row, by_column, size, require=(), forbid=()):
    """The number of cells and their least cost, or None."""
    height, width = costs.shape
    allowed, least = np.isfinite(costs), np.zeros(costs.shape)
    for cell in forbid:
        allowed[cell] = False
    for cell in require:
        least[cell] = 1
    if (least > allowed).any():
        return None
    ends = sparse.vstack(
        [sparse.kron(sparse.eye(height), np.ones(width)), sparse.kron(np.ones(height), sparse.eye(width))]
    )
    limits = [LinearConstraint(ends, ub=np.r_[by_row, by_column])]

    def best(objective):
        return milp(objective, constraints=limits, integrality=1, bounds=(least.ravel(), allowed.ravel()))

    if size == "max":
        largest = best(-np.ones(costs.size))
        size = round(-largest.fun) if largest.success else 0
    if size is not None:
        limits.append(LinearConstraint(np.ones(costs.size), size, size))
    answer = best(np.where(allowed, costs, 0).ravel())
    return (size, round(answer.fun)) if answer.success else None


@pytest.mark.parametrize("seed", range(120))
def test_against_a_milp(seed, stingy):
    rng = np.random.default_rng(seed)
    height, width = rng.integers(1, 15, 2)
    costs = rng.integers(-5, rng.choice([-3, 6, 100]), (height, width)).astype(float)
    costs[rng.random(costs.shape) < rng.choice([0, 0.3, 0.8])] = np.inf
    by_row, by_column = (rng.integers(seed % 2, rng.choice([2, 2, 4, 9]), n) for n in costs.shape)
    size = ["max", None, int(rng.integers(0, min(height, width) + 3))][seed % 3]
    cells = [divmod(int(cell), width) for cell in rng.permutation(costs.size)[: 6 * (seed % 5 < 2)]]
    rules = {"require": cells[: seed % 4], "forbid": cells[seed % 4 :]}
    expected = by_milp(costs, by_row, by_column, size, **rules)
    sign, stored = rng.choice([-1, 1]), np.nonzero(np.isfinite(costs))
    table = (
        sparse.coo_array((sign * costs[stored], stored), costs.shape) if rng.random() < 0.5 else sign * costs
    )
    question = dict(maximize=sign < 0, row_capacity=by_row, column_capacity=by_column, size=size, **rules)
    if expected is None:
        with pytest.raises(mp.Infeasible) as caught:
            mp.assign(table, **question)
        mp.verify(caught.value.problem, caught.value)
        caught.value.problem._origin.question.check_refusal(caught.value.certificate, Control())
    else:
        result = solved(table, **question)
        assert sign * result.weight == expected[1]
        assert size is None or len(result.edges) == expected[0]


TABLES = {
    "uniform": lambda rng, shape: rng.random(shape),
    "ties": lambda rng, shape: rng.integers(0, 3, shape),
    "equal": lambda rng, shape: np.full(shape, 0.1),
    "products": lambda rng, shape: np.outer(np.arange(shape[0]), np.arange(shape[1])),
    "sums": lambda rng, shape: rng.random((shape[0], 1)) + rng.random(shape[1]),
    "on a line": lambda rng, shape: abs(rng.normal(-1, 1, (shape[0], 1)) - rng.normal(0, 1, shape[1])),
    "large penalties": lambda rng, shape: np.where(rng.random(shape) < 0.5, 1e30, rng.random(shape)),
    "huge": lambda rng, shape: rng.random(shape) * 1e300,
    "tiny": lambda rng, shape: rng.random(shape) * 1e-300,
    "single precision": lambda rng, shape: rng.random(shape, np.float32),
}


@pytest.mark.parametrize("kind", TABLES)
@pytest.mark.parametrize(("shape", "ratio"), [((70, 70), 1), ((20, 300), 3), ((200, 40), 1), ((4, 120), 30)])
def test_against_scipy(kind, shape, ratio):
    costs = TABLES[kind](np.random.default_rng(1), shape)
    copies = costs.repeat(ratio, axis=0)
    rows, columns = linear_sum_assignment(copies)
    result = solved(costs, row_capacity=ratio)
    assert len(result.edges) == len(rows)
    assert result.weight == pytest.approx(
        math.fsum(copies[rows, columns]), rel=1e-6 if "single" in kind else 1e-12, abs=0
    )


@pytest.mark.parametrize(
    "number",
    [
        lambda k: 10**25 + k,
        lambda k: 10**400 - k,
        lambda k: 2**62 + k,
        lambda k: 1 + Fraction(k, 3 * 10**30),
        lambda k: Decimal(f"7.{k:027}"),
        lambda k: 1 + k * 2.0**-52,
    ],
)
def test_costs_that_doubles_cannot_tell_apart(number, stingy):
    costs = [list(map(number, row)) for row in np.random.default_rng(0).integers(0, 40, (6, 6)).tolist()]
    exact = [[Fraction(str(cost)) for cost in row] for row in costs]
    totals = [sum(map(list.__getitem__, exact, order)) for order in itertools.permutations(range(6))]
    for maximize, best in ((False, min), (True, max)):
        result = solved(costs, maximize=maximize)
        assert sum(exact[i][j] for i, j in result.edges) == best(totals)
        assert type(result.weight) is type(costs[0][0])


def test_a_frame_keeps_its_labels():
    costs = pd.DataFrame(
        {"weld": [4, 3, 9], "pack": [np.inf, 8, 6], "paint": [np.inf] * 3}, ["Ann", "Bo", "Cy"]
    )
    result = solved(costs, column_capacity=pd.Series({"paint": 1, "pack": 0, "weld": 2}))
    assert result.edges == (("Ann", "weld"), ("Bo", "weld"))
    assert (result.unmatched_rows, result.unmatched_columns) == (("Cy",), ("pack", "paint"))
    assert result.to_frame().to_dict("list") == {"row": ["Ann", "Bo"], "column": ["weld"] * 2, "cost": [4, 3]}
    assert solved(costs, column_capacity=[2, 0, 1]) == result


@pytest.mark.parametrize("shape", [(0, 0), (0, 3), (3, 0)])
def test_an_empty_table(shape):
    for costs in (np.zeros(shape), sparse.csr_array(shape)):
        result = solved(costs)
        assert (result.edges, result.unmatched_rows) == ((), tuple(range(shape[0])))
        assert result.to_frame().empty


def test_a_stored_zero_is_a_cell():
    assert solved(sparse.csr_array(([0, 5], ([0, 1], [1, 1])), (2, 2))).edges == ((0, 1),)


def test_nodes_with_no_use_get_no_rows():
    costs = np.random.default_rng(0).random((3, 50_000))
    assert solved(costs, column_capacity=10**30).problem.shape[0] < 500


@pytest.mark.parametrize(
    ("costs", "keywords", "message"),
    [
        ([[1, math.nan]], {}, r"cell \(0, 1\).*not nan"),
        ([[1], [-math.inf]], {}, r"cell \(1, 0\).*or inf if"),
        (np.array([[math.inf]]), {"maximize": True}, "or -inf if"),
        ([[1, "x"]], {}, r"cell \(0, 1\).*real number"),
        ([[1, 2], [3]], {}, "equally long"),
        ([1, 2], {}, "rows and columns"),
        (np.ones((2, 2), complex), {}, "real numbers"),
        ("table", {}, "2-D array"),
        (pd.DataFrame([[1], [2]], ["a", "a"]), {}, "more than one row"),
        ([[1, 2]], {"column_capacity": [1]}, "each of the 2 columns"),
        ([[1, 2]], {"column_capacity": {0: 1}}, "no column_capacity for column 1"),
        ([[1, 2]], {"row_capacity": -1}, "row_capacity must be an integer"),
        ([[1, 2]], {"row_capacity": [1.5]}, "row 0 must be an integer"),
        ([[1, 2]], {"maximize": "yes"}, "True or False"),
        ([[1, 2]], {"forbid": [(1, 0)]}, r"no cell \(1, 0\)"),
    ],
)
def test_bad_input(costs, keywords, message):
    with pytest.raises(mp.InvalidInput, match=message):
        mp.assign(costs, **keywords)


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"size": 3}, "of size 3: the capacities allow only 2"),
        ({"size": 2}, "of size 2: too few of the cells are allowed"),
        ({"require": [(0, 0), (1, 0)]}, "capacity of column 0"),
        ({"require": [(0, 1)]}, r"cell \(0, 1\) is not allowed"),
        ({"require": [(0, 0)], "size": 0}, "the required cells are more"),
    ],
)
def test_it_says_why_there_is_none(keywords, message):
    with pytest.raises(mp.Infeasible, match=message):
        mp.assign([[1, math.inf], [2, math.inf]], **keywords)


@pytest.mark.parametrize("size", ["max", None, 2])
@pytest.mark.parametrize("capacity", [1, 2])
def test_a_proof_for_some_of_the_cells_is_rejected(size, capacity):
    """The forger hides a cell from the solver, and so holds a true proof for all the lines that it has."""
    costs = -np.array([[9.0, 1, 2], [3, 4, 5], [1, 2, 7]])
    question = {"size": size, "row_capacity": capacity, "column_capacity": capacity}
    hidden = mp.assign(costs, forbid=[(0, 0)], **question)
    origin = hidden.problem._origin
    whole = origin.question.but(rules=mp.assign(costs).problem._origin.question.rules)
    forged = dataclasses.replace(
        hidden, problem=PosedProblem(hidden.problem, origin._replace(question=whole))
    )
    with pytest.raises(mp.InvalidCertificate, match="does not rule out"):
        mp.verify(forged.problem, forged)


def test_a_set_that_is_not_the_largest_is_rejected():
    costs = [[1, 100], [100, math.inf]]
    small = mp.assign(costs, size=1)
    origin = small.problem._origin
    problem = PosedProblem(small.problem, origin._replace(question=origin.question.but(size="max")))
    with pytest.raises(mp.InvalidCertificate, match="more cells"):
        mp.verify(problem, dataclasses.replace(small, problem=problem))
