import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def data_dir():
    """The folder of other people's files with known answers, which is not part of the repository."""
    folder = os.environ.get("MATROID_PARITY_DATA")
    if not folder:
        pytest.skip("MATROID_PARITY_DATA is not set")
    return Path(folder)
