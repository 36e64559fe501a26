"""The demo job: synthetic records on five crossing lines over a known rock surface, with the files of its site."""

from pathlib import Path

import numpy as np

from mintrop.demo import write_line
from mintrop.formats.maps.systems import system
from mintrop.formats.output import write_csv, write_text
from mintrop.layered.model.layers import Interface, Layer, LayeredModel
from mintrop.numerics.arrays import Complexes, Floats
from mintrop.survey.errors import Progress, no_progress

CRS = "EPSG:32632"
ORIGIN = 560_400 + 5_710_200j
RECEIVERS = np.linspace(0, 115, 24)
SHOTS = np.array([-30.0, -2.5, 27.5, 57.5, 87.5, 117.5, 145.0])
LINES = {"L1": (-55 - 42j, 8), "L2": (-60 - 6j, 5), "L3": (-58 + 32j, 3), "L4": (-25 - 58j, 95), "L5": (32 - 54j, 92)}
"""The place of each line's first geophone from the origin, and its direction in degrees anticlockwise from the east."""
BOREHOLES = np.array([-38 - 22j, 8 + 18j, 44 - 16j])
CUT, FLOOR = np.array([-36 - 28j, 40 - 22j, 37 + 24j, -39 + 18j]), 238.0


def demo_ground(points: Complexes) -> Floats:
    """The elevation of a hillside with a knoll, at points from the origin."""
    knoll = 3.5 * np.exp(-((abs(points - 15 - 5j) / 38) ** 2))
    return 246 + 0.03 * points.real + 0.015 * points.imag + knoll + 0.5 * np.sin(points.imag / 17 + points.real / 29)


def demo_depth(points: Complexes) -> Floats:
    """The depth to rock, which has a buried channel."""
    channel = 4.5 * np.exp(-(((points.real + 0.5 * points.imag + 12) / 20) ** 2))
    return 5.5 + channel + 0.9 * np.sin(points.imag / 21) + 0.012 * points.real


def write_demo_job(folder: Path, progress: Progress = no_progress) -> None:
    """Write a folder of records for each line, and the coordinates, terrain model, boreholes and cut beside them."""
    x = np.arange(-40.0, 160.1, 2.5)
    ends = []
    for done, (name, (start, degrees)) in enumerate(LINES.items()):
        progress(done / len(LINES))
        direction = np.exp(1j * np.radians(degrees))
        ground = demo_ground(start + direction * x).round(2)
        rock = ground - demo_depth(start + direction * x)
        earth = LayeredModel((Layer(Interface(x, ground), (650.0,)), Layer(Interface(x, rock), (3200.0,))))
        write_line(folder / name, earth, SHOTS, RECEIVERS)
        ends.append(start + direction * RECEIVERS[[0, -1]])
    along = {"line": np.repeat(list(LINES), 2), "x_m": np.tile(RECEIVERS[[0, -1]], len(LINES))}
    write_csv(folder / "coordinates.csv", along | _placed(np.concatenate(ends)))
    write_text(folder / "coordinates.prj", system(CRS).to_wkt())
    logs = _placed(BOREHOLES) | {"rock_depth_m": demo_depth(BOREHOLES).round(1)}
    write_csv(folder / "boreholes.csv", {"borehole": ["BH1", "BH2", "BH3"], **logs})
    write_csv(folder / "cut.csv", _placed(CUT) | {"elevation_m": np.full(len(CUT), FLOOR)})
    steps = np.arange(-150, 151, 2)
    header = {"ncols": len(steps), "nrows": len(steps), "xllcenter": ORIGIN.real - 150, "yllcenter": ORIGIN.imag - 150}
    rows = (" ".join(f"{level:.2f}" for level in row) for row in demo_ground(steps + 1j * steps[::-1, None]))
    write_text(
        folder / "ground.asc", "\n".join([*(f"{key} {n:.0f}" for key, n in header.items()), "cellsize 2", *rows, ""])
    )


def _placed(points: Complexes) -> dict[str, Floats]:
    return {"easting_m": (ORIGIN + points).real.round(2), "northing_m": (ORIGIN + points).imag.round(2)}
