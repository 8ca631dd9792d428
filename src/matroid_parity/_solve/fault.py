"""What a solver raises when its own check of an answer fails."""

from __future__ import annotations

from .._errors import Error


class SolverFault(Error, RuntimeError):
    """Only a bug can cause this. The solver gives no answer, rather than one that it cannot prove."""


def ensure(holds: object, condition: str) -> None:
    if not holds:
        raise SolverFault(
            f"the solver's answer failed its audit: {condition}. "
            "This is a bug in matroid-parity; please report it with the input"
        )
