"""An application's certificate: its question, and a proof for each parity problem that it had solved.

To check one, the application runs again on the user's files, with the solver replaced by the verifier.
So the problems come from the files alone, and nothing is searched.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from .._base.control import Control
from .._certificate import Certificate, Objective
from .._certificate.records import certificate_of
from .._certificate.solution import Solution
from .._errors import Infeasible, InvalidCertificate, InvalidInput
from .._model.numbers import describe
from .._model.problem import Problem
from .._verify import verify
from .certificate import certificate_document, parse_certificate
from .problem import check_keys

_FAMILY = "matroid-parity-application/"
_FORMAT = f"{_FAMILY}1"
_KEYS = ("format", "command", "arguments", "certificates")

Answerer = Callable[[Problem, Objective, Control, Executor | None], Solution]


@dataclass(frozen=True)
class Transcript:
    command: str
    arguments: Sequence[str]
    certificates: Sequence[Certificate]

    def document(self) -> dict[str, object]:
        proofs = list(map(certificate_document, self.certificates))
        return dict(zip(_KEYS, (_FORMAT, self.command, self.arguments, proofs), strict=True))


def is_transcript(document: Any) -> bool:
    return isinstance(document, dict) and str(document.get("format")).startswith(_FAMILY)


def parse_transcript(document: dict[str, Any], name: str) -> Transcript:
    if document["format"] != _FORMAT:
        raise InvalidInput(f"{name}: this version reads {_FORMAT!r}, not {describe(document['format'])}")
    check_keys(document, _KEYS, _KEYS, f"{name}: ")
    command, arguments, proofs = (document[key] for key in _KEYS[1:])
    if not isinstance(command, str):
        raise InvalidInput(f'{name}: "command" must be a string')
    if not (isinstance(arguments, list) and all(isinstance(word, str) for word in arguments)):
        raise InvalidInput(f'{name}: "arguments" must be a list of strings')
    if not isinstance(proofs, list):
        raise InvalidInput(f'{name}: "certificates" must be a list')
    certificates = [parse_certificate(proof, f"{name}: certificate {i}") for i, proof in enumerate(proofs)]
    return Transcript(command, arguments, certificates)


@contextmanager
def recording() -> Iterator[list[Certificate]]:
    """Collect the certificate of each problem that is solved inside."""
    from .._solve.objectives import solve

    certificates: list[Certificate] = []

    def record(problem: Problem, objective: Objective, control: Control, pool: Executor | None) -> Solution:
        try:
            solution = solve(problem, objective, control, pool)
        except Infeasible as error:
            certificates.append(certificate_of(error))
            raise
        certificates.append(solution.certificate)
        return solution

    with _answered_by(record):
        yield certificates


@contextmanager
def replaying(certificates: Sequence[Certificate]) -> Iterator[None]:
    """Answer each problem that is posed inside by the next certificate, once that is verified."""
    unused = list(reversed(certificates))

    def replay(problem: Problem, objective: Objective, control: Control, pool: Executor | None) -> Solution:
        if not unused:
            raise InvalidCertificate(f"objective: the proof for a {objective} is missing")
        certificate = unused.pop()
        verify(problem, certificate, objective=objective)
        if certificate.lines is None:
            raise Infeasible(f"there is no {objective._sought()}", certificate, problem)
        return Solution(certificate.lines, problem._total(certificate.lines), certificate)

    with _answered_by(replay):
        yield
    if unused:
        raise InvalidCertificate("objective: there are proofs for problems that these files do not pose")


@contextmanager
def _answered_by(function: Answerer) -> Iterator[None]:
    from .._solve.solvers import answerer

    token = answerer.set(function)
    try:
        yield
    finally:
        answerer.reset(token)
