"""Coordinate systems, through PROJ. A system is named by text, as "EPSG:32632"; an empty text is a local grid.

Positions in a projected system are held in metres. Every kind of foot counts as 0.3048 m for that, so that positions
in feet go out exactly as they came in. Positions in a geographic system are longitude + 1j * latitude, in degrees.
"""

from functools import cache, lru_cache
from typing import TYPE_CHECKING

import numpy as np

from mintrop.numerics.arrays import Complexes
from mintrop.survey.errors import MintropError
from mintrop.survey.units import FOOT, Units

if TYPE_CHECKING:
    from pyproj import CRS, Transformer

DEGREES = "EPSG:4326"
BEYOND_ITS_AREA = 3.5
"""Degrees by which a system may be used beyond its stated area, as one UTM zone is over a whole country."""
EXAMPLE = "Give its EPSG code, such as EPSG:32632, or words of its name, such as “WGS 84 UTM 32N”."


@lru_cache(32)
def system(text: str) -> "CRS":
    """The horizontal system of a code or of a well-known text."""
    from pyproj import CRS
    from pyproj.exceptions import CRSError

    try:
        crs = CRS.from_user_input(text)
    except CRSError:
        raise MintropError(f"“{text[:60]}” is no known coordinate system.", EXAMPLE) from None
    crs = crs.sub_crs_list[0] if crs.is_compound else crs
    return crs.source_crs if crs.is_bound and crs.source_crs else crs


@cache
def _catalogue() -> dict[str, str]:
    from pyproj.database import query_crs_info
    from pyproj.enums import PJType

    return {f"EPSG:{each.code}": each.name for each in query_crs_info("EPSG", PJType.PROJECTED_CRS)}


def search_systems(words: str) -> dict[str, str]:
    """The names of the projected systems whose code or name has all these words, by code. The shortest is first."""
    wanted = words.casefold().replace("/", " ").split()
    found = [each for each in _catalogue().items() if all(word in " ".join(each).casefold() for word in wanted)]
    return dict(sorted(found, key=lambda each: (each[0].partition(":")[2] not in wanted, len(each[1]))))


def job_system(text: str) -> str:
    """The code of the projected system that a user means by a code or by words of its name."""
    text = text.strip()
    if not (text.isdecimal() or ":" in text or "[" in text):
        found = search_systems(text)
        exact = [code for code, name in found.items() if name.casefold() == text.casefold()]
        if not exact and len(found) != 1:
            names = "; ".join(f"{code}, {name}" for code, name in list(found.items())[:5])
            cause = (
                f"fits {len(found)} coordinate systems, such as {names}" if found else "is no known coordinate system"
            )
            raise MintropError(f"“{text[:60]}” {cause}.", EXAMPLE)
        return (exact or list(found))[0]
    if not (code := code_of(text)):
        raise MintropError(
            f"{system(text).name} cannot be a job's coordinate system, which is a projected one with an EPSG code, in "
            "metres or feet.",
            "Longitude and latitude are projected as they are read.",
        )
    return code


def code_of(text: str) -> str:
    """The code of a system that a job can have, or else an empty text."""
    crs = system(text)
    usable = crs.is_projected and unit_of(text) in (1.0, FOOT) and (code := crs.to_epsg())
    return f"EPSG:{code}" if usable else ""


def system_name(text: str) -> str:
    """Such as "WGS 84 / UTM zone 32N (EPSG:32632)"."""
    if not text:
        return "a local grid"
    return system(text).name + f" ({text})" * text.startswith("EPSG:")


def is_geographic(text: str) -> bool:
    """Whether positions are in degrees."""
    return bool(text and system(text).is_geographic)


def true_unit(text: str) -> float:
    """The length in metres of a system's unit; 1 for degrees."""
    return system(text).axis_info[0].unit_conversion_factor if text and not is_geographic(text) else 1.0


def unit_of(text: str) -> float:
    """The same, with every foot as 0.3048 m."""
    return FOOT if abs(true_unit(text) / FOOT - 1) < 1e-4 else true_unit(text)


def map_units(text: str, otherwise: Units) -> Units:
    """The unit in which positions are written: that of the system, if there is one."""
    return (Units.FEET if unit_of(text) == FOOT else Units.METRES) if text else otherwise


@lru_cache(8)
def _transformer(source: str, target: str) -> "Transformer":
    from pyproj import Transformer
    from pyproj.exceptions import ProjError

    try:
        return Transformer.from_crs(system(source), system(target), always_xy=True)
    except ProjError:
        raise MintropError(
            f"Positions cannot be converted from {system_name(source)} to {system_name(target)}."
        ) from None


def transformed(points: Complexes, source: str, target: str) -> Complexes:
    """Positions in another system; NaN where it has none. To or from a local grid they stay as they are."""
    if not (source and target) or source == target:
        return points
    native = points / unit_of(source)
    x, y = _transformer(source, target).transform(native.real.ravel().tolist(), native.imag.ravel().tolist())
    east, north = np.where(np.isfinite(x) & np.isfinite(y), [x, y], np.nan).reshape(2, *points.shape)
    return (east + 1j * north) * unit_of(target)


def utm_zone(degrees: Complexes) -> str:
    """The UTM system on WGS 84 in which these longitudes and latitudes lie."""
    longitude = np.nanmedian(degrees.real)
    return f"EPSG:{(32601 if np.nanmedian(degrees.imag) >= 0 else 32701) + int((longitude + 180) // 6) % 60}"


def swapped(points: Complexes) -> Complexes:
    """The points with their two coordinates in each other's place."""
    return points.imag + 1j * points.real


def is_in_area(points: Complexes, text: str) -> bool:
    """Whether most of these points lie where a system is meant to be used."""
    if not (text and (area := system(text).area_of_use)):
        return True
    degrees = transformed(points[np.isfinite(points)], text, DEGREES)
    width = (area.east - area.west) % 360 or 360
    across = (degrees.real - area.west + BEYOND_ITS_AREA) % 360 <= width + 2 * BEYOND_ITS_AREA
    up = (degrees.imag >= area.south - BEYOND_ITS_AREA) & (degrees.imag <= area.north + BEYOND_ITS_AREA)
    return bool(2 * np.sum(across & up) >= len(degrees))


def require_in_area(points: Complexes, text: str, name: str) -> None:
    """Refuse positions that cannot be in this system, and name the likely cause."""
    if is_in_area(points, text):
        return
    if is_in_area(swapped(points), text):
        raise MintropError(
            f"{name} seems to have its two coordinates swapped: only the other way round do they lie in the area of "
            f"{system_name(text)}.",
            "Swap the two headings.",
        )
    raise MintropError(
        f"The positions of {name} lie outside the area of {system_name(text)}.", "Check the coordinate system."
    )
