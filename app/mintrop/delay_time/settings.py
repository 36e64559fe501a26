"""What the user chooses about a delay-time interpretation. Whatever is left unset is found from the picks."""

from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Any, Self

from mintrop.delay_time.assignment import MOST_LAYERS
from mintrop.layered.model import FASTEST, SLOWEST
from mintrop.survey.errors import MintropError


class Method(StrEnum):
    """A way to get a section."""

    TIME_TERM = "time-term"


@dataclass(frozen=True)
class LayerSettings:
    """`velocity` is held fixed, in m/s."""

    velocity: float | None = None

    def __post_init__(self) -> None:
        if self.velocity is not None and not SLOWEST <= self.velocity <= FASTEST:
            raise MintropError(f"A velocity must lie between {SLOWEST:.0f} and {FASTEST:.0f} m/s.")


@dataclass(frozen=True)
class Settings:
    """The method, the number of layers, and the settings of each layer from the top."""

    method: Method = Method.TIME_TERM
    layer_count: int | None = None
    layers: tuple[LayerSettings, ...] = (LayerSettings(),) * MOST_LAYERS

    def with_layer(self, index: int, **changes: Any) -> Self:
        """A copy in which fields of `layers[index]` are replaced."""
        if not 0 <= index < len(self.layers):
            raise MintropError(f"Layers count from 1 to {len(self.layers)}; there is no layer {index + 1}.")
        return replace(
            self, layers=(*self.layers[:index], replace(self.layers[index], **changes), *self.layers[index + 1 :])
        )
