"""The command's certificate of an application: the question as it was asked, and its proof.

A witness is what an application has found by a search of its own. Version 1 has none, version 2 has one, and
version 3 may. The version also says how the question was posed: see `Question.as_of`.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from .._certificate import Certificate
from .._errors import InvalidInput
from .._model.numbers import describe
from .certificate import certificate_document, parse_certificate
from .problem import check_keys

_FAMILY = "matroid-parity-application/"
_LATEST = 3
_KEYS = ("format", "command", "arguments", "certificates")


@dataclass(frozen=True)
class Transcript:
    command: str
    arguments: Sequence[str]
    certificates: Sequence[Certificate]
    witness: Any = None
    version: int = _LATEST

    def document(self) -> dict[str, object]:
        proofs = list(map(certificate_document, self.certificates))
        plain: dict[str, object] = dict(
            zip(_KEYS, (f"{_FAMILY}{self.version}", self.command, self.arguments, proofs), strict=True)
        )
        return plain if self.witness is None else plain | {"witness": self.witness}


def is_transcript(document: Any) -> bool:
    return (
        isinstance(document, dict)
        and isinstance(name := document.get("format"), str)
        and name.startswith(_FAMILY)
    )


def parse_transcript(document: dict[str, Any], name: str) -> Transcript:
    witness = document.get("witness")
    versions = {f"{_FAMILY}{version}": version for version in (1 if witness is None else 2, _LATEST)}
    if document["format"] not in versions:
        raise InvalidInput(
            f"{name}: this version reads '{_FAMILY}{_LATEST}', /2 with a \"witness\" and /1 with none, "
            f"not {describe(document['format'])} with {'none' if witness is None else 'one'}"
        )
    check_keys(document, (*_KEYS, "witness"), _KEYS, f"{name}: ")
    command, arguments, proofs = (document[key] for key in _KEYS[1:])
    if not isinstance(command, str):
        raise InvalidInput(f'{name}: "command" must be a string')
    if not (isinstance(arguments, list) and all(isinstance(word, str) for word in arguments)):
        raise InvalidInput(f'{name}: "arguments" must be a list of strings')
    if not isinstance(proofs, list):
        raise InvalidInput(f'{name}: "certificates" must be a list')
    certificates = [parse_certificate(proof, f"{name}: certificate {i}") for i, proof in enumerate(proofs)]
    return Transcript(command, arguments, certificates, witness, versions[document["format"]])
