"""A tomogram, and what shows how far it can be trusted."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from mintrop.figures.chart import ALONG, INK, Axis, Chart, Curve, Mark, Text
from mintrop.figures.charts.layered.section import ELEVATION, station_marks
from mintrop.figures.quantity import Quantity
from mintrop.figures.shading import ColourScale, Shading
from mintrop.layered.model.layers import Interface
from mintrop.numerics.arrays import Floats
from mintrop.project.appearance import TomogramStyle
from mintrop.survey.picks import Picks, spacing
from mintrop.survey.units import Units
from mintrop.tomography.rays import CellRays
from mintrop.tomography.resolution import Checkerboard
from mintrop.tomography.sampling import smooth, velocity_sampler
from mintrop.tomography.tomogram import VelocityGrid

WHITE = "#FFFFFF"
MOST_RAYS = 800
FADED = 0.5
USUAL = TomogramStyle()


def velocity_scale(*tomograms: VelocityGrid, style: TomogramStyle = USUAL) -> ColourScale:
    """One scale for them all: that of the style, or else one which a few extreme cells do not stretch."""
    values = np.concatenate(
        [each.velocity[each.sampled] if each.sampled.any() else each.velocity.ravel() for each in tomograms]
    )
    low, high = np.quantile(values, [0.01, 0.99]).tolist()
    low = min(low, 0.9 * (style.fastest or np.inf)) if style.slowest is None else style.slowest
    return ColourScale.ramp("Velocity", Quantity.SPEED, low, style.fastest or max(high, 1.01 * low), style.palette)


def frame_of(tomogram: VelocityGrid, picks: Picks) -> tuple[Axis, Axis]:
    """Axes around what is sampled under the stations."""
    sides = sorted((picks.receiver_x, picks.shot_x), key=lambda x: -len(np.unique(x)))
    margin = 1.6 * spacing(sides[0])
    left = max(sides[0].min() - margin, tomogram.x_edges[0])
    right = min(sides[0].max() + margin, tomogram.x_edges[-1])
    x, z = tomogram.corners
    shown = tomogram.sampled & (x[1:, 1:] >= left) & (x[1:, :-1] <= right)
    low = z[1:, 1:][shown].min(initial=z[1].min())
    high = tomogram.ground_at(np.linspace(left, right, 200)).max()
    return replace(ALONG, limits=(left, right)), replace(
        ELEVATION, limits=(low - 0.04 * (high - low), high + 0.1 * (high - low))
    )


def tomogram_chart(
    title: str, tomogram: VelocityGrid, shading: Shading, picks: Picks, over: Sequence[Mark] = ()
) -> Chart:
    """Something of a tomogram's cells, under the ground and its stations."""
    ground = Interface(tomogram.x_edges, tomogram.ground)
    marks = (shading, *over, Curve(ground.x, ground.elevation), *station_marks(ground, picks))
    return Chart(title, *frame_of(tomogram, picks), marks)


def contour_marks(
    tomogram: VelocityGrid, scale: ColourScale, limits: tuple[float, float], units: Units, chosen: Sequence[float] = ()
) -> list[Mark]:
    """Contours at the `chosen` velocities or else at round ones, each labelled once between these limits of x."""
    low = scale.edges[0] / units.metres
    high = scale.edges[-1] / units.metres
    step = next(step for power in range(5) for size in (1, 2, 5) if (high - low) / (step := size * 10**power) <= 9)
    levels = np.arange(np.ceil(low / step), high / step) * step
    marks = list[Mark]()
    levels = np.array(chosen) / units.metres if chosen else levels
    labels = list[Mark]()
    for number, (level, (x, z)) in enumerate(zip(levels, tomogram.contours(levels * units.metres), strict=True)):
        colour = WHITE if level < low + 0.6 * (high - low) else "#1B1F24"
        marks.append(Curve(x, z, colour, f"{level:.0f} {units.speed}", opacity=0.7, listed=False))
        if len(inside := np.flatnonzero((x > np.dot(limits, [0.95, 0.05])) & (x < np.dot(limits, [0.05, 0.95])))):
            share = 0.12 + (0.31 * number) % 0.78
            nearest = inside[np.argsort(abs(x[inside] - np.dot(limits, [1 - share, share])))][:: len(inside) // 12 + 1]
            best, *others = zip(x[nearest].tolist(), z[nearest].tolist(), strict=True)
            labels.append(Text(*best, f"{level:.0f}", boxed=True, optional=True, elsewhere=tuple(others)))
    return marks + labels


def ray_curve(rays: CellRays, chosen: np.ndarray) -> Curve:
    """The chosen picks' rays; of many, an even sample."""
    chosen = chosen & (np.cumsum(chosen) % (chosen.sum() // MOST_RAYS + 1) == 0)
    return Curve(
        rays.x[chosen[rays.pick]],
        rays.elevation[chosen[rays.pick]],
        "#1B1F24",
        opacity=float(np.clip(30 / (chosen.sum() + 1), 0.12, 0.5)),
        backdrop=True,
    )


def velocity_shading(tomogram: VelocityGrid, scale: ColourScale | None = None) -> Shading:
    """The velocities, faded in the gaps between rays, where they are interpolated."""
    opacity = smooth(tomogram, np.where(tomogram.sampled, 1.0, FADED), gaps=True)
    return Shading(velocity_sampler(tomogram, gaps=True), scale or velocity_scale(tomogram), opacity)


def coverage_shading(tomogram: VelocityGrid) -> Shading:
    """How many rays cross each cell."""
    scale = ColourScale.ramp(
        "Rays per cell", Quantity.PLAIN, 1, max(float(tomogram.coverage.max()), 10), "cividis", log=True
    )
    return Shading(smooth(tomogram, tomogram.coverage), scale)


def change_shading(name: str, tomogram: VelocityGrid, percent: Floats, limit: float) -> Shading:
    """A change of velocity: red where slower and blue where faster."""
    return Shading(smooth(tomogram, percent), ColourScale.ramp(f"{name} (%)", Quantity.PLAIN, -limit, limit, "RdBu"))


def compared_charts(
    names: Sequence[str], one: VelocityGrid, other: VelocityGrid, picks: Picks, style: TomogramStyle = USUAL
) -> list[Chart]:
    """Two tomograms on the same axes and colours, and their difference."""
    scale = velocity_scale(one, other, style=style)
    x, y = frame_of(one, picks)
    shadings = [
        velocity_shading(each, replace(scale, name=name)) for each, name in zip((one, other), names, strict=True)
    ]
    shadings.append(change_shading("First less second", one, one.difference(other), 40))
    return [replace(tomogram_chart(each.scale.name, one, each, picks), x=x, y=y) for each in shadings]


def checkerboard_charts(tomogram: VelocityGrid, test: Checkerboard, picks: Picks) -> list[Chart]:
    """The pattern that was put in, and what the inversion made of it."""
    limit = float(np.nanmax(abs(test.put)))
    return [
        tomogram_chart(f"Checkerboard {name.lower()}", tomogram, change_shading(name, tomogram, values, limit), picks)
        for name, values in (("Put in", test.put), ("Recovered", test.recovered))
    ]


def profile_chart(tomogram: VelocityGrid, x: float, scale: ColourScale, elevation: Axis, units: Units) -> Chart:
    """Velocity against elevation under one place."""
    depth, velocity = tomogram.profile(x)
    curve = Curve(velocity, tomogram.ground_at(x) - depth, INK, f"At {Quantity.LENGTH.text(x, units)}", width=2)
    return Chart("Velocity profile", Axis("Velocity", Quantity.SPEED, (0, 1.15 * scale.edges[-1])), elevation, (curve,))
