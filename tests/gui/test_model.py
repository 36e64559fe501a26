import threading

import numpy as np
import pytest
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLineEdit

import mintrop
from driver import LEFT, RIGHT
from earths import DATA, depth_error, known_model, nearly_two_layers
from mintrop.figures.palette import COMPARED, GUIDE
from mintrop.gui.tasks import Task
from mintrop.layered.model.editing import faults_of


def model(user):
    return user.session.results.section.model


def on_refractor(user, x):
    return x, float(model(user).layers[1].top.at(x))


def from_the_menu(user, panel, point, text):
    user.drag(panel.plot, point, button=RIGHT)
    menu = QApplication.activePopupWidget()
    action = next(action for action in menu.actions() if action.text() == text)
    QTest.mouseClick(menu, LEFT, pos=menu.actionGeometry(action).center())
    user.settle()


def test_the_other_number_of_layers_is_one_click_and_one_undo_away(user, tmp_path):
    mintrop.write_picks(nearly_two_layers(), tmp_path / "picks.csv")
    user.drop(tmp_path / "picks.csv")
    user.keys("Ctrl+3", "Ctrl+R")
    first = model(user)
    user.press("Try 3 layers", user.panel("Section"))
    assert (len(first.layers), len(model(user).layers)) == (2, 3)
    assert user.session.results.section.depth_error is not None
    user.keys("Ctrl+Z")
    assert model(user) is first and user.project.settings.layer_count is None


def test_what_is_known_of_the_ground_is_chosen_heeded_and_saved(on_picks, new_window, tmp_path):
    user, panel = on_picks, on_picks.panel("Section")
    user.press("Refinement", panel)
    user.choose(panel, "Cover", "Stiffening")
    user.choose(panel, "Rock head", "Smooth")
    user.press("Refine", panel)
    assert model(user).layers[0].gradient.power > 0
    user.keys("Ctrl+S")
    user.name_file(tmp_path / "line.mintrop")
    (again := new_window()).drop(tmp_path / "line.mintrop")
    assert again.session.results.section.recipe.priors == mintrop.Priors(cover="stiffening", rock_head="smooth")


def test_refining_is_one_undo_step_whose_stages_can_be_seen_and_saved(on_picks, new_window, tmp_path):
    user, panel, before = on_picks, on_picks.panel("Section"), on_picks.project
    user.press("Refine", panel)
    section = user.session.results.section
    assert depth_error(section.model, known_model("two_layers"), section.x) < 0.015
    assert "95 % band" in [entry.label for entry in panel.plot.legend.entries]
    user.press("Refinement", panel)
    titles = []
    for _ in range(5):
        user.press("▸", panel)
        titles.append(panel.view.summary.text() or panel.plot.chart.y.name)
    assert titles[:3] == ["Time", "Time on the datum", "Time under layer 1"]
    assert titles[3].startswith("Start: intercept times") and titles[4].startswith("Pass 1")
    user.keys("Ctrl+S")
    user.name_file(tmp_path / "line.mintrop")
    (again := new_window()).drop(tmp_path / "line.mintrop")
    np.testing.assert_array_equal(again.session.results.section.depth_error, section.depth_error)
    assert len(again.project.pick_set.stages) == len(user.project.pick_set.stages)
    user.keys("Ctrl+Z")
    assert user.project is before


def test_a_refinement_is_seen_converging_and_can_be_stopped(on_picks, monkeypatch, qtbot):
    user, panel, go_on, show = on_picks, on_picks.panel("Section"), threading.Event(), Task.show
    monkeypatch.setattr(Task, "show", lambda task, stages: (show(task, stages), len(stages) < 2 or go_on.wait(30)))
    user.window.commands["refine"].trigger()
    qtbot.waitUntil(lambda: panel.view.summary.text().startswith("Pass 1"), timeout=60000)
    threading.Timer(0.3, go_on.set).start()
    user.press("Stop", panel)
    assert len(user.project.pick_set.stages) == 2 and "stopped before" in user.findings


def test_what_was_dragged_stays_through_a_refinement(on_picks):
    user, panel = on_picks, on_picks.panel("Section")
    x, z = on_refractor(user, 50.0)
    user.drag(panel.plot, (x, z), (x, z - 0.5), (x, z - 1))
    user.keys("Ctrl+R")
    assert on_refractor(user, x)[1] == pytest.approx(z - 1, abs=0.01)
    user.menu("unlock")
    user.keys("Ctrl+R")
    assert on_refractor(user, x)[1] == pytest.approx(z, abs=0.4)


@pytest.mark.parametrize(("grip", "near", "far"), [("Drag a stretch", 0.75, 0), ("Drag it all", 1, 1)])
def test_a_stretch_and_a_whole_refractor_are_dragged(on_picks, grip, near, far):
    user, panel, old = on_picks, on_picks.panel("Section"), model(on_picks).layers[1].top
    user.choose(panel, "What a drag moves", grip)
    x, z = on_refractor(user, 50.0)
    user.drag(panel.plot, (x, z), (x, z + 0.5), (x, z + 1))
    assert model(user).layers[1].top.at([50, 55, 100]) - old.at([50, 55, 100]) == pytest.approx(
        [1, near, far], abs=0.02
    )


def test_contacts_faults_and_layers_are_added_moved_and_removed(on_picks):
    user, panel = on_picks, on_picks.panel("Section")
    deep = panel.plot.chart.limits()[1][0] + 0.3
    from_the_menu(user, panel, (41, deep), "Add a contact here")
    user.drag(panel.plot, (41, deep), (45, deep), (51, deep))
    assert model(user).layers[1].contacts == pytest.approx([51], abs=0.01)
    from_the_menu(user, panel, (81, deep), "Add a fault here")
    user.drag(panel.plot, (81, deep), (85, deep), (91, deep))
    assert faults_of(model(user)) == user.project.settings.faults == pytest.approx([91], abs=0.01)
    user.type(panel, "At", "88.5")
    user.drag(panel.plot, (88.5, deep), button=RIGHT)
    user.drag(panel.plot, (51, deep), button=RIGHT)
    assert not (faults_of(model(user)) or user.project.settings.faults or model(user).layers[1].contacts)
    from_the_menu(user, panel, (20, deep), "Add a layer under this one")
    assert len(model(user).layers) == 3
    from_the_menu(user, panel, (20, panel.plot.chart.limits()[1][0] + 0.3), "Remove this layer")
    assert len(model(user).layers) == 2


def test_a_marked_fault_becomes_a_step(user):
    user.drop(DATA / "faulted_bed" / "picks.csv")
    user.keys("Ctrl+3")
    user.press("Refinement", panel := user.panel("Section"))
    user.type(panel, "Faults at", "167.64")
    user.press("Refine", panel)
    assert np.diff(model(user).depths([167, 168])[1]) == pytest.approx(15.24, abs=0.1)


def test_methods_and_kept_models_are_compared(on_picks):
    user, panel = on_picks, on_picks.panel("Section")
    user.press("Show", panel)
    user.press("Arcs", panel)
    assert any(entry.colour == GUIDE for entry in panel.plot.legend.entries)
    user.choose(panel, "Compare with", "All methods")
    names, misfits = (field.values for field in panel.view.table.listing.fields[:2])
    assert names[1:] == ["Intercept", "Plus-minus", "GRM", "Time-term"] and misfits[0] == misfits[4] < misfits[1]
    x, z = on_refractor(user, 50.0)
    user.keys("Ctrl+K")
    QTest.keyClicks(user.dialog.findChild(QLineEdit), "<b>first</b>")
    user.press("OK")
    user.drag(panel.plot, (x, z), (x, z + 1), (x, z + 3))
    user.choose(panel, "Compare with", "“<b>first</b>”")
    assert user.shows(panel.plot, (x, z), COMPARED[0], reach=3)
    user.choose(panel, "Method", "“<b>first</b>”")
    assert on_refractor(user, x)[1] == pytest.approx(z)


@pytest.mark.parametrize("refined", [False, True])
@pytest.mark.parametrize("width", [330, 400, 450, 520])
def test_a_narrow_section_holds_still_under_a_drag(on_picks, width, refined):
    user, panel = on_picks, on_picks.panel("Section")
    if refined:
        user.keys("Ctrl+R")
    panel.setFixedWidth(width)
    user.settle()
    (x, z), canvas = on_refractor(user, 50.0), panel.plot.canvas
    before = canvas.mapToGlobal(canvas.position_of(x, z))
    user.drag(panel.plot, (x, z), (x, z - 0.5), (x, z - 1), release=False)
    assert canvas.mapToGlobal(canvas.position_of(x, z)) == before
    user.mouse(panel.plot, "MouseButtonRelease", (x, z - 1))
    user.settle()
    assert on_refractor(user, x)[1] == pytest.approx(z - 1, abs=0.01)
    assert panel.fields.isVisible()
