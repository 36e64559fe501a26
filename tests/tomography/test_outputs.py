import json

import numpy as np
import pytest
import typer
from typer.testing import CliRunner

from earths import DATA
from mintrop.cli.tomography import tomo
from mintrop.formats.exports.tomogram import write_tomogram
from mintrop.survey.errors import MintropError
from mintrop.survey.topography import Topography
from mintrop.survey.units import Units
from tomography.grounds import small_tomogram

NORTHWARD = Topography([0.0, 20.0], [100.0, 105.0], [500000.0, 500000.0], [6000000.0, 6000020.0])


def true_velocity(x, elevation):
    return 1000 / (2 - (np.floor(100 + x / 4 - elevation) + 0.5) / 4)


def numbers_after(lines, heading, count):
    first = next(n for n, line in enumerate(lines) if line.startswith(heading)) + 1
    return np.loadtxt(lines[first : first + count])


@pytest.mark.parametrize("units", Units)
def test_the_table_has_every_cell(tmp_path, units):
    write_tomogram(small_tomogram(), tmp_path / "a.csv", units, NORTHWARD)
    table = np.genfromtxt(tmp_path / "a.csv", delimiter=",", names=True)
    assert table.dtype.names[:4] == (f"x_{units}", f"elevation_{units}", f"velocity_{units}_s", "coverage")
    x, elevation, velocity = (table[name] * units.metres for name in table.dtype.names[:3])
    assert velocity == pytest.approx(true_velocity(x, elevation), abs=0.06)
    assert len(table) == 60 and (table["sampled"] == ((x < 16) & (elevation > 95 + x / 4))).all()
    assert table[f"northing_{units}"] * units.metres - 6e6 == pytest.approx(x, abs=0.002)


@pytest.mark.parametrize("units", Units)
def test_the_surfer_grid_runs_upward_and_blanks_air_and_mask(tmp_path, units):
    write_tomogram(small_tomogram(), tmp_path / "a.grd", units, None)
    mark, columns, rows, *words = (tmp_path / "a.grd").read_text("utf-8").split()
    header, values = np.split(np.array(words, float), [6])
    header, values = header * units.metres, values.reshape(int(rows), int(columns))
    x, elevation = np.meshgrid(np.linspace(*header[:2], int(columns)), np.linspace(*header[2:4], int(rows)))
    depth, blank = 100 + x / 4 - elevation, values == 1.70141e38
    clear = abs(depth - depth.round()) > 1e-4
    assert mark == "DSAA" and (blank == ((depth < 0) | (depth > 5) | (x > 16)))[clear].all()
    assert values[clear & ~blank] * units.metres == pytest.approx(true_velocity(x, elevation)[clear & ~blank], abs=0.06)
    assert header[4:] == pytest.approx([1000 / 1.875, 1000 / 0.875], abs=0.06)


@pytest.mark.parametrize("mapped", [None, NORTHWARD])
def test_the_mesh_holds_the_sampled_cells(tmp_path, mapped):
    write_tomogram(small_tomogram(), tmp_path / "a.vtk", Units.METRES, mapped)
    lines = (tmp_path / "a.vtk").read_text("utf-8").splitlines()
    points, cells = numbers_after(lines, "POINTS 54 ", 54), numbers_after(lines, "CELLS 40 200", 40).astype(int)
    x, z = (points[:, 1] - 6e6 if mapped else points[:, 0])[cells[:, 1:]], points[cells[:, 1:], 2]
    assert numbers_after(lines, "LOOKUP_TABLE", 40) == pytest.approx(true_velocity(x.mean(axis=1), z.mean(axis=1)))
    assert (x * np.roll(z, -1, axis=1) - z * np.roll(x, -1, axis=1)).sum(axis=1) / 2 == pytest.approx(2.0)


def test_an_unknown_format_is_refused(tmp_path):
    with pytest.raises(MintropError, match=r"\.grd"):
        write_tomogram(small_tomogram(), tmp_path / "a.xyz", Units.METRES, None)


def test_the_command_takes_its_options_in_the_unit_asked_for(tmp_path):
    app = typer.Typer()
    app.command()(tomo)
    words = [DATA / "two_layers/picks.csv", "--units", "ft", "--cell-size", 8.2, "--fastest", 9000, "--error-ms", 0.7]
    words += ["--start", "delta-t-v", "-o", tmp_path / "a.csv", "--json"]
    result = CliRunner().invoke(app, list(map(str, words)), catch_exceptions=False)
    summary, table = json.loads(result.stdout), np.genfromtxt(tmp_path / "a.csv", delimiter=",", names=True)
    assert (summary["cells"], summary["start"]) == (len(table), "delta-t-v")
    assert summary["chi2"] == pytest.approx((summary["rms_ms"] / 0.7) ** 2)
    assert np.median(np.diff(table["x_ft"])) == pytest.approx(8.2, abs=0.1) and table["velocity_ft_s"].max() == 9000
    assert "upper velocity bound" in result.stderr
