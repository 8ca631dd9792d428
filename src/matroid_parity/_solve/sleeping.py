"""Solve on a few lines, price the others with the duals, and wake those that could do better."""

from __future__ import annotations

import dataclasses
from typing import NamedTuple

import numpy as np

from .. import _kernel
from .._base.control import Control
from .._certificate.instance import Instance
from .._certificate.records import Proof
from .._engine.driver import row_potentials
from .._engine.outcome import Outcome
from .._engine.tableau import pattern_of
from .._model.integers import batches
from .._model.sparse import Array
from .margins import Margins
from .pricing import Pricer
from .proofs import Answer, answer_of
from .proxies import Proxies
from .repair import price_and_repair
from .runs import Setting, repeat, search

_LINES_A_ROW = 16  # up to this many, and `_FEW_LINES` more, all lines are awake
_FEW_LINES = 1000
_CHEAPEST = 6  # the lines that each row has awake at first
_WOKEN = 2  # the worst lines that it wakes after each round
_RANDOM = 2  # the lines that it takes at random, both times
_PATIENCE = 4  # once the rounds add up to this many times all lines, all wake: this keeps the paper's bound


class Round(NamedTuple):
    awake: Array
    outcome: Outcome
    margins: Margins | None


def solve_instance(
    setting: Setting, instance: Instance, control: Control, recorded: Round | None = None
) -> tuple[Answer, Round]:
    """The optimum, and the last round. With one from another field, its pivots are tried first."""
    rounds = _Rounds(setting, instance, control, recorded)
    first = recorded.awake if recorded else _first_awake(instance, control)
    last = price_and_repair(first, rounds.extend, rounds.underpriced)
    margins = last.margins and last.margins.kept_for(instance, rounds.answer.proofs[0].sleep)
    return rounds.answer, last._replace(margins=margins)


class _Rounds:
    """The paper's search cannot take more lines, so each round is a new run that the last one guides."""

    answer: Answer

    def __init__(
        self, setting: Setting, instance: Instance, control: Control, recorded: Round | None
    ) -> None:
        self._setting, self._instance, self._control, self._recorded = setting, instance, control, recorded
        self._spent = 0

    def extend(self, awake: Array) -> Round:
        setting, recorded, control = self._setting, self._recorded, self._control
        part = self._instance if len(awake) == len(self._instance.costs) else self._instance.only(awake)
        outcome = recorded and repeat(setting, part, recorded.outcome, control)
        outcome = outcome or search(setting, part, control)
        self.answer, margins = answer_of(part, outcome, setting.prime)
        self._recorded = None
        if outcome.feasible and part is not self._instance:
            guesses = row_potentials(part.columns, outcome)
            self._setting = setting._replace(options=setting.options._replace(guesses=guesses))
        return Round(awake, outcome, margins)

    def underpriced(self, last: Round) -> Array | None:
        """The lines to have awake next."""
        count = len(self._instance.costs)
        if len(last.awake) == count:
            return None
        proof, woken = _price(self._setting, self._instance, last.awake, self.answer.proofs[0], self._control)
        self.answer = self.answer._replace(proofs=(proof,))
        self._spent += len(last.awake)
        if not len(woken):
            return None
        return _union(count, last.awake, woken) if self._spent < _PATIENCE * count else np.arange(count)


def _first_awake(instance: Instance, control: Control) -> Array:
    costs = instance.costs
    if len(costs) <= _LINES_A_ROW * instance.columns.rows + _FEW_LINES:
        return np.arange(len(costs))
    choice = _Choice(instance, _CHEAPEST)
    for batch in batches(len(costs)):
        control.check()
        choice.offer(np.arange(batch.start, batch.stop), costs.coarse[batch].astype(float))
    return choice.lines()


def _price(
    setting: Setting, instance: Instance, awake: Array, proof: Proof, control: Control
) -> tuple[Proof, Array]:
    """The proof with proxies, and some of the lines that fail it; none only if none does."""
    proxies, choice = Proxies(setting, instance, awake, proof, control), _Choice(instance, _WOKEN)
    asleep = np.ones(len(instance.costs), dtype=bool)
    asleep[awake] = False
    pricer = Pricer(instance, proxies.levels, proxies.sleep, proof.ray, control)
    suspects = pricer.suspects(np.flatnonzero(asleep))
    # A proxy that takes an elimination is found only for a line that may fail without it.
    if len(lacking := proxies.lacking(suspects)):
        proxies.add(lacking)
        pricer = Pricer(instance, proxies.levels, proxies.sleep, proof.ray, control)
        suspects = pricer.suspects(suspects)
    for lines, excess in pricer.underpriced(suspects):
        choice.offer_failed(lines, excess, proof.ray)
    return dataclasses.replace(proof, sleep=proxies.sleep, complete=proxies.complete), choice.lines()


class _Choice:
    """For each row, the lines of least key, and a few at random. Rows tend to agree on which others are
    cheap: without the random lines they would crowd into those, and clusters would not be joined."""

    def __init__(self, instance: Instance, quota: int) -> None:
        pattern = pattern_of(instance.columns)
        self._costs = instance.costs
        self._best, self._random = _kernel.Cheapest(*pattern, quota), _kernel.Cheapest(*pattern, _RANDOM)

    def offer(self, lines: Array, keys: Array) -> None:
        self._best.offer(lines, keys)
        self._random.offer(lines, np.zeros(len(lines)))

    def offer_failed(self, lines: Array, excess: Array, ray: bool) -> None:
        # Where no base or no span is known, the excess says nothing of which line is the better.
        known = np.isfinite(excess) & (not ray)
        self.offer(lines, np.where(known, -excess, self._costs.coarse[lines]))

    def lines(self) -> Array:
        return _union(len(self._costs), self._best.lines(), self._random.lines())


def _union(count: int, *some_lines: Array) -> Array:
    chosen = np.zeros(count, dtype=bool)
    chosen[np.concatenate(some_lines)] = True
    return np.flatnonzero(chosen)
