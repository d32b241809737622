"""One round at the pond: tag, mix, cast, guess and reveal."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
import streamlit as st

from estimators import Estimate, histories, recapture, removal
from estimators.formatting import count, number
from estimators.pond import Removing, Tagging, Tracking
from estimators.recapture import DESIGNS
from uncounted.charts.arrays import Floats
from uncounted.charts.likelihood import likelihood_curve
from uncounted.charts.pond import Haul, picture
from uncounted.ui.histories.answer import if_alike
from uncounted.ui.pond.inputs import GUESS, Setting
from uncounted.ui.pond.play import Play
from uncounted.ui.widgets import results
from uncounted.ui.widgets.fields import touch

# The steps of a round of tagging: 0 is the start, and 1 is after tagging.
_MIXED = 2
CAST = 3
# With more passes than this, their labels are shortened to fit.
_MOST_PASSES_SPELLED_OUT = 4
_LARGEST_GUESS = 1e9


@dataclass(frozen=True)
class Sample:
    """What a sample says about the total.

    Attributes
    ----------
    estimate
        By the chosen method.
    best
        By maximum likelihood, to mark on the curve.
    likelihood, measure
        The curve over totals, if there is one, and the title of its axis.
    if_equal
        With numbered tags, the estimate that assumes equal catchability.
    """

    estimate: Estimate
    best: Estimate
    likelihood: Callable[[Floats], Floats] | None
    measure: str
    if_equal: Estimate | None = None


@dataclass(frozen=True)
class Scene:
    """Where a round stands.

    Attributes
    ----------
    action
        What the button does next.
    tagged, taken
        How many tagged fish are in the water, and how many fish of any kind are out of it.
    """

    story: str
    action: str
    hauls: list[Haul]
    tagged: int = 0
    taken: int = 0
    sample: Sample | None = None


def current_scene(setting: Setting, play: Play) -> Scene:
    """What there is to show at the visitor's step of the round."""
    plan = setting.plan
    drawn = play.sample(setting)
    if isinstance(plan, Tracking):
        return _tracking(plan, drawn, play.step)
    if isinstance(plan, Tagging):
        return _tagging(plan, drawn.astype(int).tolist(), play.step)
    return _removing(plan, drawn.astype(int).tolist(), play.step)


def _before_the_cast(tagged: int, step: int) -> Scene:
    empty_net = [Haul("The net")]
    if step == 0:
        story = "The water is too murky to count the fish. Start by tagging some."
        return Scene(story, f"Tag {count(tagged)} fish", empty_net)
    if step < _MIXED:
        story = f"{count(tagged)} fish now carry a flag, but they are all by the bank."
        return Scene(story, "Let them mix", empty_net, tagged)
    story = "Now any fish is as likely to be caught as any other."
    return Scene(story, "Cast the net", empty_net, tagged)


def _tagging(plan: Tagging, counts: list[int], step: int) -> Scene:
    tagged, caught, recaptured = counts
    if step < CAST:
        return _before_the_cast(tagged, step)
    design = DESIGNS[plan.design]
    # A design that stops at a number of recaptures cannot be fitted to none.
    fitted_as = design.name if recaptured else design.with_fixed_catch.name

    def estimate(method: str) -> Estimate:
        return recapture.estimate(
            tagged, caught, recaptured, design=fitted_as, method=method, level=plan.level
        )

    def likelihood(totals: Floats) -> Floats:
        return recapture.likelihood(totals, tagged, caught, recaptured, design=fitted_as)

    sample = Sample(estimate(plan.method), estimate("mle"), likelihood, "Chance of your result")
    story = f"Of {count(caught)} caught, {count(recaptured)} had one of the {count(tagged)} tags."
    if recaptured:
        story += f" Roughly, the total is {count(tagged)} × {count(caught)} ÷ {count(recaptured)}."
    label = f"The net: {count(caught)} caught, {count(recaptured)} tagged"
    hauls = [Haul(label, caught - recaptured, recaptured)]
    if design.goes_back:
        return Scene(story, "Cast again", hauls, tagged=tagged, sample=sample)
    return Scene(
        story, "Cast again", hauls, tagged=tagged - recaptured, taken=caught, sample=sample
    )


def _removing(plan: Removing, counts: list[int], step: int) -> Scene:
    catches = counts[:step]
    prefix = "Pass " if plan.passes <= _MOST_PASSES_SPELLED_OUT else "#"
    hauls = [
        Haul(f"{prefix}{place}: {catch}", catch) if place <= step else Haul(f"{prefix}{place}", 0)
        for place, catch in enumerate(counts, 1)
    ]
    action = f"Make pass {step + 1}" if step < plan.passes else "Restock and start again"
    if not catches:
        return Scene(
            "The water is too murky to count the fish. Take some out, pass by pass, and watch "
            "the catch fall.",
            action,
            hauls,
        )
    estimate = removal.estimate(catches, level=plan.level)
    likelihood = None
    if len(catches) > 1 and any(catches):
        likelihood = removal.fit(catches).relative_likelihood
    sample = Sample(estimate, estimate, likelihood, "Relative likelihood")
    story = f"You caught {', then '.join(map(count, catches))}."
    return Scene(story, action, hauls, taken=sum(catches), sample=sample)


def _tracking(plan: Tracking, seen: np.typing.NDArray[np.bool_], step: int) -> Scene:
    """The scene with numbered tags. `seen` has a row for each fish and a column an occasion."""
    if not step:
        story = "The water is too murky to count the fish. Give each one caught a numbered tag."
        return Scene(story, f"Fish on {plan.occasions} occasions", [Haul("The net")])
    fit = histories.fit(seen[seen.any(axis=1)] if seen.any() else seen[:1])
    is_recapture = seen & (seen.cumsum(axis=1) > 1)
    counts = zip(seen.sum(axis=0).tolist(), is_recapture.sum(axis=0).tolist(), strict=True)
    hauls = [Haul(count(caught), caught - recaptured, recaptured) for caught, recaptured in counts]
    estimate = fit.estimate(level=plan.level)
    sample = Sample(
        estimate, estimate, likelihood=None, measure="", if_equal=fit.if_alike(plan.level)
    )
    return Scene(
        if_alike(fit, plan.level), "Survey again", hauls, tagged=fit.certain, sample=sample
    )


def draw_pond(setting: Setting, play: Play, scene: Scene, *, button: bool = True) -> None:
    tags = not isinstance(setting.plan, Removing)
    untagged = max(setting.total - scene.taken - scene.tagged, 0) if play.revealed else None
    drawing = picture(
        tagged=scene.tagged,
        untagged=untagged,
        hauls=scene.hauls,
        mixed=play.step >= _MIXED or isinstance(setting.plan, Tracking),
        mixing=play.step == _MIXED,
        tags=tags,
    )
    st.image(
        drawing,
        width="stretch",
        alt=f"A {'clear' if play.revealed else 'murky'} pond. {scene.story}",
    )
    if button:
        st.button(
            scene.action,
            key="step",
            type="primary",
            width="stretch",
            on_click=_advance,
            args=(setting, play),
        )


def _advance(setting: Setting, play: Play) -> None:
    """Take the round's next step, or after its last one begin a new sample."""
    touch()
    plan = setting.plan
    if isinstance(plan, Tracking):
        # The whole survey is one step, so each press after the first is a new sample.
        play.casts += play.step
        play.step = 1
        return
    last_step = CAST if isinstance(plan, Tagging) else plan.passes
    if play.step < last_step:
        play.step += 1
    else:
        play.casts += 1
        # Tagged fish stay tagged for the next cast, but removal starts from a restocked pond.
        play.step = CAST if isinstance(plan, Tagging) else 0


def draw_answer(scene: Scene, using: Sequence[str] = ()) -> None:
    """`using` is as for `results.card`."""
    if scene.sample is None:
        results.card("How many fish are in the pond?", scene.story, using=using)
        return
    estimate = scene.sample.estimate
    notes = tuple(note for note in estimate.notes if note.code != "tied-maximum")
    shown = replace(estimate, notes=notes)
    results.answer_card(
        shown, counting="fish", detail=scene.story, using=using, mild=["unequal-catchability"]
    )
    if scene.sample.likelihood:
        results.chart(
            likelihood_curve(
                scene.sample.best, scene.sample.likelihood, measure=scene.sample.measure, height=260
            ),
            key="likelihood",
            title=results.LIKELIHOOD_TITLE,
        )


def draw_reveal(setting: Setting, play: Play, scene: Scene) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom", wrap=False):
        GUESS.draw()
        reveal_button(play, key="reveal")
    if not play.revealed:
        return
    truth = setting.total
    guess = GUESS.current
    lines = [f"The pond held **{count(truth)}** fish."]
    if st.session_state[GUESS.key]:
        if guess is not None and 0 <= guess <= _LARGEST_GUESS:
            lines.append(f"Your guess was {_error_in_words(guess, truth)}.")
        else:
            lines.append("A guess must be a number from 0 to a billion.")
    if scene.sample:
        lines.append(verdict(scene.sample.estimate, truth))
        if if_equal := scene.sample.if_equal:
            outcome = "**caught** it" if if_equal.low <= truth <= if_equal.high else "**missed**"
            lines.append(f"The one that takes all fish as alike {outcome}.")
    st.success(" ".join(lines), icon=":material/visibility:")


def verdict(estimate: Estimate, truth: int) -> str:
    """How far off the estimate was, and whether its interval held the truth, in words."""
    outcome = "caught" if estimate.low <= truth <= estimate.high else "missed"
    about_interval = f"The interval **{outcome}** the truth."
    if estimate.value is None:
        return about_interval
    return f"The estimate was {_error_in_words(estimate.value, truth)}. {about_interval}"


def reveal_button(play: Play, *, key: str) -> None:
    def flip() -> None:
        touch()
        play.revealed = not play.revealed

    st.button("Hide the truth" if play.revealed else "Reveal the truth", key=key, on_click=flip)


def _error_in_words(value: float, truth: int) -> str:
    relative_error = value / truth - 1
    if not relative_error:
        return "**exactly right**"
    direction = "high" if relative_error > 0 else "low"
    return f"**{number(100 * abs(relative_error), 2)}% too {direction}**"
