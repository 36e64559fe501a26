"""Works the window as a user does: with mouse and key events, placed in the numbers of its plots."""

import time

import numpy as np
from PySide6.QtCore import QEvent, QMimeData, QPoint, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent, QImage, QKeySequence, QMouseEvent, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QFileDialog, QLineEdit, QMessageBox, QWidget

from mintrop.gui.widgets.plot import Plot
from mintrop.gui.window import MainWindow

LEFT, RIGHT = Qt.MouseButton.LeftButton, Qt.MouseButton.RightButton
PLAIN, SHIFT, CONTROL = (getattr(Qt.KeyboardModifier, f"{name}Modifier") for name in ("No", "Shift", "Control"))


class Driver:
    NO_BUTTON = Qt.MouseButton.NoButton

    def __init__(self):
        self.window = MainWindow()
        self.session = self.window.session
        self.window.resize(1366, 740)
        self.window.show()
        self.activate(self.window)

    @property
    def project(self):
        return self.session.project

    @property
    def gather(self):
        return self.window.gather.plot

    @property
    def dialog(self):
        return QApplication.activeModalWidget()

    def panel(self, title):
        self.window.show_panel(title)
        self.settle()
        return self.window.panels[title]

    @property
    def findings(self):
        """The words of the open findings."""
        return " ".join(finding.for_interpreter() for finding in self.session.findings.open)

    def plots_on_show(self):
        panels = [panel for panel in self.window.panels.values() if panel.in_sight]
        return [plot for panel in panels for plot in panel.findChildren(Plot) if plot.isVisible()]

    def export_anyway(self):
        """Pass the open findings that are shown before an export, if there are any."""
        if isinstance(self.dialog, QMessageBox):
            self.press("Export anyway")

    def activate(self, widget):
        widget.activateWindow()
        QApplication.processEvents()
        QTest.qWaitForWindowActive(widget)

    def settle(self, seconds=180):
        """Wait until no work is left."""
        deadline, quiet = time.monotonic() + seconds, 0
        while quiet < 3:
            assert time.monotonic() < deadline, "the window stays busy"
            QApplication.processEvents()
            QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
            quiet = 0 if self.session.busy or getattr(self.dialog, "busy", False) else quiet + 1
            time.sleep(0.002)

    def close(self):
        while self.dialog:
            self.dialog.reject()
        self.window.close_without_asking()
        self.window.deleteLater()
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)

    def drop(self, *paths):
        data = QMimeData()
        data.setUrls([QUrl.fromLocalFile(str(path)) for path in paths])
        for kind in (QDragEnterEvent, QDropEvent):
            QApplication.sendEvent(self.window, kind(QPointF(9, 9), Qt.DropAction.CopyAction, data, LEFT, PLAIN))
        self.settle()

    def keys(self, *keys):
        for key in keys:
            self.activate(self.dialog or self.window)
            QTest.keySequence(QApplication.focusWidget() or self.window, QKeySequence(key))
            self.settle()

    def key_in(self, widget, key):
        self.activate(widget.window())
        widget.setFocus()
        QTest.keySequence(widget, QKeySequence(key))
        self.settle()

    def menu(self, name):
        assert self.window.commands[name].isEnabled()
        self.window.commands[name].trigger()
        self.settle()

    def mouse(self, plot, kind, point, button=LEFT, held=PLAIN):
        place = plot.canvas.position_of(*point)
        pressed = Qt.MouseButton.NoButton if kind == "MouseButtonRelease" else button
        changed = Qt.MouseButton.NoButton if kind == "MouseMove" else button
        event = QMouseEvent(getattr(QEvent.Type, kind), place, plot.canvas.mapToGlobal(place), changed, pressed, held)
        QApplication.sendEvent(plot.canvas.viewport(), event)
        QApplication.processEvents()

    def drag(self, plot, *points, button=LEFT, held=PLAIN, release=True):
        """Press at the first point and move through the others. One point makes a click."""
        self.mouse(plot, "MouseButtonPress", points[0], button, held)
        for point in points[1:]:
            self.mouse(plot, "MouseMove", point, button, held)
        if release:
            self.mouse(plot, "MouseButtonRelease", points[-1], button, held)
        self.settle()

    def double_click(self, plot, point):
        self.drag(plot, point)
        self.mouse(plot, "MouseButtonDblClick", point)
        self.mouse(plot, "MouseButtonRelease", point)
        self.settle()

    def wheel(self, plot, point, notches):
        place, turn = plot.canvas.position_of(*point), QPoint(0, 120 * notches)
        event = QWheelEvent(
            place, place, QPoint(), turn, Qt.MouseButton.NoButton, PLAIN, Qt.ScrollPhase.NoScrollPhase, False
        )
        QApplication.sendEvent(plot.canvas.viewport(), event)
        self.settle()

    def control(self, parent, name):
        """The visible control with this label."""
        return next(w for w in parent.findChildren(QWidget) if w.accessibleName() == name and w.isVisible())

    def press(self, text, parent=None):
        """Click the button with this text."""
        buttons = (parent or self.dialog or self.window).findChildren(QAbstractButton)
        button = next(b for b in buttons if b.text().replace("&", "").rstrip("…") == text.rstrip("…") and b.isVisible())
        assert button.isEnabled()
        QTest.mouseClick(button, LEFT, pos=QPoint(8, button.height() // 2))
        self.settle()

    def type(self, parent, name, text):
        control = self.control(parent, name)
        if isinstance(control, QLineEdit):  # Return would close a dialog
            control.selectAll()
            QTest.keyClicks(control, text)
        else:
            self._enter(control.findChild(QLineEdit), text)

    def _enter(self, field, text):
        field.setFocus()
        field.selectAll()
        QTest.keyClick(field, Qt.Key.Key_Delete)
        QTest.keyClicks(field, text)
        QTest.keyClick(field, Qt.Key.Key_Return)
        self.settle()

    def choose(self, parent, name, text):
        box = self.control(parent, name)
        wanted = box.findText(text, Qt.MatchFlag.MatchStartsWith)
        assert wanted >= 0
        box.showPopup()
        box.view().setCurrentIndex(box.model().index(wanted, 0))
        QTest.keyClick(box.view(), Qt.Key.Key_Return)
        self.settle()

    def click_cell(self, table, row, name, held=PLAIN):
        index = table.model().index(row, [field.name for field in table.listing.fields].index(name))
        table.scrollTo(index)
        QTest.mouseClick(table.viewport(), LEFT, held, table.visualRect(index).topLeft() + QPoint(10, 9))
        self.settle()

    def type_cell(self, table, row, name, text):
        if row is not None:
            self.click_cell(table, row, name)
        QTest.keyClick(table, Qt.Key.Key_F2)
        self._enter(table.findChild(QLineEdit), text)

    def name_file(self, path):
        """Answer the file dialog that is open."""
        self.export_anyway()
        dialog = self.dialog
        assert isinstance(dialog, QFileDialog)
        dialog.findChild(QLineEdit, "fileNameEdit").setText(str(path))
        dialog.accept()
        self.settle()

    def pixels(self, widget):
        """What the widget shows, as rows of red, green and blue."""
        image = widget.grab().toImage().convertToFormat(QImage.Format.Format_RGBA8888)
        return np.array(image.constBits()).reshape(image.height(), image.width(), 4)[..., :3].astype(int)

    def shows(self, plot, point, colour, reach=2):
        """Whether this colour is drawn at a point of a plot."""
        x, y = plot.canvas.position_of(*point).toPoint().toTuple()
        near = self.pixels(plot.canvas)[y - reach : y + reach + 1, x - reach : x + reach + 1]
        return bool((abs(near - list(bytes.fromhex(colour[1:]))).max(axis=2) < 30).any())
