"""The Ground roll panel: a whole record, on which the offsets and the time window are chosen."""

import numpy as np

from mintrop.figures.chart import Chart
from mintrop.figures.charts.surface_waves.dispersion import box_marks, box_of, ground_roll_chart
from mintrop.figures.quantity import Quantity
from mintrop.gui import needs
from mintrop.gui.surface_waves.commands import on_show, setting
from mintrop.gui.widgets.controls import Number
from mintrop.gui.widgets.gestures import Drag, Gesture, Pointer
from mintrop.gui.widgets.panel import Panel
from mintrop.gui.widgets.plot import Plot
from mintrop.project.document import Project
from mintrop.project.edits.surface_waves import with_wave_settings
from mintrop.project.gathers import gather_of
from mintrop.survey.errors import MintropError
from mintrop.survey.line import Line

EDGES = {"nearest": "Nearest offset", "farthest": "Farthest offset", "start": "Start time", "end": "End time"}


class GroundRollPanel(Panel):
    """Shows the longer side of the current shot. The box holds for all shots."""

    title = "Ground roll"

    def build(self) -> None:
        self.plot = Plot(self.session)
        self.plot.press = self._press
        self.body.addWidget(self.plot)
        for label, quantity, names in (
            ("Offsets", Quantity.LENGTH, ("nearest", "farthest")),
            ("Times", Quantity.TIME, ("start", "end")),
        ):
            fields = [
                Number(quantity, *setting(self.session, name, f"Set the {EDGES[name].lower()}"), "all")
                for name in names
            ]
            for field, name in zip(fields, names, strict=True):
                field.setAccessibleName(EDGES[name])
            self.bar.add(label, *fields, tip="What is used of every record. The box can be dragged too")

    def draw(self) -> None:
        line = needs.line(self.session)
        on_show(self.session)  # says so if there are no records
        chart = self.later("record", _record, line, self.session.shot, stale=True)
        self.plot.show_chart(chart, box_marks(chart, self.session.project.surface_waves.settings))

    def _press(self, pointer: Pointer) -> Gesture | None:
        """An edge that is dragged to the rim is no longer set."""
        chart = self.plot.chart
        settings = self.session.project.surface_waves.settings
        box = box_of(chart, settings)
        rims = box_of(chart, type(settings)())
        near, far, start, end = box.values()
        x = np.clip(pointer.x, near, far)
        time = np.clip(pointer.y, start, end)
        if pointer.right or (edge := pointer.on([near, far, x, x], [time, time, start, end])) is None:
            return None
        name = list(box)[edge]

        def moved(project: Project, now: Pointer) -> Project:
            value = round(now.x, 2) if edge < 2 else round(now.y, 3)
            beyond = value >= rims[name] if edge % 2 else value <= max(rims[name], 0)
            return with_wave_settings(project, **{name: None if beyond else value})

        return Drag(self.session, f"Set the {EDGES[name].lower()}", moved)


def _record(line: Line, shot: int) -> Chart:
    if not len(traces := line.recorded_traces_of(shot)):
        raise MintropError("This shot has no record.")
    ahead = line.traces.receiver_x[traces] >= line.shots[shot].x
    return ground_roll_chart(gather_of(line, traces[ahead == (ahead.mean() >= 0.5)]), line.shots[shot].name)
