"""The subcommands that find disjoint paths."""

from __future__ import annotations

import re
from functools import partial
from typing import Any, Literal

import click

import matroid_parity as mp

from ..._errors import InvalidInput
from ..inputs import Inputs
from ..printing.render import as_text, counted
from .application import Answer, Asked, application
from .graphs import TERMINALS, named_nodes, terminals_of
from .options import flag

_COUNT = click.Option(
    ["-k", "--count"],
    type=click.IntRange(min=0),
    metavar="K",
    help="The number of paths. By default, as many as possible.",
)
_KINDS = {"vertex": "vertex-disjoint", "inner": "openly disjoint", "edge": "edge-disjoint"}


def _packing_answer(graph: Any, result: mp.PathPacking, kind: str) -> Answer:
    return Answer(
        result,
        f"{counted(len(result.paths), f'{kind} path')}, weight {as_text(result.weight)}",
        {"weight": result.weight, "paths": result.paths, "edges": result.edges},
        ("source", "target", "nodes"),
        [(path[0], path[-1], path) for path in result.paths],
        graph,
    )


@application(
    "paths examples/towns.stp --count 3",
    TERMINALS,
    click.Option(
        ["--class", "classes"], multiple=True, metavar="A,B,...", help="A class of terminals. Repeat it."
    ),
    _COUNT,
    click.Option(
        ["--disjoint"],
        type=click.Choice(list(_KINDS)),
        default="vertex",
        help="Paths share no node (vertex, the default), only terminals (inner), or no edge (edge).",
    ),
    draws=True,
)
def paths(
    inputs: Inputs,
    *,
    terminals: str | None,
    classes: tuple[str, ...],
    count: int | None,
    disjoint: Literal["vertex", "inner", "edge"],
) -> Asked:
    """Find the shortest disjoint paths between terminals.

    Each path joins terminals of two different classes. A terminal with no class is a class of its own.
    --terminals and --class replace those of the files.
    """
    from ..._applications.paths.disjoint import DisjointPathsQuestion

    graph = inputs.undirected_graph()
    if classes or terminals is not None:
        groups = [named_nodes(graph, names) for names in classes]
        single = named_nodes(graph, terminals or "")
    else:
        groups = graph.graph.get("classes", [])
        single = graph.graph.get("terminals", []) if groups else terminals_of(graph, None)
    grouped = dict.fromkeys(node for group in groups for node in group)
    groups = [*groups, *([node] for node in dict.fromkeys(single) if node not in grouped)]
    graph.graph["terminals"] = [*grouped, *single]
    question = DisjointPathsQuestion(graph, groups, count, disjoint)
    return Asked(question, partial(_packing_answer, graph, kind=_KINDS[disjoint]))


@application(
    "nonzero-paths examples/labelled.csv --terminals a,b,c,d --group 3",
    TERMINALS,
    click.Option(
        ["--group"],
        required=True,
        metavar="GROUP",
        help="N or ZN for the integers modulo N; Z; ZP^R for vectors modulo a prime; DN for the dihedral "
        "group of an N-gon.",
    ),
    _COUNT,
    draws=True,
)
def nonzero_paths(
    inputs: Inputs,
    *,
    terminals: str | None,
    group: str,
    count: int | None,
) -> Asked:
    """Find the shortest disjoint paths with non-zero labels.

    The edges have a column 'label'. A path may go against an edge, which inverts its label. In ZP^R a
    label is R integers, and in DN a turn and 0 or 1 for a reflection, with spaces between them.
    """
    from ..._applications.paths.nonzero import NonzeroPathsQuestion

    labels = _group(group)
    graph = inputs.graph(directed=True)
    question = NonzeroPathsQuestion(graph, terminals_of(graph, terminals), labels, count)
    return Asked(question, partial(_packing_answer, graph, kind="vertex-disjoint non-zero"))


def _group(name: str) -> mp.Group:
    name = name.upper().replace("_", "")
    if name == "Z":
        return mp.Group.integers()
    if match := re.fullmatch(r"D([0-9]{1,30})", name):
        return mp.Group.dihedral(int(match[1]))
    if match := re.fullmatch(r"Z?([0-9]{1,30})(?:\^([0-9]{1,30}))?", name):
        order = int(match[1])
        return mp.Group.elementary_abelian(order, int(match[2])) if match[2] else mp.Group.cyclic(order)
    raise InvalidInput(f"--group: expected a name such as 6, Z6, Z, Z2^3 or D4, not {name[:40]!r}")


@application(
    "linked-pairs examples/pipes.csv examples/orders.csv --sources well,lake --directed",
    click.Option(["--sources"], required=True, metavar="A,B,...", help="The nodes where paths may start."),
    flag("--directed", "Edges lead only from their first node to their second."),
    files=("GRAPH", "PAIRS"),
    draws=True,
)
def linked_pairs(inputs: Inputs, *, sources: str, directed: bool) -> Asked:
    """Find the heaviest pairs of nodes that sources reach.

    Both nodes of each chosen pair get a path from a source, and no two paths share a node. PAIRS is a
    table with the columns a, b and weight.
    """
    from ..._applications.gammoid import LinkedPairsQuestion
    from ..._formats.text.nodes import nodes_named

    graph = inputs.graph(directed=directed)
    listed, weights = mp.read_hyperedges(inputs.files[1], encoding=inputs.encoding)
    found = iter(nodes_named(graph, [as_text(name) for pair in listed for name in pair]))
    pairs = [[next(found) for _ in pair] for pair in listed]
    graph.graph["terminals"] = starts = named_nodes(graph, sources)
    edges = "directed" if graph.is_directed() else "undirected"

    def show(result: mp.LinkedPairs) -> Answer:
        return Answer(
            result,
            f"{counted(len(result.lines), 'pair')} linked along {edges} edges, "
            f"weight {as_text(result.weight)}",
            {"weight": result.weight, "lines": result.lines, "paths": result.paths},
            ("pair", "source", "target", "nodes"),
            [(result.lines[place // 2], path[0], path[-1], path) for place, path in enumerate(result.paths)],
            graph,
        )

    return Asked(LinkedPairsQuestion(graph, starts, pairs, weights), show)
