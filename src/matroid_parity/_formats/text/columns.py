"""What the names of columns and attributes say, and which of them holds the weights."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import lru_cache
from typing import TypeVar

from ..._model.numbers import describe
from .numerals import is_quantity
from .source import Source

Column = TypeVar("Column")

_SURE_WORDS = {"weight", "weights", "wt", "cost", "costs", "length", "distance", "dist", "price", "profit"}
_WEIGHT_WORDS = {*_SURE_WORDS, "value", "score", "km", "miles"}
_SURE_NAME = re.compile(rf"w|km|miles|.*weight|(?:edge|total)?(?:{'|'.join(_SURE_WORDS)})(?:km|m|mi|miles)?")
_IDENTIFIERS = {"id", "index", "key", "suid", "osmid"}
_NAMING_WORDS = {*_IDENTIFIERS, "name", "label", "code", "no", "nr", "number", "node", "point"}
_NUMBERED = re.compile(r"(V|X|Var|Column|)([0-9]{1,9})")
_REMEMBERED = 256  # names; the search for a header looks at each of them many times
_LISTED = 6  # names in one message


@lru_cache(maxsize=_REMEMBERED)
def words_of(name: str) -> tuple[str, ...]:
    """The words of a column's name, in lower case: "edgeWeight (km)" has edge, weight and km."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", unicodedata.normalize("NFKC", name[:200]))
    return tuple(re.findall(r"[^\W_]+", spaced.casefold()))


@lru_cache(maxsize=_REMEMBERED)
def key_of(name: str) -> str:
    """A column's name without its case, spacing, punctuation or bracketed unit."""
    return "".join(words_of(re.split(r"(?<=.)[(\[]", name[:200])[0]))


def names_a_weight(name: str) -> bool:
    return key_of(name) == "w" or not _WEIGHT_WORDS.isdisjoint(words_of(name))


def is_identifier(name: str) -> bool:
    """Whether a column such as id, Name or stop_no names its rows."""
    return any(word in _NAMING_WORDS for word in words_of(name)[-1:])


def counts(texts: Sequence[str], starts: Iterable[int] = (0, 1)) -> bool:
    """Whether these are 0, 1, 2... or 1, 2, 3..., as pandas and spreadsheets number rows and columns."""
    return any(all(text == str(number) for number, text in enumerate(texts, first)) for first in starts)


def is_numbering(names: Sequence[str]) -> bool:
    """Whether a program made up these names for want of any: 0, 1, 2... or V1, V2, V3..."""
    matches = list(filter(None, map(_NUMBERED.fullmatch, names)))
    stems = {match[1] for match in matches}
    return len(matches) == len(names) and len(stems) == 1 and counts([match[2] for match in matches])


def listed(names: Iterable[str]) -> str:
    names = list(names)
    rest = f" and {len(names) - _LISTED:,} more" * (len(names) > _LISTED)
    return ", ".join(map(describe, names[:_LISTED])) + rest


def choose_weight(
    source: Source,
    line: int | None,
    names: Mapping[Column, str],
    texts: Callable[[Column], Iterable[str]],
    chosen: str | None = None,
    *,
    noun: str = "column",
    has_option: bool = False,
) -> Column | None:
    """The column named `chosen`, or by default like a weight, among those that have no other meaning.

    The others are named: in a note, or in a warning if they hold numbers and the choice is not sure.
    `has_option` says that the user can choose.
    """
    option = " or give --weight-column" * has_option
    tests: list[Callable[[str], bool]]
    if chosen is None:
        tests = ["weight".__eq__, lambda name: name.lower() == "weight"]
        tests += [lambda name: key_of(name) == "weight", names_a_weight]
    else:
        tests = [lambda name: name == chosen, lambda name: words_of(name) == words_of(chosen)]
    found = next(filter(None, ([c for c, name in names.items() if test(name)] for test in tests)), [])
    if chosen is not None and not found:
        known = f"; the file has {listed(names.values())}" * bool(names)
        raise source.error(line, f"no {noun} is named {describe(chosen)}{known}")
    if len(found) > 1:
        both = " and ".join(describe(names[column]) for column in found[:2])
        raise source.error(line, f"both {both} could be the weight; rename one of them{option}")
    others = {column: name for column, name in names.items() if column not in found}
    if others:
        source.note(f"ignored: {listed(others.values())}")
    if chosen is None and not (found and _SURE_NAME.fullmatch(key_of(names[found[0]]))):
        taken = f", and {describe(names[found[0]])} is taken as the weight" if found else ""
        for column, name in others.items():
            if key_of(name) not in _IDENTIFIERS and any(map(is_quantity, texts(column))):
                doubt = f"the {noun} {describe(name)} is ignored{taken}"
                source.warn(line, f"{doubt}; if it holds weights, name it weight{option}")
    return found[0] if found else None


def weights_from(name: str | None, noun: str = "column") -> str:
    return "no weights" if name is None else f"weights from the {noun} {describe(name)}"
