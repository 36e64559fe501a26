"""The tables and pictures of a line's geometry."""

import numpy as np

from mintrop.figures.chart import ALONG, INK, MUTED, Axis, Chart, Curve, Mark, Points, Symbol
from mintrop.figures.charts.layered.section import ELEVATION
from mintrop.figures.listing import Field, Listing
from mintrop.figures.palette import SERIES, SHOT
from mintrop.figures.quantity import Quantity
from mintrop.numerics.arrays import Floats, Ints
from mintrop.project.edits.layout import geophones_of
from mintrop.survey.line import Line

LENGTH = Quantity.LENGTH
TIME = Quantity.TIME


def _first_traces(line: Line) -> Ints:
    return np.array([next(iter(line.traces_of(shot)), 0) for shot in range(len(line.shots))], np.int64)


def _of_shots(line: Line, name: str) -> Floats:
    return np.array([getattr(shot, name) for shot in line.shots], float)


def shot_positions(line: Line) -> Listing:
    """A row per shot."""
    fields = (
        Field("Shot", [shot.name or f"Shot {number}" for number, shot in enumerate(line.shots, 1)]),
        Field("x", _of_shots(line, "x"), LENGTH, 3, "Horizontal distance along the line"),
        Field("Elevation", _of_shots(line, "elevation"), LENGTH, 3, "Of the ground at the shot"),
        Field("Depth", _of_shots(line, "depth"), LENGTH, 2, "Of the shot below the ground"),
        Field("Off line", _of_shots(line, "offline"), LENGTH, 2, "At right angles to the line"),
        Field(
            "Shift", line.traces.time_shift[_first_traces(line)], TIME, 2, "Added to the time axis of the shot's traces"
        ),
    )
    return Listing("Shots", fields)


def receiver_positions(line: Line, shot: int) -> Listing:
    """A row per geophone of one shot."""
    traces, number = geophones_of(line, shot)
    traces = traces[np.unique(number, return_index=True)[1]]
    fields = (
        Field("Geophone", list(range(1, len(traces) + 1))),
        Field("x", line.traces.receiver_x[traces], LENGTH, 3, "Horizontal distance along the line"),
        Field("Elevation", line.traces.receiver_elevation[traces], LENGTH, 3),
    )
    return Listing("Receivers", fields)


def blow_places(line: Line) -> list[tuple[int, int]]:
    """The shot of each record, and its place among that shot's blows."""
    return [(index, blow) for index, shot in enumerate(line.shots) for blow in range(len(shot.blows))]


def record_listing(line: Line) -> Listing:
    """A row per record, in the order of `blow_places`."""
    blows = [blow for shot in line.shots for blow in shot.blows]
    rules = [
        ("Set by hand. The file says: " if b.first_sample is not None else "") + b.record.time_zero_rule for b in blows
    ]
    fields = (
        Field("Record", [blow.name for blow in blows]),
        Field("Shot", [shot + 1 for shot, _ in blow_places(line)]),
        Field("Use", [blow.included for blow in blows], tip="Whether the blow is in its shot's stack"),
        Field("Subtract", [blow.sign < 0 for blow in blows], tip="For an S-wave blow in the opposite direction"),
        Field(
            "First sample", [float(b.start) for b in blows], TIME, 3, "After the shot; clear it to use the file's own"
        ),
        Field("Time zero", rules),
    )
    return Listing("Records", fields)


def profile_chart(line: Line) -> Chart:
    """Shots and receivers on the ground."""
    receivers = np.unique((line.traces.receiver_x + 1j * line.traces.receiver_elevation)[line.in_use])
    shot_z = _of_shots(line, "elevation") - _of_shots(line, "depth")
    marks: list[Mark] = (
        [Curve(line.topography.x, line.topography.elevation, MUTED, "Topography")] if line.topography else []
    )
    marks += [
        Points(receivers.real, receivers.imag, INK, "Geophone", Symbol.TRIANGLE),
        Points(_of_shots(line, "x"), shot_z, SHOT, "Shot", Symbol.STAR, 13, traces=_first_traces(line)),
    ]
    level = np.ptp(z := np.r_[receivers.imag, shot_z]) < 0.5 and not line.topography
    y = Axis(ELEVATION.name, LENGTH, (z.min() - 1, z.max() + 1)) if level else ELEVATION
    return Chart("Profile", ALONG, y, tuple(marks))


def spread_chart(line: Line, loudest: tuple[int, ...]) -> Chart:
    """Each shot's receivers in a row, with its first channel and its loudest trace."""
    x = line.traces.receiver_x
    row = (line.traces.shot + 1).astype(float)
    first = _first_traces(line)
    loud = list(loudest)
    marks = (
        Points(x[line.in_use], row[line.in_use], MUTED, "Receiver", size=3),
        Points(x[first], row[first], INK, "Channel 1", Symbol.SQUARE, 5),
        Points(x[loud], row[loud], SERIES[2], "Loudest trace", size=12, hollow=True),
        Points(_of_shots(line, "x"), row[first], SHOT, "Shot", Symbol.STAR, 12, traces=first),
    )
    return Chart("Shots against receivers", ALONG, Axis("Shot", limits=(0, len(line.shots) + 1), flipped=True), marks)
