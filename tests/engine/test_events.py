"""Small instances, each shrunk until it forces one event. Weights are checked by brute force."""

from collections import Counter

import pytest
import ties
from brute_force import optimum

# A line is written "first column / second column / weight", and a column lists its rows, with a minus for -1.
FORCING = {
    "blossom": (2, "1 3/1 3/0, 3/1/3, 2 4/2 4/0, 4/2/9"),
    "source blossom": (2, "/2/0, 1 2 3/1 2 3/0"),
    "expand": (
        2,
        "12 1 2/1 12 2/0, 5 4 6/3/2, 10/9 8 7/0, 4 5/7 5 6/0, 6 8 7/5 8 7/0, 11 9/8 11/2, 6 3 5/3 4 5/0",
    ),
    "cut": (2, "4/3/8, 3/1/0, 2/1/0"),
    "passenger": (2, "1/2/0, 2/3/0, 1/3/0, 1/2/1, 3/4/9"),
    "nested blossom on a path": (2, "2/1 4/0, 2 3 4/2 3 4/0, 4/1/9, 2/3/9"),
    "search in a blossom": (2, "1 3/1 3/0, 3/1/3, 2 4/2 4/0, 4/2/9"),
    "ear": (2, "1//0, 4/2/2, 3/4 3/2, 3/2/2"),
    "postponed": (2, "3 2 1/3 1 2/0, 5 6 4/5 4 6/0"),
    "infeasible": (2, "1/2 3/0, 2 3/4/0, /2/0"),
    "graft": (
        3,
        "/11/0, /4/0, 3 -4/8/3, 9 -5/-12/0, 3 -10/9 -10/3, -6/5 -9/0, /1/0, 8/10/4, 4 -9/7/0, 2/3/9",
    ),
    "disturbed blossom": (
        3,
        "/6/0, -9 8/10/0, 5/9/0, -3/-4 -7/0, 15/16/1, -8 -13/11 8 13/0, 7/1/0, 5/1/0, -14 15/-13 16/0, "
        "14/11/0, -7 11 -9/12/1, 4/2/1",
    ),
    "cut to the bud": (
        2,
        "/8/0, 14/13 17/19, 9 13/10/0, /7/0, 2//0, 18/17/0, 1//0, 20/21/24, /15/0, 19 20/18 19/0, 5 6/4/0, "
        "5 6/3/0, 15 17/15 16/28, 11 16/12/0, 11/14/10, 11/9/4",
    ),
}


def instance_of(prime, text):
    def column(rows):
        return {abs(int(row)) - 1: 1 if int(row) > 0 else -1 for row in rows.split()}

    lines = [(column(a), column(b), int(w)) for a, b, w in (line.split("/") for line in text.split(","))]
    return ties.Instance(prime, 1 + max(row for a, b, _ in lines for row in a | b), lines)


def events_of(problem):
    run = ties.plain_run(problem, checks=True)
    return run.events + Counter(
        cut=run.state.cuts, passenger=run.state.passengers, postponed=run.state.postponed
    )


@pytest.mark.parametrize("event", FORCING)
def test_the_event_happens_and_the_answer_is_right(event):
    problem = instance_of(*FORCING[event]).problem()
    assert events_of(problem)[event] > 0
    assert ties.checked_optimum(problem) == optimum(problem)


def test_a_line_that_hangs_by_both_columns_keeps_no_orphan():
    """The pivot of its blossom would delete the edge that the orphan hangs by."""
    problem = instance_of(2, "2 3/4 3/0, 5/1 2/1, 3/4 1/1, 6//0, 4 1/4 2/0, 2/3/1").problem()
    assert events_of(problem)["expand"] > 0
    assert ties.checked_optimum(problem, plain_start=True) == optimum(problem)
