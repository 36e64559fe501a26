import subprocess
import sys

import numpy as np
import pytest

import mintrop
from earths import DATA, known_model

PICKS = DATA / "two_layers" / "picks.csv"


def test_info_describes_the_demo(run, demo_records):
    found = run("info", demo_records, "--json").out
    assert len(found["records"]) == 11 and found["warnings"] == []
    assert [found["records"][0][key] for key in ("traces", "first_sample_ms", "shot_x_m")] == [48, -20, -35]


def test_pick_section_and_forward_make_a_loop(run, demo_records, tmp_path):
    picks, section, times = (tmp_path / name for name in ("picks.sgt", "section.csv", "times.csv"))
    run("pick", demo_records, "-o", picks)
    summary = run("section", picks, "--method", "time-term", "-o", section, "--json").out
    run("forward", section, picks, "-o", times)
    residual = mintrop.read_picks(times).time - mintrop.read_picks(picks).time
    assert len(summary["velocities_m_s"]) == 3
    assert 1e3 * np.sqrt(np.mean(residual**2)) == pytest.approx(summary["rms_ms"], abs=0.01)


@pytest.mark.parametrize(("suffix", "start"), [("png", b"\x89PNG"), ("pdf", b"%PDF"), ("svg", b"<?xml")])
def test_figures(run, tmp_path, suffix, start):
    run("section", PICKS, "--method", "time-term", "-o", tmp_path / f"section.{suffix}")
    content = (tmp_path / f"section.{suffix}").read_bytes()
    assert content.startswith(start)
    assert suffix != "svg" or all(word in content for word in (b"Elevation (m)", b"vertical exaggeration", b"Geophone"))


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["section", "nowhere.csv"], "nowhere.csv does not exist"),
        (["section", PICKS, "-o", "section.doc"], "section.doc cannot be written"),
        (["section", PICKS, "-o", PICKS], "is an input"),
        (["section", PICKS, "--velocity", "fast"], "such as 1=350"),
        (["section", PICKS, "--velocity", "2=100"], "is not faster"),
        (["secton"], "neither a file nor a command"),
    ],
)
def test_bad_input_gets_one_message(run, words, message):
    assert message in run(*words, status=1).err


def test_commands_import_no_qt():
    code = "import sys, mintrop.cli, mintrop.api; sys.exit('PySide6' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_the_python_api(tmp_path):
    picks = mintrop.read_picks(PICKS)
    section = mintrop.section(picks, method="time-term")
    assert section.depth[1] == pytest.approx(known_model("two_layers").depths(section.x)[1], rel=0.12)
    section.write(tmp_path / "section.csv", units="ft")
    modelled = mintrop.forward(mintrop.read_section(tmp_path / "section.csv"), picks)
    assert np.sqrt(np.mean((modelled.time - picks.time) ** 2)) == pytest.approx(section.misfit, rel=0.01)


def test_prepare_writes_a_geometry_that_reads_back(run, demo_records, tmp_path):
    run("prepare", demo_records, "--units", "ft", "-o", tmp_path / "geometry.csv")
    found = run("info", demo_records, "--geometry", tmp_path / "geometry.csv", "--json").out
    assert found["records"][0]["shot_x_m"] == pytest.approx(-35) and "shot_x_ft" in (
        tmp_path / "geometry.csv"
    ).read_text("utf-8")


def test_check_reports_the_noise_as_the_reciprocal_mismatch(run):
    found = run("check", PICKS, "--json").out
    assert found["reciprocal"]["pairs"] == 36 and 0.2 < found["reciprocal"]["median_ms"] < 0.6  # 0.5 ms, interpolated
    assert max(abs(entry["shift_ms"]) for entry in found["shot_shifts"]) < 0.7


def test_velocities_a_plan_and_a_report(run, tmp_path):
    refractor = run("velocity", DATA / "dipping_bed" / "picks.csv", "--json").out["layers"][1]
    assert (refractor["dip_corrected_m_s"], refractor["dip_deg"]) == pytest.approx((3048, 10), rel=0.002)
    plan = run("plan", "--velocities", "1000,600,3000", "--thicknesses", "4,4", "--units", "ft", "--json").out
    assert [(r["hidden"], r["crossover_m"] is None) for r in plan["refractors"]] == [(True, True), (False, False)]
    assert plan["refractors"][1]["depth_m"] == pytest.approx(8 * 0.3048) and "Layer 2 is hidden" in plan["warnings"][0]
    assert "numbers between commas" in run("plan", "--velocities", "fast", "--thicknesses", "4", status=1).err
    run("section", DATA / "two_layers" / "picks.csv", "-o", tmp_path / "line.mintrop")
    run("report", tmp_path / "line.mintrop", "-o", tmp_path / "report.pdf")
    assert (tmp_path / "report.pdf").read_bytes().startswith(b"%PDF")
    assert "no pick set of S waves" in run("section", tmp_path / "line.mintrop", "--wave", "s", status=1).err
    assert "layer 4 has no effect" in run("section", tmp_path / "line.mintrop", "--velocity", "4=2000").err


def test_uniform_layers_are_asked_for_and_a_borehole_is_predicted(run, tmp_path):
    picks, holes, table = DATA / "gradient" / "picks.csv", tmp_path / "holes.csv", tmp_path / "section.csv"
    true = known_model("gradient").depths([40.0])[1, 0]
    holes.write_text(f"name,x_m,top_m,layer,hold\nBH1,40,{true},2,yes\n")
    (found,) = run("section", picks, "--boreholes", holes, "-o", table, "--json").out["boreholes"]
    assert abs(found["predicted_m"] - true) < found["error_m"] < 2 and "v1_power" in table.read_text("utf-8")
    run("section", picks, "--uniform", "-o", table)
    assert "v1_power" not in table.read_text("utf-8")
