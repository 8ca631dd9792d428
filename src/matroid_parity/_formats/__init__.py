"""The files that users bring."""

from __future__ import annotations

from typing import Any

from .._files import FilePath, display_name, read_text, write_atomically
from .._model.problem import Problem
from .._model.problem_file import format_problem, parse_problem


def read_problem(path: FilePath, *, field: Any = None, encoding: str | None = None) -> Problem:
    """The problem in a JSON file. `field` replaces the file's own."""
    return parse_problem(read_text(path, encoding), display_name(path), field)


def write_problem(problem: Problem, path: FilePath) -> None:
    """Write `problem` as JSON, whole or not at all. A name that ends in .gz is gzipped."""
    write_atomically(path, format_problem(problem))
