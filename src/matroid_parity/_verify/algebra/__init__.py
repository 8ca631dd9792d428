"""The verifier's own field arithmetic, on arrays."""

from __future__ import annotations

from functools import lru_cache

from ..._base.columns import Arithmetic, ObjectField, WordField
from .extensions import BinaryPolynomials, Polynomials, TabledPolynomials
from .objects import Algebra, Vector
from .residues import residues

__all__ = ["Algebra", "Vector", "algebra_of"]

_LARGEST_TABLE = 2**16


def algebra_of(field: Arithmetic) -> Algebra:
    if isinstance(field, ObjectField):
        return Algebra(field.zero, field.one)
    return residues(field.prime) if field.degree == 1 else _extension(field)


@lru_cache(maxsize=8)
def _extension(field: WordField) -> Algebra:
    if field.prime == 2:
        return BinaryPolynomials(field)
    return TabledPolynomials(field) if field.prime**field.degree <= _LARGEST_TABLE else Polynomials(field)
