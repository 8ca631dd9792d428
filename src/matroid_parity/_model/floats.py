"""The decimals that floats print as, found for whole arrays at once.

A float prints as the shortest decimal that rounds to it, and of those the nearest. Scale it to 17 digits
before the point, in twice a double's precision: that decimal is the nearest multiple of the largest power of
ten that has one within half a gap. Where a comparison is too close to call, the float is printed instead.
"""

from __future__ import annotations

from fractions import Fraction
from functools import cache

import numpy as np

from .integers import Array, batches, integer_array, with_room

DIGITS = 17
EXACT_BITS = 50  # a product of two rounded doubles below 2^50 is within 1/2 of the true one

_REACH = 250  # the tabled powers of ten, whose halves and errors neither overflow nor underflow
_EXACT_POWERS = 22  # 10^22 is the last that a double holds
_CLOSE = 1e-9  # of the unit tried; the scaled value errs by under 1e-14 of it


def decimals(floats: Array) -> tuple[Array, Array]:
    """Finite floats of up to 64 bits as `digits / 10**places`, with 17 digits. A zero has no places."""
    digits, places = np.zeros(len(floats), dtype=np.int64), np.zeros(len(floats), dtype=np.int64)
    for batch in batches(len(floats), 2**13):
        digits[batch], places[batch] = _decimals(floats[batch])
    return digits, places


def _decimals(floats: Array) -> tuple[Array, Array]:
    sizes = np.abs(floats)
    with np.errstate(all="ignore"):  # zeros and extremes end up unsure
        values = sizes.astype(np.float64)
        places = (DIGITS - 1 - np.floor(np.log10(values))).clip(-_REACH, _REACH).astype(np.int64)
        power, power_error = _powers_of_ten().take(places + _REACH, axis=1)
        product = values * power
        whole, rest = product.astype(np.int64), _product_error(values, power, product) + values * power_error
        bits = sizes.view(f"i{sizes.itemsize}")  # the next integer is the next float
        gap_below = (sizes - (bits - 1).view(sizes.dtype)) * power / 2
        gap_above = ((bits + 1).view(sizes.dtype) - sizes) * power / 2
        normal = (sizes >= np.finfo(sizes.dtype).smallest_normal) & (sizes < np.finfo(sizes.dtype).max)
        unsure = ~(normal & (product > 1e16) & (product < 1e17))
        digits, unsettled = np.zeros_like(whole), ~unsure
        # Only one decimal of `precision` digits can round to a normal float, so no shorter ones are tried.
        for exponent in range(DIGITS - np.finfo(sizes.dtype).precision, -1, -1):
            unit = 10**exponent
            floor = whole // unit * unit
            offset = (whole - floor) + rest
            steps = np.rint(offset / unit)
            distance, margin = np.abs(offset - steps * unit), unit * _CLOSE
            found = unsettled & (distance <= gap_above + margin)
            unsure |= found & (distance >= np.minimum(gap_below, unit / 2) - margin)
            digits += (floor + steps.astype(np.int64) * unit) * found
            unsettled &= ~found
            if not unsettled.any():
                break
    if unsure.any():
        distinct, inverse = np.unique(sizes[unsure], return_inverse=True)
        digits[unsure], places[unsure] = np.array(list(map(_printed, distinct)))[inverse].T
    return np.where(floats < 0, -digits, digits), places


def _printed(size: np.floating) -> tuple[int, int]:
    if not size:
        return 0, 0
    mantissa, exponent = np.format_float_scientific(size, unique=True).split("e")
    return int(mantissa.replace(".", "").ljust(DIGITS, "0")), DIGITS - 1 - int(exponent)


@cache
def _powers_of_ten() -> Array:
    """The nearest doubles to the powers from 10^-_REACH on, and what they miss by."""
    powers = [Fraction(10) ** exponent for exponent in range(-_REACH, _REACH + 1)]
    return np.array([(float(power), float(power - Fraction(float(power)))) for power in powers]).T.copy()


def _product_error(left: Array, right: Array, product: Array) -> Array:
    """left * right - product, exactly, by Dekker's method."""
    (a, b), (c, d) = _halves(left), _halves(right)
    return np.asarray(a * c - product + a * d + b * c + b * d)


def _halves(values: Array) -> tuple[Array, Array]:
    spread = values * (2.0**27 + 1)
    high = spread - (spread - values)
    return high, values - high


def as_doubles(floats: Array) -> Array:
    """The doubles that print as these finite floats of 16 or 32 bits do."""
    digits, places = decimals(floats)
    digits, places = digits // 10**8, places - 8  # nine digits are the most, and a double holds them
    power = _powers_of_ten()[0, np.abs(places) + _REACH]
    doubles: Array = np.where(places < 0, digits * power, digits / power)
    far = np.flatnonzero(np.abs(places) > _EXACT_POWERS)
    doubles[far] = [float(f"{digits[index]}e{-places[index]}") for index in far]
    return doubles


def common_denominator(floats: Array) -> int:
    """The least common denominator of the decimals. Only doubles that might raise it are converted."""
    twos = fives = 0
    for batch in (slice(256), *batches(len(floats))):  # a small sample spares converting a whole batch
        sizes = np.abs(floats[batch])
        sizes = sizes[sizes < float(f"1e{DIGITS - 1 - min(twos, fives)}")]
        if max(twos, fives) <= _EXACT_POWERS:
            denominator = 2.0**twos * 5**fives
            whole = np.rint(sizes * denominator) / denominator == sizes
            sizes = sizes[~(whole & (sizes < 1e15 / 10 ** max(twos, fives)))]
        if len(sizes):
            digits, places = decimals(sizes)
            twos, fives = _most_places(digits, places, 2, twos), _most_places(digits, places, 5, fives)
    return int(2**twos * 5**fives)


def _most_places(digits: Array, places: Array, prime: int, most: int) -> int:
    """The greatest exponent of `prime` in a denominator of the decimals, or `most` if that is more."""
    while (higher := places > most).any():
        digits, places = digits[higher], places[higher]
        quotients = digits // prime
        most = int(places[quotients * prime != digits].max(initial=most))
        digits, places = quotients, places - 1
    return most


def scaled_decimals(floats: Array, denominator: int) -> Array:
    """The decimals times a common denominator of theirs."""
    digits, places = decimals(floats)
    first, last = int(places.min(initial=0)), int(places.max(initial=0))
    factors = [denominator / Fraction(10) ** place for place in range(first, last + 1)]
    places -= first
    digits //= integer_array([factor.denominator for factor in factors])[places].astype(np.int64)
    largest = Fraction(repr(float(np.abs(floats).max(initial=0)))) * denominator
    multipliers = integer_array([factor.numerator for factor in factors])[places]
    return np.asarray(with_room(digits, int(largest)) * multipliers)
