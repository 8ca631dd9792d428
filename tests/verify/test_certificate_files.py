import json
import random
import tracemalloc
from fractions import Fraction

import pytest
from solver_cases import (
    STORED,
    answer,
    certificate_from,
    document_of,
    nested_blossoms,
    random_objective,
    random_problem,
)

import matroid_parity as mp


@pytest.mark.parametrize("field", [2, 9, 2**61 - 1, 2**127 - 1, "GF(2^70)", "Q"])
def test_a_saved_certificate_still_passes(field, tmp_path):
    rng = random.Random(str(field))
    for _ in range(10):
        problem = random_problem(rng, field)
        found = answer(problem, **random_objective(rng, problem))
        mp.write_certificate(found, tmp_path / "certificate.json.gz")
        certificate = mp.read_certificate(tmp_path / "certificate.json.gz")
        mp.verify(problem, certificate)
        assert (certificate.objective, certificate.lines) == (
            found.certificate.objective,
            found.certificate.lines,
        )
        assert document_of(certificate, tmp_path) == document_of(found, tmp_path)


def test_duals_too_long_for_decimal_text_are_saved(tmp_path):
    plain = nested_blossoms()
    problem = mp.Problem(plain._columns, [weight * 10**20000 for weight in plain.weights], field=2)
    mp.verify(problem, certificate_from(document_of(answer(problem, 4), tmp_path), tmp_path))


@pytest.mark.parametrize(
    "path",
    sorted(STORED.parent.glob("version*/*.certificate.json")),
    ids=lambda path: f"{path.parent.name} {path.stem}",
)
def test_stored_certificates_pass_and_are_written_back_whole(path, tmp_path):
    name = path.name.split(".")[0]
    certificate = mp.read_certificate(path)
    mp.verify(mp.read_problem(path.with_name(f"{name}.problem.json")), certificate)
    assert (certificate.lines is None) == name.endswith("ray")
    assert document_of(certificate, tmp_path) == json.loads(path.read_text())


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda text: text[: len(text) // 2], "truncated"),
        (lambda text: "", "empty"),
        (lambda text: '{"format": ' + "1" * 5000 + "}", '"format" must be a string'),
        (lambda text: f"[{text}]", "expected a JSON object"),
        (lambda text: text.replace("certificate/1", "certificate/2"), "this version reads"),
        (lambda text: text.replace("certificate/1", "certificate/3"), "this version reads"),
        (lambda text: text.replace('"parents"', '"parent"'), 'proof 0: "parents" is missing'),
        (lambda text: text.replace('"ray":false', '"ray":0'), '"ray" must be true or false'),
        (
            lambda text: text.replace('"potentials":[', '"potentials":[0.5,'),
            '"potentials" must hold integers',
        ),
        (lambda text: text.replace('"base":[', '"base":[999,'), '"base" must hold integers from 0'),
    ],
)
def test_a_damaged_file_is_named(damage, message, tmp_path):
    (tmp_path / "damaged.json").write_text(damage((STORED / "blossoms.certificate.json").read_text()))
    with pytest.raises(mp.InvalidInput, match=f"damaged.json.*{message}"):
        mp.read_certificate(tmp_path / "damaged.json")


def test_a_file_that_could_not_be_read_back_is_not_written(tmp_path, monkeypatch):
    monkeypatch.setattr("matroid_parity._json.strict.MAX_UNPACKED_BYTES", 100)
    with pytest.raises(mp.InvalidInput, match="bytes are past the limit"):
        mp.write_certificate(answer(nested_blossoms()), tmp_path / "certificate.json.gz")
    assert not list(tmp_path.iterdir())


def test_further_primes_do_not_repeat_the_duals(tmp_path):
    problem = mp.Problem([[1, 1, 10**30, 1], [1, 1, 1, 10**30]], [1, 2])
    first, *others = document_of(answer(problem), tmp_path)["proofs"]
    assert "potentials" in first
    assert others
    assert not any("potentials" in proof for proof in others)


def test_lists_that_are_left_out_take_no_memory(tmp_path):
    document = document_of(answer(mp.Problem([[1, 0], [0, 1]]), method="parity"), tmp_path)
    (first,) = document["proofs"]
    bare = {key: value for key, value in first.items() if not isinstance(value, list)}
    first |= {key: [0] * 20_000 for key in ("potentials", "column_lengths", "rows")}
    tracemalloc.start()
    certificate_from(document | {"proofs": [first, *[bare] * 500]}, tmp_path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 6_000_000  # a copy for each proof would take 130 MB
    with pytest.raises(mp.InvalidInput, match=r"proof 1: .* only be left out together"):
        certificate_from(document | {"proofs": [first, bare | {"base": []}]}, tmp_path)


def test_a_problem_file_is_no_certificate():
    with pytest.raises(mp.InvalidInput, match="reads certificates"):
        mp.read_certificate(STORED / "ray.problem.json")


def test_a_number_type_has_no_file_format(tmp_path):
    with pytest.raises(mp.InvalidInput, match="pickle"):
        mp.write_certificate(
            answer(nested_blossoms(Fraction), method="parity"), tmp_path / "certificate.json"
        )
    assert not list(tmp_path.iterdir())
