"""The project file: one zip of JSON and CSV tables."""

import io
import json
import zipfile
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TextIO

from mintrop import __version__
from mintrop.formats.names import real_path
from mintrop.formats.output import replacing
from mintrop.project.document import Project
from mintrop.project.file.codec import decode, encode
from mintrop.project.file.schema import FORMAT_VERSION
from mintrop.survey.errors import MintropError

SUFFIX = ".mintrop"
DOCUMENT = "project.json"
LARGEST_UNPACKED, LARGEST_DOCUMENT = 1 << 30, 1 << 27
"""Bytes. A project of a million traces unpacks to about a tenth of either."""
MOST_CELLS, MOST_VALUES = 60_000_000, 15_000_000
"""In all tables, and in the document. A project of a million traces has about a third of either."""
MOST_ROWS, _LONGEST_CELL = 2_000_000, 32

_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, LookupError, ValueError, TypeError, AttributeError)
_REFUSED = (ArithmeticError, RuntimeError, MintropError)


def save_project(project: Project, path: Path, view: dict[str, Any] | None = None) -> None:
    """Save atomically. `view` is the window's state, as JSON values."""
    values, tables = encode(project, real_path(path).parent)
    document = {"format_version": FORMAT_VERSION, "written_by": __version__, "project": values, "view": view or {}}
    with (
        replacing(path) as temporary,
        zipfile.ZipFile(temporary, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
    ):
        archive.writestr(DOCUMENT, json.dumps(document, allow_nan=False))
        for name, text in tables.items():
            archive.writestr(name, text)


def open_project(path: Path) -> tuple[Project, dict[str, Any]]:
    """A saved project and the window's state. Its records are not read."""
    try:
        with zipfile.ZipFile(path) as archive:
            if sum(entry.file_size for entry in archive.infolist()) > LARGEST_UNPACKED:
                raise ValueError(f"it unpacks to more than {LARGEST_UNPACKED >> 20} MB")
            if archive.getinfo(DOCUMENT).file_size > LARGEST_DOCUMENT:
                raise ValueError(f"its {DOCUMENT} is larger than {LARGEST_DOCUMENT >> 20} MB")
            if _count(archive, DOCUMENT, b",[{") > MOST_VALUES:
                raise ValueError(f"its {DOCUMENT} has more than {MOST_VALUES:,} values")
            document = json.loads(archive.read(DOCUMENT))
            if document["format_version"] <= FORMAT_VERSION:
                project = decode(document["project"], _tables(archive), real_path(path).parent)
                return project, dict(document["view"])
    except OSError as error:
        raise MintropError(f"{path.name} cannot be opened: {error.strerror or error}.") from error
    except MemoryError:
        raise MintropError(f"{path.name} needs more memory than this computer has free.") from None
    except (*_DAMAGE, *_REFUSED) as error:
        raise MintropError(f"{path.name} is damaged or is not a Mintrop project ({error}).") from error
    raise MintropError(
        f"{path.name} was saved by Mintrop {document.get('written_by', '')} in format {document['format_version']}, "
        f"which is newer than this one ({__version__}, format {FORMAT_VERSION}). Update Mintrop to open it."
    )


def _count(archive: zipfile.ZipFile, name: str, marks: bytes) -> int:
    """How many of these bytes an entry has, found without holding it in memory."""
    with archive.open(name) as entry:
        return sum(len(part) - len(part.translate(None, marks)) for part in iter(lambda: entry.read(1 << 22), b""))


def _tables(archive: zipfile.ZipFile) -> Callable[[str], TextIO]:
    """A function that opens a table, once it has seen that those opened so far are of a size that can be read."""
    cells = 0

    def opened(name: str) -> TextIO:
        nonlocal cells
        if _count(archive, name, b"\n") > MOST_ROWS:
            raise ValueError(f"one of its tables has more than {MOST_ROWS:,} rows")
        cells += (own := _count(archive, name, b",\n"))
        if cells > MOST_CELLS or archive.getinfo(name).file_size > _LONGEST_CELL * (own + 1):
            raise ValueError(f"its tables have more than {MOST_CELLS:,} cells, or cells that are no numbers")
        return io.TextIOWrapper(archive.open(name), encoding="utf-8")

    return opened
