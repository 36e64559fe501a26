"""No work is lost: not to a crash, a full disk, another window, moved records or a fault of Mintrop's own."""

import errno
import logging
import os
import shutil
import subprocess
import sys
import threading
import time
from pathlib import Path

import numpy as np
import pytest

from earths import DATA
from mintrop.gui.crashes import LOG, catch_crashes
from mintrop.gui.files.opening import offer_recovery
from mintrop.gui.layered import commands as model
from mintrop.project.file.storage import open_project, save_project

RESTLESS = """
import sys, time, platformdirs
from pathlib import Path
folder = Path(sys.argv[1])
platformdirs.user_data_path = lambda name: folder / "user data"
from PySide6.QtCore import QSettings, QTimer
from PySide6.QtWidgets import QApplication
from mintrop.gui.files import opening as files, saving
from mintrop.gui.window import MainWindow
application = QApplication([])
QSettings.setDefaultFormat(QSettings.Format.IniFormat)
QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(folder / "settings"))
window, timer = MainWindow(), QTimer(interval=5)
files.open_paths(window, [folder / "line.mintrop"])

def step():
    if window.session.path:
        window.session.edit("Count", lambda project: project.with_site(level=time.time()))
        if sys.argv[2] == "saving":
            saving.save(window)
        print(flush=True)

timer.timeout.connect(step)
timer.start()
application.exec()
"""


@pytest.fixture
def saved(on_picks, tmp_path):
    on_picks.keys("Ctrl+S")
    on_picks.name_file(tmp_path / "line.mintrop")
    return tmp_path / "line.mintrop"


def killed(folder, doing, seconds):
    """Runs a window that writes the time into its project without pause, and kills it. Returns when."""
    with subprocess.Popen([sys.executable, "-c", RESTLESS, folder, doing], stdout=subprocess.PIPE) as process:
        assert process.stdout.readline()
        time.sleep(seconds)
        process.kill()
        return time.time()


def test_recovery_offers_the_work_of_a_killed_window(on_picks, saved, tmp_path):
    on_picks.keys("Ctrl+N")
    began, ended = time.time(), killed(tmp_path, "editing", 3.5)
    offer_recovery(on_picks.window, lambda: None)
    on_picks.press("Recover")
    assert max(began, ended - 3) < on_picks.project.site.level < ended and on_picks.session.path == saved
    on_picks.keys("Ctrl+S")
    assert open_project(saved)[0].site.level == on_picks.project.site.level
    assert on_picks.window.recovery.keep(wait=True) and not list(
        on_picks.window.recovery.path.parent.glob("[!.]*.mintrop")
    )


def test_a_project_opens_after_its_window_is_killed_while_saving(on_picks, saved, tmp_path):
    on_picks.keys("Ctrl+N")
    for seconds in np.random.default_rng(0).uniform(0, 0.1, int(os.environ.get("MINTROP_KILLS", 2))):
        began, ended = time.time(), killed(tmp_path, "saving", seconds)
        assert began < open_project(saved)[0].site.level < ended


def test_the_copy_of_a_living_window_is_not_offered(on_picks, new_window):
    assert on_picks.window.recovery.keep(wait=True) and on_picks.window.recovery.path.exists()
    assert not new_window().window.recovery.abandoned()


@pytest.mark.parametrize(("number", "words"), [(errno.ENOSPC, "disk is full"), (errno.EROFS, "read-only")])
def test_a_disk_that_refuses_loses_nothing(on_picks, saved, monkeypatch, number, words):
    def refuse(_):
        raise OSError(number, os.strerror(number))

    before = saved.read_bytes()
    on_picks.key_in(on_picks.gather.canvas, "Down")
    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", refuse)
        on_picks.keys("Ctrl+S")
        assert words in on_picks.dialog.text() and saved.read_bytes() == before and on_picks.session.history.modified
        on_picks.session.edit("Edit", lambda project: project.with_site(level=1.0))
        assert not on_picks.window.recovery.keep(wait=True) and words in on_picks.window.banner.text
    on_picks.press("Save as")
    on_picks.name_file(saved.with_name("other.mintrop"))
    assert open_project(saved.with_name("other.mintrop"))[0].site.level == 1


def test_a_second_window_gets_a_copy(on_picks, saved, new_window):
    (second := new_window()).drop(saved)
    assert "open in another window" in second.window.banner.text and second.session.path is None
    on_picks.keys("Ctrl+N")
    second.drop(saved)
    assert second.session.path == saved


def test_a_file_that_another_program_wrote_is_not_overwritten_unasked(on_picks, saved):
    save_project(on_picks.project.with_site(level=5.0), saved)
    on_picks.keys("Ctrl+S")
    assert "changed by another program" in on_picks.dialog.text() and open_project(saved)[0].site.level == 5
    on_picks.press("Overwrite")
    assert open_project(saved)[0].site.level is None


def test_moved_and_changed_records_are_named_and_found(user, demo_records, tmp_path):
    user.drop(shutil.copytree(demo_records, tmp_path / "records"))
    user.keys("Ctrl+S")
    user.name_file(tmp_path / "line.mintrop")
    shutil.copytree(tmp_path / "records", tmp_path / "backup")
    (tmp_path / "records" / "shot_01.sg2").unlink()
    shutil.copy(tmp_path / "records" / "shot_03.sg2", tmp_path / "records" / "shot_02.sg2")
    user.drop(tmp_path / "line.mintrop")
    assert "moved or changed: shot_01.sg2, shot_02.sg2." in user.window.strip.text
    user.press("Find the records")
    user.name_file(tmp_path / "backup")
    assert user.window.gather.display.drawn and "moved" not in user.findings + user.window.banner.text


@pytest.mark.qt_no_exception_capture
def test_a_fault_gets_a_dialog_and_a_log_and_keeps_the_work(on_picks, monkeypatch):
    monkeypatch.setattr(sys, "excepthook", sys.excepthook)
    monkeypatch.setattr(LOG, "handlers", [logging.NullHandler()])
    monkeypatch.setattr(model, "refined", lambda *_: 1 / 0)
    log, before = catch_crashes(on_picks.window), on_picks.project
    on_picks.keys("Ctrl+R")
    assert str(log) in on_picks.dialog.text() and "ZeroDivisionError" in Path(log).read_text("utf-8")
    assert on_picks.project is before and len(open_project(on_picks.window.recovery.path)[0].pick_table()) == 528


@pytest.mark.parametrize("meanwhile", ["edit", "undo", "new line", "close"])
def test_what_is_done_during_a_task_is_not_lost_to_it(user, monkeypatch, meanwhile):
    user.drop(DATA / "two_layers" / "picks.csv")
    user.session.edit("Level", lambda project: project.with_site(level=90.0))
    go_on, refined = threading.Event(), model.refined
    monkeypatch.setattr(model, "refined", lambda *arguments: go_on.wait(30) and refined(*arguments))
    user.window.commands["refine"].trigger()
    threading.Timer(0.2, go_on.set).start()
    {
        "edit": lambda: user.session.edit("Level", lambda project: project.with_site(level=80.0)),
        "undo": user.session.undo,
        "new line": lambda: (user.window.commands["new"].trigger(), user.press("Discard")),
        "close": user.window.close_without_asking,
    }[meanwhile]()
    user.settle()
    assert user.project.site.level == {"edit": 80, "close": 90}.get(meanwhile)
    assert (user.project.pick_set.section is not None) == (meanwhile == "edit")
    assert user.session.history.redo_label == ("Level" if meanwhile == "undo" else "")
