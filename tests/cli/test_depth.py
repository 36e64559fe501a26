"""The command, the public function, and what they write."""

import csv

import docx
import ezdxf
import numpy as np
import openpyxl
import pytest

import mintrop
from earths import flat_times, survey
from mintrop.project.file.storage import open_project
from mintrop.project.results.horizons import horizon_of
from mintrop.project.results.interpretation import interpret

PAIRS = survey(np.arange(-2.0, 100, 24.5), np.arange(0.0, 95, 4))
PICKS = PAIRS.put(slice(None), time=flat_times([500, 3000], [6.0], abs(PAIRS.offset)))


def rows_of(path):
    with path.open(encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def test_the_command_writes_every_format_and_its_project_serves_the_others(run, tmp_path):
    mintrop.write_picks(PICKS, tmp_path / "picks.csv")
    outputs = [word for suffix in ("csv", "png", "dxf", "xlsx", "mintrop") for word in ("-o", tmp_path / f"a.{suffix}")]
    said = run("depth", tmp_path / "picks.csv", "--to", 2000, "--water-level", -2, "--stretch", 50, *outputs).out
    assert "sharp boundary" in said and "reaches 2000 m/s at 6." in said
    rows = rows_of(tmp_path / "a.csv")
    assert list(rows[0])[:6] == ["x_m", "ground_elevation_m", "depth_m", "depth_low_m", "depth_high_m", "covered"]
    assert [float(row["depth_m"]) for row in rows] == pytest.approx([6] * 24, rel=0.05)
    layers = {each.dxf.layer for each in ezdxf.readfile(tmp_path / "a.dxf").modelspace()}
    assert {"HORIZON", "HORIZON_BAND", "WATER_TABLE", "GROUND"} <= layers
    classes = list(openpyxl.load_workbook(tmp_path / "a.xlsx")["Depth to each class"].values)
    assert [row[:3] for row in classes if "Blasting" in row] == [(0, 50, "Blasting"), (50, 92, "Blasting")]
    saved = horizon_of(interpret(open_project(tmp_path / "a.mintrop")[0]))
    assert saved.depth[5] == pytest.approx(float(rows[5]["depth_m"]), abs=1e-3)

    run("depth", tmp_path / "a.mintrop", "--to", 16000, "--units", "ft", "-o", tmp_path / "deep.csv")
    deep = rows_of(tmp_path / "deep.csv")[12]
    assert (deep["covered"], deep["depth_ft"], deep["depth_high_ft"]) == ("0", "", "")
    assert float(deep["depth_low_ft"]) > 18
    run("section", tmp_path / "a.mintrop", "--method", "time-term", "-o", tmp_path / "section.csv")
    assert {row["horizon_depth_m"] for row in rows_of(tmp_path / "section.csv")} >= {rows[5]["depth_m"]}
    run("report", tmp_path / "a.mintrop", tmp_path / "picks.csv", "-o", tmp_path / "a.docx")
    text = " ".join(each.text for each in docx.Document(tmp_path / "a.docx").paragraphs)
    assert "The depth to 2000\u00a0m/s" in text and "The mean depth at which each class begins" in text


@pytest.mark.filterwarnings("ignore::mintrop.MintropWarning")
def test_the_function_gives_other_velocities_from_the_same_models():
    horizon = mintrop.depth_to(PICKS, 1500)
    assert horizon.ground == "sharp" and horizon.covered.all() and horizon.depth == pytest.approx(6, rel=0.05)
    assert (horizon.depth_low < horizon.depth).all() and (horizon.depth < horizon.depth_high).all()
    assert np.isnan(horizon.to(5000).depth).all()
    with pytest.raises(mintrop.MintropError, match="between"):
        mintrop.depth_to(PICKS, 2)
