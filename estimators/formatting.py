"""Numbers in words, as notes, printed results and the dashboard write them."""

import math
from collections.abc import Callable

__all__ = ["chance", "count", "money", "number", "percent", "rounded", "span"]

_SUPERSCRIPT = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
# Past this a float no longer holds every digit of a whole number.
_LONGEST = 1e15


def count(value: float) -> str:
    """Write a number of animals to the nearest whole one.

    >>> count(8543.93), count(2.5e19)
    ('8,544', '2.5 × 10¹⁹')
    """
    return _scientific(value, 6) if abs(value) >= _LONGEST else f"{math.floor(value + 0.5):,}"


def number(value: float, digits: int = 3) -> str:
    """Write a measurement to `digits` significant figures, never rounding its whole part.

    >>> number(0.341870), number(1234.56), number(85.714, 4), number(4.2944e-7)
    ('0.342', '1,235', '85.71', '4.29 × 10⁻⁷')
    """
    if value == 0:
        return "0"
    if not 1e-6 <= abs(value) < _LONGEST:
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
    return f"{number(100 * probability, 3 if probability > 0.99 else 2)}%"


def money(amount: float) -> str:
    """Write a cost, in whatever unit.

    >>> money(402), money(1234.5), money(0.0123)
    ('402', '1,234.50', '0.0123')
    """
    return (
        number(amount) if amount < 1 or amount >= _LONGEST else f"{amount:,.2f}".removesuffix(".00")
    )


def rounded(value: float | None, low: float, high: float) -> tuple[float | None, float, float]:
    """Round an estimate to two digits of the way to its nearer limit, and its limits outwards.

    It keeps three digits at least, and is left as it is within 100 of a limit.

    >>> rounded(11565, 11111, 12029), rounded(85, 55, 184), rounded(None, 16273, math.inf)
    ((11570, 11110, 12030), (85, 55, 184), (None, 16200, inf))
    """
    nearer = low if value is None else min(abs(value - low), abs(high - value))
    size = low if value is None else value
    if nearer < 100 or size < 1000:
        return value, low, high
    unit = 10 ** (math.floor(math.log10(min(nearer, size / 10))) - 1)
    point = None if value is None else math.floor(value / unit + 0.5) * unit
    return point, int(low // unit) * unit, high if math.isinf(high) else -int(-high // unit) * unit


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
