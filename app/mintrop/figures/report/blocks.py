"""What a report is made of. The PDF and the Word document are both written from these."""

import io
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from matplotlib.figure import Figure

from mintrop.figures.listing import Listing
from mintrop.figures.page import PAPER, find_fonts, house_style
from mintrop.messages.message import Message
from mintrop.numerics.arrays import Floats
from mintrop.survey.units import Units

MARGIN, TURNED_MARGIN = 0.8, 0.6
"""In inches, around an upright page and around one that is turned on its side."""

DPI = 220


_BEFORE_A_UNIT = re.compile(r"(?<=\d) (?=(?:m|ft|ms|s|Hz|%|kg|MPa|GPa)(?![^\W\d²³]))|(?<=±) (?=\d)|(?<=\d) (?=± )")


def unbroken(text: str) -> str:
    """Text in which no line can break between a number and its unit or its error."""
    return _BEFORE_A_UNIT.sub("\N{NO-BREAK SPACE}", text)


@dataclass(frozen=True)
class Title:
    """The head of the first page. `logo` is a PNG, to be drawn `logo_size` inches wide and high."""

    text: str
    kind: str
    company: str
    logo: bytes
    logo_size: tuple[float, float]
    facts: dict[str, str]


@dataclass(frozen=True)
class Heading:
    """That of a part, or at `level` 2 of something in it."""

    text: str
    level: int = 1


@dataclass(frozen=True)
class Paragraph:
    """`lead` goes before the text, in bold."""

    text: str
    bullet: bool = False
    lead: str = ""


@dataclass(frozen=True)
class Facts:
    """Names with their values. Empty ones are left out."""

    values: dict[str, str]


@dataclass(frozen=True, eq=False)
class TableBlock:
    """A listing under its caption. A workbook takes its `numbers`, if those are in another listing."""

    listing: Listing
    units: Units
    caption: str
    numbers: Listing | None = None

    @cached_property
    def columns(self) -> list[tuple[str, list[str], bool]]:
        """The heading, the cells and whether they are words, of each column that has any value."""
        rows = range(len(self.listing))
        return [
            (field.quantity.label(field.name, self.units), cells, isinstance(field.values[0], str))
            for field in self.listing.fields
            if any(cells := [_tick(field.values[row]) or field.text(row, self.units) for row in rows])
        ]


def column_widths(least: Floats, whole: Floats, room: float, largest: float) -> tuple[float, Floats]:
    """The size of a table's letters, and the widths of its columns' text, which fill the `room`. All are in points.

    `least` and `whole` are the widths of each column's longest word and longest cell, in letters one point high.
    """
    size = min(largest, room / least.sum())
    spare = room / size - least.sum()
    widths = size * (least + (whole - least) * min(spare / max((whole - least).sum(), 1e-9), 1))
    return size, widths + (room - widths.sum()) / len(widths)


def _tick(value: object) -> str:
    return ("yes" if value else "no") if isinstance(value, bool | np.bool_) else ""


@dataclass(frozen=True)
class Drawn:
    """A PNG, its width and height in inches, and notes on what it lacks."""

    png: bytes
    size: tuple[float, float]
    notes: tuple[Message, ...]


@dataclass(frozen=True, eq=False)
class Picture:
    """A figure, which is drawn when it is first needed and is printed at its own size."""

    make: Callable[[], Figure]
    caption: str = ""

    @cached_property
    def drawn(self) -> Drawn:
        """The figure as pixels."""
        with house_style():
            notes = find_fonts(figure := self.make())
            figure.savefig(png := io.BytesIO(), format="png", dpi=DPI, facecolor=PAPER)
        return Drawn(png.getvalue(), (figure.get_figwidth(), figure.get_figheight()), notes)


@dataclass(frozen=True)
class NewPage:
    """What follows starts a page, which may be `turned` on its side."""

    turned: bool = False


@dataclass(frozen=True)
class ContentsBlock:
    """The table of contents, which lists the headings of the parts."""


Block = Title | ContentsBlock | Heading | Paragraph | Facts | TableBlock | Picture | NewPage


@dataclass(frozen=True)
class Content:
    """A whole report. `paper` is in inches, and `notes` are for its author."""

    title: str
    author: str
    paper: tuple[float, float]
    blocks: tuple[Block, ...]
    notes: tuple[Message, ...]

    @cached_property
    def captions(self) -> dict[TableBlock | Picture, str]:
        """The caption of each table and figure, with its number."""
        found: dict[TableBlock | Picture, str] = {}
        for kind, name in ((TableBlock, "Table"), (Picture, "Figure")):
            own = (block for block in self.blocks if isinstance(block, TableBlock | Picture) and type(block) is kind)
            found |= {b: f"{name} {n}. {b.caption}" for n, b in enumerate((b for b in own if b.caption), 1)}
        return found
