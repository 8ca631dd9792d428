"""The chain of singles as sinks, against the same problem solved as plain lines."""

import random
from contextlib import suppress
from unittest import mock

import numpy as np
import pytest
import ties

import matroid_parity as mp
from matroid_parity._engine import driver
from matroid_parity._engine.singles import start_of_chain


def chained(seed):
    """An instance that ends in a chain, and the number of lines before that."""
    rng = random.Random(seed)
    plain = ties.generate(seed, rows=(4, 24), lines_a_row=(0.3, 1.5))
    return ties.with_chain(plain._replace(rows=plain.rows + (seed % 5 == 0)), rng), len(plain.lines)


def start_in(instance):
    problem = instance.problem()
    return start_of_chain(problem._columns, np.array(problem.weights))


def without_sinks():
    return mock.patch.object(driver, "start_of_chain", lambda columns, weights: columns.width)


@pytest.mark.parametrize("storage", ["sparse", "dense"])
def test_sinks_change_no_optimum(storage):
    optima = []
    for seed in range(100):
        instance, before = chained(seed)
        assert start_in(instance) == 2 * before
        optima.append(ties.checked_optimum(instance.problem(), storage, instance.plain_start))
        with without_sinks():
            assert ties.verified_optimum(instance.problem()) == optima[-1]
    assert 5 < optima.count(None) < 70


@pytest.mark.parametrize("rule", ["require", "forbid"])
def test_a_rule_on_any_line_of_the_chain_changes_no_optimum(rule):
    def least(problem, line):
        try:
            answer = mp.min_weight_parity_base(problem, method="parity", **{rule: [line]})
        except mp.Infeasible as infeasible:
            answer = infeasible
        mp.verify(problem, answer)
        return getattr(answer, "weight", None)

    optima = []
    for seed in range(1, 9):
        instance, before = chained(seed)
        problem = instance.problem()
        for line in range(before - 1, len(instance.lines)):
            optima.append(least(problem, line))
            with without_sinks():
                assert least(problem, line) == optima[-1]
    assert len(set(optima)) > 2


@pytest.mark.parametrize("rule", ["require", "forbid"])
def test_a_rule_on_another_line_keeps_the_chain(rule):
    for seed in range(1, 9):
        instance, before = chained(seed)
        with (
            mock.patch.object(driver, "run_algorithm", wraps=driver.run_algorithm) as run,
            suppress(mp.Infeasible),
        ):
            mp.min_weight_parity_base(instance.problem(), method="parity", **{rule: [before - 1]})
        _, columns, _, steer, *_ = run.call_args.args
        assert columns.width - steer.keywords["chain"] == 2 * (len(instance.lines) - before)


def test_a_chain_is_closed_modulo_every_prime():
    for seed in range(1, 10):
        document = chained(seed)[0].document()
        matrix = np.zeros(document["matrix"]["shape"], dtype=np.int64)
        for row, column, value in document["matrix"]["entries"]:
            matrix[row, column] = value * (10**9 + row)
        problem = mp.Problem(matrix, document["weights"], field="Q")
        found = ties.verified_optimum(problem)
        with without_sinks():
            assert ties.verified_optimum(problem) == found


SPOILERS = {
    "a link has a weight": lambda lines, first, row: {-1: (*lines[-1][:2], 1)},
    "two offers differ in weight": lambda lines, first, row: {first: (*lines[first][:2], 99)},
    "two offers differ in their single": lambda lines, first, row: {first: ({}, *lines[first][1:])},
    "another line meets the chain": lambda lines, first, row: {0: ({row: 1}, {0: 1}, -5)},
}


@pytest.mark.parametrize("spoiler", SPOILERS.values(), ids=SPOILERS)
def test_a_likeness_is_no_chain(spoiler):
    for seed in range(10):
        instance, before = chained(seed)
        for line, spoiled in spoiler(instance.lines, before, instance.rows - 1).items():
            instance.lines[line] = spoiled
        assert start_in(instance) == 2 * len(instance.lines)
