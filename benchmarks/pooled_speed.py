"""Pooled sites and tanks beside the same models in JAGS, and ten times the sites."""

from functools import partial

import numpy as np

from benchmarks import jags
from benchmarks.measure import finish, medians, peak_memory
from estimators import removal, weight
from tests import simulated
from uncounted.charts.arrays import Floats

SITES = """model {
  mu ~ dnorm(0, pow(1.5, -2))
  sigma ~ dnorm(0, pow(0.5, -2)) T(0, )
  for (s in 1:length(total)) {
    odds[s] ~ dnorm(mu, pow(sigma, -2))
    p[s] <- ilogit(odds[s])
    for (j in 1:3) { share[s, j] <- p[s] * pow(1 - p[s], j - 1) }
    catches[s, ] ~ dmulti(share[s, ], total[s])
    left[s] ~ dnegbin(sum(share[s, ]), total[s])
  }
}"""
# With the mean weight known, a flat prior on the count gives the last line to well within its
# noise.
TANKS = """model {
  common ~ dgamma(pow(30 / 20, 2), 30 / pow(20, 2)) T(1, 150)
  tau ~ dnorm(0, pow(0.25, -2)) T(0, )
  for (t in 1:length(bulk)) {
    z[t] ~ dnorm(0, 1)
    share[t] <- pow(common * exp(tau * z[t]) / 100, 2)
    log_mean[t] ~ dunif(0, 7)
    for (j in 1:3) { netfuls[t, j] ~ dgamma(50 / share[t], 1 / (exp(log_mean[t]) * share[t])) }
    rest[t] ~ dnorm(bulk[t] / exp(log_mean[t]), exp(log_mean[t]) / (bulk[t] * share[t]))
  }
}"""
STEADY, SHARE_STEADY = 0.05, 0.99


def agreeing(one: Floats, other: Floats) -> float:
    """The share of sites with both limits within 5%, or within one fish where that is more."""
    return float((abs(one - other) <= np.maximum(STEADY * other, 1)).all(axis=0).mean())


def sites() -> dict[str, bool]:
    rng = np.random.default_rng(0)
    few, many = (simulated.removal_sites(rng, size, 15, 0.5, 0.4)[1] for size in (500, 5000))
    work = {len(each): partial(removal.pooled, each) for each in (few, many)}
    seconds = list(medians({str(size): run for size, run in work.items()}, rounds=7).values())
    memory = [peak_memory(run) for run in work.values()]

    caught = few[few.any(axis=1)]
    data = {"catches": caught, "total": caught.sum(axis=1)}
    draws, steady = 500, 0.0
    while steady < SHARE_STEADY:
        draws *= 2
        runs = [
            jags.sample(SITES, data, {"sigma": 0.4}, watch="left", warm_up=500, draws=draws, seed=s)
            for s in (1, 2)
        ]
        one, other = (
            np.quantile(left, [0.025, 0.975], axis=1, method="inverted_cdf") + data["total"]
            for left, _ in runs
        )
        steady = agreeing(one, other)
        theirs = min(taken for _, taken in runs)
        print(f"JAGS, {draws:,} draws: {theirs:.1f} s; two runs agree at {steady:.1%} of sites")
    ours = np.array([(each.low, each.high) for each in removal.pooled(caught).sites]).T
    agree = agreeing(ours, one)
    print(f"Ours agree with it at {agree:.1%}, and are {theirs / seconds[0]:.0f} times faster.")
    for size, taken, held in zip(work, seconds, memory, strict=True):
        print(f"{size:,} sites: {taken:.2f} s, {held / 1e6:.0f} MB")
    return {
        "500 sites at least 30 times faster than JAGS": theirs >= 30 * seconds[0],
        "the same limits as JAGS, within 5%, at 95% of sites": agree >= 0.95,
        "5,000 sites within 13 times the time of 500": seconds[1] <= 13 * seconds[0],
        "and within 13 times the memory": memory[1] <= 13 * memory[0],
    }


def tanks() -> dict[str, bool]:
    given = simulated.tanks(np.random.default_rng(0), 6, 0.25, 0.15)[1]
    netfuls = np.array([[each for _, each in subsamples] for _, subsamples in given])
    data = {"bulk": np.array([bulk for bulk, _ in given]), "netfuls": netfuls}
    start = {"log_mean": np.log(netfuls.mean(axis=1) / 50), "common": 25}
    rest, _ = jags.sample(TANKS, data, start, watch="rest", warm_up=2000, draws=200_000, seed=1)
    theirs = np.quantile(rest, [0.025, 0.975], axis=1).T + 150
    ours = np.array([tank.interval() for tank in weight.pooled(given).tanks])
    print("\n| Tank | Ours | JAGS |\n|---|---|---|")
    for number, (a, b) in enumerate(zip(ours, theirs, strict=True), 1):
        print(f"| {number} | {a[0]:,} to {a[1]:,} | {b[0]:,.0f} to {b[1]:,.0f} |")
    gap = (abs(ours - theirs) / np.diff(theirs)).max()
    print(f"The largest gap is {gap:.1%} of the interval's width.")
    return {"tanks' limits within 2% of the width of JAGS's interval": gap <= 0.02}


if __name__ == "__main__":
    finish(sites() | tanks())
