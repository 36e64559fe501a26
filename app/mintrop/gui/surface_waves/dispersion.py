"""The Dispersion panel: the image, on which the curve is picked."""

from contextlib import suppress

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent

from mintrop.figures.chart import Curve, Dash, Mark, Points
from mintrop.figures.charts.surface_waves.dispersion import MODES, Imaged, curve_marks, image_chart, imaged
from mintrop.figures.quantity import Quantity
from mintrop.gui import needs
from mintrop.gui.surface_waves.commands import ONE_SHOT, SOUNDING, on_show, setting
from mintrop.gui.widgets.controls import Choice, Number
from mintrop.gui.widgets.gestures import REACH, STILL, Drag, Gesture, Pointer
from mintrop.gui.widgets.panel import Needs, Panel
from mintrop.gui.widgets.parts import action_button, menu_button, plain_label
from mintrop.gui.widgets.plot import Plot
from mintrop.project.document import Project
from mintrop.project.edits import surface_waves as edits
from mintrop.project.results.surface_waves import has_waves, is_love, line_of_waves, noise_of, soundings_of
from mintrop.surface_waves.curve import DispersionCurve
from mintrop.surface_waves.noise.image import pairs_of
from mintrop.surface_waves.picking import nearest_peak, usual_error
from mintrop.surface_waves.profile import Profile
from mintrop.survey.errors import MintropError

HINT = "Click to add a point, drag one to move it, right-click to delete. Drag a box to select points."

SELECTED = "#FF2BD6"
"""It stands out on both ends of the image's colours, in either theme."""


class DispersionPanel(Panel):
    """`selected` are points of the curve on show. New points get the `mode` that was last chosen."""

    title = "Dispersion"
    works_without_a_line = True

    def build(self) -> None:
        session = self.session
        self.plot = Plot(self.session)
        self.summary = plain_label(kind="muted")
        self.selected = np.empty(0, np.int64)
        self.mode = 0
        self.box = list[Mark]()
        self._images: Imaged | None = None
        self.remark = plain_label(kind="muted", wrap=True)
        self.plot.press = self._press
        self.body.addWidget(self.plot)
        windows = Choice(self._windows, *session.choice(*SOUNDING))
        self.bar.add("At", windows, tip="The middle of the window on show", shown=lambda: len(self._windows()) > 1)
        self.bar.add(
            "",
            Choice({"All shots": False, "This shot": True}, *session.choice(*ONE_SHOT)),
            tip="Stack",
            shown=lambda: bool(session.project.line.records),
        )
        self.bar.add("", *(action_button(self.commands[name], text=True) for name in ("pick_curves", "invert_curves")))
        self.bar.add("", Choice(MODES, self._mode, self._set_mode), tip="Mode of the selected points, and of new ones")
        waves = Choice({"Rayleigh": False, "Love": True}, lambda: is_love(session.project), self._set_love)
        self.bar.add("", waves, tip="Waves: Love waves are those of cross-line geophones")
        method = Choice(
            {"Autocorrelation": False, "Beamforming": True}, *setting(session, "beamforming", "Image the noise")
        )
        self.bar.add("", method, tip="How the noise is imaged", shown=self._has_array)
        length = Number(Quantity.LENGTH, *setting(session, "window", "Set the windows' length"), "auto")
        self.bar.add("Window", length, tip="The length of line that gives each profile. Changing it clears the curves")
        self.bar.add("", menu_button("Export ▾", [self.commands[name] for name in ("export_vs", "export_curves")]))
        self.body.addWidget(self.remark)
        self.remark.setContentsMargins(8, 0, 8, 0)
        self.body.addWidget(self.summary)
        self.summary.setContentsMargins(8, 0, 8, 2)
        self.summary.setMinimumWidth(1)

    def _windows(self) -> dict[str, int]:
        with suppress(MintropError):
            soundings = soundings_of(self.session.project)
            units = self.session.project.units
            return {Quantity.LENGTH.text(each.window.x, units, 1): index for index, each in enumerate(soundings)}
        return {}

    def _has_array(self) -> bool:
        with suppress(MintropError):
            return bool((noise := self.session.project.surface_waves.noise) and not pairs_of(noise).is_straight)
        return False

    @property
    def _curve(self) -> DispersionCurve:
        return on_show(self.session)[1].curve

    def draw(self) -> None:
        session = self.session
        project = session.project
        line = line_of_waves(project) if has_waves(project) else needs.line(session)
        if line.records:
            needs.geometry(session)
        index, sounding = on_show(session)
        self.kept("selection", lambda *_: setattr(self, "selected", self.selected[:0]), index, len(sounding.curve))
        shot = session.shot if session.choice(*ONE_SHOT)[0]() and line.records else None
        noise = noise_of(project, sounding.window)
        inputs = line, sounding.window, project.surface_waves.settings, shot, noise, project.units
        self._images = images = self.later("image", imaged, *inputs, stale=True)
        problem = images.problem
        curve = sounding.curve
        if problem and not len(curve):
            raise Needs(problem, "open_stations" if noise and noise.unplaced else "")
        bare = not (images.shots or images.noise)
        chart = (
            self.kept("bare", lambda *_: image_chart(None, curve), index, project.name, bool(len(curve)))
            if bare
            else images.chart
        )
        chosen = Points(curve.frequency[self.selected], curve.velocity[self.selected], SELECTED, size=14, hollow=True)
        self.plot.show_chart(
            chart, self.kept("curve", curve_marks, curve, sounding.profile, not bare), [chosen, *self.box]
        )
        fit = self.kept("fit", Profile.misfit, sounding.profile, curve) if sounding.profile else None
        stacked = f"Stack of {len(images.shots.powers)}. " if images.shots and shot is None else ""
        stacked = f"{line.shots[shot].name}. " if shot is not None else stacked
        self.summary.setText(stacked + (f"Misfit {fit:.2f} errors. " if fit is not None else "") + HINT)
        self.remark.setText(images.remark)
        self.remark.setVisible(bool(images.remark))
        self.note(*dict.fromkeys(each for each in (problem, sounding.problem) if each))

    def _mode(self) -> int:
        with suppress(MintropError, IndexError):
            return int(self._curve.mode[self.selected[0]])
        return self.mode

    def _set_mode(self, mode: int) -> None:
        self.mode = mode
        points = self.selected
        if len(points):
            self.session.edit("Set the mode", lambda p: edits.set_mode(p, on_show(self.session)[0], points, mode))

    def _set_love(self, love: bool) -> None:
        setting(self.session, "love", "Choose the kind of wave")[1](love)

    def _press(self, pointer: Pointer) -> Gesture | None:
        index = on_show(self.session)[0]
        curve = self._curve
        if pointer.right:
            return self._erase(index, curve, pointer)
        if (point := pointer.on(curve.frequency, curve.velocity)) is None:
            return _Boxing(self, pointer)
        self.selected = np.array([point])
        self.refresh()

        def moved(project: Project, now: Pointer) -> Project:
            if now.pixels_to(pointer.x, pointer.y) < STILL and not self.session.dragging:
                return project
            frequency = curve.frequency[point] + now.x - pointer.x
            velocity = curve.velocity[point] + now.y - pointer.y
            return edits.move_point(project, index, point, frequency, velocity)

        return Drag(self.session, "Move a point", moved)

    def _erase(self, index: int, curve: DispersionCurve, pointer: Pointer) -> Gesture:
        """A click deletes the nearest point, and a drag all that it passes."""
        gone = np.zeros(len(curve), bool)
        last = [pointer]
        gone[[] if (point := pointer.on(curve.frequency, curve.velocity)) is None else point] = True

        def erase(project: Project, now: Pointer) -> Project:
            if now.pixels_to(pointer.x, pointer.y) >= STILL:
                gone[now.pixels_to_stroke(last[0], curve.frequency, curve.velocity) <= REACH] = True
            last[0] = now
            return edits.delete_points(project, index, np.flatnonzero(gone)) if gone.any() else project

        drag = Drag(self.session, "Delete points", erase)
        drag.move(pointer)
        return drag

    def add_at(self, pointer: Pointer) -> None:
        """Add a point on the ridge under the mouse; with Shift, just where the mouse is."""
        index, sounding = on_show(self.session)
        image = self._images.at(pointer.x) if self._images else None
        frequency = pointer.x
        velocity = pointer.y

        self.mode = self._mode()

        def add(project: Project) -> Project:
            usable = frequency > 0 and velocity > 0
            found = (
                velocity,
                usual_error(sounding.right - sounding.left or sounding.longest or 100.0, frequency, velocity)
                if usable
                else 0.0,
            )
            found = nearest_peak(image, frequency, velocity) if image and usable and not pointer.shift else found
            return edits.add_point(project, index, frequency, *found, self.mode)

        self.session.edit("Add a point", add)

    def select_within(self, one: Pointer, other: Pointer) -> None:
        """Select the points in a box, and draw it."""
        left, right = sorted([one.x, other.x])
        low, high = sorted([one.y, other.y])
        curve = self._curve
        across = curve.frequency
        up = curve.velocity
        self.selected = np.flatnonzero((across >= left) & (across <= right) & (up >= low) & (up <= high))
        corners = np.array([left, right, right, left, left]), np.array([low, low, high, high, low])
        self.box = [Curve(*corners, SELECTED, width=2, dash=Dash.DASHED)]
        self.refresh()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        points = self.selected
        if self.plot.canvas.gesture or not len(points):
            super().keyPressEvent(event)
        elif event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            self.session.edit("Delete points", lambda p: edits.delete_points(p, on_show(self.session)[0], points))
        elif event.key() == Qt.Key.Key_Escape:
            self.selected = points[:0]
            self.refresh()
        elif event.text() in map(str, MODES.values()):
            self._set_mode(int(event.text()))
        else:
            super().keyPressEvent(event)


class _Boxing(Gesture):
    """A press beside the points. Dragged, it selects those in a box. A click drops a selection, or adds a point."""

    def __init__(self, panel: DispersionPanel, start: Pointer) -> None:
        self._panel = panel
        self._start = start

    def move(self, pointer: Pointer) -> None:
        if self._panel.box or pointer.pixels_to(self._start.x, self._start.y) >= STILL:
            self._panel.select_within(self._start, pointer)

    def finish(self) -> None:
        panel = self._panel
        if not panel.box and len(panel.selected) > 1:
            panel.selected = panel.selected[:0]
        elif not panel.box:
            panel.add_at(self._start)
        panel.box = []
        panel.refresh()

    def cancel(self) -> None:
        self._panel.box = []
        self._panel.selected = self._panel.selected[:0]
        self._panel.refresh()
