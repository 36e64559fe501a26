"""The findings in a report. Those that change how it is read go on its first page, and the rest in an appendix."""

from collections.abc import Iterator

from mintrop.figures.quantity import Quantity
from mintrop.figures.report.blocks import Block, Paragraph
from mintrop.figures.report.scope import Part, ReportScope
from mintrop.messages.english.entry import Severity
from mintrop.messages.wording import for_client
from mintrop.project.edits.job import job_of
from mintrop.project.findings.finding import Finding, Stage
from mintrop.project.findings.listing import findings
from mintrop.project.findings.surface_waves import reported_stages
from mintrop.project.results.interpretation import Results

LENGTH = Quantity.LENGTH
MEANINGS = {
    "trigger": "The recording did not start at the moment of the blow",
    "common delay": "The recordings may all have started too soon",
    "shot position": "Some blows were not struck where the records say",
    "geometry": "Some positions are in doubt",
    "swapped": "Two sensors may have been wired in each other's place",
    "polarity": "A sensor may have been wired backwards",
    "reciprocal": "Some times differ from those measured the other way",
    "fast skin": "Some times are those of a hard surface, and not of the ground under it",
    "records": "Some field records are not at hand",
    "unpicked": "Some records give no time",
    "doubtful picks": "Some times were read by the program alone",
    "velocity": "A velocity is in doubt",
    "section": "The layered section has a limit",
    "borehole": "A borehole and the survey differ",
    "sharpness": "A boundary may be gradual",
    "misfit": "The layers do not explain the times well",
    "no bands": "The accuracy of the depths is not known",
    "tomogram": "The tomogram has a limit",
    "reading": "A note on the data",
}
"""What each kind of finding means, for a reader who is no geophysicist."""

BLIND_SPOTS = (
    "It cannot see a thin layer, or a slow one under a fast one, and either would change the depths below it. "
    "Velocity alone does not identify a material."
)

SETTLED_BY = {
    "water table": "A borehole, or a survey with S waves, would tell saturated soil from rock.",
    "common delay": "One record with a sensor beside the plate would tell slow topsoil from a fault of the timing.",
    "not reached": "A longer line, or blows further off its ends, would reach deeper.",
    "sharpness": "A borehole would show whether the boundary is sharp.",
    "slow layer": "A borehole or a cone test would measure the soft layer.",
}
"""The further work that would settle each kind of finding."""


def _found(line: Results) -> list[Finding]:
    return [each for each in findings(line, reported_stages(line)) if each.kind != "layer names"]


def _of_job(job: ReportScope) -> tuple[Finding, ...]:
    return findings(job.lines[0], (Stage.JOB,))


def _is_alarm(finding: Finding) -> bool:
    return finding.severity is Severity.SERIOUS and finding.reason is None


def _meaning(finding: Finding) -> str:
    if finding.reason is not None:
        return "Set aside by the interpreter."
    return f"{finding.meaning or MEANINGS.get(finding.kind, 'A note')}."


def _bullet(job: ReportScope, finding: Finding) -> Paragraph:
    text = for_client(finding.message, job.units)
    if finding.reason is not None:
        text += f" The reason given: {finding.reason}"
    elif finding.suspect:
        text += " This may follow from the fault named at the head of the summary."
    return Paragraph(text, True, _meaning(finding))


def alarms(job: ReportScope) -> Iterator[Block]:
    """The serious findings, which come before any result."""
    for each in filter(_is_alarm, _of_job(job)):
        yield job.say(each.message, lead="The map is not reliable.")
    for line in job.lines:
        for each in filter(_is_alarm, _found(line)):
            what = {Stage.TOMOGRAM: "tomogram is", Stage.SURFACE_WAVES: "Vs profile is"}.get(each.stage, "results are")
            meaning = f"{MEANINGS[each.kind]}. " if each.stage <= Stage.PICKS else ""
            yield job.say(meaning + for_client(each.message, job.units), lead=f"The {what} not reliable{job.of(line)}.")


def doubtful(job: ReportScope) -> Iterator[Block]:
    """The other findings that concern the client: in full for one line, and for several by their kind."""
    yield from (_bullet(job, each) for each in _of_job(job) if each.concerns_client and not _is_alarm(each))
    kinds = dict[str, dict[str, None]]()
    for line in job.lines:
        for each in _found(line):
            if each.concerns_client and not _is_alarm(each):
                kinds.setdefault(_meaning(each), {})[job.name_of(line)] = None
                yield from [_bullet(job, each)] * (len(job.lines) == 1)
        yield from _held(job, line)
    for meaning, names in kinds.items() if len(job.lines) > 1 else ():
        where = "every line" if len(names) == len(job.lines) else ", ".join(names)
        yield Paragraph(f"This holds for {where}.", True, meaning)


def _held(job: ReportScope, line: Results) -> Iterator[Block]:
    if (section := line.section) and (held := section.held):
        places = (
            f"layer {index + 1} at chainage {LENGTH.text(x, job.units, 1)}, "
            f"{LENGTH.text(section.model.depths([x])[index, 0], job.units, 1)} deep"
            for index, x in held
        )
        yield Paragraph(
            f"These are not measurements: {'; '.join(places)}.", True, f"Depths held by hand{job.of(line)}."
        )


def would_settle(job: ReportScope) -> Iterator[Block]:
    """The further work that would narrow the bands or settle a finding."""
    texts = list[str]()
    logs = [job_of(job.lines[0].project).boreholes, *(line.project.boreholes for line in job.with_sections)]
    if job.with_sections and not any(((holes.layer > 1) | holes.rock).any() for holes in logs):
        texts.append("No borehole checks these depths. One would identify the materials, and calibrate the depths.")
    appraisal = job.with_sections[0].require_section().appraisal if len(job.with_sections) == 1 else None
    if appraisal:
        texts += [for_client(each, job.units) for each in appraisal.advice if each.kind == "narrower_band"]
    kinds = (each.kind for line in job.lines for each in _found(line) if each.reason is None)
    texts += [SETTLED_BY[kind] for kind in dict.fromkeys(kinds) if kind in SETTLED_BY]
    yield from (Paragraph(text, True) for text in texts)


def _notes(job: ReportScope, line: Results) -> Iterator[Block]:
    """What the summary does not give in full."""
    yield from (
        _bullet(job, each) for each in (_of_job(job) if line is job.lines[0] else ()) if not each.concerns_client
    )
    for each in _found(line):
        if not (_is_alarm(each) or (each.concerns_client and len(job.lines) == 1)):
            yield _bullet(job, each)


NOTES = Part(
    "notes",
    "Notes on the data",
    _notes,
    lambda line: _found(line) or line.project.job,
    appendix=True,
    needs_section=False,
)
