"""What a user should know about a removal estimate or region."""

import math
from collections.abc import Iterator

from estimators._core.results import Note
from estimators.formatting import chance, number, percent
from estimators.removal._maximum import Maximum
from estimators.removal._series import Series

# The catches fit poorly if their p-value is below this.
_POOR_FIT = 0.05
# Three passes at the customary least catchability, 0.2, take about half.
_LOW_SHARE = 0.5
# Akamine's conditions for the Normal approximation behind the bands.
_LEAST_PRESENT = 30
_LEAST_EXPECTED = 5


def on_the_catches(series: Series) -> Iterator[Note]:
    """Yield the reason, if there is one, why these catches can give no estimate."""
    if series.total == 0:
        yield Note(
            "nothing-caught",
            "Nothing was caught. There may be none, or they may be too hard to catch: empty passes "
            "cannot tell which. Check the gear where you know that there are some.",
        )
    elif len(series) == 1:
        yield Note(
            "one-pass",
            "One pass cannot tell a few easy catches from many hard ones. The method needs to see "
            "the catch fall, so make at least one more pass, and two if you can.",
        )
    elif not series.falls:
        yield Note(
            "no-depletion",
            "The catches do not fall, so nothing shows that the passes made a dent. There may be "
            "far more than you caught, or others may be moving in. Do not quote a single number. "
            "Close off the site, and make more or harder passes.",
        )


def on_the_fit(fit: Maximum) -> Iterator[Note]:
    """Yield notes on a poor fit, and on passes that caught too small a share."""
    series = fit.series
    if fit.p_value is not None and fit.p_value < _POOR_FIT:
        worst = int(abs(fit.z_scores).argmax())
        yield Note(
            "poor-fit",
            f"The catches stray from a steady fall by more than luck explains: pass "
            f"{series.passes[worst]} caught {number(series.catches[worst])} where about "
            f"{number(fit.expected[worst], 2)} were expected (chi-square {number(fit.chi_square)}, "
            f"chance {chance(max(fit.p_value, 1e-9))}). The interval may be too narrow. Check that "
            "the effort and conditions were as entered, and that none moved in or out.",
        )
    if not (fit.exists and series.falls):
        return
    share = series.total / (series.total + fit.uncaught)
    if share < _LOW_SHARE:
        yield Note(
            "low-catchability",
            f"The passes caught only an estimated {chance(share)} of what was there. Under half "
            "makes for a shaky estimate. More passes would firm it up.",
        )


def on_the_interval(series: Series, high: float) -> Iterator[Note]:
    """Yield notes on how the interval was made, and on its having no upper limit."""
    if series.weighed:
        yield Note(
            "weights",
            "The catches are weights, so the interval comes from how far they scatter around the "
            "regression line. That takes at least 3 passes, and is rough with fewer than 5.",
        )
    if math.isinf(high) and len(series) > 1 and series.falls:
        yield Note(
            "no-upper-limit",
            "The catches fall so little that luck alone could explain it, so a far larger "
            "population cannot be ruled out. Quote the lower limit, and make more passes if you "
            "can.",
        )


def does_not_apply(obstacle: str) -> Note:
    return Note("method-does-not-apply", f"This method {obstacle}. Choose another.")


UNSUPPORTED_NUMBER = Note(
    "unsupported-number",
    "This method gives a number even when the catches do not fall. It comes from the formula, not "
    "from your catches, so use it only to match another report.",
)
NO_ESTIMATE = Note(
    "no-estimate",
    "The catches do not fall in the way that this method needs, so it gives no single number.",
)


def on_a_region(
    series: Series, n_range: tuple[float, float] | None, level: float, *, banded: bool, kind: str
) -> Iterator[Note]:
    """Yield notes on a region that is empty, unbounded, or rests on too few animals."""
    if n_range is None:
        where = "on curve A " if kind == "curve" else ""
        yield Note(
            "region-empty",
            f"The region is empty: no catchability and total {where}suit every pass at once, at "
            f"{percent(level)}. That is a finding: it suggests that the catchability changed, or "
            "that animals moved in or out. With many passes, luck alone can do it unless the bands "
            "are joint.",
        )
    elif math.isinf(n_range[1]):
        yield Note(
            "region-unbounded",
            "The region has no upper end: any number at all would fit these catches, if they were "
            "hard enough to catch. More passes would close it.",
        )
    if banded and _too_small(Maximum.of(series)):
        yield Note(
            "small-counts",
            f"The bands are only rough here. They need over {_LEAST_PRESENT} animals present at "
            f"each pass, with over {_LEAST_EXPECTED} expected to be caught and to escape. Rely on "
            "the interval for the total instead.",
        )


def _too_small(fit: Maximum) -> bool:
    """Whether the counts are too small for the Normal approximation behind the bands."""
    present = fit.series.escaped(fit.uncaught) + fit.series.catches
    fewest = min(fit.expected.min(), (present - fit.expected).min())
    return bool(present.min() <= _LEAST_PRESENT or fewest <= _LEAST_EXPECTED)
