"""What a search has found, and the question needs to pose the same problem again: its witness."""

from __future__ import annotations

from typing import Any, Literal, NamedTuple

import numpy as np

from ..._errors import InvalidCertificate
from ..._model.integers import Array
from .pool import HIGHEST_CEILING, Ruler


class Findings(NamedTuple):
    ends: Array = np.empty((0, 2), dtype=np.int32)  # the two nodes of each line
    ruler: Ruler = Ruler(0, 1)
    size: int | Literal["base"] | None = 0  # of the matching; None if there is no pairing

    def document(self) -> dict[str, Any]:
        return {**self.ruler._asdict(), "size": self.size, "ends": self.ends.ravel().tolist()}

    @classmethod
    def parse(cls, witness: Any) -> Findings:
        try:
            exponent, ceiling, size, ends = (witness[key] for key in ("exponent", "ceiling", "size", "ends"))
            whole = set(map(type, [exponent, ceiling, 0 if size in ("base", None) else size, *ends])) == {int}
            # A ceiling that is a power of two is exact as a double.
            if whole and abs(exponent) < 2000 and 0 < ceiling <= HIGHEST_CEILING and ceiling.bit_count() == 1:
                found = cls(np.array(ends, dtype=np.int32).reshape(-1, 2), Ruler(exponent, ceiling), size)
                if found.ends.min(initial=0) >= 0 and (not isinstance(size, int) or size >= 0):
                    return found
        except (TypeError, KeyError, ValueError, OverflowError):
            pass
        raise InvalidCertificate("witness: expected an exponent, a ceiling, a size, and the ends of lines")
