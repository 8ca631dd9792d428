"""`verify` checks each application's result in the user's own terms."""

import copy
import dataclasses
import inspect
import pickle
from collections.abc import Mapping
from fractions import Fraction
from numbers import Number

import networkx as nx
import numpy as np
import pytest

import matroid_parity as mp


def graph(kind=nx.Graph):
    """A prism. No two sets of its edges or nodes weigh the same, so any other choice is a worse one."""
    G = kind(nx.circular_ladder_graph(3).edges)
    for power, data in enumerate([*(data for *_, data in G.edges(data=True)), *G.nodes.values()]):
        data.update(weight=2**power, label=1)
    return G


def matrices():
    return [[1, 1, 0, 0], [0, 0, 1, 1]], [[1, 0, 1, 0], [0, 1, 0, 1]], [1, 2, 4, 8]


def matroids():
    weights = nx.get_edge_attributes(graph(), "weight")
    return mp.Matroid.graphic(graph()), mp.Matroid.uniform(weights, 5), weights


def pairs():
    return [((1, 2), (3, 4)), ((2, 3), (4, 5)), ((1, 3), (2, 4)), ((1, 5), (2, 5))], [4, 1, 2, 8]


def circuit():
    return {"C1": ("C", (1, 0)), "G1": ("G", (1, 0), (2, 0)), "C2": ("C", (2, 0)), "V1": ("V", (2, 3))}


# A function, and what makes its arguments.
EXAMPLES = [
    (mp.min_weight_perfect_matching, lambda: [graph()]),
    (mp.min_weight_matching, lambda: [nx.to_numpy_array(graph(), nonedge=np.inf)[1:, 1:]]),
    (mp.pair_rows, lambda: [{"x": [0, 1, 3, 7, 15]}, "x"]),
    (mp.pair_points, lambda: [[[0], [1], [3], [7], [15]]]),
    (mp.assign, lambda: [np.array([[1, 2, np.inf, 256], [8, 32, 16, 512], [np.inf] * 4])]),
    (mp.max_weight_matching, lambda: [graph(nx.MultiGraph)]),
    (mp.min_weight_common_base, matrices),
    (mp.max_weight_common_independent_set, matrices),
    (mp.min_weight_common_base, matroids),
    (mp.min_weight_disjoint_bases, lambda: [mp.Matroid.uniform("abcde", 2), 2, [1, 2, 4, 8, 16]]),
    (mp.max_weight_b_matching, lambda: [graph(), dict.fromkeys(range(6), 2)]),
    (mp.min_weight_factor, lambda: [graph(nx.MultiGraph), 2]),
    (mp.min_weight_t_join, lambda: [graph(), [0, 2, 4, 5]]),
    (mp.shortest_postman_tour, lambda: [graph()]),
    (mp.weight_by_size, lambda: [mp.max_weight_matching(graph()).problem]),
    (mp.min_spanning_tree_of_pairs, pairs),
    (mp.max_weight_forest_of_pairs, pairs),
    (mp.min_spanning_hypertree, lambda: [[(1, 2, 3), (3, 4), (2, 3, 4), (1, 2)], [16, 2, 4, 1]]),
    (mp.max_weight_linked_pairs, lambda: [graph(), [0, 1], [(2, 4), (3, 5)], [2, 1]]),
    (mp.shortest_disjoint_paths, lambda: [graph(), [0, 1, 3, 5]]),
    (mp.shortest_disjoint_paths, lambda: [graph(), [0, 4], 2, "inner"]),
    (mp.shortest_disjoint_paths, lambda: [graph(), [0, 4], None, "edge"]),
    (mp.shortest_nonzero_paths, lambda: [graph(nx.DiGraph), [0, 4], 3]),
    (mp.maximum_genus, lambda: [graph()]),
    (mp.min_pinning_set, lambda: [graph()]),
    (mp.min_pinning_set, lambda: [graph(), {node: (node, node**2) for node in range(6)}]),
    (mp.network_order, lambda: [circuit()]),
    (mp.min_feedback_vertex_set, lambda: [graph()]),
    (mp.max_weight_cactus, lambda: [graph()]),
    (mp.steiner_tree, lambda: [graph(), [0, 2, 4, 5]]),
]
each_example = pytest.mark.parametrize(
    ("solve", "arguments"), EXAMPLES, ids=[solve.__name__ for solve, _ in EXAMPLES]
)


def test_every_application_has_an_example():
    functions = filter(inspect.isfunction, (getattr(mp, name) for name in mp.__all__))
    solvers = {f for f in functions if "progress" in inspect.signature(f).parameters}
    applications = {f for f in solvers if inspect.signature(f).return_annotation != "Solution"}
    assert applications == {solve for solve, _ in EXAMPLES}


def falsified(value):
    """Values that differ from `value` in one place, at any depth, and not just in their order."""
    yield from (wrong for wrong in (None, "nothing") if wrong != value)
    if isinstance(value, bool):
        yield not value
    elif isinstance(value, Number):
        yield from (value + 1, value - 1, value + Fraction(1, 2), -999)
    elif isinstance(value, Mapping):
        yield {**value, "nothing": ()}
        for key, item in value.items():
            yield {other: value[other] for other in value if other != key}
            yield from ({**value, key: wrong} for wrong in falsified(item))
    elif isinstance(value, tuple):
        yield (*value, "nothing")
        for place, item in enumerate(value):
            for middle in [(), (item, item), *((wrong,) for wrong in falsified(item))]:
                yield (*value[:place], *middle, *value[place + 1 :])
    elif isinstance(value, mp.Solution):
        yield value.certificate
        yield dataclasses.replace(value, weight=value.weight + 1)
        yield dataclasses.replace(value, lines=value.lines[1:])
    elif isinstance(value, mp.Problem):
        yield mp.max_weight_matching(nx.path_graph(2)).problem
    else:
        assert value is None or isinstance(value, str), f"no way to falsify a {type(value).__name__}"


def accepted(problem, result):
    try:
        mp.verify(problem, result)
    except (mp.InvalidCertificate, mp.InvalidInput):
        return False
    return True


@each_example
def test_no_field_can_be_false(solve, arguments):
    result = solve(*arguments())
    mp.verify(result.problem, dataclasses.replace(result))
    for field in dataclasses.fields(result):
        for wrong in falsified(getattr(result, field.name)):
            forged = dataclasses.replace(result, **{field.name: wrong})
            assert not accepted(result.problem, forged), f"{field.name} = {wrong!r} in place of {result}"


@each_example
def test_the_input_may_change_afterwards(solve, arguments):
    given = arguments()
    result = solve(*given)
    for argument in given:
        if isinstance(argument, np.ndarray):
            argument.fill(0)
        elif hasattr(argument, "clear"):
            argument.clear()
    mp.verify(result.problem, result)


@each_example
def test_a_copy_is_equal_and_is_checked_alike(solve, arguments):
    result = solve(*arguments())
    fields = {field.name: getattr(result, field.name) for field in dataclasses.fields(result)}
    for twin in (pickle.loads(pickle.dumps(result)), copy.deepcopy(result), type(result)(**fields)):
        assert twin == result
        mp.verify(twin.problem, twin)
    mp.verify(pickle.loads(pickle.dumps(result.problem)), result)


def labelled(edges):
    return nx.DiGraph([(u, v, {"label": label}) for u, v, label in edges])


def packing(*paths):
    return {"paths": paths, "edges": tuple(tuple(nx.utils.pairwise(path)) for path in paths)}


def walk(*nodes):
    return {"nodes": nodes, "edges": tuple(nx.utils.pairwise(nodes))}


K4, SQUARE = nx.complete_graph(4), nx.cycle_graph(4)
LOOSE = [("ab", "bc"), ("cd", "de"), ("ac", "ad")]
BOWTIE = nx.Graph(["sa", "sb", "am", "bm", "mc", "md", "ct", "dt", "se", "ef", "fg", "gt"])
TRIANGLES = nx.disjoint_union(nx.cycle_graph(3), nx.cycle_graph(3))
PLANAR = {u: tuple((u, v) for v in around) for u, around in nx.check_planarity(K4)[1].get_data().items()}
TURN = mp.Group.from_matrices(lambda j: [[1, 0], [j, 1]], (0, 1), field=2**127 - 1)


def two_ways(group, one, inverse):
    """By a, the labels cancel, since the second edge is passed backwards. By b they do not."""
    G = labelled([("s", "a", one), ("t", "a", one), ("s", "b", one), ("t", "b", inverse)])
    changes = {"paths": (("s", "a", "t"),), "edges": ((("s", "a"), ("t", "a")),)}
    return mp.shortest_nonzero_paths, [G, "st", group], changes, "identity"


@pytest.mark.parametrize(
    ("solve", "arguments", "changes", "cause"),
    [
        (mp.max_weight_matching, [SQUARE], {"edges": ((0, 2), (1, 3))}, "not an edge"),
        (mp.max_weight_matching, [SQUARE], {"edges": ((0, 1), (1, 2))}, "share a node"),
        (mp.max_weight_matching, [SQUARE], {"edges": ((0, 1),), "weight": 1}, "proved optimum"),
        (mp.min_weight_perfect_matching, [SQUARE, lambda *_: 0], {"edges": ()}, "misses a node"),
        (mp.max_weight_matching, [SQUARE, True, lambda *_: 0], {"edges": ()}, "largest"),
        (mp.min_weight_common_base, matrices()[:2], {"elements": (0, 1)}, "elements"),
        (mp.max_weight_b_matching, [K4, 1], {"edges": ((0, 1), (0, 2))}, "too many"),
        (mp.max_weight_b_matching, [SQUARE, 2], {"edges": ((0, 1), (1, 0), (2, 3), (3, 2))}, "twice"),
        (mp.min_weight_factor, [SQUARE, 1, lambda *_: 0], {"edges": ()}, "too few"),
        (mp.min_weight_t_join, [SQUARE, [0, 1]], {"edges": ((2, 3),)}, "odd degree"),
        (mp.shortest_postman_tour, [SQUARE], walk(0, 1, 2, 1, 0), "misses an edge"),
        (mp.shortest_postman_tour, [SQUARE], walk(1, 2, 3, 0, 1), "source"),
        (mp.shortest_postman_tour, [SQUARE], walk(0, 1, 2, 3, 0, 1, 0) | {"weight": 6}, "proved optimum"),
        (mp.min_spanning_tree_of_pairs, [LOOSE], {"lines": (0, 2)}, "cycle"),
        (mp.min_spanning_tree_of_pairs, [LOOSE, [0, 0, 0]], {"lines": (0,)}, "join all"),
        (mp.min_spanning_hypertree, [["abc", "cd", "ab"]], {"edges": (0, 2)}, "cycle"),
        (mp.min_spanning_hypertree, [["abc", "cd"], [1, 0]], {"edges": (0,)}, "join all"),
        (mp.min_spanning_hypertree, [["ab", "aa"], [1, 0]], {"edges": (0, 1)}, "loop"),
        (mp.max_weight_linked_pairs, [K4, [0, 1], [(2, 3)]], {"paths": ((0, 2), (0, 3))}, "share a node"),
        (mp.max_weight_linked_pairs, [K4, [0, 1], [(2, 3)]], {"paths": ((2,), (1, 3))}, "source"),
        (mp.max_weight_linked_pairs, [SQUARE, [0, 1], [(2, 3)]], {"paths": ((0, 2), (1, 3))}, "leaves"),
        (mp.shortest_disjoint_paths, [K4, [[0, 1], [2, 3]]], packing((0, 1), (2, 3)), "one class"),
        (mp.shortest_disjoint_paths, [K4, range(4)], packing((0, 1), (1, 2)), "share a node"),
        (mp.shortest_disjoint_paths, [K4, range(4), 2, "edge"], packing((0, 1), (0, 1)), "used twice"),
        (mp.shortest_disjoint_paths, [BOWTIE, "st", 2, "inner"], packing("samct", "sbmdt"), "share a node"),
        (
            mp.shortest_disjoint_paths,
            [K4, range(3), 1, "edge", lambda *_: 0],
            packing((0, 1, 2)),
            "only there",
        ),
        (mp.shortest_disjoint_paths, [K4, range(4), None, "vertex", lambda *_: 0], packing((0, 1)), "number"),
        two_ways(3, 1, -1),
        two_ways(mp.Group.integers(), 1, -1),
        two_ways(mp.Group.elementary_abelian(3, 2), (2, 1), (2, 2)),
        two_ways(mp.Group.dihedral(5), (2, False), (2, True)),
        two_ways(mp.Group.dihedral(5), (2, True), (3, True)),
        two_ways(TURN, 1, -1),
        (mp.maximum_genus, [K4], {"rotation": PLANAR}, "another genus"),
        (mp.maximum_genus, [K4], {"rotation": PLANAR, "genus": 0}, "proved optimum"),
        (mp.min_pinning_set, [nx.path_graph(3)], {"nodes": (0, 1)}, "can move"),
        (
            mp.min_pinning_set,
            [nx.path_graph(3), {0: (0, 0), 1: (1, 1), 2: (2, 0)}],
            {"nodes": (0, 1)},
            "joint",
        ),
        (mp.network_order, [[("V", "ab"), ("R", "ab")]], {"tree": ((1, 0),)}, "wrong ports"),
        (mp.network_order, [[("C", "ab"), ("R", "ab")]], {"tree": ((1, 0),), "order": 0}, "proved optimum"),
        (mp.network_order, [[("R", "ab"), ("R", "ab"), ("R", "bc")]], {"tree": ((0, 0), (1, 0))}, "cycle"),
        (mp.min_feedback_vertex_set, [TRIANGLES], {"nodes": (0, 1)}, "cycle"),
        (mp.max_weight_cactus, [K4], {"edges": tuple(SQUARE.edges)}, "not a triangle"),
        (mp.max_weight_cactus, [K4, False], {"edges": ((0, 1), (1, 2), (2, 3))}, "not a triangle"),
        (mp.max_weight_cactus, [K4], {"edges": ((0, 1), (1, 0), (1, 2), (2, 3))}, "twice"),
    ],
)
def test_a_false_answer_that_adds_up_is_rejected(solve, arguments, changes, cause):
    result = solve(*arguments)
    mp.verify(result.problem, result)
    with pytest.raises(mp.InvalidCertificate, match=cause):
        mp.verify(result.problem, dataclasses.replace(result, **changes))


@pytest.mark.parametrize("edges", [((0, 1), (2, 3)), ((3, 0), (1, 2))])
def test_any_optimal_answer_passes(edges):
    result = mp.max_weight_matching(SQUARE)
    mp.verify(result.problem, dataclasses.replace(result, edges=edges))


def test_the_proof_must_be_for_the_question_that_was_asked():
    result = mp.max_weight_matching(SQUARE)
    lightest = mp.min_weight_parity_set(result.problem)
    with pytest.raises(mp.InvalidCertificate, match="objective"):
        mp.verify(result.problem, mp.Matching(result.problem, lightest, (), 0))


def test_a_result_that_no_application_gave_is_not_taken_on_trust():
    problem = mp.Problem([[1, 0], [0, 1]], field=2)
    with pytest.raises(mp.InvalidCertificate, match="no application posed"):
        mp.verify(problem, mp.Matching(problem, mp.max_weight_parity_set(problem), ((0, 1),), 1))


def test_a_result_keeps_no_function_of_the_user():
    solve, arguments, *_ = two_ways(TURN, 1, -1)
    twin = pickle.loads(pickle.dumps(solve(*arguments, weight=lambda *_: 1)))
    mp.verify(twin.problem, twin)
