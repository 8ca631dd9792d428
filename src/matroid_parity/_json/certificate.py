"""Certificates as versioned JSON. Reading checks the types only; all the rest is for `verify`."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import Any, NoReturn

import numpy as np

from .._base.columns import Columns
from .._base.files import FilePath, display_name, read_text, write_atomically
from .._certificate.records import (
    VERSION,
    Certificate,
    Duals,
    MatchingProof,
    Objective,
    Proof,
    Sleep,
    certificate_of,
)
from .._errors import InvalidInput
from .._model.integers import integer_array, magnitude
from .._model.sparse import Array, starts_of
from .strict import dump_json, load_json

_FORMATS = {f"matroid-parity-certificate/{version}": version for version in range(1, VERSION + 1)}
_TOGETHER = ("base", "potentials")  # make one array, so a proof leaves out both or neither
_HEXADECIMAL = re.compile(r"-?0x[0-9a-f]+")


def write_certificate(answer: object, path: FilePath) -> None:
    """Save the certificate of a `Solution`, of an `Infeasible` error or of an application's result, or a
    `Certificate` itself, as JSON. The file is written whole or not at all; a name in .gz is gzipped."""
    write_atomically(path, dump_json(certificate_document(answer), display_name(path)))


def certificate_document(answer: object) -> dict[str, object]:
    certificate = certificate_of(answer)
    if not certificate._numbered:
        raise InvalidInput(f"elements of {certificate.field} have no file format; pickle this certificate")
    objective = certificate.objective
    return {
        "format": list(_FORMATS)[certificate._version - 1],
        "field": certificate.field,
        "objective": {
            "maximize": objective.maximize,
            "size": objective.size,
            "require": list(objective.require),
            "forbid": list(objective.forbid),
        },
        "lines": None if certificate.lines is None else list(certificate.lines),
        "proofs": _proof_documents(certificate),
    } | ({} if certificate._matching is None else {"matching": _matching_document(certificate._matching)})


def _matching_document(proof: MatchingProof) -> dict[str, object]:
    keys = "potentials", "innermost", "parents", "blossom_duals"
    return {"ray": proof.ray} | {key: portable(getattr(proof, key)) for key in keys}


def portable(numbers: Array) -> list[int | str]:
    """Past 2^53 many JSON readers round, and long decimals are slow to convert or refused."""
    listed: list[Any] = numbers.tolist()
    return listed if magnitude(numbers) <= 2**53 else [n if abs(n) <= 2**53 else hex(n) for n in listed]


def _proof_documents(certificate: Certificate) -> list[dict[str, object]]:
    """From version 2 on, a proof leaves out the lists that it shares with the one before."""
    documents: list[dict[str, object]] = []
    before: dict[str, Array] = {}
    for proof in certificate._proofs:
        document: dict[str, object] = {"prime": proof.prime, "ray": proof.ray, "complete": proof.complete}
        lists = _lists(proof)
        changed = {key for key in lists if key not in before or not np.array_equal(lists[key], before[key])}
        if not changed.isdisjoint(_TOGETHER):
            changed.update(_TOGETHER)
        document |= {key: portable(numbers) for key, numbers in lists.items() if key in changed}
        if certificate._version > 1:
            document["sleep"] = proof.sleep is not None
            before = lists
        documents.append(document)
    return documents


def _lists(proof: Proof) -> dict[str, Array]:
    duals, sleep = proof.duals, proof.sleep
    lists = {
        "base": np.flatnonzero(duals.basic),
        "potentials": duals.potentials,
        "innermost": duals.innermost,
        "parents": duals.parents,
        "blossom_duals": duals.blossom_duals,
        **_matrix_lists(proof.tableau, ""),
    }
    if sleep is not None:
        lists |= {
            "awake": sleep.awake,
            "proxy_vectors": sleep.vectors,
            "proxy_potentials": sleep.potentials,
            "proxy_innermost": sleep.innermost,
            **_matrix_lists(sleep.relations, "proxy_"),
        }
    return lists


def _matrix_lists(matrix: Columns, prefix: str) -> dict[str, Array]:
    lists = {"column_lengths": np.diff(matrix.starts), "rows": matrix.indices, "values": matrix.values}
    return {prefix + key: numbers for key, numbers in lists.items()}


def read_certificate(path: FilePath) -> Certificate:
    """Read a file that `write_certificate` wrote. Only `verify` tells whether it proves anything.

    Raises `InvalidInput`, naming the place, if the file is damaged or of another format.
    """
    name = display_name(path)
    return parse_certificate(load_json(read_text(path), name), name)


def parse_certificate(members: object, name: str) -> Certificate:
    """The inverse of `certificate_document`. `name` opens the message of an error."""
    document = Record(members, f"{name}: ")
    found = document.get("format", str)
    listed = document.get("proofs", list) if found in _FORMATS else []
    unmarked = any(isinstance(proof, dict) and "sleep" not in proof for proof in listed)
    if found not in _FORMATS or (_FORMATS[found] > 1 and unmarked):
        first, *later = map(repr, _FORMATS)
        readable = f'{first}, and of {" and ".join(later)} if their proofs have the member "sleep"'
        document.refuse("format", f"is {found[:60]!r}, but this version reads certificates of {readable}")
    goal = Record(document.get("objective", dict), f"{name}: objective: ")
    objective = Objective(
        goal.get("maximize", bool), goal.get("size", int, str), goal.lines("require"), goal.lines("forbid")
    )
    version, proofs = _FORMATS[found], []
    before: dict[str, Array] = {}
    for index, members in enumerate(listed):
        record = Record(members, f"{name}: proof {index}: ", before if version > 1 else None)
        proofs.append(_read_proof(record, version))
    return Certificate(
        document.get("field", str),
        objective,
        None if document.get("lines", list, type(None)) is None else document.lines("lines"),
        tuple(proofs),
        _version=version,
        _matching=None if version < 3 or listed else _read_matching(document, name),
    )


def _read_matching(document: Record, name: str) -> MatchingProof:
    record = Record(document.get("matching", dict), f"{name}: matching: ")
    return MatchingProof(
        record.get("ray", bool),
        record.integers("potentials"),
        record.numbers("innermost", -1),
        record.numbers("parents", -1),
        record.integers("blossom_duals"),
    )


def _read_proof(record: Record, version: int) -> Proof:
    potentials = record.integers("potentials")
    vertices = len(potentials)
    duals = Duals(
        record.mask(*_TOGETHER),
        potentials,
        record.numbers("innermost", -1),
        record.numbers("parents", -1),
        record.integers("blossom_duals"),
    )
    sleep = None
    if version > 1 and record.get("sleep", bool):
        sleep = Sleep(
            record.numbers("awake", 0),
            record.numbers("proxy_vectors", 0),
            record.integers("proxy_potentials"),
            record.numbers("proxy_innermost", -1),
            _read_matrix(record, "proxy_", vertices),
        )
    prime, tableau = record.get("prime", int, type(None)), _read_matrix(record, "", vertices)
    return Proof(prime, record.get("ray", bool), duals, tableau, record.get("complete", bool), sleep)


def _read_matrix(record: Record, prefix: str, vertices: int) -> Columns:
    return Columns(
        vertices,
        record.numbers(f"{prefix}column_lengths", 0, convert=starts_of),
        record.numbers(f"{prefix}rows", 0, convert=lambda rows: rows.astype(np.int32)),
        record.integers(f"{prefix}values"),
    )


_KINDS = {
    bool: "true or false",
    int: "an integer",
    str: "a string",
    list: "a list",
    dict: "an object",
    type(None): "null",
}


class Record:
    """A JSON object whose members are fetched by type. It may leave out a list that was read `before`.

    It then gets the very same array, so that memory and time follow the length of the file.
    """

    def __init__(self, members: object, where: str, before: dict[str, Array] | None = None) -> None:
        if not isinstance(members, dict):
            raise InvalidInput(f"{where}expected a JSON object, as in a certificate")
        self._members = members
        self._where = where
        self._arrays = {} if before is None else before

    def refuse(self, key: str, complaint: str) -> NoReturn:
        raise InvalidInput(f'{self._where}"{key}" {complaint}')

    def get(self, key: str, *kinds: type) -> Any:
        if key not in self._members:
            self.refuse(key, "is missing, so this is not a whole certificate")
        if type(self._members[key]) not in kinds:
            self.refuse(key, f"must be {' or '.join(_KINDS[kind] for kind in kinds)}")
        return self._members[key]

    def _integer(self, key: str, value: object) -> int:
        if type(value) is int:
            return value
        if not (isinstance(value, str) and _HEXADECIMAL.fullmatch(value)):
            self.refuse(key, 'must hold integers, or strings such as "0x1f"')
        return int(value, 16)

    def integers(self, key: str) -> Array:
        if not self._leaves_out(key):
            values: list[Any] = self.get(key, list)
            plain = set(map(type, values)) <= {int}
            self._arrays[key] = integer_array(
                values if plain else [self._integer(key, value) for value in values]
            )
        return self._arrays[key]

    def numbers(
        self, key: str, least: int, limit: int = 2**31, convert: Callable[[Array], Array] = np.asarray
    ) -> Array:
        if not self._leaves_out(key):
            values = self.integers(key)
            if len(values) and (values.min() < least or values.max() >= limit):
                self.refuse(key, f"must hold integers from {least} to {limit - 1}")
            self._arrays[key] = convert(values)
        return self._arrays[key]

    def mask(self, key: str, other: str) -> Array:
        """By place in the list `other`: whether `key` lists it."""
        if key in self._arrays and (key in self._members) != (other in self._members):
            self.refuse(key, f'and "{other}" may only be left out together')
        places = len(self._arrays[other])
        return self.numbers(key, 0, places, lambda listed: np.bincount(listed, minlength=places) > 0)

    def _leaves_out(self, key: str) -> bool:
        return key not in self._members and key in self._arrays

    def lines(self, key: str) -> tuple[int, ...]:
        return tuple(self.numbers(key, 0).tolist())
