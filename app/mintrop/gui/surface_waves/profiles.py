"""The Vs profile panel, whose layers are dragged, and the Vs section panel."""

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSplitter

from mintrop.figures.chart import INK, Points, Symbol
from mintrop.figures.charts.page import Page
from mintrop.figures.charts.surface_waves import profiles as charts
from mintrop.figures.charts.surface_waves.classes import class_words
from mintrop.gui import needs
from mintrop.gui.surface_waves.commands import INVERTING, SOUNDING, on_show
from mintrop.gui.widgets.gestures import Drag, Gesture, Pointer
from mintrop.gui.widgets.page import PageView
from mintrop.gui.widgets.panel import WAITING, Needs, Panel
from mintrop.gui.widgets.parts import action_button, menu_button
from mintrop.gui.widgets.plot import Plot
from mintrop.numerics.arrays import Floats
from mintrop.project.document import Project
from mintrop.project.edits.surface_waves import move_layer
from mintrop.project.results.surface_waves import CURVE_CHANGED, has_waves, profiled, soundings_of
from mintrop.surface_waves.profile import Profile
from mintrop.survey.errors import MintropError

NO_PROFILE = "The dispersion curve gives the shear-wave velocity with depth, and its range."


class ProfilePanel(Panel):
    """A layer is dragged sideways, and a boundary up or down."""

    title = "Vs profile"

    def build(self) -> None:
        self.view = PageView(self.session)
        self.plot = self.view.plot
        self.plot.press = self._press
        self.body.addWidget(self.view)
        self.bar.hide()
        self.session.tasks.changed.connect(self.refresh)

    def draw(self) -> None:
        if not has_waves(self.session.project):
            needs.line(self.session)
        sounding = on_show(self.session)[1]
        units = self.session.project.units
        if (profile := sounding.profile) is None:
            busy = self.session.tasks.named(INVERTING)
            raise Needs(WAITING if busy else sounding.problem or NO_PROFILE, "" if busy else "invert_curves")
        chart = self.kept("range", lambda _: charts.range_chart(profile), profile.other_vs.tobytes())
        words = f"{charts.profile_words(profile, units)} {class_words(profile, units)}"
        top, base, vs = _layers(profile)
        handles = Points(vs, (top + base) / 2, INK, symbol=Symbol.SQUARE, size=7)
        self.view.show_page(Page(words, chart), charts.profile_marks(profile), [handles])
        self.note(*[CURVE_CHANGED] * (not sounding.fresh))

    def _press(self, pointer: Pointer) -> Gesture | None:
        index, sounding = on_show(self.session)
        if pointer.right or sounding.profile is None:
            return None
        top, base, vs = _layers(sounding.profile)
        across = np.clip(pointer.x, np.minimum(vs[1:], vs[:-1]), np.maximum(vs[1:], vs[:-1]))
        if (held := pointer.on(np.append(vs, across), np.append(np.clip(pointer.y, top, base), top[1:]))) is None:
            return None

        def moved(project: Project, now: Pointer) -> Project:
            if held < len(vs):
                return move_layer(project, index, held, vs=vs[held] + now.x - pointer.x)
            return move_layer(project, index, held - len(vs) + 1, top=now.y)

        return Drag(self.session, "Set a layer's Vs" if held < len(vs) else "Move a boundary of Vs", moved)


def _layers(profile: Profile) -> tuple[Floats, Floats, Floats]:
    """The top, base and Vs of each layer above the depth reached."""
    top = profile.top[profile.top < profile.depth]
    return top, np.append(top[1:], profile.depth), profile.vs[: len(top)]


class VsSectionPanel(Panel):
    """A click on the Vs section brings up the nearest window's curve and profile."""

    title = "Vs section"

    def build(self) -> None:
        self.refraction, self.plot = Plot(self.session), Plot(self.session)
        self.plot.press = self._press
        self.body.addWidget(splitter := QSplitter(Qt.Orientation.Vertical))
        splitter.addWidget(self.refraction)
        splitter.addWidget(self.plot)
        splitter.setSizes([1000, 1100])
        self.bar.add("", action_button(self.commands["invert_curves"], text=True))
        self.bar.add("", menu_button("Export ▾", [self.commands[name] for name in ("export_vs", "export_curves")]))

    def draw(self) -> None:
        needs.line(self.session)
        try:
            profiled(self.session.project)
        except MintropError as error:
            raise Needs(str(error), "invert_curves") from None
        *above, chart = self.later("charts", charts.section_charts, self.session.results, stale=True)
        self.refraction.setVisible(bool(above))
        if above:
            self.refraction.show_chart(above[0])
        self.plot.show_chart(chart)

    def _press(self, pointer: Pointer) -> Gesture | None:
        if pointer.double or pointer.right:
            return None
        middles = np.array([each.window.x for each in soundings_of(self.session.project)])
        self.session.choice(*SOUNDING)[1](int(abs(middles - pointer.x).argmin()))
        return None
