"""The horizon and the water table, as they are drawn on any section."""

from dataclasses import replace

import numpy as np

from mintrop.figures.chart import Chart, Curve, Dash, Mark, Points, Symbol
from mintrop.figures.charts.bands import band_marks
from mintrop.figures.palette import HORIZON, WATER
from mintrop.figures.quantity import Quantity
from mintrop.horizons.depths import DepthProfile
from mintrop.project.results.horizons import horizon_of
from mintrop.project.results.interpretation import Results
from mintrop.project.results.water import water_depths
from mintrop.survey.units import Units


def horizon_marks(horizon: DepthProfile, units: Units, colour: str = HORIZON, bands: bool = True) -> list[Mark]:
    """The line and its band. Where the rays do not reach the velocity, a point shows the depth that it lies below."""
    name = Quantity.SPEED.text(horizon.velocity, units)
    x = horizon.x
    ground = horizon.ground
    covered = horizon.covered
    alone = covered & ~np.r_[False, covered[:-1]] & ~np.r_[covered[1:], False]
    upper = np.where(covered, ground - horizon.low, np.nan)
    return [
        *(band_marks(x, upper, ground - horizon.high, x, colour, f"95 % band of {name}") if bands else ()),
        Curve(x, ground - horizon.depth, colour, f"Depth to {name}", 2.5),
        Points(x[alone], (ground - horizon.depth)[alone], colour),
        Points(x[~covered], (ground - horizon.low)[~covered], colour, f"{name} lies deeper", Symbol.TRIANGLE, 6, True),
    ]


def water_marks(results: Results) -> list[Mark]:
    """The water table, with the triangle that stands on a free water surface."""
    if results.arrivals is None or (depth := water_depths(results, x := results.arrivals.stations)) is None:
        return []
    level = results.arrivals.ground.elevation_at(x) - depth
    at = [len(x) // 8, len(x) // 2, -1 - len(x) // 8]
    return [
        Curve(x, level, WATER, width=1.5, dash=Dash.DASHED),
        Points(x[at], level[at], WATER, "Water table", Symbol.WATER, 24),
    ]


def site_marks(results: Results, units: Units, colour: str = HORIZON, bands: bool = True) -> list[Mark]:
    """The water table and the horizon of these results, as far as they have them."""
    horizon = horizon_of(results)
    return [*water_marks(results), *(horizon_marks(horizon, units, colour, bands) if horizon else ())]


def with_room_for(chart: Chart, marks: list[Mark]) -> Chart:
    """The chart, made deep enough for the lines and points among these marks."""
    low, high = chart.limits()[1]
    lowest = np.nanmin(np.concatenate([[high], *(mark.y for mark in marks if isinstance(mark, Curve | Points))]))
    needed = float(lowest - 0.15 * (high - lowest))
    return replace(chart, y=replace(chart.y, limits=(needed, high))) if needed < low else chart
