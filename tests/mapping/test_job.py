"""A job from its files to its findings."""

import shutil
from dataclasses import replace
from functools import partial

import numpy as np
import pytest

import jobs
import mintrop
from earths import flat_times, survey
from jobs import ORIGIN, placed
from mintrop.figures.charts.site.boreholes import drawn_boreholes
from mintrop.formats.output import write_csv
from mintrop.formats.reading import Reading
from mintrop.mapping.placing import SurveyedPoints, on_map
from mintrop.project.document import Project
from mintrop.project.edits import job as edits
from mintrop.project.edits.attach import attach_picks
from mintrop.project.edits.folders import job_files, load_job
from mintrop.project.edits.importing import Kind, add_files
from mintrop.project.edits.processing import process_lines, with_processed
from mintrop.project.file.storage import open_project, save_project
from mintrop.project.findings.listing import dismiss, open_findings
from mintrop.project.findings.mapping import OF_JOB
from mintrop.project.results.interpretation import Results, interpret
from mintrop.project.results.lines import Readiness, state_of
from mintrop.project.results.mapping import cut_volumes, site_of
from mintrop.survey.errors import Cancelled, MintropError


def said(project):
    return " ".join(each.facts() for each in open_findings(Results(project), OF_JOB) if each.casts_doubt)


def with_table(project, kind, path, **columns):
    write_csv(path, columns)
    return add_files(project, [(kind, path)], Reading(), strict=True).value


def test_a_folder_gives_the_true_depths_levels_and_volumes(small_job):
    site = site_of(small_job)
    assert (small_job.title, list(site.tied), said(small_job)) == ("Quarry", ["A", "B", "C"], "")
    for line in site.tied.values():
        assert line.depth == pytest.approx(jobs.DEPTH, abs=0.25)
        assert line.ground == pytest.approx(jobs.ground(line.positions - ORIGIN), abs=0.01)
    assert [each.x for each in site.crossings] == [pytest.approx((20, 15)), pytest.approx((20, 45))]
    found = cut_volumes(small_job)
    assert found.total == pytest.approx(jobs.CUT_VOLUME, rel=1e-3) and found.low < jobs.ROCK_VOLUME < found.high
    assert [drawn_boreholes(small_job.opened(n)).name.tolist() for n in range(3)] == [["BH1 (6 m off)"], [], []]


def test_a_job_comes_back_whole_from_its_file(small_job, tmp_path):
    project = edits.set_tied(edits.with_cut(small_job, slope=1.5), [1], [False]).opened(2)
    project = dismiss(project, open_findings(Results(project), OF_JOB)[0], "Known").with_job(route=((1.0, 2.0),) * 2)
    save_project(project, tmp_path / "job.mintrop")
    again = open_project(tmp_path / "job.mintrop")[0]
    assert [(each.name, each.tied) for each in again.lines] == [("A", True), ("B", False), ("C", True)]
    assert (again.name, again.job.crs, again.job.route, again.job.dismissed) == (
        "C",
        jobs.CRS,
        project.job.route,
        project.job.dismissed,
    )
    assert all(state_of(each).readiness is Readiness.REFINED for each in again.lines)
    assert cut_volumes(again)[:4] == pytest.approx(cut_volumes(project)[:4])
    assert len(open_findings(Results(again.opened(0)), OF_JOB)) == len(open_findings(Results(again), OF_JOB))


def test_a_line_that_disagrees_is_named_and_can_be_taken_out(small_job):
    line = small_job.opened(2)
    wrong = line.with_picks(slice(None), time=jobs.line_picks(9.0).time)
    assert "C: left out of the surface, since the section is older" in said(wrong)
    wrong = with_processed(wrong, process_lines(wrong)).value
    assert wrong.lines[0].pick_sets is small_job.lines[0].pick_sets
    assert "At 2 of 2 crossings" in said(wrong)
    site = site_of(edits.set_tied(wrong, [2], [False]))
    assert site.tied["C"].depth == pytest.approx(9, abs=0.6) and site.tied["A"].depth == pytest.approx(5, abs=0.25)


def test_one_bad_line_stops_no_other_and_an_edit_is_not_overwritten(job_folder, tmp_path):
    (tmp_path / "junk.csv").write_text("nothing")
    mintrop.write_picks(jobs.line_picks().take(slice(2)), tmp_path / "few.csv")
    lines = [tmp_path / "junk.csv", tmp_path / "few.csv", job_folder / "lines/A.csv", job_folder / "lines/B.csv"]
    loaded = load_job(lines, {}, None, Reading())
    assert "junk.csv" in str(loaded.notes[0])
    done = process_lines(loaded.value)
    merged = with_processed(loaded.value.opened(2).with_picks(3, time=0.03), done)
    assert [state_of(each).readiness for each in merged.value.lines] == ["No section", "Refined", "Not refined"]
    assert [str(note)[:26] for note in merged.notes] == ["few could not be processed", "B: it was edited while it "]

    def cancel(_):
        raise Cancelled

    with pytest.raises(Cancelled):
        process_lines(loaded.value, cancel)


@pytest.mark.parametrize("projected", [False, True])
def test_a_crooked_line_has_the_times_of_a_straight_one(projected):
    """Its x runs along two legs that meet at 60°, or along the chord."""
    corners = np.array([0, 40 * np.exp(1j * np.pi / 6), 80 * np.cos(np.pi / 6)])
    x = corners.real if projected else np.array([0.0, 40, 80])
    pairs = survey(np.linspace(0, x[-1], 5), np.linspace(0, x[-1], 41))
    apart = abs(np.interp(pairs.shot_x, x, corners) - np.interp(pairs.receiver_x, x, corners))
    project = attach_picks(Project("V"), replace(pairs, time=flat_times([600, 3000], [5], apart)), "").value
    project = replace(project, line=on_map(project.line, SurveyedPoints(np.full(3, "V"), x, corners))).with_job()
    picks = interpret(project).arrivals.picks
    straight = flat_times([600, 3000], [5], abs(picks.offset))
    uncorrected = abs(project.pick_table().take(apart > 0).time - straight).mean()
    assert (
        uncorrected > 0.0005
        and abs(picks.time - straight).mean() < uncorrected / 5
        and "V bends so much" in said(project)
    )


def test_relative_levels_are_moved_and_a_wrong_shape_is_a_finding(job_folder, tmp_path):
    picks = jobs.line_picks()
    for name, slope in (("A", 0.01), ("B", -0.08)):
        levels = {"shot_elevation": slope * picks.shot_x, "receiver_elevation": slope * picks.receiver_x}
        mintrop.write_picks(replace(picks, **levels), tmp_path / f"{name}.csv")
    site = {Kind.COORDINATES: job_folder / "coordinates.csv", Kind.TERRAIN: job_folder / "ground.asc"}
    loaded = load_job([tmp_path / "A.csv", tmp_path / "B.csv"], site, None, Reading())
    assert loaded.value.line.traces.receiver_elevation == pytest.approx(100 + 0.01 * picks.receiver_x, abs=0.01)
    (finding,) = (each for each in open_findings(Results(loaded.value), OF_JOB) if each.kind == "ground levels")
    assert finding.message.values["names"] == ("B",) and "no lines of the job, and were left out: C" in str(
        loaded.notes[0]
    )
    assert "differ from" not in said(finding.remedy.edit(loaded.value))


def test_bad_coordinates_are_named(small_job, tmp_path):
    coordinates = partial(with_table, small_job, Kind.COORDINATES, tmp_path / "c.csv", line=["A", "A"], x_m=[0, 60])
    east, north = placed([0, 60]).values()
    with pytest.raises(MintropError, match=r"c\.csv seems to have its two coordinates swapped"):
        coordinates(easting_m=north, northing_m=east)
    with pytest.raises(MintropError, match=r"c\.csv seems to hold degrees"):
        coordinates(easting_m=[9.00136, 9.00218], northing_m=[48.75391, 48.75391])
    with pytest.raises(MintropError, match="names none of the job's lines"):
        coordinates(line=["Z", "Z"], easting_m=east, northing_m=north)
    assert "A: far from all other lines" in said(coordinates(easting_m=east + 9000, northing_m=north))
    assert "A is 18.3 m long on the map, and 60.0 m" in said(coordinates(**placed([0, 18.288])))
    unplaced = edits.add_lines(small_job, attach_picks(Project("A"), jobs.line_picks(), "").value)
    assert "A (2): not on the map" in said(unplaced)


def test_degrees_are_projected_and_a_job_converts_to_another_system(small_job, job_folder, tmp_path):
    """On its central meridian of 9°, UTM 32N has easting 500 km, and at 45° a northing of 4982950.4 m."""
    write_csv(path := tmp_path / "c.csv", {"Line": ["a"] * 2, "x": [0, 60], "lat": [45, 45.00054], "lon": [9, 9]})
    job = load_job([job_folder / "lines/A.csv"], {Kind.COORDINATES: path}, None, Reading()).value
    assert job.job.crs == jobs.CRS
    assert job.line.topography.positions([0, 60]) == pytest.approx([500000 + 4982950.4j, 500000 + 4983010.4j], abs=0.1)
    moved = edits.with_system(small_job, "ETRS89 / UTM zone 33N", convert=True)
    assert moved.job.crs == "EPSG:25833" and moved.job.cut.corners[0][0] < 100_000 and said(moved) == ""
    assert cut_volumes(moved).total == pytest.approx(jobs.CUT_VOLUME, rel=0.01)
    for name, cause in (
        ("4326", "projected"),
        ("UTM 32N", "fits"),
        ("EPSG:27700", "outside the area"),
        ("x y z q", "no known"),
    ):
        with pytest.raises(MintropError, match=cause):
            edits.with_system(small_job, name)


def test_bad_boreholes_are_named_and_not_used(small_job, tmp_path):
    east, north = placed([30 + 20j, 5000, 10 + 10j, 50 + 20j]).values()
    east[2], north[2] = north[2], east[2]
    logs = {"borehole": ["deep", "far", "turned", "fine"], "rock_depth_m": [12, 30, 30, 5]}
    project = with_table(small_job, Kind.BOREHOLES, tmp_path / "b.csv", easting_m=east, northing_m=north, **logs)
    text = said(project)
    assert "far from every line, and are not used: far" in text and "swapped, and are not used: turned" in text
    assert "Borehole deep has the horizon at 12.0 m" in text
    assert site_of(project).model.drilled.name.tolist() == ["BH1", "deep", "fine"]


def test_a_guessed_rock_head_calibrates_only_once_it_is_accepted(small_job, tmp_path):
    logs = {"top_m": [0, 1, 1.5, 5.2], "base_m": [1, 1.5, 5.2, 9]}
    logs["description"] = [
        "MADE GROUND of limestone",
        "Granite",
        "Stiff CLAY with gravel of sandstone",
        "Weak SANDSTONE",
    ]
    project = with_table(small_job, Kind.BOREHOLES, tmp_path / "b.csv", borehole=["X"] * 4, **placed([20j] * 4), **logs)
    assert "only guessed" in said(project) and len(site_of(project).model.drilled) == 1
    assert site_of(edits.accept_rock_heads(project)).model.drilled.top.tolist() == [5, 5.2]
    assert site_of(edits.mark_rock_head(project, np.array([2]), [1])).model.drilled.top.tolist() == [5, 1]


def test_terrain_and_cuts_that_leave_the_data_are_named(small_job, tmp_path):
    def terrain(values, **place):
        path = jobs.write_grid(tmp_path / "t.asc", values, **place)
        return add_files(small_job, [(Kind.TERRAIN, path)], Reading(), strict=True).value

    with pytest.raises(MintropError, match=r"t\.asc does not cover the lines"):
        terrain(jobs.ground, low=4000)
    holed = terrain(lambda points: np.where(abs(points - 20 - 15j) < 8, np.nan, jobs.ground(points)))
    assert "has holes or ends under these lines: C" in said(holed) and "terrain model has no elevations" in said(holed)
    assert cut_volumes(holed).total == pytest.approx(jobs.CUT_VOLUME, rel=0.005)
    assert "is far from all lines and boreholes" in said(
        edits.edit_corners(0, small_job, np.array([1]), ORIGIN.real + 100)
    )
    with pytest.raises(MintropError, match="Most of the cut is far from all data"):
        cut_volumes(edits.edit_corners(0, small_job, np.array([1, 2]), ORIGIN.real + 400))
    with pytest.raises(MintropError, match=r"cut\.csv lies far from every line"):
        with_table(small_job, Kind.CUT, tmp_path / "cut.csv", **placed([900, 950, 950 + 9j]), elevation_m=[1] * 3)


def test_a_velocity_at_a_sharp_boundary_is_calibrated(job_folder):
    with pytest.warns(mintrop.MintropWarning, match="no ground levels"):
        found = mintrop.job(job_folder, velocity=1500)
    depth, low, high = found.depth_at(ORIGIN.real + np.array([40, 500]), ORIGIN.imag + 6)
    assert depth[0] == pytest.approx(5, abs=0.1) and high[0] - low[0] < 0.45 and np.isnan(depth[1])
    assert found.volumes["rock_m3"] == pytest.approx(jobs.ROCK_VOLUME, rel=0.15)
    assert len(found.stations["x_m"]) == 48 and len(found.crossings["mismatch_m"]) == 2


def test_the_folder_of_one_survey_is_no_job(demo_records, tmp_path):
    shutil.copytree(demo_records, tmp_path / "records")
    for name in ("picks.csv", "picks.sgt"):
        mintrop.write_picks(jobs.line_picks(), tmp_path / name)
    assert job_files(tmp_path) == job_files(demo_records) == []
    shutil.copytree(demo_records, tmp_path / "L10")
    shutil.copytree(demo_records, tmp_path / "L9")
    assert [path.name for _, path in job_files(tmp_path)] == ["L9", "L10", "records"]
