"""Steiner trees within 5/3 of the lightest."""

from .tree import SteinerTree, steiner_tree

__all__ = ["SteinerTree", "steiner_tree"]
