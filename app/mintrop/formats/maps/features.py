"""Named points, lines and outlines from GPX, KML, KMZ and shapefiles."""

import io
import re
import struct
import zipfile
import zlib
from collections.abc import Iterator
from enum import Enum, auto
from pathlib import Path
from typing import NamedTuple
from xml.etree.ElementTree import Element, ParseError

import numpy as np

from mintrop.formats.maps import systems
from mintrop.formats.maps.positions import beside, system_beside
from mintrop.formats.maps.tables import LINE_HEADINGS
from mintrop.formats.tables.text import read_bytes, read_text
from mintrop.numerics.arrays import Complexes, Floats
from mintrop.survey.errors import MintropError

FEATURE_SUFFIXES = (".gpx", ".kml", ".kmz", ".shp")
LARGEST = 32 << 20
"""Bytes of XML or of shapes, also once they are unpacked."""
_NAME_FIELDS = ("name", "borehole", "loca_id", "hole_id", "label", "point", "id")
_DISTANCE_FIELDS = ("x_m", "distance", "chainage", "station")


class FeatureKind(Enum):
    """What a feature's points make."""

    POINT = auto()
    LINE = auto()
    OUTLINE = auto()


class Feature(NamedTuple):
    """`levels` are the elevations of its `points`, or NaN."""

    kind: FeatureKind
    name: str
    points: Complexes
    levels: Floats


def read_features(path: Path) -> tuple[list[Feature], str]:
    """The features of a file, and the system that they are in; that is empty if the file names none."""
    suffix = path.suffix.lower()
    try:
        if suffix == ".shp":
            crs = system_beside(path)
            found = list(_shapes(path, systems.unit_of(crs)))
        else:
            crs = systems.DEGREES
            root = _xml(_unpacked(path) if suffix == ".kmz" else read_bytes(path, LARGEST), path.name)
            found = list(_gpx(root) if suffix == ".gpx" else _kml(root))
    except (ValueError, LookupError, struct.error) as error:
        raise MintropError(f"{path.name} is damaged: a position in it cannot be read ({error}).") from error
    if not (found := [each for each in found if len(each.points)]):
        raise MintropError(f"{path.name} holds no points, lines or outlines.")
    return found, crs


def _unpacked(path: Path) -> bytes:
    try:
        with zipfile.ZipFile(io.BytesIO(read_bytes(path, 8 * LARGEST))) as archive:
            entry = next(each for each in archive.infolist() if each.filename.lower().endswith(".kml"))
            if entry.file_size > LARGEST:
                raise MintropError(f"{path.name} unpacks to more than the limit of {LARGEST >> 20} MB.")
            return archive.read(entry)
    except (zipfile.BadZipFile, zlib.error, StopIteration, RuntimeError, EOFError):
        raise MintropError(f"{path.name} is damaged, or holds no KML file.") from None


def _xml(data: bytes, name: str) -> Element:
    from defusedxml import DefusedXmlException, ElementTree

    try:
        return ElementTree.fromstring(data)
    except DefusedXmlException:
        raise MintropError(f"{name} declares XML entities, which are never expanded.", "Export it again.") from None
    except ParseError as error:
        raise MintropError(f"{name} is damaged or is not XML ({error}).") from None


def _feature(kind: FeatureKind, name: str | None, rows: list[list[float]]) -> Feature:
    x, y, z = np.array([[*row, np.nan][:3] for row in rows], float).reshape(-1, 3).T
    if not np.isfinite(x + y).all():
        raise ValueError("it is not a number")
    return Feature(kind, " ".join((name or "").split()), x + 1j * y, z)


def _gpx(root: Element) -> Iterator[Feature]:
    def row(point: Element) -> list[float]:
        return [float(point.attrib["lon"]), float(point.attrib["lat"])]  # a hand-held receiver's elevation is no level

    for point in root.findall("{*}wpt"):
        yield _feature(FeatureKind.POINT, point.findtext("{*}name"), [row(point)])
    for tag in ("rte", "trk"):
        for path in root.findall(f"{{*}}{tag}"):
            rows = [row(point) for point in path.findall(f".//{{*}}{tag}pt")]
            yield _feature(FeatureKind.LINE, path.findtext("{*}name"), rows)


def _kml(root: Element) -> Iterator[Feature]:
    tags = {"Point": FeatureKind.POINT, "LineString": FeatureKind.LINE, "outerBoundaryIs": FeatureKind.OUTLINE}
    for mark in root.findall(".//{*}Placemark"):
        count = 3 if mark.findtext(".//{*}altitudeMode") == "absolute" else 2
        for tag, kind in tags.items():
            for text in (each.text or "" for each in mark.findall(f".//{{*}}{tag}//{{*}}coordinates")):
                words = re.sub(r"\s*,\s*", ",", text).split()
                rows = [[float(number) for number in word.split(",")[:count]] for word in words]
                yield _feature(kind, mark.findtext("{*}name"), rows)


def _shapes(path: Path, unit: float) -> Iterator[Feature]:
    import shapefile

    table = beside(path, ".dbf")
    parts = {"shp": io.BytesIO(read_bytes(path, LARGEST)), "dbf": table and io.BytesIO(read_bytes(table, LARGEST))}
    page = beside(path, ".cpg")
    encoding = "cp1252" if page and "1252" in read_text(page).value else "utf-8"
    try:
        reader = shapefile.Reader(**parts, encoding=encoding, encodingErrors="replace")
        shapes = reader.shapes()
        records = [each.as_dict() for each in reader.records()] if table else [{}] * len(shapes)
    except shapefile.ShapefileException as error:
        raise ValueError(error) from error
    kinds = {1: FeatureKind.POINT, 3: FeatureKind.LINE, 5: FeatureKind.OUTLINE}
    for shape, record in zip(shapes, records, strict=True):
        if kind := kinds.get(shape.shapeType % 10):
            end = shape.parts[1] if kind is FeatureKind.OUTLINE and len(shape.parts) > 1 else None
            levels = list(getattr(shape, "z", ()))
            rows = [[*point[:2], *levels[place : place + 1]] for place, point in enumerate(shape.points[:end])]
            found = _feature(kind, _name_in(record, kind) or path.stem, rows)
            yield found._replace(points=found.points * unit, levels=found.levels * unit)


def _name_in(record: dict[str, object], kind: FeatureKind) -> str:
    """A point that has a line and a distance is named by both, as "L1 115"."""
    values = {key.lower(): str(value) for key, value in record.items() if value not in (None, "")}
    line, distance, name = (
        next((values[key] for key in keys if key in values), "")
        for keys in (LINE_HEADINGS, _DISTANCE_FIELDS, _NAME_FIELDS)
    )
    if kind is FeatureKind.POINT:
        return f"{line} {distance}" if line and distance else name
    return line or name
