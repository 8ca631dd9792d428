"""A true proof of another question does not pass for the one that was asked."""

import dataclasses

import networkx as nx
import pytest

import matroid_parity as mp


def refusal(solve, *arguments, **keywords):
    with pytest.raises(mp.Infeasible) as caught:
        solve(*arguments, **keywords)
    mp.verify(caught.value.problem, caught.value)
    return caught.value


def star(size):
    return refusal(mp.max_weight_matching, nx.star_graph(5), size=size)


def rejects(problem, answer):
    with pytest.raises(mp.InvalidCertificate, match=r"^objective: "):
        mp.verify(problem, answer)


def test_an_error_with_the_proof_for_another_size():
    error = star(2)
    error.certificate = star(4).certificate
    rejects(error.problem, error)


def test_a_new_error_for_a_posed_problem():
    matched = mp.max_weight_matching(nx.star_graph(5), size=1)
    for problem in (star(2).problem, matched.problem):
        rejects(problem, mp.Infeasible("no matching", star(4).certificate, problem))
    mp.verify(star(2).problem, mp.Infeasible("no matching", star(2).certificate, star(2).problem))


def test_a_result_with_the_solution_for_another_size():
    one, two = (mp.max_weight_matching(nx.path_graph(4), size=size) for size in (1, 2))
    rejects(one.problem, dataclasses.replace(two, problem=one.problem))


def test_an_error_of_a_solver_with_the_proof_for_another_objective():
    problem = mp.Problem([[1, 1, 1, 0], [1, 2, 0, 1]], field=3)
    error = refusal(mp.min_weight_parity_set, problem, 2)
    error.certificate = refusal(mp.min_weight_parity_set, problem, 1, forbid=[0, 1]).certificate
    rejects(problem, error)


def test_a_posed_problem_may_be_solved_for_another_objective():
    assert refusal(mp.min_weight_parity_set, star(2).problem, 3).certificate.objective.size == 3
