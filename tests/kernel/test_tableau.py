"""Every field and storage of the kernel's tableau, against a plain model."""

import random
from fractions import Fraction

import flint
import numpy as np
import pytest

from matroid_parity._columns import Columns, ObjectField, WordField
from matroid_parity._control import Control
from matroid_parity._engine.tableau import export_tableau, greedy_tableau

STORAGES = ["sparse", "dense", "auto"]
PRIMES = [2, 3, 251, 1_000_003, 2**31 - 1, 2**31 + 11, 2**63 - 25]
POWERS = [(2, 2), (2, 8), (2, 13), (2, 20), (2, 62), (3, 2), (5, 3), (3, 39), (3_037_000_493, 2)]


class Finite:
    """FLINT's GF(prime^degree), numbered as the kernel numbers it."""

    dtype = np.uint64

    def __init__(self, prime, degree):
        self.prime, self.degree = prime, degree
        self.context = flint.fq_default_ctx(prime, degree)
        modulus = tuple(map(int, self.context.modulus().coeffs())) if degree > 1 else ()
        self.arithmetic = WordField(prime, degree, modulus)

    def draw(self, rng):
        order = self.prime**self.degree
        return rng.choice([1, self.prime - 1, order - 1, rng.randrange(1, order), rng.randrange(1, order)])

    def element(self, number):
        return self.context([number // self.prime**i % self.prime for i in range(self.degree)])


class Rationals:
    dtype = object
    arithmetic = ObjectField(Fraction(0), Fraction(1))
    element = Fraction

    def draw(self, rng):
        return Fraction(rng.choice([-2, -1, 1, 2]), rng.choice([1, 1, 3]))


FIELDS = {f"GF({p}^{k})": Finite(p, k) for p, k in [(p, 1) for p in PRIMES] + POWERS} | {"Q": Rationals()}


class Model:
    """C* as a dictionary from (row, column) to a non-zero value."""

    def __init__(self, field, rows, columns, order):
        width = len(columns)
        self.vertices = set(range(width + rows))
        self.base = set(range(width, width + rows))
        self.entries = {
            (width + i, j): field.element(a) for j, column in enumerate(columns) for i, a in column.items()
        }
        for j in order:
            if (row := max(self.neighbours(j), default=0)) >= width:
                self.pivot(row, j)
                self.drop(row)
        for row in range(width, width + rows):
            self.drop(row)

    def neighbours(self, v):
        return sorted(i + j - v for i, j in self.entries if v in (i, j))

    def pivot(self, u, v):
        inverse = 1 / self.entries.pop((u, v))
        row = {j: self.entries.pop((u, j)) * inverse for j in self.neighbours(u)}
        column = {i: self.entries.pop((i, v)) for i in self.neighbours(v)}
        for i, c in column.items():
            self.entries[i, u] = -c * inverse
            for j, r in row.items():
                if (value := self.entries.pop((i, j), 0) - c * r) != 0:
                    self.entries[i, j] = value
        self.entries |= {(v, j): r for j, r in row.items()} | {(v, u): inverse}
        self.base ^= {u, v}

    def add_copy(self, copy, source, kept):
        self.vertices.add(copy)
        if source in self.base:
            self.base.add(copy)
            self.entries |= {(copy, j): self.entries[source, j] for j in kept}
        else:
            self.entries |= {(i, copy): self.entries[i, source] for i in kept}

    def drop(self, v):
        self.entries = {ends: value for ends, value in self.entries.items() if v not in ends}
        self.vertices.discard(v)
        self.base.discard(v)


def pack(rows, columns, dtype=np.uint64):
    return Columns(
        rows,
        np.cumsum([0, *map(len, columns)]),
        np.array([i for column in columns for i in sorted(column)], np.int32),
        np.array([column[i] for column in columns for i in sorted(column)], dtype),
    )


def assert_same(field, tableau, model, rng):
    vertices = rng.sample(sorted(model.vertices), len(model.vertices))
    exported = export_tableau(tableau, vertices)
    entries = {}
    for j, v in enumerate(vertices):
        assert tableau.in_base(v) == (v in model.base)
        assert sorted(tableau.neighbours(v)) == model.neighbours(v)
        w = rng.choice(vertices)
        assert tableau.adjacent(v, w) == ((v, w) in model.entries or (w, v) in model.entries)
        part = slice(exported.starts[j], exported.starts[j + 1])
        assert np.all(np.diff(exported.indices[part]) > 0)
        for i, value in zip(exported.indices[part], exported.values[part].tolist(), strict=True):
            entries[vertices[i], v] = field.element(value)
    assert entries == model.entries


def random_step(model, rng):
    """The name and arguments of an operation that the model allows."""
    v = rng.choice(sorted(model.vertices))
    neighbours = model.neighbours(v)
    kind = rng.random()
    if neighbours and kind < 0.5:
        w = rng.choice(neighbours)
        return "pivot", (v, w) if v in model.base else (w, v)
    if kind < 0.85 or len(model.vertices) == 1:
        unused = sorted(set(range(max(model.vertices) + 4)) - model.vertices)
        return "add_copy", (rng.choice(unused), v, [w for w in neighbours if rng.random() < 0.7])
    return "drop", (v,)


@pytest.mark.parametrize("storage", STORAGES)
@pytest.mark.parametrize("name", FIELDS)
def test_operations_agree_with_the_model(name, storage):
    field, rng = FIELDS[name], random.Random(name + storage)
    for _ in range(8):
        rows, width, density = rng.randint(0, 9), rng.randint(1, 16), rng.choice([0.15, 0.4, 1])
        columns = [{i: field.draw(rng) for i in range(rows) if rng.random() < density} for _ in range(width)]
        columns += rng.sample(columns, width // 4)
        order = rng.sample(range(len(columns)), len(columns))
        model = Model(field, rows, columns, order)
        tableau = greedy_tableau(
            field.arithmetic, pack(rows, columns, field.dtype), order, Control(), storage
        )
        assert tableau.rank == len(model.base)
        for _ in range(3):
            assert_same(field, tableau, model, rng)
            for _ in range(10):
                method, arguments = random_step(model, rng)
                getattr(model, method)(*arguments)
                if method == "pivot":
                    arguments = rng.sample(arguments, 2)
                getattr(tableau, method)(*arguments)
        assert_same(field, tableau, model, rng)
