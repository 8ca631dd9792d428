"""The check of a proof for unit columns. Such lines are independent when they are a matching of the rows.

A matching has at most |B| // 2 edges inside a set B. So, adding up its edges, none of which is underpriced:
    4 cost  >=  the sum of y over the rows that it covers  -  2 * the sum of z(B) * (|B| // 2).
"""

from __future__ import annotations

from functools import cached_property

import numpy as np

from .._base.columns import Columns
from .._base.control import Control
from .._certificate.costs import Costs
from .._certificate.records import SCALE, MatchingProof, Objective
from .._errors import InvalidCertificate
from .._model.integers import Array, batches, exact_sum, magnitude, with_room
from .nesting import Nesting
from .proof import Finding
from .shape import demand

# A dual also prices lines that were never stored, so it may be longer than the costs: by these bits,
# or by its share of those for a whole proof. A check stays linear in the size of the problem.
_SPARE_BITS, _SPARE_BITS_IN_ALL = 2**12, 2**28


class OddSets:
    """The duals of a well-formed proof, by which any pair of rows can be priced."""

    def __init__(self, proof: MatchingProof) -> None:
        self.proof = proof
        self.nesting = Nesting(proof.parents, proof.blossom_duals)
        self._largest = 2 * (magnitude(proof.potentials) + magnitude(self.nesting.sums))
        self._rounded: dict[int, tuple[Array, Array]] = {}

    def underpriced(self, tails: Array, heads: Array, costs: Array, shift: int = 0) -> Array:
        """By line. With a `shift`, each cost is at least `costs << shift`, and True means only "may be"."""
        if self.proof.ray:
            costs, shift = np.zeros(len(costs), dtype=np.int64), 0
        potentials, sums = self._duals_over(shift)
        largest = (self._largest >> shift) + 4 + SCALE * magnitude(costs)
        excess = with_room(costs, largest) * -SCALE
        excess += potentials.take(tails)
        excess += potentials.take(heads)
        failed: Array = (excess > 0) & (tails != heads)
        if len(self.proof.parents):
            places, innermost = np.flatnonzero(failed), self.proof.innermost
            common = self.nesting.common(innermost.take(tails[places]), innermost.take(heads[places]))
            failed[places] = excess[places] > 2 * sums.take(common)
        return failed

    def _duals_over(self, shift: int) -> tuple[Array, Array]:
        """Each y, and each sum of z, over 2^shift and rounded against the line."""
        if shift not in self._rounded:
            y, sums = (
                with_room(a, self._largest + (1 << shift)) for a in (self.proof.potentials, self.nesting.sums)
            )
            room = (self._largest >> shift) + 4
            self._rounded[shift] = with_room(-(-y >> shift), room), with_room(sums >> shift, room)
        return self._rounded[shift]

    @cached_property
    def inside(self) -> int:
        """What the blossoms take from the bound."""
        innermost, parents = self.proof.innermost, self.proof.parents.tolist()
        sizes = [*np.bincount(innermost[innermost >= 0], minlength=len(parents)).tolist(), 0]
        for blossom, parent in enumerate(parents):
            sizes[parent] += sizes[blossom]
        return 2 * sum(
            z * (size // 2) for z, size in zip(self.proof.blossom_duals.tolist(), sizes, strict=False)
        )

    @cached_property
    def line(self) -> tuple[int, int]:
        """k lines cost at least (line[0] + k * line[1]) / SCALE: a single row's y is at most the highest."""
        demand(not self.proof.ray, "ray", "only the lack of a parity base has a ray")
        potentials = self.proof.potentials
        highest = int(potentials.max()) if len(potentials) else 0
        return exact_sum(potentials) - self.inside - highest * len(potentials), 2 * highest

    def bound(self, size: int) -> int:
        """No matching of `size` lines, none of them underpriced, costs less."""
        start, slope = self.line
        return -(-(start + size * slope) // SCALE)


def check(
    columns: Columns, costs: Costs, objective: Objective, proof: MatchingProof, control: Control
) -> Finding:
    _check_shape(proof, columns.rows, costs)
    sets = OddSets(proof)
    rows = _rows_of(columns)
    spanned = np.bincount(columns.indices, minlength=columns.rows) > 0
    rank = int(np.count_nonzero(spanned))
    for batch in batches(len(costs)):
        control.check()
        _check_lines(sets, rows[2 * batch.start : 2 * batch.stop], costs, batch)
    size, most = objective.size, min(columns.rows // 2, len(costs))
    if size != "base":
        if isinstance(size, int) and size > most:
            return Finding(rank, None)
        return Finding(rank, min(map(sets.bound, (size,) if isinstance(size, int) else (0, most))), sets.line)
    if rank % 2:
        return Finding(rank, None)
    bound = exact_sum(proof.potentials[spanned]) - sets.inside
    demand(bound > 0 or not proof.ray, "ray", "the duals do not rule out a parity base")
    return Finding(rank, None if proof.ray else -(-bound // SCALE))


def check_disjoint(columns: Columns, lines: Array) -> None:
    """Lines of a matrix that `check` has passed are independent."""
    chosen = np.concatenate([2 * lines, 2 * lines + 1])
    starts = columns.starts[chosen]
    whole = (columns.starts[chosen + 1] > starts).all()
    disjoint = whole and np.bincount(columns.indices[starts]).max(initial=0) <= 1
    demand(disjoint, "lines", "the columns of the lines are dependent")


def _check_shape(proof: MatchingProof, rows: int, costs: Costs) -> None:
    parents, count = proof.parents, len(proof.parents)
    demand(count <= rows, "size", f"there are more blossoms than {rows} rows could need")
    bits = max(costs.largest, costs.reach).bit_length()
    bits += max(_SPARE_BITS, _SPARE_BITS_IN_ALL // (2**12 + rows + len(costs)))
    for duals, length in ((proof.potentials, rows), (proof.blossom_duals, count)):
        whole = duals.dtype.kind == "i" or (duals.dtype == object and set(map(type, duals)) <= {int})
        demand(whole and duals.shape == (length,), "shape", "each row and each blossom must have an integer")
        demand(magnitude(duals).bit_length() <= bits, "size", "a dual is longer than the weights could need")
    demand(proof.blossom_duals.min(initial=0) >= 0, "blossoms", "a blossom has a negative dual")
    for numbers, length in ((proof.innermost, rows), (parents, count)):
        known = numbers.dtype.kind == "i" and numbers.shape == (length,)
        demand(known and ((numbers >= -1) & (numbers < count)).all(), "blossoms", "a blossom is unknown")
    later = (parents == -1) | (parents > np.arange(count))
    demand(later.all(), "blossoms", "the parent of a blossom must be a later blossom")


def _rows_of(columns: Columns) -> Array:
    """By column: the row of its entry, or -1."""
    lengths = np.diff(columns.starts)
    demand(
        lengths.max(initial=0) <= 1, "shape", "the proof is for unit columns, but a column has two entries"
    )
    if len(columns.indices) == len(lengths):
        return columns.indices
    rows = np.full(len(lengths), -1, dtype=np.int32)
    rows[lengths > 0] = columns.indices
    return rows


def _check_lines(sets: OddSets, rows: Array, costs: Costs, batch: slice) -> None:
    """Long costs are made exact only where their leading bits leave a doubt. A zero column is never taken."""
    tails, heads, lines = rows[0::2], rows[1::2], np.arange(batch.start, batch.stop)
    coarse = costs.coarse_of(batch)
    if rows.min() < 0:
        whole = (tails >= 0) & (heads >= 0)
        tails, heads, lines, coarse = tails[whole], heads[whole], lines[whole], coarse[whole]
    failed = np.flatnonzero(sets.underpriced(tails, heads, coarse, costs.shift))
    if costs.shift and len(failed):
        failed = failed[sets.underpriced(tails[failed], heads[failed], costs.exact(lines[failed]))]
    if len(failed):
        raise InvalidCertificate(f"duals: line {lines[failed[0]]} costs less than the duals of its rows")
