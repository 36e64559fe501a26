"""What the surface waves give along a line."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from mintrop.messages.message import Message
from mintrop.numerics.arrays import Floats
from mintrop.surface_waves.curve import DispersionCurve
from mintrop.surface_waves.noise.coherency import Noise
from mintrop.surface_waves.profile import Profile
from mintrop.surface_waves.settings import SurfaceWaveSettings
from mintrop.surface_waves.spreads import Window


@dataclass(frozen=True, eq=False)
class Sounding:
    """The curve and the profile of the window from `left` to `right`. `problem` says why it lacks either.

    The rest is of the image that it was picked on: the `longest` wavelength that this measures, the `doubts` that it
    raises, and the fingerprint of the traces and settings that it was `picked_with`. `edited` says that the user has
    changed the curve since.
    """

    left: float
    right: float
    curve: DispersionCurve = field(default_factory=DispersionCurve.blank)
    profile: Profile | None = None
    problem: Message | None = None
    longest: float | None = None
    doubts: tuple[Message, ...] = ()
    picked_with: str = ""
    edited: bool = False

    @property
    def window(self) -> Window:
        """Its stretch of line."""
        return Window(self.left, self.right)

    @property
    def longest_measured(self) -> float:
        """`longest`, or for a curve that was never picked automatically the window's length."""
        return self.longest or self.right - self.left

    @property
    def fresh(self) -> Profile | None:
        """The profile, if it was made from the curve as that now is."""
        return self.profile if self.profile and self.profile.fitted_to == self.curve.fingerprint else None


@dataclass(frozen=True, eq=False)
class SurfaceWaves:
    """`made_from` is the fingerprint of the records and positions that the soundings were picked on."""

    settings: SurfaceWaveSettings = field(default_factory=SurfaceWaveSettings)
    soundings: tuple[Sounding, ...] = ()
    made_from: str = ""
    noise: Noise | None = None


def with_their_profiles(soundings: Sequence[Sounding]) -> list[tuple[Sounding, Profile]]:
    """The soundings that have a profile, each beside it."""
    return [(each, each.profile) for each in soundings if each.profile]


def vs_along(soundings: Sequence[Sounding], x: Floats, depth: Floats, limit: int | None = None) -> Floats:
    """Vs at a row of x and at depths that broadcast with it; NaN outside the windows and under the depth reached.

    Between the middles of neighbouring windows its logarithm is interpolated, depth by depth. A window without a
    profile leaves a gap. With a `limit` of 0 or 1, it is the least or the greatest Vs that fits.
    """
    middles = [each.window.x for each in soundings]
    total = np.zeros(np.broadcast_shapes(np.shape(x), np.shape(depth)))
    weights, reach = np.zeros(len(x)), np.zeros(len(x))
    for own, sounding in zip(np.eye(len(middles)), soundings, strict=True):
        if profile := sounding.fresh:
            weight = np.interp(x, middles, own) * (x >= soundings[0].left) * (x <= soundings[-1].right)
            here = weight > 0
            at = np.broadcast_to(depth, total.shape)[..., here]
            total[..., here] += weight[here] * np.log(profile.at(at) if limit is None else profile.limits_at(at)[limit])
            weights = weights + weight
            reach = reach + weight * profile.depth
    weights = np.where(weights >= 0.5, weights, np.nan)
    return np.where((depth >= 0) & (depth <= reach / weights), np.exp(total / weights), np.nan)
