"""A pairing obeys its rules, and the duals of its proof hold for every line that the rules allow."""

from __future__ import annotations

import math
from itertools import chain

import numpy as np

from ...._base.control import Control
from ...._certificate.records import SCALE, Certificate
from ...._model.integers import Array, magnitude, with_room
from ...._model.numbers import describe
from ...._verify.matching import OddSets
from ...shared.checks import demand
from ..pool import Nodes, Pool, Ruler
from .sweep import Heights, Sweep, allowed

_LEAST_MEAN = 10**9 + 1  # units, so that rounding changes the total by less than a billionth


def check_rules(pool: Pool, pairs: Array) -> Array:
    """Demand that these rows of two rows are a pairing. Returns their distances."""
    tails, heads = pairs.T
    partners = np.bincount(pairs.ravel(), minlength=len(pool.names))
    most = 1 if pool.first is None else np.where(pool.first, pool.ratio, 1)
    demand((partners <= most).all() and (tails != heads).all(), f"a {pool.space.noun} is in too many pairs")
    demand(pool.size in (None, len(pairs)), "it has the wrong number of pairs")
    demand(pool.first is None or pool.first[tails].all(), "a pair does not start in the first group")
    demand(allowed(pool, tails, heads).all(), "a pair breaks a rule")
    for rows, least, most, name in pool.quotas:
        demand(least <= np.count_nonzero(partners[rows]) <= most, f"it breaks the quota of {name}")
    distances = pool.space.of_pairs(tails, heads)
    demand((distances <= pool.reach).all(), "a pair is past the caliper")
    return distances


def check_unit(ruler: Ruler, distances: Array, allowance: int) -> int:
    """Demand that the ruler suits pairs of these distances. Returns their cost."""
    costs: list[int] = ruler.costs(distances).tolist()
    demand(ruler.ceiling not in costs, "its unit of distance is too fine")
    fine_enough = sum(costs) >= _LEAST_MEAN * (1 + allowance) * len(costs)
    demand(fine_enough or not distances.any(), "its unit of distance is too coarse")
    return sum(costs)


def check_least(
    nodes: Nodes, ruler: Ruler, distances: Array, certificate: Certificate, control: Control
) -> None:
    """No pairing of as many pairs is closer by a billionth; and if the size is free, none has more pairs.

    The certificate is verified, so its duals are well formed.
    """
    pool, sets = nodes.pool, _odd_sets(nodes, certificate)
    lines, reward = len(distances) + nodes.absorbers, nodes.reward(ruler)
    optimum = check_unit(ruler, distances, pool.allowance) - reward * int(np.count_nonzero(nodes.needed))
    demand(sets.bound(lines) >= optimum, "its pairs do not cost the proved optimum")
    if pool.size is None and 2 * lines + 2 <= nodes.count:
        dearest = (lines + 1) * (ruler.ceiling + pool.allowance)
        demand(sets.bound(lines + 1) > dearest, "its proof does not rule out more pairs")
    _check_lines(nodes, sets, ruler, reward, pool.allowance, control)


def check_none(nodes: Nodes, certificate: Certificate, control: Control) -> None:
    """The verified certificate shows that these nodes, with their spares, have no perfect matching."""
    sets = _odd_sets(nodes, certificate)
    if nodes.count % 2 == 0:
        total = sum(sets.proof.potentials.tolist()) - sets.inside
        demand(sets.proof.ray and total > 0, "its duals do not rule out a pairing")
        _check_lines(nodes, sets, Ruler(0, 0), 0, 0, control)


def _odd_sets(nodes: Nodes, certificate: Certificate) -> OddSets:
    proof = certificate._matching
    demand(proof is not None and len(proof.potentials) == nodes.count, "its proof has no duals for the nodes")
    assert proof is not None
    return OddSets(proof)


def _check_lines(
    nodes: Nodes, sets: OddSets, ruler: Ruler, reward: int, allowance: int, control: Control
) -> None:
    """The rewards and the allowance go into the heights, so that each line is left to pay its distance."""
    pool, rows, innermost = nodes.pool, nodes.rows, sets.proof.innermost
    values = sets.proof.potentials
    values = with_room(values, magnitude(values) + SCALE * (reward + allowance)).copy()
    values[nodes.needed] += SCALE * reward
    heights = Heights(values, innermost, sets.nesting)
    for hub in nodes.hubs:
        for end in heights.extremes(hub.nodes, np.zeros(1, dtype=np.int64)):
            members = hub.members[hub.members != end]
            demand((heights.sums(members, end) <= 0).all(), "its proof does not cover the quotas")
    if not len(rows):
        return
    heights = Heights(values - SCALE // 2 * allowance, innermost, sets.nesting)
    sweep = Sweep(pool, rows, ruler, heights)
    tails, heads = nodes.required[allowed(pool, *rows[nodes.required.T])].T
    for u, v in chain([(tails, heads)], sweep.suspects(_representatives(nodes, heights), control)):
        first, second = np.minimum(rows[u], rows[v]), np.maximum(rows[u], rows[v])
        kept = ~np.isin(first * len(pool.names) + second, nodes.forbidden)  # those may have no distance
        first, second, sums = first[kept], second[kept], heights.sums(u[kept], v[kept])
        for k in np.flatnonzero(sweep.fails(sums, pool.space.of_pairs(first, second)))[:1]:
            names = f"{describe(pool.names[first[k]])} and {describe(pool.names[second[k]])}"
            demand(False, f"its proof does not cover the pair of {pool.space.noun}s {names}")


def _representatives(nodes: Nodes, heights: Heights) -> Array:
    """Of each set of free nodes that no rule or distance tells apart, its two extremes."""
    pool, free = nodes.pool, np.flatnonzero(nodes.is_free)
    singled_out = np.full(len(pool.names), -math.inf)
    for ends in np.divmod(nodes.forbidden, len(pool.names)):
        singled_out[ends] = ends
    columns = [*pool.space.points.T, *(values for values, _ in pool.marks), singled_out]
    traits = np.array(columns)[:, nodes.rows[free]]
    if np.diff(np.sort(traits[0])).all():
        return free
    order = np.lexsort(traits)
    starts = np.flatnonzero(np.r_[True, (traits[:, order[1:]] != traits[:, order[:-1]]).any(axis=0)])
    tops, others = heights.extremes(free[order], starts)
    return np.concatenate([tops, others[others != tops]])
