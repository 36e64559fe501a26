"""What a sheet shows: the section, the tomogram or the depths with the overlays chosen, and what must be said of it."""

from dataclasses import dataclass, replace
from enum import StrEnum

import numpy as np

from mintrop.delay_time.settings import method_label
from mintrop.figures.chart import ALONG, INK, Chart, Curve, Mark
from mintrop.figures.charts.horizons.marks import site_marks, with_room_for
from mintrop.figures.charts.horizons.pages import ground_chart
from mintrop.figures.charts.layered.appearance import own_colours, recoloured, with_notes
from mintrop.figures.charts.layered.layers import LayerDrawing
from mintrop.figures.charts.layered.outlines import extent, floor_of
from mintrop.figures.charts.layered.section import (
    ELEVATION,
    interface_marks,
    off_end_marks,
    ray_marks,
    station_marks,
)
from mintrop.figures.charts.mapping.sections import tied_marks
from mintrop.figures.charts.site.boreholes import borehole_marks, drawn_boreholes
from mintrop.figures.charts.site.pages import class_shading
from mintrop.figures.charts.site.rippability import floor_mark
from mintrop.figures.charts.tomography.tomogram import (
    contour_marks,
    frame_of,
    ray_curve,
    velocity_scale,
    velocity_shading,
)
from mintrop.figures.palette import HORIZON
from mintrop.layered.model.layers import Interface
from mintrop.messages.wording import for_client
from mintrop.project.document import Project
from mintrop.project.findings.finding import Stage
from mintrop.project.findings.listing import OF_PICKS, OF_SECTION, OF_TOMOGRAM, cautions
from mintrop.project.results.horizons import require_depths
from mintrop.project.results.interpretation import Results
from mintrop.project.results.site import classes_of, digging_velocities
from mintrop.project.results.tomograms import latest
from mintrop.project.sheet import Overlay, Sheet
from mintrop.survey.picks import Wave
from mintrop.survey.topography import Topography
from mintrop.survey.units import Units
from mintrop.tomography.rays import modelled


class Drawing(StrEnum):
    """What a sheet is of."""

    SECTION = "section"
    TOMOGRAM = "tomogram"
    DEPTHS = "depth to a velocity"

    def stages(self, project: Project) -> tuple[Stage, ...]:
        """Those whose findings bear on it."""
        own = {Drawing.SECTION: OF_SECTION, Drawing.TOMOGRAM: OF_TOMOGRAM, Drawing.DEPTHS: OF_PICKS}[self]
        return (*own, Stage.DEPTHS) if project.pick_set.horizon else own


@dataclass(frozen=True, eq=False)
class Subject:
    """A chart, with the ground that it stands on, the facts for its heading and the doubts for its foot."""

    chart: Chart
    ground: Interface
    facts: list[str]
    doubts: tuple[str, ...]


def subject_of(results: Results, sheet: Sheet, drawing: Drawing, units: Units) -> Subject:
    """The layered section of these results, their tomogram or their depths, with any horizon and water table."""
    if drawing is Drawing.SECTION:
        subject = _layered(results, sheet)
    else:
        subject = _of_depths(results, units) if drawing is Drawing.DEPTHS else _tomographic(results, sheet, units)
    over = site_marks(results, units, INK if drawing is Drawing.DEPTHS else HORIZON, Overlay.BANDS in sheet.overlays)
    over += tied_marks(results.project, Overlay.BANDS in sheet.overlays) if drawing is not Drawing.TOMOGRAM else []
    subject = _with_site(replace(subject, chart=with_room_for(subject.chart, over)), results, sheet, drawing)
    chart = _with_section(subject, results, sheet, drawing, units)
    chart = with_notes(replace(chart, marks=(*chart.marks, *over)), results.project.pick_set.appearance.notes)
    return replace(subject, chart=chart)


def _with_section(subject: Subject, results: Results, sheet: Sheet, drawing: Drawing, units: Units) -> Chart:
    tomogram = drawing is Drawing.TOMOGRAM
    across, (floor, top) = subject.chart.limits()
    section = None if drawing is Drawing.DEPTHS else results.section
    marks = list(subject.chart.marks)
    look = results.project.pick_set.appearance
    if section and not tomogram:
        layers = LayerDrawing(section, across, floor, units, look)
        boxed = Overlay.RAYS in sheet.overlays
        marks[:0] = layers.areas(section.model) if Overlay.RIPPABILITY not in sheet.overlays else ()
        marks += [layers.contacts(section.model), *layers.name_labels(boxed)]
        if Overlay.VELOCITIES in sheet.overlays:
            marks += layers.velocity_labels(boxed)
            marks += layers.contours(section.model) if Overlay.RIPPABILITY not in sheet.overlays else ()
    if section and (not tomogram or Overlay.REFRACTORS in sheet.overlays):
        marks += interface_marks(section, *across, bands=Overlay.BANDS in sheet.overlays)
    if results.arrivals and Overlay.STATIONS in sheet.overlays:
        picks = results.arrivals.picks
        marks += [*station_marks(subject.ground, picks), *off_end_marks(picks, across, top, units)]
    return replace(subject.chart, marks=recoloured(marks, own_colours(results)))


def _layered(results: Results, sheet: Sheet) -> Subject:
    section = results.require_section()
    picks = results.arrivals.picks if results.arrivals else None
    across = extent(section, picks)
    floor = floor_of(section)
    peak = float(section.model.ground.at(section.model.outline_x(*across)).max())
    marks = list[Mark]()
    if Overlay.RAYS in sheet.overlays and results.rays:
        marks += ray_marks(results.rays, np.isfinite(results.rays.time))
    facts = [
        f"method: {method_label(section.method)}",
        *([f"RMS misfit {1e3 * results.misfit:.2f} ms on {len(picks)} picks"] if picks else []),
        *["blank below the rays"] * (section.ray_depth is not None),
    ]
    y = replace(ELEVATION, limits=(floor, peak + 0.14 * (peak - floor)))
    return Subject(
        Chart("Depth section", replace(ALONG, limits=across), y, tuple(marks)),
        section.model.ground,
        facts,
        cautions(results, Drawing.SECTION.stages(results.project)),
    )


def _tomographic(results: Results, sheet: Sheet, units: Units) -> Subject:
    if results.arrivals is None:
        raise results.refusal
    found = latest(results.project)
    picks = results.arrivals.picks
    tomogram = found.tomogram
    x, y = frame_of(found.tomogram, picks)
    style = results.project.pick_set.appearance.tomogram
    scale = velocity_scale(tomogram, style=style)
    marks: list[Mark] = [velocity_shading(tomogram, scale)] * (Overlay.RIPPABILITY not in sheet.overlays)
    if Overlay.RAYS in sheet.overlays:
        marks.append(ray_curve(modelled(tomogram, picks), np.full(len(picks), True)))
    if Overlay.VELOCITIES in sheet.overlays and x.limits:
        marks += contour_marks(tomogram, scale, x.limits, units, style.contours)
    facts = [
        f"tomography from: {found.name.lower()}",
        f"RMS misfit {1e3 * tomogram.rms:.2f} ms",
        "faded between rays, blank below them",
    ]
    chart = Chart("Tomogram", x, y, (*marks, Curve(tomogram.x_edges, tomogram.ground)))
    return Subject(
        chart,
        Interface(tomogram.x_edges, tomogram.ground),
        facts,
        cautions(results, Drawing.TOMOGRAM.stages(results.project)),
    )


def _of_depths(results: Results, units: Units) -> Subject:
    table = require_depths(results)
    facts = ["layered and smooth models together", f"RMS misfit {1e3 * table.misfit:.2f} ms", "blank below the rays"]
    notes = [for_client(table.verdict, units), *cautions(results, Drawing.DEPTHS.stages(results.project))]
    if results.project.pick_set.wave is Wave.P:
        notes.append(source_of_classes(results))
    return Subject(ground_chart(results), Interface(table.x, table.ground), facts, tuple(notes))


def source_of_classes(results: Results) -> str:
    """What is said under any drawing of the classes of ripping."""
    return f"Rippability classes: {classes_of(results).source}. They are a guide, and no substitute for a trial."


def _with_site(subject: Subject, results: Results, sheet: Sheet, drawing: Drawing) -> Subject:
    project = results.project
    chart = subject.chart
    across, (low, high) = subject.chart.limits()
    marks = list(chart.marks)
    doubts = subject.doubts
    lows = [low]
    if Overlay.RIPPABILITY in sheet.overlays and drawing is not Drawing.DEPTHS:
        velocities = digging_velocities(results, drawing is Drawing.TOMOGRAM)
        marks.insert(0, class_shading(classes_of(results), velocities.sample))
        doubts += (source_of_classes(results),)
    if project.site.excavated and (Overlay.RIPPABILITY in sheet.overlays or drawing is Drawing.DEPTHS):
        marks.append(floor := floor_mark(project.site, subject.ground, across))
        lows.append(np.nanmin(np.r_[floor.y, high]) - 0.05 * (high - low))
    if Overlay.BOREHOLES in sheet.overlays:
        marks += (
            logs := borehole_marks(
                drawn_boreholes(project), Topography(subject.ground.x, subject.ground.elevation), across
            )
        )
        lows += [max(float(np.nanmin(m.y)) - 0.04 * (high - low), 2 * low - high) for m in logs if isinstance(m, Curve)]
    return replace(
        subject, chart=replace(chart, y=replace(chart.y, limits=(min(lows), high)), marks=tuple(marks)), doubts=doubts
    )
