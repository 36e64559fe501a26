"""The depth section of a delay-time method, with the doubts that go with it."""

from collections.abc import Iterator, Sequence

import numpy as np

from mintrop.delay_time.analysis import Analysis
from mintrop.delay_time.depths import layered_model, migrate, thicknesses
from mintrop.delay_time.settings import Method
from mintrop.delay_time.velocity import Velocity
from mintrop.layered.section import Section
from mintrop.survey.arrays import Floats
from mintrop.survey.errors import MintropError


def delay_time_section(analysis: Analysis, method: Method) -> Section:
    """The section that this method gives."""
    arrivals, terms, velocities = analysis.arrivals, analysis.time_terms, analysis.velocities
    _require_rising(velocities, arrivals.stations)
    thickness = thicknesses(arrivals.nodes, [term.delay for term in terms], velocities)
    inside = np.isin(arrivals.nodes, arrivals.stations)
    return Section(
        layered_model(arrivals, migrate(arrivals, thickness), velocities),
        method.value,
        arrivals.stations,
        covered=np.array([term.covered[inside] for term in terms]),
        normal_depth=np.cumsum(thickness.clip(0), axis=0)[:, inside],
        notes=(*arrivals.notes, *_doubts(analysis, thickness[:, inside])),
    )


def _require_rising(velocities: Sequence[Velocity], x: Floats) -> None:
    for index in range(1, len(velocities)):
        upper, lower = velocities[index - 1].mean(x), velocities[index].mean(x)
        if lower <= 1.02 * upper:
            raise MintropError(
                f"Layer {index + 1} ({lower:.0f} m/s) is not faster than layer {index} ({upper:.0f} m/s), so it has "
                "no head wave and no depth. Use fewer layers, or check the assignment and the velocities."
            )


def _doubts(analysis: Analysis, thickness: Floats) -> Iterator[str]:
    for index in range(1, analysis.count):
        if np.ptp(analysis.arrivals.forward[analysis.chosen(index)]) == 0 and not analysis.typed(index):
            yield (
                f"Layer {index + 1} is seen from one direction only, so its dip and its velocity cannot be told "
                "apart. It needs a reverse shot."
            )
        if conflicts := int((thickness[index - 1] < 0).sum()):
            yield f"Layer {index} has no thickness under {conflicts} of {thickness.shape[1]} stations."
    if analysis.direct is not None and not analysis.typed(0):
        slowest, fastest = 1 / analysis.direct.steadied.max(), 1 / analysis.direct.steadied.min()
        if fastest > 1.35 * slowest:
            yield (
                f"The direct wave varies from {slowest:.0f} to {fastest:.0f} m/s between shots. "
                "With one velocity for layer 1, depths are off in proportion."
            )
