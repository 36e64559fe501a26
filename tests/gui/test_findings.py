from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QFileDialog, QLineEdit

import mintrop
from earths import known_picks
from mintrop.formats.picks.files import write_picks
from mintrop.gui.arrangements import WORKSPACES


@pytest.fixture
def late(user, tmp_path):
    """A window on picks of which two shots are 60 ms late."""
    picks = known_picks("two_layers")
    wrong = np.isin(picks.shot_x, np.unique(picks.shot_x)[[3, 5]])
    write_picks(replace(picks, time=picks.time + 0.06 * wrong), tmp_path / "late.csv")
    user.drop(tmp_path / "late.csv")
    return user


def test_the_cause_is_in_sight_in_every_workspace_and_its_button_mends_it(late):
    user, strip = late, late.window.strip
    for number in range(1, len(WORKSPACES) + 1):
        user.keys(f"Ctrl+{number}")
        assert strip.isVisible() and strip.text.startswith("2 shots have trigger errors.")
        assert strip.count.text() == f"{len(user.session.findings.open)} findings"
    assert "misses the picks" in user.findings and "Refin" not in user.findings
    user.press("Apply shifts", strip)
    assert abs(user.project.picks.time - known_picks("two_layers").time).max() < 0.001
    assert "trigger" not in user.findings and "misses the picks" not in user.findings
    user.keys("Ctrl+Z")
    assert strip.text.startswith("2 shots have trigger errors.")


def test_a_remedy_pressed_twice_is_made_once(late):
    for _ in range(2):
        late.window.strip.remedy.click()
    late.settle()
    assert abs(late.project.picks.time - known_picks("two_layers").time).max() < 0.001


def test_a_dismissal_needs_a_reason_is_saved_and_can_be_taken_back(late, new_window, tmp_path):
    user = late
    user.press("Dismiss", user.window.strip)
    user.press("OK")
    assert "with a reason" in user.window.banner.text and "trigger errors" in user.findings
    user.press("Dismiss", user.window.strip)
    QTest.keyClicks(user.dialog.findChild(QLineEdit), "<b>Known</b> & kept")
    user.press("OK")
    assert "trigger errors" not in user.findings and not user.window.banner.isVisible()
    user.keys("Ctrl+S")
    user.name_file(tmp_path / "line.mintrop")
    (again := new_window()).drop(tmp_path / "line.mintrop")
    assert again.session.findings.every[-1].reason == "<b>Known</b> & kept" and "trigger errors" not in again.findings
    again.press(again.window.strip.count.text(), again.window.strip)
    again.press("Open again", again.window.panels["Findings"])
    assert again.window.strip.text.startswith("2 shots have trigger errors.")


@pytest.mark.parametrize("command", ["export_table", "export_picks"])
def test_open_findings_are_shown_before_an_export(late, command):
    late.menu(command)
    assert "2 shots have trigger errors" in late.dialog.text()
    late.press("Show the findings")
    assert late.window.panels["Findings"].in_sight and not late.dialog
    late.press("Apply shifts", late.window.panels["Findings"])
    late.menu(command)
    assert isinstance(late.dialog, QFileDialog)


def test_the_figure_s_dialog_shows_them_over_its_preview(late):
    late.keys("Ctrl+E")
    assert late.dialog.findings.isVisible() and "2 shots have trigger errors" in late.dialog.findings.toPlainText()


@pytest.mark.filterwarnings("ignore::mintrop.MintropWarning")
def test_fontaines_salees_is_put_right_by_what_the_window_proposes(user, shared_data):
    folder, strip, pressed = shared_data / "field" / "fontaines_salees", user.window.strip, []
    user.drop(folder / "records")
    user.press("Place the shots", user.window.geometry_editor)
    user.press("Close", user.window.geometry_editor)
    while strip.remedy.isVisible() and strip.remedy.text() != "Review" and len(pressed) < 9:
        pressed.append(strip.remedy.text())
        if pressed[-1] == "Apply shifts" and pressed.count("Apply shifts") == 1:
            assert strip.text.startswith("4 shots have trigger errors.")
        user.press(pressed[-1], strip)
    assert list(dict.fromkeys(pressed)) == ["Use the other shots' spread", "Auto-pick", "Apply shifts", "Refine"]
    human = mintrop.section(mintrop.read_picks(folder / "human_picks.csv"))
    ours, depth = user.session.results.section.model, np.arange(0.05, 6, 0.1)[:, None]
    x = np.broadcast_to(human.x[5:-5], (len(depth), len(human.x) - 10))
    found = ours.velocity_at(x.ravel(), ours.ground.at(x.ravel()) - np.broadcast_to(depth, x.shape).ravel())
    ratio = (1 / found.reshape(x.shape)).sum(axis=0) / (1 / human.velocity_at(x, depth)).sum(axis=0)
    assert user.session.results.misfit < 0.00062
    assert abs(ratio - 1).mean() < 0.1 and abs(ratio - 1).max() < 0.2  # vertical times down to 6 m
