import dataclasses
import inspect
import re
from pathlib import Path

import pytest

import matroid_parity as mp

PAGE = (Path(__file__).parents[2] / "docs" / "api.md").read_text("utf-8")
ROWS = [row for row in PAGE.splitlines() if row.startswith("| `")]
CALLS = re.findall(r"`(\w+)\((.*?)\)`", "\n".join(row.split(" | ")[0] for row in ROWS))
SHARED_KEYWORDS = {"require", "forbid", "time_limit", "progress", "executor", "encoding"}
SHARED_FIELDS = {"problem", "solution"}


def words(text):
    return set(re.findall(r"[`( ](\w+)(?=[`(),=])", text))


def test_every_public_name_has_a_row():
    assert set(mp.__all__) - words("\n".join(ROWS)) == set()


@pytest.mark.parametrize(("name", "arguments"), CALLS, ids=[name for name, _ in CALLS])
def test_signatures_are_the_real_ones(name, arguments):
    shown = inspect.signature(eval(f"lambda {arguments}: None")).parameters
    real = inspect.signature(getattr(mp, name)).parameters
    assert [(p.name, p.kind, p.default) for p in shown.values()] == [
        (p.name, p.kind, p.default) for p in real.values() if p.name in shown or p.name not in SHARED_KEYWORDS
    ]


def test_every_public_attribute_is_named_beside_its_class():
    for name in mp.__all__:
        kind = getattr(mp, name)
        if isinstance(kind, type) and not issubclass(kind, Exception):
            fields = (
                [field.name for field in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else []
            )
            public = {member for member in [*fields, *dir(kind)] if not member.startswith("_")}
            assert any(public - SHARED_FIELDS | {name} <= words(row) for row in ROWS), name
