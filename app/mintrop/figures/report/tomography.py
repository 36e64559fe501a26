"""The report's tomograms, in one range of colours for all lines."""

from collections.abc import Iterator
from dataclasses import replace

from mintrop.figures.charts.subject import Drawing
from mintrop.figures.charts.tomography.tomogram import velocity_scale
from mintrop.figures.report.blocks import Block
from mintrop.figures.report.drawings import drawing
from mintrop.figures.report.scope import Part, ReportScope
from mintrop.project.document import Inverted
from mintrop.project.edits.tomograms import in_front
from mintrop.project.results.interpretation import Results
from mintrop.survey.errors import MintropError


def _shown(results: Results) -> dict[str, Inverted]:
    """The newest from a layered start and from a smooth one."""
    found = results.project.pick_set.tomograms
    starts = {"layered": False, "smooth": True}
    newest = {
        name: next((each for each in found if each.tomogram.smooth is smooth), None) for name, smooth in starts.items()
    }
    return {name: each for name, each in newest.items() if each}


def _tomograms(job: ReportScope, results: Results) -> Iterator[Block]:
    if not _shown(results):
        raise MintropError("No tomogram has been made of this line.")
    every = [(line, each) for line in job.lines for each in _shown(line).values()]
    style = job.lines[0].project.pick_set.appearance.tomogram
    edges = velocity_scale(*(each.tomogram for _, each in every), style=style).edges
    common = vars(replace(style, slowest=edges[0], fastest=edges[-1]))
    styled = {
        each: replace(line, project=in_front(line.project, each).with_tomogram_style(**common)) for line, each in every
    }
    for start, each in _shown(results).items():
        title = f"{job.name_of(results)}: tomogram from a {start} start"
        yield drawing(job, styled[each], title, list(styled.values()), kind=Drawing.TOMOGRAM)


PARTS = {85: Part("tomogram", "Tomograms to scale", _tomograms, _shown, appendix=True, drawings=True)}
