"""`pair_rows` against a MILP on every pair of rows."""

import itertools
import json
import pickle
import re
from dataclasses import replace
from datetime import date, time, timedelta
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import LinearConstraint, milp
from scipy.spatial.distance import pdist, squareform

import matroid_parity as mp
from matroid_parity._applications.pairing.check import sweep
from matroid_parity._applications.pairing.rows import rows_question
from matroid_parity._applications.pairing.search import source
from matroid_parity._applications.shared.result import PosedProblem
from matroid_parity._base.control import Control

ON = ["age", "score"]


@pytest.fixture
def miserly(monkeypatch):
    """Poor first lines and small blocks, so that small inputs need every step of both searches."""
    for name in ("_NEIGHBOURS", "_COARSE_NEIGHBOURS", "_ADDED", "_ROOM", "_AT_HUBS"):
        monkeypatch.setattr(source, name, 1)
    monkeypatch.setattr(sweep, "_BLOCK", 36)


def people(rng, count, tied=False):
    treated = rng.permutation(count) < count // 3
    return pd.DataFrame(
        {
            "treated": treated,
            "age": rng.integers(3 if tied else 20, size=count) + 2 * treated,
            "score": rng.permutation(count) % 2 if tied else rng.normal(size=count),
            "region": rng.permutation(np.resize([*"NNSE"], count)),
            "club": rng.integers(rng.choice([2, 3, 12]), size=count),
        }
    )


def some_pairs(rng, table, count):
    return [tuple(rng.choice(len(table), 2, replace=False).tolist()) for _ in range(count)]


RULES = {
    "between": lambda rng, table: {"between": "treated"},
    "ratio": lambda rng, table: {"between": "treated", "ratio": int(rng.integers(2, 4))},
    "same": lambda rng, table: {"same": "region"},
    "different": lambda rng, table: {"different": ["club", "region"][: rng.integers(1, 3)]},
    "caliper": lambda rng, table: {"caliper": rng.uniform(0.2, 1.5)},
    "gap": lambda rng, table: {"caliper": {"age": int(rng.integers(4))}},
    "balance": lambda rng, table: {"between": "treated", "balance": "region"},
    "most": lambda rng, table: {"quotas": {"region": {"N": int(rng.integers(7)), "S": 3}}},
    "least": lambda rng, table: {"quotas": {"region": {"N": (int(rng.integers(5)), 6), "E": (2, 9)}}},
    "size": lambda rng, table: {"size": int(rng.integers(len(table) // 2))},
    "forbid": lambda rng, table: {"forbid": some_pairs(rng, table, 2 * len(table))},
    "require": lambda rng, table: {"require": some_pairs(rng, table, rng.integers(1, 3))},
    "metric": lambda rng, table: {
        "metric": rng.choice(["cityblock", "sqeuclidean", "seuclidean", "hamming"])
    },
}


def drawn_rules(rng, table, names):
    rules = {key: value for name in names for key, value in RULES[name](rng, table).items()}
    if "balance" in rules or "ratio" in rules:
        rules.pop("quotas", None)
    required = set(map(frozenset, rules.get("require", ())))
    return rules | {"forbid": [pair for pair in rules.get("forbid", ()) if frozenset(pair) not in required]}


def allowed_pairs(table, metric="mahalanobis", between=None, same=(), different=(), caliper=None, **rules):
    distances = squareform(pdist(table[ON].to_numpy(float), metric))
    allowed = ~np.eye(len(table), dtype=bool)
    for label in [*np.atleast_1d(different), *filter(None, [between])]:
        allowed &= np.not_equal.outer(*[table[label].to_numpy()] * 2)
    for label in np.atleast_1d(same):
        allowed &= np.equal.outer(*[table[label].to_numpy()] * 2)
    if isinstance(caliper, dict):
        allowed &= abs(np.subtract.outer(*[table["age"].to_numpy()] * 2)) <= caliper["age"]
    elif caliper is not None:
        allowed &= distances <= caliper
    for u, v in rules.get("forbid", ()):
        allowed[u, v] = allowed[v, u] = False
    return {(u, v): distances[u, v] for u, v in np.argwhere(np.triu(allowed)).tolist()}


def by_milp(table, pairs, ratio=1, balance=None, quotas=None, size="max", require=(), **_):
    """The number of pairs and their total, or None."""
    ends = np.zeros((len(table), len(pairs) + 1))  # the last variable is idle, since milp needs one
    for column, pair in enumerate(pairs):
        ends[pair, column] = 1
    treated, is_pair = table["treated"].to_numpy(), ends.any(axis=0)
    rows = [LinearConstraint(ends, 0, np.where(treated, ratio, 1))]
    for region in "NSE":
        inside = (table["region"] == region).to_numpy()
        if balance:
            rows.append(LinearConstraint((inside & ~treated) @ ends, 0, ratio * sum(inside & treated)))
        elif quotas and (limit := quotas["region"].get(region)) is not None:
            rows.append(LinearConstraint(inside @ ends, *(limit if isinstance(limit, tuple) else (0, limit))))
    rows += [
        LinearConstraint([[*(set(pair) == set(wanted) for pair in pairs), 0]], 1, 1) for wanted in require
    ]
    if size != "max":
        rows.append(LinearConstraint(is_pair, size, size))
    distances = np.array([*pairs.values(), 0])
    costs = distances - is_pair * (1 + len(table) * distances.max())
    found = milp(costs, constraints=rows, integrality=1, bounds=(0, 1), options={"mip_rel_gap": 0})
    return None if found.x is None else (found.x.round() @ is_pair, found.x.round() @ distances)


def assert_agrees(table, rules, solve=None):
    pairs = allowed_pairs(table, **rules)
    best = by_milp(table, pairs, **rules)
    try:
        result = solve() if solve else mp.pair_rows(table, ON, **rules)
    except mp.Infeasible as error:
        assert best is None
        mp.verify(error.problem, error)
        return None
    mp.verify(result.problem, result)
    assert (len(result.edges), result.weight) == pytest.approx(best, rel=1e-8, abs=1e-6)
    assert result.distances == pytest.approx([pairs[min(edge), max(edge)] for edge in result.edges])
    assert set(result.unpairable()) == set(table.index).difference(*pairs)
    return result


@pytest.mark.parametrize(
    ("seed", "names"), list(enumerate(itertools.combinations_with_replacement(RULES, 2)))
)
def test_each_rule_and_each_two(miserly, seed, names):
    rng = np.random.default_rng(seed)
    table = people(rng, rng.integers(9, 24), tied=seed % 3 == 0)
    assert_agrees(table, drawn_rules(rng, table, names))


@pytest.mark.parametrize("seed", range(40))
def test_many_rules_at_once(miserly, seed):
    rng = np.random.default_rng([seed, 1])
    table = people(rng, rng.integers(12, 36), tied=seed % 2)
    assert_agrees(table, drawn_rules(rng, table, rng.choice(list(RULES), 4)))


@pytest.mark.parametrize("seed", range(12))
def test_a_solver_agrees_through_changes_and_a_refusal(miserly, seed):
    rng = np.random.default_rng([seed, 2])
    table = people(rng, 14 + seed % 2, tied=seed % 3 == 0)
    rules = RULES[["ratio", "balance", "different", "most", "metric", "gap"][seed // 2]](rng, table)
    result = mp.pair_rows(table, ON, **rules)
    solver, states = mp.Solver(result), {}
    for step in range(6):
        pair = result.edges[0] if step % 3 == 0 and result else some_pairs(rng, table, 1)[0]
        pair, state = tuple(sorted(pair)), ("forbid", "require", "release")[step % 3]
        if state == "release":
            pair = next(reversed(states))
        getattr(solver, state)(pair)
        states[pair] = state
        now = {word: [pair for pair in states if states[pair] == word] for word in ("require", "forbid")}
        result = assert_agrees(table, rules | now, solver.solve)


def roster(**columns):
    return {"name": [*"ABCDEF"], "elo": [10, 11, 20, 23, 30, 35], "club": [*"xxyyzz"], **columns}


def test_constant_and_collinear_columns_change_nothing():
    table = people(np.random.default_rng(0), 30)
    plain = mp.pair_rows(table, ON)
    table = table.assign(flat=0.1, months=12 * table["age"], mix=table["age"] / 3 - table["score"], land="UK")
    result = mp.pair_rows(table, ["flat", *ON, "months", "mix", "land"])
    mp.verify(result.problem, result)
    assert (result.edges, result.weight) == (plain.edges, pytest.approx(plain.weight, rel=1e-12))
    scaled = [mp.pair_rows(table, on, metric="seuclidean") for on in (ON, ["flat", *ON])]
    assert scaled[0] == scaled[1]
    assert mp.pair_rows(table, ["flat", "land"]).weight == 0


@pytest.mark.parametrize("kind", [str, object, "category"])
@pytest.mark.parametrize(("metric", "dropped"), [("mahalanobis", True), ("euclidean", False)])
def test_categories_become_indicators(kind, metric, dropped):
    table = people(np.random.default_rng(1), 40)[["age", "treated", "region"]].astype({"region": kind})
    result = mp.pair_rows(table, list(table), metric=metric)
    distances = pdist(pd.get_dummies(table, drop_first=dropped).to_numpy(float), metric)
    assert result.weight == pytest.approx(mp.min_weight_matching(distances).weight, rel=1e-9)


def test_a_caliper_allows_equality_as_the_decimals_are_written():
    table = {"x": [0.8, 1.1, 5.0, 5.31]}
    assert 1.1 - 0.8 > 0.3
    for caliper in (0.3, {"x": 0.3}):
        result = mp.pair_rows(table, "x", caliper=caliper)
        assert (result.edges, result.unpairable()) == (((0, 1),), (2, 3))


@pytest.mark.parametrize(
    "convert",
    [
        list,
        lambda days: list(map(np.datetime64, days)),
        pd.to_datetime,
        lambda days: pd.to_datetime(days, utc=True),
    ],
)
def test_dates_count_in_days(convert):
    table = {"day": convert([date(2024, 3, day) for day in (1, 20, 4, 29)])}
    result = mp.pair_rows(table, "day", caliper={"day": timedelta(days=3)})
    assert (result.edges, result.weight) == (((0, 2),), 3)


@pytest.mark.parametrize("origin", [0, 1000, 10**6])
def test_a_distance_taken_as_the_caliper_keeps_its_pair(origin):
    for tenths in range(2, 30):
        table = {"x": [(10 * origin + 1) / 10, (10 * origin + tenths) / 10]}
        distance = mp.pair_rows(table, "x").weight
        assert mp.pair_rows(table, "x", caliper=distance).edges
        assert not mp.pair_rows(table, "x", caliper=distance - 1e-8).edges
    assert not mp.pair_rows({"x": [origin, origin + 3]}, "x", caliper=np.nextafter(3, 0)).edges


@pytest.mark.parametrize("step", ["1ms", "1s", "7min", "1h", "3D"])
@pytest.mark.parametrize(
    "convert", [pd.Series, list, lambda times: times.tz_localize("UTC"), lambda times: list(times.to_numpy())]
)
def test_times_keep_their_gaps(step, convert):
    step = pd.Timedelta(step)
    times = pd.DatetimeIndex([pd.Timestamp("2024-03-01 07:13") + (k + k // 2) * step for k in range(40)])
    result = mp.pair_rows({"at": convert(times)}, "at", caliper=step)
    assert result.distances == pytest.approx([step / pd.Timedelta(days=1)] * 20, rel=1e-12, abs=0)


@pytest.mark.parametrize(
    ("cells", "weight"),
    [
        ([time(hour) for hour in (1, 9, 2, 11)], 3 / 24),
        ([pd.Period(f"2023-{month}") for month in (1, 9, 2, 10)], 61),
        ([2**70 + k for k in (1, 50, 2, 52)], 3),
        (np.array([1, 50, 2, 52]) + 2**60, 3),
        (np.array(["1700", "2200", "1701", "2201"], "M8[ns]"), 730),
    ],
)
def test_other_ordered_columns_are_measured(cells, weight):
    result = mp.pair_rows({"x": cells}, "x", caliper={"x": 400})
    assert (result.edges, result.weight) == (((0, 2), (1, 3)), pytest.approx(weight))


@pytest.mark.parametrize("metric", ["mahalanobis", "seuclidean"])
@pytest.mark.parametrize("factor", [1e-200, 1e200])
def test_the_unit_of_a_standardised_column_does_not_matter(metric, factor):
    table = people(np.random.default_rng(0), 30)
    result = mp.pair_rows(table.assign(score=table["score"] * factor), ON, metric=metric)
    mp.verify(result.problem, result)
    assert result.weight == pytest.approx(mp.pair_rows(table, ON, metric=metric).weight, rel=1e-9)


def test_a_mapping_of_series_is_named_by_their_index():
    table = pd.DataFrame(roster()).set_index("name")
    result = mp.pair_rows(dict(table.items()), "elo")
    pd.testing.assert_frame_equal(result.to_frame(), mp.pair_rows(table, "elo").to_frame())


def test_every_row_may_be_in_a_required_pair():
    table = people(np.random.default_rng(0), 4)
    assert assert_agrees(table, {"require": [(0, 3), (1, 2)]}).edges == ((0, 3), (1, 2))
    assert assert_agrees(table, {"require": [(0, 3), (1, 2)], "size": 1}) is None


def test_a_forbidden_pair_needs_no_distance():
    result = mp.pair_rows({"x": [0, 0, 1, 2]}, "x", metric="braycurtis", forbid=[(0, 1)])
    mp.verify(result.problem, result)
    assert result.weight == 2


@pytest.mark.parametrize("seed", range(30))
def test_with_a_ratio_a_quota_counts_each_row_once(miserly, seed):
    """Against every way to give each row of the second group a partner, or none."""
    rng = np.random.default_rng([seed, 3])
    x, club, limits = rng.integers(2 + seed % 2 * 9, size=8), rng.permutation(8) % 3, {0: (0, 0)}
    limits = {1: (int(rng.integers(1, 4)), None), 2: (2, 3)} | (limits if seed % 3 == 0 else {})
    size, answers = int(rng.integers(2, 5)) if seed % 4 else "max", []
    for leaders in itertools.product([0, 1, 2, None], repeat=5):
        pairs = [(u, v) for v, u in enumerate(leaders, 3) if u is not None]
        counts = np.bincount(club[list(set().union(*pairs))], minlength=3)
        obeys = all(low <= counts[c] <= (8 if high is None else high) for c, (low, high) in limits.items())
        if obeys and max(map(leaders.count, range(3))) <= 2 and size in ("max", len(pairs)):
            answers.append((-len(pairs), sum(abs(x[u] - x[v]) for u, v in pairs)))
    table = {"x": x, "club": club, "arm": np.arange(8) < 3}
    try:
        result = mp.pair_rows(table, "x", between="arm", ratio=2, quotas={"club": limits}, size=size)
        assert (-len(result.edges), result.weight) == min(answers)
    except mp.Infeasible as error:
        result = error
        assert not answers
    mp.verify(result.problem, result)


@pytest.mark.parametrize(("arms", "first"), [([0, 1, 1], 1), ([2, 2, 1], 2), ([*"aab"], 2), ([*"tcc"], 0)])
def test_the_first_group_is_that_of_1_or_else_the_smaller(arms, first):
    assert mp.pair_rows({"x": [0, 1, 9], "arm": arms}, "x", between="arm").edges[0][0] == first


def test_the_frame_keeps_the_table_as_it_was():
    table = pd.DataFrame(roster(group=[1, 0, 0, 0, 1, 0]), index=[5, 5, 3, 2, 1, 0])
    result = mp.pair_rows(table, "elo", id="name", between="group", ratio=2, caliper=7)
    before, table["elo"] = table.copy(), 0
    result = pickle.loads(pickle.dumps(result))
    mp.verify(result.problem, result)
    frame = result.to_frame()
    pd.testing.assert_frame_equal(frame.iloc[:, :4], before)
    assert frame["group_2"].tolist() == [1, 1, pd.NA, 2, 2, 2]
    assert frame["partner_2"].tolist() == [("B",), "A", None, "E", ("D", "F"), "E"]
    assert frame["distance_2"].fillna(-1).tolist() == [1, 1, -1, 7, 6, 5]
    plain = mp.pair_rows(roster(), "elo", id="name").to_frame()
    assert plain["partner"].tolist() == [*"BADCFE"] and plain["elo"].dtype == np.int64


@pytest.mark.parametrize("count", range(3))
def test_very_few_rows(count):
    result = mp.pair_rows({"x": range(count), "y": ["a"] * count}, ["x", "y"], same="y")
    mp.verify(result.problem, result)
    assert (len(result.edges), len(result.to_frame()), len(result.unpairable())) == (
        count // 2,
        count,
        count % 2,
    )


@pytest.mark.parametrize("rules", [{}, {"between": "treated"}, {"between": "treated", "balance": "region"}])
def test_equal_rows_take_few_lines(rules):
    result = mp.pair_rows(people(np.random.default_rng(2), 3000, tied=True), ON, **rules)
    mp.verify(result.problem, result)
    assert result.problem.shape[1] // 2 < 30 * 3000


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        ({"size": 4}, "the number of rows is only 6"),
        ({"size": 3, "caliper": 4}, "the largest has size 2"),
        ({"quotas": {"club": {"x": (3, 3)}}}, "category 'x' has only 2 rows, and needs 3"),
        ({"quotas": {"club": {"z": (1, 2)}}, "caliper": 4}, "no pairing obeys the rules"),
        ({"require": [("A", "B"), ("A", "C")]}, "'A' is required to have too many partners"),
        ({"require": [("A", "B")], "different": "club"}, "no solution with pair ('A', 'B')"),
    ],
)
def test_rules_that_cannot_hold_are_named_and_proved(rules, message):
    with pytest.raises(mp.Infeasible, match=re.escape(message)) as caught:
        mp.pair_rows(roster(), "elo", id="name", **rules)
    mp.verify(caught.value.problem, caught.value)


def as_answer_to(result, **rules):
    """A true result with its true proof, passed off as the answer under other rules."""
    other = mp.pair_rows(roster(arm=[1, 0, 1, 0, 0, 0]), "elo", id="name", **rules)
    origin = result.problem._origin
    question = replace(other.problem._origin.question, found=origin.question.found)
    return replace(result, problem=PosedProblem(result.problem, origin._replace(question=question)))


@pytest.mark.parametrize(
    ("solved", "claimed", "fault"),
    [
        ({"different": "club"}, {}, "does not cover the pair"),
        ({"forbid": [("A", "B")]}, {}, "does not cover the pair"),
        ({"caliper": 4}, {"caliper": 5}, "does not cover the pair of rows 'E' and 'F'"),
        ({"size": 2}, {}, "does not rule out more pairs"),
        ({}, {"size": 2}, "wrong number of pairs"),
        ({}, {"different": "club"}, "breaks a rule"),
        ({}, {"caliper": 4}, "breaks a rule"),
        ({}, {"caliper": 20, "metric": "sqeuclidean"}, "past the caliper"),
        ({}, {"between": "arm"}, "does not start in the first group"),
        ({}, {"quotas": {"club": {"z": 1}}}, "breaks the quota of category 'z'"),
        ({}, {"forbid": [("A", "B")]}, "a forbidden pair is used"),
        ({"between": "arm", "ratio": 2}, {"between": "arm"}, "in too many pairs"),
    ],
)
def test_the_answer_under_other_rules_is_rejected(solved, claimed, fault):
    result = mp.pair_rows(roster(arm=[1, 0, 1, 0, 0, 0]), "elo", id="name", **solved)
    with pytest.raises(mp.InvalidCertificate, match=fault):
        mp.verify(result.problem, as_answer_to(result, **claimed))


@pytest.mark.parametrize(
    "change",
    [
        {"edges": (("A", "C"), ("B", "D")), "distances": (10.0, 12.0), "weight": 22.0},
        {"edges": (("A", "B"), ("C", "nobody"))},
        {"weight": 3.5},
        {"distances": (3.0, 1.0)},
        {"unmatched": ("E",)},
    ],
)
def test_a_forged_field_is_rejected(change):
    result = mp.pair_rows(roster(), "elo", id="name", size=2)
    with pytest.raises(mp.InvalidCertificate):
        mp.verify(result.problem, replace(result, **change))


def confirmed(question, answer, **changes):
    """As the command checks a stored proof."""
    origin = answer.problem._origin
    witness = json.loads(json.dumps(origin.question.witness())) | changes
    return question.recall(witness).confirm([origin.certificate], Control())


def test_a_stored_proof_needs_its_witness_and_its_table():
    table, rules = people(np.random.default_rng(3), 30), {"quotas": {"region": {"N": (3, 8)}}}
    question, result = rows_question(table, ON, **rules), mp.pair_rows(table, ON, **rules)
    assert confirmed(question, result) == result
    forgeries = {"ends": [[0, 99], [0, -1], [0], [0.0, 1], None], "size": [None, "base", -1, True, 3]}
    forgeries |= {"exponent": [0, 10**9, "1"], "ceiling": [0, 1, 3, 2**70]}
    for key, value in ((key, value) for key, values in forgeries.items() for value in values):
        with pytest.raises(mp.InvalidCertificate):
            confirmed(question, result, **{key: value})
    with pytest.raises(mp.InvalidCertificate):
        confirmed(rows_question(table.assign(score=table["score"].round(2)), ON, **rules), result)


def test_a_stored_refusal_must_cover_every_pair():
    refusal = outcome(table := people(np.random.default_rng(3), 30), {"size": 15, "caliper": 0.3})
    with pytest.raises(mp.Infeasible):
        confirmed(rows_question(table, ON, size=15, caliper=0.3), refusal)
    with pytest.raises(mp.InvalidCertificate, match="does not cover the pair"):
        confirmed(rows_question(table, ON, size=15, caliper=9), refusal)


@pytest.mark.parametrize(
    ("columns", "options", "message"),
    [
        ({}, {"on": "Elo"}, "on: the table has no column 'Elo'; did you mean 'elo'?"),
        ({}, {"same": "q"}, "same: the table has no column 'q'; the columns are 'name', 'elo', 'club'"),
        ({}, {"on": []}, "on must name a column"),
        ({"elo": [1, 2, None, 4, 5, 6]}, {}, "on: row 'C', column 'elo', has no value"),
        ({"elo": pd.array([1, 2, 3, None, 5, 6])}, {}, "on: row 'D', column 'elo', has no value"),
        ({"club": pd.Series([*"abcde", None])}, {"same": "club"}, "row 'F', column 'club', has no value"),
        (
            {"elo": [1, "n/a", 3, 4, 5, 6]},
            {},
            "row 'B', column 'elo', has 'n/a'; a column must be all numbers",
        ),
        ({"elo": [1, 2, 3, 4, 5, 10**400]}, {}, "row 'F', column 'elo', must be finite"),
        ({"elo": [1, 2]}, {}, "column 'elo' has 2 values, but column 'name' has 6"),
        ({"name": [*"ABCDEA"]}, {}, "id: more than one row has 'A'"),
        ({"elo": [0, 1, 2, 3, 4, 5]}, {"metric": "cosine"}, "row 'A' has no direction"),
        ({}, {"between": "club"}, "must have two values, but has 'x', 'y', 'z'"),
        ({}, {"ratio": 2}, "ratio needs between"),
        ({}, {"ratio": 0}, "ratio must be at least 1"),
        ({}, {"balance": "club"}, "balance needs between"),
        ({}, {"balance": "club", "quotas": {}}, "cannot be used together"),
        ({}, {"caliper": -1}, "caliper must be a number, at least 0"),
        ({}, {"caliper": {"club": 1}}, "has categories, not numbers"),
        ({}, {"quotas": {"club": {}, "elo": {}}}, "one column only"),
        ({}, {"quotas": {"club": {"x": (2, 1)}}}, "at least 2, and at most 1"),
        (
            {"t": [1, 0] * 3},
            {"between": "t", "ratio": 2, "quotas": {"club": {"x": 1}}},
            "no most other than 0",
        ),
        ({"elo": [1, 2, date(2024, 1, 1), 4, 5, 6]}, {}, "row 'C', column 'elo', has datetime.date"),
        ({"elo": [1, 2, Decimal("sNaN"), 4, 5, 6]}, {}, "row 'C', column 'elo', has no value"),
        ({"elo": [1j] * 6}, {}, "column 'elo' has complex numbers"),
        ({"elo": np.arange(6).astype("m8[M]")}, {}, "column 'elo' is in months or years"),
        ({"elo": pd.Series(range(6)), "club": pd.Series(range(6))[::-1]}, {}, "have different indexes"),
        ({}, {"same": [pd.Series([1, 2]), "club"]}, "same takes the names of columns, not a Series"),
        ({}, {"between": pd.Series([1, 2])}, "between takes the name of a column, not a Series"),
        ({}, {"caliper": date(2024, 1, 1)}, "caliper must be a number"),
        ({}, {"forbid": [("A", "Z")]}, "'Z' is unknown"),
        ({}, {"size": None}, 'size must be "max" or a number'),
    ],
)
def test_bad_input_is_refused_by_name(columns, options, message):
    with pytest.raises(mp.InvalidInput, match=re.escape(message)):
        mp.pair_rows(roster(**columns), **{"on": "elo", "id": "name"} | options)


def test_numbers_that_are_stored_as_text_are_warned_of():
    with pytest.warns(UserWarning, match="column 'elo' holds numbers as text"):
        mp.pair_rows(roster(elo=["10", "11", "n/a", "23", "30.5", "35"]), "elo")


def test_a_quota_on_a_category_with_no_rows_is_warned_of():
    with pytest.warns(UserWarning, match="no row is in category 'X'; did you mean 'x'"):
        mp.pair_rows(roster(), "elo", quotas={"club": {"X": 1}})


@pytest.mark.parametrize("names", [["same"], ["ratio", "gap"], ["balance"], ["least"], ["caliper", "size"]])
def test_a_fault_in_the_solvers_pricing_is_caught(miserly, monkeypatch, names):
    """A solver that prices nothing is often wrong, or finds no pairing. No such answer may verify."""
    caught = 0
    for seed in range(6):
        rng = np.random.default_rng(seed)
        rules = drawn_rules(rng, table := people(rng, 60), names) | ({"size": 26} if "size" in names else {})
        right = outcome(table, rules)
        with monkeypatch.context() as patch:
            patch.setattr(source.PoolSource, "_excess", lambda self, prices, lines: 0 * lines.distances)
            blind = outcome(table, rules)
        if getattr(blind, "weight", None) != pytest.approx(getattr(right, "weight", None)):
            caught += 1
            with pytest.raises(mp.InvalidCertificate, match="does not cover"):
                mp.verify(blind.problem, blind)
    assert caught


def outcome(table, rules):
    try:
        return mp.pair_rows(table, ON, **rules)
    except mp.Infeasible as error:
        return error


@pytest.mark.filterwarnings("error")
def test_a_forbidden_pair_is_not_kept_to_hold_the_size():
    """The duals rise far while the one partner left has no line, and could then pay for a forbidden pair."""
    table = {"x": [5, 6, 1, 0, 1, 1, 4], "arm": [1, 1, 0, 0, 0, 0, 0]}
    solver = mp.Solver(mp.pair_rows(table, "x", between="arm", caliper=4, size=2))
    solver.require((1, 6))
    for pair in ((0, 4), (0, 5)):
        solver.forbid(pair)
        solver.solve()
    solver.release((0, 4), (0, 5))
    solver.forbid((1, 6))
    with pytest.raises(mp.Infeasible, match="the largest has size 1") as caught:
        solver.solve()
    mp.verify(caught.value.problem, caught.value)
