"""The depth to a velocity as columns of a table."""

import numpy as np

from mintrop.horizons.depths import DepthProfile
from mintrop.numerics.arrays import Floats
from mintrop.survey.topography import Topography
from mintrop.survey.units import Units


def horizon_columns(horizon: DepthProfile, units: Units, mapped: Topography | None = None) -> dict[str, Floats]:
    """A row per station. `mapped` adds map coordinates, if it has them."""
    lengths = {
        "x": horizon.x,
        "ground_elevation": horizon.ground,
        "depth": horizon.depth,
        "depth_low": horizon.low,
        "depth_high": horizon.high,
    }
    further = {"elevation": horizon.ground - horizon.depth}
    if mapped is not None and mapped.mapped:
        further["easting"], further["northing"] = mapped.map_position(horizon.x)

    def in_units(columns: dict[str, Floats]) -> dict[str, Floats]:
        return {f"{name}_{units}": (values / units.metres).round(3) + 0.0 for name, values in columns.items()}

    velocity = np.full(len(horizon.x), round(horizon.velocity / units.metres, 1))
    covered = horizon.covered.astype(float)
    return in_units(lengths) | {"covered": covered} | in_units(further) | {f"velocity_{units}_s": velocity}


def beside_section(horizon: DepthProfile, x: Floats, units: Units) -> dict[str, Floats]:
    """Further columns for a section's table, whose rows are at `x` in these units. They are empty off the stations."""
    own = horizon_columns(horizon, units)
    stations = own[f"x_{units}"]
    nearest = abs(x[:, None] - stations).argmin(axis=1)
    on_station = abs(stations[nearest] - x) < 0.01
    names = (f"velocity_{units}_s", f"depth_{units}", f"depth_low_{units}", f"depth_high_{units}", "covered")
    return {f"horizon_{name}": np.where(on_station, own[name][nearest], np.nan) for name in names}
