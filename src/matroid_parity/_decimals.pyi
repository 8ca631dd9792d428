"""The decimals that finite floats print as, from kernel/decimals.cpp."""

import numpy as np
from numpy.typing import NDArray

def denominator(doubles: NDArray[np.float64], /) -> tuple[int, int]:
    """The exponents of 2 and of 5 in their least common denominator."""

def scaled(doubles: NDArray[np.float64], twos: int, fives: int, /) -> list[int]: ...
def widen(singles: NDArray[np.float32], doubles: NDArray[np.float64], /) -> None: ...
