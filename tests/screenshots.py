"""Makes the manual's pictures, by following its tutorial. Run it as a script."""

import os
import tempfile
from pathlib import Path

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

import platformdirs
from PIL import Image
from PySide6.QtCore import QSettings
from PySide6.QtWidgets import QApplication

import mintrop
from driver import Driver
from mintrop.gui.site.planner import Planner
from mintrop.gui.view import RaysShown
from rough import rough_line

IMAGES = Path(__file__).resolve().parents[1] / "docs" / "images"


def save(user, name, widget=None):
    user.window.status.clearMessage()
    picture = Image.fromarray(user.pixels(widget or user.window).astype("uint8"))
    picture.quantize(method=Image.Quantize.FASTOCTREE).save(IMAGES / f"{name}.png", optimize=True)


def save_enlarged(user, name, panel):
    """One panel, given the whole window as F11 does."""
    user.window.workspaces.enlarge(panel)
    user.settle()
    save(user, name, panel)
    user.window.workspaces.shrink()
    user.settle()


def guides(user):
    user.keys("X", "B", "W")
    save_enlarged(user, "picking", user.window.gather)
    user.keys("X", "B", "W")


def composite_curves(user):
    user.choose(panel := user.panel("Travel times"), "View", "Composite curves")
    save_enlarged(user, "delay-times", panel)
    user.choose(panel, "View", "Observed")


def tutorial(user):
    user.press("Plan a survey")
    save(user, "planner", user.window.findChild(Planner))
    user.window.findChild(Planner).hide()
    user.press("Try the demo line")
    user.keys("Shift+A", *["PgDown"] * 3)
    save(user, "pick")
    guides(user)
    user.keys("Ctrl+G")
    save(user, "geometry", user.window.geometry_editor)
    user.window.geometry_editor.hide()
    user.keys("Ctrl+2")
    user.session.look(layer=2)
    user.press("Propose", user.panel("Velocity"))
    save(user, "interpret")
    composite_curves(user)
    user.keys("Ctrl+Z", "Ctrl+3", "Ctrl+R")
    save(user, "model")
    user.keys("Ctrl+T")
    save(user, "tomography", user.panel("Tomography"))
    user.choose(user.panel("Depths"), "Class", "Blasting")
    save(user, "depths", user.panel("Depths"))
    user.keys("Ctrl+Z", "Ctrl+Z", "Ctrl+5")
    save(user, "amplitudes")
    user.keys("Ctrl+6", "Ctrl+Shift+D")
    save(user, "surface-waves")
    user.keys("Ctrl+Z", "Ctrl+4")
    user.choose(site := user.panel("Site"), "Subject", "Rippability")
    user.type(site, "Excavate to elevation", "198")
    save(user, "deliver")
    for command, name in (("export_figure", "export"), ("report", "report")):
        user.menu(command)
        save(user, name, user.dialog)
        user.press("Cancel")


def graded_section(user, folder):
    mintrop.write_picks(rough_line(7, "both").picks, folder / "rough.csv")
    user.drop(folder / "rough.csv")
    user.keys("Ctrl+3", "Ctrl+R")
    user.session.look(rays=RaysShown.SHOT, profile=True)
    user.keys(*["PgDown"] * 3)
    save_enlarged(user, "refinement", user.panel("Section"))


def demo_job(user):
    user.press("Try the demo job")
    user.press("Process the lines", user.panel("Job"))
    save(user, "map")


if __name__ == "__main__":
    application = QApplication([])
    IMAGES.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as folder:
        platformdirs.user_data_path = lambda name: Path(folder)
        QSettings.setDefaultFormat(QSettings.Format.IniFormat)
        QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, folder)
        tutorial(driver := Driver())
        driver.close()
        graded_section(driver := Driver(), Path(folder))
        driver.close()
        demo_job(driver := Driver())
        driver.close()
