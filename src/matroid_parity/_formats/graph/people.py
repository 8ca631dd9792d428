"""A table with a row for each person is no graph, though its columns may pass for ends and weights."""

from __future__ import annotations

from ..text.columns import is_identifier, is_numbering, words_of
from ..text.headerless import has_index
from ..text.numerals import is_amount, is_missing
from ..text.tables import Table
from .edge_table import paired_columns

ADVICE = "if each row is a person or a thing to be paired, use the subcommand pair, or pair_rows"

_TRAITS = {"age", "sex", "gender", "height", "bmi", "income", "elo", "rating", "rank", "grade", "score"}


class Roster:
    """A table under a header that names no ends, seen as a row for each person."""

    def __init__(self, table: Table) -> None:
        rows = table.rows if not table.header and len(table.rows) > 2 else []
        start = int(has_index(rows))
        self._names = rows[0][1][start:] if rows else []
        if len(self._names) < 2 or any(map(is_amount, self._names)) or not all(self._names):
            self._names = []
        self._columns = [table.texts(start + j)[1:] for j in range(min(len(self._names), 4))]

    @property
    def is_plausible(self) -> bool:
        """Whether the first row is a header, and one of the first two columns tells the rows apart."""
        names = self._names
        if not names or paired_columns(names) or is_numbering(names) or "interaction" in names:
            return False
        first, second = self._columns[:2]
        named = any(map(is_identifier, names[:2]))
        shared = set(first).intersection(second)  # as in a graph, though numbers may recur by chance
        if shared and not (all(map(is_amount, shared)) and (named or self.has_traits)):
            return False
        is_header = named or any(map(_holds_numbers, self._columns))
        return is_header and (_tells_apart(first) or _tells_apart(second))

    @property
    def has_traits(self) -> bool:
        return any(map(_is_trait, self._names))

    @property
    def is_certain(self) -> bool:
        """Whether the edges of a plausible roster would run from people to their ratings."""
        people, numbers = self._columns[:2]
        lone_number = len(self._names) == 2 and not _holds_numbers(people)
        return (lone_number or _is_trait(self._names[1])) and _tells_apart(people) and _holds_numbers(numbers)


def _is_trait(name: str) -> bool:
    return not _TRAITS.isdisjoint(words_of(name))


def _holds_numbers(texts: list[str]) -> bool:
    return any(map(is_amount, texts)) and all(is_amount(text) or is_missing(text) for text in texts)


def _tells_apart(texts: list[str]) -> bool:
    """A few people may share a name."""
    return 10 * len(set(texts)) >= 9 * len(texts)
