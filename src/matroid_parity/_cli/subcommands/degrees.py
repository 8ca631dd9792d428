"""The subcommands that choose edges by their degrees: b-matchings, factors and joins."""

from __future__ import annotations

import warnings
from functools import partial
from typing import Any

import click

from ..._errors import InvalidInput
from ..inputs import Inputs
from .application import Asked, application
from .graphs import TERMINALS, edge_answer, terminals_of


def _limit(name: str, help: str) -> click.Option:
    help = f"{help} A column '{name}' in --nodes overrides it."
    return click.Option([f"--{name}"], type=click.IntRange(min=0), metavar="N", help=help)


def counting_each_edge(inputs: Inputs, graph: Any) -> Any:
    """The graph, for a problem whose answer may use both of two parallel edges."""
    if inputs.undirected and graph.is_multigraph():
        doubt = "with --undirected, opposite arcs are two edges, and each counts"
        warnings.warn(f"{doubt}; if they are one two-way link, remove one of them", stacklevel=2)
    return graph


def _by_degrees(inputs: Inputs, default: int | None, *, exact: bool) -> Asked:
    from ..._applications.degrees import degree_question
    from ..._applications.shared.graph import Graph
    from ..._model.numbers import describe

    graph = counting_each_edge(inputs, inputs.undirected_graph())
    name, what = ("degree", "minimum-weight factor") if exact else ("capacity", "maximum-weight b-matching")
    limits = dict(graph.nodes(data=name, default=default))
    for node, limit in limits.items():
        if limit is None:
            raise InvalidInput(
                f"node {describe(node)} has no {name}; give --{name}, or that column in --nodes"
            )
    question = degree_question(Graph(graph, "weight"), limits, exact=exact)
    return Asked(question, partial(edge_answer, graph, what=what))


@application(
    "b-matching examples/fair.csv --capacity 3",
    _limit("capacity", "The most edges at a node."),
    draws=True,
    changeable=True,
)
def b_matching(inputs: Inputs, *, capacity: int | None) -> Asked:
    """Find the heaviest edges within each node's capacity.

    Each edge is used once at most, and a loop counts twice. A missing weight is 1.
    """
    return _by_degrees(inputs, capacity, exact=False)


@application(
    "factor examples/partners.csv --degree 2",
    _limit("degree", "The edges at a node."),
    draws=True,
    changeable=True,
)
def factor(inputs: Inputs, *, degree: int | None) -> Asked:
    """Find the lightest edges that give each node its degree.

    With --degree 2 they are cycles that cover all nodes. A missing weight is 1.
    """
    return _by_degrees(inputs, degree, exact=True)


@application("t-join examples/partners.csv --terminals ash,birch,cedar,elm", TERMINALS, draws=True)
def t_join(inputs: Inputs, *, terminals: str | None) -> Asked:
    """Find the lightest edges of odd degree at just the terminals.

    With no negative weight, they are the shortest paths that pair the terminals off.
    """
    from ..._applications.joins import JoinQuestion
    from ..._applications.shared.graph import Graph

    graph = inputs.undirected_graph()
    numbered = Graph(graph, "weight")
    question = JoinQuestion(numbered, numbered.numbers(terminals_of(graph, terminals), "terminal"))
    return Asked(question, partial(edge_answer, graph, what="minimum-weight T-join"))
