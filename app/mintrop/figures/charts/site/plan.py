"""The pages of the Planner."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from mintrop.figures.chart import (
    ACCENT,
    ALONG,
    INK,
    MUTED,
    TIME,
    Axis,
    Chart,
    Curve,
    Dash,
    Mark,
    Points,
    Symbol,
    by_group,
)
from mintrop.figures.charts.delay_time.travel_times import layer_points
from mintrop.figures.charts.page import Page
from mintrop.figures.listing import Field, Listing
from mintrop.figures.palette import COMPARED, SHOT, layer_colour
from mintrop.figures.quantity import Quantity
from mintrop.layered.model.layers import FASTEST
from mintrop.site.layout import FEWEST_SEEING, Plan, SpreadLayout, lay_out
from mintrop.site.planning import Earth, apparent_depths, branches, is_slow, rule_of_thumb
from mintrop.survey.units import Units

LENGTH = Quantity.LENGTH
SPEED = Quantity.SPEED
SHOTS = ("Off-end", "End", "Centre", "End", "Off-end")


def warnings_about(earth: Earth, units: Units) -> list[str]:
    """The layers that first arrivals miss, with the error that each causes."""
    waves = branches(earth)
    apparent = apparent_depths(earth)
    words = []
    for index in (index for index, wave in enumerate(waves) if wave.hidden):
        kind = (
            "no faster than one above it"
            if is_slow(earth, index)
            else "too thin"
            if np.isfinite(waves[index].critical)
            else "too steep"
        )
        words.append(f"Layer {index + 1} is hidden: it is {kind}.")
        if below := next((n for n in range(index + 1, len(waves)) if np.isfinite(apparent[n])), None):
            true = earth.depths[below]
            found = apparent[below]
            words[-1] += (
                f" Layer {below + 1} would come out at {LENGTH.text(found, units)}, "
                f"not {LENGTH.text(true, units)} ({100 * (found / true - 1):+.0f} %)."
            )
    return words


def curves_page(plan: Plan, units: Units) -> Page:
    """Every branch from one shot, to both sides if the layers dip."""
    earth = plan.earth
    marks = list[Mark]()
    sides = {1: branches(earth)} | ({-1: branches(earth.mirrored())} if any(earth.dips) else {})
    far = 1.6 * np.nanmax([2 * earth.depths[-1], *(wave.crossover for waves in sides.values() for wave in waves)])
    for side, waves in sides.items():
        for number, wave in enumerate(waves, 1):
            for ends, width, dash in (
                ((wave.critical, far), 1, Dash.DASHED),
                ((wave.crossover, min(wave.last, far)), 2.5, Dash.SOLID),
            ):
                marks.append(
                    Curve(
                        side * np.array(ends),
                        wave.time(np.array(ends)),
                        layer_colour(number),
                        f"Layer {number}",
                        width,
                        dash,
                    )
                )
        for name, symbol in (("critical", Symbol.CIRCLE), ("crossover", Symbol.DIAMOND)):
            x = np.array([getattr(wave, name) for wave in waves[1:]])
            time = np.array([wave.intercept + wave.slowness * getattr(wave, name) for wave in waves[1:]])
            marks.append(Points(side * x, time, INK, f"{name.title()} distance", symbol, 8, hollow=name == "critical"))
    latest = max(np.nanmin([wave.time(np.array(far)) for wave in waves]) for waves in sides.values())
    refractors = range(1, len(earth.velocities))
    fields = [Field("Layer", [index + 1 for index in refractors]), Field("Depth", earth.depths[1:], LENGTH)]
    for side, waves in sides.items():
        back = " back" * (side < 0)
        fields.append(
            Field(
                f"Critical{back}", [wave.critical for wave in waves[1:]], LENGTH, tip="The head wave exists from here"
            )
        )
        fields.append(
            Field(
                f"Crossover{back}",
                [wave.crossover for wave in waves[1:]],
                LENGTH,
                tip="Exact: it arrives first from here",
            )
        )
    tip = "Basheer and Kotb's E6. It is exact for a flat first refractor only"
    fields.append(Field("Rule of thumb", [rule_of_thumb(earth, index) for index in refractors], LENGTH, tip=tip))
    chart = Chart(
        "Planned travel times", Axis("Offset", LENGTH), replace(TIME, limits=(0, 1.3 * float(latest))), tuple(marks)
    )
    return Page(" ".join(warnings_about(earth, units)), chart, Listing("Refractors", tuple(fields)))


def layout_words(layout: SpreadLayout, units: Units) -> list[str]:
    """The spread in sentences, and what it will see too little of."""
    words = [
        (
            f"{len(layout.receivers)} geophones {LENGTH.text(layout.spacing, units)} apart make a spread of "
            f"{LENGTH.text(layout.length, units)}."
        ),
        f"Record {1e3 * layout.record_length:.0f} ms.",
        f"The end shots see layer {layout.index + 1} down to {LENGTH.text(layout.reach, units)}."
        if np.isfinite(layout.reach)
        else f"The end shots cannot see layer {layout.index + 1}.",
    ]
    for index, (count, wave) in enumerate(zip(layout.seeing.max(axis=0), branches(layout.earth), strict=True)):
        if count < FEWEST_SEEING and not wave.hidden:
            words.append(f"Layer {index + 1} is seen by at most {count} geophones of a shot, too few for its velocity.")
    return words


def layout_page(plan: Plan, units: Units) -> Page:
    """The five shots, and what each geophone gets first."""
    layout = lay_out(plan, units)
    pairs = layout.pairs
    rays = layout.rays
    seeing = layout.seeing
    curve = 2 * np.searchsorted(layout.shots, pairs.shot_x) + (pairs.offset > 0)
    marks = (
        Curve(*by_group(pairs.receiver_x, rays.time, curve), MUTED),
        *layer_points(pairs.receiver_x, rays.time, rays.layer, pairs.trace),
        Points(layout.shots, 0 * layout.shots, SHOT, "Shot", Symbol.STAR, 12),
    )
    counts = (
        Field(f"Layer {n}", column, tip="Geophones whose first arrival it gives")
        for n, column in enumerate(seeing.T, 1)
    )
    listing = Listing("Shots", (Field("Shot", SHOTS), Field("x", layout.shots, LENGTH), *counts))
    return Page(" ".join(layout_words(layout, units)), Chart("Planned spread", ALONG, TIME, marks), listing)


def _sweep(
    title: str, axis: Axis, earth: Earth, values: np.ndarray, own: float, vary: Callable[[float], Earth]
) -> Page:
    """The crossover of the deepest refractor as one thing changes, exactly and by the rule of thumb."""
    index = len(earth.thicknesses)
    earths = [vary(value) for value in values.tolist()]
    marks = (
        Curve(
            values,
            np.array([rule_of_thumb(each, index) for each in earths]),
            COMPARED[0],
            "Rule of thumb",
            dash=Dash.DASHED,
        ),
        Curve(values, np.array([branches(each)[index].crossover for each in earths]), INK, "Exact", 2),
        Points(np.array([own]), np.array([branches(earth)[index].crossover]), ACCENT, "These layers", size=10),
    )
    summary = "The rule of thumb is Basheer and Kotb's E6. It is exact for a flat first refractor only."
    return Page(summary, Chart(title, axis, Axis(f"Crossover of layer {index + 1}", LENGTH), marks))


def contrast_page(plan: Plan, units: Units) -> Page:
    """Against the velocity contrast."""
    earth = plan.earth
    upper, lower = plan.earth.velocities[-2:]
    ratios = np.geomspace(min(1.1, FASTEST / upper), min(max(6, 1.2 * lower / upper), FASTEST / upper), 60)
    axis = Axis(f"V{len(earth.velocities)} / V{len(earth.velocities) - 1}")
    return _sweep(
        "Crossover against contrast",
        axis,
        earth,
        ratios,
        lower / upper,
        lambda ratio: replace(earth, velocities=(*earth.velocities[:-1], min(ratio * upper, FASTEST))),
    )


def thickness_page(plan: Plan, units: Units) -> Page:
    """Against the thickness of the layer above."""
    earth = plan.earth
    own = plan.earth.thicknesses[-1]
    axis = Axis(f"Thickness of layer {len(earth.thicknesses)}", LENGTH)
    values = (own * np.linspace(0.05, 3, 60)).clip(0.01, 1e4)
    return _sweep(
        "Crossover against thickness",
        axis,
        earth,
        values,
        own,
        lambda h: replace(earth, thicknesses=(*earth.thicknesses[:-1], h)),
    )


PAGES = {
    "Travel times": curves_page,
    "Spread and shots": layout_page,
    "Crossover and contrast": contrast_page,
    "Crossover and thickness": thickness_page,
}
