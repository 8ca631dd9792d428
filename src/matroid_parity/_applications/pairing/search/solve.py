"""Solve a pool lazily, in a unit of distance that suits the answer; or prove that it has no pairing."""

from __future__ import annotations

import math
from typing import Literal, NamedTuple

import numpy as np

from ...._base.control import Control
from ...._certificate.records import Certificate
from ...._certificate.solution import Solution
from ...._errors import Infeasible
from ...._model.integers import Array
from ...._model.problem import Problem
from ...._solve.fault import ensure
from ...._solve.repair import solve_lazily
from ..findings import Findings
from ..pool import HIGHEST_CEILING, Lines, Nodes, Ruler
from .source import PoolSource

_LEAST_BITS = 30  # the mean pair must cost 2^30 units or more, so that rounding is below a billionth of it
_SPARE_BITS = 3  # beyond those, lest a guess of the mean be too high


class Outcome(NamedTuple):
    found: Findings
    problem: Problem
    solution: Solution


def closest(nodes: Nodes, start: tuple[Findings, Solution] | None, control: Control) -> Outcome:
    """The cheapest matching of the size, or else of the largest. It may leave a needed node single."""
    pool = nodes.pool
    source = PoolSource(nodes, control, start and start[0].ends)
    source.ruler = start[0].ruler if start else _first_ruler(nodes, source.given)
    solution = start[1] if start else None
    size: int | Literal["base", "max"] = "max" if pool.size is None else pool.size + nodes.absorbers
    if size in ("max", nodes.count / 2) and _is_complete(nodes) and nodes.count % 2 == 0:
        size = "base"
    while True:
        earlier = solution
        problem, solution = solve_lazily(source, size, control, earlier)
        ends = problem._columns.indices.reshape(-1, 2)
        found = Findings(ends, source.ruler, "base" if size == "base" else len(solution.lines))
        chosen = source.given.only(np.array(solution.lines, dtype=np.int64))
        if earlier is not None and np.isnan(chosen.distances).any():  # its duals paid for a barred line
            solution = None
            continue
        distances = chosen.distances[np.maximum(chosen.tails, chosen.heads) < len(nodes.rows)]
        costs = source.ruler.costs(distances)
        fine_enough = sum(costs.tolist()) >= len(costs) * (1 + pool.allowance) << _LEAST_BITS
        if not distances.any() or (fine_enough and costs.max() < source.ruler.ceiling):
            return Outcome(found, problem, solution)
        # The next answer is no longer than this one, so none of its pairs reaches the ceiling.
        source.ruler, solution = _ruler_for(distances, pool.allowance, distances.max(), len(distances)), None


def shortfall(nodes: Nodes, outcome: Outcome) -> str | None:
    """None if the outcome stands for a pairing; and else the end of a message."""
    lines = list(outcome.solution.lines)
    covered = np.count_nonzero(nodes.needed[outcome.found.ends[lines]])
    if covered < np.count_nonzero(nodes.needed):
        return ""
    pairs = len(lines) - nodes.absorbers
    if nodes.pool.size in (None, pairs):
        return None
    return f": the largest has size {pairs}"


def refute(nodes: Nodes, control: Control) -> tuple[Findings, Problem, Certificate]:
    """The proof that `nodes`, which has spares, has no perfect matching."""
    source, problem, certificate = PoolSource(nodes, control), None, None
    source.ruler = _first_ruler(nodes, source.given)
    try:
        solve_lazily(source, "base", control)
    except Infeasible as error:
        problem, certificate = error.problem, error.certificate
    ensure(certificate, "it found no pairing, yet cannot rule one out")
    assert problem is not None and certificate is not None
    return Findings(problem._columns.indices.reshape(-1, 2), source.ruler, None), problem, certificate


def _is_complete(nodes: Nodes) -> bool:
    pool = nodes.pool
    return not (
        pool.marks or pool.quotas or len(nodes.forbidden) or len(nodes.required) or pool.reach < math.inf
    )


def _first_ruler(nodes: Nodes, lines: Lines) -> Ruler:
    """From each row's shortest line. A guess that is wrong costs another search, and no more."""
    pool, real = nodes.pool, len(nodes.rows)
    tails, heads, distances = lines.only(np.maximum(lines.tails, lines.heads) < real)
    if not distances.any():
        return Ruler(0, 1)
    shortest = np.full(real, math.inf)
    for ends in (tails, heads):
        np.minimum.at(shortest, ends, distances)
    likely = np.sort(shortest[shortest < math.inf])[: max(2, 2 * min(pool.size or real, real))]
    if not likely.any():  # only a few pairs may have a distance
        likely[0] = distances[distances > 0].min()
    return _ruler_for(likely, pool.allowance, distances.max(), 4)


def _ruler_for(distances: Array, allowance: int, long: float, times: int) -> Ruler:
    """A unit that suits pairs of these distances, and a ceiling that is over `times` a `long` distance."""
    largest = math.frexp(distances.max())[1]  # taken out first, lest the mean overflow or underflow
    mean = largest + math.frexp(np.ldexp(distances, -largest).mean())[1] - 1
    exponent = mean - _LEAST_BITS - allowance.bit_length() - _SPARE_BITS
    return Ruler(exponent, min(HIGHEST_CEILING, 2 << math.frexp(long)[1] - exponent + times.bit_length()))
