"""The report's boreholes, rippability and elastic constants."""

from collections.abc import Iterator
from dataclasses import replace

from mintrop.figures.charts.site import moduli
from mintrop.figures.charts.site.boreholes import borehole_listing
from mintrop.figures.charts.site.rippability import rippability_page
from mintrop.figures.report.blocks import Block, Paragraph
from mintrop.figures.report.scope import Part, ReportScope
from mintrop.project.results.interpretation import Results
from mintrop.project.results.surface_waves import has_profiles
from mintrop.project.sheet import Overlay
from mintrop.survey.errors import MintropError
from mintrop.survey.picks import Wave

_HOLE_COLUMNS = {"x": "Chainage", "Seismic": "Seismic depth", "Band": "Band ±", "Without it": "Without the borehole"}


def _boreholes(job: ReportScope, results: Results) -> Iterator[Block]:
    if not len(results.project.boreholes):
        raise MintropError("The line has no boreholes.")
    listing = borehole_listing(results.project.boreholes, results.section, unheld="Not yet held")
    fields = [
        replace(each, name=_HOLE_COLUMNS.get(each.name, each.name), decimals=min(each.decimals, 1))
        for each in listing.fields
        if each.name not in ("Hold", "Error", "Difference", "Its band")
    ]
    yield job.table(results, replace(listing, fields=tuple(fields)), "Drilled depths beside the seismic ones")


def _rippability(job: ReportScope, results: Results) -> Iterator[Block]:
    page = rippability_page(results)
    assert page.listing is not None
    yield from job.page(results, page, 2.7, "Classes of rippability")
    yield job.table(results, page.listing, "The classes" + " and their areas" * results.project.site.excavated)
    yield Paragraph("Velocity is one guide to rippability. Jointing, bedding and the machine matter too.")


def _constants(job: ReportScope, results: Results) -> Iterator[Block]:
    page = moduli.moduli_page(results, "Poisson's ratio")
    assert page.listing is not None
    yield from job.page(results, page, 2.6, "Poisson's ratio")
    yield job.table(results, page.listing, "Elastic constants, from the median velocities at each depth")
    try:
        yield job.say(moduli.vs30_page(results).summary)
    except MintropError as error:
        yield job.say(error.message)
    yield from (job.say(doubt, bullet=True) for doubt in page.doubts)


def _digs(results: Results) -> bool:
    return results.project.site.excavated or Overlay.RIPPABILITY in results.project.sheet.overlays


def _has_both_waves(results: Results) -> bool:
    kinds = {each.wave is Wave.P for each in results.project.pick_sets}
    return len(kinds | ({False} if has_profiles(results.project) else set())) == 2


PARTS = {
    20: Part("boreholes", "Boreholes and trial pits", _boreholes, lambda results: len(results.project.boreholes)),
    30: Part("rippability", "Rippability", _rippability, _digs),
    45: Part("constants", "Elastic constants", _constants, _has_both_waves),
}
