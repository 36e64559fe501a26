"""A quantity that varies over a section, and the colours that stand for it."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np

from mintrop.figures.quantity import Quantity
from mintrop.figures.raster import Pixels
from mintrop.mapping.raster import MapGrid
from mintrop.numerics.arrays import Floats
from mintrop.survey.units import Units

STEPS = 128


@dataclass(frozen=True)
class ColourScale:
    """`colours[i]` stands for values from `edges[i]` to the next. With `names` they are classes, otherwise a ramp."""

    name: str
    quantity: Quantity
    edges: tuple[float, ...]
    colours: tuple[str, ...]
    names: tuple[str, ...] = ()

    @classmethod
    def ramp(
        cls, name: str, quantity: Quantity, low: float, high: float, colours: str = "viridis", log: bool = False
    ) -> "ColourScale":
        """One of Matplotlib's colour maps between two values."""
        high = max(high, low + 1e-3 * abs(low) + 1e-9)
        return cls(
            name,
            quantity,
            tuple((np.geomspace if log else np.linspace)(low, high, STEPS + 1).tolist()),
            _colour_map(colours),
        )

    def pixels(self, values: Floats) -> Pixels:
        """The red, green, blue and opacity of each value. NaN is clear."""
        table = np.array([[*bytes.fromhex(colour[1:]), 255] for colour in self.colours] + [[0] * 4], np.uint8)
        index = np.where(np.isnan(values), -1, np.searchsorted(self.edges[1:-1], values, "right"))
        return table.view(np.uint32)[index, 0].view(np.uint8).reshape(*values.shape, 4)

    def ticks(self, units: Units, most: int = 6) -> list[tuple[float, str]]:
        """Round values along a ramp: how far along it each is, from 0 to 1, and its text."""
        edges = np.array(self.edges) / self.quantity.size(units)
        low, high = edges[[0, -1]]
        if low > 0 and edges[-1] - edges[-2] > 4 * (edges[1] - edges[0]):
            options = [np.outer(10.0 ** np.arange(-3, 9), digits).ravel() for digits in ([1, 2, 5], [1, 3], [1])]
        else:
            steps = 10 ** np.floor(np.log10((high - low) / most)) * np.array([1, 2, 5, 10, 20])
            options = [step * np.arange(np.ceil(low / step), high / step + 1e-9) + 0.0 for step in steps]
        options = [values[(values >= low) & (values <= high)] for values in options]
        values = next((values for values in options if len(values) <= most + 1), options[-1])
        return [(float(np.interp(value, edges, np.linspace(0, 1, len(edges)))), f"{value:g}") for value in values]


@cache
def _colour_map(name: str) -> tuple[str, ...]:
    import matplotlib as mpl

    return tuple(mpl.colors.to_hex(tuple(colour)) for colour in mpl.colormaps[name](np.linspace(0, 1, STEPS)))


@dataclass(frozen=True, eq=False)
class Shading:
    """`sample` gives the values at a row of x and a column of y, with NaN where nothing is to be drawn.

    `opacity` gives likewise how strongly they are drawn, from 0 to 1.
    """

    sample: Callable[[Floats, Floats], Floats]
    scale: ColourScale
    opacity: Callable[[Floats, Floats], Floats] | None = None

    def picture(
        self, x: tuple[float, float], y: tuple[float, float], width: int, height: int, log: bool = False
    ) -> Pixels:
        """Red, green, blue and opacity from left to right and from the first y to the second.

        With `log`, `x` are the logarithms of the ends of a logarithmic axis.
        """
        across, down = (
            ends[0] + (np.arange(n) + 0.5) * (ends[1] - ends[0]) / n for ends, n in ((x, width), (y, height))
        )
        across = 10**across if log else across
        pixels = self.scale.pixels(self.sample(across, down[:, None]))
        if self.opacity:
            pixels[..., 3] = pixels[..., 3] * np.nan_to_num(self.opacity(across, down[:, None])).clip(0, 1)
        return pixels


@dataclass(frozen=True, eq=False)
class MapPicture:
    """Ready `pixels` for the nodes of a grid, whose outermost ones go on beyond it. `scale` is what they show."""

    grid: MapGrid
    pixels: Pixels
    scale: ColourScale | None

    def picture(self, x: tuple[float, float], y: tuple[float, float], width: int, height: int) -> Pixels:
        """As `Shading.picture`."""
        grid = self.grid
        columns, rows = (
            np.rint((ends[0] - first + (np.arange(n) + 0.5) * (ends[1] - ends[0]) / n) / grid.step).astype(int)
            for ends, first, n in ((x, grid.west, width), (y, grid.south, height))
        )
        colours = self.pixels.view(np.uint32)[..., 0].take(rows, axis=0, mode="clip").take(columns, axis=1, mode="clip")
        return colours.view(np.uint8).reshape(height, width, 4)
