"""The ground and a horizon as triangulated surfaces in LandXML 1.2."""

from datetime import datetime
from pathlib import Path
from xml.etree.ElementTree import Element, SubElement, indent, tostring

import numpy as np

from mintrop import __version__
from mintrop.formats.exports.maps.contents import MapContents
from mintrop.formats.maps import systems
from mintrop.formats.names import plain_text
from mintrop.formats.output import assembling
from mintrop.numerics.arrays import Bools, Ints
from mintrop.survey.units import FOOT, Units


def write_landxml(contents: MapContents, path: Path) -> None:
    """The ground, the horizon and both edges of its band. A point is northing, easting, elevation."""
    now = datetime.now()
    root = Element("LandXML", xmlns="http://www.landxml.org/schema/LandXML-1.2", version="1.2")
    root.attrib |= {"date": f"{now:%Y-%m-%d}", "time": f"{now:%H:%M:%S}"}
    _add_units(SubElement(root, "Units"), contents)
    if contents.crs:
        name = systems.system(contents.crs).name
        SubElement(root, "CoordinateSystem", name=name, epsgCode=contents.crs.partition(":")[2])
    SubElement(root, "Project", name=plain_text(contents.name), desc=plain_text(" ".join(contents.notes)))
    SubElement(root, "Application", name="Mintrop", version=__version__)
    surface = contents.surface
    known = np.isfinite(surface.elevation)
    faces = _triangles(known)
    surfaces = SubElement(root, "Surfaces")
    depths = {"Ground": 0 * surface.depth, "Horizon": surface.depth}
    for name, depth in (depths | {"Horizon, shallow limit": surface.low, "Horizon, deep limit": surface.high}).items():
        definition = SubElement(SubElement(surfaces, "Surface", name=name), "Definition", surfType="TIN")
        points = SubElement(definition, "Pnts")
        rows = contents.points(surface.grid.nodes[known], (surface.ground - depth)[known])
        for number, (east, north, level) in enumerate(rows.tolist(), 1):
            SubElement(points, "P", id=str(number)).text = f"{north:.3f} {east:.3f} {level:.3f}"
        listed = SubElement(definition, "Faces")
        for face in faces.tolist():
            SubElement(listed, "F").text = " ".join(map(str, face))
    indent(root, "")
    with assembling(path) as file:
        file.write(tostring(root, "utf-8", xml_declaration=True))


def _add_units(parent: Element, contents: MapContents) -> None:
    if contents.map_units is Units.METRES:
        names = {"linearUnit": "meter", "areaUnit": "squareMeter", "volumeUnit": "cubicMeter"}
        SubElement(parent, "Metric", names, temperatureUnit="celsius", pressureUnit="milliBars")
    else:
        foot = "USSurveyFoot" if contents.crs and systems.true_unit(contents.crs) > FOOT + 1e-9 else "foot"
        names = {"linearUnit": foot, "areaUnit": "squareFoot", "volumeUnit": "cubicYard"}
        SubElement(parent, "Imperial", names, temperatureUnit="fahrenheit", pressureUnit="inchHG")


def _triangles(known: Bools) -> Ints:
    """Two triangles for each cell, anticlockwise, as far as their nodes are known. The known nodes count from 1."""
    number = np.where(known, np.cumsum(known).reshape(known.shape), 0)
    lower = number[:-1, :-1], number[:-1, 1:], number[1:, 1:]
    upper = number[:-1, :-1], number[1:, 1:], number[1:, :-1]
    faces = np.stack([np.stack(lower, -1), np.stack(upper, -1)]).reshape(-1, 3)
    return faces[faces.all(axis=1)]
