"""Random graphs and tables, as other libraries write them: read back the same, warned of, or refused.

FORMAT_SEEDS=200 makes a long run of it.
"""

import os
import random
import warnings
from collections import Counter
from decimal import Decimal
from fractions import Fraction
from itertools import combinations, product

import igraph
import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import pytest

import matroid_parity as mp

SEEDS = range(int(os.environ.get("FORMAT_SEEDS", "10")))
TOWNS = ["Ash", "Bay", "Cove", "Dell", "Elm", "Fen", "Glen", "Holt", "Isle"]
NAMINGS = {
    "towns": TOWNS,
    "letters": list("ABCDEFGHI"),
    "from 0": list(range(9)),
    "from 1": list(range(1, 10)),
    "ids": [907, 15, 4410, 288, 73, 6021, 39, 512, 84],
}
JOBS = ["Paint", "Weld", "Pack", "Ship", "Sand", "Glue"]
CSV_OPTIONS = [{}, {"sep": "\t"}, {"sep": ";", "decimal": ","}, {"sep": " "}, {"quoting": 2}]


def exact(weight):
    return None if weight is None else Fraction(str(weight))


def content(edges):
    return Counter((frozenset((str(u), str(v))), exact(weight)) for u, v, weight in edges)


class Trial:
    """Collects the files that read differently in silence, or that should have been plain and were not."""

    def __init__(self, path):
        self.path, self.faults = path, []

    def check(self, expected, plain, read=lambda path: content(mp.read_graph(path).edges(data="weight"))):
        with warnings.catch_warnings(record=True) as doubts:
            warnings.simplefilter("always")
            try:
                found = read(self.path)
            except mp.InvalidInput as error:
                found, doubts = error, [error]
        if found != expected and (plain or not doubts):
            self.faults.append(f"{self.path.read_text(errors='ignore')[:400]}\n{doubts[:1]}")


@pytest.fixture
def trial(tmp_path):
    trial = Trial(tmp_path / "written")
    yield trial
    assert not trial.faults, f"{len(trial.faults)} files, such as\n" + "\n\n".join(trial.faults[:4])


def random_weight(rng, seed):
    return [rng.randint(1, 9), rng.randint(10, 5000), rng.randint(1, 999) / 4, rng.random()][seed % 4]


def random_edges(seed, names):
    """A connected graph with at least five edges. Fewer can be the very text of a small matrix."""
    rng = random.Random(seed)
    n = rng.randint(5, 9)
    pairs = {(rng.randrange(v), v) for v in range(1, n)} | set(rng.sample(list(combinations(range(n), 2)), 5))
    return [(names[u], names[v], random_weight(rng, seed)) for u, v in rng.sample(sorted(pairs), len(pairs))]


def random_table(seed, shape):
    rng = random.Random(seed)
    return np.array([[random_weight(rng, seed) for _ in range(shape[1])] for _ in range(shape[0])])


def cases():
    return [(seed, list(NAMINGS.values())[(seed + seed // 5) % len(NAMINGS)]) for seed in SEEDS]


def csv_options(seed):
    return CSV_OPTIONS[seed % len(CSV_OPTIONS)]


@pytest.mark.parametrize(
    "columns", [("source", "target", "weight"), ("V1", "V2", "V3"), ("Von", "Nach", "Km"), None]
)
def test_edge_lists_of_pandas(trial, columns):
    for (seed, names), index, header, width in product(cases(), (True, False), (True, False), (2, 3)):
        edges = random_edges(seed, names)
        frame = pd.DataFrame(edges, columns=columns).iloc[:, :width]
        if seed % len(CSV_OPTIONS) == 3 and (index or (width == 2 and not columns)):
            continue  # between blanks, `0 1` is the commonest first edge, and an index is a column like any
        frame.to_csv(trial.path, index=index, header=header, **csv_options(seed))
        plain = header and (columns == ("source", "target", "weight") or (names is TOWNS and width == 3))
        trial.check(content((u, v, w if width == 3 else None) for u, v, w in edges), plain)


def test_tables_that_pandas_saved_twice(trial):
    for seed, names in cases():
        edges = random_edges(seed, names)
        pd.DataFrame(edges, columns=["from", "to", "cost"]).to_csv(trial.path)
        pd.read_csv(trial.path, dtype=str).to_csv(trial.path, index=seed % 2 == 0)
        trial.check(content(edges), True)
        matrix = random_table(seed, (3, 4))
        pd.DataFrame(matrix).to_csv(trial.path)
        pd.read_csv(trial.path, dtype=str).to_csv(trial.path, index=seed % 2 == 0)
        trial.check([list(map(exact, row)) for row in matrix], True, read_rows)


def read_rows(path):
    return [list(map(exact, row)) for row in mp.read_matrix(path).tolist()]


def test_matrices_of_pandas(trial):
    for seed, index, header, named in product(SEEDS, *[(True, False)] * 3):
        matrix = random_table(seed, (3 + seed % 3, 3 + seed % 4))
        options = csv_options(seed) if seed % len(CSV_OPTIONS) != 3 else {}
        frame = pd.DataFrame(matrix, columns=JOBS[: matrix.shape[1]] if named else None)
        frame.to_csv(trial.path, index=index, header=header, **options)
        trial.check([list(map(exact, row)) for row in matrix], header and (index or named), read_rows)


@pytest.mark.parametrize("no_edge", [0, np.inf, "", "-", "NA"])
def test_distance_tables_of_pandas(trial, no_edge):
    for (seed, names), index, header in product(cases(), (True, False), (True, False)):
        edges = random_edges(seed, names)
        nonedge = np.nan if isinstance(no_edge, str) else float(no_edge)
        table = nx.to_pandas_adjacency(nx.Graph((u, v, {"weight": w}) for u, v, w in edges), nonedge=nonedge)
        if seed % 3 == 0:
            table = table.mask(np.eye(len(table), dtype=bool), 0)
        if seed % 2 and index and header:
            table = table.iloc[:, ::-1]
        options = csv_options(seed) if no_edge != "" or seed % len(CSV_OPTIONS) != 3 else {}
        table.to_csv(trial.path, index=index, header=header, na_rep=str(no_edge), **options)
        if not (index or header):
            numbers = {name: number for number, name in enumerate(table.index, 1)}
            edges = [(numbers[u], numbers[v], w) for u, v, w in edges]
        trial.check(content(edges), index and header)


def test_cost_tables_of_pandas(trial):
    for (seed, names), title, jobs in product(cases(), (None, "Worker"), (JOBS, None)):
        costs = random_table(seed, (2 + seed % 5, 2 + seed * 7 // 3 % 5))
        rows = pd.Index(names[: len(costs)], name=title)
        table = pd.DataFrame(costs, rows, jobs and jobs[: costs.shape[1]])
        if jobs is None and (title or names[0] in (0, 1)) and names is not TOWNS:
            continue  # with nothing but numbers for names, the text can be that of a square table
        table.to_csv(trial.path, **csv_options(seed))
        edges = [(u, v, table.loc[u, v]) for u in table.index for v in table.columns]
        trial.check(content(edges), bool(jobs) and names is TOWNS and (title is None or costs.shape[1] > 2))


@pytest.mark.parametrize("axes", [("x", "y"), ("y", "z", "x"), ("lon", "lat")])
def test_points_of_pandas(trial, axes):
    def read_places(path):
        return [tuple(map(exact, place)) for _, place in mp.read_graph(path).nodes(data="pos")]

    for (seed, names), index in product(cases(), (True, False)):
        table = pd.DataFrame(random_table(seed, (6, len(axes))) % 90, columns=axes)
        places = [tuple(map(exact, row)) for row in table[sorted(axes, reverse="lat" in axes)].to_numpy()]
        if seed % 3:
            table.insert(seed % 3 - 1, "name", names[:6])
        table.to_csv(trial.path, index=index, **csv_options(seed))
        trial.check(places, seed % len(CSV_OPTIONS) != 3, read_places)


@pytest.mark.parametrize("kind", [float, np.float64, Fraction, Decimal, str])
def test_files_of_networkx(trial, kind):
    for (seed, names), key in product(cases(), ("weight", "cost")):
        edges = random_edges(seed, names)
        G = nx.MultiGraph() if seed % 3 == 0 else nx.Graph()
        others = {"note": "a, b: {c}", "via": [(1, 2)]} if seed % 2 else {}
        G.add_edges_from((u, v, {**others, key: kind(str(w))}) for u, v, w in edges)
        delimiter = " ,\t;"[seed % 4]
        for data in (True, [key]):
            nx.write_edgelist(G, trial.path, delimiter=delimiter, data=data)
            trial.check(content(edges), data is True or delimiter != ";")
        if kind in (float, str) and not others:
            nx.write_graphml(G, trial.path, named_key_ids=seed % 4 == 0)
            trial.check(content(edges), True)
            for write in (nx.write_adjlist, nx.write_multiline_adjlist, nx.write_gml):
                write(G, trial.path)
                trial.check(content(edges), False)


@pytest.mark.parametrize(
    "format", ["graphml", "graphmlz", "ncol", "lgl", "gml", "dot", "pajek", "leda", "adjacency"]
)
def test_files_of_igraph(trial, format):
    def read_named(path):
        G = mp.read_graph(path)
        return content((G.nodes[u]["name"], G.nodes[v]["name"], w) for u, v, w in G.edges(data="weight"))

    for seed, names in cases():
        edges = [(str(u), str(v), round(w, 6)) for u, v, w in random_edges(seed, names)]
        g = igraph.Graph.TupleList(edges, weights=True)
        g.write(str(trial.path), format, **({"attribute": "weight"} if format == "adjacency" else {}))
        if format.startswith("graphml"):
            trial.check(content(edges), True, read_named)
        elif format == "adjacency":
            trial.check(content((e.source + 1, e.target + 1, e["weight"]) for e in g.es), True)
        else:
            trial.check(content(edges), format == "ncol")


def test_workbooks(trial):
    trial.path = trial.path.with_suffix(".xlsx")
    for seed, names in cases():
        edges = [(u, v, round(w, 3)) for u, v, w in random_edges(seed, names)]
        place = {"startrow": seed % 3, "startcol": seed % 2}
        pd.DataFrame(edges, columns=["from", "to", "cost"]).to_excel(trial.path, index=seed % 4 < 2, **place)
        trial.check(content(edges), True)
        G = nx.Graph((u, v, {"weight": w}) for u, v, w in edges)
        nx.to_pandas_adjacency(G, nonedge=np.nan).to_excel(trial.path, **place)
        trial.check(content(edges), True)
        book = openpyxl.Workbook()
        for row in [["Roads"], [], *edges][seed % 2 * 2 :]:
            book.active.append(row)
        book.save(trial.path)
        trial.check(content(edges), True)
