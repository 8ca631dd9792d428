"""Tables that are not plain edge lists: each is read as what it is, or its doubt is named."""

from decimal import Decimal as D
from fractions import Fraction

import networkx as nx
import pytest
from file_samples import edges_of

import matroid_parity as mp
from matroid_parity._formats.graphs import graphs_in
from matroid_parity._formats.text.source import Source

pytestmark = pytest.mark.filterwarnings("error")

FOUR_TOWNS = [("A", "B", 5), ("A", "C", 9), ("A", "D", 4), ("B", "C", 3), ("B", "D", 7), ("C", "D", 2)]


@pytest.mark.parametrize(
    "text",
    [
        "km,A,B,C,D\nA,-,5,9,4\nB,5,-,3,7\nC,9,3,-,2\nD,4,7,2,-",
        ",A,B,C,D\nA\nB,5\nC,9,3\nD,4,7,2",
        "  A B C\nB 5    \nC 9 3  \nD 4 7 2",
        "km;A;B;C\nB;5;;\nC;9;3;\nD;4;7;2",
        ",B,C,D\nA,5,9,4\nB,,3,7\nC,,,2",
        ",B,C,D\nA,5,9,4\nB,-,3,7\nC,-,-,2",
        "B C D\nA 5 9 4\nB   3 7\nC     2",
        ",A,B,C,D\nA,,5,9,4\nB,,,3,7\nC,,,,2\nD",
        ",A,B,C,D\nA,0,5,9,4\nB,0,0,3,7\nC,0,0,0,2\nD,0,0,0,0",
        "A B C D\nA 0 5 9 4\nB 0 3 7\nC 0 2\nD 0",
        ",D,C,B,A\nA,4,9,5.0,\nB,7,3,,5\nC,2,,3,9\nD,,2,7,4",
        '"A" "B" "C" "D"\n"A" NA 5 9 4\n"B" 5 NA 3 7\n"C" 9 3 NA 2\n"D" 4 7 2 NA',
        '"","V1","V2","V3","V4"\n"A",0,5,9,4\n"B",5,0,3,7\n"C",9,3,0,2\n"D",4,7,2,0',
        ",A,B,C,D\n0,0,5,9,4\n1,5,0,3,7\n2,9,3,0,2\n3,4,7,2,0",
        ",town,A,B,C,D\n0,A,0,5,9,4\n1,B,5,0,3,7\n2,C,9,3,0,2\n3,D,4,7,2,0",
        "Unnamed: 0,A,B,C,D\nA,0,5,9,4\nB,5,0,3,7\nC,9,3,0,2\nD,4,7,2,0",
        "D,A,C,B\n0,4,2,7\n4,0,9,5\n2,9,0,3\n7,5,3,0",
        "A,B,town,C,D\n0,5,A,9,4\n5,0,B,3,7\n9,3,C,0,2\n4,7,D,2,0",
        ",A,B,C,D,Remarks\nA,,5,9,4,new\nB,5,,3,7\nC,9,3,,2\nD,4,7,2,,old",
        "4\nA 0 5 9 4\nB 5 0 3 7\nC 9 3 0 2\nD 4 7 2 0",
        ",A,B,C,D\nA,$0,$5.00,$9,$4\nB,$5.00,$0,$3,$7\nC,$9,$3,$0,$2\nD,$4,$7,$2,$0",
    ],
)
def test_spellings_of_one_table_of_distances(saved, text):
    assert edges_of(mp.read_graph(saved(text))) == FOUR_TOWNS


def test_a_triangle_of_edges_is_no_table(saved):
    assert mp.read_graph(saved("a b\na c\nb c")).size() == 3


def test_a_first_row_that_counts_may_be_data(saved):
    assert mp.read_graph(saved("0 1\nhub 0\nhub 1")).size() == 3
    assert mp.read_matrix(saved("0 1\n0.5 0.5")).shape == (2, 2)


def test_the_format_settles_a_table_of_two_numbered_nodes(saved):
    assert edges_of(mp.read_graph(saved("town,1,2\n1,0,50\n2,50,0"), format="adjacency")) == [(1, 2, 50)]


def test_r_respells_the_names_of_columns(saved):
    text = '"","New.York","X7","Troy"\n"New York",0,1,2\n"7",1,0,3\n"Troy",2,3,0'
    assert list(mp.read_graph(saved(text))) == ["New York", "7", "Troy"]


def test_zero_is_a_weight_where_the_table_has_another_mark_for_no_edge(saved):
    table = ",A,B,C,D\nA,0,0,{0},4\nB,0,0,3,7\nC,{0},3,0,2\nD,4,7,2,0"
    assert ("A", "B", 0) in edges_of(mp.read_graph(saved(table.format("inf"))))
    for cell in ("9", ""):
        with pytest.warns(UserWarning, match="zero, in 2 cells, is read as no edge; .* or distances"):
            assert not mp.read_graph(saved(table.format(cell))).has_edge("A", "B")
        assert mp.read_graph(saved(table.format(cell)), format="distances").has_edge("A", "B")
        assert not mp.read_graph(saved(table.format(cell)), format="adjacency").has_edge("A", "B")


def test_tables_between_two_sets(saved):
    G = mp.read_graph(saved("Worker,A,B,C\nAnn,4,0,-\nBob,3,7,1"))
    assert edges_of(G) == [
        ("A", "Ann", 4),
        ("A", "Bob", 3),
        ("Ann", "B", 0),
        ("B", "Bob", 7),
        ("Bob", "C", 1),
    ]
    assert [node for node, side in G.nodes(data="bipartite") if side] == ["A", "B", "C"]
    assert mp.read_graph(saved(",P,Q,R\nAnn,1,0,1\nBob,0,1,0")).size() == 3
    numbered = saved("4,0\n3,7")
    assert list(mp.read_graph(numbered, format="costs")) == ["row 1", "row 2", "column 1", "column 2"]
    assert mp.read_graph(numbered, format="biadjacency").size() == 3


def test_points(saved):
    G = mp.read_graph(saved("y;Town;x;population\n0;Ash;0;12\n4;Bay;3,0;70"))
    assert (edges_of(G), G.nodes["Bay"]) == ([("Ash", "Bay", 5)], {"pos": (3, 4)})
    assert edges_of(mp.read_graph(saved("# x y z\n0 0 0\n2 3 6"))) == [(1, 2, 7)]
    assert edges_of(mp.read_graph(saved("0.5,0\n3.5,4"), format="points")) == [(1, 2, 5)]
    G = mp.read_graph(saved("stop_id,stop_lon,stop_lat\n7,10,0\n9,10,90"))
    assert G.edges[7, 9]["weight"] == pytest.approx(10_007.557) and G.nodes[9]["pos"] == (10, 90)


@pytest.mark.parametrize(
    "text",
    [
        "0,1,2\na,b,1.5\nb,c,1200",
        ",0,1,2\n0,a,b,1.5\n1,b,c,1200",
        "0,a,b,1.5\n1,b,c,1200",
        '"","V1","V2","V3"\n"1","a","b",1.5\n"2","b","c",1200',
        '"from" "to" "weight"\n"1" "a" "b" 1.5\n"2" "b" "c" 1200',
        "Unnamed: 0,from,to,cost\n0,a,b,1.5\n1,b,c,1200",
        "SUID,interaction,name,weight\n80,pp,a (pp) b,1.5\n81,binds to,b (binds to) c,1200",
        "score,gene1,gene2,kind\n1.5,a,b,pp\n1200,b,c,pd",
        'u,v,cost\na,b,$1.50\nb,c,"$1,200"',
        "u;v;cost\na;b;1,50 €\nb;c;1.200,00 €",
        "a b 0.15D+01\nb c 1.2d3",
        "a\tb\t{'weight': Decimal('1.5')}\nb\tc\t{'weight': np.int64(1200)}",
        "a, b, {'via': {'weight': 9}, 'cost': Fraction(3, 2)}\nb, c, {'cost': '1200'}",
    ],
)
def test_spellings_of_one_edge_list(saved, text):
    assert edges_of(mp.read_graph(saved(text))) == [("a", "b", D("1.5")), ("b", "c", 1200)]


def test_networkx_writes_tuples_and_labels(saved):
    G = mp.read_graph(saved("(0, 0) (0, 1) {'label': (1, 0), 'time': Fraction(-7, 2)}"), weight="time")
    assert list(G.edges(data=True)) == [("(0, 0)", "(0, 1)", {"weight": Fraction(-7, 2), "label": (1, 0)})]


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        ("0,1,2\n1,2,5\n2,0,4\n2,3,1", "line 1: '0,1,2' is read as data"),
        ("0,2,3\n1,3,4\n2,4,1\n3,1,2", "only numbers the rows"),
        (",0,1,2\n0,1,2,2\n1,2,3,9\n2,3,4,3", "read as an adjacency matrix, but it could be a list of edges"),
        ("name,a,b\ne,1,2\nf,2,3", "read as a list of edges, but it could be costs"),
        ("0.5,0.25\n0.1,0.75", "it could be points or costs between two sets"),
        ("Ash,0,0\nBay,3,4", "edges, costs or points, to say which"),
        ("1 7 7\n2 30 4\n3 60 1\n4 20 7", "it could be points"),
        ("0 1 5\n2 0 1\n1 2 0", "it could be an adjacency matrix"),
        ("4,2,8,1\n2,7,1,5\n8,1,2,6\n9,5,6,3", "it could be costs"),
        (",50,9,14\n50,,3,7\n9,3,,2\n14,7,2,", "the first row and column are read as names"),
        (",P,Q,R\nAnn,5,0,0\nBob,0,0,2", "zero, in 4 cells, is read as a weight"),
        ("Made on,2024\n,P,Q,R\nAnn,5,1,3\nBob,4,6,2", "line 1: 'Made on,2024' is skipped as a title"),
        ("u,v,time\na,b,5 min", "'time' is ignored"),
        ("a b {'weight': 2}\nb c {}", "line 2: this edge has no weight"),
        ("a b {'time': 2}", "the attribute 'time' is ignored"),
    ],
)
def test_the_usual_reading_of_a_doubtful_table_comes_with_a_warning(saved, text, doubt):
    with pytest.warns(UserWarning, match=doubt):
        mp.read_graph(saved(text))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (",A,B,C\nA,0,5,9\nB,5,0,3", "no row is named like the column 'C'"),
        (",0,1,2,3\n0,0,5,9,4\n1,5,0,3,7", "no row is named like the column '2', '3'"),
        (",AMS,BER,CPH\nAmsterdam,0,6,8\nBerlin,6,0,4\nCopenhagen,8,4,0", "the format, distances or costs"),
        ("Worker,Paint,Weld\nAnn,4,2\nBob,3,7", "the format, edges, points or costs"),
        ("4,2,8,5\n3,7,1,6", "the format, edges, costs or points"),
        (",P,Q,Total\nAnn,4,2,6\nBob,3,7,10", "the column 'Total' looks like totals"),
        (",P,Q,R\nAnn,4,2,6\nAnn,3,7,1", "name the same node, 'Ann'"),
        (",A,B,C\nA,0,5,9\nB,5,0,x\nC,9,3,0", "line 3: 'x' is not a number"),
        ("A B C D\nA 0 5 9 4\nB 5 0 7\nC 9 3 0 2\nD 4 7 2 0", "line 3: this row has 4 cells"),
        ("name,lat,lon\nAsh,48,11\nBay,120,3", "line 3: the coordinate '120' is past the limit"),
        ("name,x,y\nAsh,1,2\nBay,,3", "line 3: a coordinate is missing"),
        ("name,x,y\nAsh,1,2\nBay,2,3\nTotal,3,5", "line 4: this looks like a row of totals"),
        ("x,y,lat,lon\n1,2,3,4", "remove one pair"),
        ("u,v,cost\na,b,$5\nb,c,€6", r"line 3: the amounts are in both \$ and €"),
        ("New York Troy {'weight': 1}", "line 1: expected two nodes"),
        ("1 pp 2\n2 pp 3\n3 pd 1\n", "SIF"),
        ("<?xml version='1.0'?><gexf/>", "the root 'gexf'"),
    ],
)
def test_a_refusal_names_the_cause_and_the_way_out(saved, text, cause):
    with pytest.raises(mp.InvalidInput, match=cause):
        mp.read_graph(saved(text))


def test_r_numbers_the_rows_of_a_matrix_under_no_name(saved):
    assert mp.read_matrix(saved('"V1" "V2"\n"1" 5 0\n"2" 0 7')).tolist() == [[5, 0], [0, 7]]
    with pytest.warns(UserWarning, match="if it only numbers the rows"):
        assert mp.read_matrix(saved("V1 V2\n1 5 0\n2 0 7")).shape == (2, 3)


def test_rows_of_bits(saved):
    for text in ("0110\n1001", "01 10\n10 01"):
        assert mp.read_matrix(saved(text)).tolist() == [[0, 1, 1, 0], [1, 0, 0, 1]]
    with pytest.warns(UserWarning, match="each digit is read as an entry"):
        assert mp.read_matrix(saved("1100\n1010")).shape == (2, 4)
    assert mp.read_matrix(saved("10 11\n11 10")).tolist() == [[10, 11], [11, 10]]
    with pytest.raises(mp.InvalidInput, match="line 2: this row has 3 cells"):
        mp.read_matrix(saved("0110\n101"))
    assert mp.read_graph(saved("0110\n1010\n1101\n0010")).size() == 4
    assert list(mp.read_graph(saved("00 01\n00 10\n01 11\n10 11"))) == ["00", "01", "10", "11"]


def test_opposite_arcs_stay_as_parallel_edges(saved):
    streets = [("A", "B", 2), ("A", "B", 9), ("B", "C", 1)]
    table = saved(",A,B,C\nA,0,9,inf\nB,2,0,1\nC,inf,inf,0")
    assert edges_of(mp.read_graph(table, undirected=True)) == streets
    G = mp.read_graph(table)
    G.add_node("lone", weight=3)
    assert (edges_of(mp.as_undirected(G)), mp.as_undirected(G).nodes["lone"]) == (streets, {"weight": 3})
    with pytest.raises(mp.InvalidInput, match="as_undirected"):
        mp.steiner_tree(G, ["A", "C"])
    with pytest.raises(mp.InvalidInput, match="both directed and undirected"):
        mp.read_graph(table, directed=True, undirected=True)
    assert type(mp.read_graph(saved("p sp 2 2\na 1 2 4\na 2 1 4"), undirected=True)) is nx.Graph


def test_the_arrays_of_a_table_are_in_the_order_of_its_graph(saved):
    source = Source.read(saved(",C,A,D,B\nD,2,4.50,,7\nB,3,1/3,7,\nA,9,,4.5,1/3\nC,,9,2,3"), None)
    (data,) = graphs_in(source, None, False, False, None, None, None)
    assert "graph" not in vars(data)
    assert list(data.arrays) == list(data.graph.edges(data=True))
    assert data.arrays.all_weights().exact == [weight for _, _, weight in data.graph.edges(data="weight")]


def test_a_triangle_of_numbered_nodes_without_its_diagonal(saved):
    G = mp.read_graph(saved("  1 2 3\n2 7    \n3 8 9  \n4 4 5 6"))
    assert edges_of(G) == [(1, 2, 7), (1, 3, 8), (1, 4, 4), (2, 3, 9), (2, 4, 5), (3, 4, 6)]


def test_costs_whose_names_are_numbers(saved):
    G = mp.read_graph(saved("worker,101,102\n11,4,5\n12,7,8"), format="costs")
    assert edges_of(G) == [(11, 101, 4), (11, 102, 5), (12, 101, 7), (12, 102, 8)]


@pytest.mark.parametrize(
    ("text", "format", "doubt"),
    [
        ("team,7,12\nA,4,5\nB,7,8", "costs", "the first row is read as costs"),
        ("worker,Paint,Weld\n412,4,5\n307,7,8", "costs", "the first column is read as costs"),
        (",p,q,r,All\np,0,1,2,3\nq,1,0,3,4\nr,2,3,0,5\nAll,3,4,5,12", None, "'All' is read as a node"),
        ("from_stop,to_stop,lat,lon,km\np,q,1,2,3\nq,r,2,3,4", None, "could be a list of edges"),
        ("source,target,time\np,q,0:05\nq,r,1:07", None, "'time' is ignored"),
    ],
)
def test_cells_that_may_mean_something_else(saved, text, format, doubt):
    with pytest.warns(UserWarning, match=doubt):
        mp.read_graph(saved(text), format=format)


@pytest.mark.parametrize(
    ("read", "text", "cause"),
    [
        (mp.read_graph, "(1, 2)\n(2, 3)\n(3, 4)", "does not close its bracket"),
        (mp.read_graph, "[5,2],\n[2,3],", "does not close its bracket"),
        (mp.read_graph, "(0, 0) (0, 1) 3\n(0, 1) (1, 1) 4", "in quotes"),
        (mp.read_hyperedges, "(1,2,3)\n(3,4,5)", "does not close its bracket"),
        (mp.read_graph, "id,source,traget\n1,5,2\n2,2,3", "is 'traget' mistyped"),
        (mp.read_graph, ",Paint,Weld,Total\nAnn,1,2,3\nBob,4,5,9\nTotal,5,7,12", "looks like totals"),
        (mp.read_netlist, '# Qucs 0.0.19\nR:R1 a b R="5"\nVCVS:S1 a b gnd gnd', "'VCVS:S1' is not supported"),
    ],
)
def test_a_refusal_names_the_true_cause(saved, read, text, cause):
    with pytest.raises(mp.InvalidInput, match=cause):
        read(saved(text))


def test_names_may_hold_brackets(saved):
    assert list(mp.read_graph(saved('"(0, 0)" "(0, 1)" 3'))) == ["(0, 0)", "(0, 1)"]
    assert len(mp.read_graph(saved('"(0, 0]",a,3\n"(0, 1]",a,4\n"(0, 1]",b,4'))) == 4
