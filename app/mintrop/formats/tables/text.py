"""Text files in any encoding and with any line ending."""

import codecs
import re
from pathlib import Path

from mintrop.formats.loaded import Loaded, reading
from mintrop.messages.message import Message
from mintrop.survey.errors import MintropError

LARGEST_TEXT = 64 * 2**20
"""The size in bytes of the largest table or pick file."""

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_WESTERN = "cp1252"
_CODE_PAGES = [*(f"cp{page}" for page in (*range(1250, 1259), 874, 932, 949, 950)), "gb18030"]
_SAMPLE = 2**14


def read_bytes(path: Path, limit: int = LARGEST_TEXT) -> bytes:
    """The content of an ordinary file that is neither empty nor larger than `limit`."""
    with reading(path):
        size = path.stat().st_size
        if not path.is_file():
            raise MintropError(f"{path} is not a file.")
        if size > limit:
            raise MintropError(f"{path.name} holds {size / 2**20:.0f} MB; the limit is {limit // 2**20} MB.")
        if not size:
            raise MintropError(f"{path.name} is empty.")
        return path.read_bytes()


def read_text(path: Path) -> Loaded[str]:
    """The text of a file."""
    return decode(read_bytes(path), path.name)


def peek_bytes(path: Path, count: int = _SAMPLE) -> bytes:
    """The start of a file; nothing if it cannot be read."""
    try:
        if not path.is_file():
            return b""
        with path.open("rb") as file:
            return file.read(count)
    except OSError:
        return b""


def peek_text(path: Path, count: int = _SAMPLE) -> str:
    """The whole lines in the first `count` bytes of a file; nothing if it is not readable text."""
    start = peek_bytes(path, count)
    try:
        text = decode(start, path.name).value if start else ""
    except MintropError:
        return ""
    return text if len(start) < count else "\n".join(split_lines(text)[:-1])


def decode(data: bytes, name: str) -> Loaded[str]:
    """Decode by the byte-order mark, else as UTF-16 or UTF-8 if it is, else in the likeliest Windows code page."""
    encoding = _unicode_encoding(data)
    guess = encoding or _code_page(data)
    text = data.decode(guess, errors="replace").replace("\ufeff", "").rstrip("\0\x1a")
    if "\0" in text:
        raise MintropError(f"{name} is not a text file, or is damaged.")
    if encoding and "\ufffd" in text:
        return Loaded(text, (Message("damaged_characters", file=name),))
    if encoding:
        return Loaded(text)
    return Loaded(text, (Message("code_page", file=name, page=guess),))


def split_lines(text: str) -> list[str]:
    """The lines as an editor counts them."""
    return re.split(r"\r*\n|\r", text)


def _unicode_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even = data[:_SAMPLE:2]
    odd = data[1:_SAMPLE:2]
    if abs(even.count(0) - odd.count(0)) > len(even) / 2:
        return "utf-16-le" if odd.count(0) > even.count(0) else "utf-16-be"
    text = data.decode("utf-8", errors="replace")
    broken = text.rstrip("\ufffd").count("\ufffd")  # a sample may end inside a character
    sound = len(text) - len(text.encode("ascii", errors="ignore")) - text.count("\ufffd")
    return "utf-8" if 4 * broken <= sound and (sound or data.isascii()) else None


def _code_page(data: bytes) -> str:
    """Accented letters that stand alone say too little for statistics, and are taken as Western."""
    if b"\0" in data or not re.search(rb"[\x80-\xff]{3}", data):
        return _WESTERN
    from charset_normalizer import from_bytes

    wording = b"\n".join(
        dict.fromkeys(re.findall(rb"[^\x00-\x2f]+", data[: 16 * _SAMPLE].translate(None, b"0123456789")))
    )
    best = from_bytes(wording, cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else _WESTERN
