"""The proxies by which sleeping lines are priced; docs/certificates.md defines them."""

from __future__ import annotations

from functools import reduce

import numpy as np

from .._base.columns import Columns
from .._base.control import Control
from .._certificate.instance import Instance
from .._certificate.records import MAX_RECOMPUTED, Proof, Sleep
from .._engine.tableau import export_tableau, greedy_tableau
from .._model.integers import batches
from .._model.sparse import Array, columns_of, join, keep_columns, owners, take_columns, unit_columns
from .levels import Levels
from .runs import Setting

_ENTRIES = 2**21  # of relations, in one batch
_FILLED = 64  # past this many rows, relations that fill a quarter of them are left to the verifier


class Proxies:
    """Finds proxies for the proof of the awake lines of an instance."""

    def __init__(
        self, setting: Setting, instance: Instance, awake: Array, proof: Proof, control: Control
    ) -> None:
        self._setting, self._columns, self._control = setting, instance.columns, control
        self._proof, self.levels = proof, Levels(proof.duals)
        self._width = 2 * len(awake) + (instance.sizes is not None) * instance.columns.rows
        self._base = np.flatnonzero(proof.duals.basic[: self._width])
        of_lines, units = np.split(self._base, [np.searchsorted(self._base, 2 * len(awake))])
        self._base_vectors = self._vectors(columns_of(awake)[of_lines], units - 2 * len(awake))
        self.sleep, self.complete = self._of_unit_vectors(awake), True

    def lacking(self, lines: Array) -> Array:
        """The vectors of these lines that have no proxy yet, numbered as in `Sleep`."""
        matrix, columns = self._columns, columns_of(lines)
        starts = matrix.starts[columns]
        lengths = matrix.starts[columns + 1] - starts
        rows = np.zeros(matrix.rows, dtype=bool)
        rows[matrix.indices[starts[lengths == 1]]] = True
        wanted = np.concatenate([np.flatnonzero(rows), matrix.rows + columns[lengths > 1]])
        return wanted[~np.isin(wanted, self.sleep.vectors)]

    def add(self, vectors: Array) -> None:
        """Give proxies to those of these ascending vectors that B spans."""
        rank = len(self._base)
        size = max(4 * rank, _ENTRIES // (1 + rank))  # each batch repeats the elimination of B
        parts = [
            self.sleep,
            *(self._centred(*self._relations(vectors[some])) for some in batches(len(vectors), size)),
        ]
        vectors = np.concatenate([part.vectors for part in parts])
        order = np.argsort(vectors, kind="stable")
        self.sleep = Sleep(
            self.sleep.awake,
            vectors[order],
            np.concatenate([part.potentials for part in parts])[order],
            np.concatenate([part.innermost for part in parts])[order],
            take_columns(reduce(join, [part.relations for part in parts]), order),
        )

    def _relations(self, vectors: Array) -> tuple[Array, Columns]:
        """Those of the vectors that B spans, and each in terms of B."""
        rows, rank, setting = self._columns.rows, len(self._base), self._setting
        units, columns = np.split(vectors, [np.searchsorted(vectors, rows)])
        matrix = join(self._base_vectors, self._vectors(columns - rows, units))
        everything = np.arange(matrix.width)
        tableau = greedy_tableau(setting.field, matrix, everything, self._control, setting.options.storage)
        relations = export_tableau(tableau, everything)
        spanned = np.diff(relations.starts) > 0
        spanned[spanned] = relations.indices[relations.starts[1:][spanned] - 1] < rank
        relations = take_columns(relations, np.flatnonzero(spanned))
        indices = self._base[relations.indices].astype(np.int32)
        relations = relations._replace(rows=len(self._proof.duals.basic), indices=indices)
        return np.concatenate([columns, units])[spanned[rank:]], relations

    def _vectors(self, columns: Array, units: Array) -> Columns:
        matrix = self._setting.reduced(take_columns(self._columns, columns))
        return join(matrix, unit_columns(matrix, units, self._setting.field))

    def _of_unit_vectors(self, awake: Array) -> Sleep:
        """A vertex of B* whose vector has one entry is a proxy of that row as it stands.

        Such are some columns of B, and the buds and tips that a relation of two terms ties to them.
        """
        duals, tableau, vectors = self._proof.duals, self._proof.tableau, self._base_vectors
        row_of = np.full(len(duals.basic), -1)
        single = np.diff(vectors.starts) == 1
        row_of[self._base[single]] = vectors.indices[vectors.starts[:-1][single]]
        starts = tableau.starts[self._width :]
        ties = starts[:-1][np.diff(starts) == 2]
        first, second = tableau.indices[ties], tableau.indices[ties + 1]
        _spread(row_of, first, second)
        # By the triangle inequality, a proxy is needless if another is as cheap from the same blossom.
        level, homes = self.levels.level, duals.innermost
        held = self.levels.sums[homes]
        shared = self.levels.shared(homes[first], homes[second])
        second_serves = level[second] + 2 * (held[first] - shared) <= level[first]
        first_serves = level[first] + 2 * (held[second] - shared) <= level[second]
        row_of[np.where(second_serves, first, second)[second_serves | first_serves]] = -1
        kept = np.flatnonzero(row_of >= 0)
        kept = kept[np.argsort(row_of[kept], kind="stable")]
        relations = unit_columns(vectors._replace(rows=len(row_of)), kept, self._setting.field)
        return Sleep(awake, row_of[kept], duals.potentials[kept], homes[kept], relations)

    def _centred(self, vectors: Array, relations: Columns) -> Sleep:
        """A proxy or two for each relation, in the blossoms where they are cheapest.

        In blossom H, a relation needs y = max(top, reach + 2 S(H)), as long as H holds its vertex of the
        greatest y. So the deepest H at which that is `top`, and the next one down, serve for all others.
        """
        duals, level, sums = self._proof.duals, self.levels.level, self.levels.sums
        starts, owner, levels = relations.starts[:-1], owners(relations), level[relations.indices]
        top = np.maximum.reduceat(levels, starts)
        homes, inner = duals.innermost[relations.indices], np.empty(len(starts), dtype=np.int64)
        highest = np.flatnonzero(levels == top[owner])
        inner[owner[highest]] = homes[highest]
        reach = np.maximum.reduceat(levels - 2 * self.levels.shared(homes, inner[owner]), starts)
        deep = np.flatnonzero(reach + 2 * sums[inner] > top)
        below = _outermost_past(duals.parents, 2 * sums, inner[deep], (top - reach)[deep])
        inner[deep] = duals.parents[below]

        rows = self._columns.rows
        if rows > _FILLED and rows**2 <= MAX_RECOMPUTED and 4 * len(owner) > rows * len(starts):
            self.complete, relations = False, keep_columns(relations, vectors < rows)
        chosen = np.concatenate([np.arange(len(starts)), deep])
        potentials = np.concatenate([top - sums[inner], reach[deep] + sums[below]])
        homes = np.concatenate([inner, below])
        return Sleep(self.sleep.awake, vectors[chosen], potentials, homes, take_columns(relations, chosen))


def _spread(labels: Array, first: Array, second: Array) -> None:
    """Pass each label that is not negative on, along the edges between `first` and `second`."""
    neighbours: dict[int, list[int]] = {}
    for u, v in zip(first.tolist(), second.tolist(), strict=True):
        neighbours.setdefault(u, []).append(v)
        neighbours.setdefault(v, []).append(u)
    reached = [u for u in neighbours if labels[u] >= 0]
    for u in reached:
        for v in neighbours[u]:
            if labels[v] < 0:
                labels[v] = labels[u]
                reached.append(v)


def _outermost_past(parents: Array, sums: Array, blossoms: Array, limits: Array) -> Array:
    """For each blossom, whose sum passes its limit, the largest one around it whose sum does too."""
    jumps = [np.append(parents, -1)]
    while len(blossoms) and (jumps[-1] >= 0).any():
        jumps.append(jumps[-1][jumps[-1]])
    for jump in reversed(jumps):
        blossoms = np.where(sums[jump[blossoms]] > limits, jump[blossoms], blossoms)
    return blossoms
