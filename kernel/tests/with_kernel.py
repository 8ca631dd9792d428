"""Runs pytest with other builds of the compiled modules: with_kernel.py MODULE.so... [PYTEST_ARGUMENTS]"""

import importlib.util
import sys
from pathlib import Path

import pytest

if __name__ == "__main__":
    arguments, loaded = sys.argv[1:], {}
    while arguments and arguments[0].endswith(".so"):
        path = Path(arguments.pop(0))
        name = path.name.partition(".")[0]
        spec = importlib.util.spec_from_file_location(f"matroid_parity.{name}", path)
        loaded[name] = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(loaded[name])
    from matroid_parity._applications.pairing.search import nearby
    from matroid_parity._applications.steiner import network
    from matroid_parity._engine import tableau
    from matroid_parity._model import floats
    from matroid_parity._solve import edmonds

    users = {
        "_kernel": tableau,
        "_edmonds": edmonds,
        "_decimals": floats,
        "_nearby": nearby,
        "_steiner": network,
    }
    assert loaded and all(getattr(users[name], name) is module for name, module in loaded.items())
    sys.exit(pytest.main(arguments))
