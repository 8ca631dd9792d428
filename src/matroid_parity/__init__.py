"""Exact, certified weighted linear matroid parity, and the graph problems that it solves.

`__init__.pyi` lists the public names. Each is imported on first use, so importing the package loads no
numeric library.
"""

import ast
import os
from importlib import import_module

__version__ = "0.3.0"

with open(os.path.join(os.path.dirname(__file__), "__init__.pyi"), encoding="utf-8") as _stub:
    _STATEMENTS = ast.parse(_stub.read()).body
_HOMES = {
    alias.name: f".{statement.module}"
    for statement in _STATEMENTS
    if isinstance(statement, ast.ImportFrom)
    for alias in statement.names
}

__all__ = sorted(_HOMES)


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    value = globals()[name] = getattr(import_module(_HOMES[name], __name__), name)
    return value


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
