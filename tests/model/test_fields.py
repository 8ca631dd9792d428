import copy
import pickle
import random
import subprocess
import sys
from decimal import Decimal
from fractions import Fraction
from functools import partial

import brute_force
import flint
import galois
import pytest
import sympy
from sympy.polys.agca.extensions import FiniteExtension

import matroid_parity as mp
from matroid_parity._model.conway import conway_polynomial

AES = "GF(2^8) mod x^8 + x^4 + x^3 + x + 1"


@pytest.mark.parametrize(
    ("definition", "name", "characteristic", "order"),
    [
        ("Q", "Q", 0, None),
        (sympy.QQ, "Q", 0, None),
        (2, "GF(2)", 2, 2),
        (" gf( 7 ) ", "GF(7)", 7, 7),
        ("F_7", "GF(7)", 7, 7),
        (sympy.GF(7), "GF(7)", 7, 7),
        (flint.fmpz_mod_ctx(7), "GF(7)", 7, 7),
        (256, "GF(2^8)", 2, 256),
        ("GF(16**2)", "GF(2^8)", 2, 256),
        ("GF(2^8) mod x^8+x^4+x^3+x^2+1", "GF(2^8)", 2, 256),
        (flint.fq_default_ctx(3, 2), "GF(3^2)", 3, 9),
        (AES, AES, 2, 256),
        ("GF(2^61-1)", f"GF({2**61 - 1})", 2**61 - 1, 2**61 - 1),
        (2**127 - 1, f"GF({2**127 - 1})", 2**127 - 1, 2**127 - 1),
        (3**54, "GF(3^54)", 3, 3**54),
    ],
)
def test_definitions(definition, name, characteristic, order):
    field = mp.Field(definition)
    assert (field.name, field.characteristic, field.order) == (name, characteristic, order)
    assert len({field, mp.Field(name), mp.Field(field), pickle.loads(pickle.dumps(field))}) == 1


def test_every_way_to_give_a_modulus():
    x = sympy.Symbol("x")
    polynomial = x**8 + x**4 + x**3 + x + 1
    coefficients = [1, 1, 0, 1, 1, 0, 0, 0, 1]
    for modulus in [
        0x11B,
        "1 + t + t^3 + t^4 - t^8",
        polynomial,
        sympy.Poly(polynomial),
        galois.Poly.Int(0x11B),
        flint.nmod_poly(coefficients, 2),
    ]:
        assert mp.Field(256, modulus=modulus) == mp.Field(AES) != mp.Field(256)


@pytest.mark.parametrize(
    ("definition", "modulus", "message"),
    [
        (6, None, r"GF\(6\) does not exist"),
        (1, None, r"GF\(1\) does not exist"),
        (-3, None, "does not exist"),
        (6**40, None, "not a power of a prime"),
        (2**128 + 1, None, "not a power of a prime"),
        ("GF(2^99999999)", None, "past the limit"),
        ("GF(2^" + "9" * 5000 + ")", None, "past the limit"),
        ("GF(3^2000)", None, "past the limit"),
        ("R", None, "not the name of a field"),
        ("GF(2", None, "not the name of a field"),
        ("GF(2 3)", None, "not the name of a field"),
        (2.0, None, "expected"),
        (True, None, "expected"),
        (2**93, None, r"no Conway polynomial is known for GF\(2\^93\); choose"),
        ((2**61 - 1) ** 2, None, "no Conway polynomial"),
        (4, "x^2 + 1", r"x\^2 \+ 1 is reducible over GF\(2\)"),
        (4, "x^3 + x + 1", "monic of degree 2"),
        (4, "x^99999999999 + 1", "monic of degree 2"),
        (9, "2x^2 + 2", "monic of degree 2"),
        (4, "x^2 + y + 1", "not a polynomial"),
        (4, [1, 1, 1], "not a polynomial"),
        ("Q", 7, "modulus goes with"),
        (AES, 0x11B, "already names"),
        (flint.fmpz_mod_ctx(4), None, "modulo 4 are not a field"),
        (float, None, "not an exact field"),
        (complex, None, "not an exact field"),
        (int, None, "not an exact field"),
        (flint.arb, None, "not an exact field"),
        (Decimal, None, "not an exact field"),
        (sympy.RR, None, "not an exact field"),
        (sympy.ZZ, None, "only a ring"),
        (sympy.sympify, None, "use a domain"),
        (str, None, "must make elements"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_refusals_name_the_cause(definition, modulus, message):
    with pytest.raises(mp.InvalidInput, match=message):
        mp.Field(definition, modulus=modulus)


def test_conway_polynomials_are_those_of_galois():
    known = 0
    for prime in (2, 3, 7, 101, 257, 263, 2689, 3371, 65521, 65537, 109987):
        for degree in range(2, 130):
            ours = conway_polynomial(prime, degree)
            if ours is not None:
                theirs = galois._databases.ConwayPolyDatabase().fetch(prime, degree)
                assert {k: c for k, c in enumerate(ours) if c} == dict(zip(*theirs, strict=True))
                known += 1
    assert known > 300


@pytest.mark.parametrize("definition", [8, 9, AES, 2**70])
def test_elements_are_numbered_as_flint_and_brute_force_multiply_them(definition):
    kind = mp.Field(definition)._kind
    arithmetic = brute_force.NumberedArithmetic(kind.prime, kind.modulus)
    generator = random.Random(0)
    for _ in range(30):
        a, b = generator.randrange(kind.order), generator.randrange(kind.order)
        assert kind.number(kind.element(a) * kind.element(b)) == arithmetic.cross(a, b, 0, 0)
        assert kind.element(kind.negative(a)) == -kind.element(a)


def test_elements_are_numbered_as_galois_numbers_them():
    theirs, kind = galois.GF(27, compile="python-calculate"), mp.Field(27)._kind
    assert mp.Field(theirs) == mp.Field(27)
    for a in range(27):
        assert kind.number(kind.element(a) * kind.element(14)) == int(theirs(a) * theirs(14))
        assert kind.negative(a) == int(-theirs(a))


@pytest.mark.parametrize(
    ("field", "entry", "number"),
    [(7, -1, 6), (7, "1/3", 5), (7, 0.5, 4), (7, 10**30, 1), (9, -5, 7), (9, 0.5, 2), (4, -3, 3)],
)
def test_entries_enter_the_field(field, entry, number):
    assert mp.Problem([[entry, 0]], field=field)._columns.values.tolist() == [number]


@pytest.mark.parametrize(
    ("field", "entry", "message"),
    [
        (3, Fraction(1, 3), r"denominator of 1/3 is zero in GF\(3\)"),
        (2, 0.5, "denominator of 1/2 is zero"),
        (4, "1/2", "is zero"),
        (4, "1/3", "ambiguous"),
        (4, 4, "numbered from 0 to 3"),
        (4, -4, "numbered from 0 to 3"),
        (5, flint.nmod(1, 7), r"belongs to GF\(7\)"),
        ("Q", flint.fmpz_mod_ctx(7)(1), r"belongs to GF\(7\)"),
        (AES, flint.fq_default_ctx(2, 8)(1), "belongs to a field other"),
        (3, flint.fq_default_ctx(3, 2)(1), "belongs to a field other"),
        ("Q", sympy.sqrt(2), "need a `field`"),
        (sympy.QQ.algebraic_field(sympy.sqrt(2)), sympy.sqrt(3), "not an element"),
        (Fraction, None, "not an element"),
    ],
)
def test_entries_outside_the_field_are_refused(field, entry, message):
    with pytest.raises(mp.InvalidInput, match=rf"matrix\[1\]\[0\]: .*{message}"):
        mp.Problem([[1, 0], [entry, 1]], field=field)


def test_flint_elements_as_entries():
    context = flint.fq_default_ctx(2, 70)
    assert mp.Problem([[context.gen(), context(0)]], field=context) == mp.Problem([[2, 0]], field=2**70)


@pytest.mark.parametrize("symbolic", [False, True])
def test_a_number_field_and_rational_functions(symbolic):
    x = sympy.Symbol("x") if symbolic else sympy.sqrt(2)
    domain = sympy.QQ.frac_field(x) if symbolic else sympy.QQ.algebraic_field(x)
    problem = mp.Problem([[1, x, 1, x, 1, 0], [x, x**2, x, 2, "1/2", 1]], [1, 2, 3], field=domain)
    assert pickle.loads(pickle.dumps(problem)) == problem
    assert brute_force.optimum(problem) == (2 if symbolic else 3)
    solution = mp.min_weight_parity_base(problem)
    assert solution.weight == (2 if symbolic else 3)
    mp.verify(problem, solution)


def test_problems_and_solutions_over_sympy_domains_can_be_pickled():
    s, t = sympy.symbols("s t")
    root = sympy.sqrt(2)
    for domain, entry in [
        (sympy.GF(3).frac_field(s, t), 2 * s / (t + 1)),
        (sympy.QQ.algebraic_field(root).frac_field(t), root * t),
        (sympy.QQ.algebraic_field(root, alias="r"), root),
        (sympy.QQ.algebraic_field(root, sympy.sqrt(3)), root),
        (sympy.QQ.frac_field(s).frac_field(t), s / t),
        (sympy.QQ[s].frac_field(t), s / t),
        (sympy.QQ_I, sympy.I / 2),
        (sympy.QQ_I.frac_field(t), sympy.I + t),
        (FiniteExtension(sympy.Poly(t**2 + 1, t, modulus=3)), t),
    ]:
        problem = mp.Problem([[entry, 2, 1, 0], [1, 1, entry, 1], [1, 1, entry, 1]], field=domain)
        assert pickle.loads(pickle.dumps(problem)) == copy.deepcopy(problem) == problem
        assert copy.copy(problem.field) == problem.field
        mp.verify(*pickle.loads(pickle.dumps((problem, mp.min_weight_parity_base(problem)))))


def test_fractions_that_sympy_does_not_cancel_are_equal():
    domain = sympy.GF(5).frac_field(sympy.Symbol("t"))
    t = domain.gens[0]
    problems = [mp.Problem([[entry, 1]], field=domain) for entry in (t, 2 * t / domain(2), 2 * t)]
    assert problems[0] == problems[1] != problems[2]


class Four:
    """GF(4) with only the five operators: no negation, truth value or hash. Four(2) is x, not 1 + 1."""

    def __init__(self, number):
        self.number = (0, 1, 2, 3)[number]

    def __add__(self, other):
        return Four(self.number ^ other.number)

    __sub__ = __add__

    def __mul__(self, other):
        return Four(self.number and other.number and (self.number + other.number - 2) % 3 + 1)

    def __truediv__(self, other):
        return self * Four({1: 1, 2: 3, 3: 2}[other.number])

    def __eq__(self, other):
        return self.number == other.number


def test_a_type_with_only_the_five_operators_solves_as_the_field_that_it_is():
    generator = random.Random(5)
    matrix = [generator.choices(range(4), [20, 1, 1, 1], k=100) for _ in range(20)]
    weights = [generator.randint(0, 9) for _ in range(50)]
    problem = mp.Problem(matrix, weights, field=Four)
    assert problem.field.characteristic == 2
    for solve in (
        mp.min_weight_parity_base,
        mp.max_weight_parity_set,
        partial(mp.min_weight_parity_set, size=7),
    ):
        solution = solve(problem)
        assert solution.weight == solve(mp.Problem(matrix, weights, field=4)).weight
        mp.verify(problem, solution)
    assert mp.min_weight_parity_base(problem).weight == mp.algebraic_optimum(
        mp.Problem(matrix, weights, field=4), 0
    )
    with pytest.raises(mp.InvalidInput, match=r"matrix\[0\]\[1\]: 4 is not an element of Four"):
        mp.Problem([[1, 4]], field=Four)


def test_the_characteristic_of_a_number_type():
    assert mp.Field(Fraction).characteristic == 0
    assert mp.Field(lambda n: flint.nmod(n, 7)).characteristic == 7
    assert mp.Field(sympy.GF(3).frac_field(sympy.Symbol("t"))).characteristic == 3
    with pytest.raises(mp.InvalidInput, match="25 is zero in it"):
        mp.Field(lambda n: flint.nmod(n, 25))


def test_no_optional_library_is_loaded_for_plain_input():
    code = (
        "import sys, matroid_parity as mp\n"
        "for field in ('Q', 2, 2**31 - 1): mp.Problem([[1, '1/3']], [0.5], field=field)\n"
        "print({'flint', 'scipy', 'sympy', 'galois', 'networkx'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
