"""Runs pytest with another build of the kernel: with_kernel.py KERNEL_FILE [PYTEST_ARGUMENTS]"""

import importlib.util
import sys

import pytest

if __name__ == "__main__":
    spec = importlib.util.spec_from_file_location("matroid_parity._kernel", sys.argv[1])
    sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(sys.modules[spec.name])
    import matroid_parity._engine.tableau as tableau

    assert tableau._kernel is sys.modules[spec.name]
    sys.exit(pytest.main(sys.argv[2:]))
