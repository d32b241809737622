"""The pond's settings that its answer names, because they are not at their defaults."""

from estimators.pond import Flaws, Removing, Tagging
from uncounted.kinds import input_words, recapture
from uncounted.ui.pond import inputs
from uncounted.ui.pond.inputs import LINK, Setting
from uncounted.ui.widgets import settings_in_use


def phrases(setting: Setting, *, has_sample: bool) -> list[str]:
    """A phrase for each. Before there is a sample, only a broken assumption needs saying."""
    if not has_sample:
        return _broken_assumption(setting)
    return [*_pond(), *_way_of_sampling(setting), *_broken_assumption(setting)]


def _pond() -> list[str]:
    seed, size = LINK.required(inputs.SEED, inputs.SIZE)
    of_seed = settings_in_use.of_number(inputs.SEED, seed, "pond number {}")
    return of_seed if size == inputs.SIZE.default else [*of_seed, f"a {size} pond"]


def _way_of_sampling(setting: Setting) -> list[str]:
    plan = setting.plan
    if isinstance(plan, Tagging):
        design = input_words.not_at_default([recapture.DESIGN], LINK.spelled)
        if plan.method == inputs.METHOD.default:
            return design
        return [*design, settings_in_use.of_method(inputs.METHOD.options[plan.method])]
    if isinstance(plan, Removing):
        (percent_caught,) = LINK.required(inputs.CATCHABILITY)
        return [f"removal, with {input_words.exactly(percent_caught)}% caught in each pass"]
    (percent_caught,) = LINK.required(inputs.SHARE)
    caught = f"{input_words.exactly(percent_caught)}% caught on each of {plan.occasions} occasions"
    return [f"numbered tags, with {caught}"]


def _broken_assumption(setting: Setting) -> list[str]:
    if setting.flaws == Flaws():
        return []
    name, strength = LINK.required(inputs.FLAW, inputs.STRENGTH)
    return [f"a broken assumption ({inputs.FLAWS[name].label.lower()}, {strength}%)"]
