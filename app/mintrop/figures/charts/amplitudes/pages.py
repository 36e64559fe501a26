"""The pages of the Amplitudes panel. Each raises a `MintropError` that says what it lacks."""

from collections.abc import Callable

import numpy as np

from mintrop.amplitudes.coefficient import DENSITY_RANGE
from mintrop.amplitudes.convolution import AFTER, BEFORE
from mintrop.amplitudes.products import Pair
from mintrop.amplitudes.spreading import LAWS, law_through
from mintrop.figures.chart import ACCENT, INK, MUTED, Area, Axis, Chart, Curve, Dash, Mark, Points, Symbol, by_group
from mintrop.figures.charts.amplitudes import parts
from mintrop.figures.charts.amplitudes.parts import LENGTH, SPEED, TIME, broken, from_zero, profile, unity
from mintrop.figures.charts.amplitudes.velocity import velocity_page, waves_page
from mintrop.figures.charts.page import Page
from mintrop.figures.listing import Field, Listing
from mintrop.figures.palette import MODELLED, SERIES, layer_colour
from mintrop.figures.raster import Wiggles
from mintrop.numerics.arrays import Floats
from mintrop.project.results.amplitudes import Amplitudes
from mintrop.survey.errors import MintropError
from mintrop.survey.units import in_full

MOST_PAIRS = 2000
PRODUCT = "Amplitude product"


def decay_page(amplitudes: Amplitudes) -> Page:
    """Amplitude against distance, with the laws of spreading."""
    waves = amplitudes.waves
    decay = amplitudes.decay
    at = np.linspace(waves.distance.min(), waves.distance.max(), 80)
    size = decay.levelled
    sides = (
        Points(waves.distance[here], size[here], colour, name, size=4, traces=waves.trace[here])
        for here, colour, name in (
            (waves.forward == 1, SERIES[0], "Forward"),
            (waves.forward == 0, SERIES[4], "Reverse"),
        )
    )
    looks = (MUTED, Dash.DOTTED), (MUTED, Dash.DASHED), (MUTED, Dash.SOLID), (SERIES[2], Dash.DASHED)
    laws = (
        Curve(at, law_through(waves, size, law, at), colour, name, 1.6, dash)
        for (name, law), (colour, dash) in zip(LAWS.items(), looks, strict=True)
    )
    fit = law_through(waves, size, lambda distance, run: distance**-decay.exponent, at)
    marks: tuple[Mark, ...] = (*sides, *laws, Curve(at, fit, INK, f"Fit, exponent {decay.exponent:.2f}", 2.2))
    y = Axis("Amplitude, blows levelled", limits=(size.min() / 1.6, size.max() * 1.6), log=True)
    chart = Chart(f"Decay, layer {amplitudes.refractor.number}", Axis("Distance from the shot", LENGTH), y, marks)
    fields = (
        Field("Shot x", waves.shot_x, LENGTH),
        Field("Receiver x", waves.x, LENGTH),
        Field("Distance", waves.distance, LENGTH),
        Field("In the refractor", waves.run, LENGTH, tip="L, the distance travelled in the refractor"),
        Field("Amplitude", waves.amplitude, decimals=_decimals(waves.amplitude), tip="Peak to trough, per blow"),
        Field("Levelled", size, decimals=_decimals(size), tip="As if every blow had had the usual strength"),
    )
    summary = f"Amplitudes fall as distance to the power of {decay.exponent:.2f} ± {decay.exponent_error:.2f}. "
    summary += f"{_attenuation_words(amplitudes)} {parts.left_out_words(amplitudes)}"
    return Page(summary, chart, Listing(chart.title, fields), waves.trace)


def _decimals(values: Floats) -> int:
    return int(np.clip(2 - np.floor(np.log10(values.min())), 0, 12))


def _attenuation_words(amplitudes: Amplitudes) -> str:
    decay = amplitudes.decay
    units = amplitudes.project.units
    value, error = (20 / np.log(10) * units.metres * each for each in (decay.attenuation, decay.attenuation_error))
    loss = f"{value:.3f} ± {error:.3f} dB/{units}"
    if not decay.attenuates:
        return f"That is no faster than spreading explains, so attenuation is not resolved ({loss})."
    quality = decay.quality_factor(amplitudes.refractor.terms.velocity.mean(amplitudes.waves.x))
    return f"Attenuation is {loss}, a Q of about {quality:.0f} at {decay.frequency:.0f} Hz."


def pairs_page(amplitudes: Amplitudes) -> Page:
    """The levelled product of every pair of shots."""
    products = amplitudes.products
    size = amplitudes.project.units.metres
    pairs = [products.pair(rank) for rank in range(min(products.pair_total, MOST_PAIRS))]
    x, product, rows = (np.concatenate([getattr(p, name) for p in pairs], axis=-1) for name in ("x", "product", "rows"))
    rank = np.repeat(np.arange(len(pairs)), [len(pair.x) for pair in pairs])
    waves = products.waves
    others = rank >= len(SERIES)
    faint = float(np.clip(6 / np.sqrt(len(pairs)) - 0.1, 0.15, 0.6))
    marks: list[Mark] = [
        Curve(*by_group(x[others], product[others], rank[others]), MUTED, "Other pairs", opacity=faint)
    ]
    for pair, colour in zip(pairs, SERIES, strict=False):
        label = f"Shots at {in_full(pair.forward_x / size, 1)} and {in_full(pair.reverse_x / size, 1)}"
        marks += _pair_marks(amplitudes, pair, colour, label)
    y = from_zero(PRODUCT, products.product, np.quantile(product, [0.99]))
    fields = (
        Field("Forward shot", waves.shot_x[rows[0]], LENGTH),
        Field("Reverse shot", waves.shot_x[rows[1]], LENGTH),
        Field("x", x, LENGTH),
        Field(PRODUCT, product),
    )
    summary = f"Pairs: {products.pair_total}" + f", of which the best {len(pairs)} are shown" * (
        len(pairs) < products.pair_total
    )
    summary += ". Spreading and the strength of each blow are removed, so what the pairs share is in the ground."
    chart = profile(amplitudes, "Products by pair", y, unity(amplitudes), *marks)
    return Page(
        " ".join([summary, *parts.cautions(amplitudes)]), chart, Listing(chart.title, fields), waves.trace[rows[0]]
    )


def _pair_marks(amplitudes: Amplitudes, pair: Pair, colour: str, label: str) -> list[Mark]:
    traces = amplitudes.products.waves.trace[pair.rows[0]]
    line = Curve(*broken(amplitudes, pair.x, pair.product), colour, label, 1.4)
    return [line, Points(pair.x, pair.product, colour, size=4, traces=traces)]


def product_listing(amplitudes: Amplitudes) -> Listing:
    """A row per station with everything that is known there."""
    products = amplitudes.products
    fields = [
        Field("x", products.x, LENGTH),
        Field(PRODUCT, amplitudes.product, tip="All pairs combined, over the median of the line"),
        Field("Scatter factor", np.exp(products.scatter), tip="One standard deviation of the pairs, as a factor"),
        Field("Pairs", products.pair_count),
        Field("Spike", amplitudes.spikes, tip="One station stands out: coupling or the near surface"),
    ]
    try:
        weak = np.any([0 * products.x, *((products.x >= z.start) & (products.x <= z.end) for z in amplitudes.zones)], 0)
    except MintropError:
        return Listing(PRODUCT, tuple(fields))
    fields += [
        Field("Weak zone", weak),
        Field("Velocity", amplitudes.velocity, SPEED, 0, "From the slope of the minus times"),
        Field("Indicative relative density", amplitudes.density, tip="Over the median of the line; an indication only"),
    ]
    return Listing(PRODUCT, tuple(fields))


def product_page(amplitudes: Amplitudes) -> Page:
    """The combined product with its scatter, its spikes and the weak zones."""
    products = amplitudes.products
    product = amplitudes.product
    spikes = amplitudes.spikes
    x = products.x
    factor = np.exp(products.scatter)
    colour = layer_colour(amplitudes.refractor.number)
    (gapped, high), (_, low) = broken(amplitudes, x, product * factor), broken(amplitudes, x, product / factor)
    name = "Spike, smoothed" if amplitudes.smooth else "Spike: coupling or near surface"
    marks = (
        Area(gapped, high, low, colour, "Scatter of the pairs", 0.22),
        Curve(*broken(amplitudes, x, product), colour, width=2),
        Points(x, product, colour, "All pairs combined", traces=products.traces),
        Points(x[spikes], products.product[spikes], MODELLED, name, Symbol.DIAMOND, 11, True, products.traces[spikes]),
    )
    y = from_zero(PRODUCT, products.product, np.minimum(product * factor, 1.3 * product.max()))
    words = [parts.zone_words(amplitudes), *parts.cautions(amplitudes)]
    if spikes.any():
        words.append(f"Single-station spikes{', smoothed' * amplitudes.smooth}: {spikes.sum()}.")
    chart = profile(amplitudes, PRODUCT, y, unity(amplitudes), *marks)
    return Page(
        " ".join([*words, parts.left_out_words(amplitudes)]), chart, product_listing(amplitudes), products.traces
    )


def density_page(amplitudes: Amplitudes) -> Page:
    """The relative head coefficient, and the density that it indicates."""
    x = amplitudes.products.x
    traces = amplitudes.products.traces
    marks = list[Mark]()
    series = {"Relative head coefficient": amplitudes.product, "Indicative relative density": amplitudes.density}
    for (name, y), colour, symbol in zip(series.items(), SERIES[::3], (Symbol.CIRCLE, Symbol.SQUARE), strict=True):
        marks += [
            Curve(*broken(amplitudes, x, y), colour, width=1.6),
            Points(x, y, colour, name, symbol, traces=traces),
        ]
    y_axis = from_zero("Relative to the median", *series.values())
    chart = profile(amplitudes, "Head coefficient and indicative density", y_axis, unity(amplitudes), *marks)
    summary = (
        "The density is an indication only. It takes the head coefficient to be ρ1 V1 / (ρ2 V2), and so also holds "
        "every change in the cover, in Poisson's ratio and in coupling, and is wrong near a contact."
    )
    low, high = np.quantile(amplitudes.density, [0.1, 0.9])
    summary += " Here it varies more than the density of rock can, so those causes prevail." * bool(
        high > DENSITY_RANGE * low
    )
    listing = Listing(chart.title, (Field("x", x, LENGTH), *(Field(name, y) for name, y in series.items())))
    return Page(" ".join([summary, *parts.cautions(amplitudes)]), chart, listing, traces)


def convolution_page(amplitudes: Amplitudes) -> Page:
    """The convolution section, with the time-depths over it."""
    found = amplitudes.convolution
    units = amplitudes.project.units
    period = found.interval * found.samples.shape[1] / (BEFORE + AFTER)
    roots = np.sign(found.samples) * np.sqrt(abs(found.samples))  # convolving squares a weak first swing out of sight
    first_lobes = roots[:, : round((BEFORE + 0.5) * period / found.interval)]
    scale = np.full(len(found.x), 0.42 / np.median(abs(first_lobes).max(axis=1)))
    marks = (
        Wiggles(roots, found.interval, found.start, found.x, scale, scale < 0, clip=0.95),
        Curve(*broken(amplitudes, found.x, found.time_depth), ACCENT, width=1.6),
        Points(found.x, found.time_depth, ACCENT, "Time-depth", size=5, traces=found.traces[0]),
    )
    limits = float(found.time_depth.min() - 0.25 * period), float(found.time_depth.max() + 0.9 * period)
    y = Axis("Time-depth", TIME, limits, flipped=True)
    chart = Chart(f"Convolution section, layer {amplitudes.refractor.number}", parts.along(amplitudes), y, marks)
    fields = (
        Field("x", found.x, LENGTH),
        Field("Time-depth", found.time_depth, TIME),
        Field("Forward shot", found.shots[0], LENGTH),
        Field("Reverse shot", found.shots[1], LENGTH),
        Field("Reciprocal time", found.reciprocal, TIME),
    )
    best = amplitudes.products.pair(0)
    summary = f"Shots at {LENGTH.text(best.forward_x, units)} and {LENGTH.text(best.reverse_x, units)}"
    summary += ", and other pairs where these do not reach" * (len(best.x) < len(found.x))
    summary += ". Each trace begins at the time-depth. All are drawn by their square root, on one scale."
    return Page(summary, chart, Listing(chart.title, fields), found.traces[0])


PAGES: dict[str, Callable[[Amplitudes], Page]] = {
    "Product": product_page,
    "Pairs": pairs_page,
    "Decay": decay_page,
    "Velocity": velocity_page,
    "Density": density_page,
    "Convolution": convolution_page,
    "P and S": waves_page,
}
