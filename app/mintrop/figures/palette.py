"""The colours of layers, the same on screen and on paper. They are from Okabe and Ito's colour-blind-safe set."""

import numpy as np

from mintrop.layered.model import Layer

LAYER_COLOURS = ("#E69F00", "#009E73", "#0072B2", "#CC79A7", "#D55E00", "#56B4E9", "#B8A800")
NO_LAYER = "#8A8F98"


def layer_colour(number: int) -> str:
    """The colour of a layer, counted from 1; grey for 0."""
    return LAYER_COLOURS[(number - 1) % len(LAYER_COLOURS)] if number else NO_LAYER


def blend(colour: str, background: str, strength: float) -> str:
    """`colour` at this opacity over `background`."""
    over, under = (np.array(list(bytes.fromhex(value[1:]))) for value in (colour, background))
    return "#" + bytes(np.round(under + strength * (over - under)).astype(int).tolist()).hex()


def zone_fills(layer: Layer, number: int, background: str) -> list[str]:
    """A fill for each zone of a layer. Slower zones are paler."""
    fastest = max(layer.velocities)
    return [blend(layer_colour(number), background, 0.1 + 0.35 * (v / fastest) ** 2) for v in layer.velocities]
