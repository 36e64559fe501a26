"""The first gather of a large survey is on show while the rest is read."""

import threading

import numpy as np
import pytest
from PySide6.QtWidgets import QApplication

from benchmarks.survey_files import noise, write_one_segy_file, write_seg2_files
from mintrop.formats.reading import Reading
from mintrop.formats.records.files import first_of_many
from mintrop.gui.files import opening


@pytest.fixture
def held(user, tmp_path, monkeypatch):
    """A window whose reading of 40 records waits for the event that comes with it."""
    (folder := tmp_path / "records").mkdir()
    write_seg2_files(folder, 40)
    go_on, add_files = threading.Event(), opening.add_files
    monkeypatch.setattr(opening, "add_files", lambda *a, **k: (go_on.wait(60), add_files(*a, **k))[1])
    opening.open_paths(user.window, [folder])
    while not user.session.opening:
        assert user.session.busy
        QApplication.processEvents()
    QApplication.processEvents()
    yield user, go_on
    go_on.set()


def test_the_first_gather_is_shown_and_cannot_be_edited_until_all_are_in(held):
    user, go_on = held
    assert (
        len(user.project.line.shots) == 1 and user.gather.isVisible() and not user.window.commands["save"].isEnabled()
    )
    for kind in ("MouseButtonPress", "MouseButtonRelease"):
        user.mouse(user.gather, kind, (20, np.mean(user.gather.canvas.box.viewRange()[1])))
    assert "still being read" in user.window.status.currentMessage()
    go_on.set()
    user.settle()
    assert len(user.project.line.shots) == 40 and np.isnan(user.project.picks.time).all()
    assert user.session.history.undo_label == "Open files" and user.window.commands["save"].isEnabled()


def test_cancelling_leaves_no_part_of_the_line(held):
    user, go_on = held
    user.session.tasks.cancel()
    go_on.set()
    user.settle()
    assert not user.project.line.shots and user.window.welcome.isVisible()


def test_the_first_shot_of_one_large_file_is_read_from_its_head(tmp_path):
    write_one_segy_file(tmp_path, 45)
    assert np.array_equal(first_of_many([tmp_path], Reading()).samples, noise())
    write_one_segy_file(tmp_path, 3)
    assert first_of_many([tmp_path], Reading()) is None
