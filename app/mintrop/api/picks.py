"""Reading, writing and making picks."""

from pathlib import Path

from mintrop.api.inputs import Answers, File, Records, asking, project_of_records, warn
from mintrop.formats.loaded import Loaded
from mintrop.formats.picks import files as pick_files
from mintrop.formats.reading import Reading
from mintrop.project.edits.importing import load
from mintrop.project.edits.pick_sets import with_wave
from mintrop.project.edits.picks import picked_automatically
from mintrop.survey.errors import one_of
from mintrop.survey.picks import Picks, Wave
from mintrop.survey.units import Units


def read_picks(path: File, *, units: str = "m", topography: File | None = None, reading: Answers = None) -> Picks:
    """The picks in a pick file or a project.

    Parameters
    ----------
    path
        A pick file in any format that Mintrop reads, or a .mintrop project.
    units
        "m" or "ft": the unit of length of a file that names none.
    topography
        A table of distance and elevation, on which the shots and geophones are laid.
    reading
        How to read the files, where they leave something open, such as {"spacing": 2} or {"time": "T (ms)"}.
    """
    how = Reading.of(reading, one_of(Units, units))
    with asking():
        if topography or Path(path).suffix.lower() == ".mintrop":
            project = load([Path(path)], how, topography=Path(topography) if topography else None)
            loaded = Loaded(project.value.pick_table(), project.notes)
        else:
            loaded = pick_files.read_picks(Path(path), how)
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


def pick(
    records: Records,
    *,
    geometry: File | None = None,
    topography: File | None = None,
    wave: str = "P",
    reading: Answers = None,
) -> Picks:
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
    reading
        How to read the files, where they leave something open, such as {"spacing": 2} or {"time": "T (ms)"}.
    """
    kind = one_of(Wave, wave)
    project = with_wave(project_of_records(records, geometry, topography, reading), kind)
    picked = picked_automatically(project)
    warn(picked.notes)
    return picked.value.pick_table()
