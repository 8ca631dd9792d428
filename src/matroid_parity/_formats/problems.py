"""Reading a problem or a matrix from a file of any format, and writing a problem."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import Any

import numpy as np

from .._base.collector import collector_paused
from .._base.files import FilePath, display_name, write_atomically
from .._base.format_names import MATRIX_FORMATS
from .._base.limits import MAX_UNPACKED_BYTES, check_limit
from .._errors import InvalidInput
from .._json.problem import format_problem, parse_problem
from .._model.fields import as_field
from .._model.numbers import describe
from .._model.problem import Problem
from .._model.sparse import take_columns
from .matrix.data import Matrix
from .matrix.json_lists import parse_json_matrix
from .matrix.market import BANNER, parse_matrix_market
from .matrix.table import parse_matrix_table
from .text.source import Source, checked_format

_SUFFIXES = {".json": "json", ".mtx": "mtx"}
_CELL = re.compile(r"matrix\[([0-9]+)\]\[([0-9]+)\]")


@collector_paused()
def read_problem(
    path: FilePath,
    *,
    field: Any = None,
    weights: Iterable[Any] | None = None,
    format: str | None = None,
    encoding: str | None = None,
) -> Problem:
    """The problem in a JSON file, or the one whose matrix is in a Matrix Market, CSV or plain text file.

    Args:
        path: The file, gzipped or not, or "-" for standard input.
        field: Replaces the file's own field. A bare matrix is over Q by default.
        weights: Replace the file's own weights. Those of a bare matrix are 1 by default.
        format: "json", "mtx" or "table". By default the content decides, and failing that the name.
        encoding: That of a file with no byte-order mark, if it is not UTF-8.

    Raises:
        InvalidInput: The file is unreadable, malformed, ambiguous or past a limit.
    """
    field = None if field is None else as_field(field)
    source = Source.read(path, encoding)
    format = _format(source, format)
    lines = None
    if format == "json" and not source.head.startswith("["):
        problem = parse_problem(source.text, source.name, field)
        if weights is None:
            return problem
        matrix, field = problem._columns, problem.field
        if problem._order is not None:
            matrix, lines = take_columns(matrix, np.argsort(problem._order)), problem.lines
    else:
        matrix = _matrix(source, format)
    try:
        return Problem(matrix, weights, lines=lines, field=field)
    except InvalidInput as error:
        cause = _CELL.sub(lambda cell: f"row {int(cell[1]) + 1}, column {int(cell[2]) + 1}", str(error), 1)
        raise source.error(None, cause) from None


@collector_paused()
def read_matrix(path: FilePath, *, format: str | None = None, encoding: str | None = None) -> Matrix:
    """The exact matrix in a file, with the arguments of `read_problem`.

    `Problem` and the intersection functions accept the result. It has `shape` and `tolist()`.
    """
    source = Source.read(path, encoding)
    return _matrix(source, _format(source, format))


def write_problem(problem: Problem, path: FilePath) -> None:
    """Write `problem` as JSON, whole or not at all. A name that ends in .gz is gzipped."""
    if not isinstance(problem, Problem):
        raise InvalidInput(f"expected a Problem and then a path, not {describe(problem)} first")
    text = format_problem(problem)
    check_limit(len(text), MAX_UNPACKED_BYTES, "bytes", display_name(path))  # or it could not be read back
    write_atomically(path, text)


def _format(source: Source, given: str | None) -> str:
    if given is not None:
        return checked_format(given, MATRIX_FORMATS)
    if source.head.startswith(("{", "[")):
        return "json"
    return "mtx" if BANNER.search(source.head) else _SUFFIXES.get(source.suffix, "table")


def _matrix(source: Source, format: str) -> Matrix:
    if format == "table":
        return parse_matrix_table(source)
    return (parse_json_matrix if format == "json" else parse_matrix_market)(source).matrix()
