"""The engine with every invariant check on."""

import json
import random
import sys
from collections import Counter
from pathlib import Path

import numpy as np
import pytest
import ties
from brute_force import optimum

import matroid_parity as mp
from matroid_parity import _kernel
from matroid_parity._base.control import Control
from matroid_parity._engine import Options, cheapest_set, driver, replay, solve_parity
from matroid_parity._engine.export import outcome_of
from matroid_parity._model.integers import integer_array

TIES = json.loads((Path(__file__).parents[1] / "cases" / "ties.json").read_text())
STORAGES = ["sparse", "dense"]


def arguments(problem):
    return problem.field._arithmetic, problem._columns, integer_array(problem.weights)


def weight_of(problem, outcome):
    lines = outcome.lines(len(problem.weights))
    return sum(problem.weights[line] for line in lines) if outcome.feasible else None


@pytest.mark.parametrize("storage", STORAGES)
@pytest.mark.parametrize("plain_start", [False, True])
@pytest.mark.parametrize("case", TIES)
def test_ties_that_break_the_printed_search(case, plain_start, storage, tmp_path):
    path = tmp_path / "problem.json"
    path.write_text(json.dumps(case["problem"]))
    assert ties.checked_optimum(mp.read_problem(path), storage, plain_start) == case["min_weight"]


@pytest.mark.parametrize("storage", STORAGES)
def test_a_sink_that_two_trees_reach_while_a_blossom_is_expanded_serves_both(storage):
    lines = [
        ({}, {6: 1}, -2),
        ({5: 1, 6: 1}, {5: 1, 6: 1}, -2),
        ({1: 1, 2: 1, 3: 1}, {1: 1, 2: 1, 3: 1}, -4),
        ({4: 1}, {3: 1, 4: 1}, -2),
        ({2: 1}, {1: 1}, -4),
        ({0: 1, 2: 1, 3: 1}, {0: 1, 3: 1}, -2),
        ({1: 1}, {4: 1}, -3),
    ]
    problem = ties.Instance(2, 7, lines).problem()
    assert ties.checked_optimum(problem, storage, size=None) == -6


@pytest.mark.parametrize("storage", STORAGES)
def test_a_pivot_that_cancels_a_tight_edge_into_a_blossom_leaves_the_others_watched(storage):
    lines = [
        ({10: 1}, {12: 1}, 0),
        ({11: 1, 15: 1}, {16: 1}, 0),
        ({6: 1, 10: 1}, {6: 1, 9: 1}, 0),
        ({13: 1}, {9: 1, 12: 1}, 2),
        ({7: 1}, {8: 1, 11: 1}, 0),
        ({5: 1}, {5: 1, 6: 1}, 4),
        ({19: 1}, {15: 1}, 3),
        ({0: 1, 3: 1}, {3: 1, 4: 1}, 0),
        ({13: 1}, {17: 1}, 2),
        ({0: 1}, {2: 1}, 0),
        ({13: 1, 17: 1}, {14: 1}, 0),
        ({8: 1, 9: 1}, {8: 1, 12: 1}, 1),
        ({17: 1, 19: 1}, {18: 1}, 0),
        ({2: 1}, {1: 1}, 0),
    ]
    problem = ties.Instance(2, 26, lines).problem()
    assert ties.checked_optimum(problem, storage, size="max") == 3


def test_a_pivot_within_a_blossom_leaves_the_edges_from_other_trees_watched():
    lines = [
        ({6: 1}, {8: 1}, -723),
        ({11: 1}, {9: 1}, -719),
        ({0: 1}, {1: 1}, -682),
        ({0: 1, 2: 1}, {3: 1}, -10838),
        ({4: 1}, {1: 1, 2: 1}, -10917),
        ({0: 1, 13: 1}, {12: 1, 13: 1}, -570),
        ({6: 1}, {7: 1}, -661),
        ({6: 1, 7: 1, 9: 1}, {6: 1, 7: 1, 8: 1}, -696),
        ({11: 1}, {12: 1}, -645),
        ({10: 1, 11: 1}, {8: 1, 10: 1, 11: 1}, -391),
    ]
    problem = ties.Instance(2, 14, lines).problem()
    assert ties.checked_optimum(problem, size=None) == optimum(problem, size=None)


@pytest.mark.parametrize("first", range(0, 400, 100))
def test_tie_heavy_instances_keep_the_invariants_and_are_verified(first):
    trials = {seed: ties.trial_of_seed(seed, STORAGES) for seed in range(first, first + 100)}
    assert not {seed: fault for seed, (fault, _) in trials.items() if fault}
    assert sum(tally["woke"] for _, tally in trials.values()) > 40


@pytest.mark.parametrize("family", [ties.large, ties.spread])
def test_large_tie_heavy_instances_and_others_with_few_ties(family):
    faults = {seed: ties.trial_of_seed(seed, STORAGES, family)[0] for seed in range(100)}
    assert not {seed: fault for seed, fault in faults.items() if fault}


@pytest.mark.parametrize("prime", [2, 3, 5, 2**61 - 1])
def test_small_instances_agree_with_brute_force(prime):
    optima = Counter()
    for seed in range(150):
        instance = ties.generate(seed, rows=(4, 8), heaviest=(1, 3, 50))._replace(prime=prime)
        shifted = [(first, second, weight - seed % 3) for first, second, weight in instance.lines[:12]]
        problem = instance._replace(lines=shifted).problem()
        expected = optimum(problem)
        assert ties.checked_optimum(problem) == expected, seed
        optima[expected is None] += 1
    assert optima[True] and optima[False]


def test_each_augmentation_adds_the_line_of_least_marginal_cost():
    for seed in range(60):
        instance = ties.generate(seed, rows=(6, 8), heaviest=(3, 50))
        problem = instance._replace(lines=instance.lines[:11]).problem()
        optima = [optimum(problem, size=size) for size in range(instance.rows // 2 + 1)]
        optima = [weight for weight in optima if weight is not None]
        for size, reward in [*((size, 10**6) for size in range(6)), (5, 2), (5, 25)]:
            outcome = cheapest_set(
                *arguments(problem), Control(), Options(checks=True), size=size, reward=reward
            )
            weights = sorted(problem.weights[line] for line in outcome.lines(len(problem.weights)))[:size]
            margins = np.diff(optima)
            assert min(size, sum(margins < reward)) <= len(weights) <= sum(margins <= reward)
            assert sum(weights) == optima[len(weights)]


@pytest.mark.parametrize("bits", [40, 52, 55, 56, 57, 64, 116, 119, 120, 121, 128, 300])
def test_every_type_of_dual_takes_the_same_steps(bits):
    for seed in range(10):
        instance = ties.generate(seed, rows=(16, 40), heaviest=(3,))
        scaled = instance._replace(lines=[(a, b, weight << bits) for a, b, weight in instance.lines])
        runs = [ties.plain_run(each.problem(), checks=True) for each in (instance, scaled)]
        small, large = (outcome_of(run, feasible=True) for run in runs)
        assert np.array_equal(large.in_base, small.in_base)
        assert large.potentials.tolist() == [p << bits for p in small.potentials.tolist()]
        least = ties.checked_optimum(instance.problem())
        assert ties.checked_optimum(scaled.problem()) == (least and least << bits)


def test_a_dual_that_outgrows_a_word_restarts_the_run():
    # A path's one perfect matching takes the dear edges, and the duals add up along it.
    dear, edges = 2**54, 41
    lines = [({k: 1}, {k + 1: 1}, 0 if k % 2 else dear) for k in range(edges)]
    problem = ties.Instance(2, edges + 1, lines).problem()
    assert (2 * dear).bit_length() < _kernel.STATE_TYPES[0].DUAL_BITS
    assert type(ties.plain_run(problem).state) is _kernel.STATE_TYPES[1]
    assert ties.checked_optimum(problem) == dear * (edges + 1) // 2


def test_a_replay_is_refused_where_the_field_changes_the_answer():
    outcomes = Counter()
    for seed in range(150):
        instance = ties.generate(seed, rows=(8, 20))
        recorded = solve_parity(
            *arguments(instance._replace(prime=101).problem()), Control(), Options(record=True)
        )
        problem = instance._replace(prime=random.Random(seed).choice([2, 3, 103])).problem()
        replayed = replay(*arguments(problem)[:2], recorded, Control())
        outcomes[replayed is None] += 1
        if replayed is not None:
            assert weight_of(problem, replayed) == ties.checked_optimum(problem), seed
    assert outcomes[True] and outcomes[False]


def nested_triangles(depth):
    """Each level adds an edge whose ends are joined to the level before, at a higher weight."""
    edges = []
    for level in range(depth):
        u, v = 2 * level + 1, 2 * level + 2
        edges += [(u, v, 0), (max(u - 2, 0), u, level + 1), (u - 1, v, level + 1)]
    # The last vertex can be matched only to the innermost level, so the path crosses every blossom.
    edges.append((1, 2 * depth + 1, 10 * depth**2))
    return 2 * depth + 2, edges


def test_nesting_deeper_than_the_recursion_limit():
    import networkx as nx
    from scipy.sparse import coo_array

    depth = sys.getrecursionlimit() + 200
    rows, edges = nested_triangles(depth)
    ends = [end for u, v, _ in edges for end in (u, v)]
    matrix = coo_array(([1] * len(ends), (ends, range(len(ends)))), shape=(rows, len(ends)))
    problem = mp.Problem(matrix, [weight for *_, weight in edges], field=2)
    events = ties.plain_run(problem).events
    assert events["nested blossom on a path"] > sys.getrecursionlimit()
    solution = mp.min_weight_parity_base(problem, method="parity")
    mp.verify(problem, solution)
    graph = nx.Graph(edge[:2] for edge in edges)
    assert nx.is_perfect_matching(graph, {edges[line][:2] for line in solution.lines})


def test_the_shrinker_keeps_only_what_a_failure_needs():
    instance = ties.generate(1, rows=(16, 16), heaviest=(3,))
    small = ties.shrink(instance, lambda found: any(first and weight for first, _, weight in found.lines))
    [(first, second, weight)] = small.lines
    assert (len(first), second) == (1, {}) and weight > 0


def test_planting_afresh_after_each_dual_update_gives_the_same_optimum(monkeypatch):
    problems = [ties.generate(seed, rows=(16, 60), heaviest=(3, 50)).problem() for seed in range(100)]

    def cuts():
        return sum(ties.plain_run(p).state.cuts for p in problems)

    optima, cuts_in_a_kept_forest = (
        [ties.checked_optimum(problem, plain_start=True) for problem in problems],
        cuts(),
    )
    monkeypatch.setattr(driver, "_ALLOWANCE", -1)
    assert [ties.checked_optimum(problem, plain_start=True) for problem in problems] == optima
    assert cuts() == 0 < cuts_in_a_kept_forest
