"""Unique solvability and the order of complexity of RLC networks with gyrators (Milić, Recski)."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

from .._base.control import Control
from .._certificate.solution import Solution
from .._errors import InvalidInput
from .._model.numbers import describe
from .shared.arguments import NodeNumbers, as_sequence, name_some
from .shared.checks import demand, is_forest
from .shared.forests import Components, Ends, cheapest_forest
from .shared.lines import Lines
from .shared.question import Posed, Question
from .shared.result import OnProgress, Result

_PORTS = {"R": 1, "L": 1, "C": 1, "V": 1, "I": 1, "G": 2, "T": 2}
_PORTS_IN_TREE = {"V": (1,), "I": (0,), "G": (0, 2), "T": (1,)}
_COST_IN_TREE = {"C": -1, "R": 0, "L": 1}


@dataclass(frozen=True)
class NetworkOrder(Result):
    """The order of complexity, and a normal tree that attains it.

    Each branch of `tree` is (element, port): the element's number or name, and 0, or 1 for a second port.
    """

    order: int
    tree: tuple[tuple[Hashable, int], ...]


class _Element(NamedTuple):
    name: Hashable
    kind: str
    ports: list[Ends]


def network_order(
    elements: Iterable[Any] | Mapping[Any, Any],
    *,
    time_limit: float | None = None,
    progress: OnProgress = None,
) -> NetworkOrder:
    """The number of independent initial conditions of a linear network with generic element values.

    `elements` is a sequence, or a mapping from names. An element is (kind, (a, b)) with kind "R", "L", "C",
    "V" or "I" (voltage or current source), or (kind, (a, b), (c, d)) with kind "G" (gyrator) or "T" (ideal
    transformer). Raises `Infeasible` if the network has no unique solution.
    """
    control = Control(time_limit, progress)
    return NetworkQuestion(elements).solve(control)


class NetworkQuestion(Question[NetworkOrder]):
    def __init__(self, elements: Any) -> None:
        numbers = NodeNumbers()
        is_named = isinstance(elements, Mapping)
        named = elements.items() if is_named else enumerate(as_sequence(elements, "elements"))
        self.parts = [_element(name, element, numbers) for name, element in named]
        self.count = len(numbers)

    def pose(self, control: Control) -> Posed:
        """A line stands for the (element, port) branches that it puts in the tree.

        The bases are the spanning forests with no current source, both ports of a gyrator or neither, and
        exactly one port of each voltage source and transformer.
        """
        parts, count = self.parts, self.count
        rows, row_count = Components(count, (port for part in parts for port in part.ports)).rows()
        lines = Lines(row_count)
        ports = [(number, port) for number, part in enumerate(parts) for port in range(len(part.ports))]
        vectors = lines.sums([(rows[u], rows[v]) for part in parts for u, v in part.ports])
        vector_of = dict(zip(ports, vectors.tolist(), strict=True))
        own_rows = iter(lines.sums(lines.add_rows(sum(part.kind in "VT" for part in parts))))
        branches = {}
        for number, part in enumerate(parts):
            own = [(number, port) for port in range(len(part.ports))]
            if part.kind == "G":
                branches[lines.add([vector_of[branch] for branch in own]).start] = own
            elif part.kind in "VT":
                exactly_one = next(own_rows)
                for branch in own:
                    branches[lines.add([vector_of[branch], exactly_one]).start] = [branch]
        passive = [number for number, part in enumerate(parts) if part.kind in _COST_IN_TREE]
        costs = [_COST_IN_TREE[parts[number].kind] for number in passive]
        forest = cheapest_forest(count, [parts[number].ports[0] for number in passive], costs)
        singles = lines.singles(
            [vector_of[passive[edge], 0] for edge in forest], [costs[edge] for edge in forest]
        )
        branches.update({line: [(passive[forest[single]], 0)] for line, single in singles.items()})
        return lines.cheapest_base(branches)

    def decode(self, posed: Posed, solution: Solution, control: Control) -> NetworkOrder:
        parts = self.parts
        tree = sorted(branch for branches in posed.meant_by(solution) for branch in branches)
        inside = [parts[part].kind for part, _ in tree]
        order = inside.count("C") + sum(part.kind == "L" for part in parts) - inside.count("L")
        return NetworkOrder(posed.problem, solution, order, tuple((parts[i].name, port) for i, port in tree))

    def check(self, result: NetworkOrder, optimum: Fraction, control: Control) -> None:
        import networkx as nx

        ports = {(part.name, port): ends for part in self.parts for port, ends in enumerate(part.ports)}
        demand(is_forest(ports[branch] for branch in result.tree), "the tree holds a cycle")
        rank = self.count - nx.number_connected_components(nx.Graph(list(ports.values())))
        demand(len(result.tree) == rank, "the tree does not span the network")
        inside = Counter(name for name, _ in result.tree)
        for name, kind, _ in self.parts:
            allowed = _PORTS_IN_TREE.get(kind, (0, 1))
            demand(inside[name] in allowed, f"the tree holds the wrong ports of element {describe(name)}")
        order = sum((kind, inside[name]) in (("C", 1), ("L", 0)) for name, kind, _ in self.parts)
        demand(result.order == order, "the tree has another order")
        inductors = sum(part.kind == "L" for part in self.parts)
        demand(order == inductors - optimum, "its order is not the proved optimum")

    def obstacle(self) -> str:
        return f"no unique solution: {_obstacle(self.parts, self.count)}"


def _element(name: Hashable, element: Any, numbers: NodeNumbers) -> _Element:
    where = f"element {describe(name)}"
    kind, *ports = as_sequence(element, where) or [None]
    if not isinstance(kind, str) or kind not in _PORTS:
        raise InvalidInput(f"{where} has the kind {describe(kind)}, not one of {', '.join(_PORTS)}")
    if len(ports) != _PORTS[kind]:
        form = ", ".join([repr(kind), "(a, b)", "(c, d)"][: 1 + _PORTS[kind]])
        raise InvalidInput(f"{where} must have the form ({form}), not {describe(element)}")
    return _Element(name, kind, [numbers.edge(port, f"a port of {where}") for port in ports])


def _obstacle(parts: list[_Element], count: int) -> str:
    sources = Components(count)
    for part in parts:
        if part.kind == "V" and not sources.join(*part.ports[0]):
            return f"element {describe(part.name)} closes a loop of voltage sources"
    others = Components(count, (port for part in parts if part.kind != "I" for port in part.ports))
    cut = [part.name for part in parts if len(set(map(others.find, part.ports[0]))) == 2]
    if cut:
        return f"only current sources join some parts of the network: {name_some(cut)}"
    return (
        "no spanning forest holds every voltage source, no current source, both ports of each gyrator "
        "or neither, and one port of each transformer"
    )
