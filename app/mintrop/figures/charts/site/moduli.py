"""Elastic constants and Vs30 along the line."""

from dataclasses import replace
from functools import partial

import numpy as np

from mintrop.figures.chart import ALONG, Axis, Chart, Curve
from mintrop.figures.charts.page import Page
from mintrop.figures.charts.site.pages import shaded_chart
from mintrop.figures.charts.surface_waves.profiles import mean_page
from mintrop.figures.listing import Field, Listing
from mintrop.figures.quantity import Quantity
from mintrop.figures.shading import ColourScale, Shading
from mintrop.messages.message import Message
from mintrop.numerics.arrays import Floats
from mintrop.project.results.interpretation import Results
from mintrop.project.results.site import Velocities, of_wave, vs_from_surface_waves
from mintrop.site import elasticity
from mintrop.site.elasticity import density_at, layer_middles, medians_along
from mintrop.site.moduli import WIDEST_VS_RANGE, Moduli, moduli
from mintrop.survey.errors import MintropError

CONSTANTS = {
    "Vp/Vs": 1.0,
    "Poisson's ratio": 1.0,
    "Shear modulus (MPa)": 1e6,
    "Young's modulus (MPa)": 1e6,
    "Bulk modulus (MPa)": 1e6,
}
"""In the order of `Moduli`, each with its unit."""
LENGTH = Quantity.LENGTH
SPEED = Quantity.SPEED
IMPOSSIBLE = "Vp/Vs is below 1.41, which no ground has"
UNSURE = f"Vs is not known within a factor of {WIDEST_VS_RANGE:g}"


def _density(p: Velocities, x: Floats, elevation: Floats) -> Floats:
    """By the layers of the P section."""
    given = p.results.project.site.densities or (np.nan,)
    return np.array(given) if len(given) == 1 else density_at(given, p.results.require_section().model, x, elevation)


def _doubts(*sources: Velocities) -> tuple[Message, ...]:
    return tuple(Message("of_source", source=each.source, doubt=doubt) for each in sources for doubt in each.doubts)


def moduli_page(results: Results, name: str) -> Page:
    """One constant over the section, and all of them by layer or by depth."""
    p = of_wave(results, False)
    s = of_wave(results, True)
    place = list(CONSTANTS).index(name)
    if place >= 2 and not results.project.site.densities:
        raise MintropError("A modulus needs a density.", "Give one, or one for each layer.")

    def sample(x: Floats, elevation: Floats) -> Floats:
        return (
            moduli(p.sample(x, elevation), s.sample(x, elevation), _density(p, x, elevation))[place] / CONSTANTS[name]
        )

    elevation = p.ground - np.linspace(0.002, 1, 300)[:, None] ** 2 * np.ptp(p.x) / 2
    both = np.isfinite(p.sample(p.x, elevation) + s.sample(p.x, elevation))
    values = sample(p.x, elevation)
    summary = f"From {p.source} and {s.source}; these are small-strain values."
    if share := (both & np.isnan(values)).sum() / max(both.sum(), 1):
        summary += f" Left blank: {max(100 * share, 1):.0f} % of the section, where {IMPOSSIBLE}."
        summary += " One of the two velocities is wrong there."
    if s.limits:
        summary += (
            f" It is pale where {UNSURE}, and unsure beside a refractor, which the flat layers of Vs do not follow."
        )
    if np.isnan(values).all():
        return Page(summary, None, _listing(p, s), doubts=_doubts(p, s))
    low, high = np.nanquantile(values, [0.01, 0.99]).tolist()
    scale = ColourScale.ramp(name, Quantity.PLAIN, low, high, log=place >= 2)

    def opacity(x: Floats, elevation: Floats) -> Floats:
        least, greatest = (limit(x, elevation) for limit in s.limits)
        return np.where(greatest > WIDEST_VS_RANGE * least, 0.3, 1.0)

    return Page(
        summary,
        shaded_chart(name, p, Shading(sample, scale, opacity if s.limits else None)),
        _listing(p, s),
        doubts=_doubts(p, s),
    )


def _listing(p: Velocities, s: Velocities) -> Listing:
    """Median velocities along the line: in the middle of each P layer, or in a tomogram at even depths."""
    if p.from_tomogram:
        depths = np.linspace(0.01, 1, 12)[:, None] ** 1.5 * np.ptp(p.x) / 4 + 0 * p.x
    else:
        depths = layer_middles(p.results.require_section().model, p.x, p.reach)
    depth, fast, slow, density = medians_along((p.sample, s.sample, partial(_density, p)), p.x, p.ground, depths)
    found: Moduli = moduli(fast, slow, density)
    limits = [medians_along((p.sample, limit, p.sample), p.x, p.ground, depths)[2] for limit in s.limits]
    loose = limits[1] > WIDEST_VS_RANGE * limits[0] if limits else np.zeros(len(depth), bool)
    fields = (
        Field("Depth", depth, LENGTH, 1),
        Field("Vp", fast, SPEED, 0),
        Field("Vs", slow, SPEED, 0),
        *(Field(name, values, SPEED, 0) for name, values in zip(("Least Vs", "Greatest Vs"), limits, strict=False)),
        *(
            Field(name, values / unit, decimals=0 if unit > 1 else 2)
            for (name, unit), values in zip(CONSTANTS.items(), found, strict=True)
        ),
        Field("Remark", np.where(np.isnan(found.ratio), IMPOSSIBLE, np.where(loose, UNSURE, "")).tolist()),
    )
    return Listing("Elastic constants", fields)


def vs30_page(results: Results) -> Page:
    """Vs30 along the line, where the S waves reach 30 m."""
    s = of_wave(results, True)
    units = results.project.units
    if vs_from_surface_waves(results.project):
        return replace(mean_page(results), doubts=_doubts(s))
    vs30, reached = elasticity.vs30(s.sample, s.x, s.ground)
    if np.isnan(vs30).all():
        raise MintropError(
            f"The S waves reach a depth of {LENGTH.text(reached, units)}, so they cannot give Vs30. "
            "It needs a longer spread."
        )
    summary = (
        f"Median Vs30 {SPEED.text(np.nanmedian(vs30), units)}, "
        f"over the {100 * np.isfinite(vs30).mean():.0f} % of the line where the survey reaches 30 m. "
    )
    summary += "A slow layer at depth would lower it, and refraction cannot see one."
    chart = Chart(
        "Vs30", ALONG, Axis("Vs30", SPEED, (0, 1.2 * np.nanmax(vs30))), (Curve(s.x, vs30, label="Vs30", width=2),)
    )
    return Page(
        summary,
        chart,
        Listing("Vs30", (Field("Station", s.x[::10], LENGTH), Field("Vs30", vs30[::10], SPEED, 0))),
        doubts=_doubts(s),
    )
