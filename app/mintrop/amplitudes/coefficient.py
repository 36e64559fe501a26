"""The head coefficient of two elastic layers, and what a measured one indicates about density."""

from dataclasses import dataclass

import numpy as np

from mintrop.layered.model.layers import FASTEST, SLOWEST
from mintrop.messages.message import Message
from mintrop.messages.quantities import Speed
from mintrop.numerics.arrays import Floats
from mintrop.survey.errors import MintropError

LIGHTEST, DENSEST = 100.0, 10_000.0
"""No ground has a density outside these, in kg/m³."""

DENSITY_RANGE = 1.6
"""Sound rock is at most about this many times as dense as the same rock weathered."""


@dataclass(frozen=True)
class ElasticMedium:
    """P and S velocities in m/s, and density in kg/m³. A fluid has an S velocity of 0."""

    p: float
    s: float
    density: float

    def check(self, name: str) -> None:
        """Refuse what no material can be."""
        if not SLOWEST <= self.p <= FASTEST:
            raise MintropError(Message("medium_out_of_range", medium=name, least=Speed(SLOWEST), most=Speed(FASTEST)))
        if not 0 <= self.s < self.p * np.sqrt(0.75):
            raise MintropError(f"The S velocity of the {name} must lie between 0 and 0.866 of its P velocity.")
        if not LIGHTEST <= self.density <= DENSEST:
            raise MintropError(
                f"The density of the {name} must lie between {LIGHTEST:.0f} and {DENSEST:.0f} kg/m³; "
                "2.6 g/cm³ is 2600 kg/m³."
            )


def impedance_ratio(cover: ElasticMedium, refractor: ElasticMedium) -> float:
    """ρ1 V1 / (ρ2 V2), to which the head coefficient is roughly proportional."""
    return cover.density * cover.p / (refractor.density * refractor.p)


def head_coefficient(cover: ElasticMedium, refractor: ElasticMedium) -> float:
    """The dimensionless coefficient K of the P head wave K V1 F(t) / √(r L³), for an incident wave F'(t) / distance.

    The head wave comes from the branch point of the plane-wave reflection coefficient R at the critical angle (Červený
    and Ravindra, 1971), where

        K = −(dR / d cos θ2) / cos θ1

    θ1 and θ2 are the P waves' angles above and below the interface. Zoeppritz's R (Aki and Richards, 1980) is a ratio
    of two terms that are linear in cos θ2, so the derivative is exact. As V1 / V2 tends to 0, K tends to the impedance
    ratio times 2 / (1 − 2 Vs2² / Vp2²)².

    Parameters
    ----------
    cover, refractor
        The media above and below the interface. The refractor must have the greater P velocity.
    """
    cover.check("cover")
    refractor.check("refractor")
    if refractor.p <= cover.p:
        raise MintropError("There is no head wave unless the refractor's P velocity is greater than the cover's.")
    (numerator, denominator), (numerator_1, denominator_1) = (
        _reflection_terms(cover, refractor, cosine) for cosine in (0.0, 1.0)
    )
    slope = ((numerator_1 - numerator) * denominator - numerator * (denominator_1 - denominator)) / denominator**2
    return float(-slope / np.sqrt(1 - (cover.p / refractor.p) ** 2))


def _reflection_terms(cover: ElasticMedium, refractor: ElasticMedium, cosine: float) -> tuple[float, float]:
    """The numerator and denominator of R at the critical slowness, were cos θ2 this."""
    p2 = refractor.p**-2.0
    s1 = max(cover.s, 1e-9 * cover.p)
    s2 = max(refractor.s, 1e-9 * refractor.p)
    down_p1, down_s1, down_s2 = np.sqrt(np.array([cover.p, s1, s2]) ** -2.0 - p2)
    down_p2 = cosine / refractor.p
    d = 2 * (refractor.density * s2**2 - cover.density * s1**2)
    a = refractor.density - cover.density - d * p2
    b = refractor.density - d * p2
    c = cover.density + d * p2
    f = b * down_s1 + c * down_s2
    h = a - d * down_p2 * down_s1
    return (
        (b * down_p1 - c * down_p2) * f - (a + d * down_p1 * down_s2) * h * p2,
        (b * down_p1 + c * down_p2) * f + (a - d * down_p1 * down_s2) * h * p2,
    )


def relative_density(coefficient: Floats, cover: Floats, refractor: Floats) -> Floats:
    """The refractor's density over its median, if the head coefficient K is proportional to ρ1 V1 / (ρ2 V2).

        ρ2 ∝ V1 / (V2 K)      (Palmer, 2001a; Nikrouz, 2015)

    The cover's density and both Poisson's ratios are taken as constant, so this is an indication only.

    Parameters
    ----------
    coefficient
        K at each station, on any scale.
    cover, refractor
        V1 and V2 at each station, in m/s.
    """
    density = cover / (refractor * coefficient)
    return density / np.median(density)
