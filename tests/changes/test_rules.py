"""`require=` and `forbid=` by the user's names."""

import dataclasses

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from changeable_cases import KINDS, cases

import matroid_parity as mp

SQUARE = nx.Graph()
SQUARE.add_weighted_edges_from([("a", "b", 1), ("c", "d", 1), ("b", "c", 5), ("d", "a", 9)])


@pytest.mark.parametrize("kind", KINDS)
def test_rules_agree_with_brute_force(kind):
    outcomes = set()
    for case, rng in cases(kind, 25):
        for _ in range(4):
            marked, cut = rng.sample(range(len(case.names)), rng.randint(1, 3)), rng.randint(0, 2)
            answers = case.answers(marked[:cut], marked[cut:])
            outcomes.add(bool(answers))
            if answers:
                result = case.solve(marked[:cut], marked[cut:])
                case.verify(result)
                assert case.chosen(result) in answers
                assert case.cost(case.chosen(result)) == min(map(case.cost, answers))
            else:
                with pytest.raises(mp.Infeasible) as caught:
                    case.solve(marked[:cut], marked[cut:])
                case.verify(caught.value)
    assert outcomes == {True, False}


@pytest.mark.parametrize(
    "forbid",
    [
        [("b", "a")],
        {frozenset("ab")},
        iter([["a", "b"]]),
        np.array([["a", "b"]]),
        pd.DataFrame({"one": ["a"], "other": ["b"]}),
        nx.Graph([("a", "b")]).edges,
    ],
)
def test_edges_come_in_any_collection_and_from_either_end(forbid):
    assert mp.min_weight_perfect_matching(SQUARE, forbid=forbid).weight == 14


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        ({"forbid": [("a", "c")]}, r"forbid: there is no edge \('a', 'c'\)$"),
        ({"require": [("a", "z")]}, "require: there is no edge .*: 'z' is unknown"),
        ({"require": [("a", [])]}, r"\[\] is unknown"),
        ({"forbid": ("ab", "cd")}, "no edge 'ab'; each item is a pair"),
        ({"forbid": [("a", "b", 0)]}, "there is no edge"),
        ({"forbid": "ab"}, "must be a collection"),
        ({"forbid": 5}, "must be a collection"),
        ({"require": [("a", "b")], "forbid": [("b", "a")]}, r"edge \('a', 'b'\) is in both"),
    ],
)
def test_a_bad_item_is_refused_by_name(rules, message):
    with pytest.raises(mp.InvalidInput, match=message):
        mp.min_weight_perfect_matching(SQUARE, **rules)


@pytest.mark.parametrize("number", [2, -1, True, 0.0, "0"])
def test_a_bad_number_is_refused(number):
    with pytest.raises(mp.InvalidInput, match="is no hyperedge's number; there are 2"):
        mp.min_spanning_hypertree(["ab", "bc"], forbid=[number])


def test_two_nodes_forbid_all_their_edges_but_require_needs_the_key():
    graph = nx.MultiGraph([("a", "b"), ("a", "b"), ("c", "d")])
    assert mp.max_weight_matching(graph, forbid=[("b", "a")], require=[("d", "c")]).edges == (("c", "d", 0),)
    with pytest.raises(mp.InvalidInput, match=r"2 parallel edges; add the key, as in \('a', 'b', 0\)"):
        mp.max_weight_matching(graph, require=[("a", "b")])


def test_rules_that_cannot_hold_are_named():
    with pytest.raises(mp.Infeasible, match=r"with edge \('a', 'b'\) and without edge \('c', 'd'\)"):
        mp.min_weight_perfect_matching(SQUARE, require=[("a", "b")], forbid=[("c", "d")])


@pytest.mark.parametrize("rules", [{"forbid": [("a", "b")]}, {"require": [("b", "c")]}])
def test_a_result_that_breaks_a_rule_is_rejected(rules):
    result = mp.min_weight_perfect_matching(nx.cycle_graph("abcd"), **rules)
    forged = dataclasses.replace(result, edges=(("a", "b"), ("c", "d")))
    with pytest.raises(mp.InvalidCertificate, match=r"required edge is missing|forbidden edge is used"):
        mp.verify(result.problem, forged)
