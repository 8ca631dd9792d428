"""Random matroids, each beside a `Plain` one: the list of its independent sets, by its definition."""

from collections import Counter
from fractions import Fraction
from itertools import count
from typing import NamedTuple

import brute_force
import numpy as np
from graph_samples import is_forest, subsets

import matroid_parity as mp
from matroid_parity import Matroid


class Numbered:
    """GF(3) as a user might write it: it reads no negative number."""

    def __init__(self, value):
        self.value = range(3).index(value)

    def __add__(self, other):
        return Numbered((self.value + other.value) % 3)

    def __sub__(self, other):
        return Numbered((self.value - other.value) % 3)

    def __mul__(self, other):
        return Numbered(self.value * other.value % 3)

    __truediv__ = __mul__

    def __eq__(self, other):
        return self.value == other.value


FIELDS = ["Q", 2, 3, 4, 7, "GF(3^2) mod x^2 + 1", 2**89 - 1, "GF(2^70)", Fraction]


class Plain(NamedTuple):
    elements: list
    independent: set

    def rank(self, S):
        return max(len(chosen) for chosen in self.independent if chosen <= set(S))

    def bases(self):
        rank = self.rank(self.elements)
        return {chosen for chosen in self.independent if len(chosen) == rank}


def plain(elements, rule):
    return Plain(list(elements), {frozenset(S) for S in subsets(elements) if rule(S)})


def columns_are_independent(problem, columns):
    arithmetic, vectors = brute_force.dense_columns(problem)
    return len(brute_force.extended(arithmetic, [], [vectors[j] for j in columns])) == len(columns)


def basic_matroid(rng, elements, field):
    kind = rng.choice(["graphic", "partition", "uniform", "linear"])
    if kind == "graphic":
        ends = {element: rng.choices("abcd", k=2) for element in elements}
        return Matroid.graphic(ends), plain(elements, lambda S: is_forest(ends[e] for e in S))
    if kind == "partition":
        blocks = {element: rng.choice("xxxy") for element in elements}
        limits = {block: rng.randint(0, 3) for block in "xyz"}
        rule = plain(elements, lambda S: Counter(blocks[e] for e in S) <= Counter(limits))
        return Matroid.partition(blocks, limits), rule
    if kind == "uniform":
        rank = rng.choice([2, rng.randint(0, len(elements) + 1)])
        return Matroid.uniform(elements, rank), plain(elements, lambda S: len(S) <= rank)
    rows = rng.choice([0, 1, 2, 3, 3, 40])  # many rows make a sparse matrix
    matrix = np.zeros((rows, len(elements)), dtype=int)
    matrix[:3] = np.reshape(rng.choices([0, 1, -1, 2, 3], k=matrix[:3].size), matrix[:3].shape)
    doubled = mp.Problem(np.hstack([matrix[:3], matrix[:3]]), field=field)
    rule = plain(elements, lambda S: columns_are_independent(doubled, [elements.index(e) for e in S]))
    return Matroid.linear(matrix, elements, field=field), rule


def random_matroid(rng, elements, field, spare=None, depth=2):
    """A matroid on these elements, made by up to `depth` operations, and the same by their definitions."""
    spare = spare or count(100)
    step = rng.choice(["none", "dual", "dual", "delete", "contract", "contract", "sum"]) if depth else "none"
    if step == "none":
        return basic_matroid(rng, elements, field)
    if step == "sum":
        cut = rng.randint(0, len(elements))
        halves = (
            random_matroid(rng, half, field, spare, depth - 1) for half in (elements[:cut], elements[cut:])
        )
        (A, a), (B, b) = halves
        return Matroid.direct_sum(A, B), Plain(
            elements, {x | y for x in a.independent for y in b.independent}
        )
    removed = [] if step == "dual" else [next(spare) for _ in range(rng.randint(0, 1 + (len(elements) < 6)))]
    more = list(elements)
    for element in removed:
        more.insert(rng.randint(0, len(more)), element)
    M, m = random_matroid(rng, more, field, spare, depth - 1)
    if step == "dual":
        bases = m.bases()
        return M.dual(), plain(elements, lambda S: any(base.isdisjoint(S) for base in bases))
    if step == "delete":
        return M.delete(removed), plain(elements, lambda S: frozenset(S) in m.independent)
    given = max((S for S in m.independent if set(removed) >= S), key=len)
    return M.contract(removed), plain(elements, lambda S: given.union(S) in m.independent)
