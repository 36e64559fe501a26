"""Opening files that leave something open, and what macOS does differently."""

import subprocess
import sys

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from cli.test_reading import CURVES
from formats.test_text_records import SAMPLES, written


def test_a_field_book_opens_once_its_spacing_and_shots_are_given(user, tmp_path):
    (tmp_path / "book.csv").write_text(CURVES)
    user.drop(tmp_path / "book.csv")
    assert "station numbers" in user.dialog.outcome.text()
    user.type(user.dialog, "Spacing", "2")
    assert "times of 3 shots" in user.dialog.outcome.text()
    user.type(user.dialog, "Shots at", "-1; 23; 47")
    user.press("OK")
    picks = user.project.pick_table()
    np.testing.assert_allclose(picks.time, np.minimum(picks.distance / 400, 0.012 + picks.distance / 2000), atol=1e-5)


def test_a_record_as_text_opens_once_its_interval_is_given(user, tmp_path):
    user.drop(written(tmp_path / "shot.txt", SAMPLES))
    user.type(user.dialog, "Sample interval (ms)", "0.5")
    user.press("OK")
    assert user.project.line.records[0].interval == 0.0005 and len(user.project.line.traces) == 12
    assert user.window.geometry_editor.isVisible()


@pytest.mark.parametrize("held", [Qt.KeyboardModifier.ControlModifier, Qt.KeyboardModifier.MetaModifier])
def test_both_control_keys_of_a_mac_pan_and_pick_nothing(on_demo, held):
    gather = on_demo.gather
    gather.canvas.box.setXRange(30, 60, padding=0)
    on_demo.drag(gather, (40, 0.03), held=held, release=False)
    for x in (43, 46, 49):
        QTest.qWait(30)  # pyqtgraph drops moves that follow each other closely
        on_demo.mouse(gather, "MouseMove", (x, 0.03), held=held)
    on_demo.mouse(gather, "MouseButtonRelease", (49, 0.03), held=held)
    assert gather.canvas.box.viewRange()[0][0] < 28 and not len(on_demo.project.pick_table())


def test_files_that_the_desktop_names_in_events_are_passed_on_together():
    script = """
from PySide6.QtGui import QFileOpenEvent
from mintrop.gui.application import Application
application = Application(["mintrop", "-platform", "offscreen"])
application.wanted.connect(lambda files: (print(*files), application.exit()))
for name in ("a.mintrop", "b.csv"):
    application.sendEvent(application, QFileOpenEvent(name))
application.exec()
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, timeout=60, check=True)
    assert done.stdout.split() == ["a.mintrop", "b.csv"]
