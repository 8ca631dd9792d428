"""The public `verify`: the proof of a parity problem, and then an application's check of its result."""

from __future__ import annotations

from contextlib import suppress

from .. import _verify
from .._base.control import Control
from .._certificate.deferred import Deferred
from .._certificate.records import Certificate, Objective, certificate_of
from .._certificate.solution import Solution
from .._errors import Infeasible, InvalidCertificate, InvalidInput
from .._model.problem import Problem
from .reposed import as_posed_for, with_a_line_for_each_item
from .shared.result import Result, origin_of


def verify(
    problem: Problem, answer: object, *, objective: Objective | None = None, time_limit: float | None = None
) -> None:
    """Check that an answer to `problem` is optimal, or that there is none, without solving it again.

    `answer` is a `Solution` (whose `lines` and `weight` are checked too), an `Infeasible` error, a
    `Certificate`, or an application's result. It must answer `objective`, which by default is the one that
    its certificate states: pass your own, or read that one, if the certificate came from someone else.
    The certificate of an error or a result must also be for the question that gave it. A certificate that an
    earlier release stored for a result is checked against the problem that it posed for the same input.

    A result is also checked against the input that the application was given, as it was then: a matching
    must be a matching of that graph, and weigh the proved optimum. For a `WeightCurve`, the engine
    runs again to make the proofs of the smaller sizes, each of which is then checked. It may also run to
    make the proof of an answer that a `Solver` found from an earlier one.

    Raises:
        InvalidCertificate: The proof fails. The message starts with the condition that does not hold.
        InvalidInput: The arguments are not a problem and an answer.
        TimeLimit: `time_limit` seconds passed.

    >>> import matroid_parity as mp
    >>> matrix = [[1, 0, 1, 0], [0, 1, 1, 1]]
    >>> solution = mp.min_weight_parity_base(mp.Problem(matrix, [3, 2]))
    >>> mp.verify(mp.Problem(matrix, [3, 2]), solution)
    >>> mp.verify(mp.Problem(matrix, [1, 2]), solution)  # doctest: +ELLIPSIS
    Traceback (most recent call last):
    matroid_parity._errors.InvalidCertificate: (DF1): the potentials of vertices 0 and 1 ...
    """
    control = Control(time_limit)
    proofs = getattr(getattr(getattr(answer, "solution", answer), "certificate", answer), "_proofs", None)
    if isinstance(proofs, Deferred):
        proofs.made(control)  # within the time limit
    if origin_of(problem) is not None and _is_curve_of_another(problem, answer):
        problem = with_a_line_for_each_item(problem, control)
    try:
        _verify.verify(problem, answer, objective=objective, time_limit=control.remaining())
    except InvalidCertificate:
        if not _holds_as_released(problem, answer, objective, control):
            raise
    if isinstance(answer, Infeasible):
        _check_refusal(answer, control)
    if not isinstance(answer, Result):
        return
    origin = origin_of(answer.problem)
    if origin is None:
        raise InvalidCertificate(
            "result: no application posed its problem, so only its solution can be checked"
        )
    if answer.problem is not problem and answer.problem != problem:
        raise InvalidCertificate("result: it answers another problem")
    if not isinstance(answer.solution, Solution) or answer.solution.certificate.objective != origin.objective:
        raise InvalidCertificate(f"objective: the result's solution is not a {origin.objective}")
    origin.question.audit(answer, control)


def _is_curve_of_another(problem: Problem, answer: object) -> bool:
    from .sizes import WeightCurve

    return isinstance(answer, WeightCurve) and answer.problem != problem


def _holds_as_released(
    problem: Problem, answer: object, objective: Objective | None, control: Control
) -> bool:
    """Whether `answer` is an earlier release's certificate, which holds for the problem that it posed."""
    if isinstance(answer, Certificate):
        with suppress(InvalidCertificate, InvalidInput):
            for released in as_posed_for(answer, problem, control):
                with suppress(InvalidCertificate):
                    _verify.verify(released, answer, objective=objective, time_limit=control.remaining())
                    return True
    return False


def _check_refusal(error: Infeasible, control: Control) -> None:
    """The proof is for what the solver was asked. Failing a record of that, for what an application posed."""
    origin = origin_of(error.problem)
    asked = error._asked or (origin and origin.objective)
    if asked and (proved := certificate_of(error).objective) != asked:
        raise InvalidCertificate(f"objective: the error is about a {asked}, but its proof about a {proved}")
    if origin is not None and error._asked is None:
        origin.question.check_refusal(certificate_of(error), control)
