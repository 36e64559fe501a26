"""The axes, marks and sentences that the amplitude pages share."""

from dataclasses import replace

import numpy as np

from mintrop.amplitudes.zones import Zone
from mintrop.delay_time.slopes import runs
from mintrop.figures.chart import ALONG, MUTED, Area, Axis, Chart, Curve, Dash, Mark, by_group
from mintrop.figures.charts.layered.outlines import extent
from mintrop.figures.quantity import Quantity
from mintrop.numerics.arrays import Floats
from mintrop.project.results.amplitudes import Amplitudes
from mintrop.survey.errors import MintropError
from mintrop.survey.units import Units

LENGTH = Quantity.LENGTH
SPEED = Quantity.SPEED
TIME = Quantity.TIME
WEAK = "#E0601A"


def along(amplitudes: Amplitudes) -> Axis:
    """Distance along the line, with the limits of the section, so that the plots line up under it."""
    section = amplitudes.results.section
    arrivals = amplitudes.refractor.arrivals
    ends = float(arrivals.stations[0] - arrivals.spacing), float(arrivals.stations[-1] + arrivals.spacing)
    return replace(ALONG, limits=extent(section, arrivals.picks) if section else ends)


def from_zero(name: str, *values: Floats, quantity: Quantity = Quantity.PLAIN) -> Axis:
    """An axis from zero to just above the values."""
    return Axis(name, quantity, (0.0, 1.12 * float(np.nanmax(np.concatenate(values), initial=1e-9))))


def broken(amplitudes: Amplitudes, x: Floats, y: Floats) -> tuple[Floats, Floats]:
    """A curve that is not drawn across wide gaps between stations."""
    return by_group(x, y, runs(x, amplitudes.refractor.arrivals.spacing))


def profile(amplitudes: Amplitudes, title: str, y: Axis, *marks: Mark) -> Chart:
    """Marks along the line, over the weak zones if the amplitudes give any."""
    try:
        zones = amplitudes.zones
    except MintropError:
        zones = ()
    low, high = (np.full(2, limit) for limit in y.limits or (0, 1))
    bands = (
        Area(np.array([z.start, z.end]), high, low, WEAK, "Weak zone: low velocity, high amplitude", 0.13)
        for z in zones
    )
    return Chart(f"{title}, layer {amplitudes.refractor.number}", along(amplitudes), y, (*bands, *marks))


def unity(amplitudes: Amplitudes) -> Curve:
    """The level of the median."""
    return Curve(np.array(along(amplitudes).limits), np.ones(2), MUTED, dash=Dash.DOTTED)


def zone_words(amplitudes: Amplitudes) -> str:
    """What the velocities and the products say together."""
    try:
        found = amplitudes.slow_zones
    except MintropError as error:
        return f"Zones cannot be judged. {error}"
    sentences = [_about(zone, amplitudes.project.units) for zone in sorted(found, key=lambda zone: not zone.weak)]
    return " ".join(
        sentences if amplitudes.zones else ["No zone has both a low velocity and a high amplitude.", *sentences]
    )


def _about(zone: Zone, units: Units) -> str:
    where = f"{zone.start / units.metres:.1f} to {zone.end / units.metres:.1f} {units}"
    speeds = f"{zone.velocity / units.metres:.0f} against {SPEED.text(zone.sound_velocity, units)}"
    if zone.weak:
        return f"Weak zone from {where}: {speeds}, and {zone.product_ratio:.1f} times the product."
    verdict = "has too few products to judge" if np.isnan(zone.product_ratio) else "not clearly loud"
    return f"From {where} it is slow ({speeds}) but {verdict}."


def left_out_words(amplitudes: Amplitudes) -> str:
    """How many head waves are used, and why the others are not."""
    reasons = ", ".join(f"{count} {words}" for words, count in amplitudes.left_out.items())
    return f"{len(amplitudes.waves)} head waves are used" + (f"; left out: {reasons}." if reasons else ".")


def cautions(amplitudes: Amplitudes) -> tuple[str, ...]:
    """What a reader of the products must be told."""
    products = amplitudes.products
    units = amplitudes.project.units
    found = []
    if products.untied:
        places = ", ".join(f"{x / units.metres:.1f}" for x in products.untied)
        found.append(f"No shot ties the levels across {places} {units}, so the two sides cannot be compared.")
    if products.pair_total == 1:
        found.append("With one pair there is no scatter, and no check on the spreading.")
    return tuple(found)
