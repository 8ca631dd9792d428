"""A cheapest parity base over Q, from answers modulo primes.

A prime can only make columns dependent, so its answer is never better than the true one. And the
minor that decides the true answer survives one of any primes whose product passes the bound on minors.
So the best answer is the true one as soon as the primes that agree on it have such a product.
"""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Iterator
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait

from .. import _engine
from .._certificate.instance import Instance
from .._certificate.rational import minor_bound, modulo
from .._columns import Columns, WordField
from .._control import Control
from .._engine.outcome import Outcome
from .proofs import Answer, answer_of

_MOST_TASKS = 64  # each task carries a copy of the matrix
_POLL_SECONDS = 0.05


def primes_below(limit: int = 2**31) -> Iterator[int]:
    """The odd primes, downwards. Below 2^31 the kernel's dense arithmetic is at its fastest."""
    from flint import fmpz

    return (odd for odd in range(limit - 1 - limit % 2, 2, -2) if fmpz(odd).is_prime())


def solve_over_rationals(
    instance: Instance, first_prime: int, control: Control, executor: Executor | None
) -> Answer:
    """Solve an integer instance. Its lines are those of the first prime that the proofs cover."""
    bound = minor_bound(instance.own_columns)
    matrix = modulo(instance.columns, first_prime)
    outcome = _engine.solve_parity(
        WordField(first_prime), matrix, instance.weights, control, record=first_prime <= bound
    )
    best = [answer_of(instance, outcome, first_prime)]
    if first_prime > bound or _cannot_improve(instance, best[0]):
        return best[0]
    job = _Job(instance, dataclasses.replace(outcome, tableau=_no_tableau))
    primes = primes_below(first_prime)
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


def _cannot_improve(instance: Instance, answer: Answer) -> bool:
    if answer.rank < instance.columns.rows:
        return False
    return answer.rank % 2 == 1 or (answer.lines is not None and answer.weight == instance.floor)


def _no_tableau() -> Columns:
    """Stands in for the first prime's tableau, which a replay does not read and pickle cannot carry."""
    raise AssertionError("a replay reads no tableau")


class _Job:
    """The work for further primes: repeat the first prime's pivots, and search only if that fails.

    A plain class, because Dask takes tuples and dataclasses apart in search of its own futures.
    """

    def __init__(self, instance: Instance, recorded: Outcome) -> None:
        self._instance = instance
        self._recorded = recorded

    def solve(self, prime: int, control: Control) -> Answer:
        field, matrix = WordField(prime), modulo(self._instance.columns, prime)
        outcome = _engine.replay(field, matrix, self._recorded, control)
        if outcome is None:
            outcome = _engine.solve_parity(field, matrix, self._instance.weights, control)
        return answer_of(self._instance, outcome, prime)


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
