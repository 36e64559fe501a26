"""Square grids on the map, and the terrain model and the image that lie on one."""

from dataclasses import dataclass

import numpy as np
import scipy

from mintrop.numerics.arrays import Complexes, Floats


@dataclass(frozen=True)
class MapGrid:
    """Nodes that are `step` metres apart. The first is at `west` and `south`, and rows run from south to north."""

    west: float
    south: float
    step: float
    rows: int
    columns: int

    def __post_init__(self) -> None:
        if not (np.isfinite(self.west + self.south) and self.step > 0 and min(self.rows, self.columns) > 0):
            raise ValueError("a grid has no place or no nodes")

    @classmethod
    def covering(cls, low: complex, high: complex, step: float, anchor: complex = 0j) -> "MapGrid":
        """The least grid that holds a rectangle, of those that would have a node at `anchor`."""
        first = (low - anchor) / step
        last = (high - anchor) / step
        left = int(np.floor(first.real + 1e-6))
        bottom = int(np.floor(first.imag + 1e-6))
        rows = int(np.ceil(last.imag - 1e-6)) - bottom + 1
        columns = int(np.ceil(last.real - 1e-6)) - left + 1
        return cls(anchor.real + left * step, anchor.imag + bottom * step, step, rows, columns)

    @property
    def eastings(self) -> Floats:
        """Those of the columns."""
        return self.west + self.step * np.arange(self.columns)

    @property
    def northings(self) -> Floats:
        """Those of the rows."""
        return self.south + self.step * np.arange(self.rows)

    @property
    def nodes(self) -> Complexes:
        """Every node, by row and column."""
        return self.eastings + 1j * self.northings[:, None]

    def sample(self, values: Floats, points: Complexes) -> Floats:
        """The values of the nodes, interpolated at any points."""
        places = (points - complex(self.west, self.south)) / self.step
        return bilinear(values, places.imag, places.real)


def bilinear(values: Floats, row: Floats, column: Floats) -> Floats:
    """An array's values between its rows and columns; NaN where less than half of the weight is on values it has."""
    known = np.isfinite(values)
    places = np.nan_to_num([np.ravel(row), np.ravel(column)], nan=-9.0, posinf=-9.0, neginf=-9.0)
    total, weight = (
        scipy.ndimage.map_coordinates(part.astype(float), places, order=1, mode="grid-constant")
        for part in (np.where(known, values, 0), known)
    )
    return (total / np.where(weight >= 0.5, weight, np.nan)).reshape(np.shape(row))


@dataclass(frozen=True, eq=False)
class Terrain:
    """The ground's `elevation` in metres at the nodes of a grid, with NaN in holes. `name` is that of its file."""

    name: str
    grid: MapGrid
    elevation: Floats

    def __post_init__(self) -> None:
        if self.elevation.shape != (self.grid.rows, self.grid.columns):
            raise ValueError("the terrain model does not match its grid")

    def at(self, points: Complexes) -> Floats:
        """The elevation at any points; NaN in a hole and beyond the edges."""
        return self.grid.sample(self.elevation, points)

    @property
    def hillshade(self) -> Floats:
        """The brightness of each node from 0 to 1, by Lambert's law, under a light from the north-west and 45° up."""
        if min(self.elevation.shape) < 2:
            return np.nan * self.elevation
        north, east = np.gradient(self.elevation, self.grid.step)
        return ((np.sqrt(0.5) + 0.5 * east - 0.5 * north) / np.sqrt(1 + east**2 + north**2)).clip(0, 1)


@dataclass(frozen=True, eq=False)
class Backdrop:
    """An image with a pixel for each node of a grid. `picture` is a JPEG in base 64, with north at its top."""

    name: str
    grid: MapGrid
    picture: str
