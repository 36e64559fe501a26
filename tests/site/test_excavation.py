from dataclasses import replace

import numpy as np
import pytest

from earths import flat_model, flat_times, survey
from mintrop.layered.section import DepthSection
from mintrop.project.document import Project
from mintrop.project.edits.attach import attach_picks
from mintrop.project.edits.site import import_grade, set_excavation
from mintrop.project.results.interpretation import interpret
from mintrop.project.results.site import excavation
from mintrop.survey.errors import MintropError

X = np.arange(0.0, 101, 2)


def section(depth, band):
    """Soil over 3000 m/s, whose top is known to within the band."""
    rows = np.ones((1, len(X)))
    return DepthSection(flat_model([500, 3000], [depth]), "raytrace", X, rows > 0, depth_error=band * rows)


@pytest.fixture
def project():
    pairs = survey(np.linspace(0, 100, 5), X)
    picks = replace(pairs, time=flat_times([500, 3000], [4], abs(pairs.offset)))
    return attach_picks(Project(), picks, "").value.with_pick_set(section=section(4, 1))


@pytest.mark.parametrize(
    ("floor", "blasting"),
    [
        ({"level": -6}, [200, 100, 300]),
        ({"depth": 3.5}, [0, 0, 50]),
        ({"grade": [(20, 0), (100, -8)]}, [80, 45, 125]),  # triangles of height 4, 3 and 5 at a slope of 1 in 10
    ],
)
def test_areas_and_their_ranges_are_those_of_the_geometry(project, floor, blasting):
    found = excavation(interpret(set_excavation(project, **floor)))
    assert [found.areas[4], found.range[0][4], found.range[1][4]] == pytest.approx(blasting, abs=0.6)


def test_a_grade_line_is_imported_and_one_elsewhere_is_refused(project, tmp_path):
    (path := tmp_path / "grade.csv").write_text("Chainage (ft);Elevation (ft)\n100;-10,5\n0;0\n")
    site = import_grade(set_excavation(project, 3.0), path).value.site
    assert site.level is None and np.array(site.grade) == pytest.approx(np.array([[0, 0], [30.48, -3.2004]]))
    path.write_text("distance_m,elevation_m\n1000,0\n1100,-3\n")
    with pytest.raises(MintropError, match=r"grade\.csv runs from 1000"):
        import_grade(project, path)
