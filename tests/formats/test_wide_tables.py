"""Wide tables are read as arrays. They must give what their cells give one by one."""

import pickle
import random
from fractions import Fraction

import pytest

import matroid_parity as mp
from matroid_parity._cli.inputs import Inputs
from matroid_parity._formats.text.codes import NO_NUMBER, read_cells
from matroid_parity._formats.text.numerals import Numerals, is_missing
from matroid_parity._formats.text.rows import split
from matroid_parity._formats.text.source import Source
from matroid_parity._formats.text.wide import WideRow

ODD = [
    "",
    "inf",
    "-",
    "NA",
    "1/3",
    "+5",
    "5.",
    ".5",
    "-.5",
    "-0",
    "007",
    "1e3",
    "0e5",
    "2.5E-7",
    "∞",
    "9" * 30,
]
ODD += ["1.234", "1,234", "1.234,5", "1,234.5", "12,5", "$4", "1.2.3", "--5", "5-", "0." + "0" * 22 + "1"]


def outcome(read):
    try:
        return [(type(number), number) if number else number for number in read()]
    except mp.InvalidInput:
        return "refused"


@pytest.mark.parametrize("seed", range(8))
def test_codes_agree_with_numerals(seed):
    rng, source, refusals = random.Random(seed), Source("table", "-"), 0

    def cell():
        digits = "".join(rng.choices("0123456789", k=rng.randint(1, rng.choice((4, 6, 20, 26)))))
        point = rng.randint(1, len(digits))
        return rng.choice(("", "", "-")) + (digits[:point] + mark + digits[point:]).rstrip(mark)

    def at_once():
        codes, book, _ = read_cells(source, delimiter, [(1, cells[:2]), (2, []), (3, cells[2:])], gaps=True)
        return [None if code == NO_NUMBER else book.numbers(codes[[i]])[0] for i, code in enumerate(codes)]

    def singly():
        read = Numerals(source, delimiter, cells).read
        return [None if is_missing(text) else read(1, text, "a cell") for text in cells]

    for _ in range(100):
        mark, delimiter = rng.choice(".,"), rng.choice(",;\t")
        cells = [rng.choice(ODD) if rng.random() < 0.3 else cell() for _ in range(rng.randint(1, 8))]
        assert outcome(at_once) == outcome(singly), cells
        refusals += outcome(singly) == "refused"
    assert refusals < 50


@pytest.mark.parametrize("delimiter", ",;\t| ")
def test_a_wide_row_has_the_cells_of_its_line(delimiter):
    rng, wide = random.Random(0), 0
    for _ in range(300):
        cells = [str(rng.randrange(100)) for _ in range(60)]
        for place in rng.sample([0, 0, 1, 30, 59], 2):
            cells[place] = rng.choice(["", " 5", "5 ", '"a b"', "a b", "é", "#", "7", "8", "\t1"])
        line = (delimiter + rng.choice(("", " "))).join(cells)
        if row := WideRow.of(line, delimiter):
            expected, wide = split(line, delimiter), wide + 1
            assert (list(row), len(row), row[-1], row[3]) == (
                expected,
                len(expected),
                expected[-1],
                expected[3],
            )
            assert all(row[part] == expected[part] for part in (slice(1, None), slice(2, 5), slice(99, None)))
    assert wide > 20


@pytest.mark.parametrize(
    "spell",
    [
        lambda rng: str(rng.randrange(1, 10**12)),
        lambda rng: f"{rng.uniform(1, 100):.2f}",
        lambda rng: repr(rng.uniform(-1, 1) ** 3),
        lambda rng: rng.choice(("0.10000000000000001", "2.5")),
    ],
    ids=["integers", "cents", "as Python prints doubles", "finer than doubles"],
)
def test_a_large_table_has_exact_weights(saved, spell):
    rng = random.Random(0)
    texts = [[spell(rng) for _ in range(260)] for _ in range(260)]
    path = saved("\n".join(map(",".join, texts)))
    weights = Inputs((str(path),), format="costs").undirected_data().arrays.all_weights()
    exact = [Fraction(text) for row in texts for text in row]
    for kept in (weights, pickle.loads(pickle.dumps(weights))):
        assert kept.kind is not float and kept.total(range(999)) == sum(exact[:999])
    scaled = zip(weights.scaled().tolist(), map(Fraction.as_integer_ratio, exact), strict=True)
    assert all(value * below == above * weights.denominator for value, (above, below) in scaled)
    assert mp.read_matrix(path).tolist()[-1] == exact[-260:]


def test_a_bad_cell_of_a_wide_table_is_named(saved):
    rows = [["1"] * 70 for _ in range(600)]
    rows[555][66] = "1O"
    with pytest.raises(mp.InvalidInput, match="line 556: '1O' is not a number"):
        mp.read_graph(saved("\n".join(map(",".join, rows))), format="costs")
