"""The exceptions that the package raises."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ._applications.steiner import SteinerTree
    from ._certificate import Certificate, Objective
    from ._model.problem import Problem


class Error(Exception):
    """The base of every error that this package raises."""


class InvalidInput(Error, ValueError):
    """An argument or a file is malformed, or past a limit. The message says what and where."""


class Infeasible(Error):
    """No solution exists. `verify(error.problem, error)` checks the proof.

    For an application, `problem` is the parity problem that it was reduced to.
    """

    _asked: Objective | None = None  # what a solver was asked, which the certificate must answer

    def __init__(
        self, message: str, certificate: Certificate | None = None, problem: Problem | None = None
    ) -> None:
        super().__init__(message)
        self.certificate = certificate
        self.problem = problem


class TimeLimit(Error):
    """The time limit passed before the answer was found.

    `best` is the best Steiner tree so far. It is None before the first one, and for all other problems.
    """

    best: SteinerTree | None = None


class InvalidCertificate(Error):
    """A certificate does not prove its claim. The message names the condition that fails."""
