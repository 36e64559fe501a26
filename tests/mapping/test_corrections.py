"""A job whose files come in another order, or are corrected later."""

from dataclasses import replace

import numpy as np
import pytest

import jobs
from mintrop.formats.reading import Reading
from mintrop.mapping.placing import overhang
from mintrop.project.edits.folders import job_files, load_job
from mintrop.project.edits.importing import Kind, add_files, kind_of
from mintrop.project.edits.job import with_cut, with_system
from mintrop.project.edits.layout import roll_receivers
from mintrop.project.edits.placing import line_named
from mintrop.survey.errors import MintropError


@pytest.fixture
def folder(tmp_path):
    return jobs.write_job(tmp_path / "job")


def loaded(folder, crs=jobs.CRS):
    return load_job([folder / "lines"], {Kind.COORDINATES: folder / "coordinates.csv"}, crs, Reading()).value


def added(project, path):
    return add_files(project, [(kind_of(path), path)], Reading(), strict=True).value


@pytest.mark.parametrize(("floor", "after"), [(-7, 93.5), (93, 93)])
def test_a_cut_moves_with_the_lines_only_if_it_was_on_their_datum(folder, floor, after):
    corners = [(each.real, each.imag, floor) for each in jobs.ORIGIN + np.array([10 + 5j, 40 + 5j, 40 + 25j, 10 + 25j])]
    project = added(with_cut(loaded(folder), corners), folder / "ground.asc")
    assert project.job.cut.corners[0][2] == pytest.approx(after, abs=0.2)


def test_levels_from_a_terrain_model_follow_the_next_one_and_skip_its_holes(folder):
    def second(points):
        return np.where(abs(points - 30 - 15j) < 5, -999, jobs.ground(points) + 0.3)

    project = added(added(loaded(folder), folder / "ground.asc"), jobs.write_grid(folder / "new.asc", second))
    assert project.line.traces.receiver_elevation.min() == pytest.approx(100.3, abs=0.01)
    assert np.nanmin(project.job.terrain.elevation) > 90


def test_a_table_that_names_a_line_goes_to_that_line(folder):
    rows = "line,x_m,easting_m,northing_m,elevation_m\nB,0,500100,5400135,100.7\nB,60,500160,5400135,101.3\n"
    (folder / "b.csv").write_text(rows)
    project = added(loaded(folder), folder / "b.csv")
    assert project.name == "A" and [each.line.topography.northing[0] for each in project.lines[:2]] == [
        5400100,
        5400135,
    ]


def test_geophones_that_leave_the_placed_stretch_are_measured(folder):
    project = loaded(folder)
    assert overhang(project.line) == 0 and overhang(roll_receivers(project, range(5), 30).line) == 30


def test_numbers_in_names_do_not_run_together(folder):
    project = replace(loaded(folder), name="L11")
    assert [line_named(project, name) for name in ("line 011", "l-11", "L1-1")] == ["L11", "L11", None]


def test_a_site_boundary_is_no_cut_and_an_export_no_input(folder):
    ring = "9.0014,48.7539 9.0024,48.7539 9.0024,48.7545 9.0014,48.7539"
    shape = f"<Polygon><outerBoundaryIs><LinearRing><coordinates>{ring}</coordinates></LinearRing></outerBoundaryIs>"
    (folder / "boundary.kml").write_text(f"<kml><Placemark>{shape}</Polygon></Placemark></kml>")
    (folder / "cut.csv").unlink()
    (folder / "stations.csv").write_text("line,x_m,easting_m,northing_m,depth_low_m\nA,0,1,2,3\nA,9,10,2,3\n")
    (folder / "lines/D.csv").write_text("")
    found = load_job([folder], {}, jobs.CRS, Reading())
    assert found.value.job.cut is None and "boundary.kml" in str(found.notes) and "D.csv" in str(found.notes)
    assert folder / "stations.csv" not in dict(map(reversed, job_files(folder)))


def test_feet_without_a_unit_are_taken_as_such_once_the_system_is_chosen(folder):
    (folder / "coordinates.csv").write_text("line,x_m,easting,northing\nA,0,6500000,1840000\nA,60,6500196.85,1840000\n")
    project = with_system(loaded(folder, None), "2229")
    assert project.line.topography.map_scale == pytest.approx(1, abs=1e-3)
    with pytest.raises(MintropError, match="outside"):
        with_system(project, "27700")
