"""docs/walkthrough.md tells what the engine does. `python tests/walkthrough.py` redraws it.

The run has one tie: the columns of line d turn tight together, and the search takes the lower number.
"""

import doctest
import re
from ast import literal_eval

import pytest
from walkthrough import MATRIX, PAGE, WEIGHTS, observe, redrawn


@pytest.fixture(scope="module")
def story():
    return observe()


def test_tables_and_figures_are_those_of_a_run(story):
    for file, text in redrawn(story).items():
        assert file.read_text("utf-8") == text, file.name


def test_the_page_states_the_problem_that_is_run():
    page = PAGE.read_text("utf-8")
    sources = "".join(example.source for example in doctest.DocTestParser().get_examples(page))
    assert literal_eval(re.search(r"A = (\[.*?\]\])", sources, re.DOTALL)[1]) == MATRIX
    assert f"weights={WEIGHTS}" in sources


def test_the_prose_follows_the_run(story):
    assert [epsilon for epsilon, _ in story.updates] == [1, 2, 3]
    assert story.before_blossom.slack("b", "d′") == 4
    assert story.after_blossom.slack("a", "d′") == 6
    assert story.path == ["b′", "a′", "a", "d′", "d", "tip", "bud", "c"]
    assert story.end.base == ["b", "b′", "d", "d′", "bud"]
    assert [story.end.slack(*edge) for edge in [("b", "c"), ("b′", "c′"), ("bud", "tip")]] == [4, 4, 0]
    assert story.end.bound() == WEIGHTS[1] + WEIGHTS[3]
