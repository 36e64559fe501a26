"""The report: its title and summary, and then the parts that its author chose, in their order."""

from base64 import b64decode
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from operator import itemgetter
from pathlib import Path
from string import ascii_uppercase

from mintrop.figures.export import REPORT_SUFFIXES, require_suffix
from mintrop.figures.report import doubts, summary
from mintrop.figures.report.blocks import (
    Block,
    Content,
    ContentsBlock,
    Heading,
    NewPage,
    Paragraph,
    Picture,
    TableBlock,
    Title,
)
from mintrop.figures.report.scope import Part, ReportScope
from mintrop.formats.exports.workbook import write_workbook
from mintrop.formats.names import readable
from mintrop.formats.output import assembling
from mintrop.messages.message import Message
from mintrop.methods import brought_to
from mintrop.project.document import Project
from mintrop.project.edits.job import job_of
from mintrop.project.file.house_style import logo_size
from mintrop.project.report import ReportLayout, ReportPaper
from mintrop.project.results.interpretation import Results
from mintrop.project.results.surface_waves import has_profiles
from mintrop.survey.errors import MintropError, Progress, no_progress
from mintrop.survey.units import Units

INTRODUCTION, CONCLUSIONS = (
    Part(key, key.title(), lambda *_: (), whole=True, needs_section=False) for key in ("introduction", "conclusions")
)
_RANKED = {5: INTRODUCTION, 6: CONCLUSIONS, 99: doubts.NOTES}
_RANKED |= {rank: part for parts in brought_to("figures.report", "PARTS") for rank, part in parts.items()}
PARTS = tuple(part for _, part in sorted(_RANKED.items(), key=itemgetter(0)))
LOGO_ROOM = (2.0, 0.75)
FEW_PARTS = 3
"""A report of more parts than this has a table of contents."""


def ordered_parts(layout: ReportLayout) -> list[Part]:
    """Every part, in the author's order. One that the order does not name follows the part that it usually follows."""
    found = [part for key in dict.fromkeys(layout.order) for part in PARTS if part.key == key]
    for place, part in enumerate(PARTS):
        if part not in found:
            found.insert(found.index(PARTS[place - 1]) + 1 if place else 0, part)
    return found


def lines_with(part: Part, lines: Sequence[Results], project: Project) -> list[Results]:
    """The lines for which a part is wanted: all if the author asked for it, and else those that have what it shows."""
    lines = [line for line in lines if line.section or not part.needs_section]
    layout = project.report.layout
    every = lines[:1] if part.whole else lines
    if part.key in (*layout.left_out, *layout.included):
        return list(every) * (part.key in layout.included)
    if part in (INTRODUCTION, CONCLUSIONS):
        return list(every) * bool(getattr(project.report, part.key).strip())
    return [line for line in every if part.applies(line)]


def compose(lines: Sequence[Results], project: Project, progress: Progress = no_progress) -> Content:
    """The report on these lines, with the title block, the texts and the layout of `project`."""
    layout = project.report.layout
    job = _job(tuple(lines), layout.paper, layout.units or project.units)
    title = readable(project.sheet.title or job_of(project).name or ", ".join(job.names))
    head = _title(title, "Seismic refraction report" if job.with_sections else "Surface-wave report", project)
    blocks: list[Block] = [head, Heading("Summary"), *_made(job, summary.part(layout), job.lines[0])]
    notes = list[Message]()
    contents = len(blocks)
    numbers = iter(range(1, 99))
    letters = iter(ascii_uppercase)
    turned = False
    for part in ordered_parts(layout):
        progress(0.0)
        if body := list(_body(job, part, project, notes)):
            on_its_side = part.drawings and any(isinstance(block, Picture) for block in body)
            number = f"Appendix {next(letters)}." if part.appendix else f"{next(numbers)}."
            blocks += [
                *[NewPage(on_its_side)] * (turned or on_its_side or part.own_page),
                Heading(f"{number} {part.title}"),
                *body,
            ]
            turned = on_its_side
    if sum(isinstance(block, Heading) and block.level == 1 for block in blocks) > FEW_PARTS:
        blocks[contents:contents] = [ContentsBlock()]
    pictures = [block for block in blocks if isinstance(block, Picture)]
    for done, picture in enumerate(pictures):
        progress(done / len(pictures))
        notes += picture.drawn.notes
    return Content(title, project.sheet.author, layout.paper.inches, tuple(blocks), tuple(dict.fromkeys(notes)))


@lru_cache(1)
def _job(lines: tuple[Results, ...], paper: ReportPaper, units: Units) -> ReportScope:
    names = [" ".join(readable(line.project.name).split()) or f"Line {n}" for n, line in enumerate(lines, 1)]
    names = [f"{name} ({n})" if names.count(name) > 1 else name for n, name in enumerate(names, 1)]
    for name, line in zip(names, lines, strict=True):
        if (line.section is None or line.arrivals is None) and not has_profiles(line.project):
            raise MintropError(Message("nothing_to_report", line=name, cause=line.problem or ""))
    return ReportScope(
        tuple(replace(line, project=replace(line.project, units=units)) for line in lines), tuple(names), paper
    )


def _made(job: ReportScope, part: Part, line: Results) -> tuple[Block, ...]:
    if (part.key, line) not in job.made:
        job.made[part.key, line] = tuple(part.make(job, line))
    return job.made[part.key, line]


def _body(job: ReportScope, part: Part, project: Project, notes: list[Message]) -> Iterator[Block]:
    """A part for each of its lines. Where it cannot be made, the reader is told why, and the author in `notes`."""
    several = len(job.lines) > 1 and not part.whole
    for line in lines_with(part, job.lines, project):
        try:
            blocks = _own_text(part, project) if part in (INTRODUCTION, CONCLUSIONS) else _made(job, part, line)
        except MintropError as error:
            note = Message("part_missing", part=part.title, cause=error.message)
            notes.append(note.about(job.name_of(line) * several))
            lead = f"Not given{f' for {job.name_of(line)}' * several}."
            yield job.say(error.message, lead=lead)
        else:
            yield from [Heading(job.name_of(line), 2)] * bool(several and blocks and not part.drawings)
            yield from blocks


def _own_text(part: Part, project: Project) -> tuple[Block, ...]:
    """Each line of the author's text is a paragraph, and one that starts with a dash is an item of a list."""
    if not (lines := [line.strip() for line in getattr(project.report, part.key).splitlines() if line.strip()]):
        raise MintropError("No text has been written for this part.")
    return tuple(Paragraph(line[2:], True) if line[:2] in ("- ", "• ") else Paragraph(line) for line in lines)


def _title(title: str, kind: str, project: Project) -> Title:
    sheet = project.sheet
    report = project.report
    width, height = logo_size(report.layout.logo)
    inch = min(LOGO_ROOM[0] / width, LOGO_ROOM[1] / height) if width else 0
    facts = {"Client": sheet.client, "Site": sheet.site, "Job": report.job, "Date": sheet.date}
    facts |= {"Prepared by": sheet.author, "Checked by": report.checked_by}
    return Title(
        title, kind, report.layout.company, b64decode(report.layout.logo), (inch * width, inch * height), facts
    )


def write_report(
    lines: Sequence[Results], project: Project, path: Path, progress: Progress = no_progress
) -> tuple[Message, ...]:
    """Write a report as PDF or for Word, or its tables as a workbook. Returns notes on what it lacks."""
    require_suffix([path], REPORT_SUFFIXES, "a report")
    content = compose(lines, project, progress)
    suffix = path.suffix.lower()
    if suffix == ".xlsx":
        tables = [block for block in content.blocks if isinstance(block, TableBlock)]
        if not tables:
            raise MintropError(Message("no_tables"))
        names = [f"{number} {table.listing.title}" for number, table in enumerate(tables, 1)]
        write_workbook(
            path, {name: (t.numbers or t.listing).columns(t.units) for name, t in zip(names, tables, strict=True)}
        )
        return content.notes
    from mintrop.figures.report import pdf, word

    written, notes = (pdf.pdf_of if suffix == ".pdf" else word.docx_of)(content)
    with assembling(path) as file:
        file.write(written)
    return tuple(dict.fromkeys((*content.notes, *notes)))
