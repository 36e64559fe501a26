"""Small jobs over a level rock head, whose times are those of the intercept-time formula."""

from dataclasses import replace

import numpy as np

import mintrop
from earths import flat_times, survey
from mintrop.formats.output import write_csv

CRS = "EPSG:32632"
ORIGIN = 500_100 + 5_400_100j
X = np.arange(0.0, 61, 4)
LINES = {"A": (0j, 1), "B": (30j, 1), "C": (20 - 15j, 1j)}
"""The start of each line from the origin, and its direction. C crosses A at 15 m and B at 45 m."""
DEPTH, VELOCITIES = 5.0, (600, 3000)


def ground(points):
    """A gentle plane, at points from the origin."""
    return 100 + 0.01 * np.real(points) + 0.02 * np.imag(points)


def placed(points):
    points = ORIGIN + np.asarray(points)
    return {"easting_m": points.real, "northing_m": points.imag}


def line_picks(depth=DEPTH, seed=0):
    pairs = survey(np.array([-10.0, -1, 30, 61, 70]), X)
    noise = np.random.default_rng(seed).normal(0, 0.0003, len(pairs))
    return replace(pairs, time=flat_times(VELOCITIES, [depth], abs(pairs.offset)) + noise, error=0.0003 + 0 * noise)


def write_grid(path, values, low=-50 - 60j, step=2.0):
    """An ESRI ASCII grid of a function of points from the origin."""
    nodes = low + step * (np.arange(80) + 1j * np.arange(80)[::-1, None])
    corner = ORIGIN + low - step * (0.5 + 0.5j)
    header = (
        f"ncols 80\nnrows 80\nxllcorner {corner.real}\nyllcorner {corner.imag}\ncellsize {step}\nNODATA_value -9999"
    )
    np.savetxt(path, np.nan_to_num(values(nodes), nan=-9999), "%.3f", header=header, comments="")
    return path


def write_job(folder):
    """Three pick files without levels, and every file of a site. The cut is 30 m by 20 m, with its floor at 93 m."""
    (folder / "lines").mkdir(parents=True)
    for seed, name in enumerate(LINES):
        mintrop.write_picks(line_picks(seed=seed), folder / "lines" / f"{name}.csv")
    ends = [start + direction * x for start, direction in LINES.values() for x in (0, 60)]
    write_csv(folder / "coordinates.csv", {"line": np.repeat(list(LINES), 2), "x_m": [0, 60] * 3, **placed(ends)})
    write_grid(folder / "ground.asc", ground)
    logs = {"top_m": [DEPTH], "description": ["Granite"], "layer": [2], "hold": ["yes"]}
    write_csv(folder / "boreholes.csv", {"borehole": ["BH1"], **placed([40 + 6j]), **logs})
    write_csv(folder / "cut.csv", {**placed([10 + 5j, 40 + 5j, 40 + 25j, 10 + 25j]), "elevation_m": [93.0] * 4})
    return folder


CUT_VOLUME = 600 * (ground(25 + 15j) - 93)
ROCK_VOLUME = CUT_VOLUME - 600 * DEPTH
