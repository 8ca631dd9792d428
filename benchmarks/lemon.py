"""LEMON's matching as a rival. It needs a C++ compiler and LEMON's headers, such as Debian's liblemon-dev."""

from __future__ import annotations

import math
import os
import subprocess
from functools import cache
from pathlib import Path
from typing import Any, Literal

import numpy as np
from harness import Timing

SOURCE = Path(__file__).with_name("lemon_matching.cpp")
PROGRAM = SOURCE.parents[1] / "build" / "lemon_matching"
FLOAT_BITS = 46  # LEMON takes integers, so floats are scaled to this size and rounded

Goal = Literal["perfect", "largest", "heaviest"]


@cache
def available() -> bool:
    """Build the program if it is out of date, or say why it cannot be built."""
    if PROGRAM.exists() and PROGRAM.stat().st_mtime >= SOURCE.stat().st_mtime:
        return True
    PROGRAM.parent.mkdir(exist_ok=True)
    command = [
        os.environ.get("CXX", "c++"),
        "-std=c++17",
        "-O2",
        "-DNDEBUG",
        "-o",
        PROGRAM,
        SOURCE,
        "-llemon",
    ]
    try:
        subprocess.run(command, check=True, capture_output=True, text=True)
    except (OSError, subprocess.CalledProcessError) as error:
        reason = (getattr(error, "stderr", "") or str(error)).splitlines()[0]
        print(f"\nLEMON is left out, as it could not be built (is liblemon-dev installed?): {reason}")
        return False
    return True


def matching(nodes: int, tails: Any, heads: Any, weights: Any, goal: Goal) -> Timing:
    """The lightest perfect matching, the lightest of the largest, or the heaviest.

    The time is that of the solver alone, without building its graph. The optimum is None if there is none.
    """
    whole = np.array_equal(weights, np.rint(weights))
    scale = 1 if whole else 2.0 ** (FLOAT_BITS - math.frexp(np.abs(weights).max())[1])
    costs = (weights if whole else np.rint(weights * scale)).astype(np.int64)
    reward = 1 + nodes * int(np.abs(costs).max())
    edges = np.column_stack([tails, heads, reward - costs if goal == "largest" else costs])
    numbers = np.int64(nodes).tobytes() + edges.astype(np.int64).tobytes()
    done = subprocess.run([PROGRAM, goal], input=numbers, capture_output=True, check=True)
    answer, seconds = done.stdout.split()
    if answer == b"none":
        return Timing(float(seconds))
    total = -int(answer) % reward if goal == "largest" else int(answer)
    return Timing(float(seconds), total if whole else total / scale)
