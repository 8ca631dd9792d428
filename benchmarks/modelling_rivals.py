"""Integer programs for b-matchings, disjoint trees and matching within a matroid, each on one thread.

A graph is an array of edges (u, v, weight) on nodes 0..n-1. Each function returns the optimum.
"""

from __future__ import annotations

from typing import Any

import networkx as nx
import numpy as np
import pyscipopt as scip
import scipy.sparse as sp
from rivals import _core, _min_cut_sets
from scipy.optimize import Bounds, LinearConstraint, milp


def _incidence(ends: Any, nodes: int) -> Any:
    return sp.csr_array((np.ones(len(ends)), (ends, np.arange(len(ends)))), shape=(nodes, len(ends)))


def _highs(costs: Any, constraints: list[Any], integral: Any = 1, upper: Any = 1) -> Any:
    options = {"mip_rel_gap": 0}
    found = milp(
        costs, constraints=constraints, integrality=integral, bounds=Bounds(0, upper), options=options
    )
    assert found.success, found.message
    return found


def b_matching_highs(nodes: int, edges: Any, capacity: int) -> int:
    degrees = _incidence(edges[:, 0], nodes) + _incidence(edges[:, 1], nodes)
    return -round(_highs(-edges[:, 2], [LinearConstraint(degrees, ub=capacity)]).fun)


def b_matching_scip(nodes: int, edges: Any, capacity: int) -> int:
    model = scip.Model()
    model.hideOutput()
    around: list[list[Any]] = [[] for _ in range(nodes)]
    for u, v, weight in edges.tolist():
        chosen = model.addVar(vtype="B", obj=-weight)
        around[u].append(chosen)
        around[v].append(chosen)
    for chosen in around:
        model.addCons(scip.quicksum(chosen) <= capacity)
    model.optimize()
    return -round(model.getObjVal())


def trees_by_flows(nodes: int, edges: Any, count: int) -> int:
    """The compact model: in each tree, node 0 sends a unit to every other node along the chosen arcs."""
    arcs = 2 * len(edges)
    tails, heads = (_incidence(edges[:, order].T.ravel(), nodes)[1:] for order in ([0, 1], [1, 0]))
    each, one = sp.eye_array(count), sp.eye_array(arcs)
    uses = sp.kron(np.ones((1, 2 * count)), sp.eye_array(len(edges)))

    def rows(of_choices: Any, of_flows: Any) -> Any:
        return sp.hstack([sp.kron(each, of_choices), sp.kron(each, of_flows)])

    constraints = [
        LinearConstraint(rows(heads, 0 * heads), 1, 1),
        LinearConstraint(rows(0 * heads, heads - tails), 1, 1),
        LinearConstraint(rows((1 - nodes) * one, one), ub=0),
        LinearConstraint(sp.hstack([uses, 0 * uses]), ub=1),
    ]
    is_choice = np.repeat([1, 0], count * arcs)
    costs = np.tile(edges[:, 2], 4 * count) * is_choice
    return round(_highs(costs, constraints, is_choice, np.where(is_choice, 1, nodes)).fun)


def trees_by_cuts(nodes: int, edges: Any, count: int) -> int:
    """A plain loop of cutting planes on the union alone, with Nash-Williams' inequalities, found in Python.

    Its polytope is integral, so linear programs suffice. It does not split the union into trees.
    """
    degrees = _incidence(edges[:, 0], nodes) + _incidence(edges[:, 1], nodes)
    size = count * (nodes - 1)
    constraints = [LinearConstraint(np.ones(len(edges)), size, size), LinearConstraint(degrees, lb=count)]
    while True:
        found = _highs(edges[:, 2], constraints, integral=0)
        support = [
            (x / count, {u, v}) for x, (u, v, _) in zip(found.x, edges.tolist(), strict=True) if x > 1e-6
        ]
        cuts = []
        for subset in _min_cut_sets(_core(support)):
            inside = np.isin(edges[:, :2], list(subset)).all(axis=1)
            if found.x @ inside > count * (len(subset) - 1) + 1e-4:
                cuts.append(LinearConstraint(sp.csr_array(inside[None] * 1.0), ub=count * (len(subset) - 1)))
        if not cuts:
            return round(found.fun)
        constraints += cuts


def matching_within_quotas(edges: Any, groups: Any, capacity: int) -> int:
    degrees = _incidence(edges[:, 0], len(groups)) + _incidence(edges[:, 1], len(groups))
    quotas = _incidence(groups, groups.max() + 1) @ degrees
    constraints = [LinearConstraint(degrees, ub=1), LinearConstraint(quotas, ub=capacity)]
    return -round(_highs(-edges[:, 2], constraints).fun)


def matching_within_forest(edges: Any, links: Any) -> int:
    """Node v is the link `links[v]`. A matched one points to an end, and no site is pointed to twice.

    That leaves a cycle in some components. Each is cut off, with its component, and the program solved again.
    """
    nodes, sites = len(links), links.max() + 1
    degrees = _incidence(edges[:, 0], nodes) + _incidence(edges[:, 1], nodes)
    matched = sp.hstack([0 * degrees, sp.eye_array(nodes), sp.eye_array(nodes)], format="csr")
    chosen = sp.hstack([degrees, sp.csr_array((nodes, 2 * nodes))])
    pointed = sp.hstack([sp.csr_array((sites, len(edges))), _incidence(links.T.ravel(), sites)])
    constraints = [
        LinearConstraint(chosen - matched, 0, 0),
        LinearConstraint(matched, ub=1),
        LinearConstraint(pointed, ub=1),
    ]
    costs = np.pad(-edges[:, 2], (0, 2 * nodes))
    while True:
        found = _highs(costs, constraints, np.arange(len(costs)) < len(edges))
        built = nx.MultiGraph(links[matched @ found.x > 0.5].tolist())
        parts = [built.subgraph(part) for part in nx.connected_components(built)]
        if not (cyclic := [part for part in parts if not nx.is_tree(part)]):
            return -round(found.fun)
        for part in cyclic:
            for held in (list(part), [edge[0] for edge in nx.find_cycle(part)]):
                inside = np.isin(links, held).all(axis=1)
                constraints.append(
                    LinearConstraint(sp.csr_array(inside[None] * 1.0) @ matched, ub=len(held) - 1)
                )
