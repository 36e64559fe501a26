"""Site classes, against the tables of the building codes."""

import numpy as np
import pytest

from mintrop.project.results.surface_waves import site_classes
from mintrop.surface_waves.forward import PWaves
from mintrop.surface_waves.profile import Profile


def classified(top, vs, depth=40.0, scales=(1.0,), section=None):
    top, vs = np.array(top, float), np.array(vs, float)
    others = np.tile(top, (len(scales), 1)), np.outer(scales, vs)
    return site_classes(Profile(top, vs, depth, *others, None, section, "", posterior=True))


def names(found):
    return [" ".join(each.classes) for each in found.by_code]


@pytest.mark.parametrize(
    ("top", "vs", "classes"),
    [
        ([0], [90], ["D", "E", "E", "Special study"]),
        ([0], [181], ["C", "DE", "E", "C"]),  # 600 ft/s is 182.9 m/s
        ([0], [363], ["B", "CD", "D", "B"]),
        ([0], [780], ["B", "BC", "B", "B"]),
        ([0], [1600], ["A", "A", "A", "A"]),
        ([0, 2], [300, 1400], ["A", "B", "B", "A"]),
        ([0, 4], [300, 1400], ["A", "B", "B", "E"]),
        ([0, 12], [250, 1000], ["E", "C", "C", "E"]),
        ([0, 25], [250, 1000], ["C", "D", "D", "E"]),
        ([0, 8], [500, 1500], ["B", "B", "B", "B"]),
    ],
)
def test_each_code_gives_the_class_of_its_table(top, vs, classes):
    assert names(classified(top, vs)) == classes


def test_a_range_that_spans_two_classes_gives_both_with_their_probabilities():
    found = classified([0], [370], scales=np.linspace(340, 420, 200) / 370)
    assert list(found.by_code[0].classes.items()) == [("B", 0.75), ("C", 0.25)]


def test_a_profile_that_stops_short_leaves_a_range_open_and_has_no_probabilities():
    found = classified([0, 5], [140, 300], depth=15.0)
    known = 5 / 140 + 10 / 300
    assert (found.low, found.high) == pytest.approx((30 / (known + 15 / 140), 30 / (known + 15 / 1500)))
    assert names(found)[0] == "C D E" and np.isnan(list(found.by_code[0].classes.values())).all()


def test_the_rock_of_the_refraction_section_decides_class_e():
    section = PWaves(np.array([0.0, 10]), np.array([500.0, 3000]), 1.45)
    smeared = [0, 10, 22], [200, 700, 1400]
    assert names(classified(*smeared))[0] == "B" and names(classified(*smeared, section=section))[0] == "E"
    assert names(classified([0, 10], [300, 600], section=section))[::3] == ["B", "B"]  # that rock is no bedrock
