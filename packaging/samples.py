"""Small files in the formats that Mintrop reads but does not write, made with the standard library alone."""

import struct
import zipfile
from collections.abc import Sequence
from pathlib import Path

_SAMPLES = [0] * 40 + [1, 2, 1, -1, -2, -1] * 10
_IBM = {0: 0, 1: 0x41100000, 2: 0x41200000, -1: 0xC1100000, -2: 0xC1200000}
_SCHEMAS = "http://schemas.openxmlformats.org"
_SHEETS = f"{_SCHEMAS}/spreadsheetml/2006/main"
_RELATIONS = f"{_SCHEMAS}/officeDocument/2006/relationships"
_SHEET_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml"


def _header(size: int, fields: dict[int, tuple[str, float]]) -> bytes:
    """Big-endian fields, each at its byte counted from 1."""
    header = bytearray(size)
    for byte, (kind, value) in fields.items():
        struct.pack_into(f">{kind}", header, byte - 1, value)
    return bytes(header)


def write_segy(path: Path) -> None:
    """Twelve traces of IBM floats, 2 m apart."""
    data = _header(3600, {3217: ("H", 1000), 3221: ("H", len(_SAMPLES)), 3225: ("H", 1)})
    for channel in range(1, 13):
        data += _header(240, {9: ("i", 1), 13: ("i", channel), 81: ("i", 2 * channel), 115: ("H", len(_SAMPLES))})
        data += struct.pack(f">{len(_SAMPLES)}I", *(_IBM[sample] for sample in _SAMPLES))
    path.write_bytes(data)


def write_miniseed(path: Path) -> None:
    """One block of 32-bit integers at 1000 Hz."""
    start = struct.pack(">HHBBBxH", 2020, 1, 0, 0, 0, 0)
    counts = struct.pack(">Hhh3xBiHH", len(_SAMPLES), 1000, 1, 1, 0, 64, 48)
    header = b"000001D TEST   GPZXX" + start + counts + struct.pack(">HHBBBx", 1000, 0, 3, 1, 9)
    path.write_bytes((header.ljust(64, b"\0") + struct.pack(f">{len(_SAMPLES)}i", *_SAMPLES)).ljust(512, b"\0"))


def write_sac(path: Path) -> None:
    """One trace at 1000 Hz."""
    start = {281: ("i", 2020), 285: ("i", 1)}
    header = _header(440, {1: ("f", 0.001), **start, 305: ("i", 6), 317: ("i", len(_SAMPLES)), 341: ("i", 1)})
    path.write_bytes(header + b"-12345  " * 24 + struct.pack(f">{len(_SAMPLES)}f", *_SAMPLES))


def write_workbook(path: Path, headings: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    """An .xlsx workbook of one sheet: a row of headings, then rows of numbers."""
    cells = ["".join(f'<c t="inlineStr"><is><t>{heading}</t></is></c>' for heading in headings)]
    cells += ["".join(f"<c><v>{number}</v></c>" for number in row) for row in rows]
    parts = {
        "[Content_Types].xml": f'<Types xmlns="{_SCHEMAS}/package/2006/content-types">'
        f'<Override PartName="/xl/workbook.xml" ContentType="{_SHEET_TYPE}.sheet.main+xml"/></Types>',
        "xl/workbook.xml": f'<workbook xmlns="{_SHEETS}" xmlns:r="{_RELATIONS}">'
        '<sheets><sheet name="Picks" sheetId="1" r:id="picks"/></sheets></workbook>',
        "xl/_rels/workbook.xml.rels": f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">'
        f'<Relationship Id="picks" Type="{_RELATIONS}/worksheet" Target="picks.xml"/></Relationships>',
        "xl/picks.xml": f'<worksheet xmlns="{_SHEETS}"><sheetData><row>{"</row><row>".join(cells)}</row>'
        "</sheetData></worksheet>",
    }
    with zipfile.ZipFile(path, "w") as archive:
        for name, text in parts.items():
            archive.writestr(name, text)


def write_level_terrain(path: Path) -> None:
    """A TIFF of 2 by 2 elevations, with a world file that spreads them over a whole UTM zone."""
    tags = {256: 2, 257: 2, 258: 32, 259: 1, 262: 1, 273: 8, 278: 2, 279: 16, 339: 3}
    entries = b"".join(struct.pack("<HHII", tag, 4, 1, value) for tag, value in tags.items())
    path.write_bytes(struct.pack("<2sHI4fH", b"II", 42, 24, *[200.0] * 4, len(tags)) + entries + bytes(4))
    path.with_suffix(".tfw").write_text("1e6\n0\n0\n-1e7\n0\n1e7\n")
