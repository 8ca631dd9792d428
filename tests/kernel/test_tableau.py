"""Every field and storage of the kernel's tableau, against a plain model."""

import _thread
import random
import signal
import threading
from fractions import Fraction

import flint
import numpy as np
import pytest

from matroid_parity._base.columns import Columns, ObjectField, WordField
from matroid_parity._base.control import Control
from matroid_parity._engine.tableau import export_tableau, greedy_tableau
from matroid_parity._errors import TimeLimit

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


def test_a_zero_pivot_is_refused_and_changes_nothing():
    for storage in STORAGES:
        tableau = greedy_tableau(
            WordField(5), pack(2, [{0: 1}, {1: 1}, {0: 2}]), range(3), Control(), storage
        )
        for ends in [(1, 2), (0, 1), (0, 7), (-1, 0)]:
            with pytest.raises(ValueError, match="pivot is zero"):
                tableau.pivot(*ends)
        assert export_tableau(tableau, [0, 1, 2]).values.tolist() == [2]


@pytest.mark.parametrize(
    ("columns", "order", "message"),
    [
        ([{0: 1}, {2: 1}], [0, 1], "rows of a column"),
        ([{0: 1}, {1: 5}], [0, 1], "outside the field"),
        ([{0: 1}, {1: 0}], [0, 1], "is zero"),
        ([{0: 1}, {1: 1}], [0, 0], "each column"),
        ([{0: 1}, {1: 1}], [-2, 0, 1], "only columns and lines"),
        ([{0: 1}, {1: 1}], [0], "each column"),
    ],
)
def test_a_malformed_matrix_is_refused(columns, order, message):
    with pytest.raises(ValueError, match=message):
        greedy_tableau(WordField(5), pack(2, columns), order, Control())


@pytest.mark.parametrize("storage", STORAGES)
@pytest.mark.parametrize("rows", [0, 3])
def test_a_matrix_without_columns(rows, storage):
    tableau = greedy_tableau(WordField(3), pack(rows, []), [], Control(), storage)
    assert (tableau.rank, export_tableau(tableau, []).width) == (0, 0)


@pytest.mark.parametrize("name", ["GF(2^1)", "GF(1000003^1)", "Q"])
def test_a_long_chain_is_back_substituted(name):
    field, rng, rows = FIELDS[name], random.Random(name), 120
    columns = [{i: field.draw(rng) for i in (j - 1, j) if i >= 0} for j in range(rows)]
    columns += [{i: field.draw(rng) for i in rng.sample(range(rows), 2)} for _ in range(5)]
    order = range(len(columns))
    tableau = greedy_tableau(field.arithmetic, pack(rows, columns, field.dtype), order, Control(), "sparse")
    assert_same(field, tableau, Model(field, rows, columns, order), rng)


@pytest.mark.parametrize("storage", STORAGES)
@pytest.mark.parametrize("name", ["GF(2^1)", "GF(3^1)", "GF(2^2)", "GF(2^20)", "GF(1000003^1)", "Q"])
def test_of_equal_weights_the_lines_that_fit_whole_come_first(name, storage):
    field, rng, changed = FIELDS[name], random.Random(name), 0
    for _ in range(25):
        rows, lines = rng.randint(2, 7), rng.randint(1, 7)
        columns = [
            {i: field.draw(rng) for i in rng.sample(range(rows), rng.randint(0, 2))} for _ in range(2 * lines)
        ]
        for j in range(0, 2 * lines, 2):
            if rng.random() < 0.4:
                columns[j + 1] = {i: rng.choice([a, a, field.draw(rng)]) for i, a in columns[j].items()}
        weights = sorted(rng.randrange(2) for _ in range(lines))

        def base(order, rows=rows, columns=columns):
            return Model(field, rows, columns, order).base

        expected, tried = [], []
        for weight in (0, 1):
            tied = [j for j in range(2 * lines) if weights[j // 2] == weight]
            tried += [~(j // 2) for j in tied[::2]] + tied
            for j in tied[::2]:
                if base([*expected, j, j + 1]) >= {j, j + 1}:
                    expected += j, j + 1
            expected += [j for j in tied if j not in expected]
        matrix, order = pack(rows, columns, field.dtype), range(2 * lines)
        tableau = greedy_tableau(field.arithmetic, matrix, tried, Control(), storage)
        assert_same(field, tableau, Model(field, rows, columns, expected), rng)
        changed += base(expected) != base(order)
    assert changed


def random_matrix(rows, width, per_column, prime):
    rng = random.Random(1)
    return pack(
        rows,
        [{i: rng.randrange(1, prime) for i in rng.sample(range(rows), per_column)} for _ in range(width)],
    )


@pytest.mark.parametrize("prime", [2, 1_000_003])
@pytest.mark.parametrize(("per_column", "is_dense"), [(1, False), (4, True), (150, True)])
def test_storage_follows_the_fill(prime, per_column, is_dense):
    matrix = random_matrix(300, 900, per_column, prime)
    assert greedy_tableau(WordField(prime), matrix, range(900), Control()).is_dense == is_dense


def test_a_dense_tableau_that_empties_turns_sparse():
    rows = 200
    tableau = greedy_tableau(WordField(251), random_matrix(rows, 600, rows, 251), range(600), Control())
    assert tableau.is_dense
    outside = [v for v in range(600) if not tableau.in_base(v)]
    for v in outside:
        tableau.add_copy(600 + v, v, tableau.neighbours(v)[v % 100 :][:1])
        tableau.drop(v)
    before = export_tableau(tableau, live := [v if tableau.in_base(v) else 600 + v for v in range(600)])
    column = 600 + outside[0]
    (row,) = tableau.neighbours(column)
    for _ in range(5000):
        tableau.pivot(row, column)
    assert not tableau.is_dense
    assert all(map(np.array_equal, export_tableau(tableau, live), before))


def test_a_dense_tableau_that_would_outgrow_memory_turns_sparse():
    tableau = greedy_tableau(WordField(2), random_matrix(20, 60, 10, 2), range(60), Control())
    assert tableau.is_dense
    sources = [next(v for v in range(60) if tableau.in_base(v) == side) for side in (False, True)]
    for copy in range(60, 80_000):
        tableau.add_copy(copy, sources[copy % 2], [])
    assert not tableau.is_dense


class Expiring(Control):
    """Lets the first check pass, so that only one made by the kernel can fail."""

    checked = False

    def check(self):
        if self.checked:
            raise TimeLimit("late")
        self.checked = True


def slow_elimination(name, control):
    field = FIELDS[name]
    matrix = random_matrix(400, 1200, 100, 2**60)
    if name == "Q":
        matrix = matrix._replace(values=np.array([Fraction(a) for a in matrix.values.tolist()]))
    greedy_tableau(field.arithmetic, matrix, range(1200), control)


@pytest.mark.parametrize("name", ["GF(3^39)", "Q"])
def test_a_long_elimination_checks_the_time(name):
    with pytest.raises(TimeLimit):
        slow_elimination(name, Expiring())


def test_a_long_elimination_lets_threads_run_and_takes_an_interrupt():
    class Interrupted(Control):
        def check(self):
            # This runs no Python code, which would notice the signal. It fails at the 200th poll.
            self.check = iter(range(199)).__next__
            threading.Timer(0.02, _thread.interrupt_main).start()

    before = signal.signal(signal.SIGINT, signal.default_int_handler)  # a shell's background job ignores it
    try:
        with pytest.raises(KeyboardInterrupt):
            slow_elimination("GF(3^39)", Interrupted())
    finally:
        signal.signal(signal.SIGINT, before)
