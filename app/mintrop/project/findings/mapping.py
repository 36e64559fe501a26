"""Findings about a job: the places of its lines, their crossings, its boreholes and its cut."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np

from mintrop.formats.maps.systems import swapped
from mintrop.formats.tables.strata import SOIL, kind_of_stratum
from mintrop.mapping import placing
from mintrop.mapping.boreholes import near_lines
from mintrop.mapping.crossings import SAME_GROUND
from mintrop.messages.english.entry import Severity
from mintrop.messages.message import Message
from mintrop.messages.quantities import Length
from mintrop.project.document import Project
from mintrop.project.edits.job import accept_rock_heads, job_of
from mintrop.project.edits.placing import take_terrain_levels
from mintrop.project.findings.finding import Finding, Remedy, Stage
from mintrop.project.results.interpretation import Results
from mintrop.project.results.lines import state_of
from mintrop.project.results.mapping import SiteResults, cut_volumes, site_of
from mintrop.survey.errors import MintropError

OF_JOB = (Stage.JOB,)
NEGLIGIBLE = 0.005
"""A share of a cut's volume."""
_MEANINGS = {
    "lines left out": "Some lines are not in the surface",
    "lines in doubt": "The surface rests on lines that are in doubt",
    "crooked line": "A line bends too much for a section",
    "line length": "Some positions on the map are in doubt",
    "ground levels": "Some ground levels are in doubt",
    "crossings": "Some lines disagree where they cross",
    "job boreholes": "Some boreholes are not used",
    "job borehole": "A borehole and the survey differ",
    "cut": "The volumes have a limit",
    "job reading": "A note on the data",
}


def _finding(kind: str, message: Message, **fields: Any) -> Finding:
    return Finding.of(kind, Stage.JOB, message, panel="Job", meaning=_MEANINGS[kind], **fields)


def _of_job(results: Results) -> Iterator[Finding]:
    project = results.project
    if not project.job:
        return
    site = site_of(project)
    for cause in site.causes:
        unused = cause.kind == "line_unplaced" and not site.paths  # a job need not have a map
        yield _finding("lines left out", cause, severity=Severity.NOTE if unused else cause.severity)
    yield from _of_lines(project, site)
    yield from _of_terrain(project, site)
    yield from _of_crossings(site)
    yield from _of_boreholes(project, site)
    yield from _of_cut(project, site)
    yield from (_finding("job reading", note, severity=Severity.NOTE) for note in project.job.notes)


def _of_lines(project: Project, site: SiteResults) -> Iterator[Finding]:
    lines = [line for line in project.lines if line.name in site.paths]
    used = {line.name: state_of(line) for line in lines if line.name not in site.left_out}
    if names := tuple(n for n, state in used.items() if any(d.severity is Severity.SERIOUS for d in state.doubts)):
        yield _finding("lines in doubt", Message("lines_unreliable", names=names))
    bare = tuple(name for name, state in used.items() if state.section and state.section.depth_error is None)
    if bare and not site.velocity:
        yield _finding("lines in doubt", Message("lines_without_bands", names=bare))
    for line in lines:
        if (share := placing.shortening(line.line)) > placing.MOST_SHORTENING:
            yield _finding("crooked line", Message("line_bends", name=line.name, percent=100 * share))
        if line.line.topography and abs((ratio := line.line.topography.map_scale) - 1) > placing.MOST_STRETCH:
            length = float(np.ptp(line.line.ends))
            message = Message("line_stretched", name=line.name, mapped=Length(ratio * length), own=Length(length))
            yield _finding("line length", message)
        if (beyond := placing.overhang(line.line)) > placing.MOST_STRETCH * np.ptp(line.line.ends):
            yield _finding("line length", Message("line_overhangs", name=line.name, beyond=Length(beyond)))


def _of_terrain(project: Project, site: SiteResults) -> Iterator[Finding]:
    if not (terrain := job_of(project).terrain):
        return
    checks = {line.name: placing.check_levels(line.line, terrain) for line in project.lines if line.name in site.paths}
    if names := tuple(name for name, check in checks.items() if check.covered < 1):
        yield _finding("ground levels", Message("terrain_gaps", file=terrain.name, names=names))
    apart = {
        name: float(np.hypot(check.offset, check.scatter)) for name, check in checks.items() if check.covered >= 0.5
    }
    if names := tuple(name for name, rms in apart.items() if rms > SAME_GROUND):
        message = Message("levels_differ", file=terrain.name, names=names, most=Length(max(apart.values())))
        remedy = Remedy("Take the terrain's levels", edit=partial(take_terrain_levels, names=names))
        yield _finding("ground levels", message, remedy=remedy)


def _of_crossings(site: SiteResults) -> Iterator[Finding]:
    found = site.crossings
    if failing := [each for each in found if each.fails]:
        worst = max(failing, key=lambda each: abs(each.mismatch) / each.allowed)
        message = Message(
            "crossings_fail",
            count=len(failing),
            crossings=len(found),
            first=worst.lines[0],
            second=worst.lines[1],
            mismatch=Length(abs(worst.mismatch)),
            allowed=Length(worst.allowed),
        )
        by_chance = len(failing) <= 0.05 * len(found) + 1 and abs(worst.mismatch) < 1.5 * worst.allowed
        yield _finding("crossings", message, severity=Severity.NOTE if by_chance else Severity.WARNING)
    if found and (step := max(abs(each.ground[0] - each.ground[1]) for each in found)) > SAME_GROUND:
        first, second = max(found, key=lambda each: abs(each.ground[0] - each.ground[1])).lines
        yield _finding("ground levels", Message("crossing_levels", first=first, second=second, most=Length(step)))


def _of_boreholes(project: Project, site: SiteResults) -> Iterator[Finding]:
    holes = site.holes
    if not (len(holes) and site.paths):
        return

    def names(rows: np.ndarray) -> tuple[str, ...]:
        return tuple(dict.fromkeys(holes.name[rows].tolist()))

    placed = np.isfinite(holes.positions)
    turned = placed & ~site.near & near_lines(swapped(holes.positions), list(site.paths.values()))
    for message in (
        Message("boreholes_unplaced", names=names(~placed)),
        Message("boreholes_swapped", names=names(turned)),
        Message("boreholes_far", names=names(placed & ~site.near & ~turned)),
    ):
        yield from [_finding("job boreholes", message)] * bool(message.values["names"])
    if (guessed := names(holes.rock & ~holes.held & site.near)) and job_of(project).boreholes.rock.any():
        remedy = Remedy("Accept the guesses", edit=accept_rock_heads)
        yield _finding("job boreholes", Message("rock_head_guessed", names=guessed), remedy=remedy)
    if not (site.model and (check := site.check)):
        return
    if site.velocity and (holes.held & site.near).any() and not check.used.any():
        yield _finding("job boreholes", Message("boreholes_of_no_velocity"))
    for row in np.flatnonzero(check.outside):
        name = str(holes.name[row])
        drilled = Length(holes.top[row])
        message = Message("job_borehole_differs", name=name, drilled=drilled, predicted=Length(check.depth[row]))
        yield _finding("job borehole", message, basis=name)
    if site.model.field.site_inflation >= 2 and check.used.sum() > 1:
        yield _finding("job borehole", Message("boreholes_move_site"))
    soil = np.array([kind_of_stratum(words) == SOIL for words in holes.description.tolist()])
    to_rock = site.velocity is None and site.layer == len(site.layers)
    if to_rock and (deeper := names(soil & (holes.base > check.high) & ~np.isin(holes.name, names(check.is_horizon)))):
        yield _finding("job borehole", Message("soil_under_surface", names=deeper))
    apart = np.zeros(len(holes))
    apart[site.near] = abs(holes.level[site.near] - site.model.ground(holes.positions[site.near]))
    other = apart > placing.OTHER_DATUM if site.model.terrain else site.near & site.model.off_datum(holes)
    if off := names(other):
        yield _finding("ground levels", Message("borehole_levels", names=off, most=Length(np.nanmax(apart))))


def _of_cut(project: Project, site: SiteResults) -> Iterator[Finding]:
    if not (job_of(project).cut and site.model):
        return
    try:
        found = cut_volumes(project)
    except MintropError as error:
        yield _finding("cut", error.message)
        return
    if not found.total:
        yield _finding("cut", Message("cut_above_ground"))
    if found.unknown > NEGLIGIBLE:
        yield _finding("cut", Message("cut_leaves_data", percent=100 * found.unknown))
    if found.off_terrain > NEGLIGIBLE:
        yield _finding("cut", Message("cut_leaves_terrain", percent=100 * found.off_terrain))
    if not site.model.terrain:
        yield _finding("cut", Message("cut_without_terrain"))


FINDINGS: dict[Stage, Callable[[Results], Iterator[Finding]]] = {Stage.JOB: _of_job}
