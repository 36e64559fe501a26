"""Picks and refines every line of a job that needs it, side by side."""

import logging
from collections.abc import Callable, Collection
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mintrop.formats.loaded import Loaded
from mintrop.messages.message import Message
from mintrop.numerics.kernels import CORES
from mintrop.project.document import Project
from mintrop.project.edits.horizons import with_depths
from mintrop.project.edits.job import accept_rock_heads, job_of, on_every_line, set_tied, with_cut, with_job_horizon
from mintrop.project.edits.picks import picked_automatically, set_layer_count
from mintrop.project.edits.refining import refined
from mintrop.project.results.geometry import require_geometry
from mintrop.project.results.interpretation import interpret
from mintrop.project.results.lines import Readiness, on_p_waves, readiness
from mintrop.survey.errors import Cancelled, MintropError, Progress, no_progress


class Processed(NamedTuple):
    """A line as it was, and as far as it could be taken. `problem` is what stopped it."""

    before: Project
    after: Project
    problem: Message | None


def with_choices(
    project: Project,
    layers: int | None,
    velocity: float | None,
    untied: Collection[str],
    accept: bool,
    slope: float | None,
) -> Project:
    """The job with what a command or a call says of it. What that leaves out stays as it is."""
    names = [line.name for line in project.lines]
    for name in (name for name in untied if name not in names):
        raise MintropError(f"The job has no line {name}. Its lines are {', '.join(names)}.")
    project = set_tied(project, np.flatnonzero(np.isin(names, list(untied))), [False] * len(set(untied)))
    if layers is not None:
        project = on_every_line(project, lambda line: set_layer_count(line, layers))
    if layers is not None or velocity is not None:
        project = with_job_horizon(project, velocity)
    project = accept_rock_heads(project) if accept else project
    return project if slope is None else with_cut(project, slope=slope)


def process_lines(
    project: Project, progress: Progress = no_progress, finished: Callable[[tuple[Processed, ...]], object] = len
) -> tuple[Processed, ...]:
    """Every line, picked and refined unless it is already, and with its depths to each velocity if the job maps one.

    A model of the user's own is left as it is. `finished` gets the lines that are done, after each.
    """
    lines = project.lines
    shares = np.zeros(len(lines))
    done: list[Processed] = []

    def work(place: int) -> None:
        def report(share: float) -> None:
            shares[place] = max(shares[place], share)
            progress(float(shares.mean()))

        report(0.0)
        done.append(_processed(lines[place], job_of(project).velocity is not None, report))
        shares[place] = 1.0
        finished(tuple(done))

    with ThreadPoolExecutor(CORES, thread_name_prefix="task-line") as pool:
        list(pool.map(work, sorted(range(len(lines)), key=lambda place: -len(lines[place].line.traces))))
    return tuple(sorted(done, key=lambda each: lines.index(each.before)))


def _processed(before: Project, depths: bool, progress: Progress) -> Processed:
    line = on_p_waves(before)
    problem = None
    try:
        require_geometry(line.line)
        if not np.isfinite(line.picks.time).any():
            line = picked_automatically(line, lambda share: progress(0.3 * share)).value
        results = interpret(line)
        if readiness(results) not in (Readiness.REFINED, Readiness.OWN_MODEL):
            line = refined(results, progress=lambda share: progress(0.3 + (0.7 - 0.4 * depths) * share))
        if depths:
            line = with_depths(interpret(line, results), lambda share: progress(0.6 + 0.4 * share))
    except Cancelled:
        raise
    except MintropError as error:
        problem = error.message
    except Exception as error:  # a fault of Mintrop's own must not lose the other lines either
        logging.getLogger("mintrop").exception("A line could not be processed")
        problem = Message("not_interpreted", error=repr(error))
    return Processed(before, replace(line, active=before.active), problem)


def with_processed(project: Project, done: tuple[Processed, ...]) -> Loaded[Project]:
    """The job with these lines, but for any that was edited meanwhile. The notes name those that failed."""
    lines = list(project.lines)
    names = [line.name for line in lines]
    notes = [Message("line_failed", name=each.before.name, cause=each.problem) for each in done if each.problem]
    changed = [each for each in done if each.after.pick_sets is not each.before.pick_sets]
    for before, after, _ in changed:
        now = lines[place := names.index(before.name)] if before.name in names else None
        if now and (now.line, now.pick_sets) == (before.line, before.pick_sets):
            lines[place] = replace(now, pick_sets=after.pick_sets)
        else:
            notes.append(Message("edited_meanwhile", before.name))
    return Loaded(project.with_lines(lines) if changed else project, tuple(notes))
