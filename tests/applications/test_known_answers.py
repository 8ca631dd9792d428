"""A quick slice of other people's instances. benchmarks/known_answers.py checks them all."""

import pytest
from known_cases import SOURCES

MOST_CASES = 100
MOST_EDGES = {"tsplib": 9000, "vanrantwijk": 1400}


@pytest.mark.parametrize("source", SOURCES)
def test_known_answers(data_dir, source):
    small = [case for case in SOURCES[source](data_dir) if case.size <= MOST_EDGES.get(source, 150)]
    assert small
    for case in small[:: 1 + len(small) // MOST_CASES]:
        case.confirm(case.solve)
