"""Faults as offsets in the travel-time curves: the throw is the offset over the cover's vertical slowness."""

from dataclasses import dataclass

import numpy as np

from mintrop.delay_time.refractor import Refractor
from mintrop.delay_time.velocity import vertical_slowness
from mintrop.numerics.arrays import Floats

REACH = 12
"""Stations to either side that a step is judged on. More average out noise, but take in other structure."""
MOST_VARIANCE_RATIO = 0.4
"""A step is suggested below this `Step.variance_ratio`. Higher finds smaller faults, and takes folds for faults."""


@dataclass(frozen=True)
class Step:
    """A step in the delay times at `x`: `offset` in seconds and `throw` in metres, positive if deeper at larger x.

    `variance_ratio` is the residual variance of the step's fit over that of a cubic.
    """

    x: float
    offset: float
    throw: float
    variance_ratio: float


def step_at(refractor: Refractor, at: float) -> Step | None:
    """Fit a step to the plus times at the position `at`, in metres; None without two stations on either side.

        delay(x) = a + b * (x - at) + rise * clip((x - at) / width, 0, 1)
        throw = offset / sqrt(1 / V_above**2 - 1 / V_refractor**2)

    The offset is the rise with the sign of the width, and the throw follows from it as in Thienprasert. The step is a
    ramp because, over the deep side, waves diffracted at the fault's upper edge arrive first as far out as sqrt(deep**2
    - shallow**2). That distance, plus half of XY, limits the widths that are tried.
    """
    known = refractor.composite.measured.any(axis=0)
    x, delay = refractor.composite.x[known], refractor.composite.plus[known]
    middle = int(np.searchsorted(x, at))
    x, delay = (values[max(middle - REACH, 0) : middle + REACH] for values in (x, delay))
    if min((x < at).sum(), (x > at).sum()) < 2:
        return None
    place = np.array([at])
    spacing = refractor.arrivals.spacing
    u = (x - at) / np.ptp(x)
    upper = refractor.above[-1].terms.velocity if refractor.above else refractor.cover
    rate = float(vertical_slowness(upper.at(place), refractor.terms.velocity.at(place))[0])
    fits = list[tuple[float, float]]()
    for width in spacing * np.array([0.1, *(side * n for n in (1, 2, 3, 4, 6) for side in (1, -1))]):
        (rise, shallow, _), variance = _fit([np.clip((x - at) / width, 0, 1), u**0, u], delay)
        widest = np.sqrt(max(rise * (rise + 2 * shallow), 0)) / rate + refractor.family.calculated / 2
        if not fits or (rise > 0 and abs(width) <= widest):
            fits.append((variance, float(rise * np.sign(width))))
    stepped, offset = min(fits)
    smooth = _fit([u**power for power in range(4)], delay)[1]
    floor = 0.25 * refractor.noise**2
    return Step(at, offset, offset / rate, (stepped + floor) / (smooth + floor))


def _fit(columns: list[Floats], values: Floats) -> tuple[Floats, float]:
    design = np.column_stack(columns)
    solution = np.linalg.lstsq(design, values)[0]
    return solution.astype(float), float(np.mean((values - design @ solution) ** 2))


def likely_faults(refractor: Refractor) -> list[Step]:
    """The steps that no smooth curve explains as well, the clearest first."""
    x = refractor.composite.x
    found = list[Step]()
    steps = [step for at in ((x[1:] + x[:-1]) / 2).tolist() if (step := step_at(refractor, at))]
    for step in sorted(steps, key=lambda step: step.variance_ratio):
        apart = all(abs(step.x - other.x) > REACH / 2 * refractor.arrivals.spacing for other in found)
        if step.variance_ratio < MOST_VARIANCE_RATIO and abs(step.offset) > 4 * refractor.noise and apart:
            found.append(step)
    return found
