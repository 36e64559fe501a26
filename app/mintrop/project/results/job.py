"""The lines of a job, ready to be reported."""

from collections.abc import Sequence
from dataclasses import replace
from functools import reduce
from pathlib import Path

from mintrop.project.edits.horizons import with_depths
from mintrop.project.edits.job import add_lines
from mintrop.project.edits.tomograms import with_both_starts
from mintrop.project.file.storage import open_project
from mintrop.project.results.interpretation import Results, interpret
from mintrop.project.results.surface_waves import has_profiles
from mintrop.survey.errors import MintropError, Progress, no_progress
from mintrop.survey.picks import Wave
from mintrop.tomography.inversion import FEWEST_PICKS


def job_lines(own: Sequence[Results], others: Sequence[Path], progress: Progress = no_progress) -> tuple[Results, ...]:
    """The results of every line of these projects and of other saved ones, as one job.

    A layered tomogram gets its smooth counterpart, and a refined line its depths to each velocity. A job's line with
    nothing to report is left out, which its findings tell.
    """
    project = own[0].project
    further = [each.project for each in own[1:]]
    for path in others:
        try:
            saved = open_project(path)[0]
        except MintropError as error:
            raise MintropError(f"One of the report's other lines is not there. {error}") from error
        further.append(replace(saved, name=saved.name or path.stem))
    project = reduce(add_lines, further, replace(project, name=project.name or "Line 1") if further else project)

    def check(_: float) -> None:
        progress(0.0)

    def completed(place: int) -> Results:
        line = interpret(project.opened(place), own[0] if place == project.place else None)
        return _with_depths(with_both_starts(line, check), check)

    lines = [completed(place) for place in range(len(project.lines))]
    if not project.others:
        return tuple(lines)
    project = project.with_lines([line.project.lines[place] for place, line in enumerate(lines)])
    lines = [replace(line, project=project.opened(place)) for place, line in enumerate(lines)]
    reported = [line for line in lines if line.section or has_profiles(line.project)]
    return tuple(reported if reported and not further else lines)


def _with_depths(line: Results, progress: Progress) -> Results:
    pick_set = line.project.pick_set
    refined = line.section and line.section.appraisal and pick_set.wave is Wave.P
    if not (line.arrivals and len(line.arrivals) >= FEWEST_PICKS and (refined or pick_set.horizon or pick_set.depths)):
        return line
    return replace(line, project=with_depths(line, progress))
