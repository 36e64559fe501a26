"""The command and the public function for surface waves."""

import csv

import docx
import numpy as np
import pytest

import mintrop
from ambient import DEEP, ELL, noise, write_stations
from earths import DATA
from ground_roll import SPREAD, STIFFENING, WITH_SLOW_LAYER, soil, write_spread
from mintrop.demo import demo_earth, shear_velocity
from mintrop.project.edits.surface_waves import delete_points
from mintrop.project.file.storage import open_project, save_project
from mintrop.survey.picks import Picks


def columns(path):
    with path.open(encoding="utf-8-sig") as file:
        rows = list(csv.reader(file))
    return dict(zip(rows[0], np.array(rows[1:], float).T, strict=True))


@pytest.fixture(scope="module")
def spread(tmp_path_factory):
    return write_spread(tmp_path_factory.mktemp("masw") / "spread", STIFFENING)


def test_one_spread_gives_its_tables_a_figure_and_no_vs30(run, spread, tmp_path):
    outputs = [word for name in ("vs.csv", "vs.png", "vs.mintrop") for word in ("-o", tmp_path / name)]
    done = run("masw", spread, "--curve", tmp_path / "curve.csv", *outputs, "--json")
    curve, profile, (entry,) = columns(tmp_path / "curve.csv"), columns(tmp_path / "vs.csv"), done.out["profiles"]
    assert list(curve) == ["frequency_hz", "velocity_m_s", "error_m_s", "mode", "x_m"]
    assert list(profile) == ["top_m", "vs_m_s", "vs_low_m_s", "vs_high_m_s", "x_m", "base_m", "edited"]
    assert done.out["vs30_m_s"] is None and 46 / 3.5 < done.out["depth_reached_m"] < 46 / 2
    assert entry["mean_vs_m_s"] == pytest.approx(STIFFENING.mean_vs(entry["mean_depth_m"]), rel=0.06)
    assert (profile["vs_low_m_s"] <= profile["vs_m_s"]).all() and (profile["vs_m_s"] <= profile["vs_high_m_s"]).all()
    assert "No refraction section gave Vp" in done.err and (tmp_path / "vs.png").read_bytes()[:4] == b"\x89PNG"

    again = run("masw", tmp_path / "vs.mintrop", "--units", "ft", "-o", tmp_path / "feet.csv")
    assert "too shallow for Vs30" in again.out
    assert columns(tmp_path / "feet.csv")["vs_ft_s"] == pytest.approx(profile["vs_m_s"] / 0.3048, rel=1e-4)

    project = open_project(tmp_path / "vs.mintrop")[0]
    save_project(delete_points(project, 0, np.arange(8)), tmp_path / "vs.mintrop")
    assert run("masw", tmp_path / "vs.mintrop", "--json").out["depth_reached_m"] < 0.8 * done.out["depth_reached_m"]


def test_a_long_line_gives_a_profile_for_each_window(run, tmp_path):
    stiffer = STIFFENING._replace(vs=1.3 * STIFFENING.vs)
    write_spread(tmp_path / "line", STIFFENING, (-8.0,), SPREAD, "a")
    write_spread(tmp_path / "line", stiffer, (114.0,), SPREAD + 60, "b")
    found = run("masw", tmp_path / "line", "-o", tmp_path / "section.png", "--json").out["profiles"]
    assert len(found) > 2 and found[0]["x_m"] == 23 and found[-1]["x_m"] == 83
    for entry, earth in ((found[0], STIFFENING), (found[-1], stiffer)):
        assert entry["mean_vs_m_s"] == pytest.approx(earth.mean_vs(entry["mean_depth_m"]), rel=0.07)


def test_surface_waves_alone_can_be_reported_with_every_window(run, tmp_path):
    write_spread(tmp_path / "line", STIFFENING, (-8.0, 54.0))
    found = run("masw", tmp_path / "line", "--window", 36, "-o", tmp_path / "vs.mintrop", "--json").out["profiles"]
    run("report", tmp_path / "vs.mintrop", "-o", tmp_path / "report.docx")
    text = " ".join(each.text for each in docx.Document(tmp_path / "report.docx").paragraphs)
    assert "no refraction section" in text and f"There are {len(found)} profiles" in text
    assert "Surface-wave report" in text and "Table of depths" not in text
    assert len(found) > 1 and all(f"Vs profile of the window at {each['x_m']:.1f}\u00a0m" in text for each in found)

    run("report", tmp_path / "vs.mintrop", DATA / "two_layers" / "picks.csv", "-o", tmp_path / "job.docx")
    text = " ".join(each.text for each in docx.Document(tmp_path / "job.docx").paragraphs)
    assert "no refraction section" in text and "The depth to the deepest layer" in text and "Table of depths" in text


def test_a_slow_layer_becomes_a_finding_on_the_section(run, tmp_path):
    earth = soil([0, 2, 6, 14], WITH_SLOW_LAYER.vs, [400, 1000, 700, 2500])
    records = write_spread(tmp_path / "line", earth, (-8.0, 54.0, -40.0, 86.0))
    shot, x = (grid.ravel() for grid in np.meshgrid([-8.0, 54.0, -40.0, 86.0], SPREAD))
    speeds, thick, distance = earth.vp, np.diff(earth.top), abs(x - shot)
    heads = [distance / speeds[n] + 2 * thick[:n] @ np.sqrt(speeds[:n] ** -2 - speeds[n] ** -2) for n in (0, 1, 3)]
    mintrop.write_picks(Picks(shot, x, np.min(heads, axis=0)), tmp_path / "picks.csv")
    found = run("masw", records, tmp_path / "picks.csv", "-o", tmp_path / "line.mintrop", "--json").out["profiles"][0]
    assert found["vp_from_section"] and found["slow_layer_m"] == pytest.approx([6, 14], abs=3)
    done = run("section", tmp_path / "line.mintrop", "--method", "time-term", "--json")
    (slow,) = (each for each in done.out["open_findings"] if each["kind"] == "slow layer")
    assert slow["about"] == "section" and "m too deep, if Vp falls there as Vs does" in slow["text"]
    run("report", tmp_path / "line.mintrop", "-o", tmp_path / "report.docx")
    text = " ".join(each.text for each in docx.Document(tmp_path / "report.docx").paragraphs)
    assert "Shear-wave velocity from surface waves" in text and "A soft layer lies under stiffer ground" in text


@pytest.mark.parametrize(
    ("how", "words"),
    [
        ({"duration": 0.15}, "too short"),
        ({"receivers": SPREAD[:8]}, "at least 10 live"),
        ({"noise": 300}, "no clear ridge"),
    ],
)
def test_unfit_records_get_a_reason_and_no_curve(run, tmp_path, how, words):
    records = write_spread(tmp_path / "line", STIFFENING, (-8.0,), **how)
    assert words in run("masw", records, "--curve", tmp_path / "curve.csv", status=1).err
    assert not (tmp_path / "curve.csv").exists()


@pytest.mark.parametrize(
    ("option", "words"),
    [
        (("--offsets", "5"), "two numbers"),
        (("--offsets", "30,10"), "greater value"),
        (("--times-ms", "nan,5"), "two numbers"),
        (("--window", "4"), "needs 10 geophones"),
        (("-o", "vs.dxf"), "cannot be written"),
    ],
)
def test_bad_options_are_named(run, spread, option, words):
    assert words in run("masw", spread, *option, status=1).err


def test_picks_alone_have_no_surface_waves(run):
    assert "need shot records" in run("masw", DATA / "two_layers" / "picks.csv", status=1).err


@pytest.mark.filterwarnings("ignore::mintrop.MintropWarning")
def test_the_demo_lines_ground_roll_gives_its_earth(demo_records):
    (found,) = mintrop.masw(demo_records, mintrop.pick(demo_records))
    soil_vs, weathered = shear_velocity(demo_earth().velocities([60.0])[:2, 0])
    assert found.vs[np.searchsorted(found.top, [1.5, 7]) - 1] == pytest.approx([soil_vs, weathered], rel=0.12)
    assert found.vs30 == found.mean_vs and found.slow_layer is None


def test_streams_give_the_same_curve_as_their_files(spread):
    files, streams = (mintrop.masw(each, offsets=(0, 50))[0] for each in (spread, mintrop.read_records(spread)))
    assert files.velocity == pytest.approx(streams.velocity, rel=1e-3)


def test_the_curve_of_wghs_is_its_authors(shared_data):
    with pytest.warns(mintrop.MintropWarning):
        (found,) = mintrop.masw(shared_data / "surface_waves" / "wghs" / "records")
    known, inside = (
        columns(shared_data / "surface_waves" / "wghs" / "curve.csv"),
        (found.frequency > 12) & (found.frequency < 45),
    )
    assert found.velocity[inside] == pytest.approx(np.interp(found.frequency[inside], *known.values()), rel=0.03)


def test_noise_gives_vs30_and_the_classes_and_its_curve_opens_as_a_table(run, tmp_path):
    records = write_spread(tmp_path / "shots", DEEP)
    folder, table = write_stations(tmp_path / "noise", noise(ELL, 640))
    done = run("masw", records, "--noise", folder, "--stations", table, "--curve", tmp_path / "curve.csv", "--json")
    assert done.out["vs30_m_s"] == pytest.approx(DEEP.mean_vs(30), rel=0.06)
    classes = {code: names[0] for code, names in done.out["site_classes"].items()}
    assert classes == {"eurocode_8": "C", "asce_7_22": "D", "asce_7_16": "D", "ntc_2018": "C"}
    assert run("masw", tmp_path / "curve.csv", "--json").out["vs30_m_s"] == pytest.approx(
        done.out["vs30_m_s"], rel=0.02
    )
    assert "these have none: S0, S1" in run("masw", records, "--noise", folder, status=1).err
