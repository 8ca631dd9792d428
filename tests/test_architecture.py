"""Imports go the way that docs/architecture.md says, those inside functions included. And the verifier
trusts, and shares with the solvers, only what docs/certificates.md says."""

import ast
import re
import sys
from fnmatch import fnmatch
from functools import cache, partial
from importlib.util import resolve_name
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from applications.test_false_results import EXAMPLES

import matroid_parity as mp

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


TRUST = {
    name: cells[2].strip()
    for row in (ROOT / "docs" / "certificates.md").read_text("utf-8").splitlines()
    if len(cells := row.split("|")) == 5 and cells[2].strip() in ("yes", "yes, shared", "no")
    for name in re.findall(r"`(.+?)`", cells[1])
}
# What an application's check may run although its solver does: the user's input, as it was given.
INPUT = (
    "shared/arguments.py: *",
    "shared/graph.py: *",
    "assignment/table.py: *",
    "shared/checks.py: demand",
    "shared/rules.py: Rules.*",
    "shared/items.py: *.__init__",
    "*Question.items",
    "*Question.goal",
    "shared/forests.py: component_roots",
    "matching/space.py: *",
    "pairing/pool.py: *",
    "matroids/*",
    "*.model",
    "paths/routes.py: proper_edges",
    "pinning.py: _Generic._reward",
)


@cache
def file_of(path):
    """The path within the package, or nothing."""
    _, inside, file = Path(path).as_posix().rpartition(f"/{PACKAGE}/")
    return file if inside else ""


def trust_in(file):
    return TRUST.get(max((name for name in TRUST if file.startswith(name)), key=len, default=None))


def reached_from(imports, *parts):
    """The files of these parts, and all that they import."""
    starts = [module for module in imports if module.split(".")[1] in parts]
    reached = set(starts).union(*(nx.descendants(imports, module) for module in starts))
    return {file_of(FILES[module]) for module in reached}


def test_the_table_of_trust_lists_every_file_and_no_other():
    files = list(map(file_of, FILES.values()))
    assert [file for file in files if not trust_in(file)] == []
    assert [name for name in TRUST if not any(file.startswith(name) for file in files)] == []


def test_the_verifier_and_the_solvers_share_only_the_question(imports):
    verifier, solvers = reached_from(imports, "_verify"), reached_from(imports, "_solve", "_engine")
    assert "_certificate/costs.py" in verifier & solvers
    assert [file for file in verifier if trust_in(file) == "no"] == []
    assert [file for file in verifier & solvers if trust_in(file) != "yes, shared"] == []


def test_the_solvers_decide_for_themselves_when_the_primes_are_enough():
    sources = [path for module, path in FILES.items() if module.split(".")[1] in ("_solve", "_engine")]
    assert [
        path for path in sources if re.search(r"\bminor_bound\b|\.floor\(\)", path.read_text("utf-8"))
    ] == []


def side_of(frame):
    """Whom a call serves, by the nearest caller that has a side. An import serves neither."""
    while frame:
        file, name = file_of(frame.f_code.co_filename), frame.f_code.co_name
        if name == "<module>":
            break
        if file.startswith("_solve/") or (file and name in ("solve", "again")):
            return "solve"
        if file and name in ("verify", "audit"):
            return "check"
        frame = frame.f_back
    return None


def under_rules():
    """Calls that take the paths of rules, rounds and refusals."""
    table = {"x": [0, 1, 3, 7, 15, 31], "arm": [1, 0, 0] * 2, "club": [*"aabbcc"]}
    rules = {"require": [(0, 1)], "forbid": [(2, 3)]}
    study = {"between": "arm", "ratio": 2, "caliper": 20, "quotas": {"club": {"c": (1, 2)}}}
    half = mp.Matroid.uniform(range(80), 40)
    for size in (2, 30):
        yield partial(mp.pair_rows, table, "x", size=size, **study, **rules)
        yield partial(mp.assign, np.arange(16).reshape(4, 4), row_capacity=2, size=size, **rules)
        yield partial(mp.max_weight_matching, nx.path_graph(80), within=half, size=size, **rules)


def test_the_checks_of_applications_run_only_trusted_code_of_their_own():
    ran = {"check": set(), "solve": set(), None: set()}

    def note(frame, event, _):
        if event == "call" and (file := file_of(frame.f_code.co_filename)):
            ran[side_of(frame)].add((file, frame.f_code.co_qualname.partition(".<")[0]))

    for solve in [*(partial(solve, *arguments()) for solve, arguments in EXAMPLES), *under_rules()]:
        sys.setprofile(note)
        try:
            result = solve()
            mp.verify(result.problem, result)
        except mp.Infeasible as error:
            mp.verify(error.problem, error)
        finally:
            sys.setprofile(None)
    assert ("_applications/shared/checks.py", "is_forest") in ran["check"]
    assert [place for place in ran["check"] if trust_in(place[0]) == "no"] == []
    both = [f"{file}: {name}" for file, name in ran["check"] & ran["solve"] if trust_in(file) == "yes"]
    shared = [place for place in both if not any(fnmatch(place, f"_applications/{name}") for name in INPUT)]
    assert not shared, "\n".join(sorted(shared))
