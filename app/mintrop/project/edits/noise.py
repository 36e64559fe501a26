"""Brings records of noise, the positions of their stations, and dispersion curves into a project."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from mintrop.formats.loaded import Loaded
from mintrop.formats.reading import Reading
from mintrop.formats.records.noise import scan_noise
from mintrop.formats.tables.surface_waves import read_curve, read_stations, station_names
from mintrop.formats.tables.table import peek_table
from mintrop.messages.message import Message
from mintrop.project.document import Project
from mintrop.project.edits.surface_waves import with_given_curve
from mintrop.surface_waves.noise.coherency import Noise, measured_noise
from mintrop.survey.errors import MintropError, Progress, no_progress


def _with_noise(project: Project, noise: Noise | None) -> Project:
    return replace(project, surface_waves=replace(project.surface_waves, noise=noise))


def _key(station: str) -> str:
    """Names match whatever their letter case and leading zeros, and with or without their network."""
    return station.rpartition(".")[2].strip().casefold().lstrip("0")


def _placed(noise: Noise, positions: dict[str, complex]) -> Noise:
    known = {_key(name): point for name, point in positions.items()}
    points = np.array([known.get(_key(name), complex(np.nan, np.nan)) for name in noise.stations])
    return replace(noise, easting=points.real, northing=points.imag, on_line=False)


def add_noise(
    project: Project, paths: Sequence[Path], reading: Reading, progress: Progress = no_progress
) -> Loaded[Project]:
    """The project with this noise in place of any other. It keeps the coherencies, and needs the files no more."""
    found = scan_noise(paths, reading)
    pieces, positions = found.value
    noise = _placed(measured_noise(pieces, progress), positions)
    noise = replace(noise, on_line=bool(positions) and not np.nan_to_num(noise.northing).any())
    notes = found.notes + (Message("noise_replaced"),) * bool(project.surface_waves.noise)
    return Loaded(_with_noise(project, noise), notes)


def remove_noise(project: Project) -> Project:
    """The project without its noise."""
    return _with_noise(project, None)


def places_noise(project: Project, path: Path) -> bool:
    """Whether a file is a table that gives most stations of the project's noise a position."""
    noise = project.surface_waves.noise
    if not (noise and (table := peek_table(path))):
        return False
    named = set(map(_key, station_names(table)))
    return 2 * sum(_key(name) in named for name in noise.stations) > len(noise.stations)


def add_stations(project: Project, path: Path, reading: Reading) -> Loaded[Project]:
    """The project with its noise at the positions in a table."""
    if not (noise := project.surface_waves.noise):
        raise MintropError(f"{path.name} places the stations of noise records, and none are open.", "Open them first.")
    read = read_stations(path, reading)
    if len((placed := _placed(noise, read.value)).unplaced) == len(noise.stations):
        raise MintropError(Message("no_station_named", file=path.name, given=tuple(read.value), names=noise.stations))
    return Loaded(_with_noise(project, placed), read.notes)


def add_curve(project: Project, path: Path, reading: Reading) -> Loaded[Project]:
    """The project with the dispersion curve of a table."""
    read = read_curve(path, reading)
    return Loaded(with_given_curve(project, *read.value), read.notes)
