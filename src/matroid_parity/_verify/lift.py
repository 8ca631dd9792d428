"""When a proof modulo one prime is a proof over Q as it stands."""

from __future__ import annotations

import numpy as np

from .._base.columns import WordField
from .._base.control import Control
from .._certificate.instance import Instance
from .._certificate.rational import modulo
from .._certificate.records import Proof
from .._model.integers import magnitude
from .._model.sparse import Array, owners
from .algebra import algebra_of
from .layout import layout_of
from .tips import with_tips


def holds_over_integers(instance: Instance, proof: Proof, control: Control) -> bool:
    """Whether a proof that passes modulo its prime passes for the integer matrix too.

    Read each residue as the nearest integer to zero. Every relation of (BT1) then errs by a multiple of
    the prime, and so not at all if its terms are too small to add up to one.
    """
    prime = proof.prime
    if prime is None or not proof.complete or prime >= 2**31:
        return False
    layout = layout_of(instance, proof, WordField(prime))
    matrix, tableau = layout.matrix, layout.tableau
    lengths = np.ones(tableau.width, dtype=np.int64)
    np.add.at(lengths, owners(tableau), _sizes(tableau.values, prime))
    limit = (prime - 1) // int(lengths.max(initial=1))
    if magnitude(matrix.values) > limit:
        return False
    algebra = algebra_of(WordField(prime))
    residues = algebra.loaded(modulo(matrix, prime))
    images = with_tips(algebra, residues, algebra.loaded(tableau), layout.duals.basic, control)
    return bool(_sizes(images.values[len(residues.values) :], prime).max(initial=0) <= limit)


def _sizes(residues: Array, prime: int) -> Array:
    residues = residues.astype(np.int64)
    return np.asarray(np.minimum(residues, prime - residues))
