"""A horizon's surface as a GeoTIFF."""

from pathlib import Path
from xml.etree.ElementTree import Element, SubElement, tostring
from xml.sax.saxutils import escape

import numpy as np

from mintrop.formats.exports.maps.contents import MapContents
from mintrop.formats.names import plain_text
from mintrop.formats.output import assembling

NO_DATA = -9999.0


def write_geotiff(contents: MapContents, path: Path) -> None:
    """The bands are the horizon's elevation, its depth, and the shallow and the deep edge of its 95 % band."""
    import tifffile

    surface = contents.surface
    grid = surface.grid
    units = contents.map_units
    bands = {
        "elevation": surface.elevation,
        "depth": surface.depth,
        "depth_low": surface.low,
        "depth_high": surface.high,
    }
    metadata = Element("GDALMetadata")
    SubElement(metadata, "Item", name="NOTES").text = _escaped(" ".join((f"{contents.name}.", *contents.notes)))
    for sample, name in enumerate(bands):
        SubElement(
            metadata, "Item", name="DESCRIPTION", sample=str(sample), role="description"
        ).text = f"{name}_{units}"
        SubElement(metadata, "Item", name="UNITTYPE", sample=str(sample), role="unittype").text = str(units)
    step = grid.step / units.metres
    corner = (grid.west / units.metres - step / 2, grid.northings[-1] / units.metres + step / 2)
    keys = {1024: 1, 1025: 1, 3072: int(contents.crs.partition(":")[2])} if contents.crs else {1025: 1}
    directory = [1, 1, 0, len(keys), *(number for key, value in keys.items() for number in (key, 0, 1, value))]
    tags = {  # ModelPixelScale, ModelTiepoint, GeoKeyDirectory, GDAL_METADATA and GDAL_NODATA
        33550: ("d", 3, (step, step, 0)),
        33922: ("d", 6, (0, 0, 0, *corner, 0)),
        34735: ("H", len(directory), directory),
        42112: ("s", 0, tostring(metadata).decode()),
        42113: ("s", 0, f"{NO_DATA:g}"),
    }
    values = np.nan_to_num(np.array(list(bands.values()))[:, ::-1] / units.metres, nan=NO_DATA).astype(np.float32)
    with assembling(path) as file:
        tifffile.imwrite(
            file,
            values,
            photometric="minisblack",
            planarconfig="separate",
            compression="zlib",
            metadata=None,
            software="Mintrop",
            extratags=[(code, *tag, True) for code, tag in tags.items()],
        )


def _escaped(text: str) -> str:
    """GDAL takes the escapes out of its metadata twice."""
    return escape(plain_text(text))
