"""The other problems that a result's `problem` stands for, where a question can be posed in several ways."""

from __future__ import annotations

from collections.abc import Iterator

from .._base.control import Control
from .._certificate.records import Certificate
from .._model.problem import Problem
from .shared.question import _with_full_rank
from .shared.result import origin_of


def with_a_line_for_each_item(problem: Problem, control: Control) -> Problem:
    """`problem` itself, unless a question about a matroid posed it with copies or extra lines."""
    if (origin := origin_of(problem)) is None:
        return problem
    from .matroids.question import MatroidQuestion

    question = origin.question.as_of(2)
    if isinstance(question, MatroidQuestion) and (question is not origin.question or question.reposes()):
        return question.model().written_out(control).problem
    return problem


def as_posed_for(certificate: Certificate, problem: Problem, control: Control) -> Iterator[Problem]:
    """What the release that wrote `certificate` may have posed in place of `problem`.

    Raises `InvalidCertificate` if that came from a search, of which the certificate keeps no witness.
    """
    if certificate._version >= 3 or (origin := origin_of(problem)) is None:
        return
    posed = origin.question.as_of(certificate._version).recall(None).pose(control)
    if posed.problem != problem:
        yield posed.problem
    if posed.spanning and certificate.lines is None:
        yield _with_full_rank(posed.problem)
