"""Exact, certified weighted linear matroid parity, and the graph problems that it solves.

A public name is imported on first use, so importing the package loads no numeric library.
"""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "0.1.0"

# Each public name appears twice: here for type checkers, and in _HOMES for run time.
if TYPE_CHECKING:
    from ._algebraic import algebraic_optimum as algebraic_optimum
    from ._applications.cactus import Cactus as Cactus
    from ._applications.cactus import max_weight_cactus as max_weight_cactus
    from ._applications.feedback import FeedbackSet as FeedbackSet
    from ._applications.feedback import min_feedback_vertex_set as min_feedback_vertex_set
    from ._applications.gammoid import LinkedPairs as LinkedPairs
    from ._applications.gammoid import max_weight_linked_pairs as max_weight_linked_pairs
    from ._applications.genus import Embedding as Embedding
    from ._applications.genus import maximum_genus as maximum_genus
    from ._applications.groups import Group as Group
    from ._applications.hypertree import Hypertree as Hypertree
    from ._applications.hypertree import min_spanning_hypertree as min_spanning_hypertree
    from ._applications.intersection import CommonSet as CommonSet
    from ._applications.intersection import (
        max_weight_common_independent_set as max_weight_common_independent_set,
    )
    from ._applications.intersection import min_weight_common_base as min_weight_common_base
    from ._applications.matching import Matching as Matching
    from ._applications.matching import max_weight_matching as max_weight_matching
    from ._applications.matching import min_weight_perfect_matching as min_weight_perfect_matching
    from ._applications.network import NetworkOrder as NetworkOrder
    from ._applications.network import network_order as network_order
    from ._applications.pairs import ForestOfPairs as ForestOfPairs
    from ._applications.pairs import max_weight_forest_of_pairs as max_weight_forest_of_pairs
    from ._applications.pairs import min_spanning_tree_of_pairs as min_spanning_tree_of_pairs
    from ._applications.paths import PathPacking as PathPacking
    from ._applications.paths import shortest_disjoint_paths as shortest_disjoint_paths
    from ._applications.paths import shortest_nonzero_paths as shortest_nonzero_paths
    from ._applications.pinning import PinningSet as PinningSet
    from ._applications.pinning import min_pinning_set as min_pinning_set
    from ._applications.steiner import SteinerTree as SteinerTree
    from ._applications.steiner import steiner_tree as steiner_tree
    from ._certificate import Certificate as Certificate
    from ._certificate import Objective as Objective
    from ._certificate import read_certificate as read_certificate
    from ._certificate import write_certificate as write_certificate
    from ._control import Progress as Progress
    from ._errors import Error as Error
    from ._errors import Infeasible as Infeasible
    from ._errors import InvalidCertificate as InvalidCertificate
    from ._errors import InvalidInput as InvalidInput
    from ._errors import TimeLimit as TimeLimit
    from ._formats import format_pace_answer as format_pace_answer
    from ._formats import read_graph as read_graph
    from ._formats import read_graphs as read_graphs
    from ._formats import read_hyperedges as read_hyperedges
    from ._formats import read_matrix as read_matrix
    from ._formats import read_netlist as read_netlist
    from ._formats import read_pairs as read_pairs
    from ._formats import read_problem as read_problem
    from ._formats import read_weights as read_weights
    from ._formats import write_problem as write_problem
    from ._model.fields import Field as Field
    from ._model.problem import Problem as Problem
    from ._plot import plot as plot
    from ._solution import Solution as Solution
    from ._solve import max_weight_parity_base as max_weight_parity_base
    from ._solve import max_weight_parity_set as max_weight_parity_set
    from ._solve import min_weight_parity_base as min_weight_parity_base
    from ._solve import min_weight_parity_set as min_weight_parity_set
    from ._verify import verify as verify

_HOMES = {
    "algebraic_optimum": "._algebraic",
    "Cactus": "._applications.cactus",
    "max_weight_cactus": "._applications.cactus",
    "FeedbackSet": "._applications.feedback",
    "min_feedback_vertex_set": "._applications.feedback",
    "LinkedPairs": "._applications.gammoid",
    "max_weight_linked_pairs": "._applications.gammoid",
    "Embedding": "._applications.genus",
    "maximum_genus": "._applications.genus",
    "Hypertree": "._applications.hypertree",
    "min_spanning_hypertree": "._applications.hypertree",
    "CommonSet": "._applications.intersection",
    "max_weight_common_independent_set": "._applications.intersection",
    "min_weight_common_base": "._applications.intersection",
    "Matching": "._applications.matching",
    "max_weight_matching": "._applications.matching",
    "min_weight_perfect_matching": "._applications.matching",
    "NetworkOrder": "._applications.network",
    "network_order": "._applications.network",
    "max_weight_forest_of_pairs": "._applications.pairs",
    "ForestOfPairs": "._applications.pairs",
    "min_spanning_tree_of_pairs": "._applications.pairs",
    "shortest_disjoint_paths": "._applications.paths",
    "shortest_nonzero_paths": "._applications.paths",
    "PinningSet": "._applications.pinning",
    "min_pinning_set": "._applications.pinning",
    "steiner_tree": "._applications.steiner",
    "Group": "._applications.groups",
    "PathPacking": "._applications.paths",
    "SteinerTree": "._applications.steiner",
    "Certificate": "._certificate",
    "Objective": "._certificate",
    "read_certificate": "._certificate",
    "write_certificate": "._certificate",
    "Progress": "._control",
    "Error": "._errors",
    "Infeasible": "._errors",
    "InvalidCertificate": "._errors",
    "InvalidInput": "._errors",
    "TimeLimit": "._errors",
    "format_pace_answer": "._formats",
    "read_graph": "._formats",
    "read_graphs": "._formats",
    "read_hyperedges": "._formats",
    "read_matrix": "._formats",
    "read_netlist": "._formats",
    "read_pairs": "._formats",
    "read_problem": "._formats",
    "read_weights": "._formats",
    "write_problem": "._formats",
    "Field": "._model.fields",
    "Problem": "._model.problem",
    "plot": "._plot",
    "Solution": "._solution",
    "max_weight_parity_base": "._solve",
    "max_weight_parity_set": "._solve",
    "min_weight_parity_base": "._solve",
    "min_weight_parity_set": "._solve",
    "verify": "._verify",
}

__all__ = sorted(_HOMES)

# Hidden from type checkers, so that they still catch a misspelt name.
if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        value = globals()[name] = getattr(import_module(_HOMES[name], __name__), name)
        return value

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
