"""Iwata and Kobayashi's algorithm. docs/algorithm.md maps the paper's sections to these files."""

from .driver import cheapest_of_size, solve_parity
from .replay import replay

__all__ = ["cheapest_of_size", "replay", "solve_parity"]
