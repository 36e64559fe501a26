"""Reading and writing picks in whichever format a file has."""

from collections.abc import Callable
from pathlib import Path

from mintrop.formats.loaded import Loaded
from mintrop.formats.picks import grm, pyrefra, rayinvr, reflexw, sgt, shot_trace, vs
from mintrop.formats.picks.own_columns import write_pick_table
from mintrop.formats.picks.rules import checked
from mintrop.formats.picks.table import holds_picks, picks_of
from mintrop.formats.reading import PICK_COLUMNS, Reading
from mintrop.formats.tables.table import Table, peek_table, read_table
from mintrop.formats.tables.text import peek_text
from mintrop.messages.message import Message
from mintrop.survey.errors import MintropError
from mintrop.survey.picks import Picks
from mintrop.survey.units import Units

Reader = Callable[[Path, Reading], Loaded[Picks]]

_BY_EXTENSION: dict[str, Reader] = {
    ".sgt": sgt.read_sgt,
    ".vs": vs.read_vs,
    ".tom": reflexw.read_reflexw,
    ".grm": grm.read_grm,
}
"""For a file whose content is not recognised, so that the error says what is wrong with it in that format."""

_WRITERS = {
    ".csv": write_pick_table,
    ".sgt": sgt.write_sgt,
    ".vs": vs.write_vs,
    ".tom": reflexw.write_tom,
    ".dat": pyrefra.write_pyrefra,
}

PICK_SUFFIXES = tuple(_WRITERS)
"""The extensions that `write_picks` knows."""


def read_picks(path: Path, reading: Reading | None = None) -> Loaded[Picks]:
    """The picks in a file, or in PyRefra's folder. A table that leaves something open raises a `Question`."""
    reading = reading or Reading()
    if path.is_dir():
        path = pyrefra.beside(path, pyrefra.PICKS)
    read = (own_reader(path, reading) or _read_table)(path, reading)
    result = checked(read.value, path.name)
    return Loaded(result.value, read.notes + result.notes)


def is_pick_file(path: Path, reading: Reading | None = None) -> bool:
    """Whether a file or folder looks like picks, by its first lines."""
    reading = reading or Reading()
    try:
        if path.is_dir():
            path = pyrefra.beside(path, pyrefra.PICKS)
        if own_reader(path, reading):
            return path.is_file()
        return (table := peek_table(path)) is not None and holds_picks(table, reading)
    except (MintropError, OSError):
        return False


def own_reader(path: Path, reading: Reading) -> Reader | None:
    """The reader of the program whose format a file has; None for any other table."""
    start = peek_text(path)
    if sgt.is_sgt(path):
        return sgt.read_sgt
    for recognises, reader in (
        (vs.is_vs, vs.read_vs),
        (grm.is_grm, grm.read_grm),
        (shot_trace.is_shot_trace, shot_trace.read_shot_trace),
        (rayinvr.is_rayinvr, rayinvr.read_rayinvr),
    ):
        if recognises(start):
            return reader
    table = peek_table(path)
    named = _BY_EXTENSION.get(path.suffix.lower())
    if table is None:
        return named
    if reading.columns.keys() & set(PICK_COLUMNS) or (table.titles and holds_picks(table, reading)):
        return None
    if _is_pyrefra(path, table):
        return pyrefra.read_pyrefra
    if reflexw.is_reflexw(table) or (named is reflexw.read_reflexw and table.width in (6, 8)):
        return reflexw.read_reflexw
    even = len({sum(map(bool, row)) for row in table.rows}) == 1 and not table.left_out
    return None if named and even and named is not vs.read_vs and holds_picks(table, reading) else named


def write_picks(picks: Picks, path: Path, *, units: Units = Units.METRES) -> tuple[Message, ...]:
    """Write picks in the format of the extension. The notes say what that format could not hold."""
    writer = _WRITERS.get(path.suffix.lower())
    if writer is None:
        raise MintropError(f"{path.name} cannot be written: picks go in {', '.join(PICK_SUFFIXES)} files.")
    return writer(picks, path, units)


def _read_table(path: Path, reading: Reading) -> Loaded[Picks]:
    return picks_of(read_table(path, reading.decimal), reading)


def _is_pyrefra(path: Path, table: Table) -> bool:
    """Its rows are two station numbers, and a time between its two bounds."""
    if table.width != 5:
        return False
    if path.suffix.lower() == ".dat" and pyrefra.beside(path.parent, pyrefra.SHOTS).exists():
        return True
    try:
        shot, receiver, time, low, high = (table.numbers(column) for column in range(5))
    except MintropError:
        return path.name.lower() == pyrefra.PICKS
    return bool(((low <= time) & (time <= high) & (shot % 1 == 0) & (receiver % 1 == 0)).all() and time.max() < 10)
