"""Reading, writing and making picks."""

from pathlib import Path

from mintrop.api.inputs import File, Records, project_of_records, warn
from mintrop.formats.picks import files as pick_files
from mintrop.project.edits.importing import Reading, load
from mintrop.project.edits.picks import picked_automatically
from mintrop.survey.errors import one_of
from mintrop.survey.picks import Picks, Wave
from mintrop.survey.units import Units


def read_picks(path: File, *, units: str = "m") -> Picks:
    """The picks in a pick file or a project.

    Parameters
    ----------
    path
        A pick file in any format that Mintrop reads, or a .mintrop project.
    units
        "m" or "ft": the unit of length of a file that names none.
    """
    if Path(path).suffix.lower() == ".mintrop":
        return load([Path(path)], Reading()).value.pick_table()
    loaded = pick_files.read_picks(Path(path), units=one_of(Units, units))
    warn(loaded.notes)
    return loaded.value


def write_picks(picks: Picks, path: File, *, units: str = "m") -> None:
    """Write picks in the format that the extension names.

    Parameters
    ----------
    picks
        The picks to write.
    path
        A file ending in .csv, .sgt, .vs, .tom or .dat (PyRefra).
    units
        "m" or "ft": the unit of length in the file.
    """
    warn(pick_files.write_picks(picks, Path(path), units=one_of(Units, units)))


def pick(records: Records, *, geometry: File | None = None, topography: File | None = None, wave: str = "P") -> Picks:
    """Automatic first breaks, each with its error.

    Traces on which no arrival can be trusted have no row, and a warning says how many and why. A line that cannot be
    picked at all raises an error.

    Parameters
    ----------
    records
        A record file, a folder of them or a list of either; or ObsPy streams as `read_records` gives them.
    geometry
        A geometry table, which replaces the positions in the headers of files.
    topography
        A table of distance and elevation, on which the shots and geophones are laid.
    wave
        "P", "S", "SV" or "SH".
    """
    kind = one_of(Wave, wave)
    project = project_of_records(records, geometry, topography).with_pick_set(wave=kind)
    picked = picked_automatically(project)
    warn(picked.notes)
    return picked.value.pick_table()
