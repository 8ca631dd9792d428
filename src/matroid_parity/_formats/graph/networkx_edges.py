"""networkx's edge lists: each line is two nodes and then a dictionary, as Python prints it."""

from __future__ import annotations

import re
from itertools import chain

from ..._model.numbers import describe
from ..text.columns import choose_weight, weights_from
from ..text.source import Source
from .data import Attributes, GraphData
from .edge_table import listed_graph

_FIRST_LINE = re.compile(
    r"\A(?:(?:[#%].*+)?\n\s*+)*+[^{\n]+?(?<![ \t])([ \t]*[,;:|][ \t]*|[ \t]+)\{.*\}[ \t]*$", re.M
)
_SIMPLE_ITEM = re.compile(r"'([^'\\]+)': ([-+.\w]+(?:\([^()']*\))?|'[^'\\]*')(?:, |$)|.+")  # or else the rest
_TOKEN = re.compile(r"""'(?:[^'\\]|\\.)*+'|"(?:[^"\\]|\\.)*+"|[^'"()\[\]{},:]+|.""")
_CALL = re.compile(r"([\w.]+)\((.*)\)")
_BLANK_SEPARATED = re.compile(r'"[^"]*"|\([^()]*\)|\S+')  # a node of a grid is a tuple, with a space in it


def networkx_delimiter(source: Source) -> str | None:
    """What parts the nodes and the dictionary, or None if this is another kind of file."""
    match = source.text.rstrip().endswith("}") and _FIRST_LINE.match(source.head)
    return (match[1].strip(" ") or " ") if match else None


def parse_networkx_edges(source: Source, delimiter: str, weight: str | None) -> GraphData:
    lines: list[int] = []
    tails, heads, rows = [], [], []
    for line, text in source.lines():
        text = text.strip()
        if text.startswith(("#", "%", "//")):
            if text.endswith("}"):
                source.warn(line, "skipped as a comment; if it is an edge, rename its first node")
        elif text:
            ends, brace, items = text.partition("{")
            nodes = _nodes(ends, delimiter)
            if len(nodes) != 2 or not brace or not items.endswith("}"):
                hint = "; if a name holds the delimiter, write the file with another" * (len(nodes) > 2)
                cause = f"expected two nodes and a dictionary, not {describe(text)}{hint}"
                raise source.error(line, cause)
            lines.append(line)
            tails.append(nodes[0])
            heads.append(nodes[1])
            rows.append(_items(source, line, items[:-1]))

    keys = dict.fromkeys(chain.from_iterable(rows))

    def texts(name: str | None) -> list[str]:
        found = [row.get(name, "") for row in rows] if name in keys else []
        return [_plain(text) if text.endswith((")", "'", '"')) else text for text in found]

    names = {name: name for name in keys if name != "label" or weight == name}
    chosen = choose_weight(source, None, names, texts, weight, noun="attribute", has_option=True)
    weights = texts(chosen) or [""] * len(rows)
    if any(weights) and not all(weights):
        source.warn(lines[weights.index("")], "this edge has no weight, so it counts as 1")
    attributes: list[Attributes] = [
        {"weight": source.number(line, text)} if text else {}
        for line, text in zip(lines, weights, strict=True)
    ]
    data = listed_graph(source, tails, heads, attributes, texts(None if chosen == "label" else "label"))
    data.weights = weights_from(chosen, "attribute")
    return data


def _nodes(text: str, delimiter: str) -> list[str]:
    if delimiter != " ":
        return [name for part in text.split(delimiter) if (name := part.strip())]
    if '"' in text or "(" in text:
        return [name.strip('"') for name in _BLANK_SEPARATED.findall(text)]
    return text.split()


def _items(source: Source, line: int, text: str) -> dict[str, str]:
    """The text of each value, by its key."""
    items = dict(_SIMPLE_ITEM.findall(text))
    if "" not in items:
        return items
    parts: list[list[str]] = [[]]  # a key, its value, a key...
    depth = 0
    for token in _TOKEN.findall(text):
        depth += (token in ("(", "[", "{")) - (token in (")", "]", "}"))
        if depth == 0 and token == ",:"[len(parts) % 2]:
            parts.append([])
        else:
            parts[-1].append(token)
    if depth or len(parts) % 2:
        raise source.error(line, f"{describe('{' + text + '}')} is not a dictionary")
    words = ["".join(tokens).strip() for tokens in parts]
    return dict(zip(map(_plain, words[::2]), words[1::2], strict=True))


def _plain(text: str) -> str:
    """The number in Fraction(7, 2), Decimal('1.5') or np.float64(2.0), and the text in quotes."""
    if call := _CALL.fullmatch(text):
        text = call[2].replace(", ", "/") if call[1] in ("Fraction", "mpq") else call[2]
    return text[1:-1] if text[:1] in ("'", '"') and text[0] == text[-1] else text
