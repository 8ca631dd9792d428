"""Edmonds' search: against the paper's, from earlier states, on many lines, and when it is stopped."""

import random
import signal

import networkx as nx
import numpy as np
import pytest
from matching_trials import trial, verified

import matroid_parity as mp
from matroid_parity._base.control import Control
from matroid_parity._model.problem import unit_problem
from matroid_parity._model.sparse import interleaved
from matroid_parity._model.weights import Weights
from matroid_parity._solve import edmonds, matchings, repair
from matroid_parity._solve.fault import SolverFault
from matroid_parity._verify.matching import OddSets


def problem_of(rows, tails, heads, weights):
    return unit_problem(rows, interleaved(np.asarray(tails), np.asarray(heads)), Weights(weights))


def complete(rows, weigh):
    tails, heads = np.triu_indices(rows, 1)
    return problem_of(rows, tails, heads, weigh(tails, heads))


def sparse(rows, seed):
    numbers = np.random.default_rng(seed)
    tails = np.arange(rows).repeat(5)
    steps = np.tile([1, 2, 3, 50, 51], rows)
    return problem_of(rows, tails, (tails + steps) % rows, numbers.integers(10**6, size=5 * rows))


@pytest.mark.parametrize("first", range(0, 800, 200))
def test_both_searches_agree_and_changes_are_repaired(first):
    for seed in range(first, first + 200):
        trial(seed)


def test_the_matrix_alone_chooses_the_search():
    def is_edmonds(matrix, **options):
        return mp.max_weight_parity_set(mp.Problem(matrix), **options).certificate._matching is not None

    assert is_edmonds([[3, 0, 0, 0], [0, -1, 0, 5]])
    assert not is_edmonds([[3, 0, 0, 0], [0, -1, 0, 5]], method="parity")
    assert not is_edmonds([[3, 0, 0, 1], [0, -1, 0, 5]])
    with pytest.raises(mp.InvalidInput, match="""method must be "auto" or "parity", not 'edmonds'"""):
        is_edmonds([[1, 1]], method="edmonds")


NUMBERS = np.random.default_rng(1)
SIZES, PLACES = NUMBERS.integers(1, 1000, 90), NUMBERS.random(90)
TABLES = {
    "product": lambda u, v: SIZES[u] * SIZES[v],
    "tied": lambda u, v: (u // 9 != v // 9) + (u // 3 != v // 3) - 1,
    "doubles": lambda u, v: np.abs(PLACES[u] - PLACES[v]) - 0.01,
    "long": lambda u, v: (SIZES[u] * SIZES[v] % 3).astype(object) * 10**45 + (u + v) % 4,
}


@pytest.mark.parametrize("size", ["base", "any", "max", 0, 17, 44, 46])
@pytest.mark.parametrize("name", TABLES)
def test_sleeping_lines_wake_until_the_answer_is_proved(name, size):
    problem = complete(90, TABLES[name])
    for maximize in (False, True):
        found = verified(problem, mp.Objective(maximize, size))
        assert isinstance(found, mp.Infeasible) == (size == 46)
        if lines := found.certificate.lines:
            assert len(found.certificate._matching.state.awake) < len(problem.weights)
            changed = mp.Objective(maximize, size, [len(problem.weights) // 2], lines[:3])
            verified(problem, changed, start=found.certificate)


def test_a_ray_prices_the_sleeping_lines_too():
    tails, heads = np.divmod(np.arange(61 * 63), 63)
    unequal = problem_of(124, tails, 61 + heads, tails * heads)
    assert verified(unequal, mp.Objective()).certificate._matching.ray
    bridged = problem_of(124, [*tails, 61], [*(61 + heads), 62], [*(tails * heads).tolist(), 10**6])
    assert verified(bridged, mp.Objective()).lines[-1] == len(tails)


def test_a_fault_in_the_pricing_is_caught_by_the_verifier(monkeypatch):
    problem = complete(90, TABLES["product"])
    honest = edmonds.Prices.underpriced
    monkeypatch.setattr(
        edmonds.Prices, "underpriced", lambda self, ends, costs, shift: honest(self, ends, costs + 9999)
    )
    with pytest.raises(mp.InvalidCertificate, match="costs less than the duals"):
        mp.verify(problem, mp.min_weight_parity_base(problem))


def test_a_fault_in_the_search_raises():
    ends, costs = np.array([0, 1, 1, 2, 2, 0, 3, 4, 4, 5, 5, 3, 2, 3]), np.array([1, 1, 1, 1, 1, 1, 9])
    goal = edmonds.Goal(np.ones(6, dtype=bool))
    good = edmonds.search(6, ends, costs, goal, Control()).snapshot
    lift = np.array([-1, 1]) * (good.z[0] + 1)  # the same slacks, from a negative dual
    bad = good._replace(y=good.y + lift[good.parents[:6]], z=good.z + lift)
    with pytest.raises(SolverFault, match="a blossom has a negative dual"):
        edmonds.search(6, ends, costs, goal, Control(), bad)


def test_blossoms_may_nest_as_deep_as_the_graph_is_large():
    """Two ladders, each of which is one nest, and a dear bridge between their innermost vertices."""
    levels = 20_000
    rung, half = np.arange(levels), 2 * levels + 1
    tails = np.concatenate([2 * rung + 1, 2 * rung, np.maximum(2 * rung - 1, 0)])
    heads = np.concatenate([2 * rung + 2, 2 * rung + 1, 2 * rung + 2])
    weights = np.concatenate([0 * rung, 1 + rung, 1 + rung]).tolist()
    ends = [*tails, *(half + tails), 0], [*heads, *(half + heads), half]
    problem = problem_of(2 * half, *ends, [*weights, *weights, 10**9])
    found = verified(problem, mp.Objective())
    assert found.weight == 10**9 and len(found.certificate._matching.parents) == 2 * levels
    without = verified(problem, mp.Objective(forbid=[6 * levels]), start=found.certificate)
    assert isinstance(without, mp.Infeasible)


def test_a_search_goes_on_from_an_earlier_answer_and_leaves_it_unchanged():
    problem = complete(30, lambda u, v: 0 * u)
    fresh = mp.min_weight_parity_base(problem)
    other = verified(problem, mp.Objective(forbid=fresh.lines))
    after = verified(problem, mp.Objective(forbid=other.lines[:1]), start=other.certificate)
    assert len(set(after.lines) & set(other.lines)) >= 13
    mp.verify(problem, other)


def test_progress_and_ctrl_c_reach_the_compiled_search():
    problem, seen = sparse(200_000, 2), []

    def stop(progress):
        seen.append(progress)
        if 0 < progress.done < progress.total:
            raise ZeroDivisionError

    with pytest.raises(ZeroDivisionError):
        mp.min_weight_parity_base(problem, progress=stop)
    assert {progress.phase for progress in seen} == {"matching"}

    def arm(progress):
        seen.append(progress)
        if not progress.done:
            signal.setitimer(signal.ITIMER_REAL, 0.01)

    previous = signal.signal(signal.SIGALRM, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            mp.min_weight_parity_base(problem, progress=arm)
    finally:
        signal.signal(signal.SIGALRM, previous)
    with pytest.raises(mp.TimeLimit):
        mp.min_weight_parity_base(problem, time_limit=0.01)


class Stingy:
    """A source that starts with no line, and gives one at a time."""

    def __init__(self, graph):
        self.rows, self.largest = len(graph), 9
        self.lines = repair.Edges(
            *np.array(list(graph.edges(data="weight")), dtype=np.int64).reshape(-1, 3).T
        )

    def first(self, control):
        return repair.Edges(*(part[:0] for part in self.lines))

    def underpriced(self, prices, control):
        places = np.flatnonzero(prices.excess(*self.lines))[:1]
        return repair.Edges(*(part[places] for part in self.lines))


@pytest.mark.parametrize("seed", range(40))
def test_a_source_gives_the_optimum_of_all_its_lines(seed):
    rng = random.Random(seed)
    graph = nx.gnm_random_graph(rng.randint(2, 14), rng.randint(0, 25), seed)
    nx.set_edge_attributes(graph, {edge: rng.randint(-3, 9) for edge in graph.edges}, "weight")
    source = Stingy(graph)
    largest = mp.min_weight_matching(graph)
    for size in ["base", "any", "max", *range(len(graph) // 2 + 2)]:
        try:
            problem, solution = repair.solve_lazily(source, size, Control())
        except mp.Infeasible as error:
            assert size == "base" and 2 * len(largest.edges) < len(graph)
            mp.verify(error.problem, error)
            continue
        mp.verify(problem, solution)
        sets, count = OddSets(solution.certificate._matching), len(solution.lines)
        assert not sets.underpriced(*source.lines).any()
        wanted = None if size == "any" else "max" if isinstance(size, str) else min(size, len(largest.edges))
        assert solution.weight == mp.min_weight_matching(graph, size=wanted).weight
        if size not in ("any", count) and count < len(graph) // 2:
            assert sets.bound(count + 1) > (count + 1) * source.largest


def test_a_shortlist_has_the_cheapest_lines_of_each_row():
    problem = complete(70, TABLES["product"])
    ends, costs = problem._columns.indices, problem._weights.array
    listed = set(matchings._edmonds.shortlist(70, ends, None, costs, 3).tolist())
    for row in range(70):
        own = np.flatnonzero(ends == row) // 2
        assert sorted(costs[list(listed.intersection(own))])[:3] == sorted(costs[own])[:3]
    assert len(listed) <= 4 * 70


@pytest.mark.parametrize("size", ["max", 300, 900, 1400, 1499])
def test_fees_of_nodes_tie_every_edge(size):
    """Trees then outgrow their share, and a fixed size is reached by halving the cap."""
    numbers = np.random.default_rng(3)
    fees, (tails, heads) = numbers.integers(10**5, size=3000), numbers.integers(3000, size=(2, 9000))
    found = verified(problem_of(3000, tails, heads, fees[tails] + fees[heads]), mp.Objective(True, size))
    assert isinstance(found, mp.Infeasible) == (size == 1499)


def test_long_duals_do_not_outlast_their_weights():
    long = verified(complete(8, lambda u, v: (u + v).astype(object) * 10**2000), mp.Objective())
    short = verified(complete(8, lambda u, v: u * v), mp.Objective(), start=long.certificate)
    assert short.certificate._matching.potentials.dtype == np.int64


@pytest.mark.parametrize("huge", [1e300, 10**2000], ids=["double", "integer"])
def test_duals_may_be_as_long_as_a_line_that_is_never_stored(huge):
    costs = np.random.default_rng(0).integers(1, 100, (100, 300)).astype(float if huge == 1e300 else object)
    costs[3, 5] = huge
    result = mp.assign(costs)
    assert max(result.problem.weights) < 10**6
    mp.verify(result.problem, result)
