"""The names of files, as different systems and old memory cards spell them."""

import os
import re
import unicodedata
from functools import lru_cache
from pathlib import Path, PureWindowsPath

LONGEST_WINDOWS_PATH = 260
"""Windows finds no file with a path of so many characters, unless long paths are switched on."""

_UNDECODED = re.compile("[\udc80-\udcff]")
_NOT_IN_XML = re.compile("[\x00-\x09\x0b-\x1f\x7f\ufffe\uffff]")
_RESERVED = re.compile(r'(?i)^(con|prn|aux|nul|(com|lpt)[1-9¹²³]|con(in|out)\$) *(\.|$)|[<>:"|?*\x00-\x1f]|[. ]$')


def is_reserved(name: str) -> bool:
    """Whether Windows keeps this name for a device, or allows no file to have it."""
    return bool(_RESERVED.search(name))


def file_stem(text: str) -> str:
    """A name for a file that every system allows, made of the user's text."""
    stem = "".join(letter if letter.isalnum() or letter in " -_" else "_" for letter in text)[:100].strip() or "line"
    return stem + "_" * is_reserved(stem)


def decoded(text: str) -> str:
    """Text in which the bytes of a name that were not UTF-8 are taken as Western letters."""
    letters = _UNDECODED.sub(lambda found: bytes([ord(found[0]) - 0xDC00]).decode("cp1252", "replace"), text)
    return letters.encode("utf-8", "replace").decode()


def readable(text: str) -> str:
    """Text that any font can be given: decoded, and with its accents composed."""
    return text if text.isascii() else unicodedata.normalize("NFC", decoded(text))


def plain_text(text: str) -> str:
    """Readable text without the characters that no figure, drawing or document can hold. Line breaks stay."""
    return _NOT_IN_XML.sub(" ", readable(text))


@lru_cache(maxsize=4096)
def name_key(name: str) -> str:
    """What the names of one file share, whatever their folder, letter case and form of accents."""
    return readable(PureWindowsPath(name).name).casefold()


def real_path(path: Path) -> Path:
    """The path without links; or as it is, where Windows cannot follow it, as on some network and RAM drives."""
    try:
        return Path(os.path.realpath(path))
    except OSError:
        return Path(os.path.normpath(path.absolute()))
