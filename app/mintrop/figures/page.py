"""What every exported figure shares: its style, its text, and how it is saved."""

import io
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path

import matplotlib as mpl
from matplotlib import font_manager
from matplotlib.figure import Figure
from matplotlib.ft2font import FT2Font
from matplotlib.text import Text

from mintrop.formats.names import plain_text
from mintrop.formats.output import assembling
from mintrop.messages.message import Message
from mintrop.survey.errors import MintropError

INK = "#1B1F24"
MUTED = "#57606A"
PAPER = "#FFFFFF"
FONT = "DejaVu Sans"
MOST_PIXELS = 150e6
_NOT_OF_STYLE = ("backend", "backend_fallback", "interactive")
_DRAWING = threading.RLock()  # Matplotlib's settings are global


@cache
def _letters(font_file: str) -> frozenset[int]:
    try:
        return frozenset(font_manager.get_font(font_file).get_charmap())
    except (OSError, RuntimeError):
        return frozenset()


@cache
def _installed_fonts() -> list[font_manager.FontEntry]:
    """Matplotlib lists the fonts once, and would miss those installed since."""
    fonts = list(font_manager.fontManager.ttflist)
    for path in sorted(set(font_manager.findSystemFonts()) - {font.fname for font in fonts}):
        with suppress(OSError, RuntimeError, NotImplementedError):
            fonts.append(font_manager.ttfFontProperty(FT2Font(path)))
    return fonts


@cache
def _font_with(letter: str) -> str | None:
    """An installed font that has a letter; the usual one if that has it."""
    if ord(letter) in _letters(str(font_manager.findfont(FONT))):
        return FONT
    return next((font.name for font in fonts_with(letter)), None)


def fonts_with(letter: str) -> Iterator[font_manager.FontEntry]:
    """The installed fonts that have a letter, the plainest first."""
    fonts = [font for font in _installed_fonts() if font.style == "normal" and "Last Resort" not in font.name]
    fonts.sort(key=lambda font: ("Sans" not in font.name, font.weight != 400, font.name))
    return (font for font in fonts if ord(letter) in _letters(font.fname))


def find_fonts(figure: Figure) -> tuple[Message, ...]:
    """Give texts in other scripts the fonts that they need. Returns a note if this computer has none.

    Call it inside `house_style`, which takes those fonts off Matplotlib's list again.
    """
    missing = set[str]()
    for text in figure.findobj(Text):
        if (plain := plain_text(text.get_text())) != text.get_text():
            text.set_text(plain)
        if not text.get_text().isascii():
            fonts = {letter: _font_with(letter) for letter in text.get_text() if letter.isprintable()}
            if set(fonts.values()) - {FONT}:
                font_manager.fontManager.ttflist = list(_installed_fonts())
            text.set_fontfamily(list(dict.fromkeys([FONT, *filter(None, fonts.values())])))
            missing |= {letter for letter, font in fonts.items() if font is None}
    note = Message("no_font", letters="".join(sorted(missing))[:20])
    return (note,) * bool(missing)


@contextmanager
def house_style() -> Iterator[None]:
    """Draw and save figures inside this. Text is never read as mathematics.

    The user's own settings of Matplotlib do not hold inside, and hold again after it.
    """
    settings = {
        "text.parse_math": False,
        "text.usetex": False,
        "font.family": FONT,
        "font.size": 9,
        "text.color": INK,
        "axes.edgecolor": INK,
        "axes.linewidth": 0.7,
        "axes.formatter.useoffset": False,
        "axes.formatter.limits": (-5, 9),
        "xtick.minor.visible": True,
        "ytick.minor.visible": True,
        "hatch.linewidth": 0.5,
        "legend.frameon": False,
        "legend.fontsize": 8,
        "pdf.fonttype": 42,
        "svg.fonttype": "none",
    }
    defaults = {name: mpl.rcParamsDefault[name] for name in mpl.rcParamsDefault if name not in _NOT_OF_STYLE}
    with _DRAWING, mpl.rc_context({**defaults, **settings}), warnings.catch_warnings():  # type: ignore[dict-item]
        warnings.filterwarnings("ignore", "Glyph .* missing")  # `find_fonts` says so
        fonts = font_manager.fontManager.ttflist
        try:
            yield
        finally:
            font_manager.fontManager.ttflist = fonts


def save_figure(figure: Figure, path: Path, dpi: int = 300) -> tuple[Message, ...]:
    """Save as PNG, SVG or PDF, by the extension. Returns notes on what could not be drawn."""
    if path.suffix.lower() == ".png" and (pixels := figure.get_size_inches().prod() * dpi**2) > MOST_PIXELS:
        raise MintropError(
            f"{path.name} would have {pixels / 1000000.0:.0f} million pixels.", "Lower the resolution, or use PDF."
        )
    with house_style(), assembling(path) as content:
        notes = find_fonts(figure)
        figure.savefig(content, format=path.suffix[1:].lower(), dpi=dpi, facecolor=PAPER)
    return notes


def png_of(figure: Figure, width: int) -> bytes:
    """The figure as a picture of this many pixels across."""
    with house_style():
        find_fonts(figure)
        figure.savefig(picture := io.BytesIO(), format="png", dpi=width / figure.get_figwidth(), facecolor=PAPER)
    return picture.getvalue()
