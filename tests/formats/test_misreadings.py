"""Files that could pass for something else: each gets its meaning, or its doubt is named."""

import io
import re
import zipfile
from decimal import Decimal as D

import networkx as nx
import openpyxl
import pytest
from file_samples import edges_of

import matroid_parity as mp

pytestmark = pytest.mark.filterwarnings("error")

HEADER = ["source", "target", "weight"]


def workbook(rows, arrange=lambda sheet: None, results=(), calculated=False):
    """With these stored `results` of its formulas. Unless `calculated`, it asks to be when it is opened."""
    book, written, changed = openpyxl.Workbook(), io.BytesIO(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    arrange(book.active)
    book.calculation.fullCalcOnLoad = not calculated
    book.save(written)
    results = iter(results)
    with zipfile.ZipFile(written) as source, zipfile.ZipFile(changed, "w") as target:
        for name in source.namelist():
            text = source.read(name).decode()
            target.writestr(name, re.sub("</f><v ?(/>|></v>)", lambda _: f"</f><v>{next(results)}</v>", text))
    return changed.getvalue()


def test_the_placeholder_of_a_formula_is_not_its_result(saved):
    rows = [HEADER, ["a", "b", "=2+3"], ["b", "c", "=1-1"]]
    with pytest.raises(mp.InvalidInput, match="line 2: a formula has not been calculated"):
        mp.read_graph(saved(workbook(rows, results=(0, 0))))
    with pytest.warns(UserWarning, match="line 3: a formula has not been calculated"):
        mp.read_graph(saved(workbook(rows, results=(5, 0))))
    G = mp.read_graph(saved(workbook(rows, results=(5, 0), calculated=True)))
    assert edges_of(G) == [("a", "b", 5), ("b", "c", 0)]


def test_numeric_cells_and_text_say_nothing_of_each_other(saved):
    G = mp.read_graph(saved(workbook([HEADER, ["a", "b", 1.234], ["b", "c", "2,5"]])))
    assert edges_of(G) == [("a", "b", D("1.234")), ("b", "c", D("2.5"))]
    with pytest.warns(UserWarning, match=r"could mean 1234 or 1\.234, and is read as 1234"):
        mp.read_graph(saved(workbook([HEADER, ["a", "b", "1,234"], ["b", "c", 2.5]])))


def test_a_sheet_that_shows_other_cells_than_it_holds(saved):
    rows = [["Roads"], HEADER, ["a", "b", 1], ["b", "c", 2]]
    assert mp.read_graph(saved(workbook(rows, lambda sheet: sheet.merge_cells("A1:C1")))).size() == 2
    with pytest.warns(UserWarning, match="hidden or filtered rows are read too"):
        mp.read_graph(saved(workbook(rows, lambda sheet: setattr(sheet.row_dimensions[3], "hidden", True))))
    costs = [[None, "P", "Q", "R"], ["Ann", 2, 4, 9], ["Bob", None, 8, 7]]
    with pytest.warns(UserWarning, match="line 2: of the merged cells B2:B3"):
        mp.read_graph(saved(workbook(costs, lambda sheet: sheet.merge_cells("B2:B3"))))


@pytest.mark.parametrize("error", ["#DIV/0!", "#NAME?", "#WERT!", "#¡REF!", "Err:502"])
def test_failed_formulas(saved, error):
    for text in (",P,Q\nAnn,4,{}\nBob,3,7", ",P,Q,R,S\nAnn,4,1,2,{0}\nBob,3,7,1,{0}", "u,v,cost\na,b,{}"):
        with pytest.raises(mp.InvalidInput, match=f"line 2: '{re.escape(error)}' is not a number"):
            mp.read_graph(saved(text.format(error)))
    with pytest.warns(UserWarning, match="is read as a node, but it looks like a failed formula"):
        mp.read_graph(saved(f"source,target\n{error},b"))
    assert mp.read_graph(saved(f"source,target,cost,note\na,b,1,{error}")).size() == 1


@pytest.mark.parametrize(
    "text",
    [
        ",Mon,Tue,Wed\nAnn,x,,X\nBob,x,,\nCy,,,",
        "Who;Mon;Tue;Wed\nAnn;yes;no;Yes\nBob;yes;no;no\nCy;no;no;no",
        ",Mon,Tue,Wed\nAnn,TRUE,FALSE,TRUE\nBob,TRUE,FALSE,FALSE\nCy,FALSE,FALSE,FALSE",
        "\n,Mon,Tue,Wed\nAnn,✓,x,✓\nBob,✓,x,x\nCy,x,x,x",
        "Mon Tue Wed\nAnn x - x\nBob x - -\nCy - - -",
    ],
)
def test_a_table_of_marks(saved, text):
    G = mp.read_graph(saved(text))
    assert (edges_of(G), len(G)) == ([("Ann", "Mon", 1), ("Ann", "Wed", 1), ("Bob", "Mon", 1)], 6)


def test_marks_among_one_set_or_in_two_columns(saved):
    assert edges_of(mp.read_graph(saved(",A,B,C\nA,,x,x\nB,x\nC,x"))) == [("A", "B", 1), ("A", "C", 1)]
    assert edges_of(mp.read_graph(saved("Name,P,Q\nAnn,x\nBob,,x"))) == [("Ann", "P", 1), ("Bob", "Q", 1)]
    with pytest.raises(mp.InvalidInput, match="line 2: this row has 3 cells"):
        mp.read_graph(saved("Mon Tue Wed\nAnn x   x\nBob x x x"))


@pytest.mark.parametrize(
    "text",
    [
        "Player;Points\nAda;1850\nBen;1720,5\nCy;NA",
        ",Name,Elo\n0,Ada,1850\n1,Ben,1720",
        "id,age\n1,3\n2,1\n3,2",
        "Name,Age,Height,Elo\nAda,31,170,1850\nBen,25,182,1720",
        "Name,Club,Elo,Town\nAda,North,1850,Ulm\nBen,South,1720,Hof",
        "Name,Club,Elo\nAda,North,1850\nBen,North,1720",
        "Name,Club\nAda,North\nBen,North",
        "id,name,points\n7,Ada,1850\n9,Ben,1720",
        "Name,Wins,Losses,Rating\nAda,3,1,1850\nBen,2,2,1720",
    ],
)
def test_a_table_of_people_points_to_pair(saved, text, recwarn):
    try:
        mp.read_graph(saved(text))
        said = " ".join(str(doubt.message) for doubt in recwarn)
    except mp.InvalidInput as error:
        said = str(error)
    assert "use the subcommand pair" in said


def test_two_sets_that_are_both_numbered(saved):
    path = saved("worker,job,cost\n1,2,4\n2,1,9")
    with pytest.warns(UserWarning) as doubts:
        mp.read_graph(path)
    assert any("if those are two sets" in str(doubt.message) for doubt in doubts)
    assert edges_of(mp.read_graph(path, format="edges")) == [(1, 2, 4), (1, 2, 9)]
    apart = [("job 1", "worker 2", 9), ("job 2", "worker 1", 4)]
    assert edges_of(mp.read_graph(path, format="bipartite-edges")) == apart
    wide = saved("worker,job,hours,cost\n1,2,1,4\n2,1,1,9")
    assert edges_of(mp.read_graph(wide, format="bipartite-edges")) == apart
    with pytest.warns(UserWarning, match="if those are two sets"):
        mp.read_graph(wide, weight="cost")
    assert list(mp.read_graph(saved("1 1 5"), format="bipartite-edges")) == ["row 1", "column 1"]


def test_names_of_rows_in_the_last_column(saved):
    G = mp.read_graph(saved("P,Q,R,\n4,6,5,Ann\n3,7,8,Bob"))
    assert (G.size(), G.edges["Bob", "P"]) == (6, {"weight": 3})
    with pytest.raises(mp.InvalidInput, match="the row or column after 'P' has no name"):
        mp.read_graph(saved(",P,,Q,R\nAnn,4,1,6,5\nBob,3,1,7,8"))


def test_limits_beside_costs(saved):
    with pytest.raises(mp.InvalidInput, match="the column 'Quota' seems to hold limits"):
        mp.read_graph(saved(",Quota,P,Q\nAnn,1,4,6\nMax,1,3,7"))
    path = saved(",P,Q,R\nMax,4,6,5\nPeople needed,1,1,2")
    with pytest.warns(UserWarning, match="the row 'People needed' seems to hold limits"):
        mp.read_graph(path)
    assert mp.read_graph(path, format="costs").size() == 6


@pytest.mark.parametrize(
    "text", ["Budget,500\nYear,2024\nsource,target\n1,2", "Budget,2024,$500\nAs of,1,2\nu,v,label\n1,2,3"]
)
def test_settings_above_the_header(saved, text):
    assert list(mp.read_graph(saved(text)).edges) == [(1, 2)]


@pytest.mark.parametrize(
    "text",
    [
        "id,east,north\n101,0,0\n205,3,4",
        "east,north,Station No\n0,0,101\n3,4,205",
        "id,east,north,up\n101,0,0,\n205,3,4,",
        "id,x,y,z\n101,0,0,NA\n205,3,4,NA",
    ],
)
def test_columns_that_are_no_coordinates(saved, text):
    assert edges_of(mp.read_graph(saved(text), format="points")) == [(101, 205, 5)]


def test_doubtful_coordinates(saved):
    with pytest.warns(UserWarning, match="the first column is read as a coordinate"):
        mp.read_graph(saved("station,east,north\n101,0,0\n205,3,4\n102,9,9"), format="points")
    with pytest.raises(mp.InvalidInput, match="line 3: a coordinate is missing"):
        mp.read_graph(saved("name,x,y,z\nA,0,0,1\nB,3,4,"))


def test_comments_of_one_word_do_not_make_an_edge_list_lgl(saved):
    G = mp.read_graph(saved("# north\n1 2\n2 3\n# south\n4 5\n# east\n6 7\n"))
    assert list(G.edges) == [(1, 2), (2, 3), (4, 5), (6, 7)]
    assert mp.read_graph(saved("# north\n1,2\n# south\n4,5\n# east\n6,7\n")).size() == 3
    assert mp.read_graph(saved("# roads\n3;7;5\n")).size() == 1
    with pytest.raises(mp.InvalidInput, match="LGL"):
        mp.read_graph(saved("# n1\nn2\nn3\n# n2\nn3\n"))
    with pytest.warns(UserWarning, match="if it is LGL"):
        mp.read_graph(saved("# 1\n2 7\n3 8\n# 2\n3 5\n"))


@pytest.mark.parametrize("rows", ["1,2,5\n2,3,7\n3,4,1", "1,2,5\n3,4,7\n5,6,1"])
def test_an_edge_list_headed_x_y_z_does_not_become_points_in_silence(saved, rows):
    with pytest.warns(UserWarning, match="it could be a list of edges"):
        mp.read_graph(saved(f"x,y,z\n{rows}"))
    assert mp.read_graph(saved(f"x,y,z\n{rows}"), format="edges").edges[1, 2] == {"weight": 5}


def test_words_under_x_y_z_are_nodes(saved):
    with pytest.warns(UserWarning, match="skipped as a header"):
        assert edges_of(mp.read_graph(saved("x y z\nd e 5\nc d 8"))) == [("c", "d", 8), ("d", "e", 5)]


def test_names_with_dots(saved):
    with pytest.warns(UserWarning, match="read as a list of edges"):
        assert edges_of(mp.read_graph(saved("1.1 1.2 5\n2.1 2.2 7"))) == [
            ("1.1", "1.2", 5),
            ("2.1", "2.2", 7),
        ]


def test_graphml_attributes_that_differ_in_case(saved):
    path = saved("\n".join(nx.generate_graphml(nx.Graph([("a", "b", {"Weight": 50, "weight": 1})]))))
    read = [mp.read_graph(path, weight=name).edges["a", "b"]["weight"] for name in (None, "weight", "Weight")]
    assert read == [1, 1, 50]


def parts(saved, resistance):
    return list(mp.read_netlist(saved(f"Supply\nV1 1 0 5\nC1 1 0 1u Rser={resistance}\n.end\n")))


@pytest.mark.parametrize("zero", ["0e0", "0.0e+00", "0\N{MICRO SIGN}", "{0}", "0R0", "-.0mΩ", "'0'"])
def test_a_parasitic_part_of_zero_is_no_element(saved, zero):
    assert parts(saved, zero) == ["V1", "C1"]


def test_other_parasitic_parts(saved):
    for value in ("0R1", "1e-0", "{0.01}", "4k7"):
        assert parts(saved, value) == ["V1", "C1", "C1.Rser"]
    for value in ("{x}", "{0 + x}", "x", "{2*x}"):
        with pytest.warns(UserWarning, match="line 3: 'C1.Rser' is an expression"):
            assert parts(saved, value) == ["V1", "C1", "C1.Rser"]
