"""`pair_points` against the matching of the whole table of distances."""

import pickle
import re
import tracemalloc
from dataclasses import replace
from itertools import islice

import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import cdist

import matroid_parity as mp
from matroid_parity._applications.matching.space import checked_space
from matroid_parity._applications.pairing.check import sweep
from matroid_parity._applications.pairing.check.floors import Floors
from matroid_parity._applications.pairing.search import nearby, source
from matroid_parity._base.control import Control
from matroid_parity._verify.matching import OddSets

REAL = ["euclidean", "sqeuclidean", "cityblock", "chebyshev", "minkowski", "seuclidean", "mahalanobis"]
REAL += ["cosine", "correlation", "canberra", "braycurtis", "jensenshannon"]
BOOLEAN = ["hamming", "jaccard", "dice", "rogerstanimoto", "russellrao", "sokalsneath", "yule"]

SHAPES = {
    "clusters": lambda rng, n: rng.random((9, 2))[rng.integers(9, size=n)] + rng.normal(0, 1e-3, (n, 2)),
    "copies": lambda rng, n: rng.integers(3, size=(n, 3)),
    "line": lambda rng, n: rng.random((n, 1)) * [1, 2],
    "circle": lambda rng, n: np.exp(7j * rng.random((n, 1))).view(float),
    "scales": lambda rng, n: rng.normal(size=(n, 2)) * 10.0 ** rng.integers(-9, 9, (n, 1)),
    "far twins": lambda rng, n: (
        np.repeat(1e6 * rng.random((n // 2, 2)), 2, axis=0) + 1e-8 * rng.random((n // 2 * 2, 2))
    ),
    "offset": lambda rng, n: 1e12 + rng.random((n, 2)),
    "many dimensions": lambda rng, n: rng.normal(size=(n, 30)),
}


@pytest.fixture
def miserly(monkeypatch):
    """Poor first candidates and small blocks, so that small inputs need every step of both searches."""
    for name in ("_NEIGHBOURS", "_COARSE_NEIGHBOURS", "_ADDED", "_ROOM"):
        monkeypatch.setattr(source, name, 1)
    monkeypatch.setattr(sweep, "_BLOCK", 64)


def assert_optimal(points, metric="euclidean", size="max", table=None):
    table = cdist(points, points, metric) if table is None else table
    result = mp.pair_points(points, metric, size=size)
    mp.verify(result.problem, result)
    best = mp.min_weight_matching(np.maximum(table, table.T), size=size)
    assert len({point for edge in result.edges for point in edge}) == 2 * len(best.edges)
    assert result.weight == pytest.approx(sum(table[edge] for edge in result.edges), rel=1e-12, abs=0)
    assert result.weight == pytest.approx(best.weight, rel=1e-9, abs=0)


@pytest.mark.parametrize(("seed", "metric"), list(enumerate(REAL + BOOLEAN)))
def test_every_metric(miserly, seed, metric):
    rng = np.random.default_rng(seed)
    if metric in BOOLEAN:
        assert_optimal(np.column_stack([rng.random((40 + seed, 14)) < 0.4, [True] * (40 + seed)]), metric)
    else:
        assert_optimal(rng.random((60 + seed, 3)) @ [[1, 0, 0], [5, 3, 0], [0, 1, 9]], metric)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize(("count", "size"), [(80, "max"), (71, "max"), (60, 20)])
def test_awkward_shapes(miserly, shape, count, size):
    assert_optimal(SHAPES[shape](np.random.default_rng(count), count), size=size)


def test_great_circles_cross_the_date_line_and_the_poles(miserly):
    degrees = np.random.default_rng(1).uniform([-90, -180], [90, 180], (70, 2))
    north, east = np.radians(degrees.T)
    sphere = np.column_stack([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)])
    assert_optimal(degrees, "haversine", table=2 * 6371.0088 * np.arcsin(cdist(sphere, sphere) / 2))


@pytest.mark.parametrize("scale", [5e-324, 1e-200, 1e300])
def test_the_ends_of_the_range_of_doubles(scale):
    result = mp.pair_points(scale * np.array([[0, 0], [7, 0], [1, 0], [9, 0]]), "cityblock")
    mp.verify(result.problem, result)
    assert (result.edges, result.weight) == (((0, 2), (1, 3)), pytest.approx(3 * scale, rel=1e-12, abs=0))


@pytest.mark.parametrize("count", range(6))
def test_few_points_and_all_sizes(count):
    for points in (np.arange(count)[:, None] ** 2 * [1, 0], np.ones((count, 2))):
        for size in range(count // 2 + 1):
            assert_optimal(points, size=size)
        with pytest.raises(mp.Infeasible, match=f"number of points is only {count}") as caught:
            mp.pair_points(points, size=count // 2 + 1)
        mp.verify(caught.value.problem, caught.value)


def test_a_frame_answers_in_its_index_and_a_result_keeps_its_points():
    frame = pd.DataFrame({"x": [0.0, 9, 1, 9], "y": [0.0, 0, 0, 2]}, index=[*"abcd"])
    result = mp.pair_points(frame)
    frame.iloc[0, 0] = 100
    result = pickle.loads(pickle.dumps(result))
    mp.verify(result.problem, result)
    assert (result.edges, result.weight) == ((("a", "c"), ("b", "d")), 3)


@pytest.mark.parametrize("offset", [1e6, 1.2345678912345e15])
@pytest.mark.parametrize("metric", REAL[:-1])  # there, SciPy has no jensenshannon distances
def test_far_from_the_origin(miserly, metric, offset):
    """A shift changes no spread, so there the table is that of the shifted points, which SciPy gets right."""
    points = np.random.default_rng(0).random((90, 3)) * [2, 3, 90] + [offset, 0, 7]
    meant = points - points[0] if metric in ("seuclidean", "mahalanobis") else points
    assert_optimal(points, metric, table=cdist(meant, meant, metric))


@pytest.mark.parametrize("turns", [1, -9, 10**6, 10**12])
def test_whole_turns_of_longitude_change_nothing(miserly, turns):
    rng = np.random.default_rng(2)
    degrees = rng.integers(-80, 80, (120, 2)) / 8
    wound = degrees + [0, 360] * (turns * rng.integers(2, size=(120, 1)))
    result = mp.pair_points(wound, "haversine")
    mp.verify(result.problem, result)
    assert result.weight == pytest.approx(mp.pair_points(degrees, "haversine").weight, rel=1e-9)


@pytest.mark.parametrize(
    "labels", [("lon", "lat"), ("Longitude", "y"), ("homeLng", "homeLat"), ("x", "LAT_1")]
)
def test_haversine_heeds_a_longitude_that_is_named_first(labels):
    towns = np.array([[0, 70], [20, 70], [0, 80], [20, 80]])
    right = mp.pair_points(towns[:, ::-1], "haversine")
    frame = pd.DataFrame(towns, columns=labels)
    assert mp.pair_points(frame, "haversine") == mp.pair_points(frame.iloc[:, ::-1], "haversine") == right
    assert mp.pair_rows(frame, labels, metric="haversine").weight == right.weight


@pytest.mark.parametrize("metric", ["seuclidean", "mahalanobis", "cosine"])
def test_the_name_of_scipys_plain_twin_means_the_metric(metric):
    points = np.random.default_rng(0).normal(size=(20, 2)) * [1, 100]
    assert_optimal(points, f"test_{metric}", table=cdist(points, points, metric))


@pytest.mark.parametrize("metric", [*REAL, "hamming", "haversine"])
def test_no_distance_is_below_the_checkers_bound(metric):
    rng, rows = np.random.default_rng(0), np.arange(30)
    for origin, spread in (
        (40, 1),
        (40, 1e-5),
        (40, 1e-12),
        (1e-100, 1e-101),
        ([0, 3599], 1e-6),
        ([0, 1e15], 9),
    ):
        width = 2 if metric == "haversine" else 4
        space = checked_space(np.resize(origin, width) + spread * rng.random((30, width)), metric)
        assert (Floors(space).block(rows, rows) <= np.nan_to_num(space.between(rows, rows))).all()


def blind(monkeypatch):
    monkeypatch.setattr(source.PoolSource, "_excess", lambda self, prices, lines: 0 * lines.distances)


def misplaced(monkeypatch):
    right = nearby.places_of
    monkeypatch.setattr(nearby, "places_of", lambda space: (9 * right(space)[0], right(space)[1]))


@pytest.mark.parametrize("fault", [blind, misplaced])
@pytest.mark.parametrize("metric", ["euclidean", "cityblock", "mahalanobis", "cosine", "haversine"])
@pytest.mark.parametrize("count", [200, 201])
def test_a_fault_in_the_solvers_pricing_is_caught(miserly, monkeypatch, fault, metric, count):
    points = np.random.default_rng(3).random((count, 2 if metric == "haversine" else 4))
    least = mp.pair_points(points, metric).weight
    fault(monkeypatch)
    worse = mp.pair_points(points, metric)
    assert worse.weight > least * (1 + 1e-6)
    mp.verify(worse.problem, worse.solution)
    with pytest.raises(mp.InvalidCertificate, match="does not cover the pair"):
        mp.verify(worse.problem, worse)


@pytest.mark.parametrize("shape", ["clusters", "circle", "copies", "many dimensions"])
def test_the_checker_finds_just_the_pairs_that_a_full_table_does(miserly, shape):
    """Under duals with deep odd sets, of which a few are raised."""
    rng = np.random.default_rng(4)
    result = mp.pair_points(SHAPES[shape](rng, 150))
    question, sets, rows = (
        result.problem._origin.question,
        OddSets(result.solution.certificate._matching),
        np.arange(150),
    )
    ruler, proof = question.found.ruler, sets.proof
    raised = proof.potentials + (rng.random(150) < 0.1) * 2**33
    heights = sweep.Heights(raised, proof.innermost, sets.nesting)
    search = sweep.Sweep(question.pool, rows, ruler, heights)
    suspects = np.hstack(list(search.suspects(rows, Control())))
    fails = search.fails(heights.sums(*suspects), question.pool.space.of_pairs(*suspects))
    found = set(map(frozenset, suspects.T[fails]))
    u, v = np.triu_indices(150, 1)
    failed = OddSets(replace(proof, potentials=raised)).underpriced(
        u, v, ruler.costs(question.pool.space.of_pairs(u, v))
    )
    assert found == set(map(frozenset, zip(u[failed], v[failed], strict=True))) != set()


@pytest.mark.parametrize(("change", "fault"), [(30, "too coarse"), (-30, "too fine")])
def test_a_unit_that_hides_the_distances_is_rejected(change, fault):
    question, control = mp.pair_points([[0], [1], [3], [7]]).problem._origin.question, Control()
    ruler = question.found.ruler._replace(exponent=question.found.ruler.exponent + change)
    blurred = replace(question, found=question.found._replace(ruler=ruler))
    posed = blurred.pose(control)
    result = blurred.answer(posed, blurred.search(posed, control), control)
    with pytest.raises(mp.InvalidCertificate, match=fault):
        mp.verify(result.problem, result)


def test_rules_hold_and_the_next_best_come_in_order(miserly):
    points = np.random.default_rng(5).random((60, 2))
    table = cdist(points, points)
    rules = {"require": [(3, 9)], "forbid": mp.pair_points(points).edges[:4]}
    result, same = mp.pair_points(points, **rules), mp.min_weight_matching(table, **rules)
    mp.verify(result.problem, result)
    best = ([found.edges for found in islice(mp.Solver(start).ranked(), 4)] for start in (result, same))
    assert next(best) == next(best)


def test_a_metric_without_a_bound_never_holds_all_distances():
    points = np.random.default_rng(1).random((2000, 3))
    tracemalloc.start()
    try:
        mp.pair_points(points, "canberra", size=5)
        assert tracemalloc.get_traced_memory()[1] < 8 * 2000**2 / 2
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    ("points", "metric", "message"),
    [
        ([1, 2, 3], "euclidean", "not the shape (3,)"),
        ([[1, 2], [3]], "euclidean", "rows of real numbers"),
        ([["1"], ["2"]], "euclidean", "rows of real numbers"),
        ([[1j], [2]], "euclidean", "complex128"),
        ([[0, 1], [2, np.nan]], "euclidean", "points[1][1] must be finite, not nan"),
        (np.ma.masked_equal([[1], [2]], 2), "euclidean", "points[1][0] must be finite"),
        (pd.DataFrame({"x": [1, 2], "y": pd.array([1, None])}), "euclidean", "points[1][1] must be finite"),
        ([[0], [1]], "euclidian", "knows no 'euclidian'"),
        ([[0], [1]], max, "must be a name"),
        ([[1, 1], [0, 0]], "cosine", "points[1] has no direction"),
        ([[1, 1], [2, 1]], "seuclidean", "variance of column 1"),
        ([[1, 2], [2, 4], [5, 10]], "mahalanobis", "linearly independent"),
        ([[100, 0], [0, 0]], "haversine", "from -90 to 90"),
        ([[0, 0], [0, 0]], "braycurtis", "points[0] and points[1] is nan"),
        ([[3, 3], [4, 4]], "dice", "from 0 to 1"),
        ([[1e200], [-1e200]], "euclidean", "is inf; it must be finite"),
        (np.eye(4) * 1.5e308, "chebyshev", "total distance of the pairs is past the range"),
        (pd.DataFrame([[1], [2]], index=[*"aa"]), "euclidean", "more than one row with the label 'a'"),
    ],
)
def test_bad_points_are_refused_by_name(points, metric, message):
    with pytest.raises(mp.InvalidInput, match=re.escape(message)):
        mp.pair_points(points, metric)


def test_the_time_limit_holds():
    with pytest.raises(mp.TimeLimit):
        mp.pair_points(np.random.default_rng(1).random((20_000, 40)), time_limit=0.05)
