"""Arguments that several commands share, and how commands speak."""

import json
import math
import re
import sys
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Annotated, Any

import numpy as np
from typer import Argument, Option

from mintrop.formats.reading import COLUMNS, SETTINGS, Question, Reading
from mintrop.messages.english.entry import Severity
from mintrop.messages.message import Message
from mintrop.messages.wording import for_interpreter
from mintrop.numerics.kernels import compile_ahead
from mintrop.project.document import Project
from mintrop.project.edits.importing import Kind, add_file, load
from mintrop.project.edits.pick_sets import with_wave
from mintrop.project.edits.picks import picked_automatically, set_layer_count
from mintrop.project.edits.traces import drop_channels
from mintrop.project.file.storage import SUFFIX
from mintrop.project.findings.finding import Stage
from mintrop.project.findings.listing import open_findings
from mintrop.project.results.geometry import require_geometry
from mintrop.project.results.interpretation import Results
from mintrop.rehearsal import tell_compiling
from mintrop.survey.errors import MintropError
from mintrop.survey.picks import Wave
from mintrop.survey.units import Units

Records = Annotated[list[Path], Argument(metavar="RECORDS...", help="Record files, or folders of them.")]
Inputs = Annotated[list[Path], Argument(metavar="INPUT...", help="Records, a pick file or a project.")]
Outputs = Annotated[
    list[Path] | None, Option("--output", "-o", help="A file to write; its extension chooses the format. May repeat.")
]
Written = Annotated[list[Path], Option("--output", "-o", help="A file to write; its extension chooses the format.")]
Json = Annotated[bool, Option("--json", help="Print the result as one JSON object, in metres.")]
Geometry = Annotated[Path | None, Option("--geometry", help="A geometry table, which replaces the headers' positions.")]
Topography = Annotated[Path | None, Option("--topography", help="A table of distance and elevation.")]
Dropped = Annotated[
    str | None, Option("--drop-channels", metavar="LIST", help="Channels to leave out of every record, as 5,25-48.")
]
Layers = Annotated[int | None, Option("--layers", help="The number of layers; found from the data if left out.")]
Velocities = Annotated[
    list[str] | None, Option("--velocity", metavar="LAYER=VALUE", help="Hold a layer's velocity. May repeat.")
]
Lengths = Annotated[
    Units | None, Option("--units", help="The unit of options, of outputs, and of input tables that name none.")
]
Answers = Annotated[
    list[str] | None,
    Option(
        "--read",
        metavar="NAME=VALUE",
        help=f"How to read the inputs. May repeat. A column, by its number or heading: {', '.join(COLUMNS)}. "
        f"Or a setting: {', '.join(SETTINGS)}.",
    ),
]
BoreholeTable = Annotated[Path | None, Option("--boreholes", help="A table of boreholes, to draw and to calibrate on.")]
Mapped = Annotated[bool, Option("--map", help="Write a .dxf in map coordinates.")]
Uniform = Annotated[bool, Option("--uniform", help="Refine with uniform layers, without gradients.")]
WaveKind = Annotated[Wave | None, Option("--wave", case_sensitive=False, help="The kind of wave to pick.")]

_PREFIXES = {Severity.SERIOUS: "serious warning", Severity.WARNING: "warning", Severity.NOTE: "note"}


@dataclass
class _Voice:
    """What the running command has said, and the units in which it speaks."""

    said: set[tuple[str, Message | str]] = field(default_factory=set)
    units: Units = Units.METRES


_VOICE = _Voice()


def worded(message: Message | str) -> str:
    """A message in the units of the running command."""
    return for_interpreter(message, _VOICE.units)


def warn(notes: Iterable[Message | str]) -> None:
    """Print warnings on standard error."""
    for note in notes:
        _VOICE.said.add(("", note))
        print(f"warning: {worded(note)}", file=sys.stderr)


def begin() -> None:
    """Start a command, which has said nothing yet."""
    _VOICE.said.clear()
    _VOICE.units = Units.METRES


def speaking(project: Project) -> Project:
    """The same project, whose units the running command now speaks in."""
    _VOICE.units = project.units
    return project


def tell_findings(results: Results, stages: Collection[Stage], name: str = "") -> dict[str, Any]:
    """Print the open findings on standard error, but for those already told. Returns them as a part of the JSON."""
    found = open_findings(results, stages)
    for each in found:
        if (name, each.message) not in _VOICE.said:
            _VOICE.said.add((name, each.message))
            print(f"{_PREFIXES[each.severity]}: {name}{each.for_interpreter(results.project.units)}", file=sys.stderr)
    entries = [
        {
            "kind": each.kind,
            "severity": str(each.severity),
            "about": each.stage.name.lower(),
            "text": each.facts(),
            "advice": each.advice(),
            "remedy": each.remedy.label.rstrip("…") if each.remedy else None,
            "x_m": each.x,
        }
        for each in found
    ]
    return {"open_findings": entries}


def print_json(result: dict[str, Any]) -> None:
    """Print one JSON object, with null for what is not finite."""
    print(json.dumps(_plain(result), allow_nan=False))


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Message):
        return str(value)
    if isinstance(value, dict):
        return {key: _plain(entry) for key, entry in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(entry) for entry in value]
    if isinstance(value, float):
        return float(f"{value:.10g}") if math.isfinite(value) else None
    return value


def protect_inputs(outputs: Sequence[Path], inputs: Iterable[Path | None]) -> None:
    """Refuse to write over a file that is being read, unless it is a project being brought up to date."""
    read = [path for path in inputs if path is not None and path.suffix.lower() != ".mintrop" and path.exists()]
    for path in outputs:
        if path.exists() and any(map(path.samefile, read)):  # on many disks, names in another letter case are the same
            raise MintropError(f"{path} is an input of this command. Write to another file.")


def reading_of(answers: Sequence[str] | None, units: Units | None) -> Reading:
    """The options `--read` and `--units`, for the readers."""
    for text in (text for text in answers or () if "=" not in text):
        raise MintropError(f"--read takes a name and a value, such as time=3 or spacing=2, not {text}.")
    return Reading.of(
        {name.strip(): value for name, _, value in (text.partition("=") for text in answers or ())}, units
    )


def asked(question: Question) -> str:
    """A question about a file, with the options that answer it."""
    values = {
        name: ",".join(map(str, each)) if isinstance(each, list) else each for name, each in question.example.items()
    }
    return f"{question} For example: {' '.join(f'--read {name}={value}' for name, value in values.items())}"


def opened(
    inputs: Sequence[Path],
    geometry: Path | None,
    topography: Path | None,
    units: Units | None,
    wave: Wave | None = None,
    dropped: str | None = None,
    answers: Sequence[str] | None = None,
) -> Project:
    """The project that the inputs make. In a saved one with picks, `wave` chooses the pick set."""
    loaded = load(inputs, reading_of(answers, units), geometry=geometry, topography=topography, wave=wave)
    _VOICE.units = units or loaded.value.units
    warn(loaded.notes)
    project = without_channels(replace(loaded.value, units=units or loaded.value.units), dropped)
    if not wave or wave is project.pick_set.wave:
        return project
    if not (any(path.suffix.lower() == SUFFIX for path in inputs) and np.isfinite(project.picks.time).any()):
        return with_wave(project, wave)
    for index, pick_set in enumerate(project.pick_sets):
        if pick_set.wave is wave or (wave is Wave.S and pick_set.wave is not Wave.P):
            return replace(project, active=index)
    raise MintropError(f"The project has no pick set of {wave} waves.")


def picked(project: Project, *packages: str) -> Project:
    """The project with picks: its own, or automatic ones. Meanwhile the ray tracer and the `packages` are compiled."""
    require_geometry(project.line)
    compile_ahead("layered", *packages, tell=tell_compiling)
    return project if np.isfinite(project.picks.time).any() else auto_picked(project)


def auto_picked(project: Project) -> Project:
    """The project with automatic picks. Shots that could not be picked are told at once, in case what follows fails."""
    found = picked_automatically(project)
    warn(found.notes[:-1])  # the last only counts the traces, and is among the findings
    return found.value


def without_channels(project: Project, channels: str | None) -> Project:
    """The project without the channels of the option `--drop-channels`."""
    if channels is None:
        return project
    runs = [re.fullmatch(r"\s*(\d{1,5})\s*(?:-\s*(\d{1,5})\s*)?", part) for part in channels.split(",")]
    ends = [sorted([int(run[1]), int(run[2] or run[1])]) for run in runs if run]
    if len(ends) < len(runs):
        raise MintropError(f"--drop-channels takes numbers and ranges, such as 5,25-48, not {channels}.")
    dropped = drop_channels(project, [channel for first, last in ends for channel in range(first, last + 1)])
    warn(dropped.notes)
    return dropped.value


def with_choices(project: Project, layers: int | None, velocities: Sequence[str] | None) -> Project:
    """The project with the options `--layers` and `--velocity` among its settings."""
    if layers is not None:
        if layers < project.picks.layer.max(initial=0):
            warn([f"Picks that were assigned to layers below layer {layers} are assigned anew."])
        project = set_layer_count(project, layers)
    for text in velocities or ():
        try:
            layer, value = text.split("=")
            index = int(layer) - 1
            velocity = float(value) * project.units.metres
        except ValueError:
            raise MintropError(f"--velocity takes a layer and a value, such as 1=350, not {text}.") from None
        project = project.with_layer_settings(index, velocity=velocity)
    return project


def with_uniform(project: Project, uniform: bool) -> Project:
    """The project with the option `--uniform` among its settings. Without it, a saved project keeps its own."""
    return project.with_pick_set(refining=replace(project.pick_set.refining, uniform=True)) if uniform else project


def with_boreholes(project: Project, path: Path | None, answers: Sequence[str] | None) -> Project:
    """The project with the table of the option `--boreholes`."""
    if path is None:
        return project
    added = add_file(project, path, Kind.BOREHOLES, reading_of(answers, project.units))
    warn(added.notes)
    return added.value
