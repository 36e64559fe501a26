"""The report's drawings to scale, which share their scales across the lines of a job."""

from collections.abc import Sequence
from dataclasses import replace

from mintrop.figures.charts.subject import Drawing
from mintrop.figures.report.blocks import Picture
from mintrop.figures.report.scope import ReportScope
from mintrop.figures.sheet import fitting_scales, sheet_figure
from mintrop.project.results.interpretation import Results
from mintrop.project.sheet import Overlay, Sheet

MOST_SHRUNK = 2.0
"""A short line is drawn at most this many times smaller than it could be, to share the scale of a longer one."""


def drawing(
    job: ReportScope, results: Results, title: str, alike: Sequence[Results], kind: Drawing = Drawing.SECTION
) -> Picture:
    """A section or a tomogram with its bands, at the largest scales that fit those `alike` of about its length."""

    def sheet_of(each: Results) -> Sheet:
        overlays = (overlay for overlay in each.project.sheet.overlays if overlay is not Overlay.RIPPABILITY)
        return Sheet(overlays=(*overlays, Overlay.BANDS))

    def scales(each: Results, scale: float | None = None) -> tuple[float, float]:
        return fitting_scales(each, replace(sheet_of(each), scale=scale), kind, job.drawing_size)

    own = {each: scales(each)[0] for each in alike}
    shared = dict[Results, float]()
    scale = max(own.values())
    for each in sorted(alike, key=own.__getitem__, reverse=True):
        scale = shared[each] = scale if scale <= MOST_SHRUNK * own[each] else own[each]
    scale = shared[results]
    exaggeration = min(scales(each, scale)[1] for each in alike if shared[each] == scale)
    sheet = replace(sheet_of(results), scale=scale, exaggeration=exaggeration, title=title)
    return Picture(lambda: sheet_figure(results, sheet, kind, job.drawing_size))
