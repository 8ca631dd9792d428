import contextlib
import random
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import pytest

import matroid_parity as mp
from matroid_parity._json.problem import format_problem, parse_problem

SAMPLE = Path(__file__).with_name("problem-1.json").read_text()


def test_the_stored_sample_of_version_1():
    assert parse_problem(SAMPLE, "sample") == mp.Problem(
        [[1, 3, 0, 0, 0, 0], [0, 2, 8, 7, 0, 0]],
        [-3, Fraction(1, 10), Fraction(1, 3)],
        lines=[(0, 3), (1, 2), (5, 4)],
        field=mp.Field(9, modulus="x^2 + 1"),
    )


def test_only_the_matrix_is_needed_and_the_field_can_be_replaced():
    text = '\ufeff{"matrix":\r\n[[3, 0.10000000000000000000001]]}'
    assert parse_problem(text, "f") == mp.Problem([[3, Fraction(10**22 + 1, 10**23)]], [1], field="Q")
    assert parse_problem('{"field": 2, "matrix": [[4, 1]]}', "f", field=3) == mp.Problem([[1, 1]], field=3)


@pytest.mark.parametrize("field", ["Q", 7, 2**63 - 25, 2**1279 - 1, 3**50, "GF(9) mod x^2 + 1"], ids=range(6))
def test_what_is_written_reads_back_equal(field):
    generator, field = random.Random(3), mp.Field(field)
    entries = [0, 0, 1, -1, Fraction(1, 2), field.order - 2 if field.order else -(10**5000)]
    weights = [0, -7, 10**5000, 0.1, 1e300, -5e-324, Decimal("1.50"), Decimal("1E+30"), Fraction(-1, 3)]
    for _ in range(20):
        count = generator.randint(0, 4)
        order = generator.sample(range(2 * count), 2 * count)
        problem = mp.Problem(
            [generator.choices(entries, k=2 * count) for _ in range(generator.randint(1, 4))],
            generator.choices(weights, k=count),
            lines=generator.choice([None, list(zip(order[::2], order[1::2], strict=True))]),
            field=field,
        )
        assert parse_problem(format_problem(problem), "f") == problem


def test_a_number_type_has_no_file():
    with pytest.raises(mp.InvalidInput, match="use pickle"):
        format_problem(mp.Problem([[1, 0]], field=Fraction))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"weights"', '"wieghts"', "line 5: wieghts: unknown key; did you mean 'weights'"),
        ('"shape"', '"Shape"', "line 4: matrix.Shape: unknown key; did you mean 'shape'"),
        ('"shape": [2, 6],', "", "line 4: matrix.shape: this key is missing"),
        ('"lines"', '"weights"', "line 6: the key 'weights' appears twice"),
        ("parity/1", "parity/2", "line 2: format: this version reads 'matroid-parity/1'"),
        ("GF(3^2)", "GF(6)", r"line 3: field: GF\(6\) does not exist"),
        ("GF(3^2)", "GF(2^99999999)", "line 3: field: .* past the limit"),
        ("[2, 6]", "[1000000000000, 1000000000000]", "line 4: matrix.shape: .* rows are past the limit"),
        ("[2, 6]", "[-2, 6]", "cannot be negative"),
        ("[2, 6]", "[2.0, 6]", r"expected \[rows, columns\]"),
        ("[1, 2, 8]", "\n[2, 2, 8]", r"line 5: matrix.entries\[4\]: 2 is not a row number"),
        ("[1, 2, 8]", "[1, true, 8]", "is not a column number"),
        ("[1, 2, 8]", "[1, 2]", r"entries\[4\]: expected \[row, column, value\]"),
        ("[1, 2, 8]", "[1, 3, 8]", r"entries\[4\]: row 1, column 3 already has an entry"),
        ("[1, 2, 8]", "\n\n[1, 2, 9]", r"line 6: matrix.entries\[4\]: 9 is not an element"),
        ("[1, 2, 8]", "[1, 2, true]", "expected a number, not true"),
        ("0.1", "\n1e999999999", "line 6: the exponent"),
        ("0.1", "9" * 20_000, "line 5: 20,000 digits are past the limit"),
        ("0.1", "NaN", "line 5: 'NaN' is not a number"),
        ("0.1", "\nnull", r"line 6: weights\[1\]: a weight must be a real number"),
        ("0.1", "false", r"weights\[1\]: expected a number"),
        ("0.1, ", "", "line 5: weights: expected one for each of the 3 lines, but there are 2"),
        ("0.1", "[" * 100_000, "line 5: brackets are nested past the limit"),
        ("0.1,", "0.1", "line 5, column 23: bad JSON"),
        ("[5, 4]", "[5, 5]", r"line 6: lines\[2\]: column 5 is already"),
        ("]\n}", "", "truncated"),
        (SAMPLE, " ", "the file is empty"),
        (SAMPLE, "[[1, 0]]", "expected a JSON object"),
        (SAMPLE, '{"matrix": [[1, 0],\n[1, "x"]]}', r"line 2: matrix\[1\]\[1\]"),
    ],
    ids=lambda text: text[:16],
)
def test_faults_are_named_with_file_and_line(old, new, message):
    with pytest.raises(mp.InvalidInput, match=rf"^f\.json.*{message}"):
        parse_problem(SAMPLE.replace(old, new), "f.json")


def test_mutated_files_give_a_problem_or_invalid_input():
    generator = random.Random(4)
    pieces = [*'[]{}",:\\-.e0719 \n\0é', "", "null", "true", "[]", "{}", "1e5", '"x"', "9" * 700]
    dense = '{"field": 3, "matrix": [[1, 0.5, "1/2", 0], [0, 1, 1, 1]], "weights": [3, 2]}'
    survivors = 0
    for _ in range(4000):
        text = generator.choice([SAMPLE, dense])
        for _ in range(generator.randint(1, 2)):
            start = generator.randrange(len(text))
            text = text[:start] + generator.choice(pieces) + text[start + generator.choice([0, 1, 1, 6]) :]
        with contextlib.suppress(mp.InvalidInput):
            problem = parse_problem(text, "f")
            survivors += 1
            assert parse_problem(format_problem(problem), "f") == problem
    assert 50 < survivors < 2000
