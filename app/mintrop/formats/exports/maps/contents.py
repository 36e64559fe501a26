"""What the map files of a job hold, and its two tables."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from mintrop.formats.maps.systems import map_units
from mintrop.formats.tables.lengths import lengths
from mintrop.mapping.lines import LineDepths
from mintrop.mapping.surface import Contour, Surface
from mintrop.numerics.arrays import Complexes, Floats
from mintrop.survey.boreholes import Boreholes
from mintrop.survey.units import Units


@dataclass(frozen=True, eq=False)
class MapContents:
    """`lines` have the tied depths. `holes` are the strata with a position, and a `level` where one can be had.

    `cut` has the corners of the floor, as rows of easting, northing and elevation. `notes` say what the horizon is and
    what is doubtful. `units` are those of the tables' depths.
    """

    name: str
    crs: str
    units: Units
    surface: Surface
    lines: tuple[LineDepths, ...]
    holes: Boreholes
    cut: Floats
    notes: tuple[str, ...]

    @property
    def map_units(self) -> Units:
        """Those of the positions, which a map file also uses for its elevations and depths."""
        return map_units(self.crs, self.units)

    @cached_property
    def elevation_contours(self) -> list[Contour]:
        """Those of the horizon's elevation."""
        return list(self.surface.contours(self.surface.elevation, self.map_units.metres, 25))

    @cached_property
    def depth_contours(self) -> list[Contour]:
        """Those of its depth."""
        return list(self.surface.contours(self.surface.depth, self.map_units.metres))

    def points(self, positions: Complexes, elevation: Floats | float) -> Floats:
        """Rows of easting, northing and elevation, in the map's units."""
        columns = np.broadcast_arrays(positions.real, positions.imag, elevation)
        return (np.column_stack(columns) / self.map_units.metres).round(3)


def surface_columns(contents: MapContents) -> dict[str, Floats]:
    """A row per node."""
    surface = contents.surface
    nodes = surface.grid.nodes
    depths = {"depth": surface.depth, "depth_low": surface.low, "depth_high": surface.high}
    return lengths(contents.map_units, easting=nodes.real, northing=nodes.imag) | lengths(
        contents.units, **depths, ground_elevation=surface.ground, elevation=surface.elevation
    )


def station_columns(contents: MapContents, units: Units) -> dict[str, Any]:
    """A row per station, with its depths in these units."""
    lines = contents.lines
    x, positions, ground, depth, low, high = (
        np.concatenate([getattr(line, name) for line in lines])
        for name in ("x", "positions", "ground", "depth", "low", "high")
    )
    return {
        "line": np.repeat([line.name for line in lines], [len(line.x) for line in lines]),
        **lengths(units, x=x),
        **lengths(contents.map_units, easting=positions.real, northing=positions.imag),
        **lengths(
            units, ground_elevation=ground, depth=depth, depth_low=low, depth_high=high, elevation=ground - depth
        ),
    }
