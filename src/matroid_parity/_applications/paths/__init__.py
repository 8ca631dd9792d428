"""Shortest disjoint paths between terminals."""

from .disjoint import shortest_disjoint_paths
from .nonzero import shortest_nonzero_paths
from .routes import PathPacking

__all__ = ["PathPacking", "shortest_disjoint_paths", "shortest_nonzero_paths"]
