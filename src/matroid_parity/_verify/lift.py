"""When a proof modulo one prime is a proof over Q as it stands."""

from __future__ import annotations

import numpy as np

from .._base.columns import Columns, WordField
from .._certificate.rational import modulo
from .._certificate.records import Proof
from .._certificate.sparse import Array, owners
from .algebra import algebra_of
from .proof import extra_images


def holds_over_integers(matrix: Columns, proof: Proof) -> bool:
    """Whether a proof that passes modulo its prime passes for the integer matrix too.

    Read each residue as the nearest integer to zero. Every relation of (BT1) then errs by a multiple of
    the prime, and so not at all if its terms are too small to add up to one.
    """
    prime, tableau = proof.prime, proof.tableau
    if prime is None or not proof.complete or prime >= 2**31:
        return False
    lengths = np.ones(tableau.width, dtype=np.int64)
    np.add.at(lengths, owners(tableau), _sizes(tableau.values, prime))
    limit = (prime - 1) // int(lengths.max(initial=1))
    if np.abs(matrix.values).max(initial=0) > limit:
        return False
    algebra = algebra_of(WordField(prime))
    images = extra_images(
        algebra, algebra.loaded(modulo(matrix, prime)), algebra.loaded(tableau), proof.duals.basic
    )
    return bool(_sizes(images.values, prime).max(initial=0) <= limit)


def _sizes(residues: Array, prime: int) -> Array:
    residues = residues.astype(np.int64)
    return np.asarray(np.minimum(residues, prime - residues))
