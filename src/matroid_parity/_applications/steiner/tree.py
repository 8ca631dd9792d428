"""From a user's graph to a Steiner tree, by way of a cheapest hypertree on the terminals."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from copy import copy
from dataclasses import dataclass, field
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ..._base.control import Control
from ..._certificate.solution import Solution
from ..._errors import InvalidInput, TimeLimit
from ..._model.integers import Array, exact_sum
from ..._model.numbers import describe, exact_value
from ..._model.weights import as_weight, exact_weight
from ..._verify import verify
from ..shared.arguments import name_some
from ..shared.checks import demand, demand_weight, edge_numbers, exact_total
from ..shared.forests import Components
from ..shared.graph import Edge, EdgeWeight, Graph, Node
from ..shared.question import Posed, Question
from ..shared.result import Number, OnProgress, Result
from .checks import demand_steiner_tree, proved_bound
from .hypertree import hypertree_lines
from .plain import all_pieces
from .splitting import split
from .witness import Findings, Moats, Pieces, parse_witness, witness_document

if TYPE_CHECKING:
    from .network import Tree
    from .search import Search

_WIDENINGS = (1, 16)  # of the choice of pieces, in turn


@dataclass(frozen=True)
class SteinerTree(Result):
    """A tree that joins the terminals, with `lower_bound <= optimum <= weight`.

    `hypertree_weight` is the least cost of joining the terminals by the pieces in `problem`, which each hold
    two or three of them; `solution` proves that. `decoded_weight` is the weight of the tree made from those
    pieces, before local search: `weight <= decoded_weight <= hypertree_weight`.

    `guaranteed` says that `weight` is at most 5/3 of `lower_bound`, which can be false only in
    `TimeLimit.best`, and `optimal` that they are equal. Both compare exact values, not rounded floats.
    """

    edges: tuple[Edge, ...]
    weight: Number
    hypertree_weight: Number
    decoded_weight: Number
    lower_bound: Number
    guaranteed: bool = field(default=True, repr=False, compare=False)
    optimal: bool = field(default=False, repr=False, compare=False)


def steiner_tree(
    G: Any,
    terminals: Iterable[Node],
    weight: EdgeWeight = "weight",
    *,
    effort: float = 1,
    time_limit: float | None = None,
    progress: OnProgress = None,
) -> SteinerTree:
    """A tree in `G` that joins `terminals` and weighs at most 5/3 of the lightest such tree.

    This is the method of Prömel and Steger, followed by local search. With up to three terminals the tree
    is a lightest one, and with fewer than two it has no edges.

    `G` is an undirected networkx graph or multigraph. `weight` names the edge attribute that holds the
    lengths; a missing length is 1. `effort` multiplies the work that may go into a lighter tree and a higher
    bound; 0 keeps only what the guarantee needs.

    Raises:
        Infeasible: The terminals are not in one component.
        InvalidInput: A length is negative, or a terminal is unknown.
        TimeLimit: `time_limit` seconds passed. Its `best` is the best tree so far, if there is one.

    >>> import networkx as nx
    >>> tree = steiner_tree(nx.star_graph(4), [1, 2, 3])
    >>> tree.edges, tree.weight
    (((0, 1), (0, 2), (0, 3)), 3)
    """
    control = Control(time_limit, progress)
    return SteinerQuestion(G, terminals, weight, effort).solve(control)


class _Hypertree(NamedTuple):
    question: SteinerQuestion  # with the pieces that it was chosen from
    posed: Posed
    solution: Solution
    decoded: Tree


class SteinerQuestion(Question[SteinerTree]):
    pieces: Pieces | None = None  # None stands for all of them, which `pose` finds by itself
    findings: Findings | None = None

    def __init__(self, G: Any, terminals: Any, weight: EdgeWeight = "weight", effort: Any = 1) -> None:
        if not (isinstance(effort, int | float | Fraction | np.number) and 0 <= effort <= 10**6):
            raise InvalidInput(f"effort must be a number from 0 to 1,000,000, not {describe(effort)}")
        self.effort = float(effort)
        self.graph = Graph(G, weight)
        self.graph.refuse_negative_lengths()
        self.terminals = self.graph.numbers(terminals, "terminal")

    def _with(self, pieces: Pieces | None, findings: Findings | None = None) -> SteinerQuestion:
        question = copy(self)
        question.pieces, question.findings = pieces, findings
        return question

    def pose(self, control: Control) -> Posed:
        pieces, centres = self.pieces, None
        if pieces is None:
            pieces, centres = all_pieces(self.graph, self.terminals, control)
        lines = hypertree_lines(pieces, len(self.terminals), self.graph.weights.denominator)
        return lines.cheapest_base(centres)

    def solve(self, control: Control) -> SteinerTree:
        search = self._start_search(control) if len(self.terminals) > 1 else None
        if search is None or len(search.links.pair_costs) < len(self.terminals) - 1:
            return super().solve(control)  # the empty tree, or the proof that there is none
        control.holding()
        hypertree = None
        try:
            search.find_bound()
            for hypertree in self._hypertrees(search, control):
                # With only some of the pieces, it takes the ascent's bound to prove the guarantee.
                if search.reach_bound(self._bound_by(self._cost(hypertree.solution))):
                    break
            assert hypertree is not None
            if len(self.terminals) > 3:
                search.improve(hypertree.decoded)
        except TimeLimit as error:
            error.best = _conclusion(search, hypertree or self._pairs_alone(search))
            raise
        return _conclusion(search, hypertree)

    def _start_search(self, control: Control) -> Search:
        from .search import Search  # not at the top, since checking a witness loads no compiled loop

        return Search(self.graph, self.terminals, self.effort, control)

    def _hypertrees(self, search: Search, control: Control) -> Iterator[_Hypertree]:
        """From ever dearer choices of pieces. The last is from all of them, and so proves its own bound."""
        for widening in _WIDENINGS:
            yield (hypertree := self._hypertree(search, *search.pieces(widening), control))
        search.improve(hypertree.decoded)
        ends = self.graph.end_array()[search.edges].T.tolist()
        edges = zip(*ends, self.graph.weights.scaled(search.edges).tolist(), strict=True)
        yield self._hypertree(search, *split(edges, self.terminals), control)
        try:
            yield self._hypertree(search, None, None, control)
        except InvalidInput:  # too many pieces; but the tree may have its guarantee without the hypertree's
            if not search.reach_bound(self._bound_by(search.weight)):
                raise

    def _hypertree(
        self, search: Search, pieces: Pieces | None, centres: Array | None, control: Control
    ) -> _Hypertree:
        question = self._with(pieces)
        posed = question.pose(control)
        solution = self.search(posed, control)
        decoded = search.decode(_chosen(posed.meaning if centres is None else centres, solution))
        return _Hypertree(question, posed, solution, decoded)

    def _pairs_alone(self, search: Search) -> _Hypertree:
        """T is a hypertree too. It leaves the engine no choice, so it can wait until the time is up."""
        question = self._with(search.links)
        posed = question.pose(Control())
        return _Hypertree(question, posed, self.search(posed, Control()), search.first)

    def _cost(self, solution: Solution) -> int:
        return int(solution.weight * self.graph.weights.denominator)

    def _bound_by(self, cost: int) -> int:
        """The scaled bound that is promised beside this cost. The cheapest of all hypertrees proves it."""
        return cost if len(self.terminals) <= 3 else -(-3 * cost // 5)

    def decode(self, posed: Posed, solution: Solution, control: Control) -> SteinerTree:
        if self.findings is None:
            self.findings = self._find_afresh(_chosen(posed.meaning, solution), control)
        weights, (tree, decoded, moats) = self.graph.weights, self.findings
        length = exact_sum(weights.scaled(tree))
        bound = exact_sum(moats.depths[moats.nodes == np.repeat(self.terminals, moats.sizes)])
        if self.pieces is None:
            bound = max(bound, self._bound_by(self._cost(solution)))
        return SteinerTree(
            posed.problem,
            solution,
            edges=self.graph.named_edges(tree.tolist()),
            weight=weights.total(tree),
            hypertree_weight=as_weight(Fraction(solution.weight), weights.kind),
            decoded_weight=as_weight(
                Fraction(exact_sum(weights.scaled(decoded)), weights.denominator), weights.kind
            ),
            lower_bound=as_weight(Fraction(bound, weights.denominator), weights.kind),
            guaranteed=3 * length <= 5 * bound,
            optimal=length == bound,
        )

    def _find_afresh(self, centres: Array, control: Control) -> Findings:
        """For a certificate of the first release, which holds no tree; and for the empty tree."""
        if len(self.terminals) < 2:
            return Findings(np.zeros(0, np.int64), np.zeros(0, np.int64), Moats.none(len(self.terminals)))
        search = self._start_search(control)
        search.find_bound()
        decoded = search.decode(centres)
        search.improve(decoded)
        return search.findings(decoded)

    def check(self, result: SteinerTree, optimum: Fraction, control: Control) -> None:
        assert self.findings is not None
        graph, weights, terminals = self.graph, self.graph.weights, self.terminals
        edges, decoded = edge_numbers(graph, result.edges), self.findings.decoded.tolist()
        demand_steiner_tree(graph, terminals, edges, "the tree")
        demand_steiner_tree(graph, terminals, decoded, "the decoded tree")
        length, decoded_length = exact_total(weights, edges), exact_total(weights, decoded)
        demand(length <= decoded_length <= optimum, "a tree is heavier than what it was made from")
        demand_weight(result.weight, weights, edges, length)

        scaled = proved_bound(graph, terminals, self.findings.moats, control)
        if self.pieces is None:  # by Borchers and Du; and a lightest tree on three terminals is a hypertree
            ratio = 1 if len(terminals) <= 3 else Fraction(3, 5)
            scaled = max(scaled, math.ceil(ratio * optimum * weights.denominator))
        bound = Fraction(scaled, weights.denominator)
        for name, value in (
            ("hypertree_weight", optimum),
            ("decoded_weight", decoded_length),
            ("lower_bound", bound),
        ):
            claimed = exact_weight(getattr(result, name), name)
            demand(
                claimed == exact_value(as_weight(value, weights.kind)), f"its {name} is not what is proved"
            )
        demand(result.guaranteed is (3 * length <= 5 * bound), "`guaranteed` does not follow from the bound")
        demand(result.optimal is (length == bound), "`optimal` does not follow from the bound")

    def witness(self) -> Any:
        return None if self.findings is None else witness_document(self.pieces, self.findings)

    def recall(self, witness: Any) -> SteinerQuestion:
        if witness is None:
            return self._with(None)
        return self._with(*parse_witness(witness, self.graph, len(self.terminals)))

    def obstacle(self) -> str:
        components = Components(len(self.graph.nodes), self.graph.ends())
        (first, *others), nodes = self.terminals, self.graph.nodes
        apart = [nodes[other] for other in others if components.find(other) != components.find(first)]
        return (
            f"the terminals are not connected: no path leads from {name_some([nodes[first]])} "
            f"to {name_some(apart)}"
        )


def _conclusion(search: Search, hypertree: _Hypertree) -> SteinerTree:
    """The answer from what the search holds. It is called optimal only once the checks agree."""
    question, posed, solution, decoded = hypertree
    question.findings = search.findings(decoded)
    tree = question.answer(posed, solution, Control())
    if tree.optimal:
        if question.pieces is None:  # only then may the bound rest on the hypertree
            verify(posed.problem, solution)
        question.audit(tree, Control())
    return tree


def _chosen(centres: Array, solution: Solution) -> Array:
    lines = np.array(solution.lines, np.int64)
    return centres[lines[lines < len(centres)]]
