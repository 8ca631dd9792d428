"""Certificates: their records, and the reductions that define what they state."""

from .records import Certificate, Objective

__all__ = ["Certificate", "Objective"]
