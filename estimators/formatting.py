"""Numbers in words, as notes, printed results and the dashboard write them."""

import math
from collections.abc import Callable

__all__ = ["chance", "count", "money", "number", "percent", "rounded", "span"]

_SUPERSCRIPT = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
# Past this a float no longer holds every digit of a whole number.
_LONGEST = 1e15
# Such a count is written as a power of ten, with this many digits.
_LONG_COUNT_DIGITS = 6
# Below this, a power of ten is easier to read than the zeros.
_SMALLEST_DECIMAL = 1e-6
# An estimate is rounded only if it is at least this large...
_LEAST_ROUNDED = 1000
# ...and at least this far from both its limits.
_LEAST_ROUNDED_MARGIN = 100


def count(value: float) -> str:
    """Write a number of animals to the nearest whole one.

    >>> count(8543.93), count(2.5e19)
    ('8,544', '2.5 × 10¹⁹')
    """
    if abs(value) >= _LONGEST:
        return _scientific(value, _LONG_COUNT_DIGITS)
    return f"{math.floor(value + 0.5):,}"


def number(value: float, digits: int = 3) -> str:
    """Write a measurement to `digits` significant figures, never rounding its whole part.

    >>> number(0.341870), number(1234.56), number(85.714, 4), number(4.2944e-7)
    ('0.342', '1,235', '85.71', '4.29 × 10⁻⁷')
    """
    if value == 0:
        return "0"
    if not _SMALLEST_DECIMAL <= abs(value) < _LONGEST:
        return _scientific(value, digits)
    decimals = max(0, digits - 1 - math.floor(math.log10(abs(value))))
    text = f"{value:,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


def percent(share: float) -> str:
    """Write a share that the user chose, such as a level, in full.

    >>> percent(0.95), percent(0.999)
    ('95%', '99.9%')
    """
    return f"{100 * share:.12g}%"


def chance(probability: float) -> str:
    """Write a computed probability, without rounding it to impossible or certain.

    >>> chance(0.43104), chance(0.0319), chance(1e-9), chance(0.99999)
    ('43%', '3.2%', 'under 0.1%', 'over 99.9%')
    """
    if probability in (0, 1):
        return percent(probability)
    if probability < 0.001:
        return "under 0.1%"
    if probability > 0.999:
        return "over 99.9%"
    # Two digits could round this up to 100%.
    digits = 3 if probability > 0.99 else 2
    return f"{number(100 * probability, digits)}%"


def money(amount: float) -> str:
    """Write a cost, in whatever unit.

    >>> money(402), money(1234.5), money(0.0123)
    ('402', '1,234.50', '0.0123')
    """
    if amount < 1 or amount >= _LONGEST:
        return number(amount)
    return f"{amount:,.2f}".removesuffix(".00")


def rounded(value: float | None, low: float, high: float) -> tuple[float | None, float, float]:
    """Round an estimate to two digits of the way to its nearer limit, and its limits outwards.

    It keeps three digits at least, and is left as it is within 100 of a limit.

    >>> rounded(11565, 11111, 12029), rounded(85, 55, 184), rounded(None, 16273, math.inf)
    ((11570, 11110, 12030), (85, 55, 184), (None, 16200, inf))
    """
    if value is None:
        size = margin = low
    else:
        size = value
        margin = min(abs(value - low), abs(high - value))
    if margin < _LEAST_ROUNDED_MARGIN or size < _LEAST_ROUNDED:
        return value, low, high
    unit = 10 ** (math.floor(math.log10(min(margin, size / 10))) - 1)
    nearest = None if value is None else math.floor(value / unit + 0.5) * unit
    rounded_down = int(low // unit) * unit
    rounded_up = high if math.isinf(high) else -int(-high // unit) * unit
    return nearest, rounded_down, rounded_up


def span(low: float, high: float, write: Callable[[float], str] = count) -> str:
    """Write an interval, by default of counts.

    >>> span(55, 184), span(188, math.inf)
    ('55 to 184', 'at least 188; no upper limit')
    """
    if math.isinf(high):
        return f"at least {write(low)}; no upper limit"
    return f"{write(low)} to {write(high)}"


def _scientific(value: float, digits: int) -> str:
    mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
    return f"{float(mantissa):.{digits}g} × 10{str(int(exponent)).translate(_SUPERSCRIPT)}"
