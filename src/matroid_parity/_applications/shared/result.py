"""What the answers of all applications have in common."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING

from ..._base.control import Progress

if TYPE_CHECKING:
    from ..._certificate.solution import Solution
    from ..._model.problem import Problem

Number = int | float | Fraction | Decimal
OnProgress = Callable[[Progress], object] | None


@dataclass(frozen=True)
class Result:
    """The parity problem behind an answer, and its solution: `verify(r.problem, r.solution)` checks it."""

    problem: Problem = field(repr=False, compare=False)
    solution: Solution = field(repr=False, compare=False)
