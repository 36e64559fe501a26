"""The lines of a job, ready to be reported."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from mintrop.project.edits.horizons import with_depths
from mintrop.project.edits.tomograms import with_both_starts
from mintrop.project.file.storage import open_project
from mintrop.project.results.interpretation import Results, interpret
from mintrop.survey.errors import MintropError, Progress, no_progress
from mintrop.survey.picks import Wave
from mintrop.tomography.inversion import FEWEST_PICKS


def job_lines(own: Sequence[Results], others: Sequence[Path], progress: Progress = no_progress) -> tuple[Results, ...]:
    """These results and those of other saved projects as they stand.

    A layered tomogram gets its smooth counterpart, and a refined line its depths to each velocity.
    """
    lines = list(own)
    for path in others:
        try:
            project = open_project(path)[0]
        except MintropError as error:
            raise MintropError(f"One of the report's other lines is not there. {error}") from error
        lines.append(interpret(replace(project, name=project.name or path.stem)))

    def check(_: float) -> None:
        progress(0.0)

    return tuple(_with_depths(with_both_starts(line, check), check) for line in lines)


def _with_depths(line: Results, progress: Progress) -> Results:
    pick_set = line.project.pick_set
    refined = line.section and line.section.appraisal and pick_set.wave is Wave.P
    if not (line.arrivals and len(line.arrivals) >= FEWEST_PICKS and (refined or pick_set.horizon or pick_set.depths)):
        return line
    return replace(line, project=with_depths(line, progress))
