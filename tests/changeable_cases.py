"""Small seeded questions of each kind that takes `require` and `forbid`, with all their answers.

An answer is a frozenset of item numbers, found by trying every subset against the problem's definition.
"""

import itertools
import random
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction

import brute_force
import networkx as nx

import matroid_parity as mp


@dataclass
class Case:
    names: list  # by item
    weights: list
    call: Callable  # (weights, require=names, forbid=names) -> a result
    allows: Callable  # (item numbers) -> whether they are an answer, whatever the size that is asked for
    maximize: bool = False
    size: object = None  # an int, "max", or None for whatever `allows`
    field: str = "edges"
    reweighable: bool = True
    problem: Callable | None = None  # for a parity problem: (weights) -> it

    def __post_init__(self):
        items = range(len(self.names))
        subsets = (some for count in range(len(items) + 1) for some in itertools.combinations(items, count))
        self.allowed = [frozenset(some) for some in subsets if self.allows(some)]

    def answers(self, require=(), forbid=()):
        found = [some for some in self.allowed if some >= set(require) and some.isdisjoint(forbid)]
        size = max(map(len, found), default=0) if self.size == "max" else self.size
        return [some for some in found if size in (None, len(some))]

    def cost(self, answer, weights=None):
        """To be minimised."""
        total = sum(Fraction(str((weights or self.weights)[item])) for item in answer)
        return -total if self.maximize else total

    def named(self, items):
        return [self.names[item] for item in items]

    def solve(self, require=(), forbid=(), weights=None):
        return self.call(weights or self.weights, require=self.named(require), forbid=self.named(forbid))

    def verify(self, answer, weights=None):
        mp.verify(self.problem(weights or self.weights) if self.problem else answer.problem, answer)

    def solver(self):
        try:
            answer = self.solve()
        except mp.Infeasible as error:
            return mp.Solver(error)
        return mp.Solver(answer, self.problem(self.weights)) if self.problem else mp.Solver(answer)

    def chosen(self, result):
        number_of = {name: number for number, name in enumerate(self.names)}
        return frozenset(number_of[name] for name in getattr(result, self.field))


def some_weight(rng):
    return rng.randint(-2, 4)


def weights_for(rng, count):
    scale = rng.choice([1, 1, 1, 0, 0.25, Fraction(1, 3), 10**25])
    return [some_weight(rng) * scale for _ in range(count)]


def is_forest(links):
    graph = nx.MultiGraph(list(links))
    return not graph or nx.is_forest(graph)


def multigraph(rng, nodes, count):
    """A function from weights to a graph with loops and parallel edges, and the names of its edges."""
    graph = nx.MultiGraph()
    graph.add_nodes_from("abcdefgh"[:nodes])
    for _ in range(count):
        graph.add_edge(*(rng.sample(list(graph), 2) if rng.random() < 0.95 else "aa"))
    names = list(graph.edges)

    def weighted(weights):
        nx.set_edge_attributes(graph, dict(zip(names, weights, strict=True)), "weight")
        return graph

    return weighted, names


def matching(rng, within=False):
    nodes = rng.choice([4, 5, 6, 6])
    graph, names = multigraph(rng, nodes, rng.randint(6, 10))
    size, maximize = rng.choice(["perfect", "perfect", "max", None, 2]), rng.random() < 0.5
    perfect = size == "perfect"
    blocks, most = (
        {node: rng.randrange(2) for node in "abcdefgh"[:nodes]},
        rng.choice([2, 3]) if within else nodes,
    )
    more = {"within": mp.Matroid.partition(blocks, most)} if within else {}

    def allows(some):
        ends = [node for edge in some for node in names[edge][:2]]
        fits = max(Counter(map(blocks.get, ends)).values(), default=0) <= most
        return fits and len(set(ends)) == len(ends) and (len(ends) == nodes or not perfect)

    def call(weights, **rules):
        if perfect:
            return mp.min_weight_perfect_matching(graph(weights), **more, **rules)
        function = mp.max_weight_matching if maximize else mp.min_weight_matching
        return function(graph(weights), size=size, **more, **rules)

    weights = weights_for(rng, len(names))
    return Case(names, weights, call, allows, maximize and not perfect, None if perfect else size)


def within(rng):
    return matching(rng, within=True)


def intersection(rng):
    """Forests with at most two edges of each colour."""
    graph, names = multigraph(rng, 5, 8)
    colours = {name: rng.randrange(2) for name in names}
    A, B = mp.Matroid.graphic(graph([0] * 8)), mp.Matroid.partition(colours, 2)
    size = rng.choice(["base", "base", "max", None, 3])

    def allows(some):
        fits = max(Counter(colours[names[edge]] for edge in some).values(), default=0) <= 2
        spans = size != "base" or len(some) == A.rank() == B.rank()
        return fits and spans and is_forest(names[edge][:2] for edge in some)

    def call(weights, **rules):
        if size == "base":
            return mp.min_weight_common_base(A, B, weights, **rules)
        return mp.max_weight_common_independent_set(A, B, weights, size=size, **rules)

    base = size == "base"
    return Case(names, weights_for(rng, 8), call, allows, not base, None if base else size, "elements")


def points(rng):
    places, size = (
        [[rng.randint(0, 4), rng.randint(0, 4)] for _ in range(5)],
        rng.choice(["max", "max", 1, 2]),
    )
    names = list(itertools.combinations(range(5), 2))
    weights = [sum(abs(a - b) for a, b in zip(places[u], places[v], strict=True)) for u, v in names]

    def allows(some):
        return len({end for pair in some for end in names[pair]}) == 2 * len(some)

    def call(_, **rules):
        return mp.pair_points(places, "cityblock", size=size, **rules)

    return Case(names, weights, call, allows, size=size, reweighable=False)


def rows(rng):
    """Two treated rows, each with one or two of five controls within a caliper."""
    table = {"name": [*"ABcdefg"], "age": [rng.randint(0, 6) for _ in range(7)], "treated": [1, 1, *[0] * 5]}
    ratio, size = rng.choice([1, 2]), rng.choice(["max", "max", 2])
    ends = list(itertools.product(range(2), range(2, 7)))
    weights = [abs(table["age"][u] - table["age"][v]) for u, v in ends]

    def allows(some):
        uses = Counter(end for pair in some for end in ends[pair])
        close = all(weights[pair] <= 4 for pair in some)
        return close and all(count <= (ratio if row < 2 else 1) for row, count in uses.items())

    def call(_, **rules):
        return mp.pair_rows(
            table, "age", id="name", between="treated", ratio=ratio, caliper=4, size=size, **rules
        )

    names = [(table["name"][u], table["name"][v]) for u, v in ends]
    return Case(names, weights, call, allows, size=size, reweighable=False)


def degrees(rng):
    nodes, exact = rng.choice([4, 5]), rng.random() < 0.4
    graph, names = multigraph(rng, nodes, rng.randint(6, 9))
    limits = {node: rng.choice([1, 1, 2]) for node in "abcde"[:nodes]} | {"a": rng.choice([0, 2, 3])}

    def allows(some):
        ends = Counter(node for edge in some for node in names[edge][:2])
        return all(ends[node] == limit if exact else ends[node] <= limit for node, limit in limits.items())

    def call(weights, **rules):
        return (mp.min_weight_factor if exact else mp.max_weight_b_matching)(graph(weights), limits, **rules)

    return Case(names, weights_for(rng, len(names)), call, allows, not exact)


def assign(rng):
    names = [cell for cell in itertools.product(range(3), range(4)) if rng.random() < 0.7] or [(0, 0)]
    limits = [[rng.choice([1, 1, 2]) for _ in range(count)] for count in (3, 4)]
    size, maximize = rng.choice(["max", "max", None, 2]), rng.random() < 0.5

    def allows(some):
        uses = Counter(end for cell in some for end in enumerate(names[cell]))
        return all(count <= limits[side][node] for (side, node), count in uses.items())

    def call(weights, **rules):
        given, absent = dict(zip(names, weights, strict=True)), float("-inf" if maximize else "inf")
        costs = [[given.get((i, j), absent) for j in range(4)] for i in range(3)]
        return mp.assign(
            costs, maximize=maximize, row_capacity=limits[0], column_capacity=limits[1], size=size, **rules
        )

    return Case(names, weights_for(rng, len(names)), call, allows, maximize, size)


def hypertree(rng):
    nodes = rng.randint(3, 6)
    edges = [rng.sample(range(nodes), rng.choice([2, 2, 3])) for _ in range(rng.randint(5, 7))]
    edges.append([0, rng.choice([0, 1]), 0])

    def allows(some):
        members = [set(edges[edge]) for edge in some]
        links = [link for edge in members for link in itertools.pairwise(edge)]
        return all(len(edge) > 1 for edge in members) and len(links) == nodes - 1 and is_forest(links)

    def call(weights, **rules):
        return mp.min_spanning_hypertree(edges, weights, nodes=range(nodes), **rules)

    return Case(list(range(len(edges))), weights_for(rng, len(edges)), call, allows)


def pairs(rng):
    nodes, size = rng.choice([5, 5, 7]), rng.choice(["tree", "tree", "max", None, 2])
    listed = [[rng.sample(range(nodes), 2) for _ in "12"] for _ in range(7)]
    tree = size == "tree"

    def allows(some):
        links = [tuple(edge) for pair in some for edge in listed[pair]]
        return (len(links) == nodes - 1 if tree else len(links) < nodes) and is_forest(links)

    def call(weights, **rules):
        if tree:
            return mp.min_spanning_tree_of_pairs(listed, weights, nodes=range(nodes), **rules)
        return mp.max_weight_forest_of_pairs(listed, weights, size=size, **rules)

    return Case(list(range(7)), weights_for(rng, 7), call, allows, not tree, None if tree else size, "lines")


def parity(rng):
    field, size = rng.choice([2, 3, "Q"]), rng.choice(["base", "base", "max", None, 2])
    matrix = [[rng.choice([0, 0, 1, 1, -1]) for _ in range(14)] for _ in range(rng.choice([4, 6]))]
    plain, maximize = mp.Problem(matrix, field=field), rng.random() < 0.5
    rank = brute_force.rank(plain)

    def allows(some):
        fits = 2 * len(some) == rank if size == "base" else 2 * len(some) <= rank
        return fits and brute_force.is_independent(plain, some)

    def call(weights, **rules):
        problem = mp.Problem(matrix, weights, field=field)
        function = f"{'max' if maximize else 'min'}_weight_parity_{'base' if size == 'base' else 'set'}"
        return getattr(mp, function)(problem, *([] if size == "base" else [size]), **rules)

    case = Case(list(range(7)), weights_for(rng, 7), call, allows, maximize, None if size == "base" else size)
    case.field, case.problem = "lines", lambda weights: mp.Problem(matrix, weights, field=field)
    return case


KINDS = {
    kind.__name__: kind
    for kind in (parity, matching, within, intersection, points, rows, assign, degrees, hypertree, pairs)
}


def cases(kind, count):
    """Each case, with a generator of random numbers of its own."""
    for seed in range(count):
        rng = random.Random(f"{kind} {seed}")
        yield KINDS[kind](rng), rng
