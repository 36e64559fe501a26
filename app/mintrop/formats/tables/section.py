"""The section table: a row per station and model node, which opens again as a model."""

from pathlib import Path

import numpy as np

from mintrop.formats.loaded import Loaded
from mintrop.formats.tables.table import Table, read_table
from mintrop.layered.model.gradient import Gradient, Variation
from mintrop.layered.model.layers import HALF_STEP, Interface, Layer, LayeredModel
from mintrop.layered.section import DepthSection
from mintrop.messages.message import Message
from mintrop.messages.quantities import Ordinal, Position
from mintrop.numerics.arrays import Floats
from mintrop.survey.errors import MintropError
from mintrop.survey.topography import Topography
from mintrop.survey.units import FOOT, Units, in_full

IMPORTED = "imported"

ROUNDING = 0.003
"""Velocities in a table that differ by less than this share may do so by rounding alone."""


def _rows(section: DepthSection) -> tuple[Floats, Floats]:
    """Each row's x, and where the model is read for it: to either side of a step or contact, which gets two rows."""
    layers = section.model.layers
    varied = (layer.variation.x for layer in layers if layer.variation)
    nodes = np.concatenate([section.x, *(layer.top.x for layer in layers[1:]), *varied])
    breaks = np.unique(np.concatenate([np.r_[layer.top.steps, layer.contacts] for layer in layers]))
    ground = layers[0].top.x
    single = np.unique(np.r_[nodes, ground[(ground > nodes.min()) & (ground < nodes.max())]].round(6))
    single = single[abs(single[:, None] - breaks).min(axis=1, initial=np.inf) > 2 * HALF_STEP]
    at = np.r_[single, breaks - HALF_STEP, breaks + HALF_STEP]
    return np.r_[single, breaks, breaks][np.argsort(at)], np.sort(at)


def section_columns(
    section: DepthSection, units: Units = Units.METRES, mapped: Topography | None = None
) -> dict[str, Floats]:
    """The table's columns by name. `mapped` adds map coordinates, if it has them."""
    x, at = _rows(section)
    length = f"_{units}"
    speed = f"_{units}_s"
    tops, velocities = section.model.elevations(at) / units.metres, section.model.velocities(at) / units.metres
    columns = {"x" + length: x / units.metres, "ground_elevation" + length: tops[0], "v1" + speed: velocities[0]}
    for n in range(2, len(tops) + 1):
        columns[f"depth{n}{length}"] = tops[0] - tops[n - 1]
        columns[f"elevation{n}{length}"] = tops[n - 1]
        columns[f"v{n}{speed}"] = velocities[n - 1]
        for name, values in ((f"normal_depth{n}", section.normal_depth), (f"depth{n}_error", section.depth_error)):
            if values is not None:
                columns[name + length] = section.between_stations(values, x)[n - 2] / units.metres
        if section.depth_low is not None and (band := section.band(at)):
            columns[f"depth{n}_error{length}"] = abs(
                np.array(band)[:, n - 2] / units.metres - tops[0] + tops[n - 1]
            ).max(axis=0)
        columns[f"covered{n}"] = section.covered_at(x)[n - 2].astype(float)
    for n, errors in enumerate(section.velocity_error or (), 1):
        zone = np.searchsorted(section.model.layers[n - 1].contacts, at)
        columns[f"v{n}_error{speed}"] = np.array(errors)[zone] / units.metres
    if mapped is not None and mapped.mapped:
        easting, northing = mapped.map_position(x)
        columns |= {"easting" + length: easting / units.metres, "northing" + length: northing / units.metres}
    columns |= _further_columns(section, x, at, units)
    return {name: values.round(1 if name.endswith(speed) else 4) + 0.0 for name, values in columns.items()}


def _further_columns(section: DepthSection, x: Floats, at: Floats, units: Units) -> dict[str, Floats]:
    """The limits of lopsided bands, the depths held by hand, and each velocity that varies within its layer in full."""
    model = section.model
    columns = dict[str, Floats]()
    band = section.band(at)
    for n in range(2, len(model.layers) + 1):
        if band and section.depth_low is not None:
            columns[f"depth{n}_low_{units}"], columns[f"depth{n}_high_{units}"] = (
                np.array(band)[:, n - 2] / units.metres
            )
        if section.held:
            columns[f"held{n}"] = section.held_at(x)[n - 2].astype(float)
    for n, layer in enumerate(model.layers, 1):
        if layer.gradient.power or layer.variation:
            columns[f"v{n}_top_{units}_s"] = layer.velocity_at(at) / units.metres
            columns[f"v{n}_power"] = np.full(len(x), layer.gradient.power)
            columns[f"v{n}_scale_{units}"] = np.full(len(x), layer.gradient.scale / units.metres)
            columns[f"v{n}_factor"] = layer.factor_at(at)
    return columns


def is_section(table: Table) -> bool:
    """Whether a table has the columns of a section."""
    return table.find("v1_m_s", "v1_ft_s", "v1_top_m_s", "v1_top_ft_s") is not None


def read_section(path: Path) -> Loaded[DepthSection]:
    """A section table as a model. Refractors are taken from their elevations, or from their depths without those."""
    table = read_table(path)
    x, ground = table.lengths("x"), table.lengths("ground_elevation")
    if x is None or not len(x) or not is_section(table):
        raise MintropError(f"{table.name} is not a section: it needs rows under the columns x_m and v1_m_s.")
    if (np.diff(x) < 0).any():
        raise MintropError(
            f"{table.name}: the rows must be in order of x, but {in_full(x[1:][np.diff(x) < 0][0], 3)} is not."
        )
    tops = [np.zeros(len(x)) if ground is None else ground]
    while (top := _refractor(table, len(tops) + 1, tops[0])) is not None:
        if (top > tops[-1] + 0.01).any():
            where = x[(top - tops[-1]).argmax()]
            raise MintropError(
                Message(
                    "layers_cross",
                    table.name,
                    lower=Ordinal(len(tops) + 1),
                    upper=Ordinal(len(tops)),
                    x=Position(where),
                )
            )
        tops.append(top)
    velocities = [_speeds(table, f"v{n}") for n in range(1, len(tops) + 1)]
    within = [_within_layer(table, n, x, mean) for n, mean in enumerate(velocities, 1)]
    try:
        model = LayeredModel(tuple(_layer(x, top, *own) for top, own in zip(tops, within, strict=True)))
    except MintropError as error:
        raise MintropError(f"{table.name}: {error}") from error
    _require_agreement(table, model, x, velocities)
    stations = np.unique(x)
    return Loaded(DepthSection(model, IMPORTED, stations, np.ones((len(tops) - 1, len(stations)), bool)), table.notes)


def _refractor(table: Table, n: int, ground: Floats) -> Floats | None:
    elevation, depth = table.lengths(f"elevation{n}"), table.lengths(f"depth{n}")
    if elevation is not None and depth is not None and abs(ground - depth - elevation).max() > 0.02:
        raise MintropError(
            f"{table.name}: the depths and the elevations of layer {n} disagree.",
            "Delete the column that is out of date.",
        )
    return elevation if depth is None or elevation is not None else ground - depth


def _speeds(table: Table, stem: str) -> Floats | None:
    for name, scale in ((f"{stem}_m_s", 1.0), (f"{stem}_ft_s", FOOT)):
        if (column := table.find(name)) is not None:
            return table.numbers(column) * scale
    return None


def _within_layer(table: Table, n: int, x: Floats, mean: Floats | None) -> tuple[Floats, Gradient, Variation | None]:
    """The velocity of each row's zone, and the layer's gradient and variation."""
    top = _speeds(table, f"v{n}_top")
    scale = table.lengths(f"v{n}_scale")
    power, factor = (
        None if (at := table.find(f"v{n}_{name}")) is None else table.numbers(at) for name in ("power", "factor")
    )
    if top is None and power is None and scale is None:
        if mean is None:
            raise MintropError(f"{table.name}: layer {n} has no column v{n}_m_s.")
        return mean, Gradient(), None
    if top is None or power is None or scale is None or np.ptp(power) or np.ptp(scale):
        raise MintropError(
            f"{table.name}: the gradient of layer {n} needs the columns v{n}_top_m_s, v{n}_power and v{n}_scale_m, "
            "with the same power and scale in every row."
        )
    try:
        gradient = Gradient(float(power[0]), float(scale[0]))
        places, first = np.unique(x, return_index=True)
        variation = None if factor is None or (factor == 1).all() else Variation(places, factor[first])
    except MintropError as error:
        raise MintropError(f"{table.name}, layer {n}: {error}") from error
    if factor is None and np.count_nonzero(np.diff(top)) > len(x) / 2:
        table.remark(Message("varying_top_velocity", layer=Ordinal(n)))
    if variation is None:
        return top, gradient, None
    own = top / variation.at(x)
    zone = np.cumsum(abs(np.diff(np.log(own.clip(1e-9)), prepend=0)) > ROUNDING)
    return (np.bincount(zone, own) / np.bincount(zone).clip(1))[zone], gradient, variation


def _require_agreement(table: Table, model: LayeredModel, x: Floats, velocities: list[Floats | None]) -> None:
    """A mean velocity that was edited must not be passed over for the gradient beside it."""
    single = np.r_[True, np.diff(x) > 0] & np.r_[np.diff(x) > 0, True]
    for n, (given, own) in enumerate(zip(velocities, model.velocities(x), strict=True), 1):
        if (
            given is not None
            and _speeds(table, f"v{n}_top") is not None
            and abs(given / own - 1)[single].max(initial=0) > 5 * ROUNDING
        ):
            raise MintropError(
                f"{table.name}: the velocities of layer {n} disagree with its gradient and its thickness. To use them, "
                f"delete the columns v{n}_top, v{n}_power and v{n}_scale. To use the gradient, delete v{n}."
            )


def _layer(x: Floats, top: Floats, velocity: Floats, gradient: Gradient, variation: Variation | None) -> Layer:
    """A contact lies midway between rows of different velocity. Of rows at one x, the first and last count."""
    first = np.r_[True, np.diff(x) > 0]
    last = np.r_[np.diff(x) > 0, True]
    x, top, velocity, first = (values[first | last] for values in (x, top, velocity, first))
    nodes = first | (abs(np.diff(top, prepend=top[0])) > 2e-3)
    changes = np.flatnonzero(np.diff(velocity)) + 1
    contacts = (x[changes - 1] + x[changes]) / 2
    return Layer(
        Interface(x[nodes], top[nodes]),
        tuple(velocity[np.r_[0, changes]].tolist()),
        tuple(contacts.tolist()),
        gradient=gradient,
        variation=variation,
    )
