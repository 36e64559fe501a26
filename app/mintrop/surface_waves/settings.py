"""What the user says about the surface waves."""

from dataclasses import dataclass

from mintrop.survey.errors import MintropError


@dataclass(frozen=True)
class SurfaceWaveSettings:
    """Traces count from the offset `nearest` to `farthest` in metres, and from the time `start` to `end` in seconds.

    `window` is the length of line that gives each profile, and `love` says that the waves are Love's.
    None leaves each of these to the records. The noise of an array is imaged by `beamforming`, or else by spatial
    autocorrelation.
    """

    nearest: float | None = None
    farthest: float | None = None
    start: float | None = None
    end: float | None = None
    window: float | None = None
    love: bool | None = None
    beamforming: bool = False

    def __post_init__(self) -> None:
        for what, low, high in (("offsets", self.nearest, self.farthest), ("times", self.start, self.end)):
            if not (low or 0) >= 0 or not (high is None or high > (low or 0)):
                raise MintropError(f"The {what} must run from zero or more to a greater value.")
        if self.window is not None and not self.window > 0:
            raise MintropError("The length of a window must be above zero.")
