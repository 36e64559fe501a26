"""Saturated soil is told from rock by Vs, by a borehole, or by the user."""

from dataclasses import replace

import numpy as np
import pytest

from earths import flat_times, survey
from mintrop.formats.tables.strata import kind_of_stratum
from mintrop.project.document import Project
from mintrop.project.edits.attach import attach_picks
from mintrop.project.edits.horizons import with_water
from mintrop.project.findings.listing import open_findings
from mintrop.project.results.interpretation import interpret
from mintrop.project.results.site import classes_of
from mintrop.surface_waves.curve import DispersionCurve
from mintrop.surface_waves.forward import PWaves, phase_velocities
from mintrop.surface_waves.inversion import invert
from mintrop.survey.boreholes import Boreholes
from mintrop.survey.picks import Wave

PAIRS = survey(np.arange(-2.0, 100, 16.5), np.arange(0.0, 95, 2))


def project_of(velocities, thickness=4.0):
    picks = PAIRS.put(slice(None), time=flat_times(velocities, [thickness], abs(PAIRS.offset)))
    return attach_picks(Project(), picks, "").value


def with_shear(project, velocities):
    shear = replace(project_of(velocities).pick_set, name="S", wave=Wave.S)
    return replace(project, pick_sets=(project.pick_set, shear))


def said(project):
    return {each.kind: each for each in open_findings(interpret(project)) if each.panel == "Depths"}


def class_at(project, velocity):
    return classes_of(interpret(project)).name_of(velocity)


def test_a_level_refractor_as_fast_as_water_is_doubted_until_it_is_marked():
    project = project_of([400, 1600])
    finding = said(project)["water table"]
    assert class_at(project, 1600) == "Very hard ripping" and not finding.casts_doubt
    assert said(project.with_site(depth=6.0))["water table"].casts_doubt
    marked = finding.remedy.edit(project)
    assert list(said(marked)) == ["saturated soil"] and class_at(marked, 1600) == "Saturated soil"
    assert (class_at(marked, 400), class_at(marked, 3000)) == ("Easy ripping", "Blasting")
    assert not said(project_of([400, 2600])) and not said(with_water(project, rock=True))


def test_vs_tells_wet_soil_from_rock_of_the_same_vp():
    project = project_of([400, 2200])
    wet = with_shear(project, [150, 258])
    assert class_at(project, 2200) == "Blasting" and class_at(wet, 2200) == "Saturated soil"
    assert "258 m/s, and its Poisson's ratio 0.49" in said(wet)["saturated soil"].facts()
    assert class_at(with_shear(project, [150, 1100]), 2200) == "Blasting"
    assert class_at(with_water(wet, rock=True), 2200) == "Blasting"
    assert not said(with_shear(project_of([400, 1600]), [150, 800]))


@pytest.mark.parametrize(
    ("words", "base", "expected"),
    [
        ("Grey silty SAND", 12.0, "Saturated soil"),
        ("Weathered MUDSTONE", 12.0, "Very hard ripping"),
        ("Grey silty SAND", 4.6, "Very hard ripping"),
    ],
)
def test_a_borehole_tells_too_unless_it_barely_enters_the_layer(words, base, expected):
    holes = Boreholes(np.array(["BH1"]), np.array([40.0]), np.array([2.0]), np.array([base]), np.array([words]))
    assert class_at(replace(project_of([400, 1600]), boreholes=holes), 1600) == expected


def test_a_water_level_counts_only_for_the_ground_under_it():
    project = project_of([400, 1600])
    assert class_at(with_water(project, depth=4.0), 1600) == "Saturated soil"
    assert class_at(with_water(project, level=-40.0), 1600) == "Very hard ripping"


def test_the_main_material_of_a_description_counts():
    cases = {"Firm CLAY with gravel of sandstone": "soil", "sandy clay seams in LIMESTONE": "rock", "Granit": ""}
    assert {words: kind_of_stratum(words) for words in cases} == cases


def test_the_vs_inversion_puts_the_water_table_where_it_is_given():
    frequency = np.geomspace(8, 50, 12)
    wet = PWaves(np.array([0.0, 2]), np.array([0.0, 1550]), 1.8)
    velocity = phase_velocities(frequency, np.array([0.0, 4]), np.array([150.0, 260]), wet)
    curve = DispersionCurve(frequency, velocity, 0.02 * velocity, np.zeros(12, np.int64))
    profile = invert(curve, water=2.0)[0]
    assert profile.water == 2 and profile.p.top[profile.p.velocity > 1500].min() == 2
