"""What a certificate holds. docs/certificates.md gives the meaning of each part."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from .._base.columns import Columns
from .._errors import InvalidInput
from .._model.custom import portable_element
from .._model.integers import Array

VERSION = 3  # of the format that the solvers write
SCALE = 4  # duals are integers for the weights times this
MAX_RECOMPUTED = 2**26  # the square of the most rows for which a proof may be incomplete


@dataclass(frozen=True)
class Objective:
    """The question that a certificate answers. `str()` puts it in words.

    `size` is "base" for a parity base, "any" or "max" for independent lines of any or of the largest
    number, or that number itself. `require` and `forbid` are line numbers, kept in ascending order.
    """

    maximize: bool = False
    size: int | Literal["base", "any", "max"] = "base"
    require: tuple[int, ...] = ()
    forbid: tuple[int, ...] = ()

    def __post_init__(self) -> None:
        for name in ("require", "forbid"):
            object.__setattr__(self, name, tuple(sorted(set(getattr(self, name)))))

    def __str__(self) -> str:
        return f"{'maximum' if self.maximize else 'minimum'}-weight {self._sought()}"

    def _sought(self) -> str:
        names: dict[int | str, str] = {
            "base": "parity base",
            "any": "independent set of lines",
            "max": "independent set of as many lines as possible",
            1: "independent set of 1 line",
        }
        sought = names.get(self.size, f"independent set of {self.size} lines")
        limits = [
            f"{word} line{'s' * (len(lines) > 1)} {', '.join(map(str, lines))}"
            for word, lines in (("with", self.require), ("without", self.forbid))
            if lines
        ]
        return f"{sought} {' and '.join(limits)}".rstrip()


@dataclass(frozen=True, eq=False)
class Duals:
    """A base with dual variables. The vertices are the columns, followed by the buds and tips."""

    basic: NDArray[np.bool_]  # B*, by vertex
    potentials: Array  # p, by vertex; like q, of int64 or of Python's integers
    innermost: NDArray[np.int64]  # by vertex: the smallest blossom that holds it, or -1
    parents: NDArray[np.int64]  # by blossom: a later blossom, or -1
    blossom_duals: Array  # q, by blossom


@dataclass(frozen=True, eq=False)
class Sleep:
    """The lines that have vertices, and the proxies by which the verifier prices all the others.

    A proxy is a vertex outside B* with no mate: a vector, a potential, a blossom and a column of C*.
    """

    awake: NDArray[np.int64]  # the instance's lines that have vertices, ascending
    # By proxy, ascending, with repeats: r < rows is row r's unit vector; rows + j is column j.
    vectors: NDArray[np.int64]
    potentials: Array  # p, by proxy
    innermost: NDArray[np.int64]  # by proxy: the smallest blossom that holds it, or -1
    relations: Columns  # by proxy: its vector, or a multiple of a unit vector, in terms of B*


@dataclass(frozen=True, eq=False)
class Proof:
    """The rank of a matrix over one field, and a lower bound on the weight of the solutions."""

    prime: int | None  # for a problem over Q, the field is GF(prime)
    ray: bool  # the duals are for zero weights, to show that there is no parity base
    duals: Duals
    tableau: Columns  # C*, square over the vertices
    complete: bool  # if not, only the rows and columns of buds and tips are stored
    sleep: Sleep | None = None  # None if all lines are awake

    def with_values(self, convert: Callable[[Any], Any]) -> Proof:
        """The proof with each entry of C*, and of the proxies' relations, in another form."""

        def converted(matrix: Columns) -> Columns:
            return matrix._replace(values=np.fromiter(map(convert, matrix.values), dtype=object))

        sleep = self.sleep and dataclasses.replace(self.sleep, relations=converted(self.sleep.relations))
        return dataclasses.replace(self, tableau=converted(self.tableau), sleep=sleep)


@dataclass(frozen=True, eq=False)
class MatchingProof:
    """A lower bound for a matrix of unit columns, whose lines are edges between rows, over any field.

    A blossom is an odd set of rows here, and the blossoms are laminar.
    """

    ray: bool  # the duals are for zero weights, to show that there is no parity base
    potentials: Array  # y, by the problem's row; like z, of int64 or of Python's integers
    innermost: Array  # by row: the smallest blossom that holds it, or -1
    parents: Array  # by blossom: a later blossom, or -1
    blossom_duals: Array  # z, by blossom
    state: Any = None  # what the search can go on from. It is neither stored nor trusted.


@dataclass(frozen=True, eq=False)
class Certificate:
    """A proof that `lines` is optimal for `objective` or, if `lines` is None, that nothing is feasible.

    `field` names the problem's field. `verify` checks a certificate; `write_certificate` saves one.
    """

    field: str
    objective: Objective
    lines: tuple[int, ...] | None
    _proofs: Sequence[Proof] = dataclasses.field(repr=False)  # by prime; none if there is `_matching`
    # The entries of C* are numbers as in a problem file, or else objects of the user's own number type.
    _numbered: bool = dataclasses.field(default=True, repr=False)
    _version: int = dataclasses.field(default=VERSION, repr=False)  # of the format, which sets the costs
    _matching: MatchingProof | None = dataclasses.field(default=None, repr=False)
    _state: Any = dataclasses.field(default=None, repr=False)  # for the paper's search to go on from

    def __getstate__(self) -> dict[str, object]:
        members = vars(self) | {"_state": None}
        if self._numbered:
            return members
        return members | {"_proofs": tuple(proof.with_values(portable_element) for proof in self._proofs)}


def certificate_of(answer: object) -> Certificate:
    """The certificate of a solution, an `Infeasible` error or an application's result, or itself."""
    holder = getattr(answer, "solution", answer)
    certificate = getattr(holder, "certificate", holder)
    if not isinstance(certificate, Certificate):
        raise InvalidInput(
            "expected a Solution, a Certificate or an Infeasible error that carries one, "
            f"not this {type(answer).__name__}"
        )
    return certificate
