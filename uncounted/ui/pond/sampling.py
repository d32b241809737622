"""One round at the pond: tag, mix, cast, guess and reveal."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import streamlit as st

from estimators import Estimate, histories, recapture, removal
from estimators.formatting import count, number
from estimators.pond import Flaws, Removing, Tagging, Tracking
from estimators.recapture import DESIGNS
from uncounted.charts.arrays import Floats
from uncounted.charts.likelihood import likelihood_curve
from uncounted.charts.pond import Haul, picture
from uncounted.ui.histories.answer import if_alike
from uncounted.ui.pond.inputs import GUESS, Setting
from uncounted.ui.pond.play import Play
from uncounted.ui.widgets import results
from uncounted.ui.widgets.fields import touch

_MIXED, CAST = 2, 3


@dataclass(frozen=True)
class Sample:
    """What a sample says. `best` is its maximum likelihood estimate, or `alike` its rival."""

    estimate: Estimate
    best: Estimate
    likelihood: Callable[[Floats], Floats] | None
    measure: str
    alike: Estimate | None = None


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


def scene(setting: Setting, play: Play) -> Scene:
    plan, drawn = setting.plan, play.sample(setting)
    if isinstance(plan, Tracking):
        now = _tracking(plan, drawn, play.step)
    elif isinstance(plan, Tagging):
        now = _tagging(plan, drawn.astype(int).tolist(), play.step)
    else:
        now = _removing(plan, drawn.astype(int).tolist(), play.step)
    broken = " **An assumption is broken**, as set below." if setting.flaws != Flaws() else ""
    return replace(now, story=now.story + broken)


def _tagging(plan: Tagging, counts: list[int], step: int) -> Scene:
    (t, n, k), design, empty = counts, DESIGNS[plan.design], [Haul("The net")]
    if step < CAST:
        return (
            Scene(
                "The water is too murky to count the fish. Start by tagging some.",
                f"Tag {count(t)} fish",
                empty,
            ),
            Scene(
                f"{count(t)} fish now carry a flag, but they are all by the bank.",
                "Let them mix",
                empty,
                t,
            ),
            Scene("Now any fish is as likely to be caught as any other.", "Cast the net", empty, t),
        )[step]
    name, level = (design if k else design.with_fixed_catch).name, plan.level
    estimate, best = (
        recapture.estimate(t, n, k, design=name, method=method, level=level)
        for method in (plan.method, "mle")
    )
    sample = Sample(
        estimate,
        best,
        lambda totals: recapture.likelihood(totals, t, n, k, design=name),
        "Chance of your result",
    )
    story = f"Of {count(n)} caught, {count(k)} had one of the {count(t)} tags."
    if k:
        story += f" Roughly, the total is {count(t)} × {count(n)} ÷ {count(k)}."
    haul = Haul(f"The net: {count(n)} caught, {count(k)} tagged", n - k, k)
    in_water, taken = (t, 0) if design.goes_back else (t - k, n)
    return Scene(story, "Cast again", [haul], in_water, taken, sample)


def _removing(plan: Removing, counts: list[int], step: int) -> Scene:
    catches = counts[:step]
    hauls = [
        Haul(
            f"{'Pass ' if plan.passes < 5 else '#'}{index + 1}"
            + (f": {catch}" if index < step else ""),
            catch if index < step else 0,
        )
        for index, catch in enumerate(counts)
    ]
    action = f"Make pass {step + 1}" if step < plan.passes else "Restock and start again"
    if not catches:
        return Scene(
            "The water is too murky to count the fish. Take some out, pass by pass, and watch "
            "the catch fall.",
            action,
            hauls,
        )
    estimate, likelihood = removal.estimate(catches, level=plan.level), None
    if len(catches) > 1 and any(catches):
        likelihood = removal.fit(catches).relative_likelihood
    sample = Sample(estimate, estimate, likelihood, "Relative likelihood")
    return Scene(
        f"You caught {', then '.join(map(count, catches))}.", action, hauls, 0, sum(catches), sample
    )


def _tracking(plan: Tracking, seen: np.typing.NDArray[np.bool_], step: int) -> Scene:
    if not step:
        story = "The water is too murky to count the fish. Give each one caught a numbered tag."
        return Scene(story, f"Fish on {plan.occasions} occasions", [Haul("The net")])
    fit = histories.fit(seen[seen.any(axis=1)] if seen.any() else seen[:1])
    old = seen & (seen.cumsum(axis=1) > 1)
    counts = zip(seen.sum(axis=0).tolist(), old.sum(axis=0).tolist(), strict=True)
    hauls = [Haul(count(caught), caught - again, again) for caught, again in counts]
    found = fit.estimate(level=plan.level)
    sample = Sample(found, found, None, "", fit.if_alike(plan.level))
    return Scene(if_alike(fit, plan.level), "Survey again", hauls, fit.certain, 0, sample)


def draw_pond(setting: Setting, play: Play, now: Scene, *, button: bool = True) -> None:
    tags = not isinstance(setting.plan, Removing)
    untagged = max(setting.total - now.taken - now.tagged, 0) if play.revealed else None
    drawing = picture(
        tagged=now.tagged,
        untagged=untagged,
        hauls=now.hauls,
        mixed=play.step >= _MIXED or isinstance(setting.plan, Tracking),
        mixing=play.step == _MIXED,
        tags=tags,
    )
    st.image(
        drawing, width="stretch", alt=f"A {'clear' if play.revealed else 'murky'} pond. {now.story}"
    )
    if button:
        st.button(
            now.action,
            key="step",
            type="primary",
            width="stretch",
            on_click=_advance,
            args=(setting, play),
        )


def _advance(setting: Setting, play: Play) -> None:
    touch()
    plan = setting.plan
    if isinstance(plan, Tracking):
        play.casts, play.step = play.casts + play.step, 1
    elif play.step < (CAST if isinstance(plan, Tagging) else plan.passes):
        play.step += 1
    else:
        play.casts += 1
        play.step = CAST if isinstance(plan, Tagging) else 0


def draw_answer(now: Scene) -> None:
    if now.sample is None:
        results.card("How many fish are in the pond?", now.story)
        return
    estimate = now.sample.estimate
    notes = tuple(note for note in estimate.notes if note.code != "tied-maximum")
    shown = replace(estimate, notes=notes)
    results.answer_card(shown, counting="fish", detail=now.story, mild=["unequal-catchability"])
    if now.sample.likelihood:
        results.chart(
            likelihood_curve(
                now.sample.best, now.sample.likelihood, measure=now.sample.measure, height=260
            ),
            key="likelihood",
        )


def draw_reveal(setting: Setting, play: Play, now: Scene) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom", wrap=False):
        GUESS.draw()
        reveal_button(play, key="reveal")
    if not play.revealed:
        return
    truth, guess = setting.total, st.session_state[GUESS.key]
    lines = [f"The pond held **{count(truth)}** fish."]
    if guess is not None:
        lines.append(
            f"Your guess was {_off(guess, truth)}."
            if 0 <= guess <= 1e9
            else "A guess must be from 0 to a billion."
        )
    if now.sample:
        lines.append(verdict(now.sample.estimate, truth))
        if alike := now.sample.alike:
            held = "**caught** it" if alike.low <= truth <= alike.high else "**missed**"
            lines.append(f"The one that takes all fish as alike {held}.")
    st.success(" ".join(lines), icon=":material/visibility:")


def verdict(estimate: Estimate, truth: int) -> str:
    off = "" if estimate.value is None else f"The estimate was {_off(estimate.value, truth)}. "
    return (
        f"{off}The interval "
        f"**{'caught' if estimate.low <= truth <= estimate.high else 'missed'}** the truth."
    )


def reveal_button(play: Play, *, key: str) -> None:
    def flip() -> None:
        touch()
        play.revealed = not play.revealed

    st.button("Hide the truth" if play.revealed else "Reveal the truth", key=key, on_click=flip)


def _off(value: float, truth: int) -> str:
    share = value / truth - 1
    return (
        f"**{number(100 * abs(share), 2)}% too {'high' if share > 0 else 'low'}**"
        if share
        else "**exactly right**"
    )
