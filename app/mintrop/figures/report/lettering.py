"""The fonts of a PDF, and the user's text in them."""

import unicodedata
from contextlib import suppress
from functools import cache
from itertools import groupby
from xml.sax.saxutils import escape

from matplotlib import font_manager
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFError, TTFont

from mintrop.figures.page import FONT, fonts_with
from mintrop.figures.report.blocks import unbroken
from mintrop.formats.names import plain_text
from mintrop.messages.message import Message

REGULAR, BOLD = "Regular", "Bold"


@cache
def _register() -> None:
    for name, weight in ((REGULAR, "normal"), (BOLD, "bold")):
        pdfmetrics.registerFont(
            TTFont(name, font_manager.findfont(font_manager.FontProperties(family=FONT, weight=weight)))
        )
    pdfmetrics.registerFontFamily(REGULAR, normal=REGULAR, bold=BOLD)


@cache
def _embedded(path: str) -> str | None:
    """The name under which a font file is registered. ReportLab embeds only TrueType outlines."""
    with suppress(TTFError, OSError):
        pdfmetrics.registerFont(TTFont(name := f"Other{len(pdfmetrics.getRegisteredFontNames())}", path))
        return name
    return None


@cache
def _font_of(letter: str) -> str | None:
    """An empty name for a letter of the usual font, and None for one that no font has."""
    if letter.isascii() or ord(letter) in pdfmetrics.getFont(REGULAR).face.charToGlyph:  # type: ignore[attr-defined]
        return ""
    return next(filter(None, (_embedded(font.fname) for font in fonts_with(letter))), None)


class Lettering:
    """Turns text into ReportLab's markup, and remembers what it could not set."""

    def __init__(self) -> None:
        _register()
        self._missing = set[str]()
        self._right_to_left = False

    def marked_up(self, text: str) -> str:
        """Text in which no sign is taken for markup, and each letter has a font that holds it."""
        runs = []
        for font, letters in groupby(unbroken(plain_text(text)), _font_of):
            run = "".join(letters)
            self._missing |= set(run) if font is None else set()
            self._right_to_left |= not run.isascii() and any(unicodedata.bidirectional(c) in ("R", "AL") for c in run)
            runs.append(f'<font name="{font}">{escape(run)}</font>' if font else escape(run))
        return "".join(runs)

    @staticmethod
    def width(text: str) -> float:
        """That of a text in letters one point high."""
        return sum(pdfmetrics.stringWidth("".join(run), font or REGULAR, 1) for font, run in groupby(text, _font_of))

    @property
    def notes(self) -> tuple[Message, ...]:
        """What the author must be told."""
        letters = "".join(sorted(self._missing))[:20]
        missing = Message("no_truetype_font", letters=letters)
        turned = Message("left_to_right")
        return (missing,) * bool(letters) + (turned,) * self._right_to_left
