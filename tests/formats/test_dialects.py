"""The fixed formats as particular programs write them, and workbooks."""

import io
import sys
import zipfile
from decimal import Decimal as D
from pathlib import Path

import openpyxl
import pytest
from file_samples import EXPLICIT, GRAPHML, STP, TSPLIB, edges_of

import matroid_parity as mp
from matroid_parity._base import files

pytestmark = pytest.mark.filterwarnings("error")

CASES = Path(__file__).parent / "cases"
PATH = "SECTION Graph\nNodes 3\n{}\nEND\nSECTION Terminals\n{}\nEND\nEOF"
RC = "V1 1 0 1\nR1 1 2 1k\nC1 2 0 1u\n.end"


def test_nodes_may_be_counted_from_0(saved):
    G = mp.read_graph(saved(PATH.format("Edges 1\nE 0 2 5", "Terminals 1\nT 0")))
    assert (list(G), G.graph["terminals"]) == ([0, 1, 2], [0])
    points = "DIMENSION: 2\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 3 4\n0 0 0"
    assert edges_of(mp.read_graph(saved(points))) == [(0, 1, 5)]
    with pytest.warns(UserWarning, match="counted from 0"):
        matrix = mp.read_matrix(saved("%%MatrixMarket matrix coordinate real general\n2 2 1\n0 1 5"))
    assert matrix.tolist() == [[0, 5], [0, 0]]
    with pytest.raises(mp.InvalidInput, match="line 3: '0' is not a node number from 1 to 3"):
        mp.read_graph(saved("p edge 3 2\ne 3 1\ne 0 1"))


@pytest.mark.parametrize(
    ("graph", "terminals"),
    [
        ("Edges 2\nE 1 2 4\nE 2 3 5", "Terminals 2\nRoot 1\nT 3"),
        ("Edges 2\nE 1 2 4\nE 2 3 5", "Terminals 2\nRoot 1\nT 3\nT 1"),
        ("Edges 2\nRoot 1\nE 1 2 4\nE 2 3 5", "Terminals 1\nT 3"),
        ("Edges 2\nA 1 2 4 4\nA 3 2 5 5", "Terminals 1\nRoot 1\nT 3"),
        ("Arcs 4\nA 1 2 4 4\nA 3 2 5 5", "Terminals 1\nRoot 1\nT 3"),
    ],
)
def test_roots_and_two_way_arcs(saved, graph, terminals):
    G = mp.read_graph(saved(PATH.format(graph, terminals)))
    assert (edges_of(G), G.is_directed(), G.graph["terminals"]) == ([(1, 2, 4), (2, 3, 5)], False, [3, 1])


def test_a_mixture_of_edges_and_arcs_needs_the_option(saved):
    mixed = saved(STP.replace("Edges 2", "Edges 2\nArcs 1\nA 2 1 7"))
    with pytest.raises(mp.InvalidInput, match="mixes directed and undirected edges; give --undirected"):
        mp.read_graph(mixed)
    assert mp.read_graph(mixed, undirected=True).size() == 3


@pytest.mark.parametrize(("count", "loops"), [(3, "e 3 3"), (4, "e 3 3\ne 3 3"), (2, "e 3 3\ne 3 3")])
def test_a_file_that_lists_edges_both_ways_may_list_a_loop_twice(saved, count, loops):
    with pytest.warns(UserWarning, match="both directions"):
        assert list(mp.read_graph(saved(f"p edge 3 {count}\ne 1 2\ne 2 1\n{loops}")).edges) == [
            (1, 2),
            (3, 3),
        ]
    assert mp.read_graph(saved("p edge 3 2\ne 3 3\ne 3 3")).size() == 2


def test_other_routing_problems(saved):
    full = EXPLICIT.replace("UPPER_ROW", "FULL_MATRIX").replace("1 2\n3", "9 1 2 1 9 3 2 4 9")
    assert mp.read_graph(saved("TYPE: ACVRP\n" + full)).is_directed()
    with pytest.warns(UserWarning, match="the section 'TIME_WINDOW' is ignored"):
        assert mp.read_graph(saved(TSPLIB.replace("EOF", "TIME_WINDOW_SECTION\n1 0 9"))).size() == 3


def test_drawn_labels(saved):
    drawn = (CASES / "drawn-labels.graphml").read_text()
    drawn = drawn.replace("Ash<", "Ash\n tree<y:LabelModel><y:SmartNodeLabelModel/></y:LabelModel>\n<")
    with pytest.warns(UserWarning, match="the attribute 'label' is ignored"):
        G = mp.read_graph(saved(drawn))
    assert dict(G.nodes(data="name")) == {"n0": "Ash tree", "n1": "Birch", "n2": "Cedar", "n3": "Elm"}
    with pytest.raises(mp.InvalidInput, match=r"no attribute is named 'cost'; the file has .*'label'"):
        mp.read_graph(saved(drawn), weight="cost")


def test_a_default_holds_only_for_the_elements_of_its_key(saved):
    with pytest.warns(UserWarning, match="this edge has no weight"):
        G = mp.read_graph(saved(GRAPHML.replace('for="edge"', 'for="node"')))
    assert G.edges["b", "c"] == {} and G.edges["b", "é"]["weight"] == D("0.10000000000000000001")


@pytest.mark.parametrize(
    "title",
    [
        "Exercise3 part 1",
        "Lab3 part 1",
        "Version2 rev 1",
        "L2 filter design",
        "Test1 2 stages",
        "RC 1",
        "Q1 part 1",
        "RC2 stage 1",
    ],
)
def test_titles_that_look_like_elements(saved, title):
    assert list(mp.read_netlist(saved(f"{title}\n{RC}"))) == ["V1", "R1", "C1"]


def test_brackets_in_netlists(saved):
    elements = mp.read_netlist(saved("* t\nR1(a,b) 1\nC1 (a Net-(U1-IN(+))) 1\nV1 /bus(3) GND SIN(0,1,1k)"))
    assert [element[1] for element in elements.values()] == [
        ("a", "b"),
        ("a", "net-(u1-in(+))"),
        ("/bus(3)", "0"),
    ]


def test_parasitic_parts_are_elements(saved):
    def order(cards):
        return mp.network_order(mp.read_netlist(saved(f"* parasitics\n{cards}"))).order

    assert order("V1 a 0 1 Rser=0\nC1 a 0 1u") == 0
    assert order("V1 a 0 1 Rser=50\nC1 a 0 1u") == order("V1 a 0 1\nC1 a 0 1u Rser = 1m") == 1
    assert order("V1 a 0 1\nC1 a 0 1u Lser=1n Rser=1m RLshunt=1k Cpar=1p") == 2
    assert order("I1 a 0 1\nL1 a 0 1m Rser=1") == 0
    assert order("I1 a 0 1\nL1 a 0 1m Rser=1 Rpar=1k Cpar=1p") == 2


def workbook(rows, *changes):
    """The bytes of a workbook, in whose sheet each (old, new) of `changes` is made."""
    book, written, changed = openpyxl.Workbook(), io.BytesIO(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(written)
    with zipfile.ZipFile(written) as source, zipfile.ZipFile(changed, "w", zipfile.ZIP_DEFLATED) as target:
        for part in source.namelist():
            content = source.read(part).decode().replace(" />", "/>").replace("<v></v>", "<v/>")
            for old, new in changes if "worksheets/" in part else ():
                assert old in content
                content = content.replace(old, new)
            target.writestr(part, content)
    return changed.getvalue()


def test_every_reader_of_tables_takes_a_workbook(saved):
    rows = [["#1", 'a "b", c', 1.234], ["line\nbreak", "#1", 950]]
    edges = [("#1", 'a "b", c', D("1.234")), ("#1", "line break", 950)]
    assert edges_of(mp.read_graph(saved(workbook(rows, ('ref="A1:C2"', 'ref="A1:A1"'))))) == edges
    assert mp.read_weights(saved(workbook([[1.234], [950]]))) == [D("1.234"), 950]
    assert mp.read_matrix(saved(workbook([[1, 0], [0.5, 2]]))).tolist() == [[1, 0], [D("0.5"), 2]]
    assert mp.read_hyperedges(saved(workbook([[1, 2, None, 4], [1, 2, 3, 5]]))) == (
        [(1, 2), (1, 2, 3)],
        [4, 5],
    )


def test_a_formula_needs_its_stored_result(saved):
    rows = [[None, "A", "B"], ["A", 0, "=2+3"], ["B", 5, 0]]
    assert edges_of(mp.read_graph(saved(workbook(rows, ("<v/>", "<v>5</v>"))))) == [("A", "B", 5)]
    with pytest.raises(mp.InvalidInput, match="line 2: the formula in C2 has no stored result"):
        mp.read_graph(saved(workbook(rows)))


def test_workbooks_that_cannot_be_read(saved, monkeypatch):
    def refuse(content, cause):
        with pytest.raises(mp.InvalidInput, match=cause):
            mp.read_graph(saved(content))

    refuse(workbook([]), "empty")
    refuse(workbook([[1, 2]])[:-30], "truncated or damaged")
    refuse(workbook([[1, 2]], ("</row>", "")), "truncated or damaged")
    monkeypatch.setattr(files, "MAX_UNPACKED_BYTES", 50_000)
    refuse(workbook([[1, 2]], ("</row>", "</row>" + " " * 50_000)), "larger than the limit")
    refuse(workbook([["x" * 10_000] * 9]), "larger than the limit")
    sound = workbook([[1, 2]])
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    refuse(sound, r"install 'matroid-parity\[xlsx\]'")
