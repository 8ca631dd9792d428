"""What is written reads back the same, and a damaged file gives a result or InvalidInput."""

import csv
import io
import random
import re
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
import scipy.io
import scipy.sparse
from file_samples import SAMPLES, edges_of
from hypothesis import given, settings
from hypothesis import strategies as st

import matroid_parity as mp

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
seeded = settings(max_examples=40, derandomize=True, deadline=None, database=None)

numbers = st.one_of(
    st.integers(-(10**30), 10**30),
    st.integers(-(10**40), 10**40).map(lambda n: Decimal(f"{n}e-35")),
    st.fractions(max_denominator=50),
)
names = st.text('abAé字1 ,;"<&#', max_size=4).map(lambda text: f"n{text}x")
delimiters = st.sampled_from(",;\t|")


@st.composite
def graphs(draw, weights=numbers):
    """A count n, and edges (u, v, weight) with 1 <= u <= v <= n, which may be loops or parallel."""
    n = draw(st.integers(1, 9))
    edges = draw(st.lists(st.tuples(st.integers(1, n), st.integers(1, n), weights), min_size=1, max_size=12))
    return n, [(min(u, v), max(u, v), w) for u, v, w in edges]


@st.composite
def matrices(draw):
    width = 2 * draw(st.integers(1, 3))
    row = st.lists(st.just(0) | numbers, min_size=width, max_size=width)
    return draw(st.lists(row, min_size=1, max_size=4))


def lines(rows, start=""):
    return "".join(start + " ".join(map(str, row)) + "\n" for row in rows)


def table(rows, delimiter):
    """With semicolons come decimal commas."""
    if delimiter == ";":
        rows = [[str(x).replace(".", ",") if isinstance(x, Decimal) else x for x in row] for row in rows]
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows(rows)
    return text.getvalue()


def graphml(n, edges):
    key = '<graphml><key id="w" for="edge" attr.name="weight"/><graph>'
    nodes = "".join(f'<node id="{node}"/>' for node in range(1, n + 1))
    links = "".join(f'<edge source="{u}" target="{v}"><data key="w">{w}</data></edge>' for u, v, w in edges)
    return f"{key}{nodes}{links}</graph></graphml>"


GRAPH_WRITERS = {
    "dimacs": lambda n, edges: f"p edge {n} {len(edges)}\n{lines(edges, 'e ')}",
    "stp": lambda n, edges: f"SECTION Graph\nNodes {n}\nEdges {len(edges)}\n{lines(edges, 'E ')}END\nEOF\n",
    "graphml": graphml,
    "counted-edges": lambda n, edges: f"{n} {len(edges)}\n{lines(edges)}",
    "edges": lambda n, edges: lines(edges),
}


@pytest.mark.parametrize("format", GRAPH_WRITERS)
@seeded
@given(graph=graphs(), named=st.booleans())
def test_numbered_graphs_read_back(saved, format, graph, named):
    n, edges = graph
    G = mp.read_graph(saved(GRAPH_WRITERS[format](n, edges)), format=format if named else None)
    assert edges_of(G) == sorted(edges)
    assert G.is_multigraph() == (len({edge[:2] for edge in edges}) < len(edges))
    assert len(G) == (len({node for edge in edges for node in edge[:2]}) if format == "edges" else n)


@seeded
@given(
    st.lists(st.tuples(names, names, numbers), min_size=1, max_size=8), delimiters, st.permutations(range(3))
)
def test_edge_tables_read_back(saved, edges, delimiter, order):
    rows = [[row[column] for column in order] for row in [("Source", "Target", "Weight"), *edges]]
    assert edges_of(mp.read_graph(saved(table(rows, delimiter)), directed=True)) == sorted(edges)


@seeded
@given(graphs(numbers.filter(bool)), delimiters)
def test_adjacency_matrices_read_back(saved, graph, delimiter):
    n, weights = graph[0] + 1, {(u, v): w for u, v, w in graph[1]}
    nodes = range(1, n + 1)
    rows = [["", *nodes], *([u, *(weights.get((min(u, v), max(u, v)), 0) for v in nodes)] for u in nodes)]
    assert edges_of(mp.read_graph(saved(table(rows, delimiter)))) == sorted(
        (*e, w) for e, w in weights.items()
    )


@pytest.mark.parametrize("triangle", ["UPPER", "LOWER", "UPPER_DIAG", "LOWER_DIAG"])
@pytest.mark.parametrize("direction", ["ROW", "COL"])
def test_tsplib_triangles_read_back(saved, triangle, direction):
    for n in range(2, 8):
        half = np.triu(np.random.default_rng(n).integers(1, 999, (n, n)), 1)
        kept = np.triu(np.ones((n, n), bool), 0 if "DIAG" in triangle else 1)
        kept = kept if "UPPER" in triangle else kept.T
        order = "C" if direction == "ROW" else "F"
        weights = (half + half.T).ravel(order)[kept.ravel(order)]
        header = f"DIMENSION: {n}\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {triangle}_{direction}\n"
        G = mp.read_graph(saved(f"{header}EDGE_WEIGHT_SECTION\n{lines(np.array_split(weights, 3))}"))
        assert edges_of(G) == [(u + 1, v + 1, half[u, v]) for u in range(n) for v in range(u + 1, n)]


@seeded
@given(st.integers(0, 70), st.integers(0, 99), st.sampled_from([nx.to_graph6_bytes, nx.to_sparse6_bytes]))
def test_graph6_reads_back(saved, n, seed, write):
    G = nx.gnp_random_graph(n, 0.1, seed)
    assert nx.utils.graphs_equal(mp.read_graph(saved(write(G, header=seed % 2))), G)


@seeded
@given(matrices(), delimiters)
def test_matrices_read_back(saved, rows, delimiter):
    cells = [(i, j, x) for i, row in enumerate(rows, 1) for j, x in enumerate(row, 1) if x]
    banner, size = "%%MatrixMarket matrix {} real general\n", f"{len(rows)} {len(rows[0])}"
    for text in (
        table(rows, delimiter),
        lines(rows),
        f"{banner.format('coordinate')}{size} {len(cells)}\n{lines(cells)}",
        f"{banner.format('array')}{size}\n{lines([x] for column in zip(*rows, strict=True) for x in column)}",
        str([list(map(str, row)) for row in rows]).replace("'", '"'),
    ):
        assert mp.read_matrix(saved(text)).tolist() == rows
        assert mp.read_problem(saved(text)) == mp.Problem(rows)


@pytest.mark.parametrize("symmetry", ["general", "symmetric", "skew-symmetric"])
@pytest.mark.parametrize("form", [np.array, scipy.sparse.coo_array])
def test_matrix_market_files_of_scipy_read_back(saved, symmetry, form):
    for size in range(2, 7):
        matrix = np.random.default_rng(size).integers(-4, 5, (size, size)) / 4
        matrix = matrix + {"general": 0, "symmetric": 1, "skew-symmetric": -1}[symmetry] * matrix.T
        text = io.BytesIO()
        scipy.io.mmwrite(text, form(matrix), symmetry=symmetry)
        assert mp.read_matrix(saved(text.getvalue())).tolist() == matrix.tolist()


@seeded
@given(matrices(), st.sampled_from(["problem.json", "problem.json.gz"]), st.data())
def test_problems_read_back_and_take_other_weights(saved, rows, name, data):
    order = data.draw(st.permutations(range(len(rows[0]))))
    pairs = list(zip(order[::2], order[1::2], strict=True))
    weights = data.draw(st.lists(numbers, min_size=len(pairs), max_size=len(pairs)))
    problem, path = mp.Problem(rows, lines=pairs), saved("", name)
    mp.write_problem(problem, path)
    assert mp.read_problem(path) == problem
    assert mp.read_problem(path, weights=weights) == mp.Problem(rows, weights, lines=pairs)


@seeded
@given(st.lists(numbers, min_size=1, max_size=8), delimiters)
def test_weights_read_back(saved, weights, delimiter):
    for text in (lines([weights]), table([("line", "weight"), *enumerate(weights)], delimiter)):
        assert mp.read_weights(saved(text)) == weights


@seeded
@given(st.lists(st.tuples(names, names, names, names, numbers), min_size=1, max_size=6), delimiters)
def test_pairs_and_hyperedges_read_back(saved, rows, delimiter):
    weights = [row[4] for row in rows]
    text = table([("u", "v", "x", "y", "weight"), *rows], delimiter)
    assert mp.read_pairs(saved(text)) == ([(row[:2], row[2:4]) for row in rows], weights)
    members = [row[: 2 + len(row[3]) % 2] for row in rows]
    padded = [(*[*nodes, ""][:3], weight) for nodes, weight in zip(members, weights, strict=True)]
    assert mp.read_hyperedges(saved(table([("a", "b", "c", "weight"), *padded], delimiter))) == (
        members,
        weights,
    )


@seeded
@given(st.lists(st.tuples(numbers, numbers, numbers, st.booleans()), min_size=2, max_size=2), delimiters)
def test_node_tables_read_back(saved, rows, delimiter):
    text = table([("node", "x", "y", "weight", "terminal"), ("p", *rows[0]), ("q", *rows[1])], delimiter)
    G = mp.read_graph(saved("p q 1"), nodes=saved(text, "nodes"))
    read = [(*data["pos"], data["weight"], node in G.graph["terminals"]) for node, data in G.nodes(data=True)]
    assert read == rows


@seeded
@given(
    st.lists(st.tuples(st.sampled_from("RLCVIGT"), *[st.sampled_from("0ab")] * 4), min_size=1), st.booleans()
)
def test_netlists_read_back(saved, parts, titled):
    elements = {
        f"{kind}{number}": (kind, (a, b), (c, d))[: 3 if kind in "GT" else 2]
        for number, (kind, a, b, c, d) in enumerate(parts)
    }
    cards = lines([name, *sum(element[1:], ())] for name, element in elements.items())
    assert mp.read_netlist(saved("Circuit for testing\n" * titled + cards)) == elements


PIECES = [
    *"\n\t ,;:\"'#%+-./<>[]{}~01e\0é²٣",
    *("", "-1", "1e999999999", "9" * 5000, "10" * 7, "nan", "END", "EOF", "1,234", "\n\n", "weight", "total"),
]


def mutated(text, rng):
    """Replace, repeat, drop or swap a few characters, words or lines, or cut off the end."""
    for _ in range(rng.randint(1, 3)):
        parts = re.findall(rng.choice([r"(?s).", r"[\w.]+|\W", r".*\n|.+"]), text) or [""]
        i, j = rng.randrange(len(parts)), rng.randrange(len(parts))
        match rng.randrange(6):
            case 0 | 1:
                parts[i] = rng.choice(PIECES)
            case 2:
                parts.insert(i, parts[j])
            case 3:
                del parts[i]
            case 4:
                parts[i], parts[j] = parts[j], parts[i]
            case 5:
                del parts[i:]
        text = "".join(parts)
    return text


@pytest.mark.parametrize("sample", SAMPLES)
def test_damaged_files_give_a_result_or_invalid_input(saved, sample):
    read, text = SAMPLES[sample]
    rng = random.Random(sample)
    refused = 0
    for _ in range(300):
        path = saved(mutated(text, rng))
        try:
            read(path)
        except mp.InvalidInput as error:
            refused += 1
            assert str(error).startswith(str(path))
            assert "\n" not in str(error)
            assert len(str(error)) < len(str(path)) + 300
    assert refused


def test_fractions_and_decimals_keep_their_types(saved):
    assert list(map(type, mp.read_weights(saved("1 0.5 1/3")))) == [int, Decimal, Fraction]
