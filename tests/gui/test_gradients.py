"""Graded layers in the window."""

import numpy as np
import pytest

import mintrop
from mintrop.tomography.settings import Start
from rough import rough_line


@pytest.fixture(scope="module")
def earth():
    return rough_line(1, "both", cell=0.25)


@pytest.fixture
def on_rough(user, earth, tmp_path):
    mintrop.write_picks(earth.picks, tmp_path / "rough.csv")
    user.drop(tmp_path / "rough.csv")
    user.keys("Ctrl+3")
    return user


def model(user):
    return user.session.results.section.model


def test_refining_grades_the_layers_unless_they_are_to_be_uniform(on_rough):
    user, panel = on_rough, on_rough.panel("Section")
    assert "direct wave is curved" in user.findings
    user.press("Refine", panel)
    user.press("Show", panel)
    user.choose(panel, "Rays", "No")
    assert model(user).layers[0].gradient.power > 0.1 and "would narrow the band" in panel.view.summary.text()
    assert "Velocity contour (m/s)" in [entry.label for entry in panel.plot.legend.entries]
    contours = [(text.x, text.y, float(text.text)) for text in panel.plot.chart.marks if getattr(text, "on", None)]
    x, z, velocity = np.transpose(contours)
    assert model(user).velocity_at(x, z) == pytest.approx(velocity)
    user.press("Equivalent models", panel)
    assert {"Deeper", "Shallower"} <= {entry.label for entry in panel.plot.legend.entries}
    user.press("Refinement", panel)
    user.press("Uniform layers", panel)
    user.press("Refine", panel)
    assert model(user).uniform


def test_a_gradient_is_typed_and_locked(on_rough):
    user, panel = on_rough, on_rough.panel("Section")
    user.drag(panel.plot, (31, float(model(user).ground.at(31.0)) - 1.5))
    for name, velocity in (("Top", "250"), ("Base", "800"), ("Halfway", "600"), ("Top", "300")):
        user.type(panel, name, velocity)
    thickness = model(user).depths(user.session.results.section.x)[1].mean()
    (top,), gradient = model(user).layers[0].velocities, model(user).layers[0].gradient
    assert top * gradient.ratio([0, thickness]) == pytest.approx([300, 800], rel=0.005)
    user.type(panel, "Base", "200")
    assert "cannot fall with depth" in user.window.banner.text
    user.press("Refine the rest", panel)
    assert model(user).layers[0].gradient == gradient and user.control(panel, "Lock gradient").isChecked()
    user.key_in(user.control(panel, "Lock gradient"), "Space")
    user.press("Refine the rest", panel)
    assert model(user).layers[0].gradient.power != gradient.power


def test_the_profile_follows_the_cursor_and_its_base_is_dragged(on_rough):
    user, panel = on_rough, on_rough.panel("Section")
    user.press("Profile", panel)
    user.mouse(panel.plot, "MouseMove", (30, float(model(user).ground.at(30.0)) - 1), button=user.NO_BUTTON)
    assert [entry.label for entry in panel.profile.legend.entries] == ["At 30.00 m"]
    before, top, depth = user.project, model(user).layers[0].velocities[0], model(user).depths([30.0])[1, 0]
    user.drag(panel.profile, (top, depth), (top + 200, depth), (top + 400, depth))
    assert top * model(user).layers[0].gradient.ratio(depth) == pytest.approx(top + 400, rel=0.01)
    assert model(user).layers[0].velocities == (top,)
    user.keys("Ctrl+Z")
    assert user.project is before


def test_a_tomogram_ignores_a_dragged_refractor_and_a_smooth_one_is_a_click_away(on_rough):
    user, section = on_rough, on_rough.panel("Section")
    user.keys("Ctrl+T")
    first = user.project.pick_set.tomograms[0].tomogram
    user.choose(user.panel("Section"), "What a drag moves", "Drag it all")
    z = float(model(user).layers[1].top.at(50.0))
    user.drag(section.plot, (50, z), (50, z - 0.5), (50, z - 1.5))
    user.press("Invert", panel := user.panel("Tomography"))
    again = user.project.pick_set.tomograms[0].tomogram
    assert again is not first and first.start is Start.LAYERED and again.velocity == pytest.approx(first.velocity)
    user.press("Smooth start", panel)
    assert [each.tomogram.start is Start.LAYERED for each in user.project.pick_set.tomograms] == [False, True]
