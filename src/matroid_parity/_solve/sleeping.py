"""Solve on a few lines, price the others with the duals, and wake those that could do better."""

from __future__ import annotations

import dataclasses
from typing import NamedTuple

import numpy as np

from .. import _kernel
from .._base.control import Control
from .._certificate.instance import Instance
from .._certificate.records import Proof, Sleep
from .._engine.outcome import Outcome
from .._engine.tableau import pattern_of
from .._model.integers import batches
from .._model.sparse import Array
from .._verify.pricing import underpriced
from .proofs import Answer, answer_of
from .proxies import Proxies
from .runs import Setting, repeat, search

_LINES_A_ROW = 8  # up to this many, and `_FEW_LINES` more, all lines are awake
_FEW_LINES = 1000
_CHEAPEST = 6  # the lines that each row has awake at first
_RANDOM = 2  # and those that it has at random
_WOKEN = 3  # the lines that it may wake after the first round; each round doubles this


class Round(NamedTuple):
    awake: Array
    outcome: Outcome


def solve_instance(
    setting: Setting, instance: Instance, control: Control, recorded: Round | None = None
) -> tuple[Answer, Round]:
    """The optimum, and the last round. With one from another field, its pivots are tried first."""
    count, rows = len(instance.costs), instance.columns.rows
    awake = recorded.awake if recorded else _first_awake(instance, control)
    spent, quota = 0, _WOKEN
    while True:
        part = instance if len(awake) == count else instance.only(awake)
        outcome = (recorded and repeat(setting, part, recorded.outcome, control)) or search(
            setting, part, control
        )
        answer = answer_of(part, outcome, setting.prime)
        if part is instance:
            return answer, Round(awake, outcome)
        (proof,) = answer.proofs
        sleep, woken = _price(setting, instance, awake, proof, quota, control)
        if not len(woken):
            return answer._replace(proofs=(dataclasses.replace(proof, sleep=sleep),)), Round(awake, outcome)
        # All rounds but the last take fewer lines than the instance has, which keeps the paper's bound.
        spent += len(awake)
        awake = np.union1d(awake, woken) if spent + len(awake) + len(woken) < count else np.arange(count)
        recorded, quota = None, min(2 * quota, 1 + count // rows)


def solve_priced(setting: Setting, instance: Instance, control: Control) -> Answer:
    """One round on all lines, with the proxies by which a caller can price lines that it has left out."""
    answer = answer_of(instance, search(setting, instance, control), setting.prime)
    (proof,) = answer.proofs
    sleep = Proxies(setting, instance, np.arange(len(instance.costs)), proof, control).sleep
    return answer._replace(proofs=(dataclasses.replace(proof, sleep=sleep),))


def _first_awake(instance: Instance, control: Control) -> Array:
    """The cheapest lines of each row, and a few at random, without which clusters would not be joined."""
    costs = instance.costs
    if len(costs) <= _LINES_A_ROW * instance.columns.rows + _FEW_LINES:
        return np.arange(len(costs))
    pattern = pattern_of(instance.columns)
    cheapest, random = _kernel.Cheapest(*pattern, _CHEAPEST), _kernel.Cheapest(*pattern, _RANDOM)
    for batch in batches(len(costs)):
        control.check()
        lines = np.arange(batch.start, batch.stop)
        cheapest.offer(lines, costs.coarse[batch].astype(float))
        random.offer(lines, np.zeros(len(lines)))
    return np.union1d(cheapest.lines(), random.lines())


def _price(
    setting: Setting, instance: Instance, awake: Array, proof: Proof, quota: int, control: Control
) -> tuple[Sleep, Array]:
    """Proxies, and for each row the lines that they fail by most. A proxy that takes an elimination is found
    only for a line that fails without it."""
    proxies = Proxies(setting, instance, awake, proof, control)
    worst = _kernel.Cheapest(*pattern_of(instance.columns), quota)

    def offer(lines: Array, excess: Array) -> None:
        # Where no base or no span is known, the excess says nothing of which line is the better.
        costs = instance.costs.coarse[lines].astype(float)
        worst.offer(lines, costs if proof.ray else np.where(np.isinf(excess), costs, -excess))

    doubtful = [np.zeros(0, dtype=np.int64)]
    for lines, excess in underpriced(instance, proof.duals, proxies.sleep, proof.ray, None, control):
        if len(proxies.lacking(lines)):
            doubtful.append(lines)
        else:
            offer(lines, excess)
    if len(left := np.concatenate(doubtful)):
        proxies.add(proxies.lacking(left))
        for lines, excess in underpriced(instance, proof.duals, proxies.sleep, proof.ray, left, control):
            offer(lines, excess)
    return proxies.sleep, np.unique(worst.lines())
