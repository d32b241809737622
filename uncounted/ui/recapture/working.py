"""The working, with the user's own numbers in the formulas."""

import math
from collections.abc import Callable

import streamlit as st

from estimators import Estimate
from estimators.formatting import count, number, percent
from estimators.recapture import Fit
from uncounted.ui.recapture.inputs import METHOD, Entry
from uncounted.ui.widgets.results import equation, latex

# In these, <t>, <n> and <k> stand for a letter or for its number.
_LIKELIHOODS = {
    "release": (
        r"\binom{<n>}{<k>} \left(\frac{<t>}{N}\right)^{<k>} \left(1 - \frac{<t>}{N}\right)^{<n> - "
        r"<k>}"
    ),
    "collect": r"\binom{<t>}{<k>} \binom{N - <t>}{<n> - <k>} \Big/ \binom{N}{<n>}",
    "release-until": (
        r"\binom{<n> - 1}{<k> - 1} \left(\frac{<t>}{N}\right)^{<k>} \left(1 - "
        r"\frac{<t>}{N}\right)^{<n> - <k>}"
    ),
    "collect-until": r"\binom{<n> - 1}{<k> - 1} \binom{N - <n>}{<t> - <k>} \Big/ \binom{N}{<t>}",
}
_RATIO = r"\frac{<t> \times <n>}{<k>}"
_FORMULAS = {
    "mle-approx": _RATIO + r" - \frac12",
    "chapman": r"\frac{(<t> + 1)(<n> + 1)}{<k> + 1} - 1",
    "bailey": r"\frac{<t> \times (<n> + 1)}{<k> + 1}",
}
_UNBIASED = {"release-until": _RATIO, "collect-until": r"\frac{<n> \times (<t> + 1)}{<k>} - 1"}
# Past this, a ratio's difference from 1 does not show in the digits that a float holds.
_LARGEST_RATIO_SHOWN = 10**6


def show(entry: Entry) -> None:
    fit = entry.fit
    if not (fit.tagged and fit.caught):
        st.markdown("With an empty sample, every possible total explains the data equally well.")
        return
    _idea(entry)
    st.markdown("**The likelihood.** If the total were N, the chance of your result would be")
    _formula("L(N)", _LIKELIHOODS[fit.design.name], fit)
    if fit.recaptured:
        if fit.design.goes_back:
            _peak_with_replacement(fit)
        else:
            _peak_without_replacement(fit)
    _limits(fit, entry.estimate("mle"))
    formulas = dict(_FORMULAS)
    if fit.design.stops_at_recaptures:
        formulas["unbiased"] = _UNBIASED[fit.design.name]
    for name, formula in formulas.items():
        if (value := entry.estimate(name).value) is not None:
            st.markdown(f"**{METHOD.options[name]}**")
            _formula("N", formula, fit, value)


def _idea(entry: Entry) -> None:
    t, n, k = map(count, entry.fit.counts)
    petersen = entry.estimate("petersen").value
    st.markdown(
        f"**The idea.** {k} of the {n} caught had a tag, so the {t} tagged should be about the "
        "same share of the total."
        + (" That is Petersen's estimate:" if petersen else " A share of zero gives no total.")
    )
    if petersen:
        _formula("N", _RATIO, entry.fit, petersen)


def _peak_without_replacement(fit: Fit) -> None:
    st.markdown(
        "**Why round down?** Compare each total with the one below it, by D(N) = L(N) ÷ L(N − 1):"
    )
    _formula(
        "D(N)",
        r"\frac{(N - <t>)(N - <n>)}{N (N - <t> - <n> + <k>)}",
        fit,
    )
    peak = fit.peaks[0]
    text = (
        "Multiply out, and D(N) is above 1 exactly when N is below t × n ÷ k. So the likelihood "
        f"climbs up to there and falls after it, and the best whole number is **{count(peak)}**."
    )
    if len(fit.peaks) == 2:
        text += " There D is exactly 1, so the number below ties with it."
    if fit.certain < peak < _LARGEST_RATIO_SHOWN:
        # D(N) differs from 1 by about 1 ÷ N², so it takes twice N's digits to show.
        digits = 3 + 2 * len(str(peak))
        ratios = (
            f"D({count(total)}) = {number(fit.rise(total), digits)}" for total in (peak, peak + 1)
        )
        text += f" Check: {' and '.join(ratios)}."
    if (root := fit.smooth_peak) is not None:
        text += f" If N could be a fraction, the curve would peak at {root:,.3f}."
    st.markdown(text)


def _peak_with_replacement(fit: Fit) -> None:
    st.markdown(
        "**The peak.** L(N) is highest when the tagged share t ÷ N equals the share that you saw, "
        "k ÷ n, which is at Petersen's estimate. Of the possible whole numbers beside it, "
        f"**{count(fit.peaks[0])}** has the higher likelihood."
    )


def _limits(fit: Fit, estimate: Estimate) -> None:
    tail = percent(round((1 - estimate.level) / 2, 12))
    lines = [
        "**The interval.** A total is ruled out when a result as extreme as yours has a chance "
        f"of {tail} or less.\n"
    ]
    low = int(estimate.low)
    high = estimate.high
    if low > fit.certain:
        lines.append(_tail_line("scarce", low, low - 1, lambda total: fit.tails(total)[0]))
    else:
        lines.append(f"- Fewer than {count(low)} is impossible.")
    if math.isinf(high):
        lines.append(
            "- The larger the total, the likelier it is to see no tag, so none is too large."
        )
    else:
        lines.append(
            _tail_line("common", int(high), int(high) + 1, lambda total: fit.tails(total)[1])
        )
    st.markdown("\n".join(lines))


def _tail_line(word: str, kept: int, dropped: int, tail: Callable[[int], float]) -> str:
    """A line on one limit: the tail's chance at the last total kept, and at the first dropped."""
    inside, outside = (f"{number(100 * tail(total), 4)}%" for total in (kept, dropped))
    line = (
        f"- Tags at least this {word} have a chance of {inside} if the total is **{count(kept)}**"
    )
    return (
        f"{line}, and less beyond it."
        if inside == outside
        else f"{line}, but {outside} if it is {count(dropped)}."
    )


def _formula(left: str, template: str, fit: Fit, value: float | None = None) -> None:
    """Show a formula in letters, and then in the survey's numbers."""
    letters = numbers = template
    for letter, figure in zip("tnk", fit.counts, strict=True):
        letters = letters.replace(f"<{letter}>", letter)
        numbers = numbers.replace(f"<{letter}>", latex(count(figure)))
    equation(left, letters, numbers if value is None else f"{numbers} = {latex(number(value, 4))}")
