import mpmath
import pytest
from hypothesis import given
from hypothesis import strategies as st

from estimators._numerics.special import digamma_rise, factorial_rest, log_rise

magnitudes = st.floats(-3, 20).map(lambda power: 10**power)


@given(magnitudes)
def test_the_rest_of_a_factorial_matches_mpmath(x):
    with mpmath.workdps(60):
        exact = mpmath.loggamma(mpmath.mpf(x) + 1) - x * mpmath.log(x) + x
    assert factorial_rest(x) == pytest.approx(float(exact), abs=1e-13, rel=0)


@given(magnitudes, st.integers(1, 10**9))
def test_a_rise_in_digamma_matches_mpmath(x, step):
    with mpmath.workdps(60):
        exact = mpmath.digamma(mpmath.mpf(x) + step) - mpmath.digamma(x)
    assert digamma_rise(x, step) == pytest.approx(float(exact), rel=1e-13, abs=0)


@given(magnitudes | st.just(0.0), st.floats(0, 1e6))
def test_a_rise_in_the_log_factorial_matches_mpmath(x, steps):
    with mpmath.workdps(60):
        exact = mpmath.loggamma(mpmath.mpf(x) + steps + 1) - mpmath.loggamma(mpmath.mpf(x) + 1)
    assert log_rise(x, steps) == pytest.approx(float(exact), rel=1e-12, abs=1e-12)
