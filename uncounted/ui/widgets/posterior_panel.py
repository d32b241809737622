"""The posterior panel: a prior in the user's words, the bars, and what they say."""

import math
from collections.abc import Callable

import streamlit as st

from estimators import InputError, Posterior, checks, priors
from estimators.formatting import chance, count, percent, span
from uncounted.charts.posterior import posterior_bars
from uncounted.ui.widgets import results
from uncounted.ui.widgets.fields import Choice, draw_row
from uncounted.ui.widgets.link import Link
from uncounted.ui.widgets.number_fields import Number

PRIOR = Choice(
    "prior",
    "What did you know before the survey? (the prior)",
    default="flat",
    options={"flat": "Nothing", "uniform": "A range", "gamma": "A rough guess"},
    help="**Nothing**: every total is as likely as any other (a flat prior). "
    "**A range**: the same between two limits (Uniform). "
    "**A rough guess**: a mean and a standard deviation (Gamma).",
)
LOW = Number("low", "No fewer than", default=0.0)
HIGH = Number("high", "No more than")
MEAN = Number("mean", "About")
SD = Number(
    "sd",
    "Give or take",
    help=(
        "One standard deviation: you would give two-to-one odds that the truth is this close. "
        "Keep it below the guess itself, or the belief piles up at zero."
    ),
)
AT_LEAST = Number("at_least", "Chance that there are at least", placeholder="a number")
FIELDS = (PRIOR, LOW, HIGH, MEAN, SD, AT_LEAST)

_PARAMETERS_OF = {"uniform": (LOW, HIGH), "gamma": (MEAN, SD)}
_ASK_FOR_A_PRIOR = (
    "These catches cannot rule out a very large total. To see how probable each one is, give a "
    "range or a rough guess below."
)


def prior(link: Link) -> priors.Prior | None:
    """The prior that the user set. None if they knew nothing."""
    (kind,) = link.required(PRIOR)
    if kind == "flat":
        return None
    parameters = link.required(*_PARAMETERS_OF[kind])
    return priors.Uniform(*parameters) if kind == "uniform" else priors.Gamma(*parameters)


def panel(
    link: Link,
    update: Callable[[priors.Prior | None], Posterior],
    level: float,
    *,
    cap: float | None = None,
) -> Posterior | None:
    """Draw the panel. Returns the posterior, unless the prior is unfinished or impossible.

    If the user knew nothing, the prior is flat up to `cap`. Where that cap would shape the
    posterior there is none to show or return, and the panel asks for a prior.
    """
    st.subheader("How probable is each total?", anchor=False)
    posterior = None
    with st.container(), link.showing_errors():
        given = prior(link)
        default = priors.Uniform(0, cap) if cap else None
        posterior = _updated(update, given or default)
        default_cap = None if given else cap
        if default_cap and _is_shaped_by_its_cap(posterior):
            posterior = None
            st.info(_ASK_FOR_A_PRIOR, icon=":material/info:")
        else:
            _show(posterior, level, default_cap)
    PRIOR.draw_buttons()
    if asked := _PARAMETERS_OF.get(st.session_state[PRIOR.key]):
        draw_row(*asked)
    if posterior and posterior.exists:
        chance_of_at_least(link, posterior)
    return posterior


def _is_shaped_by_its_cap(posterior: Posterior) -> bool:
    return any(note.code in ("cap-cuts-mass", "cap-sets-answer") for note in posterior.notes)


def _show(posterior: Posterior, level: float, default_cap: float | None) -> None:
    """Draw the bars and their notes. `default_cap` is one that the user did not set."""
    if posterior.exists:
        results.chart(
            posterior_bars(posterior, level), key="posterior", title="The probability of each total"
        )
        _summary(posterior, level)
    if default_cap:
        st.caption(
            f"With nothing known beforehand, any total up to {count(default_cap)} is taken as "
            "equally likely. Here that cap hardly matters."
        )
    if notes := posterior.estimate(level).notes:
        results.notes(notes, mild=("outside-interval",))


def _updated(
    update: Callable[[priors.Prior | None], Posterior], belief: priors.Prior | None
) -> Posterior:
    """The posterior. An error in a range is put down to the input for its upper end."""
    try:
        return update(belief)
    except InputError as error:
        if isinstance(belief, priors.Uniform) and error.value is belief:
            raise InputError("high", belief.high, error.rule) from None
        raise


def _summary(posterior: Posterior, level: float) -> None:
    share = percent(level)
    st.caption(
        f"Given the prior, the chance is at least {share} that the total is "
        f"**{span(*posterior.interval(level))}** (the credible interval; median "
        f"{count(posterior.median or 0)}). It is not the same thing as the confidence interval "
        f"at the top, which uses no prior and holds the truth in about {share} of surveys or "
        "more. If in doubt, report that one."
    )


def chance_of_at_least(link: Link, posterior: Posterior) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom", key="at_least_row"):
        AT_LEAST.draw()
        with link.showing_errors():
            if words := at_least_in_words(link, posterior):
                st.markdown(words)


def at_least_in_words(link: Link, posterior: Posterior) -> str:
    (wanted,) = link.values(AT_LEAST)
    if wanted is None:
        return ""
    probability = posterior.at_least(checks.non_negative(AT_LEAST.key, wanted))
    if probability is None:
        return ""
    return f"**{chance(probability)}** chance of at least {count(math.ceil(wanted))}."
