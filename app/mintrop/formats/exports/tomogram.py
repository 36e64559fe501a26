"""A tomogram as a table, a Surfer grid or a VTK mesh."""

from pathlib import Path

import numpy as np

from mintrop.formats.output import number_text, write_csv, write_text
from mintrop.numerics.arrays import Floats
from mintrop.survey.errors import MintropError
from mintrop.survey.topography import Topography
from mintrop.survey.units import Units
from mintrop.tomography.tomogram import VelocityGrid

TOMOGRAM_SUFFIXES = (".csv", ".grd", ".vtk")

SURFER_BLANK = "1.70141e38"
MOST_NODES = 2000
"""The most nodes along either side of a Surfer grid."""

VTK_QUAD = 9


def write_tomogram(
    tomogram: VelocityGrid, path: Path, units: Units = Units.METRES, mapped: Topography | None = None
) -> None:
    """Write the format that the extension names. `mapped` puts the table and the mesh on a map, if it can."""
    mapped = mapped if mapped is not None and mapped.mapped else None
    match path.suffix.lower():
        case ".csv":
            write_csv(path, tomogram_columns(tomogram, units, mapped))
        case ".grd":
            write_text(path, _surfer_text(tomogram, units))
        case ".vtk":
            write_text(path, _vtk_text(tomogram, units, mapped))
        case _:
            raise MintropError(
                f"{path.name} cannot be written: a tomogram goes in {', '.join(TOMOGRAM_SUFFIXES)} files."
            )


def tomogram_columns(tomogram: VelocityGrid, units: Units, mapped: Topography | None = None) -> dict[str, Floats]:
    """A row per cell, at its centre. Where `sampled` is 0 the velocity is not measured."""
    x, elevation = (values.ravel() for values in tomogram.centres)
    columns = {
        f"x_{units}": x / units.metres,
        f"elevation_{units}": elevation / units.metres,
        f"velocity_{units}_s": (tomogram.velocity.ravel() / units.metres).round(1),
        "coverage": tomogram.coverage.ravel(),
        "sampled": tomogram.sampled.ravel().astype(float),
        f"depth_{units}": np.repeat(tomogram.depth, len(tomogram.x)) / units.metres,
    }
    if mapped is not None and mapped.mapped:
        easting, northing = mapped.map_position(x)
        columns |= {f"easting_{units}": easting / units.metres, f"northing_{units}": northing / units.metres}
    return {name: values.round(4) for name, values in columns.items()}


def _surfer_text(tomogram: VelocityGrid, units: Units) -> str:
    """Surfer 6 text: evenly spaced nodes, in rows from the lowest up. Those in the air or masked are blank."""
    lowest = tomogram.corners[1][1:, 1:][tomogram.sampled].min(initial=tomogram.ground.min() - tomogram.depth_edges[1])
    x = _nodes(tomogram.x[0], tomogram.x[-1], tomogram.cell_size)
    elevation = _nodes(lowest, tomogram.ground.max(), tomogram.depth_edges[1] / 2)
    velocity = (tomogram.velocity_at(x, elevation[:, None]) / units.metres).round(1)
    ranges = [x[[0, -1]] / units.metres, elevation[[0, -1]] / units.metres]
    ranges.append(np.array([np.fmin.reduce(velocity, axis=None), np.fmax.reduce(velocity, axis=None)]))
    lines = [" ".join(number_text(value) or SURFER_BLANK for value in row.tolist()) for row in (*ranges, *velocity)]
    return "\n".join(["DSAA", f"{len(x)} {len(elevation)}", *lines, ""])


def _nodes(low: float, high: float, step: float) -> Floats:
    return np.linspace(low, high, np.clip(round((high - low) / step) + 1, 2, MOST_NODES))


def _vtk_text(tomogram: VelocityGrid, units: Units, mapped: Topography | None) -> str:
    """Legacy VTK: a quadrilateral per sampled cell. Points are x, 0, elevation; or easting, northing, elevation."""
    x, elevation = (values.ravel() for values in tomogram.corners)
    corner = np.arange(len(x)).reshape(-1, len(tomogram.x_edges))
    quads = np.stack([corner[1:, :-1], corner[1:, 1:], corner[:-1, 1:], corner[:-1, :-1]], axis=-1)[tomogram.sampled]
    used, quads = np.unique(quads, return_inverse=True)
    plan = (x, 0 * x) if mapped is None else mapped.map_position(x)
    points = np.column_stack([*plan, elevation])[used] / units.metres
    cells = quads.size // 4
    lines = [
        "# vtk DataFile Version 3.0",
        f"Mintrop tomogram, lengths in {units}",
        "ASCII",
        "DATASET UNSTRUCTURED_GRID",
    ]
    lines += [f"POINTS {len(points)} double", *_rows(points.round(4))]
    lines += [f"CELLS {cells} {5 * cells}", *_rows(np.column_stack([np.full(cells, 4.0), quads.reshape(-1, 4)]))]
    lines += [f"CELL_TYPES {cells}", *[str(VTK_QUAD)] * cells, f"CELL_DATA {cells}"]
    for name, values in ((f"velocity_{units}_s", tomogram.velocity / units.metres), ("coverage", tomogram.coverage)):
        lines += [f"SCALARS {name} double 1", "LOOKUP_TABLE default", *_rows(values[tomogram.sampled, None].round(4))]
    return "\n".join([*lines, ""])


def _rows(values: Floats) -> list[str]:
    return [" ".join(map(number_text, row)) for row in values.tolist()]
