"""What the answers of all applications have in common."""

from __future__ import annotations

from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .._model.problem import Problem
    from .._solution import Solution

Number = int | float | Fraction | Decimal


@dataclass(frozen=True)
class Result:
    """The parity problem behind an answer, and its solution: `verify(r.problem, r.solution)` checks it."""

    problem: Problem = field(repr=False, compare=False)
    solution: Solution = field(repr=False, compare=False)
