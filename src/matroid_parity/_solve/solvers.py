"""The public solvers."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from concurrent.futures import Executor
from typing import Literal

from .._base.control import Control, Progress
from .._certificate import Objective
from .._certificate.solution import Solution
from .._errors import InvalidInput
from .._model.arguments import checked_size, line_numbers
from .._model.numbers import describe
from .._model.problem import Problem
from .objectives import Method, solve


def min_weight_parity_base(
    problem: Problem,
    *,
    require: Iterable[int] = (),
    forbid: Iterable[int] = (),
    time_limit: float | None = None,
    progress: Callable[[Progress], object] | None = None,
    executor: Executor | None = None,
    method: Method = "auto",
) -> Solution:
    """Find lines of least total weight whose columns are a base of the matrix's column space.

    The answer is exact, carries a certificate for `verify`, and is the same for equal input.

    Args:
        problem: The matrix, its lines and their weights.
        require: Numbers of lines that the answer must hold.
        forbid: Numbers of lines that it must not hold. Their columns still count towards the space
            to be spanned.
        time_limit: Seconds after which to give up.
        progress: Called now and then with a `Progress`. An exception from it stops the solver.
        executor: Over Q, runs the work for each prime after the first. It is left open, and has no
            effect on the answer.
        method: "auto" takes Edmonds' search if no column has two non-zero entries, and else the paper's.
            "parity" always takes the paper's. The weight is the same; among ties the lines may differ.

    Raises:
        Infeasible: There are no such lines. `verify(problem, error)` checks the proof.
        TimeLimit: The time limit passed.
        InvalidInput: An argument is malformed, or a line is both required and forbidden.

    >>> import matroid_parity as mp
    >>> problem = mp.Problem([[1, 0, 1, 0], [0, 1, 1, 1]], [3, 2], field=2)
    >>> mp.min_weight_parity_base(problem)
    Solution(lines=(1,), weight=2)
    """
    return _run(problem, False, "base", require, forbid, Control(time_limit, progress), executor, method)


def max_weight_parity_base(
    problem: Problem,
    *,
    require: Iterable[int] = (),
    forbid: Iterable[int] = (),
    time_limit: float | None = None,
    progress: Callable[[Progress], object] | None = None,
    executor: Executor | None = None,
    method: Method = "auto",
) -> Solution:
    """Find a parity base of greatest total weight. All else is as in `min_weight_parity_base`."""
    return _run(problem, True, "base", require, forbid, Control(time_limit, progress), executor, method)


def max_weight_parity_set(
    problem: Problem,
    size: int | Literal["max"] | None = None,
    *,
    require: Iterable[int] = (),
    forbid: Iterable[int] = (),
    time_limit: float | None = None,
    progress: Callable[[Progress], object] | None = None,
    executor: Executor | None = None,
    method: Method = "auto",
) -> Solution:
    """Find lines of greatest total weight whose columns are linearly independent.

    `size` is their number, required lines included: None for any number, an integer for exactly that
    many, or "max" for as many as `require` and `forbid` allow. With default weights this is unweighted
    matroid parity. The keywords and errors are those of `min_weight_parity_base`.

    >>> import matroid_parity as mp
    >>> problem = mp.Problem([[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]], [5, -2])
    >>> mp.max_weight_parity_set(problem)
    Solution(lines=(0,), weight=5)
    >>> mp.max_weight_parity_set(problem, size="max")
    Solution(lines=(0, 1), weight=3)
    """
    return _run(
        problem, True, checked_size(size), require, forbid, Control(time_limit, progress), executor, method
    )


def min_weight_parity_set(
    problem: Problem,
    size: int | Literal["max"] | None = None,
    *,
    require: Iterable[int] = (),
    forbid: Iterable[int] = (),
    time_limit: float | None = None,
    progress: Callable[[Progress], object] | None = None,
    executor: Executor | None = None,
    method: Method = "auto",
) -> Solution:
    """Find independent lines of least total weight. All else is as in `max_weight_parity_set`."""
    return _run(
        problem, False, checked_size(size), require, forbid, Control(time_limit, progress), executor, method
    )


def _run(
    problem: Problem,
    maximize: bool,
    size: int | Literal["base", "any", "max"],
    require: Iterable[int],
    forbid: Iterable[int],
    control: Control,
    executor: Executor | None,
    method: Method,
) -> Solution:
    if not isinstance(problem, Problem):
        raise InvalidInput(f"problem must be a Problem(matrix, weights), not {type(problem).__name__}")
    if executor is not None and not isinstance(executor, Executor):
        raise InvalidInput(
            f"executor must be a concurrent.futures.Executor, not {type(executor).__name__}; "
            "from a Dask client, pass client.get_executor()"
        )
    if not isinstance(method, str) or method not in ("auto", "parity"):
        raise InvalidInput(f'method must be "auto" or "parity", not {describe(method)}')
    count = problem._columns.width // 2
    required, forbidden = line_numbers(require, "require", count), line_numbers(forbid, "forbid", count)
    if both := set(required).intersection(forbidden):
        raise InvalidInput(f"line {min(both)} is in both require and forbid")
    control.check()
    return solve(problem, Objective(maximize, size, required, forbidden), control, executor, method=method)
