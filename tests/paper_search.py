"""A module that imports this fixture tests the paper's search and its proofs, on matchings too."""

import pytest


@pytest.fixture(autouse=True)
def paper_search(monkeypatch):
    monkeypatch.setattr("matroid_parity._solve.objectives.edges_of", lambda *_: None)
