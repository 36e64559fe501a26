"""The file in which a house style goes from one project to another, and the logo in it."""

import base64
import io
import json
from dataclasses import replace
from pathlib import Path
from typing import TextIO

from mintrop.formats.loaded import reading
from mintrop.formats.output import write_text
from mintrop.project.document import Project
from mintrop.project.file.codec import decode, encode
from mintrop.project.report import HouseStyle
from mintrop.survey.errors import MintropError

SUFFIX = ".json"
MARK = "mintrop_house_style"
VERSION = 1
LARGEST = 8 << 20
LOGO_PIXELS = (900, 360)


def save_house_style(project: Project, path: Path) -> None:
    """Write a project's report layout and the colours of its tomogram."""
    style = HouseStyle(project.report.layout, project.pick_set.appearance.tomogram)
    write_text(path, json.dumps({MARK: VERSION, **encode(style, path.parent)[0]}, indent=1))


def read_house_style(path: Path) -> HouseStyle:
    """A house style as it was saved."""
    with reading(path), path.open("rb") as file:
        content = file.read(LARGEST)
    try:
        values = json.loads(content)
        if values[MARK] <= VERSION:
            style: HouseStyle = decode(values, _no_table, path.parent, HouseStyle)
            logo_size(style.layout.logo)
            return style
    except (ValueError, TypeError, KeyError, RecursionError, MintropError) as error:
        raise MintropError(f"{path.name} is damaged or is not a house style ({error}).") from error
    raise MintropError(f"{path.name} was saved by a newer Mintrop. Update Mintrop to use it.")


def _no_table(name: str) -> TextIO:
    raise KeyError(name)


def with_house_style(project: Project, style: HouseStyle) -> Project:
    """The project in a house style. Its own texts stay."""
    styled = project.with_tomogram_style(**vars(style.tomogram))
    return replace(styled, report=replace(project.report, layout=style.layout))


def read_logo(path: Path) -> str:
    """A picture as a small PNG in base 64, so that a project needs no file beside it."""
    from PIL import Image, ImageOps

    with reading(path):
        content = path.read_bytes()
    try:
        picture = ImageOps.exif_transpose(Image.open(io.BytesIO(content))).convert("RGBA")
    except (OSError, ValueError, Image.DecompressionBombError) as error:
        raise MintropError(
            f"{path.name} cannot be a logo: it is not a whole PNG, JPEG, BMP or TIFF picture."
        ) from error
    picture.thumbnail(LOGO_PIXELS)
    picture.save(small := io.BytesIO(), "PNG")
    return base64.b64encode(small.getvalue()).decode()


def logo_size(logo: str) -> tuple[int, int]:
    """The width and height in pixels of a saved logo; zeros for none."""
    from PIL import Image

    if not logo:
        return 0, 0
    try:
        (picture := Image.open(io.BytesIO(base64.b64decode(logo)), formats=["PNG"])).load()
    except (OSError, ValueError, Image.DecompressionBombError) as error:
        raise MintropError("The report's logo is damaged.", "Choose it again.") from error
    return picture.size
