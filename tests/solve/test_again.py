"""The paper's search from an earlier optimum, against a new solve."""

import copy
import pickle
import random
from collections import Counter
from fractions import Fraction
from unittest import mock

import numpy as np
import pytest
import ties
from paper_search import paper_search  # noqa: F401

import matroid_parity as mp
from matroid_parity._base.control import Control
from matroid_parity._certificate.deferred import Deferred
from matroid_parity._solve import again, sleeping
from matroid_parity._solve.objectives import solve


@pytest.fixture(autouse=True)
def few_lines(monkeypatch):
    monkeypatch.setattr(again, "_FEW_LINES", 1)
    monkeypatch.setattr(sleeping, "_FEW_LINES", 0)


def answer(problem, objective, start=None):
    try:
        return solve(problem, objective, Control(), None, start=start and start.certificate)
    except mp.Infeasible as error:
        return error


def is_deferred(found):
    return isinstance(found.certificate._proofs, Deferred)


def changes(seed, steps=5):
    """Each changed problem, with its answer from the last one, which a new solve has confirmed."""
    rng = random.Random(seed)
    case = ties.generate(
        seed, rows=(6, 24), heaviest=(1, 3, 30, 1000), lines_a_row=rng.choice([(3, 8), (14, 24)])
    )
    size = rng.choice(["base", "base", "any", "max", case.rows // 2 - 1])
    if size == "base" and rng.random() < 0.2:
        case = ties.with_chain(case, rng)
    unit, top = rng.choice([1, 1, 1 / 7, 10**30]), max(line[2] for line in case.lines)
    weights = [unit * (line[2] - (size == "any") * (3 * top // 4 + 1)) for line in case.lines]
    matrix, field = case.problem()._columns, rng.choice([case.prime, case.prime, "Q"])
    problem, rules = mp.Problem(matrix, weights, field=field), {}
    last = answer(problem, mp.Objective(False, size))
    for _ in range(steps):
        line = (
            rng.choice(last.certificate.lines or [0]) if rng.random() < 0.6 else rng.randrange(len(weights))
        )
        match rng.choice(["forbid", "forbid", "require", "weight", "release"]):
            case "weight":
                weights[line] = rng.choice(weights) + unit * rng.choice([0, 1, -1, Fraction(1, 2)])
                problem = mp.Problem(matrix, weights, field=field)
            case "release":
                rules = dict(list(rules.items())[1:])
            case rule:
                rules[line] = rule
        marked = ([line for line in rules if rules[line] == rule] for rule in ("require", "forbid"))
        objective = mp.Objective(False, size, *marked)
        last, new = answer(problem, objective, last), answer(problem, objective)
        assert getattr(last, "weight", None) == getattr(new, "weight", None)
        yield problem, last


def test_changes_agree_with_a_new_solve_and_verify():
    near = Counter()
    for seed in range(40):
        for problem, found in changes(seed):
            size = found.certificate.objective.size
            near[size if isinstance(size, str) else "fixed"] += is_deferred(found)
            mp.verify(problem, found)
    assert len(near) == 4 and min(near.values()) > 2, near


@pytest.fixture
def changed():
    return next(pair for seed in range(99) for pair in changes(seed) if is_deferred(pair[1]))


def test_a_deferred_proof_is_saved_pickled_and_copied_whole(changed, tmp_path):
    problem, found = changed
    mp.write_certificate(found, tmp_path / "proof.json")
    mp.verify(problem, mp.read_certificate(tmp_path / "proof.json"))
    for twin in (pickle.loads(pickle.dumps(found)), copy.deepcopy(found)):
        assert not is_deferred(twin) and twin.certificate._state is None
        mp.verify(problem, twin)


def test_a_time_limit_covers_the_making_of_the_proof_and_leaves_it_to_be_made(changed):
    problem, found = changed
    with pytest.raises(mp.TimeLimit):
        mp.verify(problem, found, time_limit=0)
    assert not found.certificate._proofs._proofs
    mp.verify(problem, found)


def test_a_start_from_another_matrix_or_size_is_not_used():
    rng, objective = np.random.default_rng(1), mp.Objective()
    one, other = (mp.Problem(rng.integers(3, size=(6, 120)), range(60), field=3) for _ in range(2))
    start = answer(one, objective)
    assert is_deferred(answer(one, mp.Objective(forbid=(0,)), start))
    assert not is_deferred(answer(other, objective, start))
    assert not is_deferred(answer(one, mp.Objective(size=2), start))


def test_a_line_that_is_wrongly_left_asleep_is_found_out():
    wrong = 0
    with mock.patch.object(again._Candidates, "underpriced", return_value=None):
        for seed in range(12):
            problem = ties.generate(seed, rows=(20, 30), heaviest=(1000,), lines_a_row=(4, 6)).problem()
            best = answer(problem, mp.Objective(size="max"))
            objective = mp.Objective(False, "max", forbid=best.lines)
            found = answer(problem, objective, best)
            if found.weight != answer(problem, objective).weight:
                wrong += 1
                with pytest.raises(mp.InvalidCertificate, match=r"^bound: "):
                    mp.verify(problem, found)
    assert wrong
