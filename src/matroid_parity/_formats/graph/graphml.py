"""GraphML. The reader of networkx would round weights to doubles, and its errors name no line."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from itertools import chain
from xml.parsers import expat

from ..._base.limits import MAX_NESTING
from ..._model.numbers import describe
from ..text.columns import choose_weight, listed, weights_from
from ..text.nodes import node_names
from ..text.source import Source
from .data import Attributes, Edge, GraphData, group_label
from .node_table import truth_value
from .streets import DEGREES, add_streets, street_columns

_PARENTS = {
    "graphml": {""},
    "key": {"graphml"},
    "default": {"key"},
    "graph": {"graphml", "node", "edge"},
    "node": {"graph"},
    "edge": {"graph"},
}
_NAME_KEYS = ("name", "shared name", "_nx_name", "label", "node label")  # in order of preference
_AXES = (("x", "y"), ("lon", "lat"), ("longitude", "latitude"))  # likewise; the others are for maps
_DRAWN = "drawn label"  # stands for the key of the text that yEd shows on a node or an edge


@dataclass(slots=True)
class _Element:
    tag: str
    line: int
    attributes: dict[str, str]
    values: dict[str, str] = field(default_factory=dict)  # its data by key; for a key, its "default"
    is_label: bool = False


def parse_graphml(source: Source, weight: str | None) -> Iterator[GraphData]:
    document = _Document(source)
    if not document.graphs:
        raise source.error(source.last_line, "the GraphML file has no graph")
    for graph, nodes, edges in document.graphs:
        yield _graph(document, graph, nodes, edges, weight)


class _Document:
    """The keys, and the nodes and edges of each top-level graph with those of the graphs nested in it."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.keys: dict[str, _Element] = {}
        self.graphs: list[tuple[_Element, list[_Element], list[_Element]]] = []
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
            if parent.is_label:  # its text comes before its settings
                self._take_label()
            element.is_label, element.tag = element.tag in ("NodeLabel", "EdgeLabel"), "foreign"
        self._open.append(element)
        self._text.clear()
        if len(self._open) > MAX_NESTING + 1:
            raise source.error(element.line, f"elements are nested past the limit of {MAX_NESTING}")
        if element.tag in ("hyperedge", "locator"):
            raise source.error(element.line, f"<{element.tag}> is not supported")
        if not parent.tag and element.tag != "graphml":
            cause = f"this is XML with the root {describe(name)}, and not GraphML; save it as CSV or GraphML"
            raise source.error(element.line, cause)
        known = element.tag in ("data", "desc", "port", "foreign") and parent.tag
        if not known and parent.tag not in _PARENTS.get(element.tag, ()):
            raise source.error(element.line, f"the element {describe(name)} does not belong here in GraphML")
        if element.tag == "key":
            self.keys[self.required(element, "id")] = element
        elif element.tag == "graph" and parent.tag == "graphml":
            self.graphs.append((element, [], []))
        elif element.tag == "node":
            self.graphs[-1][1].append(element)
        elif element.tag == "edge":
            default = parent.attributes.get("edgedefault", "").lower() == "directed"
            attributes.setdefault("directed", str(default))
            self.graphs[-1][2].append(element)

    def _end(self, name: str) -> None:
        element = self._open.pop()
        if element.is_label:
            self._take_label()
        elif element.tag in ("data", "default"):
            key = "default" if element.tag == "default" else self.required(element, "key")
            if element.tag == "data" and key not in self.keys:
                raise self.source.error(element.line, f"the key {describe(key)} is not declared")
            self._open[-1].values[key] = "".join(self._text).strip()

    def _take_label(self) -> None:
        owner = next(element for element in reversed(self._open) if element.tag not in ("data", "foreign"))
        if text := " ".join("".join(self._text).split()):
            owner.values.setdefault(_DRAWN, text)

    def required(self, element: _Element, attribute: str) -> str:
        if attribute not in element.attributes:
            raise self.source.error(element.line, f"this <{element.tag}> has no {attribute}")
        return element.attributes[attribute]


class _Attributes:
    """Those of nodes or of edges, by their names: in lower case, unless only case tells two apart.

    networkx writes a key for each type that an attribute takes. Some programs use a key on other elements
    than they declare it for, and there it has no default.
    """

    def __init__(self, document: _Document, tag: str, elements: list[_Element]) -> None:
        used = set(chain.from_iterable(element.values for element in elements))
        self.keys: dict[str, list[str]] = {}
        self._defaults: dict[str, str] = {}
        names = {label: key.attributes.get("attr.name", label) for label, key in document.keys.items()}
        spellings = Counter(map(str.lower, {names[label] for label in used & names.keys()}))
        for identifier, key in document.keys.items():
            declared = key.attributes.get("for", "all") in (tag, "all")
            name = names[identifier]
            name = name if spellings[name.lower()] > 1 else name.lower()
            if declared and key.values.get("default"):
                self._defaults.setdefault(name, key.values["default"])
            wanted = identifier in used or name in self._defaults or (declared and name == "terminal")
            if wanted and "yfiles.type" not in key.attributes:
                self.keys.setdefault(name, []).append(identifier)
        self.drawn = _DRAWN in used and "label" not in self.keys
        if self.drawn:
            self.keys["label"] = [_DRAWN]
        self._elements = elements

    def texts(self, name: str | None) -> list[str]:
        """The value for each element, which is empty where there is none."""
        texts = [self._defaults.get(name or "", "")] * len(self._elements)
        for key in reversed(self.keys.get(name or "", [])):
            texts = [
                element.values.get(key, text) for element, text in zip(self._elements, texts, strict=True)
            ]
        return texts


def _graph(
    document: _Document, graph: _Element, nodes: list[_Element], edges: list[_Element], weight: str | None
) -> GraphData:
    source = document.source
    declared: dict[str, _Element] = {}
    for node in nodes:
        if declared.setdefault(document.required(node, "id"), node) is not node:
            raise source.error(node.line, f"a second node has the id {describe(node.attributes['id'])}")
    names = node_names(source, declared)
    if len(set(names.values())) < len(names):
        names = {name: name for name in names}
    data = GraphData(list(names.values()), [], form="GraphML")
    data.crs = _Attributes(document, "graph", [graph]).texts("crs")[0]
    _read_nodes(source, _Attributes(document, "node", nodes), nodes, data)

    attributes = _Attributes(document, "edge", edges)
    streets = {}
    if source.streets or "osmid" in attributes.keys:
        streets = street_columns(source, {name: name for name in attributes.keys if name != weight})
    chosen = _weight_name(source, attributes, weight, streets.values() if source.streets else ())
    data.weights = weights_from(chosen, "attribute")
    weights, labels = attributes.texts(chosen), attributes.texts(None if chosen == "label" else "label")
    links: list[Edge] = []
    directions = set()
    for edge, text, label in zip(edges, weights, labels, strict=True):
        ends = [document.required(edge, end) for end in ("source", "target")]
        for end in ends:
            if end not in names:
                raise source.error(edge.line, f"the node {describe(end)} is not declared")
        directions.add(truth_value(source, edge.line, edge.attributes["directed"]))
        given: Attributes = {"weight": source.number(edge.line, text)} if text else {}
        if label:
            given["label"] = group_label(label)
        links.append((names[ends[0]], names[ends[1]], given))
    if any(weights) and not all(weights):
        source.warn(edges[weights.index("")].line, "this edge has no weight, so it counts as 1")
    data.edges, data.arcs, data.mixed = links, True in directions, len(directions) == 2
    add_streets(data, streets, attributes.texts)
    return data


def _weight_name(
    source: Source, attributes: _Attributes, chosen: str | None, taken: Collection[str]
) -> str | None:
    """A label belongs to a group, unless it is chosen or only drawn."""
    names = {name: name for name in attributes.keys if name != "label" or chosen or attributes.drawn}
    for name in taken:
        del names[name]
    if "label" in attributes.keys and "label" not in names:
        source.note("labels from the attribute 'label'")
    return choose_weight(source, None, names, attributes.texts, chosen, noun="attribute", has_option=True)


def _read_nodes(source: Source, attributes: _Attributes, elements: list[_Element], data: GraphData) -> None:
    weight = next((name for name in ("weight", "cost") if name in attributes.keys), None)
    title = next((name for name in _NAME_KEYS if name in attributes.keys), None)
    axes = next((pair for pair in _AXES if set(pair) <= attributes.keys.keys()), _AXES[0])
    if axes != _AXES[0] and source.streets:
        data.crs = DEGREES
    used = (weight, "class", *(axes if source.streets else _AXES[0]), "terminal", title)
    terminals = []
    for node, element, *texts in zip(data.nodes, elements, *map(attributes.texts, used), strict=True):
        cost, group, x, y, terminal, name = texts
        given: Attributes = {}
        if cost:
            given["weight"] = source.number(element.line, cost)
        if group:
            given["class"] = group
        if x and y:
            given["pos"] = source.number(element.line, x), source.number(element.line, y)
        if name and name != str(node):
            given["name"] = name
        if given:
            data.node_attributes[node] = given
        if terminal and truth_value(source, element.line, terminal):
            terminals.append(node)
    if "terminal" in attributes.keys:
        data.terminals = terminals
    if others := [name for name in attributes.keys if name not in used]:
        source.note(f"ignored on nodes: {listed(others)}")
