"""The lines of a job, ready to be reported."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from mintrop.project.edits.tomograms import with_both_starts
from mintrop.project.file.storage import open_project
from mintrop.project.results.interpretation import Results, interpret
from mintrop.survey.errors import MintropError, Progress, no_progress


def job_lines(own: Sequence[Results], others: Sequence[Path], progress: Progress = no_progress) -> tuple[Results, ...]:
    """These results and those of other saved projects as they stand. A layered tomogram gets its smooth counterpart."""
    lines = list(own)
    for path in others:
        try:
            project = open_project(path)[0]
        except MintropError as error:
            raise MintropError(f"One of the report's other lines is not there. {error}") from error
        lines.append(interpret(replace(project, name=project.name or path.stem)))
    return tuple(with_both_starts(line, lambda _: progress(0.0)) for line in lines)
