"""GraphML. The reader of networkx would round weights to doubles, and its errors name no line."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.parsers import expat

from ..._base.limits import MAX_NESTING
from ..._model.numbers import describe
from ..text.numerals import is_number
from ..text.source import Source
from ..text.tables import names_a_weight, node_names
from .data import Attributes, Edge, GraphData, group_label
from .node_table import truth_value

_PARENTS = {
    "graphml": {""},
    "key": {"graphml"},
    "default": {"key"},
    "graph": {"graphml", "node", "edge"},
    "node": {"graph"},
    "edge": {"graph"},
}


@dataclass(slots=True)
class _Element:
    tag: str
    line: int
    attributes: dict[str, str]
    values: dict[str, str] = field(default_factory=dict)  # its data by key; for a key, its "default"


def parse_graphml(source: Source, weight: str | None) -> Iterator[GraphData]:
    document = _Document(source)
    if not document.graphs:
        raise source.error(source.last_line, "the GraphML file has no graph")
    for nodes, edges in document.graphs:
        yield _graph(document, nodes, edges, weight)


class _Document:
    """The keys, and the nodes and edges of each top-level graph with those of the graphs nested in it."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.keys: dict[str, _Element] = {}
        self.graphs: list[tuple[list[_Element], list[_Element]]] = []
        self._open = [_Element("", 0, {})]
        self._text: list[str] = []
        text = source.text.lstrip()
        self._skipped_lines = source.text.count("\n", 0, len(source.text) - len(text))
        self._parser = parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self._text.append
        parser.EntityDeclHandler = parser.SkippedEntityHandler = self._refuse_entity
        try:
            parser.Parse(text, True)
        except expat.ExpatError as error:
            cause = expat.ErrorString(error.code)
            hint = "; the file may be truncated" if cause.startswith(("no element", "unclosed")) else ""
            raise source.error(error.lineno + self._skipped_lines, f"bad XML: {cause}{hint}") from None

    @property
    def _line(self) -> int:
        return self._parser.CurrentLineNumber + self._skipped_lines

    def _refuse_entity(self, *_: object) -> None:
        raise self.source.error(self._line, "XML entities of the file's own are not supported")

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        source, parent = self.source, self._open[-1]
        element = _Element(name.rpartition(":")[2], self._line, attributes)
        if parent.tag in ("data", "default", "foreign"):
            element.tag = "foreign"
        self._open.append(element)
        self._text.clear()
        if len(self._open) > MAX_NESTING + 1:
            raise source.error(element.line, f"elements are nested past the limit of {MAX_NESTING}")
        if element.tag in ("hyperedge", "locator"):
            raise source.error(element.line, f"<{element.tag}> is not supported")
        known = element.tag in ("data", "desc", "port", "foreign") and parent.tag
        if not known and parent.tag not in _PARENTS.get(element.tag, ()):
            raise source.error(element.line, f"the element {describe(name)} does not belong here in GraphML")
        if element.tag == "key":
            self.keys[self.required(element, "id")] = element
        elif element.tag == "graph" and parent.tag == "graphml":
            self.graphs.append(([], []))
        elif element.tag == "node":
            self.graphs[-1][0].append(element)
        elif element.tag == "edge":
            default = parent.attributes.get("edgedefault", "").lower() == "directed"
            attributes.setdefault("directed", str(default))
            self.graphs[-1][1].append(element)

    def _end(self, name: str) -> None:
        element = self._open.pop()
        if element.tag in ("data", "default"):
            key = "default" if element.tag == "default" else self.required(element, "key")
            if element.tag == "data" and key not in self.keys:
                raise self.source.error(element.line, f"the key {describe(key)} is not declared")
            self._open[-1].values[key] = "".join(self._text).strip()

    def required(self, element: _Element, attribute: str) -> str:
        if attribute not in element.attributes:
            raise self.source.error(element.line, f"this <{element.tag}> has no {attribute}")
        return element.attributes[attribute]

    def keys_by_name(self, tag: str) -> dict[str, list[str]]:
        """The keys for nodes or edges. networkx writes one key for each type that an attribute takes."""
        keys: dict[str, list[str]] = {}
        for identifier, key in self.keys.items():
            if key.attributes.get("for", "all") in (tag, "all"):
                keys.setdefault(key.attributes.get("attr.name", identifier).lower(), []).append(identifier)
        return keys

    def value(self, element: _Element, keys: list[str]) -> str:
        for key in keys:
            if key in element.values:
                return element.values[key]
        return next(filter(None, (self.keys[key].values.get("default") for key in keys)), "")

    def weight_keys(self, keys: dict[str, list[str]], chosen: str | None) -> list[str]:
        if chosen is not None and chosen.lower() not in keys:
            raise self.source.error(None, f"the edges have no attribute {describe(chosen)}")
        if (name := (chosen or "weight").lower()) in keys:
            return keys[name]
        names = list(filter(names_a_weight, keys))
        if len(names) > 1:
            cause = (
                f"both {describe(names[0])} and {describe(names[1])} could be the weight; rename one of them"
            )
            raise self.source.error(self.keys[keys[names[1]][0]].line, cause)
        return keys[names[0]] if names else []


def _graph(
    document: _Document, nodes: list[_Element], edges: list[_Element], weight: str | None
) -> GraphData:
    source = document.source
    declared: dict[str, _Element] = {}
    for node in nodes:
        if declared.setdefault(document.required(node, "id"), node) is not node:
            raise source.error(node.line, f"a second node has the id {describe(node.attributes['id'])}")
    names = node_names(source, declared)
    if len(set(names.values())) < len(names):
        names = {name: name for name in names}
    links: list[Edge] = []
    data = GraphData(list(names.values()), links)
    keys = document.keys_by_name("node")
    weight_keys = keys.get("weight") or keys.get("cost", [])
    data.terminals = [] if "terminal" in keys else None
    for name, node in declared.items():
        if attributes := _node_attributes(document, node, keys, weight_keys):
            data.node_attributes[names[name]] = attributes
        if data.terminals is not None and truth_value(
            source, node.line, document.value(node, keys["terminal"])
        ):
            data.terminals.append(names[name])

    keys = document.keys_by_name("edge")
    weight_keys = document.weight_keys(keys, weight)
    for edge in edges:
        ends = [document.required(edge, end) for end in ("source", "target")]
        for end in ends:
            if end not in names:
                raise source.error(edge.line, f"the node {describe(end)} is not declared")
        directed = truth_value(source, edge.line, edge.attributes["directed"])
        if links and directed != data.arcs:
            raise source.error(edge.line, "the graph mixes directed and undirected edges")
        data.arcs = directed
        attributes = {}
        if text := document.value(edge, weight_keys):
            attributes["weight"] = source.number(edge.line, text)
        if text := document.value(edge, keys.get("label", [])):
            attributes["label"] = group_label(text)
        links.append((names[ends[0]], names[ends[1]], attributes))
    _warn_of_missing_weights(document, edges, links, keys)
    return data


def _node_attributes(
    document: _Document, node: _Element, keys: dict[str, list[str]], weight_keys: list[str]
) -> Attributes:
    attributes: Attributes = {}
    if text := document.value(node, weight_keys):
        attributes["weight"] = document.source.number(node.line, text)
    if text := document.value(node, keys.get("class", [])):
        attributes["class"] = text
    point = [document.value(node, keys.get(axis, [])) for axis in "xy"]
    if all(point):
        attributes["pos"] = tuple(document.source.number(node.line, text) for text in point)
    return attributes


def _warn_of_missing_weights(
    document: _Document, edges: list[_Element], links: list[Edge], keys: dict[str, list[str]]
) -> None:
    bare = [edge for edge, link in zip(edges, links, strict=True) if "weight" not in link[2]]
    if 0 < len(bare) < len(edges):
        document.source.warn(bare[0].line, "this edge has no weight, so it counts as 1")
    elif bare:
        for name, identifiers in keys.items():
            if name not in ("id", "label") and is_number(document.value(bare[0], identifiers)):
                doubt = f"the attribute {describe(name)} is ignored; if it holds weights, name it weight"
                document.source.warn(bare[0].line, doubt)
