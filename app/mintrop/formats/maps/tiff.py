"""GeoTIFF files: where they lie, and a window of their first band without the rest being read."""

import io
import lzma
import struct
import sys
from pathlib import Path
from typing import Any

import numpy as np

from mintrop.formats.maps import systems
from mintrop.numerics.arrays import Floats, Ints
from mintrop.survey.errors import MintropError
from mintrop.survey.units import FOOT

if sys.version_info >= (3, 14):
    from compression import zstd
else:
    from backports import zstd

LARGEST_SEGMENT = 64 << 20
"""Bytes of one compressed strip or tile, once it is unpacked."""
_LZMA, _ZSTANDARD = 34925, 50000
_LOSSLESS = {5: "LZW", 8: "Deflate", 32946: "Deflate", 32773: "PackBits", _LZMA: "LZMA", _ZSTANDARD: "Zstandard"}
_USER_DEFINED = 32767


def placement(page: Any) -> Floats | None:
    """The 2 x 3 matrix that takes the column, the row and 1 to the middle of a cell; None if the file has none."""
    whole, scale, tie = (page.tags.valueof(f"Model{name}Tag") for name in ("Transformation", "PixelScale", "Tiepoint"))
    if whole is not None:
        matrix = np.array(whole, float).reshape(4, 4)[:2][:, [0, 1, 3]]
    elif scale is not None and tie is not None:
        across, down = scale[:2]
        column, row, _, x, y = np.ravel(tie)[:5]
        matrix = np.array([[across, 0, x - column * across], [0, -down, y + row * down]])
    else:
        return None
    if int((page.geotiff_tags or {}).get("GTRasterTypeGeoKey", 1)) == 1:  # the file states corners
        matrix[:, 2] += matrix[:, :2] @ [0.5, 0.5]
    return matrix


def system_of(page: Any) -> str:
    """The coordinate system that the file names by a code, or an empty text."""
    tags = page.geotiff_tags or {}
    geographic = int(tags.get("GTModelTypeGeoKey", 1)) == 2
    code = int(tags.get("GeographicTypeGeoKey" if geographic else "ProjectedCSTypeGeoKey", _USER_DEFINED))
    if 0 < code < _USER_DEFINED:
        return f"EPSG:{code}"
    return systems.DEGREES if geographic else ""


def vertical_unit(page: Any) -> float | None:
    """The length in metres of the unit of the elevations, if the file states it."""
    return {9001: 1.0, 9002: FOOT, 9003: 1200 / 3937}.get(int((page.geotiff_tags or {}).get("VerticalUnitsGeoKey", 0)))


def read_window(path: Path, page: Any, rows: Ints, columns: Ints) -> Floats:
    """The first band at these rows and columns, with NaN for no data. Only the strips or tiles with those are read."""
    height, width = (page.tilelength, page.tilewidth) if page.is_tiled else (page.rowsperstrip, page.imagewidth)
    samples = page.samplesperpixel if page.planarconfig == 1 else 1
    across = -(-page.imagewidth // width)
    found = np.full((len(rows), len(columns)), np.nan)
    for down in np.unique(rows // height).tolist():
        for along in np.unique(columns // width).tolist():
            if not page.databytecounts[index := down * across + along]:
                continue
            count = height if page.is_tiled else min(height, page.imagelength - down * height)
            segment = _segment(path, page, index, (count, width, samples))
            wanted = rows // height == down, columns // width == along
            found[np.ix_(*wanted)] = segment[..., 0][np.ix_(rows[wanted[0]] % height, columns[wanted[1]] % width)]
    if tag := page.tags.get("GDAL_NODATA"):
        found[np.isclose(found, float(tag.value.replace(",", ".")), rtol=1e-6, atol=0)] = np.nan
    return found


def _segment(path: Path, page: Any, index: int, shape: tuple[int, int, int]) -> np.ndarray:
    kind = page.dtype.newbyteorder(page.parent.byteorder)
    if page.compression == 1:
        return np.memmap(path, kind, "r", page.dataoffsets[index], shape)
    size = int(np.prod(shape)) * kind.itemsize
    if page.compression not in _LOSSLESS:
        names = ", ".join(dict.fromkeys(_LOSSLESS.values()))
        raise MintropError(f"{path.name} is compressed in a way that cannot be read.", f"Save it plain, or as {names}.")
    if max(size, page.databytecounts[index]) > LARGEST_SEGMENT:
        raise MintropError(
            f"{path.name} is compressed in pieces of more than {LARGEST_SEGMENT >> 20} MB.", "Save it with tiles."
        )
    page.parent.filehandle.seek(page.dataoffsets[index])
    packed = page.parent.filehandle.read(page.databytecounts[index])
    plain = _unpacked(packed, int(page.compression), shape[0], size // shape[0])
    if page.predictor == 3:  # differences of bytes, with the most significant bytes of a row first
        planes = (
            plain.reshape(shape[0], -1, shape[2]).cumsum(axis=1, dtype=np.uint8).reshape(shape[0], kind.itemsize, -1)
        )
        return planes.transpose(0, 2, 1).copy().view(kind.newbyteorder(">")).reshape(shape)
    if page.predictor == 2:  # differences of samples, as whole numbers
        whole = plain.view(np.dtype(f"u{kind.itemsize}").newbyteorder(kind.byteorder)).reshape(shape)
        return whole.cumsum(axis=1, dtype=f"u{kind.itemsize}").view(page.dtype)
    return plain.view(kind).reshape(shape)


def _unpacked(packed: bytes, compression: int, rows: int, width: int) -> np.ndarray:
    """Rows of so many bytes. tifffile needs a large library for LZW, so Pillow gets them as a grey TIFF."""
    from PIL import Image

    if compression in (_LZMA, _ZSTANDARD):  # Pillow for Windows lacks these
        unpacker = lzma.LZMADecompressor() if compression == _LZMA else zstd.ZstdDecompressor()
        try:
            return np.frombuffer(unpacker.decompress(packed, rows * width), np.uint8).reshape(rows, width)
        except (lzma.LZMAError, zstd.ZstdError) as error:
            raise ValueError(error) from error
    tags = {
        256: width,
        257: rows,
        258: 8,
        259: compression,
        262: 1,
        273: 8 + 2 + 12 * 8 + 4,
        278: rows,
        279: len(packed),
    }
    entries = b"".join(struct.pack("<HHII", tag, 4, 1, value) for tag, value in tags.items())
    with Image.open(io.BytesIO(struct.pack("<2sHIH", b"II", 42, 8, len(tags)) + entries + bytes(4) + packed)) as strip:
        return np.array(strip)
