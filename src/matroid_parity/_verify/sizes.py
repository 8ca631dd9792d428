"""The check of a curve of weight against size. Each proof for a set bounds all sizes by a straight line."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator

import numpy as np

from .._base.control import Control
from .._certificate.rational import minor_bound
from .._certificate.records import SCALE, Certificate, Objective
from .._certificate.sizes import Changes, Sizes
from .._model.sparse import Array
from . import matching, shape
from .claim import check_independent, fields_of, finding_of
from .shape import demand


class CurveChecker:
    """Checks that `changes` lead through the cheapest independent set of each size, to a largest one.

    `last` is a verified certificate for that one. Pass the further ones to `take`, and then call `finish`.
    """

    def __init__(self, sizes: Sizes, changes: Changes, last: Certificate, control: Control) -> None:
        self._sizes, self._control = sizes, control
        self.totals = self._check_sets(changes, last)
        needed = self.totals.copy()
        if len(changes) < sizes.most:  # no independent lines cost this much, so there are none of that size
            needed.append(sizes.instance.costs.ceiling + 1)
        self._needed = np.array(needed, dtype=object)
        cheapest = np.sort(sizes.instance.weights)[: len(needed) - 1].astype(object)
        self._above_floor = self._needed > np.append(0, cheapest).cumsum()
        # Each run can give a proof for each size, and the last certificate has a proof from every run.
        self._allowed = Counter(dict.fromkeys(_primes_of(last), len(changes) + 1))
        self._needs_primes = sizes.problem.field.is_rational and last._matching is None
        self._open: dict[int | None, Array] = {}  # by prime, then by size: no proof has reached it yet
        self.take(last)

    def take(self, certificate: Certificate) -> None:
        """Only its proofs count, whatever it claims of them."""
        primes = _primes_of(certificate)
        self._allowed.subtract(primes)
        spare = min(map(self._allowed.__getitem__, primes))
        demand(spare >= 0, "size", "there are more proofs than the curve could need")
        for prime, (start, slope) in zip(primes, self._lines(certificate), strict=True):
            bounds = start + slope * np.arange(len(self._needed), dtype=object)
            still = self._open.get(prime, self._above_floor)
            self._open[prime] = still & (bounds <= SCALE * (self._needed - 1))

    def _lines(self, certificate: Certificate) -> Iterator[tuple[int, int]]:
        problem, instance, control = self._sizes.problem, self._sizes.of(0), self._control
        if certificate._matching is not None:
            asked = problem._columns, instance.costs, Objective(self._sizes.maximize, 0)
            yield matching.check(*asked, certificate._matching, control).line
            return
        for field, proof in zip(fields_of(problem, certificate._proofs), certificate._proofs, strict=True):
            yield finding_of(problem, instance, field, proof, control).line

    def finish(self) -> None:
        for sizes in self._open.values():
            demand(not sizes.any(), "bound", f"no proof settles the sets of {sizes.argmax()} lines")
        if self._needs_primes and self._above_floor.any():
            enough = math.prod(prime or 1 for prime in self._open) > minor_bound(self._sizes.instance.columns)
            demand(enough, "primes", "their product does not pass the bound on the matrix's minors")

    def _check_sets(self, changes: Changes, last: Certificate) -> list[int]:
        """The cost of each set. One within the next is independent if that is; `last` covers the last."""
        problem, columns = self._sizes.problem, self._sizes.instance.columns
        chosen: set[int] = set()
        totals, costs = [0], self._sizes.costs
        for size, change in enumerate(changes):
            shape.check_line_numbers(change, len(self._sizes.costs), "lines")
            if not chosen.isdisjoint(change):
                lines = np.array(sorted(chosen), dtype=np.int64)
                if last._matching is None:
                    check_independent(problem, columns, lines, last._proofs[0], self._control)
                else:
                    matching.check_disjoint(columns, lines)
            leaving = chosen.intersection(change)
            totals.append(totals[-1] + sum(costs[i] for i in change) - 2 * sum(costs[i] for i in leaving))
            chosen.symmetric_difference_update(change)
            demand(len(chosen) == size + 1, "lines", f"the set for size {size + 1} has {len(chosen)} lines")
        demand(tuple(sorted(chosen)) == last.lines, "lines", "the last set is not that of the certificate")
        return totals


def _primes_of(certificate: Certificate) -> list[int | None]:
    if certificate._matching is not None:
        return [None]
    demand(certificate._proofs, "shape", "the certificate holds no proof")
    return [proof.prime for proof in certificate._proofs]
