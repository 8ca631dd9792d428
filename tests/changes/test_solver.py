"""`Solver` against brute force, for every kind of question that it serves."""

import itertools
import math
import pickle
import random
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from changeable_cases import KINDS, cases, some_weight

import matroid_parity as mp
from matroid_parity._applications.changes import ranking
from matroid_parity._solve import near


def square(weights=(1, 2, 4, 5)):
    graph = nx.Graph()
    graph.add_weighted_edges_from(
        (*ends, w) for ends, w in zip(["ab", "cd", "ac", "bd"], weights, strict=True)
    )
    return graph


def with_some_rules(case, rng):
    solver, marked = case.solver(), rng.sample(range(len(case.names)), 2)
    require, forbid = marked[: rng.random() < 0.2], marked[1 : 1 + (rng.random() < 0.3)]
    solver.require(*case.named(require))
    solver.forbid(*case.named(forbid))
    return solver, require, forbid


@pytest.mark.parametrize("kind", KINDS)
def test_changes_agree_with_brute_force_and_a_new_solve(kind):
    returns = 0
    for case, rng in cases(kind, 8):
        solver, weights, states, earlier, was_feasible = case.solver(), list(case.weights), {}, [], True
        for _ in range(12):
            change = rng.choice(
                ["require", "forbid", "release", "release", *["set_weight"] * case.reweighable]
            )
            item = rng.choice(list(states) if change == "release" and states else range(len(weights)))
            if change == "set_weight":
                weights[item] = some_weight(rng) * rng.choice([1, 1, 100, 0.5])
                solver.set_weight(case.names[item], weights[item])
            else:
                getattr(solver, change)(case.names[item])
                states = {i: state for i, state in (states | {item: change}).items() if state != "release"}
            rules = [[i for i in states if states[i] == state] for state in ("require", "forbid")]
            if answers := case.answers(*rules):
                result, fresh = solver.solve(), case.solve(*rules, weights)
                assert type(result) is type(fresh) and result.weight == fresh.weight
                assert case.chosen(result) in answers
                assert case.cost(case.chosen(result), weights) == min(case.cost(a, weights) for a in answers)
                earlier.append((solver.problem, result))
                returns += not was_feasible
            else:
                with pytest.raises(mp.Infeasible) as caught:
                    solver.solve()
                case.verify(caught.value, weights)
            was_feasible = bool(answers)
        for problem, result in earlier:
            mp.verify(problem, result)
    assert returns


@pytest.mark.parametrize("few", [0, 16], ids=["surcharged", "plain"])
@pytest.mark.parametrize("kind", KINDS)
def test_ranked_gives_the_sorted_list_of_all_answers(kind, few, monkeypatch):
    monkeypatch.setattr(ranking, "_FEW", few)
    monkeypatch.setattr(ranking, "_PATIENCE", 3)
    monkeypatch.setattr(near, "_LINES_A_ROW", 0)
    for case, rng in cases(kind, 6 if few else 4):
        solver, *rules = with_some_rules(case, rng)
        results = list(solver.ranked())
        found, answers = list(map(case.chosen, results)), case.answers(*rules)
        assert len(found) == len(answers) and set(found) == set(answers)
        assert list(map(case.cost, found)) == sorted(map(case.cost, answers))
        for result in results[-4:]:
            case.verify(result)


@pytest.mark.parametrize("kind", KINDS)
def test_the_answer_is_optimal_at_the_ends_of_a_range_and_not_past_them(kind):
    finite = 0
    for case, rng in cases(kind, 8):
        solver, *rules = with_some_rules(case, rng)
        if not (answers := case.answers(*rules)):
            continue
        best = case.chosen(solver.solve())

        def stays(item, weight, case=case, answers=answers, best=best):
            weights = [*case.weights[:item], weight, *case.weights[item + 1 :]]
            return case.cost(best, weights) == min(case.cost(answer, weights) for answer in answers)

        for item, name in enumerate(case.names):
            for end, outward in zip(solver.weight_range(name), (-1, 1), strict=True):
                if end == outward * math.inf:
                    assert stays(item, outward * 10**30)
                else:
                    finite += 1
                    assert stays(item, end) and not stays(item, Fraction(str(end)) + Fraction(outward, 1000))
        assert case.chosen(solver.solve()) == best
    assert finite


def test_a_range_is_in_the_type_of_the_weights():
    def high(weights):
        return repr(mp.Solver(mp.min_weight_perfect_matching(square(weights))).weight_range(("b", "a"))[1])

    assert high([0.1, 0.1, 0.2, 0.2]) == "0.3"
    assert high(map(Decimal, ["0.1", "0.1", "0.2", "0.2"])) == "Decimal('0.3')"
    assert high([0, Fraction(1, 3), 1, 1]) == "Fraction(5, 3)"
    assert high([0.0, 1e-30, 0.5, 0.5]) == repr(math.nextafter(1, 0))


def all_matchings(nodes):
    if not nodes:
        return [()]
    first, *rest = nodes
    pairs = [((first, v), *more) for v in rest for more in all_matchings([u for u in rest if u != v])]
    return all_matchings(rest) + pairs


@pytest.mark.parametrize("size", [None, "max", 3])
@pytest.mark.parametrize("scale", [1, 1 / 7, 10**25])
def test_the_best_of_a_table_are_found_among_lines_of_small_slack(size, scale, monkeypatch):
    monkeypatch.setattr(ranking, "_FEW", 1)
    monkeypatch.setattr(near, "_LINES_A_ROW", 1)
    monkeypatch.setattr(near, "_FEW_LINES", 5)
    rng = random.Random(f"{size} {scale}")
    graph = nx.complete_graph(8)
    weights = {edge: rng.randint(-5, 40) * scale for edge in graph.edges}
    nx.set_edge_attributes(graph, weights, "weight")

    def exactly(edges):
        return sum(Fraction(str(weights[edge])) for edge in edges)

    sizes = {None: range(5), "max": [4]}.get(size, [size])
    answers = [edges for edges in all_matchings(range(8)) if len(edges) in sizes and (0, 1) not in edges]
    solver = mp.Solver(mp.max_weight_matching(graph, size=size, forbid=[(0, 1)]))
    found = [result.edges for result in itertools.islice(solver.ranked(), 80)]
    assert list(map(exactly, found)) == sorted(map(exactly, answers), reverse=True)[:80]
    assert len(set(found)) == 80


@pytest.mark.parametrize("spread", [3, 10**6])
def test_a_large_ranking_is_that_of_its_independent_parts(spread):
    rng = random.Random(spread)
    squares = [[rng.randint(0, spread) for _ in range(4)] for _ in range(40)]
    graph = nx.disjoint_union_all(map(square, squares))
    totals = [0]
    for a, b, c, d in squares:
        totals = sorted(total + more for total in totals for more in (a + b, c + d))[:30]
    results = list(itertools.islice(mp.Solver(mp.min_weight_perfect_matching(graph)).ranked(), 30))
    assert [result.weight for result in results] == totals
    assert len({result.edges for result in results}) == 30


def test_an_only_answer_is_known_after_a_few_searches():
    reports = []
    solver = mp.Solver(mp.min_weight_perfect_matching(nx.path_graph(2000)))
    assert len(list(solver.ranked(progress=reports.append))) == 1 and 0 < len(reports) < 50


@pytest.mark.parametrize("method", ["solve", "weight_range", "ranked"])
@pytest.mark.parametrize("stop", [mp.TimeLimit, KeyboardInterrupt])
def test_a_stopped_solver_is_still_usable(method, stop):
    def interrupt(progress):
        raise KeyboardInterrupt

    graph = nx.grid_2d_graph(4, 4)
    nx.set_edge_attributes(graph, {edge: i * i % 11 for i, edge in enumerate(graph.edges)}, "weight")
    first = mp.min_weight_perfect_matching(graph)
    stored, solver = pickle.dumps(first), mp.Solver(first)
    solver.forbid(first.edges[0])
    how = {"time_limit": 0} if stop is mp.TimeLimit else {"progress": interrupt}
    with pytest.raises(stop):
        next(getattr(solver, method)(*first.edges[1:2] * (method == "weight_range"), **how))
    assert solver.solve().weight == mp.min_weight_perfect_matching(graph, forbid=first.edges[:1]).weight
    mp.verify(first.problem, first)
    assert pickle.loads(stored) == first


def test_a_ranking_goes_on_after_it_is_stopped():
    calls, graph = itertools.count(), nx.grid_2d_graph(4, 4)

    def stop_at_times(progress):
        if next(calls) % 40 == 39:
            raise mp.TimeLimit

    answers = mp.Solver(mp.min_weight_perfect_matching(graph)).ranked(progress=stop_at_times)
    found, stops = [], 0
    while not found or found[-1]:
        try:
            found.append(next(answers, None))
        except mp.TimeLimit:
            stops += 1
    assert stops and len({result.edges for result in found[:-1]}) == len(found) - 1 == 36


def test_the_input_and_a_running_ranking_are_left_alone():
    table = np.array([[0, 1, 4, 9], [1, 0, 9, 5], [4, 9, 0, 2], [9, 5, 2, 0]])
    first = mp.min_weight_perfect_matching(table)
    solver = mp.Solver(first)
    answers = solver.ranked()
    solver.set_weight((1, 0), 50.5)
    solver.forbid((0, 2))
    assert [answer.weight for answer in solver.ranked()] == [18, 52.5]
    assert [answer.weight for answer in answers] == [3, 9, 18]
    assert table[0, 1] == first.problem.weights[0] == 1


def test_a_solver_keeps_the_rules_of_its_result_and_the_order_of_the_columns():
    problem = mp.Problem([[1, 1, 0, 1], [0, 0, 1, 1]], [3, 2], lines=[(0, 2), (1, 3)])
    solver = mp.Solver(mp.min_weight_parity_base(problem, forbid=[1]), problem)
    assert solver.solve().lines == (0,)
    solver.release(1)
    solver.set_weight(1, 2.5)
    assert solver.solve().weight == 2.5 and solver.problem.lines == problem.lines


def test_a_refused_change_changes_nothing():
    solver = mp.Solver(pickle.loads(pickle.dumps(mp.min_weight_perfect_matching(square()))))
    with pytest.raises(mp.InvalidInput, match=r"forbid: there is no edge \('a', 'd'\)"):
        solver.forbid(("a", "b"), ("a", "d"))
    with pytest.raises(mp.InvalidInput, match="set_weight: a weight must be finite"):
        solver.set_weight(("a", "b"), math.inf)
    assert solver.solve().weight == 3


def test_a_weight_that_is_not_there_cannot_be_set():
    solver = mp.Solver(mp.assign([[1, math.inf], [2, 3]]))
    with pytest.raises(mp.InvalidInput, match=r"cell \(0, 1\) is not allowed"):
        solver.set_weight((0, 1), 0)
    assert solver.solve().weight == 4
    with pytest.raises(mp.InvalidInput, match="are distances"):
        mp.Solver(mp.pair_points([[0], [1]])).set_weight((0, 1), 5)


def test_what_cannot_be_changed_is_refused():
    problem = mp.Problem(np.eye(4, dtype=int))
    solution = mp.min_weight_parity_base(problem)
    for arguments, message in [
        ((solution,), "needs its Problem"),
        ((solution, mp.Problem(np.eye(2, dtype=int))), "not one of that problem"),
        ((square(),), "takes a result"),
        ((mp.max_weight_matching(square()), problem), "another problem"),
        ((mp.max_weight_cactus(square()),), "cannot change this Cactus"),
    ]:
        with pytest.raises(mp.InvalidInput, match=message):
            mp.Solver(*arguments)
