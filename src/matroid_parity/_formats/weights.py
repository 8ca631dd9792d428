"""Files that hold one weight for each line or element."""

from __future__ import annotations

import re

from .._base.collector import collector_paused
from .._base.files import FilePath
from .matrix.json_lists import parse_json_weights
from .matrix.market import BANNER, parse_matrix_market
from .text.columns import key_of, names_a_weight, weights_from
from .text.headerless import has_index
from .text.numerals import Numerals, is_amount, is_number
from .text.rows import is_comment
from .text.source import Number, Source, counted
from .text.tables import Header, Table

_NUMBERING = ("line", "element", "index")
_WITH_COMMA = re.compile(r"[+-]?[0-9.]+(?:,[0-9]+)?(?: ?[€₽]| zł| kr)?")


@collector_paused()
def read_weights(path: FilePath, *, encoding: str | None = None) -> list[Number]:
    """The numbers in one row or one column, in a table's weight column, or in a JSON list."""
    source = Source.read(path, encoding)
    if source.head.startswith(("[", "{")):
        return parse_json_weights(source)
    if BANNER.search(source.head):
        cells = parse_matrix_market(source)
        if min(cells.shape) != 1:
            raise source.error(None, "expected one row or one column, not {:,} by {:,}".format(*cells.shape))
        return [value for row in cells.matrix().tolist() for value in row]
    table = Table(source, _judge, ";" if _is_one_column(source) else "")
    weights = _from_table(table)
    source.report(f"a list of {counted(len(weights), 'number')}", table.weights if table.header else "")
    return weights


def _judge(cells: list[str]) -> Header:
    return Header.YES if any(map(names_a_weight, cells)) and not any(map(is_number, cells)) else Header.NO


def _is_one_column(source: Source) -> bool:
    """Whether each line is one number, so that a comma in it is a decimal comma."""
    lines = [(line, text.strip()) for line, text in source.lines()]
    lines = [(line, text) for line, text in lines if text and not is_comment(text)]
    titled = bool(lines) and re.search(r"[0-9,;\t|]", lines[0][1]) is None
    texts = [text for _, text in lines[titled:]]
    if len(texts) + titled < 2 or not all(map(_WITH_COMMA.fullmatch, texts)):
        return False
    heads = [text.partition(",")[0] for text in texts if "," in text]
    if not titled and any(heads == list(map(str, range(first, first + len(texts)))) for first in (0, 1)):
        cause = "these commas could be decimal, or follow line numbers; add the header weight or line,weight"
        raise source.error(lines[0][0], cause)
    return True


def _from_table(table: Table) -> list[Number]:
    source = table.source
    if not table.header and has_index(table.rows) and len(table.rows[0][1]) == 2:  # a Series of pandas
        table.take_header(table.rows[0][0], ["", table.rows[0][1][1]], table.rows[1:])
        table.weights = weights_from(table.header[1])
        return table.numbers(1, "the weight")
    if table.rows[1:] and table.rows[0][1] == ["0"] and all("." in cells[0] for _, cells in table.rows[1:]):
        source.warn(table.rows[0][0], "'0' is read as a weight; if it only numbers the column, remove it")
    if table.rows and not table.header and not any(map(is_amount, table.rows[0][1])):
        line, cells = table.rows.pop(0)
        source.warn(line, f"{table.shown(cells)} is skipped as a header")
    if not table.rows:
        raise source.error(source.last_line, "the table has no weights")
    table.refuse_totals()
    column = table.weight_column(()) if table.header else None
    if column is not None:
        _check_numbering(table)
        return table.numbers(column, "the weight")
    if len(table.rows) > 1 and table.common_width() > 1:
        raise source.error(table.rows[0][0], "expected one row, one column, or a header with the name weight")
    read = Numerals(source, table.delimiter, (text for _, cells in table.rows for text in cells)).read
    return [read(line, text, "a weight") for line, cells in table.rows for text in cells]


def _check_numbering(table: Table) -> None:
    """Weights are taken in the order of the rows, so a column that numbers them must agree."""
    for column, name in enumerate(table.header):
        texts = table.texts(column) if key_of(name) in _NUMBERING else []
        if texts and all(text.isdigit() for text in texts):
            for expected, ((line, _), text) in enumerate(
                zip(table.rows, texts, strict=True), texts[0] == "1"
            ):
                if text != str(expected):
                    raise table.source.error(
                        line, f"expected {name} {expected} here; sort the rows by {name}"
                    )
