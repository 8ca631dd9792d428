"""CSV and plain text as people write it: the right result, or a message that names the doubt."""

from decimal import Decimal as D

import networkx as nx
import pytest
from file_samples import edges_of

import matroid_parity as mp
from matroid_parity._formats.text.nodes import nodes_named

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize(
    "text",
    [
        "1,2,1.5\n2,3,1200",
        "1, 2, 1.5,\n2, 3, 1200,\n,,,\n",
        ",1,2,1.5\n,2,3,1200",
        "1;2;1,5\n2;3;1200",
        "1;2;1,5\n2;3;1.200",
        "1;2;1,5\n2;3;1 200,0",
        '1,2,1.5\n2,3,"1,200"',
        '1,2,"1,5"\n2,3,1200',
        "1 2 1,5\n2 3 1200",
        "1 2\t1.5\n2 3\t1200",
        "1 2 1.5 # near, cheap\n% far\n2 3 1.2e3",
        "1.0 2.0 1.5\n2.000e+00 3.0 1200",
        "1 2 {'weight': 1.5}\n2 3 {'colour': 'red', 'weight': np.float64(1200.0)}\n",
        "sep=;\nFrom;To;Cost\n1;2;1,5\n2;3;1200",
        'Roads from A to B\nExported,today\n\nLength (km),Node 1,Node 2,Notes\n1.5,1,2,"a\n# b"\n1200,2,3\n',
        "Roads from A to B\nu v w\n1 2 1.5\n2 3 1200",
        "# weight source target\n1.5 1 2\n1200 2 3",
        ",source,target,weight\n0,1,2,1.5\n1,2,3,1200",
        "u,v,weight\n1,2,1.5\nu,v,weight\n2,3,1200",
        "| FromNodeId | ToNodeId | edgeWeight |\n|---|---|---|\n| 1 | 2 | 1.5 |\n| 2 | 3 | 1200 |",
        ",1,2,3\n1,,1.5\n2,,,1200\n3",
    ],
)
def test_spellings_of_one_numbered_graph(saved, text):
    assert edges_of(mp.read_graph(saved(text))) == [(1, 2, D("1.5")), (2, 3, 1200)]


@pytest.mark.parametrize(
    "text",
    [
        "A,B,1.5\nB,C,1200",
        '"A" "B" 1.5\n"B" "C" 1200',
        "city;A;B;C\nA;0;1,5;0\nB;1,5;0;1200\nC;0;1200;0",
        "A B C\nA 0 1.5 0\nB 1.5 0 1200\nC 0 1200 0",
        ",c,b,a\nA,0,1.5,0\nB,1200,0,1.5\nC,0,1200,0",
        "A,B,C\n0,1.5,0\n1.5,0,1200\n0,1200,0",
    ],
)
def test_spellings_of_one_named_graph(saved, text):
    assert edges_of(mp.read_graph(saved(text))) == [("A", "B", D("1.5")), ("B", "C", 1200)]


@pytest.mark.parametrize(
    ("text", "nodes", "size"),
    [
        ("a b\nb c\n", "abc", 2),
        ("u v\nx y\n", "uvxy", 2),
        ("x y\na b\nc d\n", "xyabcd", 3),
        ("a,b\n1,2\n", [1, 2], 1),
        ("007,8\n8,9\n", ["007", "8", "9"], 2),
        ("New York\tLos Angeles\t5\n", ["New York", "Los Angeles"], 1),
        ('"#1",b,2\nb,c,3\n', ["#1", "b", "c"], 2),
        ("3 4\n0 1\n1 2\n0 2\n0 0\n", range(3), 4),
        ("4 1\n4 1 9\n", range(1, 5), 1),
        ("0 1 0 0\n1 0 1 0\n0 1 0 0\n0 0 0 0\n", range(1, 5), 2),
    ],
)
def test_first_rows_and_names(saved, text, nodes, size):
    G = mp.read_graph(saved(text))
    assert (list(G), G.number_of_edges()) == (list(nodes), size)


@pytest.mark.parametrize(
    ("text", "size", "doubt"),
    [
        ("Von;Nach;Strecke\nUlm;Hof;3\nHof;Aue;4", 2, "line 1: .* is skipped as a header"),
        ("My roads\nUlm,Hof,3\nHof,Aue,4", 2, "line 1: .* is skipped as a title"),
        ("Person,Friend\nAnn,Bob\nBob,Cy", 3, "line 1: .* is read as data"),
        ("a,b\nAnn,Bob\nBob,Cy", 2, "line 1: .* is read as the header"),
        ("source target\nsource a\na target\n", 3, "line 1: .* is read as data"),
        ("Network 2024\n1 2\n2 3", 2, "line 1: .* is skipped as a header"),
        ("u,v,capacity\n1,2,n/a\n2,3,4", 2, "'capacity' is ignored"),
        ("source,target,capacity\n1,2,3", 1, "'capacity' is ignored"),
        ("#tag,b,1\nb,c,2", 1, "line 1: skipped as a comment"),
        ("Ulm,Hof,1\nHOF,Aue,2", 2, "'Hof' and 'HOF' are read as two different nodes"),
        ("1,2,1\n02,3,2", 2, "'2' and '02'"),
        ("1 2 5\n2 1 5\n2 3 1\n3 2 1", 2, "both directions"),
        ("4 9\n0 1\n1 2\n2 3\n", 4, "if it declares 9 edges, the file is truncated"),
    ],
)
def test_doubtful_tables_are_read_with_a_warning(saved, text, size, doubt):
    with pytest.warns(UserWarning, match=doubt):
        assert mp.read_graph(saved(text)).number_of_edges() == size


@pytest.mark.parametrize(
    ("read", "text", "cause"),
    [
        (mp.read_graph, "a;b;1,200\nb;c;7", "line 1: '1,200' could mean 1200 or 1.200"),
        (mp.read_graph, "a;b;950\nb;c;1.200", "line 2: '1.200' could mean"),
        (mp.read_graph, '1,2,1.234\n2,3,"5,5"', "line 1: '1.234' could mean"),
        (mp.read_graph, "u,v,weight\na,b,1,5", "line 2: this row has 4 cells, but the header has 3"),
        (mp.read_graph, "u,v,weight\na,b,1\nb,c", "line 3: the weight is missing"),
        (mp.read_graph, "u,v,weight\n#N/A,,1", "line 2: a node of this edge is missing"),
        (mp.read_graph, "a,b,n/a\nb,c,2", "line 1: 'n/a' is not a number"),
        (mp.read_graph, "a b 1\nb c", "line 2: this row has 2 cells"),
        (mp.read_graph, "a,b,1,5\nb,c,2,5", "a wider table needs a header"),
        (mp.read_graph, "1,2,5\nu,v,weight\n2,3,6", "line 1: this looks like data"),
        (mp.read_graph, "u,v,cost,length\n1,2,3,4", "both 'cost' and 'length' could be the weight"),
        (mp.read_graph, "target,weight\nUlm,3\nHof,4", "line 1: .* looks like a header"),
        (mp.read_graph, 'a,b,1\n"b,c,2\nc,d,3\nd,e,4', "line 2: a quoted cell is not closed"),
        (mp.read_graph, "100 200\t5\n200 300\t6", "use one delimiter"),
        (mp.read_graph, "0 1 2\n1 0 3\n2 3 0", "give the format, edges or adjacency"),
        (mp.read_graph, "3 2\n1 2\n1 3", "give the format, edges or counted-edges"),
        (mp.read_graph, "3 3\n0 1 5\n1 2 6", "line 1: the header declares 3 edges, but the file has 2"),
        (mp.read_graph, "3 2\n0 1 5\n1 3 6", "line 3: '3' is not one of the 3 nodes"),
        (mp.read_graph, "source,target\n", "no edges"),
        (mp.read_matrix, "1,2\n3", "line 2: this row has 1 cell, but line 1 has 2"),
        (mp.read_matrix, "1,,2\n3,4,5", "line 1: an entry is missing"),
        (mp.read_matrix, "NaN,NaN\n3,4", "line 1: 'NaN' is not a number"),
        (mp.read_matrix, "r,1,2\ns,3,4\nTotal,4,6", "line 3: this looks like a row of totals"),
        (mp.read_matrix, "r,1,2\ns,3,4\nweights,4,6", "line 3: this looks like a row of weights"),
        (mp.read_matrix, ",a,b\n7,1,2\n3,3,4", "the first column could hold entries"),
        (mp.read_weights, "0,5\n1,7\n2,3", "could be decimal, or follow line numbers"),
        (mp.read_weights, "weight\n1\n#DIV/0!\n2", "line 3: '#DIV/0!' is not a number"),
        (mp.read_weights, "line,weight\n0,5\n2,7\n1,3", "line 3: expected line 1 here"),
        (mp.read_weights, "1 2\n3 4", "one row, one column"),
        (mp.read_weights, "[1,\ntrue]", "line 2: expected a number"),
        (mp.read_hyperedges, "1 2 3\n3 4 5", "a triple or a weighted pair"),
        (mp.read_hyperedges, "u,v,w\n1,2,3", "w could be a node or the weight"),
        (mp.read_hyperedges, "1 2 3 4 5", "line 1: a hyperedge has two or three nodes"),
        (mp.read_pairs, "1 2 3", "line 1: expected 'u v x y'"),
    ],
)
def test_ambiguous_and_faulty_tables_are_refused(saved, read, text, cause):
    with pytest.raises(mp.InvalidInput, match=cause):
        read(saved(text))


def test_a_first_row_that_may_not_belong_to_the_matrix(saved):
    assert mp.read_matrix(saved("1 3\n4 5 6")).tolist() == [[4, 5, 6]]
    for text, doubt in (("1 2\n4 5", "gives the shape"), ("0,1,2,3\n4,5,6,7", "numbers the columns")):
        with pytest.warns(UserWarning, match=f"line 1: .* {doubt}"):
            assert mp.read_matrix(saved(text)).shape[0] == 2


def test_options_settle_what_is_ambiguous(saved):
    def size(text, **options):
        return mp.read_graph(saved(text), **options).size("weight")

    assert size("0 1 2\n1 0 4\n2 4 0", format="adjacency") == 7
    assert size("0 1 2\n1 0 4\n2 4 0", format="edges") == 6
    assert size("3 2\n1 2\n1 3", format="counted-edges") == 2
    assert size("u,v,cost,length\n1,2,3,4", weight="Length") == 4
    with pytest.raises(mp.InvalidInput, match="no column is named 'time'"):
        size("u,v,cost\n1,2,3", weight="time")


def test_directions_and_labels(saved):
    G = mp.read_graph(saved('u,v,label\n2,1,3\n2,3,"(1, 0)"\n3,4,\n4,1,odd'), directed=True)
    assert dict(nx.get_edge_attributes(G, "label")) == {(2, 1): 3, (2, 3): (1, 0), (4, 1): "odd"}


def test_node_tables(saved):
    nodes = saved("Node;X;Y;Cost;Terminal;Class\n1;0,5;2;7;yes;red\n3;1;1;8;;red\n9;0;0;1;x;blue", "nodes")
    with pytest.warns(UserWarning, match="line 4: 9 is in no edge"):
        G = mp.read_graph(saved("1,2\n2,3"), nodes=nodes)
    assert G.nodes[1] == {"pos": (D("0.5"), 2), "weight": 7, "class": "red"}
    assert G.graph == {"terminals": [1, 9], "classes": [[1, 3], [9]]}
    assert nodes_named(G, ["9"]) == [9]
    with pytest.raises(mp.InvalidInput, match="'4' is not a node"):
        nodes_named(G, ["4"])
    with pytest.raises(mp.InvalidInput, match="nodes, line 4: '9' is not a node"):
        mp.read_graph(saved("p edge 3 0"), nodes=nodes)


@pytest.mark.parametrize(
    "text",
    [
        "1.5 0\n-2 3",
        "1,5;0\n−2;3",
        "1,5 0\n-2 3",
        "a,b\n1.5,0\n-2,3",
        ",0,1\n0,1.5,0\n1,-2,3",
        "row\ta\tb\nfirst\t1.5\t0\nsecond\t-2\t3",
        '{"matrix": [[1.5, 0], [-2, 3]]}',
    ],
)
def test_spellings_of_one_matrix(saved, text):
    assert mp.read_matrix(saved(text)).tolist() == [[D("1.5"), 0], [-2, 3]]


@pytest.mark.parametrize(
    "text",
    [
        *(
            "2.5\n-3",
            "2,5\n-3",
            "2.5,-3",
            "2,5;-3",
            "Weight (kg)\n2,5\n-3",
            "name,cost\np,2.5\nq,-3",
            "[2.5, -3]",
        ),
        "%%MatrixMarket matrix array real general\n2 1\n2.5\n-3",
    ],
)
def test_spellings_of_weights(saved, text):
    assert mp.read_weights(saved(text)) == [D("2.5"), -3]


@pytest.mark.parametrize(
    ("text", "weights"),
    [
        ("1 2 3 5\n3 4 6", [5, 6]),
        ("1,2,3,5\n3,4,,6", [5, 6]),
        ("u,v,x,w\n1,2,3,5\n3,4,,6", [5, 6]),
        ("nodes,weight\n1 2 3,5\n3 4,6", [5, 6]),
        ("1 2 3\n3 4", [1, 1]),
        ("a,b,c\n1,2,3\n3,4", [1, 1]),
    ],
)
def test_spellings_of_hyperedges(saved, text, weights):
    assert mp.read_hyperedges(saved(text)) == ([(1, 2, 3), (3, 4)], weights)
