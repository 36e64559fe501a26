"""The checksum by which a project knows its records."""

import hashlib
from functools import lru_cache
from pathlib import Path

from mintrop.formats.loaded import reading
from mintrop.survey.errors import MintropError


def file_checksum(path: Path) -> str:
    """The SHA-256 of a file, which is read again only if its size or its times have changed."""
    with reading(path):
        status = path.stat()
        if not path.is_file():
            raise MintropError(f"{path} is not a file.")
        return _digest(path, (status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns))


@lru_cache(maxsize=16_384)
def _digest(path: Path, version: tuple[int, ...]) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
