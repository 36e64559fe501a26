"""What every exported figure shares: its style, its text, and how it is saved."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path

import matplotlib as mpl
from matplotlib import font_manager
from matplotlib.figure import Figure

from mintrop.formats.output import replacing

INK, MUTED, PAPER = "#1B1F24", "#57606A", "#FFFFFF"
_OTHER_SCRIPTS = ("Noto Sans CJK JP", "Noto Sans CJK SC", "Microsoft YaHei", "Hiragino Sans", "Arial Unicode MS")
_DRAWING = threading.RLock()  # Matplotlib's settings are global


@cache
def _fonts() -> list[str]:
    installed = {font.name for font in font_manager.fontManager.ttflist}
    return ["DejaVu Sans", *(name for name in _OTHER_SCRIPTS if name in installed)]


@contextmanager
def house_style() -> Iterator[None]:
    """Draw and save figures inside this. Text is never read as mathematics."""
    settings = {
        "text.parse_math": False,
        "text.usetex": False,
        "font.family": _fonts(),
        "font.size": 9,
        "text.color": INK,
        "axes.edgecolor": INK,
        "axes.linewidth": 0.7,
        "axes.formatter.useoffset": False,
        "xtick.minor.visible": True,
        "ytick.minor.visible": True,
        "legend.frameon": False,
        "legend.fontsize": 8,
        "pdf.fonttype": 42,
        "svg.fonttype": "none",
    }
    with _DRAWING, mpl.rc_context(settings):  # type: ignore[arg-type]
        yield


def save_figure(figure: Figure, path: Path, dpi: int = 300) -> None:
    """Save as PNG, SVG or PDF, by the extension."""
    with house_style(), replacing(path) as temporary:
        figure.savefig(temporary, format=path.suffix[1:].lower(), dpi=dpi, facecolor=PAPER)
