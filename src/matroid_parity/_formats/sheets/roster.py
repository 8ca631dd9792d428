"""A table of people, and the options of `pair` that name its columns, as the arguments of `pair_rows`."""

from __future__ import annotations

import re
import sys
from collections.abc import Callable, Collection, Hashable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from typing import Any

from ..._errors import InvalidInput
from ..._model.numbers import describe
from ..text.columns import words_of
from ..text.nodes import whole_number
from ..text.numerals import Numerals, is_amount, is_missing, is_number
from ..text.source import Source, counted
from .sheet import Sheet, nearest, read_sheet, warn_of_spellings

Reader = Callable[[Sheet, int], list[Any]]

_TRUTHS = {"true": True, "false": False, "yes": True, "no": False, "y": True, "n": False}
_DATE_FORMS: tuple[str, ...] = ("", "%Y/%m/%d", "%d.%m.%Y", "%d/%m/%Y", "%m/%d/%Y", "%d-%m-%Y", "%m-%d-%Y")
_DATE_FORMS += ("%d %b %Y", "%d %B %Y", "%d-%b-%Y", "%b %d, %Y", "%B %d, %Y")
_DATE_OR_TIME = re.compile(
    r"[0-9]{1,4}([./ -])\w{1,9}\1[0-9]{2,4}(?:[ T,].*)?|\w{3,9} [0-9]{1,2}, [0-9]{4}|[0-9]+:[0-9]{2}\b.*"
)
_WITH_UNIT = re.compile(r"(.*[0-9]) ?(%|[^\W\d]{1,5})")
_QUOTA = re.compile(r"(.+?):(.*)=\s*(?:([0-9]{1,18})\s*-\s*)?([0-9]{1,18})\s*")
_GAP = re.compile(r"(?:(.+)=)?\s*([0-9]*[.,]?[0-9]+(?:[eE][+-]?[0-9]{1,3})?)\s*")


@dataclass(frozen=True)
class Columns:
    sheet: Sheet
    names: Sequence[Hashable]  # of the rows
    title: str | None  # of their column; None if they count the rows from 1
    table: dict[str, list[Any]]  # the columns that are used
    rules: dict[str, Any]  # the arguments that name them
    traits: dict[str, list[Any]]  # those in which two groups are to be alike


def read_roster(
    source: Source,
    *,
    on: Sequence[str],
    id: str | None,
    between: str | None,
    same: Sequence[str],
    different: Sequence[str],
    caliper: Sequence[str],
    balance: str | None,
    quotas: Sequence[str],
) -> Columns:
    """Each argument is as the command line has it."""
    words = [*on, *same, *different, *caliper, *quotas, *filter(None, (id, between, balance))]
    sheet = read_sheet(source, [part for word in words for part in (word, *re.split("[,=:]", word))])
    used = _Used(sheet)
    rules: dict[str, Any] = {"on": used.listed(on, "--on", measures), "caliper": used.calipers(caliper)}
    traits = dict(used.table)
    rules["same"], rules["quotas"] = used.listed(same, "--same", categories), used.quotas(quotas)
    rules["balance"] = balance and used.take(balance, "--balance", categories)
    for name, cells in used.table.items():  # these are categories, even if they are numbered
        traits.setdefault(name, [cell if cell is None else str(cell) for cell in cells])
    rules["different"] = used.listed(different, "--different", categories)
    rules["between"] = between and used.groups(between)

    column = _id_column(sheet, used.table) if id is None else sheet.column(id, "--id")
    names = range(1, len(sheet.rows) + 1) if column is None else sheet.names(column)
    rules["id"] = "#" * (1 + max(map(len, used.table)))  # a name that no used column has
    kinds = [f"categories in {describe(name)}" for name in rules["on"] if isinstance(traits[name][0], str)]
    named = "counted from 1" if column is None else f"named by {sheet.title(column)}"
    source.report(f"{counted(len(names), 'row')}, {named}", *kinds)
    title = None if column is None else sheet.header[column]
    return Columns(sheet, names, title, used.table | {rules["id"]: list(names)}, rules, traits)


class _Used:
    """The columns that options name, by their own names. Each is read as its first use needs."""

    def __init__(self, sheet: Sheet) -> None:
        self._sheet = sheet
        self.table: dict[str, list[Any]] = {}

    def take(self, name: str, option: str, read: Reader) -> str:
        column = self._sheet.column(name.strip(), option)
        if (own := self._sheet.header[column]) not in self.table:
            self.table[own] = read(self._sheet, column)
        return own

    def listed(self, lists: Sequence[str], option: str, read: Reader) -> list[str]:
        names = (name for text in lists for name in ([text] if self._sheet.has(text) else text.split(",")))
        return list(dict.fromkeys(self.take(name, option, read) for name in names))

    def calipers(self, texts: Sequence[str]) -> Any:
        gaps: dict[str | None, float] = {}
        for part in (part for text in texts for part in (text.split(",") if text.count("=") > 1 else [text])):
            name, gap = _parts(_GAP, part, "--caliper", "a number or COLUMN=NUMBER")
            gaps[name and self.take(name, "--caliper", measures)] = float(gap.replace(",", "."))
        if None in gaps and len(gaps) > 1:
            raise InvalidInput("--caliper is for the distance or for columns, not both")
        return gaps.get(None, gaps or None)

    def quotas(self, texts: Sequence[str]) -> Any:
        quotas: dict[str, dict[Any, tuple[int, int]]] = {}
        for text in texts:
            name, value, least, most = _parts(_QUOTA, text, "--quota", "COLUMN:VALUE=MOST or =LEAST-MOST")
            name = self.take(name, "--quota", categories)
            quotas.setdefault(name, {})[self._level(name, value, "--quota")] = int(least or 0), int(most)
        return quotas or None

    def groups(self, text: str) -> str:
        name, _, value = (text, "", "") if self._sheet.has(text) else text.partition("=")
        name = self.take(name, "--between", categories)
        self._sheet.filled(self._sheet.header.index(name))
        if value:
            first = self._level(name, value, "--between")
            self.table[name] = [cell == first for cell in self.table[name]]
        return name

    def _level(self, name: str, text: str, option: str) -> Any:
        """The value of the cells that read as `text` does."""
        levels = dict(zip(self._sheet.texts(self._sheet.header.index(name)), self.table[name], strict=True))
        for spelling in (str, category, str.casefold):
            for own, level in levels.items():
                if own and spelling(own) == spelling(text.strip()):
                    return level
        cause = f"{option}: no row has {describe(text)} in the column {describe(name)}"
        raise self._sheet.source.error(None, f"{cause}; {nearest(text, levels)}")


def _parts(pattern: re.Pattern[str], text: str, option: str, form: str) -> tuple[Any, ...]:
    if (match := pattern.fullmatch(text)) is None:
        raise InvalidInput(f"{option} takes {form}, not {describe(text)}")
    return match.groups()


def _id_column(sheet: Sheet, used: Collection[str]) -> int | None:
    """By default the first column that has no other use, tells the rows apart, and holds no measurements."""
    for column, title in enumerate(sheet.header):
        is_id = not title or not {"id", "name"}.isdisjoint(words_of(title))
        texts = sheet.texts(column)
        could_name = title not in used and (is_id or not any(map(is_amount, texts)))
        if could_name and all(texts) and len(set(texts)) == len(texts):
            return column
        if could_name and title and is_id and any(texts):
            sheet.source.warn(
                None, f"{sheet.title(column)} has empty or repeated cells, so it cannot name the rows"
            )
    return None


def measures(sheet: Sheet, column: int) -> list[Any]:
    """A column of a distance or a caliper: numbers, dates as days, or else categories."""
    texts, title, source = sheet.filled(column), sheet.title(column), sheet.source
    lines = [line for line, _ in sheet.rows]
    known = {text for text in texts if not is_missing(text)}
    for line, text in zip(lines, texts, strict=True):
        if not text.isdigit() and _DATE_OR_TIME.fullmatch(text) and not _is_grouped(text):
            return _days(sheet, column, line)
    units = [match and is_number(match[1]) and match[2] for match in map(_WITH_UNIT.fullmatch, known)]
    if len(set(units)) == 1 and units[0]:
        texts = [text.removesuffix(units[0]).rstrip() for text in texts]
    elif not any(map(is_amount, known)):
        if known and all(text[0].isdigit() for text in known):
            source.warn(None, f"{title} is read as categories; if it holds numbers, write them without units")
        return categories(sheet, column)
    numerals, values = Numerals(source, sheet.delimiter, texts), []
    for line, text in zip(lines, texts, strict=True):
        if not is_amount(text):
            raise source.error(line, f"{title} holds numbers, but here it has {describe(text)}")
        number = numerals.read(line, text, title)
        if not -sys.float_info.max <= number <= sys.float_info.max:
            raise source.error(line, f"{describe(text)} is past the range of doubles")
        values.append(number if isinstance(number, int) else float(number))
    return values


def _is_grouped(text: str) -> bool:
    return is_number(text) and all(len(group) == 3 for group in re.split(r"[. ]", text.partition(",")[0])[1:])


def _days(sheet: Sheet, column: int, line: int) -> list[float]:
    """A column with a date in this line. Its cells must settle which number is the day."""
    texts, title = sheet.texts(column), sheet.title(column)
    readings, worst = [], 0
    for form in _DATE_FORMS:
        moments: list[datetime] = []
        with suppress(ValueError):
            for text in texts:
                moment = datetime.strptime(text, form) if form else datetime.fromisoformat(text)
                moments.append(moment.astimezone(UTC).replace(tzinfo=None) if moment.tzinfo else moment)
        worst = max(worst, len(moments))
        if len(moments) == len(texts) and moments not in readings:
            readings.append(moments)
    if len(readings) == 1:
        sheet.source.note(f"dates in {title}, counted in days")
        return [(moment - datetime(1970, 1, 1)) / timedelta(days=1) for moment in readings[0]]
    if readings:
        cause = f"the dates in {title} may have the day or the month first"
    else:
        line, cause = sheet.rows[worst][0], f"{describe(texts[worst])} in {title} is no date that can be read"
    raise sheet.source.error(line, f"{cause}; write dates as in 2024-12-31, and times as numbers")


def category(text: str) -> Hashable:
    """1 and 1.0 are one category, but 007 and 7 are two."""
    return text if (number := whole_number(text)) is None else number


def categories(sheet: Sheet, column: int) -> list[Any]:
    """An empty cell is None. Truth values, if all are such, are so in any case."""
    texts = sheet.texts(column)
    known = dict.fromkeys(filter(None, texts))
    values: dict[str, Any] = {text: _TRUTHS.get(text.lower()) for text in known}
    if None in values.values():
        values = {text: category(text) for text in known}
        if any(isinstance(value, str) for value in values.values()):
            values = {text: str(value) for text, value in values.items()}
        warn_of_spellings(sheet, column)
        for text in known:
            if is_missing(text) and text.lower() != "none":
                sheet.source.warn(None, f"{describe(text)} is read as a category of {sheet.title(column)}")
    return list(map(values.get, texts))
