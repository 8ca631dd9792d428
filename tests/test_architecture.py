"""Imports go the way that docs/architecture.md says, those inside functions included."""

import ast
import re
from importlib.util import resolve_name
from pathlib import Path

import networkx as nx
import pytest

ROOT = Path(__file__).parents[1]
PACKAGE = "matroid_parity"
PAGE = (ROOT / "docs" / "architecture.md").read_text("utf-8")
ROWS = [row.split("|")[1] for row in PAGE.split("\n## ")[0].splitlines() if row.startswith("| `")]
LAYERS = {
    f"{PACKAGE}.{part.removesuffix('.py').strip('/').replace('/', '.')}": depth
    for depth, row in enumerate(ROWS)
    for part in re.findall(r"`(.+?)`", row)
}
FILES = {
    ".".join(path.relative_to(ROOT / "src").with_suffix("").parts).removesuffix(".__init__"): path
    for path in (ROOT / "src" / PACKAGE).rglob("*.py*")
    if path.suffix in (".py", ".pyi") and path.parent.name + path.stem != f"{PACKAGE}__init__"
}


def imported(node, package):
    """The names that running this code may import. Those for type checkers alone do not count."""
    if isinstance(node, ast.ImportFrom):
        module = resolve_name("." * node.level + (node.module or ""), package)
        yield from (name if (name := f"{module}.{alias.name}") in FILES else module for alias in node.names)
    elif isinstance(node, ast.Import):
        yield from (alias.name for alias in node.names)
    elif not (isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING"):
        for child in ast.iter_child_nodes(node):
            yield from imported(child, package)


@pytest.fixture(scope="module")
def imports():
    graph = nx.DiGraph()
    for module, path in FILES.items():
        package = module if path.stem == "__init__" else module.rpartition(".")[0]
        names = imported(ast.parse(path.read_text("utf-8")), package)
        graph.add_edges_from((module, name) for name in names if name in FILES)
    return graph


def parts_holding(module):
    return [part for part in LAYERS if f"{module}.".startswith(f"{part}.")]


def depth(module):
    return LAYERS[max(parts_holding(module), key=len)]


def test_the_table_lists_every_part_and_no_other():
    assert [module for module in FILES if not parts_holding(module)] == []
    assert [part for part in LAYERS if part not in FILES] == []


def test_imports_point_down_the_table(imports):
    assert imports.has_edge(f"{PACKAGE}._applications.shared.question", f"{PACKAGE}._solve.objectives")
    assert [(user, used) for user, used in imports.edges if depth(user) > depth(used)] == []


def test_no_modules_import_each_other_in_a_circle(imports):
    assert [circle for circle in nx.strongly_connected_components(imports) if len(circle) > 1] == []


def test_the_engine_uses_nothing_of_the_verifier(imports):
    assert [edge for edge in imports.edges if "._engine" in edge[0] and "._verify" in edge[1]] == []
