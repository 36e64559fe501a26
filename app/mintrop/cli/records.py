"""The commands that read records and pick files."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any, Literal

from typer import Argument, Option

from mintrop.cli import options as o
from mintrop.cli.options import Written
from mintrop.figures.export import TABLE_SUFFIXES, require_suffix
from mintrop.formats.exports.workbook import write_table
from mintrop.formats.maps.ags import is_ags, read_ags
from mintrop.formats.maps.positions import Located, in_job
from mintrop.formats.maps.systems import DEGREES
from mintrop.formats.picks.files import PICK_SUFFIXES, read_picks, write_picks
from mintrop.formats.tables.site import borehole_columns
from mintrop.project.edits.importing import Kind, kind_of, load
from mintrop.project.file.storage import SUFFIX, save_project
from mintrop.project.findings.finding import Stage
from mintrop.project.findings.listing import OF_PICKS
from mintrop.project.results.amplitudes import with_amplitudes
from mintrop.project.results.geometry import geometry_doubts
from mintrop.project.results.interpretation import Results
from mintrop.survey.errors import MintropError
from mintrop.survey.line import Line
from mintrop.survey.units import MS, Units, in_full


def _descriptions(line: Line) -> list[dict[str, Any]]:
    return [
        {
            "file": blow.record.path.name,
            "traces": len(traces),
            "samples": blow.record.sample_count,
            "sample_interval_ms": blow.record.interval / MS,
            "first_sample_ms": (blow.start + traces.time_shift[0]) / MS,
            "shot_x_m": shot.x,
            "receiver_x_m": traces.receiver_x,
            "format": blow.record.format,
            "time_zero": blow.record.time_zero_rule,
        }
        for index, shot in enumerate(line.shots)
        for every in [line.traces.take(line.all_traces_of(index))]
        for traces in [every.take((every.row >= 0) & ~every.dropped)]
        for blow in shot.blows
        if len(traces)
    ]


def info(
    records: o.Records,
    geometry: o.Geometry = None,
    answers: o.Answers = None,
    units: o.Lengths = None,
    as_json: o.Json = False,
) -> None:
    """Describe records, and what is doubtful about them."""
    units = units or Units.METRES
    loaded = load(records, o.reading_of(answers, units), geometry=geometry)
    if not (found := _descriptions(loaded.value.line)):
        raise MintropError(f"{records[0].name} holds no seismic records.")
    warnings = [*loaded.notes, *(doubt.message for doubt in geometry_doubts(loaded.value.line))]
    o.warn(loaded.notes)
    told = o.tell_findings(Results(loaded.value), [Stage.LINE])
    if as_json:
        o.print_json({"records": found, "warnings": warnings} | told)
        return
    for entry in found:
        x = entry["receiver_x_m"] / units.metres
        print(
            f"{entry['file']}: {entry['format']}, {entry['traces']} traces of {entry['samples']} samples every "
            f"{entry['sample_interval_ms']:g} ms from {entry['first_sample_ms']:g} ms; "
            f"shot at {in_full(entry['shot_x_m'] / units.metres)} {units}, "
            f"receivers from {in_full(x[0])} to {in_full(x[-1])} {units}"
        )


def pick(
    records: o.Records,
    outputs: Written,
    wave: o.WaveKind = None,
    geometry: o.Geometry = None,
    dropped: o.Dropped = None,
    topography: o.Topography = None,
    answers: o.Answers = None,
    units: o.Lengths = None,
    amplitudes: Annotated[bool, Option("--amplitudes", help="Measure each pick's amplitude too.")] = False,
) -> None:
    """Pick first breaks automatically. Manual picks among the inputs are kept, and guide the rest."""
    require_suffix(outputs, (*PICK_SUFFIXES, SUFFIX), "picks")
    o.protect_inputs(outputs, [*records, geometry, topography])
    project = o.opened(records, geometry, topography, units, wave, dropped, answers)
    o.tell_findings(Results(project), [Stage.LINE])
    project = o.auto_picked(project)
    o.tell_findings(Results(project), OF_PICKS)
    project = with_amplitudes(project) if amplitudes else project
    for path in outputs:
        if path.suffix.lower() == SUFFIX:
            save_project(project, path)
        else:
            o.warn(write_picks(project.pick_table(), path, units=project.units))


def _convert_boreholes(source: Path, outputs: list[Path], units: Units) -> None:
    require_suffix(outputs, TABLE_SUFFIXES, "a table of boreholes")
    read = read_ags(source)
    holes, crs = read.value
    located = in_job(Located(holes.positions, crs), "", source.name, adopt=True) if crs == DEGREES else None
    if located:
        holes = replace(holes, easting=located.value.points.real, northing=located.value.points.imag)
    o.warn(read.notes + (located.notes if located else ()))
    columns = borehole_columns(holes, units, Units.METRES)
    for path in outputs:
        write_table(path, "Boreholes", columns)


def convert(
    source: Annotated[Path, Argument(metavar="PICKS", help="A pick file, a project or an AGS file.")],
    outputs: Written,
    answers: o.Answers = None,
    units: o.Lengths = None,
    time_unit: Annotated[Literal["s", "ms"] | None, Option(help="The input's time unit, if it is misjudged.")] = None,
    z: Annotated[Literal["depth", "elevation"] | None, Option(help="What the z of a .tom file is.")] = None,
) -> None:
    """Write picks in another format, or the boreholes of an AGS file as a table."""
    o.protect_inputs(outputs, [source])
    if is_ags(source):
        _convert_boreholes(source, outputs, units or Units.METRES)
        return
    require_suffix(outputs, PICK_SUFFIXES, "picks")
    if kind_of(source) is Kind.PROJECT:
        project = o.opened([source], None, None, units)
        picks = project.pick_table()
        units = project.units
    else:
        units = units or Units.METRES
        given = [f"{name}={value}" for name, value in (("time_unit", time_unit), ("z", z)) if value]
        loaded = read_picks(source, o.reading_of([*given, *(answers or ())], units))
        o.warn(loaded.notes)
        picks = loaded.value
    for path in outputs:
        o.warn(write_picks(picks, path, units=units))
