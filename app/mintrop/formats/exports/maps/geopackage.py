"""A job's lines, stations, boreholes, contours and cut as a GeoPackage."""

from collections.abc import Mapping, Sequence
from contextlib import closing
from pathlib import Path
from typing import Any

import numpy as np

from mintrop.formats.exports.maps.contents import MapContents, station_columns
from mintrop.formats.maps import systems
from mintrop.formats.names import plain_text
from mintrop.formats.output import assembling
from mintrop.formats.tables.lengths import lengths
from mintrop.formats.tables.site import borehole_columns
from mintrop.numerics.arrays import Floats


def write_geopackage(contents: MapContents, path: Path) -> None:
    """Lines and points have the elevation of the ground, contours that of the horizon, and the cut its floor's."""
    from fudgeo.geopkg import MemoryGeoPackage

    package = MemoryGeoPackage.create(flavor="EPSG")  # fudgeo leaves a file open, which Windows then cannot remove
    with assembling(path) as file, closing(package.connection) as connection:
        for name, (kind, shapes, columns) in _layers(contents).items():
            _add_layer(package, contents, name, kind, shapes, columns)
        connection.execute("PRAGMA user_version = 10300")  # nothing here is newer, and older QGIS would warn
        connection.commit()
        file.write(connection.serialize())


def _layers(contents: MapContents) -> dict[str, tuple[str, Sequence[Floats], Mapping[str, Any]]]:
    units = contents.map_units
    lines = contents.lines
    holes = contents.holes
    paths = [contents.points(line.positions, line.ground) for line in lines]
    spans = lengths(units, first_x=np.array([e.x[0] for e in lines]), last_x=np.array([e.x[-1] for e in lines]))
    logs = borehole_columns(holes, units, units)
    shown = [
        next(iter(np.flatnonzero((holes.name == holes.name[row]) & (holes.rock | holes.held))), row)
        for row in holes.first_rows
    ]
    places = contents.points(holes.positions, np.nan_to_num(holes.level))
    layers: dict[str, tuple[str, Sequence[Floats], Mapping[str, Any]]] = {
        "lines": ("LINESTRING", paths, {"line": [line.name for line in lines], **spans}),
        "stations": ("POINT", list(np.vstack(paths)), station_columns(contents, units)),
        "boreholes": ("POINT", list(places[shown]), {name: values[shown] for name, values in logs.items()}),
        "strata": ("POINT", list(places), logs),
        "cut": (
            "POLYGON",
            [contents.cut[[*range(len(contents.cut)), 0]] / units.metres] if len(contents.cut) else [],
            {},
        ),
    }
    for name, what, contours in (
        ("contours", "elevation", contents.elevation_contours),
        ("depth_contours", "depth", contents.depth_contours),
    ):
        grid = contents.surface.grid
        shapes = [
            contents.points(
                points, level if what == "elevation" else grid.sample(contents.surface.ground, points) - level
            )
            for level, points in contours
        ]
        layers[name] = "LINESTRING", shapes, lengths(units, **{what: np.array([each.level for each in contours])})
    return layers


def _add_layer(
    package: Any, contents: MapContents, name: str, kind: str, shapes: Sequence[Floats], columns: Mapping[str, Any]
) -> None:
    import fudgeo
    from fudgeo.geometry import LineStringZ, PointZ, PolygonZ

    if not shapes and name != "contours":
        return
    code = int(contents.crs.partition(":")[2]) if contents.crs else -1
    if contents.crs:
        crs = systems.system(contents.crs)
        reference = fudgeo.SpatialReferenceSystem(crs.name, "EPSG", code, crs.to_wkt("WKT1_GDAL") or crs.to_wkt())
    else:
        reference = fudgeo.SpatialReferenceSystem("Undefined Cartesian SRS", "NONE", code, "undefined")
    arrays = {heading: np.asarray(values) for heading, values in columns.items()}
    fields = [fudgeo.Field(heading, "DOUBLE" if each.dtype.kind == "f" else "TEXT") for heading, each in arrays.items()]
    layer = package.create_feature_class(
        name, reference, kind, z_enabled=True, fields=fields, geom_name="geom", spatial_index=False
    )
    make = {
        "POINT": lambda row: PointZ(x=row[0], y=row[1], z=row[2], srs_id=code),
        "LINESTRING": lambda rows: LineStringZ(rows, code),
        "POLYGON": lambda rows: PolygonZ([rows], code),
    }[kind]
    cells = [
        each.tolist() if each.dtype.kind == "f" else list(map(plain_text, each.tolist())) for each in arrays.values()
    ]
    insert = f"INSERT INTO {name} ({', '.join(['geom', *arrays])}) VALUES ({', '.join('?' * (len(arrays) + 1))})"
    with package.connection as connection:
        connection.executemany(insert, zip((make(shape.tolist()) for shape in shapes), *cells, strict=True))
        description = plain_text(" ".join(contents.notes))
        changes = "description = ?, last_change = strftime('%Y-%m-%dT%H:%M:%fZ')"
        connection.execute(f"UPDATE gpkg_contents SET {changes} WHERE table_name = ?", (description, name))
    if shapes:
        points = np.vstack(shapes)[:, :2]
        layer.extent = (*points.min(axis=0).tolist(), *points.max(axis=0).tolist())
