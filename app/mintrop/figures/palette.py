"""The colours of layers, the same on screen and on paper. They are from Okabe and Ito's colour-blind-safe set."""

import numpy as np

from mintrop.site.classes import SATURATED_SOIL, ClassTable

LAYER_COLOURS = ("#E69F00", "#009E73", "#0072B2", "#CC79A7", "#D55E00", "#56B4E9", "#B8A800")
NO_LAYER = "#8A8F98"
GUIDE = "#9C4DCC"
SERIES = ("#1566C8", "#E8553F", "#228833", "#AA3377", "#CCBB44", "#66CCEE")
"""For curves that are not layers. A layer's colour stands for nothing else, since the user may change it."""
COMPARED = ("#E0601A", "#9C4DCC", "#0B8FB0", "#C2185B", "#7A6A00")
RAMP = ("#440154", "#443983", "#31688E", "#21918C", "#35B779", "#90D743", "#E8D31C")
"""Even steps along viridis."""
HORIZON, WATER, WET_SOIL = "#C2127F", "#1565C0", "#A9D3F0"
CONTOUR = "#94632A"
SHOT, MODELLED = "#C62828", "#E5322D"


def layer_colour(number: int) -> str:
    """The colour of a layer, counted from 1; grey for 0."""
    return LAYER_COLOURS[(number - 1) % len(LAYER_COLOURS)] if number else NO_LAYER


def class_colours(count: int) -> tuple[str, ...]:
    """From pale for the slowest class to dark for the fastest, light enough for lines to show on them."""
    stops = np.array([list(bytes.fromhex(colour)) for colour in ("FFF7C2", "FDD786", "F5A56E", "DE7F86", "A98BC0")])
    places = np.linspace(0, len(stops) - 1, count)
    mixed = np.column_stack([np.interp(places, range(len(stops)), part) for part in stops.T]).round().astype(int)
    return tuple("#" + bytes(colour).hex() for colour in mixed.tolist())


def class_colours_of(table: ClassTable) -> tuple[str, ...]:
    """The same for a table, in which saturated soil is blue."""
    colours = class_colours(len(table.names))
    return tuple(WET_SOIL if name == SATURATED_SOIL else own for name, own in zip(table.names, colours, strict=True))
