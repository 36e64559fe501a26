"""The tables of a job, and its answers in words."""

from contextlib import suppress

import numpy as np

from mintrop.figures.charts.mapping.map import horizon_name
from mintrop.figures.listing import Field, Listing
from mintrop.figures.quantity import Quantity
from mintrop.formats.maps.systems import map_units
from mintrop.messages.wording import counted, facts
from mintrop.project.document import Project
from mintrop.project.edits.job import job_of
from mintrop.project.results.lines import state_of
from mintrop.project.results.mapping import SiteResults, cut_volumes, site_of
from mintrop.survey.errors import MintropError
from mintrop.survey.units import Units

LENGTH = Quantity.LENGTH
VOLUME = Quantity.VOLUME
WIDENED = 1.1


def line_listing(project: Project) -> Listing:
    """Each line's state, misfit and findings."""
    lines = project.lines
    states = [state_of(line) for line in lines]
    site = site_of(project)
    units = project.units
    remarks = [
        (facts(reason, units).capitalize() + " " if (reason := site.left_out.get(line.name)) and site.paths else "")
        + "".join(facts(doubt, units) for doubt in state.doubts[:1])
        for line, state in zip(lines, states, strict=True)
    ]
    counts = [len(state.section.model.layers) if state.section else np.nan for state in states]
    means = [line.depth[np.isfinite(line.depth)] if (line := site.tied.get(each.name)) else () for each in lines]
    fields = (
        Field("Line", [line.name for line in lines]),
        Field("State", [state.readiness.value for state in states]),
        Field("Picks", [int(np.isfinite(line.picks.time).sum()) for line in lines]),
        Field("Layers", np.array(counts, float), decimals=0),
        Field("RMS misfit", [state.misfit for state in states], Quantity.TIME),
        Field("Mean depth", [np.mean(each) if len(each) else np.nan for each in means], LENGTH, 1, "After the tie"),
        Field("Tied", [line.tied for line in lines], tip="A line that is not keeps its own depths, and is left out"),
        Field("Findings", [len(state.doubts) for state in states], tip="The open ones that put its section in doubt"),
        Field("Remark", remarks),
    )
    return Listing("Lines", fields)


def crossing_listing(site: SiteResults) -> Listing:
    """The lines' own depths where they cross, and the depth that the tie gives there."""
    found = site.crossings
    fields = []
    for side, (line, x, depth) in enumerate(
        (("Line", "Chainage", "Depth"), ("Other line", "Its chainage", "Its depth"))
    ):
        fields += [
            Field(line, [each.lines[side] for each in found]),
            Field(x, [each.x[side] for each in found], LENGTH, 1),
            Field(depth, [each.depth[side] for each in found], LENGTH, 1),
        ]
    points = np.array([each.position for each in found], complex)
    remarks = ["Does not tie" if each.fails else "Not reached" * bool(np.isnan(each.mismatch)) for each in found]
    fields += [
        Field("Mismatch", [each.mismatch for each in found], LENGTH, 1, "The first depth less the second"),
        Field("Bands allow ±", [each.allowed for each in found], LENGTH, 1, "Without the error that both lines share"),
        Field("Tied depth", site.model.band(points)[0] if site.model and found else np.nan * points.real, LENGTH, 1),
        Field("Remark", remarks),
    ]
    return Listing("Crossings", tuple(fields))


def job_borehole_listing(site: SiteResults) -> Listing:
    """Every stratum, and for those that are the horizon, what the rest of the site predicts."""
    holes = site.holes
    none = np.zeros(len(holes), bool)
    is_horizon, used, depth, low, high, outside = site.check or (none, none, *np.full((3, len(holes)), np.nan), none)
    cases = {
        "No position": ~np.isfinite(holes.positions),
        "Far from the lines": ~site.near & bool(site.paths),
        "Rock head is a guess": holes.rock & ~holes.held,
        "Held; the rest disagree with it": used & outside,
        "Held; the rest predict it": used,
        "Outside the band": outside,
        "Within the band": is_horizon,
    }
    fields = (
        Field("Borehole", holes.name.tolist()),
        Field("Easting", holes.easting, LENGTH),
        Field("Northing", holes.northing, LENGTH),
        Field("Ground level", holes.level, LENGTH),
        Field("Top", holes.top, LENGTH, tip="Depth below the ground"),
        Field("Base", holes.base, LENGTH),
        Field("Rock head", holes.rock, tip="This stratum is the top of the site's last layer"),
        Field("Layer", np.where(holes.layer > 0, holes.layer, np.nan), decimals=0, tip="Or the layer that begins here"),
        Field("Hold", holes.held, tip="The surface is calibrated on this depth"),
        Field("Predicted", np.where(is_horizon, depth, np.nan), LENGTH, tip="By the lines and the other boreholes"),
        Field("Band ±", np.where(is_horizon, (high - low) / 2, np.nan), LENGTH),
        Field("Water", holes.water, LENGTH, tip="The depth of the first strike"),
        Field("Remark", np.select(list(cases.values()), list(cases), "").tolist()),
        Field("Description", holes.description.tolist()),
    )
    return Listing("Boreholes", fields)


def corner_listing(project: Project) -> Listing:
    """The corners of the cut's floor."""
    cut = job_of(project).cut
    columns = np.reshape(cut.corners if cut else (), (-1, 3)).T
    names = "Corner easting", "Corner northing", "Floor level"
    return Listing("Cut", tuple(Field(name, values, LENGTH) for name, values in zip(names, columns, strict=True)))


def volume_listing(project: Project) -> Listing:
    """The volumes of the cut, above and below the horizon."""
    found = cut_volumes(project)
    fields = (
        Field("Part of the cut", ["Above the horizon", "Below the horizon", "All"]),
        Field("Volume", [found.total - found.rock, found.rock, found.total], VOLUME, 0),
        Field("Least", [found.total - found.high, found.low, np.nan], VOLUME, 0),
        Field("Greatest", [found.total - found.low, found.high, np.nan], VOLUME, 0),
    )
    return Listing("Volumes", fields)


def _volume(value: float, units: Units) -> str:
    """To three significant digits."""
    return f"{float(f'{value / VOLUME.size(units):.3g}'):,.0f} {VOLUME.unit(units)}"


def volume_words(project: Project) -> str:
    """The volumes of the cut, and where one more borehole would do most for them."""
    found = cut_volumes(project)
    units = project.units
    total, rock, low, high = (_volume(value, units) for value in found[:4])
    horizon = horizon_name(site_of(project), units)
    words = f"The cut is {total}. Of that, {rock} is below {horizon}, with a 95 % range of {low} to {high}."
    if found.borehole is None:
        return words
    on_map = map_units(job_of(project).crs, units)
    east, north = (LENGTH.text(each, on_map, 0) for each in (found.borehole.real, found.borehole.imag))
    gain = 100 * (1 - found.narrowed)
    return (
        f"{words} A borehole at easting {east}, northing {north} would narrow that range most, by about {gain:.0f} %."
    )


def surface_words(site: SiteResults, units: Units) -> str:
    """How deep the horizon lies under the lines, how surely, and what it rests on."""
    model = site.require_model()
    lines = [site.tied[line.name] for line in model.lines]
    depth = np.concatenate([line.depth for line in lines])
    width = np.concatenate([line.high - line.low for line in lines]) / 2
    least, mean, most, error = (
        LENGTH.text(each, units, 1)
        for each in (np.nanmin(depth), np.nanmean(depth), np.nanmax(depth), np.nanmedian(width))
    )
    holes = f" and {counted(len(model.drilled), 'borehole')}" * bool(len(model.drilled))
    words = (
        f"Under the lines, {horizon_name(site, units)} is {mean} deep on average, from {least} to {most}, usually to "
        f"± {error}. It rests on {counted(len(lines), 'line')}{holes}."
    )
    if missed := int(np.isnan(depth).sum()):
        words += f" The rays do not reach it under {missed} of {len(depth)} stations, where the map is an estimate."
    return words


def crossing_words(site: SiteResults, units: Units) -> str:
    """How well the lines agree where they cross."""
    if not (found := [each for each in site.crossings if np.isfinite(each.mismatch)]):
        return "No two lines cross where both give the horizon, so no crossing checks them."
    most = LENGTH.text(max(abs(each.mismatch) for each in found), units, 1)
    words = f"Before the tie, the depths at {counted(len(found), 'crossing')} differ by up to {most}."
    failing = sum(each.fails for each in found)
    words += f" At {failing} that is more than the bands allow." if failing else " That is within their bands."
    if site.model and (factor := site.model.field.relief.inflation) > WIDENED:
        words += f" In the tie the lines' own errors count {factor:.1f} times as large, to match their disagreement."
    return words


def answer_words(project: Project) -> list[str]:
    """The surface, and the volumes if there are any. The findings say why a cut has none."""
    words = [surface_words(site_of(project), project.units)]
    with suppress(MintropError):
        words.append(volume_words(project))
    return words
