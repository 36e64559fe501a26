import numpy as np
import pytest

from driver import RIGHT
from earths import DATA
from mintrop.figures.palette import layer_colour
from mintrop.gui.actions import ACTIONS


def model(user):
    return user.session.results.section.model


@pytest.mark.parametrize("title", ["Travel times", "Gather"])
def test_rays_curves_and_misfit_follow_a_drag_before_it_ends(on_picks, title):
    user = on_picks
    section, beside = user.panel("Section").plot, user.panel(title).plot
    before, x = user.session.results, user.session.results.section.x[20]
    top = float(model(user).layers[1].top.at(x))
    pictures = [user.pixels(plot.canvas) for plot in (section, beside)]
    user.drag(section, (x, top), (x, top + 2), (x, top + 4), release=False)
    now = user.session.results
    assert model(user).layers[1].top.at(x) == pytest.approx(top + 4, abs=0.01)
    assert (
        now.rays.time - before.rays.time
    ).min() < -0.002 and f"{1e3 * now.misfit:.2f} ms" in user.window.status.fit.text()
    assert all((user.pixels(p.canvas) != old).any() for p, old in zip((section, beside), pictures, strict=True))
    user.keys("Esc")
    assert user.project is before.project


def test_a_refractor_cannot_be_dragged_through_the_ground(on_picks):
    section, x = on_picks.panel("Section").plot, on_picks.session.results.section.x[20]
    top = float(model(on_picks).layers[1].top.at(x))
    on_picks.drag(section, (x, top), (x, top + 30))
    assert model(on_picks).layers[1].top.at(x) == pytest.approx(model(on_picks).ground.at(x))
    on_picks.choose(on_picks.panel("Section"), "Method", "Time-term")
    assert model(on_picks).layers[1].top.at(x) == pytest.approx(top)


def test_nodes_are_added_typed_and_removed(on_picks):
    user, panel = on_picks, on_picks.panel("Section")
    top, x = model(user).layers[1].top, user.session.results.section.x[20:22].mean()
    user.double_click(panel.plot, (x, float(top.at(x))))
    assert len(model(user).layers[1].top) == len(top) + 1
    user.type(panel, "Depth", "4,5")
    assert model(user).depths([x])[1] == pytest.approx(4.5, abs=0.01)
    user.drag(panel.plot, (x, float(model(user).layers[1].top.at(x))), button=RIGHT)
    np.testing.assert_array_equal(model(user).layers[1].top.x, top.x)


def test_a_typed_velocity_changes_the_model_and_nonsense_does_not(on_picks):
    panel = on_picks.panel("Section")
    on_picks.type(panel, "Top", "3500")
    assert model(on_picks).layers[1].velocities == (3500,)
    on_picks.type(panel, "Top", "-4")
    assert model(on_picks).layers[1].velocities == (3500,) and "must lie between" in on_picks.window.banner.text


def test_a_held_velocity_scales_the_depths(on_picks):
    user, x = on_picks, on_picks.session.results.section.x
    velocity, depth = model(user).layers[0].velocities[0], model(user).depths(x)[1].mean()
    panel = user.panel("Velocity")
    user.press(f"1: {velocity:.0f} m/s", panel)
    user.type(panel, "Hold at", f"{velocity / 2:.0f}")
    assert model(user).depths(x)[1].mean() == pytest.approx(depth / 2, rel=0.06)
    user.type(panel, "Hold at", "")
    assert model(user).layers[0].velocities[0] == pytest.approx(velocity)


def test_painting_a_layer_and_clicking_a_point(on_picks):
    user, panel = on_picks, on_picks.panel("Travel times")
    picks = user.session.results.arrivals.picks
    last = picks.time.argmax()
    point = picks.receiver_x[last], picks.time[last]
    user.drag(panel.plot, point)
    assert user.session.view.trace == picks.trace[last]
    assert user.shows(user.gather, point, layer_colour(2))
    user.keys("M")
    user.choose(panel, "Mouse", "Paint layer 1")
    user.drag(panel.plot, point)
    assert user.project.picks.layer[picks.trace[last]] == 1 and user.shows(panel.plot, point, layer_colour(1))


def test_feet_and_the_dark_theme(on_picks):
    on_picks.menu("feet")
    on_picks.menu("dark")
    panel = on_picks.panel("Section")
    assert panel.plot.canvas.getPlotItem().getAxis("left").labelText == "Elevation (ft)"
    assert np.median(on_picks.pixels(on_picks.gather.canvas)) < 60
    on_picks.type(panel, "Top", "10000")
    assert model(on_picks).layers[1].velocities == pytest.approx([3048])


def test_a_workspace_is_remembered_and_can_be_reset(new_window):
    first, second = new_window(), new_window()
    first.drop(DATA / "two_layers" / "picks.csv")
    first.window.workspaces.docks["Line"].close()
    first.window.close_without_asking()
    second.drop(DATA / "two_layers" / "picks.csv")
    assert not second.window.panels["Line"].isVisible()
    second.menu("reset_layout")
    assert second.window.panels["Line"].isVisible()


def test_no_two_actions_share_a_key_or_a_name():
    keys = [key for action in ACTIONS for key in action.keys.split()]
    assert len(set(keys)) == len(keys) and len({action.name for action in ACTIONS}) == len(ACTIONS)


def test_a_panel_is_enlarged_and_put_back(on_picks):
    panel = on_picks.panel("Travel times")
    before = panel.size()
    on_picks.key_in(panel.plot.canvas, "F11")
    assert panel.width() > 1300 and panel.height() > 550 and not on_picks.gather.isVisible()
    on_picks.keys("F11")
    assert panel.size() == before and on_picks.gather.isVisible()
