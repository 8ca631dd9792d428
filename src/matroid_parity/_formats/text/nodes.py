"""The nodes that the texts of a file, or the words of a command, stand for."""

from __future__ import annotations

import re
import unicodedata
import warnings
from collections.abc import Container, Hashable, Iterable, Mapping
from typing import Any

from ..._errors import InvalidInput
from ..._model.numbers import describe
from .numerals import is_error
from .source import Source

_WHOLE = re.compile(r"(0|-?[1-9][0-9]{0,99})(?:[.,]0+)?")
_SCIENTIFIC = re.compile(r"(-?[0-9])(?:\.([0-9]{1,40}))?[eE]\+([0-9]{2})")


def whole_number(text: str) -> int | None:
    """The integer in 12, or in 12.0 and 1.2e+01 as programs write it. 007 is a name, and not 7."""
    if match := _WHOLE.fullmatch(text):
        return int(match[1])
    if match := _SCIENTIFIC.fullmatch(text):
        decimals, exponent = (match[2] or "").rstrip("0"), int(match[3])
        if len(decimals) <= exponent:
            return int(match[1] + decimals.ljust(exponent, "0"))
    return None


def node_names(source: Source, texts: Iterable[str]) -> dict[str, Hashable]:
    """The node that each text means: an integer if all are integers, and otherwise the text itself."""
    numbers = {text: whole_number(text) for text in dict.fromkeys(texts)}
    if None not in numbers.values():
        return dict(numbers)
    for text in list(filter(is_error, numbers))[:1]:
        source.warn(None, f"{describe(text)} is read as a node, but it looks like a failed formula")
    spellings: dict[Hashable, str] = {}
    for text, number in numbers.items():
        plain = unicodedata.normalize("NFKC", text).casefold() if number is None else str(number)
        other = spellings.setdefault(" ".join(plain.lstrip("0").rstrip(".").split()), text)
        if other != text and max(len(text), len(other)) > 1:
            source.warn(None, f"{describe(other)} and {describe(text)} are read as two different nodes")
            break
    return {text: text for text in numbers}


class NodeFinder:
    """Finds nodes by their ids, and failing that by the `names` that their file gives them."""

    def __init__(self, nodes: Container[Hashable], names: Mapping[Hashable, str]) -> None:
        self._nodes = nodes
        self._bearers: dict[str, list[Hashable]] = {}
        for node, name in names.items():
            self._bearers.setdefault(name, []).append(node)

    def find(self, text: str) -> Hashable | None:
        plain = unicodedata.normalize("NFC", text.strip())
        named = self._bearers.get(plain, [])
        for node in (text, plain, whole_number(plain)):
            if node in self._nodes:
                if named and node not in named:
                    doubt = (
                        f"{describe(text)} is taken as an id, but it is also the name of {describe(named[0])}"
                    )
                    warnings.warn(doubt, stacklevel=2)
                return node
        if len(named) > 1:
            both = f"{describe(named[0])} and {describe(named[1])}"
            raise InvalidInput(f"{describe(text)} is the name of both {both}; give one of these ids")
        return named[0] if named else None


def nodes_named(graph: Any, words: Iterable[str]) -> list[Hashable]:
    """The nodes that words on the command line mean."""
    finder = NodeFinder(graph, {node: name for node, name in graph.nodes(data="name") if name is not None})
    nodes = []
    for word in words:
        if (node := finder.find(word)) is None:
            raise InvalidInput(f"{describe(word)} is not a node of the graph")
        nodes.append(node)
    return nodes
