"""A short certificate cannot make the verifier spend long, or fill the memory."""

import tracemalloc

import numpy as np
import pytest
from scipy import sparse

import matroid_parity as mp
from matroid_parity._applications.sizes import CurveQuestion
from matroid_parity._base.control import Control
from matroid_parity._json.certificate import certificate_document, parse_certificate


def claim(lines, **members):
    """The certificate that these lines are the lightest parity base over GF(2)."""
    count = len(members["potentials"])
    empty = {"parents": [], "blossom_duals": [], "column_lengths": [0] * count, "rows": [], "values": []}
    proof = {"prime": None, "ray": False, "complete": True, "sleep": False, "innermost": [-1] * count}
    document = {
        "format": "matroid-parity-certificate/2",
        "field": "GF(2)",
        "objective": {"maximize": False, "size": "base", "require": [], "forbid": []},
        "lines": lines,
        "proofs": [proof | empty | members],
    }
    return parse_certificate(document, "forged")


def with_proxies(vectors, blossoms):
    """Line 0, of weight 10, is the only one awake."""
    count = len(vectors)
    return claim(
        [0],
        base=[0, 1],
        potentials=[20, 20],
        parents=[-1],
        blossom_duals=[0],
        sleep=True,
        awake=[0],
        proxy_vectors=vectors,
        proxy_potentials=[20] * count,
        proxy_innermost=blossoms,
        proxy_column_lengths=[0] * count,
        proxy_rows=[],
        proxy_values=[],
    )


def megabytes_to_reject(problem, certificate, reason):
    tracemalloc.start()
    try:
        with pytest.raises(mp.InvalidCertificate, match=f"^size: .*{reason}"):
            mp.verify(problem, certificate)
        return tracemalloc.get_traced_memory()[1] // 10**6
    finally:
        tracemalloc.stop()


def test_many_proxies_of_a_long_column():
    rows = 3000
    matrix = np.zeros((rows, 4), dtype=int)
    matrix[0, 0] = matrix[1, 1] = matrix[:, 2] = matrix[0, 3] = 1
    certificate = with_proxies([rows + 2] * 4 * rows, [-1] * 4 * rows)
    assert megabytes_to_reject(mp.Problem(matrix, [10, 1], field=2), certificate, "more proxies") < 20


@pytest.mark.parametrize("each", [100, 6000])
def test_many_proxies_of_two_rows(each):
    lines = 1500
    problem = mp.Problem(np.tile(np.eye(2, dtype=int), lines), [10] + [1] * (lines - 1), field=2)
    certificate = with_proxies([0] * each + [1] * each, [-1, 0] * each)
    assert megabytes_to_reject(problem, certificate, "pairs of proxies") < 20


def test_many_tips_that_copy_a_long_column():
    rows, tips = 3000, 12_000
    matrix = sparse.eye_array(rows, dtype=int, format="lil")
    matrix[:, 0] = 1
    certificate = claim(
        list(range(rows // 2)),
        base=list(range(rows + tips)),
        potentials=[2] * (rows + 2 * tips),
        column_lengths=[0] * (rows + tips) + [2] * tips,
        rows=[row for tip in range(tips) for row in (0, rows + tip)],
        values=[1] * 2 * tips,
    )
    assert megabytes_to_reject(mp.Problem(matrix, field=2), certificate, "buds and tips") < 120


@pytest.mark.parametrize("field", [2, "Q"])
def test_a_curve_with_needless_proofs(field):
    problem = mp.Problem(np.tile([[1, 1], [0, 1]], 9), range(9), field=field)
    curve = mp.weight_by_size(problem)
    witness = {"changes": list(map(list, curve._changes))}
    spare = certificate_document(curve.solution)

    def confirm(*more):
        question = CurveQuestion(problem, False).recall(witness | {"certificates": list(more)})
        question.confirm([curve.solution.certificate], Control())

    confirm(spare)
    needless = [[spare] * 2]
    if field == "Q":
        needless.append([spare | {"proofs": [spare["proofs"][0] | {"prime": 101}]}])
    for proofs in needless:
        with pytest.raises(mp.InvalidCertificate, match=r"^size: there are more proofs"):
            confirm(*proofs)
