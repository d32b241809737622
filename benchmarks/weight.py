"""The smolt example by quadrature, beside the same model sampled by JAGS."""

import statistics

import numpy as np
from numpy.typing import ArrayLike

from benchmarks import jags
from benchmarks.measure import finish, medians, print_times
from estimators import priors, weight

DRAWS, RUNS = 200_000, 8
MODEL = """model {
  lost ~ dgamma(pow(6840 / 3520, 2), 6840 / pow(3520, 2)) T(, 19675)
  total <- 20000 - lost
  mu ~ dgamma(pow(46.2 / 7.51, 2), 46.2 / pow(7.51, 2))
  cv ~ dgamma(pow(24.13 / 10, 2), 24.13 / pow(10, 2)) T(5, 60)
  share <- pow(cv / 100, 2)
  for (j in 1:3) {
    actual[j] ~ dgamma(counted[j] / share, 1 / (mu * share))
    reading[j] ~ dnorm(actual[j], 1 / pow(10, 2))
  }
  actual[4] ~ dgamma((total - sum(counted)) / share, 1 / (mu * share))
  reading[4] ~ dnorm(actual[4], 1 / pow(10, 2))
}"""
READINGS = [4200, 4300, 4500, 451_360]


def ours() -> tuple[float, ...]:
    tank = weight.posterior(
        451_360,
        [(108, 4200), (101, 4300), (115, 4500)],
        scale_sd=10,
        count_prior=priors.Below(20_000, priors.Gamma(6840, 3520, high=20_000)),
        mean_prior=priors.Gamma(46.2, 7.51),
        cv_prior=priors.Gamma(24.13, 10, low=5, high=60),
    )
    return tank.mean or 0, *tank.interval(), 100 * (tank.at_least(12_000) or 0)


def sampled(seed: int) -> tuple[list[float], float]:
    data = {"counted": [108, 101, 115], "reading": READINGS}
    start: dict[str, ArrayLike] = {"lost": 8430, "mu": 40.1, "cv": 30, "actual": READINGS}
    (totals,), taken = jags.sample(
        MODEL, data, start, watch="total", warm_up=5000, draws=DRAWS, seed=seed
    )
    limits = np.quantile(totals, [0.025, 0.975])
    return [totals.mean(), *limits, 100 * np.mean(totals >= 11_999.5)], taken


if __name__ == "__main__":
    runs = [sampled(seed + 1) for seed in range(RUNS)]
    theirs = np.array([figures for figures, _ in runs])
    seconds = medians({"Quadrature": ours})
    seconds[f"JAGS, {DRAWS:,} draws"] = statistics.median(taken for _, taken in runs)
    print_times(seconds, beside="Quadrature")
    print(
        f"\n| Figure | Quadrature | JAGS, mean of {RUNS} runs | SD between runs "
        "|\n|---|---|---|---|"
    )
    centre, noise = theirs.mean(axis=0), theirs.std(axis=0, ddof=1)
    for row in zip(
        ("Mean", "Lower limit", "Upper limit", "Chance of 12,000 (%)"),
        ours(),
        centre,
        noise,
        strict=True,
    ):
        print("| {} | {:,.1f} | {:,.1f} | {:.1f} |".format(*row))
    fast, slow = seconds.values()
    finish(
        {
            "at least 30 times faster": slow >= 30 * fast,
            "the same answer, within the SD between JAGS's runs": bool(
                (abs(ours() - centre) <= noise).all()
            ),
        }
    )
