"""The cells of a table as numbers. A time is a number of days."""

from __future__ import annotations

import datetime
import math
from decimal import Decimal
from fractions import Fraction
from numbers import Complex, Integral, Real
from typing import Any

import numpy as np

from ..._errors import InvalidInput
from ..._model.numbers import is_instance

_EPOCH, _TICK = datetime.datetime(1970, 1, 1), datetime.timedelta(microseconds=1)
_TIMES = (datetime.date, datetime.time, datetime.timedelta, np.datetime64, np.timedelta64)
_DAY = np.timedelta64(1, "D")
_LONGEST = 100_000  # days, whose nanoseconds fit 64 bits
TICKS_A_DAY = 86_400_000_000


def is_missing(cell: Any) -> bool:
    if isinstance(cell, Decimal):
        return cell.is_nan()
    if isinstance(cell, float | np.floating | datetime.date | np.datetime64 | np.timedelta64):
        return bool(cell != cell)
    return cell is None or cell is np.ma.masked or type(cell).__name__ == "NAType"


def is_time(cell: Any) -> bool:
    return isinstance(cell, _TIMES) or is_instance(cell, "pandas", "Period")


def as_number(cell: Any, what: str) -> int | float | Fraction | None:
    """Exact for an integer, and to a microsecond for a time. None if it is no number."""
    if is_time(cell):
        return Fraction(_ticks(cell, what), TICKS_A_DAY)
    if isinstance(cell, Integral | np.bool_):
        return int(cell)
    if isinstance(cell, Real | Decimal):
        return double(cell)
    if isinstance(cell, Complex):
        raise InvalidInput(f"{what} has complex numbers")
    return None


def double(number: Any) -> float:
    try:
        return float(number)
    except OverflowError:
        return math.inf if number > 0 else -math.inf


def days(times: Any, what: str, any_origin: bool = False) -> Any:
    """NumPy's durations, or its dates since 1970; or with `any_origin`, since the first."""
    try:
        since = times - np.datetime64(0, "D") if times.dtype.kind == "M" else times
        if any_origin and len(since) and np.ptp(since / _DAY) < _LONGEST:
            since = since - since[0]
        return since / _DAY
    except TypeError:
        raise InvalidInput(f"{what} is in months or years, which have no fixed number of days") from None


def _ticks(time: Any, what: str) -> int:
    if isinstance(time, np.datetime64 | np.timedelta64):
        days(time, what)
        return int(time.astype(f"{time.dtype.kind}8[us]").astype(np.int64))
    time = getattr(time, "start_time", time)  # of a period
    if isinstance(time, datetime.time):
        time = datetime.datetime.combine(_EPOCH, time)
    if isinstance(time, datetime.datetime):
        time = time - _EPOCH.replace(tzinfo=time.tzinfo and datetime.UTC)
    elif isinstance(time, datetime.date):
        time = time - _EPOCH.date()
    return int(time // _TICK)
