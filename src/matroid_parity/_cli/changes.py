"""`--require`, `--forbid` and `--best`: items from the words of a command, and alternatives for a report."""

from __future__ import annotations

import csv
import io
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from .._applications.changes.stored import confirm_ranking, ranking_witness
from .._applications.changes.trials import Trials
from .._applications.shared.items import Items
from .._applications.shared.rules import Changeable
from .._base.control import Control
from .._base.readings import current_names
from .._errors import InvalidInput, TimeLimit
from .._formats.text.nodes import NodeFinder, whole_number
from .._json.application import Transcript
from .._model.weights import as_weight
from .printing.render import Record, as_text, counted, csv_text, short_table, with_names
from .processes.report import Report
from .subcommands.application import Answer, Asked

_WIDTH = 40  # of the items that are shown in one cell
_ENDS = {
    "count": "",
    "all": ", and there is no other",
    "time-limit": " before the time ran out",
    "stored": ", valid and in order; the proof does not show that none is left out",
}


class Ranked(NamedTuple):
    question: Changeable[Any]
    results: list[Any]  # the best first
    end: str  # why there are no more: a key of _ENDS


def changed_answer(asked: Asked, options: dict[str, Any], settle: Callable[[Any], Any]) -> Answer:
    """The answer under the rules in `options`. With --best, its saved table holds every answer, by rank."""
    if not isinstance(asked.question, Changeable):
        raise InvalidInput("--require, --forbid and --best do not go with this input")
    options["forbid"] = (*options["forbid"], *map(_as_words, asked.forbid))
    found = settle(_under_rules(asked.question, options["require"], options["forbid"]))
    if not isinstance(found, Ranked):
        return asked.show(found)
    answer = asked.show(found.results[0])

    def table(_: str) -> str:
        answers = enumerate(map(asked.show, found.results), 1)
        return csv_text(("rank", *answer.header), [(rank, *row) for rank, one in answers for row in one.rows])

    return replace(answer, ranked=found, files={"csv": table, **answer.files})


def _under_rules(question: Changeable[Any], require: Sequence[str], forbid: Sequence[str]) -> Changeable[Any]:
    items = question.items()
    required = [name for text in require for name in _names(items, text, "--require")]
    return question.with_rules(
        required, [name for text in forbid for name in _names(items, text, "--forbid")]
    )


def _names(items: Items, text: str, option: str) -> list[Any]:
    """One pair, with any key; or a list of numbers. As in CSV, a name with a comma goes in double quotes."""
    try:
        words = [word.strip() for word in next(csv.reader([text], skipinitialspace=True))]
    except csv.Error:
        raise InvalidInput(f"{option}: {text[:40]!r} is not one line of names with commas") from None
    names: list[Any] = [word if (number := whole_number(word)) is None else number for word in words]
    if ends := items.ends():
        if len(words) not in (2, 3):
            raise InvalidInput(
                f"{option}: {text[:40]!r} is not two names with a comma, such as A,B; repeat the option for "
                f"each {items.noun}, and put a name that has a comma in double quotes"
            )
        for place, known in enumerate(ends):
            node = NodeFinder(known, current_names()).find(words[place])
            names[place] = words[place] if node is None else node
        return [_known(items, tuple(names), option)]
    return [_known(items, name, option) for name in names]


def _as_words(names: Sequence[Any]) -> str:
    """The value of an option that means this pair."""
    text = io.StringIO()
    csv.writer(text, lineterminator="").writerow(map(as_text, names))
    return text.getvalue()


def _known(items: Items, name: Any, option: str) -> Any:
    items.every(name, option)
    return name


def best_few(question: Changeable[Any], best: Any, count: int, control: Control) -> Ranked:
    """Up to `count` results from `best` on. If the time runs out, those that were found."""
    from .._applications.changes.ranking import Ranking  # not at the top, since verifying loads no search

    trials = Trials(question, question.items(), best)
    ranking = Ranking(trials, question.rules, best, None, None)
    results = [ranking.advance(control)]
    control.holding()
    try:
        while len(results) < count:
            results.append(ranking.advance(Control(control.remaining())))
            if len(results) < count:
                control.report("ranking", len(results), count)
    except StopIteration:
        return Ranked(question, results, "all")
    except TimeLimit:
        return Ranked(question, results, "time-limit")
    return Ranked(question, results, "count")


def transcript_of(ranked: Ranked, command: str, arguments: Sequence[str]) -> Transcript:
    proofs = [result.solution.certificate for result in ranked.results]
    return Transcript(command, arguments, proofs, ranking_witness(ranked.results))


def confirmed(question: Changeable[Any], transcript: Transcript, control: Control) -> Ranked:
    return Ranked(
        question, confirm_ranking(question, transcript.witness, transcript.certificates, control), "stored"
    )


def with_alternatives(report: Report, ranked: Ranked) -> Report:
    """The report of the first result, followed by how each other differs from it."""
    question, results, end = ranked
    trials = Trials(question, question.items(), results[0])
    best, least = frozenset(trials.chosen(results[0])), trials.cost(results[0])
    listed = []
    for rank, result in enumerate(results[1:], 2):
        chosen, weight = frozenset(trials.chosen(result)), trials.weight(result)
        listed.append(
            Record(
                rank=rank,
                weight=weight,
                difference=as_weight(trials.sign * (trials.cost(result) - least), type(weight)),
                removed=trials.items.named(sorted(best - chosen)),
                added=trials.items.named(sorted(chosen - best)),
            )
        )
    rows = [
        (
            rank,
            weight,
            f"{'+' * (gap > 0)}{as_text(gap)}",
            _shown(trials.items, out),
            _shown(trials.items, new),
        )
        for rank, weight, gap, out, new in (entry.values() for entry in listed)
    ]
    table = short_table(("rank", "weight", "difference", "without", "with"), rows)
    heading = f"{counted(len(listed), 'alternative')}{_ENDS[end]}{':' * bool(listed)}"
    members = report.members | {"alternatives": listed}
    status = "time-limit" if end == "time-limit" else report.status
    return replace(report, status=status, members=members, details=(*report.details, heading, *table))


def _shown(items: Items, names: Sequence[Any]) -> str:
    """As many whole items as fit."""
    texts, gap = list(map(as_text, names[:_WIDTH])), ", "
    if items.ends():
        pairs, _ = with_names(("source", "target"), [name[:2] for name in names[:_WIDTH]], current_names())
        full = ((*pair, *name[2:]) for pair, name in zip(pairs, names, strict=False))
        texts, gap = [f"({', '.join(_as_words([part]) for part in name)})" for name in full], " "
    while len(texts) > 1 and len(gap.join(texts)) > _WIDTH:
        texts.pop()
    return (gap.join(texts) or "-") + f" and {len(names) - len(texts)} more" * (len(names) > len(texts))
