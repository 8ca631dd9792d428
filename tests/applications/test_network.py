import random

import flint
import networkx as nx
import pytest
from graph_samples import NAMES, assert_proved_infeasible, cases, certified, is_forest

import matroid_parity as mp

PRIME = 2**61 - 1
PORTS_IN_TREE = {"V": {1}, "I": {0}, "G": {0, 2}, "T": {1}}


def branch_graph(elements):
    return nx.MultiGraph([tuple(port) for _, *ports in elements for port in ports])


def determinant_degree(elements, rng):
    """The degree in s of the determinant of the network equations with random values; -1 if it is zero."""
    ports = [port for _, *some in elements for port in some]
    free = [node for part in nx.connected_components(branch_graph(elements)) for node in list(part)[1:]]
    values = [rng.randrange(2, PRIME) for _ in elements]
    unknowns = len(free) + len(ports)  # the potentials, then the currents
    incidence = [[(node == a) - (node == b) for node in free] for a, b in ports]

    def equation(*terms):
        row = [0] * unknowns
        for port, on_voltage, on_current in terms:
            row[: len(free)] = [x + on_voltage * y for x, y in zip(row, incidence[port], strict=False)]
            row[len(free) + port] += on_current
        return row

    def determinant(s):
        rows = [[0] * len(free) + list(column) for column in zip(*incidence, strict=True)]
        p = 0
        for (kind, *some), x in zip(elements, values, strict=True):
            if kind == "G":
                rows += [equation((p, 1, 0), (p + 1, 0, x)), equation((p + 1, 1, 0), (p, 0, -x))]
            elif kind == "T":
                rows += [equation((p, 1, 0), (p + 1, -x, 0)), equation((p, 0, x), (p + 1, 0, 1))]
            else:
                law = {"R": (1, -x), "L": (1, -x * s), "C": (x * s, -1), "V": (1, 0), "I": (0, 1)}[kind]
                rows.append(equation((p, *law)))
            p += len(some)
        return flint.nmod_mat(unknowns, unknowns, [x % PRIME for row in rows for x in row], PRIME).det()

    differences, degree = [determinant(s) for s in range(len(elements) + 1)], -1
    while any(x != 0 for x in differences):
        differences = [differences[i + 1] - differences[i] for i in range(len(differences) - 1)]
        degree += 1
    return degree


def check(elements, order):
    if order < 0:
        assert_proved_infeasible(lambda: mp.network_order(elements), "no unique solution")
        return
    result = certified(mp.network_order(elements))
    G = branch_graph(elements)
    assert is_forest(elements[number][1 + port] for number, port in result.tree)
    assert len(result.tree) == len(G) - nx.number_connected_components(G)
    states = 0
    for number, (kind, *_) in enumerate(elements):
        inside = sum(element == number for element, _ in result.tree)
        assert inside in PORTS_IN_TREE.get(kind, {0, 1})
        states += (kind, inside) in [("C", 1), ("L", 0)]
    assert result.order == states == order


@pytest.mark.parametrize("case", cases("applications.json", "rlc_gyrator_network"))
def test_cases(case):
    expected = case["expected"]
    check(case["input"]["elements"], expected["order"] if expected["solvable"] else -1)


@pytest.mark.parametrize("seed", range(120))
def test_against_the_determinant_of_the_network_equations(seed):
    rng = random.Random(seed)
    nodes = rng.sample(NAMES, rng.randint(1, 7))
    elements = [
        (kind, *(rng.choices(nodes, k=2) for _ in range(1 + (kind in "GT"))))
        for kind in rng.choices("RLLLCCCGGTVI", k=rng.randint(0, 9))
    ]
    check(elements, determinant_degree(elements, rng))


def test_elements_may_have_names():
    result = mp.network_order({"C1": ("C", "ab"), "L1": ("L", "ab")})
    assert (result.order, result.tree) == (2, (("C1", 0),))


@pytest.mark.parametrize(
    ("elements", "reason"),
    [
        ({"V1": ("V", "ab"), "V2": ("V", "ba")}, "'V2' closes a loop of voltage sources"),
        ({"R1": ("R", "ab"), "I1": ("I", "bc"), "I2": ("I", "ac")}, "current sources .*: 'I1', 'I2'"),
        ([("G", "ab", "cd"), ("V", "ab"), ("I", "cd")], "both ports of each gyrator"),
    ],
)
def test_says_why_there_is_no_unique_solution(elements, reason):
    assert_proved_infeasible(lambda: mp.network_order(elements), reason)
