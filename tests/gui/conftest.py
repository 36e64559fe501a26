import gc
import threading

import pytest
from PySide6.QtCore import QSettings

from driver import Driver
from earths import DATA


@pytest.fixture
def new_window(qtbot, qapp, tmp_path, monkeypatch):
    """Opens windows with preferences of their own, and checks that none leaves a thread behind."""
    qapp.setOrganizationName("mintrop-tests")
    QSettings.setDefaultFormat(QSettings.Format.IniFormat)
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(tmp_path / "settings"))
    monkeypatch.setattr("platformdirs.user_data_path", lambda name: tmp_path / "user data")
    drivers = []
    gc.disable()  # as the application does
    yield lambda: drivers.append(Driver()) or drivers[-1]
    for driver in drivers:
        driver.close()
    drivers.clear()
    gc.collect(1)
    gc.enable()
    assert not [thread for thread in threading.enumerate() if thread.name.startswith(("task", "results"))]


@pytest.fixture
def user(new_window):
    return new_window()


@pytest.fixture
def on_demo(user, demo_records):
    """A window on the demo line's records, at the shot in its middle."""
    user.drop(demo_records)
    user.keys(*["PgDown"] * 5)
    return user


@pytest.fixture
def on_picks(user):
    """A window on picks without records, in the Model workspace."""
    user.drop(DATA / "two_layers" / "picks.csv")
    user.keys("Ctrl+3")
    return user
