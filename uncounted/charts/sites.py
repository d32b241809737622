"""Many surveys' estimates, from the largest to the smallest."""

from collections.abc import Sequence

import numpy as np

from estimators import Estimate, Estimates
from uncounted.charts import repeats
from uncounted.charts.template import Chart, round_up

MOST_DRAWN = 300


def intervals(named: Sequence[tuple[str, Estimate]]) -> Chart:
    ranked = sorted(named, key=lambda pair: -(pair[1].value or pair[1].low))
    shown = [
        ranked[index]
        for index in np.unique(np.linspace(0, len(ranked) - 1, MOST_DRAWN).astype(int))
    ]
    found = Estimates.of(each for _, each in shown)
    largest = max(shown[0][1].value or 0, found.low.max(), 1)
    end = round_up(
        1.02 * min(found.high[np.isfinite(found.high)].max(initial=largest), 2 * largest)
    )
    return repeats.stack(
        found,
        None,
        end=end,
        names=[name for name, _ in shown],
        height=min(90 + 24 * len(shown), 90 + 24 * repeats.MOST_NAMED),
    )
