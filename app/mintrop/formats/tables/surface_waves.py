"""Tables of a dispersion curve, and of the stations of a noise array."""

import re
from pathlib import Path

import numpy as np

from mintrop.formats.loaded import Loaded
from mintrop.formats.maps import systems
from mintrop.formats.maps.positions import in_job, seek_positions, table_positions
from mintrop.formats.reading import GROUND_COLUMNS, Reading
from mintrop.formats.tables.fields import Fields
from mintrop.formats.tables.table import Table, read_table
from mintrop.messages.message import Message
from mintrop.numerics.arrays import Floats
from mintrop.surface_waves.curve import HIGHEST_MODE, DispersionCurve
from mintrop.surface_waves.objective import FASTEST_VS, SLOWEST_VS
from mintrop.survey.errors import MintropError
from mintrop.survey.units import FOOT

USUAL_ERROR = 0.025
"""The share of its velocity that a point without an error is taken to be good to."""
_HEADINGS = {
    "error": r"err|std|sigma|dev|uncert|^sd\b|±",
    "frequency": r"freq|frec|\bhz\b|^f\b",
    "period": r"period",
    "wavelength": r"wave ?len|lambda|λ",
    "group": r"group|grupo|groupe|gruppe",
    "velocity": r"\bvel|phase ?vel|vitesse|geschw|speed|^(c|v|vr|vph|cr)\b",
    "slowness": r"slow",
    "mode": r"^mode\b",
    "x": r"^x\b",
}
_ACROSS = ("frequency", "period", "wavelength")
_STATION_HEADINGS = ("station", "station_name", "station_id", "sta", "sensor", "channel", "geophone", "name", "id")


def _words(table: Table, column: int) -> str:
    return table.titles[column].casefold().replace("_", " ").strip("# ") if table.titles else ""


def _columns(table: Table) -> dict[str, int]:
    found = dict[str, int]()
    for column in range(len(table.titles)):
        if name := next((name for name, words in _HEADINGS.items() if re.search(words, _words(table, column))), None):
            found.setdefault(name, column)
    return found


def is_curve_table(table: Table) -> bool:
    """Whether the headings are those of a dispersion curve."""
    names = _columns(table).keys()
    return bool(names & set(_ACROSS) and names & {"velocity", "slowness", "group"})


def read_curve(path: Path, reading: Reading) -> Loaded[tuple[DispersionCurve, Floats | None]]:
    """A row per point, and the position of each if the table gives that. The points count as the user's own.

    A table without headings has the frequency in Hz, the velocity, and perhaps its error.
    """
    table = read_table(path, reading.decimal)
    columns = _columns(table)
    if not table.titles and table.width in (2, 3):
        columns = dict(zip(("frequency", "velocity", "error"), range(table.width), strict=False))
        table.remark(Message("curve_columns", unit=f"{reading.units}/s"))
    across = next((name for name in _ACROSS if name in columns), None)
    if not (across and columns.keys() & {"velocity", "slowness"}):
        raise MintropError(
            f"{table.name} is not a dispersion curve.",
            "It needs frequency_hz, period_s or wavelength_m, and the phase velocity as velocity_m_s.",
        )

    def unit(name: str, otherwise: float) -> float:
        words = _words(table, columns[name])
        named = {r"\bkm\b": 1e3, r"\b(ft|feet|fps)\b": FOOT, r"\b(m|mps)\b": 1.0}
        return next((size for pattern, size in named.items() if re.search(pattern, words)), otherwise)

    def numbers(name: str) -> Floats:
        values = table.numbers(columns[name])
        for row in np.flatnonzero(values <= 0)[:1]:
            raise table.fault(row, f"the {name} is not above zero")
        return values

    given = "velocity" if "velocity" in columns else "slowness"
    speed = unit(given, 0.0) or table.unit_of_length("", reading.units)
    velocity = speed * numbers(given) ** (1 if given == "velocity" else -1)
    for row in np.flatnonzero((velocity < SLOWEST_VS) | (velocity > FASTEST_VS))[:1]:
        raise table.fault(row, f"{velocity[row]:.4g} m/s is no phase velocity. Name the columns with their units")
    frequency = numbers(across)
    if across == "period":
        frequency = (1e3 if re.search(r"\bms\b", _words(table, columns[across])) else 1) / frequency
    elif across == "wavelength":
        frequency = velocity / (frequency * unit(across, FOOT if speed == FOOT else 1.0))
    error = USUAL_ERROR * velocity
    if "error" in columns and given == "velocity":
        size = velocity / 100 if "%" in _words(table, columns["error"]) else unit("error", speed)
        stated = size * table.numbers(columns["error"], required=False)
        error = np.where(stated > 0, np.maximum(stated, 0.01 * velocity), error)
    else:
        table.remark(Message("curve_errors", percent=100 * USUAL_ERROR))
    mode = table.whole_numbers(columns["mode"], required=False) if "mode" in columns else np.zeros(len(error), np.int64)
    for row in np.flatnonzero(mode > HIGHEST_MODE)[:1]:
        raise table.fault(row, f"the mode is beyond {HIGHEST_MODE}. The fundamental is 0")
    x = table.metres(columns["x"], reading.units) if "x" in columns else None
    used = [columns[name] for name in (across, given, "error", "mode", "x") if name in columns]
    if unused := [column for column in range(table.width) if column not in used]:
        table.remark(Message("unused_columns", columns=table.labels(unused)))
    return Loaded((DispersionCurve(frequency, velocity, error, mode, mode >= 0), x), table.notes)


def _station_fields(table: Table, reading: Reading) -> tuple[int | None, Fields]:
    fields = Fields(table, reading, GROUND_COLUMNS)
    return table.find(*_STATION_HEADINGS) if seek_positions(fields) else None, fields


def station_names(table: Table) -> list[str]:
    """The stations that a table places on the map; none if it is no such table."""
    column = _station_fields(table, Reading())[0]
    return [] if column is None else table.texts(column)


def read_stations(path: Path, reading: Reading) -> Loaded[dict[str, complex]]:
    """A row per station, with its name and its position. Degrees are projected into their UTM zone."""
    column, fields = _station_fields(table := read_table(path, reading.decimal), reading)
    if column is None:
        raise MintropError(f"{table.name} is not a table of stations.", "It needs station, easting_m and northing_m.")
    given = table_positions(fields, "")
    points = (
        in_job(given, "", table.name, adopt=True).value.points if systems.is_geographic(given.crs) else given.points
    )
    found = dict[str, complex]()
    for row, (name, point) in enumerate(zip(table.texts(column), points.tolist(), strict=True)):
        if abs(found.setdefault(name, point) - point) > 0.01:
            raise table.fault(row, f"“{name}” has another position further up")
    return Loaded(found, table.notes)
