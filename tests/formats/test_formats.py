"""Each fixed format against its specification, and the messages for faulty files."""

import tracemalloc
from decimal import Decimal as D

import networkx as nx
import pytest
from file_samples import DIMACS, EXPLICIT, GRAPHML, LISTED, MTX, NETLIST, STP, TSPLIB, edges_of

import matroid_parity as mp

pytestmark = pytest.mark.filterwarnings("error")

BANNER = "%%MatrixMarket matrix "


def test_dimacs(saved):
    G = mp.read_graph(saved(DIMACS))
    assert (edges_of(G), G.nodes[4]) == ([(1, 2, 5), (2, 3, D("-1.5"))], {"weight": 7})
    assert edges_of(mp.read_graph(saved("p tw 3 1\n1 3\n"))) == [(1, 3, None)]
    assert type(mp.read_graph(saved("p asn 2 1\nn 1\na 1 2 4\n"))) is nx.Graph


def test_arcs_are_edges_only_if_they_come_in_equal_opposite_pairs(saved):
    paired = "p sp 2 2\na 1 2 4\na 2 1 4\n"
    assert edges_of(mp.read_graph(saved(paired))) == [(1, 2, 4)]
    assert edges_of(mp.read_graph(saved(paired), directed=True)) == [(1, 2, 4), (2, 1, 4)]
    assert type(mp.read_graph(saved(paired.replace("1 4", "1 5")))) is nx.DiGraph


def test_stp_and_the_answer_for_pace(saved):
    G = mp.read_graph(saved(STP))
    assert (G.graph, G.nodes[3]) == ({"name": "path", "terminals": [1, 3]}, {"pos": (4, 5)})
    assert mp.format_pace_answer(mp.steiner_tree(G, [1, 3])) == "VALUE 9\n1 2\n2 3\n"
    assert mp.format_pace_answer(mp.steiner_tree(nx.MultiGraph(G), [1, 2])) == "VALUE 4\n1 2\n"
    with pytest.raises(mp.InvalidInput, match="'New York': it is not one word"):
        mp.format_pace_answer(mp.steiner_tree(nx.Graph([("New York", "Troy")]), ["New York", "Troy"]))


@pytest.mark.parametrize(
    ("rule", "first", "second", "distance"),
    [
        ("EUC_2D", "0 0", "1.5 2", 3),  # a half rounds up, not to even
        ("EUC_3D", "0 0 0", "2 3 6", 7),
        ("CEIL_2D", "0 0", "1 1", 2),
        ("MAN_2D", "0 0", "1.3 -1.3", 3),
        ("MAN_3D", "0 0 0", "1 2 3", 6),
        ("MAX_2D", "0 0", "1 -2.5", 3),
        ("MAX_3D", "0 0 0", "1 2 3.4", 3),
        ("ATT", "0 0", "10 0", 4),
        ("ATT", "0 0", "30 10", 10),
        ("GEO", "0 0", "0 1", 112),  # a degree of the equator is 111.32 km
        ("GEO", "0 -0.59", "0 0.01", 112),  # degrees are truncated, and the decimals are minutes
    ],
)
def test_tsplib_distances(saved, rule, first, second, distance):
    text = f"DIMENSION : 2\nEDGE_WEIGHT_TYPE : {rule}\nNODE_COORD_SECTION\n2 {second}\n1 {first}\n"
    assert edges_of(mp.read_graph(saved(text))) == [(1, 2, distance)]


def test_tsplib_full_matrices_and_listed_edges(saved):
    full = EXPLICIT.replace("UPPER_ROW", "FULL_MATRIX").replace("1 2\n3", "9 1 2 1 9 3 2 3 9")
    assert edges_of(mp.read_graph(saved(full))) == [(1, 2, 1), (1, 3, 2), (2, 3, 3)]
    lopsided = full.replace("2 3 9", "2 4 9")
    assert mp.read_graph(saved("TYPE: ATSP\n" + lopsided)).edges[3, 2] == {"weight": 4}
    with pytest.raises(mp.InvalidInput, match="from 3 to 2 and back differ"):
        mp.read_graph(saved(lopsided))
    assert list(mp.read_graph(saved(LISTED)).edges) == [(1, 2), (1, 3), (3, 4)]
    sparse = "EDGE_DATA_FORMAT: EDGE_LIST\n" + TSPLIB.replace("EOF", "EDGE_DATA_SECTION\n1 2\n-1")
    G = mp.read_graph(saved(sparse))
    assert (edges_of(G), G.nodes[3]["pos"]) == ([(1, 2, 5)], (0, D("2.5")))


def test_the_examples_in_the_description_of_graph6(saved):
    dense, sparse = mp.read_graphs(saved("DQc\n>>sparse6<<:Fa@x^\n"))
    assert (len(dense), sorted(dense.edges)) == (5, [(0, 2), (0, 4), (1, 3), (3, 4)])
    assert (len(sparse), sorted(sparse.edges)) == (7, [(0, 1), (0, 2), (1, 2), (5, 6)])
    assert mp.read_graph(saved(nx.to_sparse6_bytes(nx.MultiGraph([(0, 1), (0, 1), (2, 2)])))).size() == 3


def test_graphml(saved):
    G = mp.read_graph(saved(GRAPHML))
    assert edges_of(G) == [("b", "c", 2), ("b", "é", D("0.10000000000000000001"))]
    assert G.graph["terminals"] == ["é"]
    written = nx.MultiDiGraph([(1, 2, {"cost": 1, "label": 3}), (1, 2, {"cost": 0.1})])
    written.add_node(3, x=1.5, y=2, weight=4)
    G = mp.read_graph(saved("\n".join(nx.generate_graphml(written))))
    assert type(G) is nx.MultiDiGraph
    assert list(G.edges(data=True)) == [(1, 2, {"weight": 1, "label": 3}), (1, 2, {"weight": D("0.1")})]
    assert G.nodes[3] == {"pos": (D("1.5"), 2), "weight": 4}


def test_matrix_market(saved):
    assert mp.read_matrix(saved(MTX)).tolist() == [[D("0.1"), 0, 0, 0], [0, -3, 0, 100]]
    long = "0." + "123456789" * 5
    skew = mp.read_matrix(saved(f"{BANNER}coordinate real skew-symmetric\n2 2 1\n2 1 {long}"))
    assert skew.tolist() == [[0, D("-" + long)], [D(long), 0]]
    free_edge = f"{BANNER}coordinate integer symmetric\n3 3 2\n2 1 0\n3 2 4"
    assert edges_of(mp.read_graph(saved(free_edge))) == [(1, 2, 0), (2, 3, 4)]


def test_a_bare_matrix_takes_a_field_and_weights(saved):
    path = saved("1 0 3 0\n0 1 1 1")
    expected = mp.Problem([[1, 0, 1, 0], [0, 1, 1, 1]], [3, 2], field=2)
    assert mp.read_problem(path, field=2, weights=[3, 2]) == expected
    assert mp.min_weight_common_base(mp.read_matrix(path), mp.read_matrix(path), [1, 2, 3, 4]).weight == 3
    with pytest.raises(mp.InvalidInput, match="input: row 1, column 2: "):
        mp.read_problem(saved("1 0.5"), field=2)


def test_netlists(saved):
    elements = {
        "V1": ("V", ("in", "0")),
        "R1": ("R", ("in", "out")),
        "C1": ("C", ("out", "0")),
        "G1": ("G", ("out", "0"), ("x", "0")),
    }
    untitled = NETLIST.partition("\n")[2].replace(".end", ".control\nrun\n.endc")
    for title in ("", "RC filter 2\n", "Circuit 1 test\n", "* note\n", "Low-pass\n", ".title test\n"):
        assert mp.read_netlist(saved(title + untitled)) == elements, title
    assert mp.read_netlist(saved(NETLIST.replace("x 0", "x 0 gyrator 50"))) == elements
    assert mp.network_order(elements).order == 0  # the open gyrator shorts the capacitor


@pytest.mark.parametrize(
    ("read", "text", "doubt"),
    [
        (mp.read_matrix, MTX.replace("2 2 -3", "1 1 -3"), "line 5: .* the two are added"),
        (mp.read_matrix, MTX.replace("real", "pattern"), "line 4: the header says pattern"),
        (mp.read_graph, STP.replace("Coordinates", "MaximumDegrees"), "line 16: the section .* is ignored"),
        (mp.read_graph, STP + STP, "line 22: the text after EOF"),
        (mp.read_graph, TSPLIB + TSPLIB, "line 10: the text after EOF"),
        (mp.read_graph, GRAPHML.replace("<default>2</default>", ""), "line 10: this edge has no weight"),
        (mp.read_graph, GRAPHML.replace('"weight"', '"flow"'), "'flow' is ignored"),
        (mp.read_netlist, NETLIST.partition("\n")[2], "line 1: .* SPICE would skip it"),
        (mp.read_netlist, NETLIST.replace("low pass", "in out filter"), "line 1: .* skipped as the title"),
        (mp.read_netlist, NETLIST.replace("1k", "0"), "line 3: 'R1' is zero"),
    ],
)
def test_doubtful_files_are_read_with_a_warning(saved, read, text, doubt):
    with pytest.warns(UserWarning, match=doubt):
        read(saved(text))


@pytest.mark.parametrize(
    ("read", "text", "cause"),
    [
        (
            mp.read_graph,
            DIMACS.replace("4 2", "4 3"),
            "line 2: the header declares 3 edges, but the file has 2",
        ),
        (mp.read_graph, DIMACS.replace("e 1", "e 0"), "line 3: '0' is not a node number from 1 to 4"),
        (mp.read_graph, DIMACS.replace(" -1.5", ""), "line 4: expected 'e u v weight'"),
        (mp.read_graph, DIMACS.replace("p edge", "p max"), "line 2: .* not a weighted graph"),
        (mp.read_graph, STP[: STP.index("E 2")], "line 8: the file ends inside the section 'graph'"),
        (mp.read_graph, STP[: STP.index("SECTION T")], "line 10: the file ends without EOF"),
        (mp.read_graph, STP.replace("T 1\n", ""), "line 12: the header declares 2 terminals"),
        (mp.read_graph, STP.replace("T 1\n", "TP 1 5\n"), "line 13: terminals with prizes"),
        (mp.read_graph, TSPLIB.replace("3 0 2.5\n", ""), "line 3: the header declares 3 nodes"),
        (mp.read_graph, TSPLIB.replace("EUC_2D", "XRAY1"), "line 4: expected EDGE_WEIGHT_TYPE to be one of"),
        (mp.read_graph, TSPLIB.replace("2 3 4", "1 3 4"), "line 7: node 1 already has coordinates"),
        (mp.read_graph, EXPLICIT + "4", "declares 3 weights for UPPER_ROW, but the file has 4"),
        (mp.read_graph, EXPLICIT.replace("\n3", "\nx"), "line 6: 'x' is not a number"),
        (mp.read_graph, LISTED.removesuffix("-1\n"), "line 6: the edges do not end with -1"),
        (mp.read_graph, "DQc\nDQ\n", "line 2: .* truncated"),
        (mp.read_graph, "DQc\nDQc\n", "the file has several"),
        (mp.read_graph, ">>graph6<<D Q", "line 1: ' ' cannot occur"),
        (mp.read_graph, GRAPHML[:-25], "line 10: bad XML: .* truncated"),
        (mp.read_graph, GRAPHML.replace('<node id="c"/>', ""), "line 10: the node 'c' is not declared"),
        (mp.read_graph, '<!DOCTYPE g [<!ENTITY a "b">]><graphml/>', "line 1: XML entities"),
        (mp.read_graph, "graph [\n node [ id 1 ]\n]", "GML"),
        (mp.read_matrix, MTX.replace("2 4 1e2\n", ""), "line 3: the header declares 3 entries"),
        (mp.read_matrix, MTX.replace("real", "integer"), "line 4: the header says integer"),
        (mp.read_matrix, MTX.replace("real", "complex"), "line 1: complex"),
        (mp.read_matrix, MTX.replace("general", "symmetric"), "line 3: .* must be square"),
        (
            mp.read_matrix,
            f"{BANNER}coordinate real symmetric\n2 2 2\n1 2 1\n2 1 1",
            "line 4: .* both triangles",
        ),
        (mp.read_matrix, f"{BANNER}array real general\n2 2\n1 2\n3 4", "line 3: expected one value"),
        (mp.read_problem, '{"matrix": [[1, 0]],\n"wieghts": [1]}', "line 2: .* did you mean 'weights'"),
        (mp.read_netlist, NETLIST.replace("x 0", "x 0 0.1"), "line 6: in SPICE, 'G1' is a controlled source"),
        (mp.read_netlist, NETLIST.replace("C1", "D1"), "line 5: the element 'D1' is not supported"),
        (mp.read_netlist, NETLIST.replace("C1", "r1"), "line 5: a second element"),
        (mp.read_netlist, NETLIST.replace(".tran", ".include"), "line 7: .include is not supported"),
        (mp.read_netlist, "D1 a 0 diode\nR1 a 0 1", "line 1: the element 'D1'"),
    ],
)
def test_faults_are_named_with_their_line(saved, read, text, cause):
    with pytest.raises(mp.InvalidInput, match=cause):
        read(saved(text))


@pytest.mark.parametrize(
    ("read", "text"),
    [
        (mp.read_matrix, f"{BANNER}coordinate real general\n{10**12} {10**12} 0"),
        (mp.read_matrix, f"{BANNER}array real general\n{10**6} {10**6}"),
        (mp.read_problem, f'{{"matrix": {{"shape": [{10**12}, {10**12}], "entries": []}}}}'),
        (mp.read_problem, '{"matrix": [[1, 0]], "field": "GF(2^99999999)"}'),
        (mp.read_problem, "[" * 1000),
        (mp.read_weights, "1e999999999"),
        (mp.read_weights, "9" * 10_001),
        (mp.read_weights, '["1e999999999"]'),
        (mp.read_graph, f"p edge {10**12} 0"),
        (mp.read_graph, f"{10**12} 1\n0 1 1"),
        (mp.read_graph, STP.replace("Nodes 3", f"Nodes {10**12}")),
        (mp.read_graph, TSPLIB.replace("DIMENSION: 3", "DIMENSION: 85900")),
        (mp.read_graph, TSPLIB.replace("2.5", "1e400")),
        (mp.read_graph, ":~~~~~~~~"),
        (mp.read_graphs, ":~}~~\n" * 100),
        (mp.read_graph, "<graphml><graph>" + '<node id="a"><graph>' * 50),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "",
)
def test_input_past_a_limit_is_refused_before_allocating(saved, read, text):
    path = saved(text)
    tracemalloc.start()
    try:
        with pytest.raises(mp.InvalidInput, match="limit"):
            read(path)
        assert tracemalloc.get_traced_memory()[1] < 20_000_000
    finally:
        tracemalloc.stop()
