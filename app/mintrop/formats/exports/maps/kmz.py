"""A job for Google Earth."""

import zipfile
from collections.abc import Iterable, Mapping
from html import escape
from pathlib import Path
from xml.etree.ElementTree import Element, SubElement, tostring

import numpy as np

from mintrop.formats.exports.maps.contents import MapContents
from mintrop.formats.maps import systems
from mintrop.formats.names import plain_text
from mintrop.formats.output import assembling
from mintrop.numerics.arrays import Complexes
from mintrop.survey.errors import MintropError

_STYLES = {"line": ("ff2828c6", 3), "contour": ("ffffffff", 1), "cut": ("ff7f12c2", 3)}
"""Colours are opacity, blue, green and red."""


def require_system(crs: str, path: Path) -> None:
    """Refuse a job on a local grid, which has no longitudes and latitudes."""
    if not crs:
        raise MintropError(f"{path.name} cannot be written: the job has no coordinate system.", "Choose one first.")


def write_kmz(contents: MapContents, path: Path, pictures: Mapping[str, bytes]) -> None:
    """Lines, boreholes, depth contours and the cut, on the ground. A line's balloon has its PNG among `pictures`."""
    require_system(contents.crs, path)
    units = contents.map_units
    root = Element("kml", xmlns="http://www.opengis.net/kml/2.2")
    document = _named(root, "Document", contents.name, _paragraphs(contents.notes))
    for name, (colour, width) in _STYLES.items():
        style = SubElement(SubElement(document, "Style", id=name), "LineStyle")
        SubElement(style, "color").text = colour
        SubElement(style, "width").text = str(width)

    def place(folder: Element, name: str, html: str, style: str, points: Complexes) -> None:
        mark = _named(folder, "Placemark", name, html)
        if style:
            SubElement(mark, "styleUrl").text = f"#{style}"
        shape = SubElement(mark, "LineString" if style else "Point")
        if style:
            SubElement(shape, "tessellate").text = "1"
        degrees = systems.transformed(points, contents.crs, systems.DEGREES)
        SubElement(shape, "coordinates").text = " ".join(f"{each.real:.8f},{each.imag:.8f}" for each in degrees)

    files = {name: f"sections/{number}.png" for number, name in enumerate(pictures, 1)}
    folder = _named(document, "Folder", "Lines")
    for line in contents.lines:
        image = f'<img src="{files[line.name]}" width="800"/>' if line.name in files else ""
        place(folder, line.name, image, "line", line.positions)
    holes = contents.holes
    folder = _named(document, "Folder", "Boreholes")
    for row in holes.first_rows:
        log = holes.take(holes.name == holes.name[row])
        strata = (
            f"{top / units.metres:.2f} {units}: {words}" for top, words in zip(log.top, log.description, strict=True)
        )
        place(folder, str(holes.name[row]), _paragraphs(strata), "", holes.positions[[row]])
    folder = _named(document, "Folder", "Depth contours")
    for level, points in contents.depth_contours:
        place(folder, f"{level / units.metres:g} {units} deep", "", "contour", points)
    if len(contents.cut):
        corners = contents.cut @ np.array([1, 1j, 0])
        place(document, "Cut", "", "cut", np.append(corners, corners[0]))
    with assembling(path) as file, zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("doc.kml", tostring(root, "utf-8", xml_declaration=True))
        for name, picture in pictures.items():
            archive.writestr(files[name], picture, zipfile.ZIP_STORED)


def _paragraphs(texts: Iterable[str]) -> str:
    """A description is HTML, so its text is escaped once for that and again for the XML."""
    return "".join(f"<p>{escape(plain_text(text))}</p>" for text in texts)


def _named(parent: Element, tag: str, name: str, html: str = "") -> Element:
    element = SubElement(parent, tag)
    SubElement(element, "name").text = plain_text(name)
    if html:
        SubElement(element, "description").text = html
    return element
