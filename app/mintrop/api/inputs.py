"""Turns the arguments of the public functions into projects."""

import warnings
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from mintrop.formats.reading import Question, Reading
from mintrop.formats.records.streams import is_stream, line_of_streams
from mintrop.messages.message import Message
from mintrop.project.document import Project
from mintrop.project.edits.attach import attach_picks
from mintrop.project.edits.importing import Kind, add_file, add_files, load
from mintrop.project.edits.pick_sets import with_sets_for_components
from mintrop.project.edits.picks import set_layer_count
from mintrop.project.findings.finding import Stage
from mintrop.project.findings.listing import open_findings
from mintrop.project.results.geometry import geometry_doubts
from mintrop.project.results.interpretation import Results
from mintrop.survey.errors import MintropError, MintropWarning
from mintrop.survey.picks import Picks

if TYPE_CHECKING:
    from obspy import Stream

File = str | PathLike[str]
Answers = Mapping[str, Any] | None
Records: TypeAlias = "File | Iterable[File] | Stream | Iterable[Stream]"


def warn(notes: Iterable[Message | str], stacklevel: int = 3) -> None:
    """Issue each note as a warning that points at the caller of the public function."""
    for note in notes:
        warnings.warn(str(note), MintropWarning, stacklevel=stacklevel)


def warn_of_findings(results: Results, stages: Collection[Stage]) -> None:
    """Issue each finding that puts a result in doubt as a warning."""
    warn((each.for_interpreter() for each in open_findings(results, stages) if each.casts_doubt), stacklevel=4)


@contextmanager
def asking() -> Iterator[None]:
    """Say how a question about a file is answered from Python."""
    try:
        yield
    except Question as question:
        raise MintropError(f"{question} For example: reading={question.example}") from None


def project_of_records(records: Records, geometry: File | None, topography: File | None, answers: Answers) -> Project:
    """A project of record files or of streams. What was guessed or is doubtful is issued as warnings."""
    given: list[Any] = [records] if isinstance(records, str | PathLike) or is_stream(records) else list(records)
    geometry, topography = (None if path is None else Path(path) for path in (geometry, topography))
    if not given:
        raise MintropError("No records were given.")
    if all(isinstance(each, str | PathLike) for each in given):
        with asking():
            loaded = load([Path(path) for path in given], Reading.of(answers), geometry=geometry, topography=topography)
    elif all(map(is_stream, given)):
        if geometry:
            raise MintropError("Streams carry their own geometry. Give the geometry table to read_records instead.")
        tables = [(Kind.TOPOGRAPHY, topography)] if topography else []
        with asking():
            project = with_sets_for_components(Project().with_line(line_of_streams(given))).value
            loaded = add_files(project, tables, Reading.of(answers), strict=True)
    else:
        raise MintropError("Give the records either all as paths or all as ObsPy streams, a stream for each shot.")
    warn([*loaded.notes, *(doubt.message for doubt in geometry_doubts(loaded.value.line))], stacklevel=4)
    return loaded.value


def project_of_picks(picks: Picks, layers: int | None, product: str) -> Project:
    """A project of picks alone. `product` names what is to be made of them."""
    if not len(picks):
        raise MintropError(f"There are no picks to make a {product} of.")
    return set_layer_count(attach_picks(Project(), picks, "The picks").value, layers)


def with_boreholes(project: Project, path: File | None, answers: Answers) -> Project:
    """The project with a table of boreholes, if one is given."""
    if not path:
        return project
    with asking():
        added = add_file(project, Path(path), Kind.BOREHOLES, Reading.of(answers))
    warn(added.notes, stacklevel=4)
    return added.value
