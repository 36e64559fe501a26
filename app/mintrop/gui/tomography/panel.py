"""The Tomography panel."""

from types import MappingProxyType

import numpy as np
from PySide6.QtWidgets import QSplitter

from mintrop.figures.chart import ACCENT, Chart, Curve, Mark
from mintrop.figures.charts.horizons.marks import site_marks
from mintrop.figures.charts.layered.appearance import note_marks
from mintrop.figures.charts.layered.section import interface_marks
from mintrop.figures.charts.site.boreholes import borehole_marks, drawn_boreholes
from mintrop.figures.charts.tomography import tomogram as charts
from mintrop.figures.quantity import Quantity
from mintrop.gui import needs
from mintrop.gui.horizons.controls import press_horizon
from mintrop.gui.tomography.colours import colour_bar
from mintrop.gui.tomography.commands import INVERTING, layered_on_show
from mintrop.gui.view import RaysShown
from mintrop.gui.widgets.controls import Bar, Choice, Number, Numbers, Toggle
from mintrop.gui.widgets.gestures import Gesture, Pointer
from mintrop.gui.widgets.panel import WAITING, Needs, Panel
from mintrop.gui.widgets.parts import action_button, menu_button, plain_label, push_button
from mintrop.gui.widgets.plot import Plot
from mintrop.project.edits.tomograms import STARTS, in_front, with_contour_section
from mintrop.survey.arrivals import Arrivals
from mintrop.tomography.resolution import Checkerboard, checkerboard
from mintrop.tomography.sampling import velocity_sampler
from mintrop.tomography.tomogram import VelocityGrid

VELOCITY, COVERAGE, COMPARED, CHECKERBOARD = PAGES = ("Velocity", "Coverage", "Compare starts", "Checkerboard test")
NUMBERS = (
    (
        "Pick error",
        "error",
        Quantity.TIME,
        "as picked",
        "One error for every pick. The inversion stops when it is reached",
    ),
    ("Smoothing", "smoothing", Quantity.PLAIN, "auto", "Held at this value, instead of lowered until the picks fit"),
    ("Slowest", "slowest", Quantity.SPEED, "auto", "The lower bound on velocities"),
    ("Fastest", "fastest", Quantity.SPEED, "auto", "The upper bound on velocities"),
    (
        "Wavepaths",
        "frequency",
        Quantity.PLAIN,
        "thin rays",
        "The frequency in Hz whose Fresnel volume each pick acts on",
    ),
    ("Cells", "cell_size", Quantity.LENGTH, "auto", "The width of the cells"),
)


class TomographyPanel(Panel):
    """While it is in sight, the modelled times on the curves and the gather are the tomogram's."""

    title = "Tomography"
    behind = MappingProxyType({"Model": "Section", "Deliver": "Site"})

    def build(self) -> None:
        session = self.session
        self._shown = list[VelocityGrid]()
        self.plots = [Plot(session) for _ in range(3)]
        self.profile = Plot(session)
        self._at = np.nan
        self.plot = self.plots[0]
        self.summary = plain_label(kind="muted")
        self._board: tuple[VelocityGrid | None, list[Chart]] = None, []
        self.plot.press = self._press
        self.body.addWidget(splitter := QSplitter())
        for plot in (*self.plots, self.profile):
            splitter.addWidget(plot)
        splitter.setSizes([4000, 4000, 4000, 1000])
        starts = Choice(
            {label: start for start, label in STARTS.items()},
            *session.setting("tomography", "start", "Choose the start"),
        )
        self.bar.add("Start", starts, tip="The model that the next inversion starts from")
        self.bar.add(
            "", action_button(self.commands["invert"], text=True), shown=lambda: not session.tasks.named(INVERTING)
        )
        smooth = self.commands["smooth_start"]
        self.bar.add("", action_button(smooth, text=True), shown=lambda: layered_on_show(session))
        self.bar.add("", action_button(self.commands["stop"], text=True), shown=lambda: session.tasks.named(INVERTING))
        self.bar.add(
            "",
            Choice({name: name for name in PAGES}, lambda: self._page, self._show_page),
            tip="Plot",
        )
        self.bar.add(
            "From",
            self._result_choice(),
            tip="The results of each start",
            shown=lambda: session.project.pick_set.tomograms[1:],
        )
        bars = {"Settings": self._settings_bar(), "Overlays": self._overlay_bar(), "Colours": colour_bar(session)}
        self.add_bars(bars, "tomogram.bar")
        self.bar.add("", menu_button("Export ▾", [self.commands[name] for name in ("export_tomogram", "export_grid")]))
        self.bar.add("", self.summary)
        for signal in (session.tasks.progressed, session.tasks.changed):
            signal.connect(self.refresh)
        session.cursor_moved.connect(self._show_profile)

    def _result_choice(self) -> Choice:
        session = self.session
        return Choice(
            lambda: {
                each.name: each for each in sorted(session.project.pick_set.tomograms, key=lambda each: each.name)
            },
            lambda: next(iter(session.project.pick_set.tomograms), None),
            lambda found: session.edit("Choose the tomogram", lambda project: in_front(project, found)),
        )

    def _settings_bar(self) -> Bar:
        bar = Bar()
        for label, name, quantity, empty, tip in NUMBERS:
            binding = self.session.setting("tomography", name, f"Set the {label.lower()}")
            bar.add(label, Number(quantity, *binding, empty, "Hz" * (name == "frequency")), tip=tip)
        robust = Toggle("Robust", *self.session.setting("tomography", "robust", "Switch the robust fit"))
        bar.add("", robust, tip="Give outliers less weight")
        return bar

    def _overlay_bar(self) -> Bar:
        bar = Bar()
        session = self.session
        bar.add("", Toggle("Contours", *session.bound("tomogram.contours")))
        bar.add("", Toggle("Refractors", *session.bound("tomogram.refractors")), tip="Those of the Section panel")
        rays = {kind.value: kind for kind in RaysShown if kind is not RaysShown.LAYER}
        bar.add("", Choice(rays, *session.bound("tomogram.rays")), tip="Rays")
        levels = Numbers(Quantity.SPEED, *session.bound("tomogram.levels"))
        tip = "Click the tomogram or type velocities. Each of these contours becomes a refractor of the section"
        bar.add("Contour at", levels, push_button("Make it the section", self._make_section), tip=tip)
        return bar

    @property
    def _page(self) -> str:
        return self.session.view.tomogram.page if self.session.view.tomogram.page in PAGES else VELOCITY

    def set_in_sight(self, in_sight: bool) -> None:
        changed = in_sight != self.session.tomogram_in_sight
        self.session.tomogram_in_sight = in_sight
        super().set_in_sight(in_sight)
        if changed:
            self.session.later.ready.emit()

    def draw(self) -> None:
        session = self.session
        self._shown = []
        self.summary.clear()
        arrivals = needs.arrivals(session)
        task = session.tasks.named(INVERTING)
        found = session.project.pick_set.tomograms
        if not (tomogram := (task and task.shown) or (found and found[0].tomogram)):
            raise Needs(
                WAITING if task else "A tomogram is a grid of velocities, for ground without sharp layers.",
                "invert" * (not task),
            )
        page = VELOCITY if task else self._page
        shown = self._charts(page, tomogram, arrivals)
        for place, plot in enumerate(self.plots):
            plot.setVisible(place < len(shown))
        for plot, chart in zip(self.plots, shown, strict=False):
            plot.show_chart(chart, self._overlays(tomogram, arrivals, chart) if len(shown) == 1 and not task else ())
        self._shown = [tomogram] * (page == VELOCITY)
        self.profile.setVisible(page == VELOCITY)
        self._show_profile(self._at)
        self.summary.setText(
            f"RMS {1e3 * tomogram.rms:.2f} ms, χ² {tomogram.chi2:.2f}, iteration {tomogram.iterations}"
        )

    def _charts(self, page: str, tomogram: VelocityGrid, arrivals: Arrivals) -> list[Chart]:
        found = self.session.project.pick_set.tomograms
        picks = arrivals.picks
        style = self.session.project.pick_set.appearance.tomogram
        if page == CHECKERBOARD:
            return self._checkerboard(tomogram, arrivals)
        if page == COMPARED:
            if len(found) < 2:
                raise Needs("Invert from another start as well. Where the results differ, the picks leave it open.")
            return self.kept(
                "both",
                charts.compared_charts,
                (found[0].name, found[1].name),
                tomogram,
                found[1].tomogram,
                picks,
                style,
            )

        def chart(*_: object) -> list[Chart]:
            velocity = charts.velocity_shading(tomogram, charts.velocity_scale(tomogram, style=style))
            return [
                charts.tomogram_chart(
                    f"Tomogram {page.lower()}",
                    tomogram,
                    velocity if page == VELOCITY else charts.coverage_shading(tomogram),
                    picks,
                )
            ]

        return self.kept("chart", chart, tomogram, page, picks, style)

    def _checkerboard(self, tomogram: VelocityGrid, arrivals: Arrivals) -> list[Chart]:
        def done(test: Checkerboard) -> None:
            self._board = tomogram, charts.checkerboard_charts(tomogram, test, arrivals.picks)

        if self._board[0] is not tomogram:
            self._board = tomogram, []
            self.session.tasks.start(CHECKERBOARD, lambda task: checkerboard(tomogram, arrivals, progress=task), done)
        if not self._board[1]:
            raise Needs(
                WAITING if self.session.tasks.named(CHECKERBOARD) else "The test did not finish. Choose it again."
            )
        return self._board[1]

    def _show_page(self, page: str) -> None:
        if not (self._board[1] or self.session.tasks.named(CHECKERBOARD)):
            self._board = None, []
        self.session.bound("tomogram.page")[1](page)

    def _overlays(self, tomogram: VelocityGrid, arrivals: Arrivals, chart: Chart) -> list[Mark]:
        session = self.session
        view = self.session.view.tomogram
        marks = list[Mark]()
        across = chart.limits()[0]
        units = session.project.units
        look = session.project.pick_set.appearance
        if view.rays is not RaysShown.NONE and (rays := needs.tomogram_rays(session)):
            own = session.project.line.traces.shot[arrivals.picks.trace] == session.shot
            marks.append(
                self.kept(
                    "rays",
                    lambda *_: charts.ray_curve(rays, own | (view.rays is RaysShown.ALL)),
                    rays,
                    view.rays,
                    session.shot,
                )
            )
        if view.contours:
            scale = charts.velocity_scale(tomogram, style=look.tomogram)
            marks += self.kept("contours", charts.contour_marks, tomogram, scale, across, units, look.tomogram.contours)
        marks += (
            [Curve(x, z, ACCENT, "Chosen contour", width=3) for x, z in tomogram.contours(view.levels)]
            if view.levels
            else []
        )
        if view.refractors and session.results.section:
            marks += interface_marks(session.results.section, *across, bands=False)
        marks += site_marks(session.results, units)
        marks += note_marks(look.notes, across)
        return marks + borehole_marks(drawn_boreholes(session.project), arrivals.ground, across)

    def _show_profile(self, x: float) -> None:
        if not (self._shown and self.isVisible() and (scale := self.plot.chart.ramp)):
            return
        left, right = self.plot.chart.limits()[0]
        self._at = x if left <= x <= right else self._at if left <= self._at <= right else (left + right) / 2
        self.profile.show_chart(
            charts.profile_chart(self._shown[0], self._at, scale, self.plot.chart.y, self.session.project.units)
        )

    def _press(self, pointer: Pointer) -> Gesture | None:
        if self._shown and (drag := press_horizon(self.session, pointer)):
            return drag
        if not (self._shown and self.session.view.tomogram.bar == "Overlays") or pointer.right or pointer.double:
            return None
        velocity = velocity_sampler(self._shown[0])(np.array([pointer.x]), np.array([[pointer.y]])).item()
        if np.isnan(velocity):
            return None
        self.session.bound("tomogram.levels")[1]((round(velocity, -1),))
        return Gesture()

    def _make_section(self) -> None:
        levels = self.session.view.tomogram.levels
        self.session.edit(
            "Make a section of contours", lambda p: with_contour_section(p, needs.arrivals(self.session), levels)
        )
        self.session.bound("tomogram.refractors")[1](True)
