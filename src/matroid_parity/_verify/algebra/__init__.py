"""The verifier's own field arithmetic, on arrays."""

from __future__ import annotations

from functools import lru_cache

from ..._base.columns import Arithmetic, ObjectField, WordField
from .extensions import BinaryPolynomials, Polynomials
from .objects import Algebra, Vector
from .residues import residues

__all__ = ["Algebra", "Vector", "algebra_of"]


def algebra_of(field: Arithmetic) -> Algebra:
    if isinstance(field, ObjectField):
        return Algebra(field.zero, field.one)
    return residues(field.prime) if field.degree == 1 else _extension(field)


@lru_cache(maxsize=8)
def _extension(field: WordField) -> Algebra:
    return BinaryPolynomials(field) if field.prime == 2 else Polynomials(field)
