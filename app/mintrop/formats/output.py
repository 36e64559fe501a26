"""Writing files so that a failure never harms an earlier one, and writing CSV."""

import csv
import errno
import io
import math
import os
import re
import secrets
import shutil
import tempfile
import time
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from mintrop.formats.names import LONGEST_WINDOWS_PATH, decoded, is_reserved, real_path
from mintrop.survey.errors import MintropError

GUARDED_STARTS = ("=", "+", "-", "@", "\t", "\r", "#", "'")
"""Text that starts so gets an apostrophe in front, or it would be taken for a formula or a comment."""

ABANDONED = 3600
"""A temporary file that has not been written to for so many seconds belongs to no running program."""

_ON_WINDOWS = os.name == "nt"
_TEMPORARY = re.compile(r"\.mintrop-[0-9a-f]{12}(\.[^.]*)?")
_NOT_ALLOWED = "it is read-only or open in another program. Close it there, or choose another folder"
_REMEDIES: dict[int | None, str] = {
    errno.ENOSPC: "the disk is full. Free some space, or choose another disk",
    errno.EROFS: "the disk is read-only. Choose another disk",
    errno.EACCES: _NOT_ALLOWED,
    errno.EPERM: _NOT_ALLOWED,
    errno.ENOENT: "its folder does not exist. Create the folder, or choose another",
    errno.EISDIR: "it is a folder. Choose another name",
    errno.ENAMETOOLONG: "the name or its path is too long. Choose a shorter one",
}


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a temporary file with the extension of `path`, which takes its place once it is written whole."""
    _check_name(path)
    target = real_path(path)
    temporary = target.parent / f".mintrop-{secrets.token_hex(6)}{path.suffix}"
    try:
        _check_replaceable(target)
        _clear_abandoned(target.parent)
        temporary.touch(exist_ok=False)
        yield temporary
        with temporary.open("rb+") as file:
            os.fsync(file.fileno())
        with suppress(OSError):  # there may be no earlier file, and memory cards keep no permissions
            shutil.copymode(target, temporary)
        _move(temporary, target)
    except OSError as error:
        raise _not_written(path, error) from error
    finally:
        with suppress(OSError):
            temporary.unlink()


@contextmanager
def assembling(path: Path) -> Iterator[io.BytesIO]:
    """Yield memory whose content replaces `path`. A PDF that is written as it goes hides a full disk."""
    with replacing(path) as temporary:
        yield (content := io.BytesIO())
        temporary.write_bytes(content.getbuffer())


@contextmanager
def writing_folder(path: Path) -> Iterator[Path]:
    """Yield a temporary folder, whose files go into the folder `path` once all are written. That is made if need be."""
    _check_name(path)
    new = not path.exists()
    try:
        path.mkdir(exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".mintrop-", dir=path) as temporary:
            yield Path(temporary)
            _exchange(Path(temporary), path)
    except OSError as error:
        raise _not_written(path, error) from error
    finally:
        with suppress(OSError):  # only an empty folder can be removed
            if new:
                path.rmdir()


def _exchange(made: Path, folder: Path) -> None:
    """Move all files of one folder into another, or none. On Windows one that is open elsewhere cannot be replaced."""
    files = list(made.iterdir())
    (earlier := made / ".earlier").mkdir()
    with ExitStack() as undo:
        for target in (folder / file.name for file in files):
            try:
                _check_replaceable(target)
                if target.exists():
                    _move(target, earlier / target.name)
                    undo.callback((earlier / target.name).replace, target)
            except OSError as error:
                raise _not_written(target, error) from error
        for file in files:
            _move(file, folder / file.name)
        undo.pop_all()


def _move(source: Path, target: Path) -> None:
    """Rename a file. On Windows a virus scanner or a backup may hold it for a moment."""
    for wait in (0.05, 0.15, 0.4) if _ON_WINDOWS else ():
        with suppress(PermissionError):
            source.replace(target)
            return
        time.sleep(wait)
    source.replace(target)


def _check_name(path: Path) -> None:
    """Windows would write to a device or to a hidden stream of another file, or drop the end of the name."""
    if _ON_WINDOWS and path.name != ".." and is_reserved(path.name):
        raise MintropError(f"{path} cannot be written: Windows allows no file that name.", "Choose another name.")


def _not_written(path: Path, error: OSError) -> MintropError:
    if _ON_WINDOWS and error.errno == errno.ENOENT and len(str(error.filename)) >= LONGEST_WINDOWS_PATH:
        error = OSError(errno.ENAMETOOLONG, "too long")
    remedy = _REMEDIES.get(error.errno, f"{error.strerror or error}. Try another folder")
    return MintropError(f"{path} cannot be written: {remedy}.")


def _clear_abandoned(folder: Path) -> None:
    """Remove the temporary files of writes that were killed."""
    with suppress(OSError):
        for path in folder.glob(".mintrop-*"):
            with suppress(OSError):
                if _TEMPORARY.fullmatch(path.name) and time.time() - path.lstat().st_mtime > ABANDONED:
                    path.unlink()


def _check_replaceable(target: Path) -> None:
    """Renaming would get round a file's write protection, and would remove a device or a pipe."""
    if target.is_dir():
        raise OSError(errno.EISDIR, "a folder")
    if target.exists() and not target.is_file():
        raise OSError(errno.EINVAL, "it is not an ordinary file")
    if target.exists() and not os.access(target, os.W_OK):
        raise OSError(errno.EACCES, "write-protected")


def write_text(path: Path, text: str) -> None:
    """Write UTF-8. Text beyond ASCII gets the byte-order mark by which spreadsheets know the encoding."""
    with replacing(path) as temporary:
        temporary.write_bytes(text.encode("ascii") if text.isascii() else decoded(text).encode("utf-8-sig"))


def number_text(value: float) -> str:
    """Up to ten significant digits, which keeps a northing to the millimetre. Empty if not finite."""
    return f"{value + 0.0:.10g}" if math.isfinite(value) else ""


def csv_text(columns: Mapping[str, ArrayLike], delimiter: str = ",") -> str:
    """A header and the rows of equally long columns."""
    text = io.StringIO()
    writer = csv.writer(text, delimiter=delimiter, lineterminator="\n")
    writer.writerow(map(_guarded, columns))
    writer.writerows(zip(*map(_cells, columns.values()), strict=True))
    return text.getvalue()


def write_csv(path: Path, columns: Mapping[str, ArrayLike]) -> None:
    """Write equally long columns under their names."""
    write_text(path, csv_text(columns))


def _cells(values: ArrayLike) -> list[str]:
    array = np.asarray(values)
    if array.dtype.kind == "f":
        return [number_text(value) for value in array.tolist()]
    if array.dtype.kind in "biu":
        return [str(int(value)) for value in array.tolist()]
    return [_guarded(str(value)) for value in array.tolist()]


def _guarded(text: str) -> str:
    return f"'{text}" if text.startswith(GUARDED_STARTS) else text
