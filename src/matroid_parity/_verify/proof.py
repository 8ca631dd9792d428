"""The check of one proof, over one field."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .._base.control import Control
from .._certificate.instance import Instance
from .._certificate.records import SCALE, Proof
from .._errors import InvalidCertificate
from .algebra import Algebra
from .duals import DualChecker
from .layout import Layout
from .pricing import underpriced
from .relations import check_tableau
from .shape import demand


class Finding(NamedTuple):
    """What a proof that passed has shown."""

    rank: int
    bound: int | None  # no solution weighs less; None if there is no solution
    line: tuple[int, int] = (0, 0)  # for a set: k lines weigh at least (line[0] + k * line[1]) / SCALE


def check(algebra: Algebra, instance: Instance, layout: Layout, proof: Proof, control: Control) -> Finding:
    """Check a well-formed proof, whose layout holds values of `algebra`."""
    costs = layout.awake.costs
    duals = DualChecker(layout.duals)
    duals.check_lines(np.zeros(len(costs), dtype=np.int64) if proof.ray else layout.awake.weights)
    check_tableau(algebra, layout, duals, proof.complete, control)
    if proof.sleep is not None:
        for lines, excess in underpriced(instance, proof.duals, proof.sleep, proof.ray, control=control):
            fault = "has a column with no proxy" if np.isinf(excess[0]) else "costs less than its proxies"
            raise InvalidCertificate(f"pricing: the sleeping line {instance.costs.numbers(lines)[0]} {fault}")
    rank = np.count_nonzero(layout.duals.basic[: layout.matrix.width])
    return _conclusion(duals, layout, int(rank), proof.ray)


def _conclusion(duals: DualChecker, layout: Layout, rank: int, ray: bool) -> Finding:
    matrix, sizes = layout.matrix, layout.awake.sizes
    bound = duals.lower_bound(matrix.width)
    if sizes is not None:
        demand(not ray, "ray", "only the lack of a parity base has a ray")
        if not sizes:
            return Finding(rank, None)
        unit = duals.highest(layout.units)
        start, slope = bound - unit * matrix.rows, 2 * unit
        return Finding(rank, -(-(start + min(slope * sizes[0], slope * sizes[-1])) // SCALE), (start, slope))
    if rank % 2:
        return Finding(rank, None)
    demand(bound > 0 or not ray, "ray", "the duals do not rule out a parity base")
    return Finding(rank, None if ray else -(-bound // SCALE))
