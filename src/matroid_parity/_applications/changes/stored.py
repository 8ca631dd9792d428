"""Several answers to a question in one certificate, each with the further rules under which it is the best.

This proves that the first is optimal, and that the others are different answers, in order of weight. It does
not prove that no answer lies between them.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from ..._base.control import Control
from ..._certificate.records import Certificate
from ..._errors import Infeasible, InvalidCertificate
from ..shared.checks import demand, distinct
from ..shared.rules import Changeable, Rules, question_of


def ranking_witness(results: Sequence[Any]) -> dict[str, Any]:
    entries = []
    for result in results:
        question = question_of(result)
        entries.append(
            {
                "require": sorted(question.rules.require),
                "forbid": sorted(question.rules.forbid),
                "size": question.goal().size,
                "witness": question.witness(),
            }
        )
    return {"ranking": entries}


def confirm_ranking(
    question: Changeable[Any], witness: Any, certificates: Sequence[Certificate], control: Control
) -> list[Any]:
    entries = witness.get("ranking") if isinstance(witness, dict) else None
    goal, items = question.goal(), question.items()
    if not isinstance(entries, list) or not 0 < len(entries) == len(certificates):
        raise InvalidCertificate("witness: expected a ranking with an entry for each proof")
    parts = [_part(question, entry) for entry in entries]
    demand(
        (parts[0].rules, parts[0].goal()) == (question.rules, goal), "the best answer has rules of its own"
    )
    try:
        results = [part.confirm([proof], control) for part, proof in zip(parts, certificates, strict=True)]
    except Infeasible:
        raise InvalidCertificate("result: a proof of the ranking has no answer") from None
    answers = [frozenset(items.one(name, "its items") for name in question.listed(r)) for r in results]
    demand(distinct(answers), "an answer is given twice")
    demand(goal.size != "max" or len(set(map(len, answers))) == 1, "an answer is not a largest one")
    totals = [Fraction(sum(question.weights_of(list(answer)).exact)) for answer in answers]
    for total, due in zip(totals, sorted(totals, reverse=goal.maximize), strict=True):
        demand(abs(total - due) <= abs(due) * question.precision(), "the answers are out of order")
    return results


def _part(question: Changeable[Any], entry: Any) -> Changeable[Any]:
    """The question under an entry's rules, which must include its own."""
    items, size = question.items(), question.goal().size
    try:
        rules = Rules(frozenset(entry["require"]), frozenset(entry["forbid"]))
        numbers = [*rules.require, *rules.forbid]
        known = all(type(number) is int for number in numbers) and all(
            number in items.find(name) for number, name in zip(numbers, items.named(numbers), strict=True)
        )
        stricter = rules.require >= question.rules.require and rules.forbid >= question.rules.forbid
        sized = size == "any" and type(entry["size"]) is int and entry["size"] == len(rules.require) + 1
        if known and stricter and rules.require.isdisjoint(rules.forbid) and (sized or entry["size"] == size):
            part = question.of_size(entry["size"]) if sized else question
            recalled = part.but(rules=rules).recall(entry["witness"])
            assert isinstance(recalled, Changeable)
            return recalled
    except (TypeError, LookupError, OverflowError, ZeroDivisionError):
        pass
    raise InvalidCertificate("witness: an entry of the ranking does not narrow this question")
