"""The files that users bring: one reader a format, and the functions that choose between them."""

from .graphs import read_graph, read_graphs
from .hyperedges import read_hyperedges
from .netlist import read_netlist
from .pairs import read_pairs
from .problems import read_matrix, read_problem, write_problem
from .stp import format_pace_answer
from .weights import read_weights

__all__ = [
    "format_pace_answer",
    "read_graph",
    "read_graphs",
    "read_hyperedges",
    "read_matrix",
    "read_netlist",
    "read_pairs",
    "read_problem",
    "read_weights",
    "write_problem",
]
