import numpy as np
from hypothesis import assume, settings
from hypothesis import strategies as st

from tests.oracles import DESIGNS


def cases(usually):
    """Settings that try so many cases, or in proportion under another profile."""
    scale = settings().max_examples / settings.get_profile("seeded").max_examples
    return settings(max_examples=round(usually * scale))


def sweep(many):
    """All of a long list of cases, or every fourth under the quick profile."""
    return list(many)[:: 4 if settings.get_current_profile_name() == "quick" else 1]


def sizes(least, most):
    """Whole numbers of every magnitude, where plain integers would favour the small."""
    tops = st.integers(1, len(str(most))).map(lambda digits: max(least, min(most, 10**digits)))
    return tops.flatmap(lambda top: st.integers(max(least, top // 100), top))


@st.composite
def surveys(draw, most, least_recaptured=0):
    """A design with tagged, caught and recaptured counts that are possible under it."""
    design = draw(st.sampled_from(DESIGNS))
    least = max(least_recaptured, int(design.endswith("until")))
    t, n = draw(sizes(max(1, least), most)), draw(sizes(max(1, least), most))
    top = n if design.startswith("release") else min(t, n)
    k = draw(sizes(least, top) | sizes(0, top - least).map(lambda short: top - short))
    return design, t, n, k


@st.composite
def removals(draw, most=300):
    """Catches and efforts from the model itself, with something caught."""
    passes = draw(st.integers(2, 6))
    efforts = draw(
        st.just([1.0] * passes) | st.lists(st.floats(0.2, 1), min_size=passes, max_size=passes)
    )
    present, p = draw(sizes(5, most)), draw(st.floats(0.05, 0.95))
    rng = np.random.default_rng(draw(st.integers(0, 10**6)))
    catches = []
    for effort in efforts:
        catches.append(int(rng.binomial(present - sum(catches), effort * p)))
    assume(sum(catches))
    return catches, efforts


@st.composite
def wild_removals(draw):
    """Any catches and efforts that are allowed, however little they look like a removal."""
    catches = draw(st.lists(st.just(0) | sizes(0, 30) | sizes(0, 10**9), min_size=1, max_size=7))
    unit = 10.0 ** draw(st.integers(-20, 20))
    effort = st.floats(-4, 4).map(lambda power: unit * 10**power)
    return catches, draw(st.none() | st.lists(effort, min_size=len(catches), max_size=len(catches)))


@st.composite
def repeated_samples(draw, most, occasions):
    """Caught, recaptured and released counts that are possible, with or without losses."""
    tags, rows, lossy = 0, [], draw(st.booleans())
    for _ in range(draw(st.integers(1, occasions))):
        n = draw(sizes(0, most))
        k, lost = draw(sizes(0, min(n, tags))), draw(sizes(0, n)) * lossy
        rows.append((n, k, n - lost))
        tags += n - lost - k
    return tuple(map(list, zip(*rows, strict=True)))


@st.composite
def put_back_samples(draw, most, occasions):
    """Possible counts of the caught, the recaptured and the tags at large, steady or not."""
    steady, rows = draw(st.none() | sizes(0, most)), []
    for _ in range(draw(st.integers(1, occasions))):
        n, t = draw(sizes(0, most)), draw(sizes(0, most)) if steady is None else steady
        k = draw(sizes(0, min(n, t)))
        rows.append((n, min(n, t) - k if draw(st.booleans()) else k, t))
    return tuple(map(list, zip(*rows, strict=True)))
