"""The one Newton's method for peaks: of many log densities at once, from finite differences.

It places the nodes of a quadrature, so it needs each peak only to a fraction of a standard
deviation, and needs the curvature there as well. SciPy's minimisers give no curvature, and take one
function at a time or no first guess of its width.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from estimators._numerics.special import Bools, Floats

# Takes three probes for each peak, along a new first axis, and which of the peaks they are for.
LogDensity = Callable[[Floats, Bools | slice], Floats]

_PROBE_OFFSETS = np.array([-1.0, 0.0, 1.0])


@dataclass(frozen=True, kw_only=True)
class Safeguards:
    """How far to trust the parabola through three probes, and when to stop.

    Attributes
    ----------
    most_steps
    tolerance
        A peak is found once it moves by fewer standard deviations than this,
    curvature_tolerance
        and its curvature changes by less than this factor.
    negligible
        A peak whose log mass is this far below the greatest need not be found.
    probe_sds, widest_probe
        The probes lie this many standard deviations apart, but no further than `widest_probe`.
    least_curvature
        A floor, which keeps the step uphill where the function is not concave.
    curvature_change
        The least and the greatest factor by which one step may change the curvature.
    longest_step
    halves_on_overshoot
        Whether a peak's `longest_step` is halved each time that its search turns back.
    bounds
        The least and the greatest position.
    probes_within_bounds
        Whether the probes too must stay within them.
    drops_found_peaks
        Whether a peak is left alone once it is found, which saves time if the density is costly.
    """

    most_steps: int
    tolerance: float
    curvature_tolerance: float = math.inf
    negligible: float = math.inf
    probe_sds: float = 1.0
    widest_probe: float = math.inf
    least_curvature: float = 0.0
    curvature_change: tuple[float, float] = (0.0, math.inf)
    longest_step: float = math.inf
    halves_on_overshoot: bool = False
    bounds: tuple[float, float] = (-math.inf, math.inf)
    probes_within_bounds: bool = False
    drops_found_peaks: bool = False


@dataclass(frozen=True, eq=False)
class Peaks:
    """Where each search ended.

    Attributes
    ----------
    position
    curvature
        Minus the second derivative of the log density.
    height, slope
        The log density at `position` and its slope, from the last parabola. The slope is near zero
        unless a bound is in the way.
    probed_height
        The log density at the last middle probe.
    found
        Whether each search converged, or its peak is negligible.
    """

    position: Floats
    curvature: Floats
    height: Floats
    slope: Floats
    probed_height: Floats
    found: Bools

    @property
    def sd(self) -> Floats:
        """The standard deviation of the Normal density with the same curvature."""
        return np.asarray(1 / np.sqrt(self.curvature))


def find_peaks(
    log_density: LogDensity, start: Floats, curvature: Floats, safeguards: Safeguards
) -> Peaks:
    """Climb to each peak from `start`, with `curvature` as the first guess of its sharpness."""
    # One row for each array of `Peaks`, so that the searches still going are updated together.
    state = np.zeros((5, *start.shape))
    state[0], state[1] = start, curvature
    longest_step = np.full(start.shape, safeguards.longest_step, dtype=float)
    last_move = np.zeros(start.shape)
    found = np.zeros(start.shape, dtype=bool)
    going: Bools | slice = slice(None)

    for _ in range(safeguards.most_steps):
        position, curvature = state[0, going], state[1, going]
        centre, height, slope, new_curvature = _parabola(
            log_density, going, position, curvature, safeguards
        )
        if safeguards.halves_on_overshoot:
            longest_step[going] /= np.where(slope * last_move[going] < 0, 2, 1)
        step = _clipped(slope / new_curvature, -longest_step[going], longest_step[going])
        new_position = _clipped(centre + step, *safeguards.bounds)
        move = new_position - centre

        found[going] = _is_found(
            new_position - position, height, curvature, new_curvature, safeguards
        )
        last_move[going] = move
        state[:, going] = (
            new_position,
            new_curvature,
            height + move * (slope - move * new_curvature / 2),
            slope - move * new_curvature,
            height,
        )
        if found.all():
            break
        if safeguards.drops_found_peaks:
            going = ~found
    position, curvature, height, slope, probed_height = state
    return Peaks(position, curvature, height, slope, probed_height, found)


def _parabola(
    log_density: LogDensity,
    going: Bools | slice,
    position: Floats,
    curvature: Floats,
    safeguards: Safeguards,
) -> tuple[Floats, Floats, Floats, Floats]:
    """Probe around each position. Return the middle probe, and the height, slope and curvature."""
    gap = np.minimum(safeguards.probe_sds / np.sqrt(curvature), safeguards.widest_probe)
    centre = position
    if safeguards.probes_within_bounds:
        centre = _clipped(position, safeguards.bounds[0] + gap, safeguards.bounds[1] - gap)
    below, middle, above = log_density(centre + np.multiply.outer(_PROBE_OFFSETS, gap), going)
    least_change, most_change = safeguards.curvature_change
    least = np.maximum(least_change * curvature, safeguards.least_curvature)
    curvature = _clipped((2 * middle - below - above) / gap**2, least, most_change * curvature)
    return centre, middle, (above - below) / (2 * gap), curvature


def _is_found(
    move: Floats, height: Floats, old_curvature: Floats, curvature: Floats, safeguards: Safeguards
) -> Bools:
    """Whether each search has settled, or its peak is too low to matter."""
    sharpness = np.sqrt(curvature)
    found = abs(move) * sharpness < safeguards.tolerance
    if math.isfinite(factor := safeguards.curvature_tolerance):
        found &= (curvature < factor * old_curvature) & (old_curvature < factor * curvature)
    if math.isfinite(safeguards.negligible):
        log_mass = height - np.log(sharpness)
        found |= log_mass < log_mass.max() - safeguards.negligible
    return found


def _clipped(values: Floats, low: Floats | float, high: Floats | float) -> Floats:
    """`numpy.clip`, without its overhead on small arrays."""
    return np.asarray(np.minimum(np.maximum(values, low), high))
