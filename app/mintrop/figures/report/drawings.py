"""The report's drawings to scale, which share their scales across the lines of a job."""

from collections.abc import Sequence
from dataclasses import replace

from mintrop.figures.charts.subject import Drawing
from mintrop.figures.report.blocks import Picture
from mintrop.figures.report.job import Job
from mintrop.figures.sheet import fitting_scales, sheet_figure
from mintrop.project.results.interpretation import Results
from mintrop.project.sheet import Overlay, Sheet


def drawing(
    job: Job, results: Results, title: str, alike: Sequence[Results], kind: Drawing = Drawing.SECTION
) -> Picture:
    """A section or a tomogram, with its bands, at the largest scales at which all that are `alike` fit the page."""

    def sheet_of(each: Results) -> Sheet:
        return Sheet(
            overlays=(*(o for o in each.project.sheet.overlays if o is not Overlay.RIPPABILITY), Overlay.BANDS)
        )

    def scales(scale: float | None) -> list[tuple[float, float]]:
        return [fitting_scales(each, replace(sheet_of(each), scale=scale), kind, job.drawing_size) for each in alike]

    scale = max(each for each, _ in scales(None))
    sheet = replace(sheet_of(results), scale=scale, exaggeration=min(each for _, each in scales(scale)), title=title)
    return Picture(lambda: sheet_figure(results, sheet, kind, job.drawing_size))
