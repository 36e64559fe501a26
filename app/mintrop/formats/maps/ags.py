"""Boreholes from AGS 4 and AGS 3 files. Many break the rules, so what can be read is kept and the rest is named."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from mintrop.formats.loaded import Loaded
from mintrop.formats.maps import systems
from mintrop.formats.tables.strata import with_guessed_rock_head
from mintrop.formats.tables.text import decode, peek_text, read_bytes, split_lines
from mintrop.messages.message import Message
from mintrop.messages.quantities import Ordinal
from mintrop.survey.boreholes import Boreholes
from mintrop.survey.errors import MintropError
from mintrop.survey.units import FOOT

GRIDS = {"OSGB": "EPSG:27700", "OSGB36": "EPSG:27700", "OSI": "EPSG:29903", "ITM": "EPSG:2157"}
"""The systems of the standard's codes for LOCA_GREF."""
_OPENING = re.compile(r'^\s*"?(GROUP"?\s*,\s*"?\w{4}|\*\*\??\w{4})', re.MULTILINE)
_KEYWORD = re.compile(r'\s*"?(GROUP|HEADING|UNIT|TYPE|DATA)"?\s*,', re.IGNORECASE)
_CELL = re.compile(r'\s*"(.*?)"\s*(?:,(?=\s*"|\s*,|\s*$|[-\d.]+\s*(?:,|$))|$)|\s*([^,]*)(?:,|$)', re.DOTALL)
"""A quote ends a cell only before the next cell, since descriptions have stray ones, as for inches."""
_LONGEST_ROW = 50_000
_WANTED = ("LOCA", "HOLE", "GEOL", "WSTG", "WSTK", "WSTD")


@dataclass
class _Row:
    """The cells of a data row and their units by heading, and its line in the file."""

    line: int
    cells: dict[str, str]
    units: dict[str, str]

    @property
    def hole(self) -> str:
        return self.text("LOCA_ID", "HOLE_ID")

    def text(self, *headings: str) -> str:
        """The first of these cells that is not empty, on one line."""
        return next((text for each in headings if (text := " ".join(self.cells.get(each, "").split()))), "")

    def number(self, *headings: str) -> float:
        """The first of these cells that is a length, in metres; NaN if none is."""
        for heading in headings:
            if found := re.fullmatch(r"([-+]?(?:\d+[.,]?\d*|\.\d+)) ?(?:m\w*|[EN])?", self.text(heading)):
                unit = {"ft": FOOT, "feet": FOOT, "foot": FOOT, "mm": 1e-3, "cm": 1e-2}.get(
                    self.units.get(heading, "").lower(), 1.0
                )
                return float(found[1].replace(",", ".")) * unit
        return np.nan

    def degrees(self, heading: str) -> float:
        """An angle that is written as 51:28:52.498 or as a decimal."""
        text = self.text(heading).upper()
        parts = [float(each) for each in re.findall(r"\d+\.?\d*", text)[:3]]
        sign = -1 if re.search("[-WS]", re.sub(r"(M\s*[\d.]+)S", r"\1", text)) else 1  # that S is for seconds
        return sign * sum(part / 60**place for place, part in enumerate(parts)) if parts else np.nan


@dataclass
class _Group:
    name: str = ""
    headings: list[str] = field(default_factory=list)
    units: dict[str, str] = field(default_factory=dict)
    rows: list[_Row] = field(default_factory=list)


def is_ags(path: Path) -> bool:
    """Whether a file has the rows with which AGS groups open."""
    return path.suffix.lower() == ".ags" or bool(_OPENING.search(peek_text(path)))


def _cells(row: str) -> list[str]:
    cells = []
    row = row[:_LONGEST_ROW]
    place = 0
    while place < len(row) and (found := _CELL.match(row, place)):
        cells.append(found[2].strip().strip('"') if found[1] is None else found[1].replace('""', '"'))
        place = found.end()
    return cells


def _rows(text: str) -> Iterator[tuple[int, str]]:
    """Each row with its line number. A line that cannot start a row continues the one above."""
    keyworded = bool(re.search(r'^\s*"?HEADING"?\s*,', text, re.MULTILINE))
    start = 0
    parts: list[str] = []
    for number, line in enumerate(split_lines(text), 1):
        if not line.strip(" \t,"):
            continue
        unclosed = bool(parts) and parts[0].startswith('"') and not re.search(r'[^,]"[\s,]*$', parts[-1][-200:])
        opens = _KEYWORD.match(line) if keyworded else not unclosed or re.match(r'\s*"[^",]+"\s*(,|$)', line)
        if opens and parts:
            yield start, " ".join(parts)
            parts = []
        start = start if parts else number
        parts.append(line.strip())
    if parts:
        yield start, " ".join(parts)


def _groups(text: str) -> Iterator[_Group]:
    group = _Group()
    for number, row in _rows(text):
        opening = _OPENING.match(row)
        if not (opening or group.name in _WANTED):
            continue
        cells = _cells(row)
        first = cells[0].upper()
        if opening:
            yield group
            group = _Group((cells[1] if first == "GROUP" else first).strip("*? ").upper())
        elif first == "HEADING" or (first.startswith("*") and not group.rows):
            group.headings += [cell.strip("*? ").upper() for cell in cells if cell or first == "HEADING"]
        elif first in ("UNIT", "<UNITS>") or (group.units and len(group.units) < len(group.headings) and not first):
            group.units.update(zip(group.headings[len(group.units) :], cells, strict=False))
        elif first == "<CONT>" and group.rows:
            above = group.rows[-1].cells
            for heading, cell in zip(group.headings[1:], cells[1:], strict=False):
                above[heading] = above.get(heading, "") + cell
        elif first != "TYPE" and any(cells[1:]):
            group.rows.append(_Row(number, dict(zip(group.headings, cells, strict=False)), group.units))
    yield group


def read_ags(path: Path) -> Loaded[tuple[Boreholes, str]]:
    """The strata of every hole with a guess at its rock head, and the system that the file names, if any."""
    text = decode(read_bytes(path).replace(b"\0" * 3, b""), path.name)
    rows: dict[str, list[_Row]] = {name: [] for name in _WANTED}
    for group in _groups(text.value):
        rows.get(group.name, []).extend(group.rows)
    holes = {row.hole: row for row in rows["LOCA"] + rows["HOLE"] if row.hole}
    strata = [row for row in rows["GEOL"] if row.hole and row.number("GEOL_TOP") >= 0]
    if not strata:
        cause = "its GEOL group has no row with a hole and a depth" if rows["GEOL"] else "it has no GEOL group"
        raise MintropError(f"{path.name} gives no strata: {cause}.")
    order = {name: place for place, name in enumerate(dict.fromkeys(row.hole for row in strata))}
    strata.sort(key=lambda row: (order[row.hole], row.number("GEOL_TOP")))
    top, base = (np.array([row.number(heading) for row in strata]) for heading in ("GEOL_TOP", "GEOL_BASE"))
    places = [holes.get(row.hole, _Row(0, {}, {})) for row in strata]
    positions, crs = _positions(places)
    listed = rows["LOCA"] + rows["HOLE"]
    points = _positions(listed)[0]
    last = dict(zip((row.hole for row in listed), points, strict=True))
    twice = tuple({row.hole: 0 for row, point in zip(listed, points, strict=True) if abs(point - last[row.hole]) > 0.1})
    positions[np.isin([row.hole for row in strata], twice)] = complex(np.nan, np.nan)
    strikes: dict[str, float] = {}
    for row in rows["WSTG"] + rows["WSTK"] + rows["WSTD"]:
        strikes[row.hole] = np.fmin(strikes.get(row.hole, np.nan), row.number("WSTG_DPTH", "WSTK_DEP"))
    found = Boreholes(
        np.array([row.hole for row in strata]),
        top=top,
        base=np.where(base >= top, base, np.nan),
        description=np.array([row.text("GEOL_DESC", "GEOL_GEOL", "GEOL_LEG") for row in strata]),
        easting=positions.real,
        northing=positions.imag,
        level=np.array([row.number("LOCA_GL", "HOLE_GL") or np.nan for row in places]),
        water=np.array([strikes.get(row.hole, np.nan) for row in strata]),
    )
    notes = list(text.notes)
    if unread := {row.line for row in rows["GEOL"]} - {row.line for row in strata}:
        notes.append(Message("ags_rows_unread", path.name, lines=tuple(map(Ordinal, unread))))
    if upturned := [strata[place].line for place in np.flatnonzero(base < top)]:
        notes.append(Message("ags_bases", path.name, lines=tuple(map(Ordinal, upturned))))
    if twice:
        notes.append(Message("ags_twice", path.name, names=twice))
    if empty := tuple(name for name in holes if name not in order):
        notes.append(Message("ags_without_strata", path.name, names=empty))
    return Loaded((with_guessed_rock_head(found), crs), tuple(notes))


def _positions(places: list[_Row]) -> tuple[np.ndarray, str]:
    """From the national grid, or else from degrees, or else from the local grid. Zeros are no position."""
    grids = {GRIDS.get(row.text("LOCA_GREF").upper(), "") for row in places if row.text("LOCA_GREF")}
    national, local = (
        [complex(row.number(f"LOCA_{x}", f"HOLE_{x}"), row.number(f"LOCA_{y}", f"HOLE_{y}")) for row in places]
        for x, y in (("NATE", "NATN"), ("LOCX", "LOCY"))
    )
    degrees = [complex(row.degrees("LOCA_LON"), row.degrees("LOCA_LAT")) for row in places]
    for given, crs in ((national, grids.pop() if len(grids) == 1 else ""), (degrees, systems.DEGREES), (local, "")):
        points = np.array(given)
        if (known := np.isfinite(points) & (points != 0)).any():
            if given is national and crs:
                points = np.where(known, points, systems.transformed(np.array(degrees), systems.DEGREES, crs))
                known |= np.isfinite(points) & (np.array(degrees) != 0)
            return np.where(known, points, complex(np.nan, np.nan)), crs
    return np.full(len(places), complex(np.nan, np.nan)), ""
