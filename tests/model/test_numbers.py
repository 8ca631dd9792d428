import decimal
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
import sympy

import matroid_parity as mp
from matroid_parity._base.limits import MAX_DIGITS
from matroid_parity._model.numbers import format_number, parse_number


def problem_with(weights):
    return mp.Problem(np.zeros((0, 2 * len(weights))), weights)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        (" +12 ", 12),
        ("-1.50", Decimal("-1.5")),
        (".5E1", Decimal(5)),
        ("1.", Decimal(1)),
        ("1e-10000", Decimal("1e-10000")),
        ("-2 / 6", Fraction(-1, 3)),
        pytest.param("9" * MAX_DIGITS, 10**MAX_DIGITS - 1, id="longest"),
    ],
)
def test_numbers_are_read_and_written_exactly(text, value):
    number = parse_number(text, "here")
    assert number == value
    assert type(number) is type(value)
    assert parse_number(format_number(number, "here"), "here") == value


@pytest.mark.parametrize(
    "text",
    ["", "1_0", "١", "0x1", "nan", "inf", "1/0", "1.5/2", "1,5", "1e999999999", "1e-10001", "0e99999999999"]
    + [text.replace("#", "9" * (MAX_DIGITS + 1)) for text in ("#", "0.#", "1/#", "1e#", "#x")],
    ids=lambda text: text[:12],
)
def test_other_text_is_refused_briefly(text):
    with pytest.raises(mp.InvalidInput, match=r"^here: .{,120}$"):
        parse_number(text, "here")


def test_a_number_that_would_not_read_back_is_not_written():
    for digits in (MAX_DIGITS, 100 * MAX_DIGITS):
        with pytest.raises(mp.InvalidInput, match="past the limit"):
            format_number(10**digits, "here")


@pytest.mark.parametrize(
    ("weights", "total"),
    [
        ([2**70, -1], 2**70 - 1),
        (np.array([2**63, 2**63], dtype=np.uint64), 2**64),
        ([np.int8(100), np.int8(100), True], 201),
        ([Fraction(np.int64(2**62), 3)] * 3, Fraction(2**62)),
        ([0.1, 0.2], 0.3),
        ([np.array(1), np.array(0.5)], 1.5),
        ([1e23, -1e22], 9e22),
        (np.array([0.1, 0.2], dtype=np.float32), 0.3),
        ([1e308, 1e308], 2 * 10**308),
        ([Fraction(1, 2), sympy.Rational(1, 2)], Fraction(1)),
        ([Decimal("1e60"), Decimal("0.01")], Decimal("1" + "0" * 60 + ".01")),
        ([Decimal("0.1"), 0.2, 1], Decimal("1.3")),
        ([Decimal("0.1"), Fraction(1, 3)], Fraction(13, 30)),
    ],
)
def test_totals_are_exact_and_keep_the_type_in_any_decimal_context(weights, total):
    with decimal.localcontext(prec=2, traps=[decimal.Inexact, decimal.FloatOperation]):
        found = problem_with(weights)._total(range(len(weights)))
    assert (found, type(found)) == (total, type(total))


def test_a_total_has_the_type_of_all_the_weights():
    problem = problem_with([1, Decimal("2.50")])
    assert [repr(problem._total(lines)) for lines in ([], [0], [0, 1])] == [
        "Decimal('0')",
        "Decimal('1')",
        "Decimal('3.50')",
    ]


def test_weights_that_differ_in_their_sixtieth_digit_are_told_apart():
    problem = problem_with([Decimal("1." + "0" * 58 + "1"), 1.0])
    assert problem._weights.scaled().tolist() == [10**59 + 1, 10**59]
    assert problem._weights.denominator == 10**59


def test_a_common_denominator_that_would_fill_the_memory_is_refused():
    with pytest.raises(mp.InvalidInput, match="common denominator"):
        problem_with([Fraction(1, k) for k in range(1, 100_000)])


@pytest.mark.parametrize("weight", ["1e9999", "1e-9999"])
def test_short_decimals_that_would_fill_the_memory_are_refused(weight):
    with pytest.raises(mp.InvalidInput, match="past the limit"):
        problem_with([Decimal(weight)] * 200_000)
