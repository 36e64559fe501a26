"""Findings about the depths to a velocity, and about saturated soil."""

from collections.abc import Callable, Iterator
from functools import partial

from mintrop.messages.english.entry import Severity
from mintrop.messages.message import Message
from mintrop.messages.quantities import Ordinal, Speed
from mintrop.project.edits.horizons import with_water
from mintrop.project.findings.finding import Finding, Remedy, Stage
from mintrop.project.results.horizons import DEPTHS_STALE, NO_DEPTHS, fresh_depths, horizon_of
from mintrop.project.results.interpretation import Results
from mintrop.project.results.water import saturation_of, water_depths
from mintrop.site.saturation import SLOWEST_WET, possible_water_tables
from mintrop.survey.picks import Wave

OF_DEPTHS = (Stage.LINE, Stage.PICKS, Stage.DEPTHS)
_finding = partial(Finding.of, panel="Depths", meaning="The depths to a velocity have a limit")


def _of_depths(results: Results) -> Iterator[Finding]:
    pick_set = results.project.pick_set
    table = fresh_depths(results)
    if pick_set.horizon and results.arrivals and not table:
        message = DEPTHS_STALE if pick_set.depths else NO_DEPTHS
        yield _finding("depths", Stage.DEPTHS, message, basis=results.arrivals.fingerprint)
    for note in table.notes if table else ():
        yield _finding("depths", Stage.DEPTHS, note)
    if (horizon := horizon_of(results)) and not horizon.covered.all():
        missed = int((~horizon.covered).sum())
        message = Message("not_reached", velocity=Speed(horizon.velocity), count=missed, stations=len(horizon.x))
        yield _finding("not reached", Stage.DEPTHS, message)
    yield from _of_water(results, Stage.DEPTHS)


def _of_water(results: Results, stage: Stage = Stage.SECTION) -> Iterator[Finding]:
    """They are warnings once the user asks what can be dug."""
    project = results.project
    if not (results.section and project.pick_set.wave is Wave.P):
        return
    digging = project.site.excavated or project.pick_set.depths or project.pick_set.horizon
    finding = partial(_finding, stage=stage, severity=Severity.WARNING if digging else Severity.NOTE)
    saturation = saturation_of(results)
    if (marked := project.site.water.layer) and water_depths(results, results.section.x) is None:
        message = Message("no_water_layer", layer=Ordinal(marked))
        yield finding("water table", message=message, meaning="The water table is not known")
    if saturation and saturation.reason:
        message = Message(
            "saturated_soil", reason=saturation.reason, least=Speed(SLOWEST_WET), most=Speed(saturation.ceiling)
        )
        yield finding("saturated soil", message=message, meaning="Some fast ground is wet soil, and not rock")
    for number, velocity in possible_water_tables(results.section) if saturation is None else ():
        message = Message("may_be_water_table", layer=Ordinal(number), velocity=Speed(velocity))
        remedy = Remedy("Mark it as the water table", edit=partial(with_water, layer=number))
        yield finding("water table", message=message, remedy=remedy, meaning="A boundary may be the water table")


FINDINGS: dict[Stage, Callable[[Results], Iterator[Finding]]] = {Stage.SECTION: _of_water, Stage.DEPTHS: _of_depths}
