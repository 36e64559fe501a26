"""What the user chooses about a delay-time interpretation. Whatever is left unset is found from the picks."""

from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Any, Self

from mintrop.layered.model.layers import MOST_LAYERS, require_velocities
from mintrop.survey.errors import MintropError


class Estimator(StrEnum):
    """A way to get a layer's velocity. The first two are for the top layer."""

    DIRECT = "Direct wave, mean"
    ALONG_LINE = "Direct wave, by shot"
    TIME_TERM = "Time-term"
    REGRESSION = "Regression"
    DIP_CORRECTED = "Dip-corrected"
    HOBSON_OVERTON = "Hobson-Overton"
    MINUS = "Minus times"
    ARC_LENGTH = "Arc length"
    GRM = "GRM"


class Method(StrEnum):
    """A way to get a section from delay times."""

    INTERCEPT = "intercept"
    PLUS_MINUS = "plus-minus"
    GRM = "grm"
    TIME_TERM = "time-term"

    @property
    def label(self) -> str:
        """Its name in a sentence's first place."""
        return "GRM" if self is Method.GRM else self.capitalize()

    @property
    def estimator(self) -> Estimator:
        """The refractor velocity that belongs to it."""
        own = {Method.INTERCEPT: Estimator.DIP_CORRECTED, Method.PLUS_MINUS: Estimator.MINUS, Method.GRM: Estimator.GRM}
        return own.get(self, Estimator.TIME_TERM)


def _in_order(positions: tuple[float, ...]) -> tuple[float, ...]:
    return tuple(sorted({round(float(x), 3) for x in positions}))


@dataclass(frozen=True)
class LayerSettings:
    """`velocity` is held fixed; without it, `estimator` gives one for each zone between the `contacts`.

    `reciprocal_time` replaces that of the composite curves, and `xy` the GRM's optimum.
    """

    velocity: float | None = None
    estimator: Estimator | None = None
    contacts: tuple[float, ...] = ()
    reciprocal_time: float | None = None
    xy: float | None = None

    def __post_init__(self) -> None:
        if self.velocity is not None:
            require_velocities(self.velocity)
        if (self.xy or 0) < 0 or (self.reciprocal_time is not None and self.reciprocal_time <= 0):
            raise MintropError("A reciprocal time must be positive, and XY cannot be negative.")
        object.__setattr__(self, "contacts", _in_order(self.contacts))


@dataclass(frozen=True)
class Settings:
    """The method, the number of layers, the settings of each layer from the top, and the x of marked faults."""

    method: Method = Method.TIME_TERM
    layer_count: int | None = None
    layers: tuple[LayerSettings, ...] = (LayerSettings(),) * MOST_LAYERS
    faults: tuple[float, ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "faults", _in_order(self.faults))

    def with_layer(self, index: int, **changes: Any) -> Self:
        """A copy in which fields of `layers[index]` are replaced."""
        if not 0 <= index < len(self.layers):
            raise MintropError(f"Layers count from 1 to {len(self.layers)}; there is no layer {index + 1}.")
        return replace(
            self, layers=(*self.layers[:index], replace(self.layers[index], **changes), *self.layers[index + 1 :])
        )


def method_label(name: str) -> str:
    """The name of any section's method, as it begins a sentence."""
    return Method.GRM.label if name == Method.GRM else name[:1].upper() + name[1:]
