"""The networkx backend `matroid_parity`. docs/networkx.md says what it serves and what it declines.

networkx imports this module whenever it is imported itself, so everything else is imported on first use.
"""

from __future__ import annotations

import sys
import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

NAME = "matroid_parity"
_MATCHINGS = ("max_weight_matching", "min_weight_matching")
_CALLERS = ("christofides", "min_edge_cover", "eulerize", "k_factor")  # networkx's own, on our matchings

# networkx's time for a matching follows its *work*: the nodes times the sum of nodes and edges.
_WORK_OF_A_CALL = 1500  # takes networkx as long as our smallest solve takes us
_WORK_OF_IMPORTS = 250_000  # takes it as long as loading NumPy and our engine
_EASE_OF_TIES = 10  # without weights it is this much quicker

_declined_work = 0  # left to networkx so far, to spare the imports

_priority_lock = threading.Lock()
_callers = 0  # calls under way that need this backend first in the priority
_users_priority: list[str] = []


def info() -> dict[str, Any]:
    """What networkx adds to the documentation of its functions."""
    notes = {
        **dict.fromkeys(
            _MATCHINGS, "Exact for floats too. Among equally good matchings it may choose another."
        ),
        **dict.fromkeys(_CALLERS, "networkx's own algorithm, with the matching found by this backend."),
        "steiner_tree": "Within 5/3 of the lightest tree. It runs only if asked for by `backend=`.",
    }
    return {
        "backend_name": NAME,
        "project": "matroid-parity",
        "package": NAME,
        "short_summary": "Fast, exact weighted matching.",
        "functions": {name: {"additional_docs": note} for name, note in notes.items()},
    }


def convert_from_nx(graph: Any, **_: Any) -> Any:
    """We read the graph itself, at each call. Unless networkx forgets it, it warns of a stale copy."""
    (getattr(graph, "__networkx_cache__", None) or {}).get("backends", {}).pop(NAME, None)
    return graph


def convert_to_nx(result: Any, **_: Any) -> Any:
    return result


def can_run(name: str, args: Sequence[Any], kwargs: Mapping[str, Any]) -> bool:
    """Arguments that we cannot take show only when they are read, and raise NotImplementedError then."""
    return True


def should_run(name: str, args: Sequence[Any], kwargs: Mapping[str, Any]) -> bool | str:
    """Whether to take a call that did not name this backend, or else why not."""
    global _declined_work
    if name in _CALLERS:
        return "its matching is dispatched on its own"
    if name not in _MATCHINGS:
        return "networkx's approximation is quicker, though its tree is often heavier"
    graph = args[0] if args else kwargs["G"]
    work = len(graph) * (len(graph) + graph.number_of_edges())
    if not next((data for _, _, data in graph.edges(data=True)), None):
        work //= _EASE_OF_TIES
    if work < _WORK_OF_A_CALL:
        return "the graph is tiny"
    if f"{NAME}._kernel" not in sys.modules:
        _declined_work += work
        if _declined_work < _WORK_OF_IMPORTS:
            return "the graphs so far are too small to repay loading the solver"
    return True


def max_weight_matching(G: Any, maxcardinality: Any = False, weight: Any = "weight") -> set[Any]:
    return _matching(G, weight, True, "max" if maxcardinality else "any")


def min_weight_matching(G: Any, weight: Any = "weight") -> set[Any]:
    return _matching(G, weight, False, "max")


def steiner_tree(G: Any, terminal_nodes: Any, weight: Any = "weight", method: Any = None) -> Any:
    """A view of `G`, as networkx gives."""
    import matroid_parity as mp

    if method is not None:
        raise NotImplementedError(f"the method {method!r} is networkx's own")
    length = weight if callable(weight) else _key(G, weight)
    try:
        return G.edge_subgraph(mp.steiner_tree(G, terminal_nodes, length).edges)
    except (mp.InvalidInput, mp.Infeasible) as error:
        raise NotImplementedError(str(error)) from error


def _key(G: Any, weight: Any) -> Any:
    """To networkx a key that no edge has is no cause for a warning."""
    return weight if any(weight in data for _, _, data in G.edges(data=True)) else None


def _matching(G: Any, weight: Any, maximize: bool, size: Any) -> set[Any]:
    from ._applications.matching.graphs import MatchingQuestion
    from ._applications.shared.graph import Graph
    from ._base.control import Control
    from ._errors import InvalidInput

    try:
        question = MatchingQuestion(Graph(G, _key(G, weight)), maximize, size)
        return set(question.solve(Control(None, None)).edges)
    except InvalidInput as error:  # past a limit; or an infinite weight, which to networkx is still an edge
        raise NotImplementedError(str(error)) from error


@contextmanager
def _first_in_priority() -> Iterator[None]:
    """networkx has one priority for all threads, so the first call sets it and the last restores it."""
    global _callers, _users_priority
    import networkx as nx

    priority = nx.config.backend_priority
    with _priority_lock:
        if not _callers:
            _users_priority, priority.algos = priority.algos, [NAME]
        _callers += 1
    try:
        yield
    finally:
        with _priority_lock:
            _callers -= 1
            if not _callers and priority.algos == [NAME]:  # or else the user has set it meanwhile
                priority.algos = _users_priority


def _on_our_matchings(name: str) -> Callable[..., Any]:
    def call(*args: Any, **kwargs: Any) -> Any:
        import networkx as nx

        function = getattr(nx.approximation if name == "christofides" else nx, name)
        with _first_in_priority():
            return function.orig_func(*args, **kwargs)

    return call


christofides, min_edge_cover, eulerize, k_factor = map(_on_our_matchings, _CALLERS)
