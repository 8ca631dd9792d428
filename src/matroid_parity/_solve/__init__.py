"""The four public solvers."""

from .solvers import (
    max_weight_parity_base,
    max_weight_parity_set,
    min_weight_parity_base,
    min_weight_parity_set,
)

__all__ = [
    "max_weight_parity_base",
    "max_weight_parity_set",
    "min_weight_parity_base",
    "min_weight_parity_set",
]
