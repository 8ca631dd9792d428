"""SPICE-style netlists of resistors, inductors, capacitors, sources, gyrators and ideal transformers."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from .._base.collector import collector_paused
from .._base.files import FilePath
from .._errors import InvalidInput
from .._model.numbers import describe
from .text.source import Source, counted

Element = tuple[Any, ...]  # (kind, port) or (kind, port, port)
Card = tuple[int, list[str]]

# What a letter means here, and what it means in SPICE, where the element must have a value.
_TWO_PORTS = {"G": ("gyrator", "controlled source"), "T": ("transformer", "transmission line")}
_BLOCK_ENDS = {".control": ".endc", ".subckt": ".ends"}
_UNSUPPORTED_COMMANDS = {".include", ".inc", ".lib", ".if", ".alter", ".connect"}
# LTspice's parasitic parts: those in series with the element, and those across all of it.
_IN_SERIES, _ACROSS = ("rser", "lser"), ("rpar", "cpar")
_PARASITICS = {*_IN_SERIES, *_ACROSS, "rlshunt"}
_COMMENT = re.compile(r"^[*#].*|(?:;|//|(?<!\S)\$(?!\S)).*")
# Brackets part the fields, except within a name such as KiCad's Net-(R1-1) or Net-(U1-IN(+)).
_FIELD = re.compile(r"[^\s,=()]++(?:\((?:[^\s,=()]|\([^\s,=()]*+\))*+\)[^\s,=()]*+)*+")
_END = re.compile(r"^[ \t]*\.end[ \t]*$", re.IGNORECASE | re.MULTILINE)
_AFTER_NAME = re.compile(r"^([^\s(]+)(?=\()")
_DESIGNATOR = re.compile(r"[A-Za-z]{1,2}_?[0-9]+[A-Za-z]?")
_VALUE = re.compile(r"[+-]?\.?[0-9]|[{']|(?:dc|ac|sin|sine|pulse|pwl|exp)(?:$|\()", re.IGNORECASE)
# Qucs puts the type before the name, and the first letter of one such as VCVS or Lib would mislead.
_QUCS_TWO_TERMINALS = re.compile(r"(?:[RLC]|[VI](?:dc|ac|pulse|rect|exp|noise|file)|IProbe):")
# A constant, as in 4.7k, 4k7, 0e0 or {1µF}. Its digits before the exponent tell whether it is zero.
_CONSTANT = re.compile(
    r"""[{'"]?[+-]?([0-9]++\.?[0-9]*+|\.[0-9]++)(?:e[+-]?[0-9]++[^\W\d]*+|[^\W\d]*+([0-9]*+))[}'"]?""", re.I
)


@collector_paused()
def read_netlist(path: FilePath, *, encoding: str | None = None) -> dict[str, Element]:
    """The elements of a SPICE-style netlist by name, as `network_order` takes them.

    Node names are put in lower case, and "gnd" is "0". Element values are not kept.
    """
    source = Source.read(path, encoding)
    cards = list(_element_cards(source))
    title = cards.pop(0) if cards and _is_title(source, cards) else None
    elements: dict[str, Element] = {}
    names = set()
    for line, words in cards:
        parts = (
            _with_parasitics(source, line, words)
            if words[4:]
            else [(words[0], _element(source, line, words))]
        )
        for name, element in parts:
            if name.casefold() in names:
                raise source.error(line, f"a second element named {describe(name)}")
            names.add(name.casefold())
            elements[name] = element
        if words[0][0] in "RLCrlc" and words[3:] and _is_zero(words[3]):
            source.warn(line, f"{describe(words[0])} is zero, but values are taken as generic")
    if not elements:
        raise source.error(source.last_line, "the netlist has no elements")
    nodes = {node for element in elements.values() for port in element[1:] for node in port}
    size = f"a netlist: {counted(len(elements), 'element')}, {counted(len(nodes), 'node')}"
    source.report(size, f"line {title[0]} is the title" if title else "")
    return elements


def _cards(source: Source) -> list[Card]:
    """The fields of each line, joined with those of the lines that continue it."""
    cards: list[Card] = []
    for line, text in source.lines():
        text = _COMMENT.sub("", text.strip())
        if text.startswith("+"):
            if not cards:
                raise source.error(line, "there is no line for this one to continue")
            cards[-1][1].extend(_FIELD.findall(text, 1))
        elif words := _FIELD.findall(_AFTER_NAME.sub(r"\1 ", text) if "(" in text else text):
            cards.append((line, words))
    return cards


def _element_cards(source: Source) -> Iterator[Card]:
    cards = iter(_cards(source))
    open_blocks: list[str] = []
    for line, words in cards:
        command = words[0].lower()
        if command in _BLOCK_ENDS:
            open_blocks.append(_BLOCK_ENDS[command])
        elif open_blocks:
            if command == open_blocks[-1]:
                open_blocks.pop()
        elif command == ".end":
            if extra := next(cards, None):
                source.warn(extra[0], "the text after .end is ignored")
            return
        elif command in _UNSUPPORTED_COMMANDS:
            raise source.error(line, f"{command} is not supported; write out every element in this file")
        elif not command.startswith("."):
            yield line, words
    if open_blocks:
        raise source.error(source.last_line, f"the file ends without {open_blocks[-1]}; it may be truncated")


def _is_title(source: Source, cards: list[Card]) -> bool:
    """In SPICE the first line is a title. People often leave it out, and a title may begin with R, L or C."""
    line, words = cards[0]
    if line != next(number for number, text in source.lines() if text.strip()):
        return False  # a comment or a command came first
    others = {_node(word) for _, other in cards[1:] for word in other[1:5]}
    joined = sum(_node(word) in others for word in words[1:3])  # of its two nodes
    designated = _DESIGNATOR.fullmatch(words[0]) is not None  # as R1 is, and Lab3 is not
    numbered = re.fullmatch(r"[A-Za-z]\w*[0-9]\w*", words[0]) is not None
    valued = bool(words[3:] and _VALUE.match(words[3]))
    whole = _END.search(source.text) is not None  # a file for SPICE, which has a title
    try:
        only_nodes = len(words) == 2 * len(_element(source, line, words)) - 1
    except InvalidInput:  # a faulty element is reported, not skipped
        if designated + joined + (numbered and not whole) >= 3:
            return False
        is_element = False
    else:
        # A line with no value is out of place among elements that all have one.
        bare = only_nodes and (not cards[1:] or any(len(card) == 3 for _, card in cards[1:]))
        if joined == 2:
            is_element = numbered or valued or (only_nodes and (bare or not whole))
        elif whole:
            is_element = designated and (valued or bare)
        elif designated:
            is_element = valued or only_nodes or joined > 0
        else:
            is_element = (valued and (numbered or joined > 0)) or (numbered and bare)
    if is_element and whole:
        source.warn(line, "this line is read as an element, though SPICE would skip it as the title")
    elif not is_element and (joined == 2 or (joined and (valued or (numbered and not whole)))):
        source.warn(line, "this line is skipped as the title; if it is an element, put a title above it")
    return not is_element


def _element(source: Source, line: int, words: list[str]) -> Element:
    name, kind = describe(words[0]), words[0][0].upper()
    if kind not in ("R", "L", "C", "V", "I", *_TWO_PORTS):
        raise source.error(
            line, f"the element {name} is not supported; names begin with R, L, C, V, I, G or T"
        )
    if source.text.startswith("# Qucs") and not _QUCS_TWO_TERMINALS.match(words[0]):
        raise source.error(
            line, f"the element {name} is not supported; of Qucs, only R, L, C and sources are"
        )
    count = 4 if kind in _TWO_PORTS else 2
    nodes, rest = list(map(_node, words[1 : 1 + count])), [word.lower() for word in words[1 + count :]]
    if len(nodes) < count:
        raise source.error(line, f"the element {name} needs {count} nodes, but has {len(nodes)}")
    if kind in _TWO_PORTS and rest and _TWO_PORTS[kind][0] not in rest:
        ours, theirs = _TWO_PORTS[kind]
        raise source.error(
            line,
            f"in SPICE, {name} is a {theirs}, which is not supported; for a {ours}, add the word '{ours}'",
        )
    return kind, *zip(nodes[::2], nodes[1::2], strict=True)


def _with_parasitics(source: Source, line: int, words: list[str]) -> list[tuple[str, Element]]:
    """The element, and one such as L1.Rser for each of its parasitic parts that is not zero."""
    name, element = words[0], _element(source, line, words)
    settings = {key: _is_zero(value) for key, value in pairwise(map(str.lower, words[3:]))}
    parts = [key for key, zero in settings.items() if key in _PARASITICS and not zero]
    for part in parts:
        if settings[part] is None:
            doubt = f"{describe(f'{name}.{part.title()}')} is an expression, and is taken not to be zero"
            source.warn(line, f"{doubt}; write its number to say which")
    if not parts:
        return [(name, element)]
    kind, (start, end), *more = element
    if more:
        raise source.error(line, f"{describe(name)} has parasitic parts; write them as elements of their own")
    source.note("parasitic parts are elements of their own")
    ports = {part: (start, end) for part in parts if part in _ACROSS}
    for part in _IN_SERIES:
        if part in parts:
            inner = f"{name}={part}".casefold()  # no node of the file has this sign in its name
            ports[part], start = (start, inner), inner
    if "rlshunt" in parts and "lser" in parts:
        ports["rlshunt"] = ports["lser"]
    added = [(f"{name}.{part.title()}", (part[0].upper(), port)) for part, port in ports.items()]
    return [(name, (kind, (start, end))), *added]


def _is_zero(value: str) -> bool | None:
    """None for an expression, or for the first word of one."""
    constant = _CONSTANT.fullmatch(value)
    if constant is None or (value[0] in "{'\"") != (value[-1] in "}'\""):
        return None
    return not "".join(constant.groups("")).strip("0.")


def _node(word: str) -> str:
    name = word.casefold()
    return "0" if name == "gnd" else name
