"""An optimum over Q, from answers modulo primes.

A prime can only make columns dependent, so its answer is never better than the true one. And the
minor that decides the true answer survives one of any primes whose product passes the bound on minors.
So the best answer is the true one as soon as the primes that agree on it have such a product.
"""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Iterator
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait

from .._base.columns import Columns, WordField
from .._base.control import Control
from .._certificate.instance import Instance
from .._engine import Options
from .enough import bound_on_minors, cannot_improve, is_integral
from .proofs import Answer, thinned
from .runs import Setting
from .sleeping import Round, solve_instance

FIRST_PRIME = 2**31 - 1  # below 2^31 the kernel's dense arithmetic is at its fastest
_MOST_TASKS = 64  # each task carries a copy of the matrix
_POLL_SECONDS = 0.05


def primes_in_order() -> Iterator[int]:
    yield FIRST_PRIME
    from flint import fmpz  # most problems end before they need it

    yield from (odd for odd in range(FIRST_PRIME - 2, 2, -2) if fmpz(odd).is_prime())


def solve_over_rationals(instance: Instance, control: Control, executor: Executor | None) -> Answer:
    """Solve an integer instance. Its lines are those of the first prime that the proofs cover."""
    primes = primes_in_order()
    prime, bound = next(primes), bound_on_minors(instance.columns)
    first, last = solve_instance(
        Setting(WordField(prime), prime, Options(record=prime <= bound)), instance, control
    )
    if prime > bound or cannot_improve(instance, first):
        return thinned(instance, first)
    if is_integral(instance, first.proofs[0], control):
        return first
    best = [thinned(instance, first)]
    job = _Job(instance, Round(last.awake, dataclasses.replace(last.outcome, tableau=_no_tableau), None))
    while (product := math.prod(answer.proofs[0].prime or 1 for answer in best)) <= bound:
        batch = []
        while product <= bound:
            batch.append(next(primes))
            product *= batch[-1]
        best += _solve_all(job, batch, control, executor)
        quality = max(map(_quality, best))
        best = [answer for answer in best if _quality(answer) == quality]
    return best[0]._replace(proofs=tuple(answer.proofs[0] for answer in best))


def _quality(answer: Answer) -> tuple[int, bool, int]:
    return answer.rank, answer.lines is not None, -answer.weight


def _no_tableau() -> Columns:
    """Stands in for the first prime's tableau, which a replay does not read and pickle cannot carry."""
    raise AssertionError("a replay reads no tableau")


class _Job:
    """The work for further primes.

    A plain class, because Dask takes tuples and dataclasses apart in search of its own futures.
    """

    def __init__(self, instance: Instance, recorded: Round) -> None:
        self._instance = instance
        self._recorded = recorded

    def solve(self, prime: int, control: Control) -> Answer:
        answer, _ = solve_instance(Setting(WordField(prime), prime), self._instance, control, self._recorded)
        return thinned(self._instance, answer)


def _task(job: _Job, primes: list[int], time_limit: float | None) -> list[Answer]:
    control = Control(time_limit)
    return [job.solve(prime, control) for prime in primes]


def _solve_all(job: _Job, primes: list[int], control: Control, executor: Executor | None) -> list[Answer]:
    """The answers, in the order of the primes."""
    if executor is None:
        answers: list[Answer] = []
        for prime in primes:
            control.report("primes", len(answers), len(primes))
            answers += _task(job, [prime], control.remaining())
        control.report("primes", len(primes), len(primes))
        return answers
    step = -(-len(primes) // _MOST_TASKS)
    futures: list[Future[list[Answer]]] = []
    try:
        for start in range(0, len(primes), step):
            control.check()
            futures.append(executor.submit(_task, job, primes[start : start + step], control.remaining()))
        pending, done = set(futures), 0
        while pending:
            finished, pending = wait(pending, _POLL_SECONDS, FIRST_COMPLETED)
            done += sum(len(future.result()) for future in finished)
            control.report("primes", done, len(primes))
        return [answer for future in futures for answer in future.result()]
    finally:
        for future in futures:
            future.cancel()
