"""Terrain models and georeferenced images. Only the part around a job is kept, on a grid in the job's system."""

import base64
import io
import struct
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import NamedTuple, TypeVar, cast

import numpy as np

from mintrop.formats.coordinates import HIGHEST
from mintrop.formats.loaded import Loaded, reading
from mintrop.formats.maps import systems, tiff
from mintrop.formats.maps.positions import beside, system_beside
from mintrop.formats.tables.text import peek_bytes, read_text
from mintrop.mapping.plane import bounds
from mintrop.mapping.raster import Backdrop, MapGrid, Terrain, bilinear
from mintrop.messages.message import Message
from mintrop.messages.quantities import Length
from mintrop.numerics.arrays import Complexes, Floats, Ints
from mintrop.survey.errors import MintropError

TERRAIN_NODES, IMAGE_NODES = 700, 1600
"""The most nodes that a side of a job's window keeps. A finer raster is thinned."""
MOST_CELLS, MOST_PIXELS, LARGEST_TEXT = 2_000_000_000, 150_000_000, 1 << 30
"""The limits on the cells of a GeoTIFF's window, on the pixels of an image, and on the bytes of an ESRI ASCII grid."""
IMAGE_SUFFIXES = (".png", ".jpg", ".jpeg", ".tif", ".tiff")
MapLayer = TypeVar("MapLayer", bound=Terrain | Backdrop)
Window = tuple[complex, complex]
"""The south-west and the north-east corner of what is wanted."""


class _Raster(NamedTuple):
    """`matrix` is as `tiff.placement` gives it. `read` gives the values at some rows and columns, with bands last."""

    name: str
    shape: tuple[int, int]
    matrix: Floats
    crs: str
    read: Callable[[Ints, Ints], Floats]

    def on_local_grid(self, crs: str, unit: float) -> "_Raster":
        """If neither it nor the job has a system, its positions are in the job's `unit` of so many metres."""
        return self if self.crs or crs else self._replace(matrix=self.matrix * unit)

    def cells(self, points: Complexes, crs: str) -> tuple[Floats, Floats]:
        """The row and the column, with fractions, of points in the system `crs`."""
        own = systems.transformed(points, crs, self.crs) / systems.unit_of(self.crs or crs)
        places = np.array([own.real - self.matrix[0, 2], own.imag - self.matrix[1, 2]])
        column, row = np.tensordot(np.linalg.inv(self.matrix[:, :2]), places, 1)
        return row, column

    def position(self, row: int, column: int, crs: str) -> complex:
        """The reverse, for one cell."""
        own = complex(*(self.matrix @ [column, row, 1])) * systems.unit_of(self.crs or crs)
        return complex(systems.transformed(np.array([own]), self.crs, crs)[0])

    def overlap(self, window: Window, crs: str) -> tuple[range, range]:
        """The rows and the columns that a window takes in."""
        low, high = window
        corners = np.array([low, high, complex(low.real, high.imag), complex(high.real, low.imag)])
        rows, columns = (
            range(max(int(np.floor(each.min())), 0), min(int(np.ceil(each.max())) + 1, size))
            for each, size in zip(np.nan_to_num(self.cells(corners, crs), nan=-9.0), self.shape, strict=True)
        )
        return rows, columns


def is_tiff(path: Path) -> bool:
    """Whether a file starts as a TIFF does."""
    return peek_bytes(path, 4) in (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")


def is_ascii_grid(path: Path) -> bool:
    """Whether a file starts as an ESRI ASCII grid does."""
    return peek_bytes(path, 32).removeprefix(b"\xef\xbb\xbf").lstrip().lower().startswith((b"ncols", b"nrows"))


def is_image(path: Path) -> bool:
    """Whether a file is a picture, and no terrain model."""
    if not is_tiff(path):
        return path.suffix.lower() in IMAGE_SUFFIXES[:3]
    import tifffile

    try:
        with _told_as_damage(path), tifffile.TiffFile(path) as file:
            return bool(file.pages.first.samplesperpixel >= 3 or file.pages.first.bitspersample <= 8)
    except MintropError:
        return False


@contextmanager
def _told_as_damage(path: Path) -> Iterator[None]:
    try:
        with reading(path):
            yield
    except (ValueError, LookupError, TypeError, AttributeError, ArithmeticError, EOFError, struct.error) as error:
        raise MintropError(f"{path.name} is damaged or is not a raster that can be read ({error}).") from error


def _world_file(path: Path) -> Floats:
    """The placement in the world file beside a raster."""
    suffix = path.suffix.lower()
    for each in (f".{suffix[1:2]}{suffix[-1:]}w", f"{suffix}w", ".wld"):
        if found := beside(path, each):
            return np.array(read_text(found).value.replace(",", ".").split()[:6], float).reshape(3, 2).T
    raise MintropError(f"{path.name} does not say where it lies.", "Save it as a GeoTIFF, or with a world file.")


def _resampled(raster: _Raster, window: Window, crs: str, most: int) -> Loaded[tuple[MapGrid, Floats]]:
    """The bands on a square grid in the job's system. In the same system, its nodes are cells of the raster."""
    if systems.is_geographic(raster.crs) and not crs:
        raise MintropError(f"{raster.name} is in degrees, and the job has no coordinate system.", "Choose one first.")
    rows, columns = raster.overlap(window, crs)
    if not (rows and columns):
        low, high = systems.swapped(np.array(window)).tolist()
        cause = " It would with their easting and northing swapped." * all(raster.overlap((low, high), crs))
        raise MintropError(f"{raster.name} does not cover the lines.{cause}", "Check the coordinates and their system.")
    if len(rows) * len(columns) > MOST_CELLS:
        raise MintropError(f"{raster.name} has more than {MOST_CELLS:,} cells around the lines.", "Save it coarser.")
    stride = -(-max(len(rows), len(columns)) // most)
    values = raster.read(np.array(rows[::stride]), np.array(columns[::stride]))
    first = raster.position(rows[0], columns[0], crs)
    cell = min(abs(raster.position(rows[0] + n, columns[0] + 1 - n, crs) - first) for n in (0, 1))
    low, high = bounds(np.array([raster.position(rows[m], columns[n], crs) for m in (0, -1) for n in (0, -1)]))
    step = float(f"{stride * cell:.7g}")
    grid = MapGrid.covering(low, high, max(step, max((high - low).real, (high - low).imag) / (2 * most)), first)
    row, column = raster.cells(grid.nodes, crs)
    places = ((row - rows[0]) / stride).round(4), ((column - columns[0]) / stride).round(4)
    bands = np.stack([bilinear(band, *places) for band in np.moveaxis(np.atleast_3d(values), 2, 0)], axis=2)
    notes = [Message("raster_thinned", raster.name, step=Length(grid.step))] * (stride > 1)
    if crs and raster.crs and systems.code_of(raster.crs) != crs:
        notes.append(Message("system_converted", raster.name, source=systems.system_name(raster.crs)))
    return Loaded((grid, bands), tuple(notes))


def read_terrain(path: Path, window: Window, crs: str, local: float = 1.0) -> Loaded[tuple[Terrain, str]]:
    """A window of a GeoTIFF or of an ESRI ASCII grid, and the system that the file names, if any.

    Its elevations are in the unit that it states, or else in that of its positions.
    """
    stated = None
    with _told_as_damage(path):
        if is_ascii_grid(path):
            raster = _ascii_grid(path).on_local_grid(crs, local)
            found = _resampled(raster, window, crs, TERRAIN_NODES)
        elif is_tiff(path) and not is_image(path):
            import tifffile

            with tifffile.TiffFile(path) as file:
                page = file.pages.first
                matrix = tiff.placement(page)
                matrix = _world_file(path) if matrix is None else matrix
                named = tiff.system_of(page) or system_beside(path)
                read = partial(tiff.read_window, path, page)
                raster = _Raster(path.name, (page.imagelength, page.imagewidth), matrix, named, _plausible(read))
                found = _resampled(raster.on_local_grid(crs, local), window, crs, TERRAIN_NODES)
                stated = tiff.vertical_unit(page)
        else:
            path.stat()
            raise MintropError(f"{path.name} is not a terrain model, which is a GeoTIFF or an ESRI ASCII grid.")
    grid, bands = found.value
    unit = stated or (systems.unit_of(raster.crs or crs) if raster.crs or crs else local)
    notes = found.notes + (Message("terrain_in_feet", path.name),) * (not stated and unit != 1)
    return Loaded((Terrain(path.name, grid, (unit * bands[..., 0]).round(3)), raster.crs), notes)


def _plausible(read: Callable[[Ints, Ints], Floats]) -> Callable[[Ints, Ints], Floats]:
    """Values such as -999 and -32768 stand for holes, even in a file that does not say so. So does 0 in high ground."""

    def values(rows: Ints, columns: Ints) -> Floats:
        found = read(rows, columns)
        known = (found > -9000) & (found < 2.5 * HIGHEST) & (abs(found + 999.5) > 0.6)
        others = found[known & (found != 0)]
        if len(others) and others.min() > 20:
            known &= found != 0
        return np.where(known, found, np.nan)

    return values


def _ascii_grid(path: Path) -> _Raster:
    if path.stat().st_size > LARGEST_TEXT:
        raise MintropError(f"{path.name} is beyond the limit of {LARGEST_TEXT >> 30} GB.", "Save it as a GeoTIFF.")
    lines = peek_bytes(path).decode("utf-8-sig", "replace").lower().replace(",", ".").splitlines()[:12]
    pairs = (words for line in lines if len(words := line.split()) == 2 and words[0][0].isalpha())
    header = {name: float(value) for name, value in pairs}
    height = int(header["nrows"])
    width = int(header["ncols"])
    across, up = (header[name] if name in header else header["cellsize"] for name in ("dx", "dy"))
    west = header["xllcenter"] if "xllcenter" in header else header["xllcorner"] + across / 2
    south = header["yllcenter"] if "yllcenter" in header else header["yllcorner"] + up / 2

    def read(rows: Ints, columns: Ints) -> Floats:
        wanted = (rows[:, None] * width + columns).ravel()
        found = np.empty(len(wanted))
        seen = 0
        for words in _words(path, 2 * len(header)):
            first, last = np.searchsorted(wanted, [seen, seen + len(words)])
            found[first:last] = [float(words[place]) for place in (wanted[first:last] - seen).tolist()]
            seen += len(words)
            if last == len(wanted):
                return np.where(found == header.get("nodata_value"), np.nan, found).reshape(len(rows), -1)
        raise ValueError(f"it ends after {seen:,} of its {height * width:,} values")

    matrix = np.array([[across, 0, west], [0, -up, south + (height - 1) * up]])
    return _Raster(path.name, (height, width), matrix, system_beside(path), _plausible(read))


def _words(path: Path, skipped: int) -> Iterator[list[bytes]]:
    """The words of a text file after the first few, some at a time."""
    with path.open("rb") as file:
        while part := file.read(1 << 20) + file.readline(1 << 24):
            yield part.replace(b",", b".").split()[skipped:]
            skipped = 0


def read_backdrop(path: Path, window: Window, crs: str, local: float = 1.0) -> Loaded[Backdrop]:
    """A window of a GeoTIFF image, or of a PNG, JPEG or TIFF with a world file."""
    from PIL import Image

    with _told_as_damage(path), warnings.catch_warnings():
        warnings.simplefilter("ignore", Image.DecompressionBombWarning)
        too_large = MintropError(f"{path.name} has more than {MOST_PIXELS:,} pixels.", "Crop it to the site.")
        try:
            image = Image.open(path, formats=["PNG", "JPEG", "TIFF"])
        except Image.DecompressionBombError:
            raise too_large from None
        with image:
            if image.width * image.height > MOST_PIXELS:
                raise too_large

            def read(rows: Ints, columns: Ints) -> Floats:
                part = image.crop((int(columns[0]), int(rows[0]), int(columns[-1]) + 1, int(rows[-1]) + 1))
                return np.asarray(part.convert("RGB"))[np.ix_(rows - rows[0], columns - columns[0])].astype(float)

            raster = _Raster(path.name, (image.height, image.width), *_image_placement(path), read)
            found = _resampled(raster.on_local_grid(crs, local), window, crs, IMAGE_NODES)
    return Loaded(_backdrop(path.name, *found.value), found.notes)


def _image_placement(path: Path) -> tuple[Floats, str]:
    if is_tiff(path):
        import tifffile

        with tifffile.TiffFile(path) as file:
            if (matrix := tiff.placement(file.pages.first)) is not None:
                return matrix, tiff.system_of(file.pages.first) or system_beside(path)
    return _world_file(path), system_beside(path)


def _backdrop(name: str, grid: MapGrid, bands: Floats) -> Backdrop:
    from PIL import Image

    Image.fromarray(np.nan_to_num(bands[::-1], nan=255).astype(np.uint8)).save(jpeg := io.BytesIO(), "JPEG", quality=88)
    return Backdrop(name, grid, base64.b64encode(jpeg.getvalue()).decode())


def pixels_of(backdrop: Backdrop) -> np.ndarray:
    """The red, green and blue of each node of its grid."""
    from PIL import Image

    try:
        with Image.open(io.BytesIO(base64.b64decode(backdrop.picture)), formats=["JPEG"]) as image:
            if image.size != (backdrop.grid.columns, backdrop.grid.rows):
                raise ValueError("its size is wrong")
            return np.asarray(image.convert("RGB"))[::-1]
    except (OSError, ValueError, Image.DecompressionBombError) as error:
        raise MintropError("The map's image is damaged.", "Import it again.") from error


def in_system(layer: MapLayer, source: str, target: str) -> MapLayer:
    """A job's terrain model or image in another system."""
    grid = layer.grid
    values = layer.elevation if isinstance(layer, Terrain) else pixels_of(layer).astype(float)
    matrix = np.array([[grid.step, 0, grid.west], [0, grid.step, grid.south]]) / systems.unit_of(source)
    raster = _Raster(layer.name, (grid.rows, grid.columns), matrix, source, lambda *cells: values[np.ix_(*cells)])
    window = bounds(systems.transformed(grid.nodes[np.ix_([0, -1], [0, -1])], source, target))
    moved, bands = _resampled(raster, window, target, max(grid.rows, grid.columns)).value
    if isinstance(layer, Terrain):
        return cast(MapLayer, Terrain(layer.name, moved, bands[..., 0].round(3)))
    return cast(MapLayer, _backdrop(layer.name, moved, bands))
