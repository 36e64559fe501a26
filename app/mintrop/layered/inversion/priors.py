"""What is assumed of the ground and of the picks before they are fitted."""

import math
from dataclasses import dataclass, fields
from enum import StrEnum

from mintrop.survey.errors import MintropError, one_of

LogNormal = tuple[float, float]
"""The median and the geometric standard deviation of a log-normal distribution."""


class Cover(StrEnum):
    """What is known of the top layer's velocity with depth."""

    UNKNOWN = "unknown"
    UNIFORM = "uniform"
    STIFFENING = "stiffening"


class RockHead(StrEnum):
    """What is known of the relief of the deepest refractor."""

    UNKNOWN = "unknown"
    SMOOTH = "smooth"
    ROUGH = "rough"


@dataclass(frozen=True)
class Priors:
    """What a refinement assumes. Each pair is the median and the geometric standard deviation of a log-normal prior.

    Parameters
    ----------
    cover
        "unknown", "uniform" or "stiffening": how the top layer's velocity changes with depth.
    rock_head
        "unknown", "smooth" or "rough". The last two divide or multiply the deepest refractor's `curvature` by 3.
    cover_rise, middle_rise, rock_rise
        ln(V / V0) at the base of the top layer, of a middle one and of the last. The last counts as a tenth of the
        longest offset thick.
    gradient_scale
        The scale of a gradient, over the thickness of its layer.
    variation
        The standard deviation of a layer's ln(V) along the line.
    relief, curvature
        The standard deviation of a refractor's ln(depth) about its trend, and that of its second derivative by
        distance, where distance is counted in depths.
    shot_statics, geophone_statics
        Their standard deviations, over the median pick error.
    model_error
        The standard deviation of the times that no layered model explains, over the noise of the picks.
    profile_curvature, stretch, anomaly
        Of smooth ground: the standard deviation of the bends of its velocity with depth, that of the logarithm by which
        depths are stretched along the line, and that of its other changes of ln(V).
    thickness
        The geometric standard deviation of a layer's thickness about that of the start.
    independent_picks
        However many picks there are, they count as at most so many when models are compared.
    layer_penalty, fault_penalty, contact_penalty, cover_contact_penalty
        Minus the log prior odds on a further layer, on a fault that is not marked, on a contact in a refractor, and
        on one in the top layer.
    uniform_penalty, inversion_penalty
        The same for a top layer without a gradient, and for a layer that is slower at depth. All penalties but the
        last are lower for a model whose residuals are not correlated.
    """

    cover: Cover = Cover.UNKNOWN
    rock_head: RockHead = RockHead.UNKNOWN
    cover_rise: LogNormal = (0.55, 1.7)
    middle_rise: LogNormal = (0.2, 2.0)
    rock_rise: LogNormal = (0.3, 1.8)
    gradient_scale: LogNormal = (0.35, 2.7)
    variation: LogNormal = (0.05, 1.7)
    relief: LogNormal = (0.2, 1.6)
    curvature: LogNormal = (0.1, 2.0)
    shot_statics: LogNormal = (0.4, 1.0)
    geophone_statics: LogNormal = (0.4, 1.75)
    model_error: LogNormal = (0.15, 1.7)
    thickness: float = 1.35
    independent_picks: float = 100.0
    layer_penalty: float = 10.0
    fault_penalty: float = 3.0
    contact_penalty: float = 2.5
    cover_contact_penalty: float = 10.0
    uniform_penalty: float = 4.0
    inversion_penalty: float = 1.0
    profile_curvature: LogNormal = (0.4, 1.7)
    stretch: LogNormal = (0.2, 1.6)
    anomaly: LogNormal = (0.05, 1.7)

    def __post_init__(self) -> None:
        object.__setattr__(self, "cover", one_of(Cover, self.cover))
        object.__setattr__(self, "rock_head", one_of(RockHead, self.rock_head))
        for field in fields(self)[2:]:
            value = getattr(self, field.name)
            if isinstance(field.default, tuple):
                valid = isinstance(value, tuple) and len(value) == 2 and 0 < value[0] < math.inf and 1 <= value[1] < 100
                wanted = "a median above 0 and a geometric standard deviation from 1 to 100"
            else:
                least = {"thickness": 1, "independent_picks": 0}.get(field.name, -math.inf)
                valid = isinstance(value, int | float) and least < value < math.inf
                wanted = "a finite number" + f" above {least}" * math.isfinite(least)
            if not valid:
                raise MintropError(f"The prior “{field.name}” must be {wanted}, not {value!r}.")


def tempering(priors: Priors, picks: int) -> float:
    """The power to which the likelihood of so many picks is raised (Miller and Dunson, 2019).

    No layered model is true, so many picks would otherwise prove every further detail.
    """
    return priors.independent_picks / (priors.independent_picks + picks)
