"""The Section panel: the depth section with its rays, its refinement, and what it is compared with."""

from contextlib import suppress
from dataclasses import replace

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QCursor, QKeyEvent, QResizeEvent
from PySide6.QtWidgets import QSplitter

from mintrop.delay_time.settings import Method
from mintrop.delay_time.suggestions import suggested_faults
from mintrop.figures.chart import MUTED, Chart, Mark, Text
from mintrop.figures.charts.delay_time.travel_times import Curves, curves_page
from mintrop.figures.charts.horizons.marks import site_marks, with_room_for
from mintrop.figures.charts.layered.comparison import comparison
from mintrop.figures.charts.layered.section import SectionDrawing, arc_marks, ray_marks, stage_page
from mintrop.figures.charts.page import Page
from mintrop.figures.charts.site.boreholes import drawn_boreholes
from mintrop.figures.listing import Listing
from mintrop.figures.palette import SHOT
from mintrop.gui import needs
from mintrop.gui.horizons.controls import press_horizon
from mintrop.gui.layer_count import layer_count_choice
from mintrop.gui.layered.bars import FITTING, method_choice, overlays, refinement_bar, show_bar
from mintrop.gui.layered.commands import REFINING, is_edited, offered_count
from mintrop.gui.layered.editor import ModelEditor
from mintrop.gui.layered.fields import ModelFields
from mintrop.gui.layered.labels import Labels
from mintrop.gui.layered.profile import ProfileView
from mintrop.gui.tied import tied_horizon
from mintrop.gui.view import RaysShown
from mintrop.gui.widgets.controls import Choice, Toggle
from mintrop.gui.widgets.gestures import Gesture, OnRelease, Pointer
from mintrop.gui.widgets.markers import Markers
from mintrop.gui.widgets.page import PageView
from mintrop.gui.widgets.panel import ROOMY, WAITING, Needs, Panel
from mintrop.gui.widgets.parts import action_button, menu_button, plain_label, push_button
from mintrop.layered.model.editing import faults_of
from mintrop.layered.section import DepthSection, ModelStage
from mintrop.messages.wording import for_interpreter
from mintrop.project.document import KeptModel
from mintrop.project.results.interpretation import Results
from mintrop.project.results.sections import alternatives, known_faults
from mintrop.survey.errors import MintropError

LABELS = "Labels"
MOST_DRAGGED_POINTS = 2500
"""During a drag every ray is traced, but only as many are drawn as have about this many points."""


class SectionPanel(Panel):
    """The section follows the picks until the user edits or refines it."""

    title = "Section"

    def build(self) -> None:
        session = self.session
        self.view = PageView(self.session)
        self.plot = self.view.plot
        self.editor = ModelEditor(session, self.refresh)
        self._suggested = list[float]()
        self.fields = ModelFields(self.editor, self.commands)
        self._stage: Curves | ModelStage | None = None
        self._pressing = False
        self._floor: float | None = None
        self._drawing: SectionDrawing | None = None
        self.plot.press = self._press
        self.profile = ProfileView(self.editor)
        self.body.addWidget(splitter := QSplitter(), 1)
        splitter.addWidget(self.view)
        splitter.addWidget(self.profile)
        splitter.setSizes([5000, 1000])
        self.body.addWidget(self.fields)
        self.bar.add("", method_choice(session), tip="Method")
        self._layers = self.bar.add("Layers", layer_count_choice(session))
        self._refine, self._refine_rest, self._stop = (
            self.bar.add("", action_button(self.commands[n], text=True)) for n in ("refine", "refine_rest", "stop")
        )
        self._other_count = push_button("", self.commands["other_count"].trigger)
        self._offer = self.bar.add("", self._other_count, tip="That number of layers is nearly as probable")
        self.bar.add(
            "",
            Toggle(
                "Equivalent models",
                lambda: session.view.overlay == FITTING,
                lambda on: session.look(overlay=FITTING * on),
            ),
            tip="Show other models that fit the picks about as well",
            shown=lambda: FITTING in overlays(session),
        )
        tip = "The velocity against depth under the mouse, on which gradients are dragged"
        self.bar.add("", Toggle("Profile", *session.bound("profile")), tip=tip, shown=lambda: self.width() >= ROOMY)
        refinement = refinement_bar(session)
        self._mark = refinement.add("", push_button("Mark the suggested faults", self._mark_faults))
        steps = push_button("◂", lambda: self._step(-1)), push_button("▸", lambda: self._step(1))
        stages = Choice(self._stages, lambda: self._stage, self._show_stage)
        self._stepper = refinement.add("Stage", stages, *steps, tip="From the picks to the refined section")
        self.labels = Labels(self.editor, self.plot)
        self.add_bars({"Refinement": refinement, "Show": show_bar(session), LABELS: self.labels}, "section_bar")
        model = menu_button("Model ▾", self.fields.menu.actions())
        self.bar.add("", model, tip="Also on a right click in the section", shown=lambda: self.width() >= ROOMY)
        self.bar.add("", scale := plain_label(kind="muted"), tip="Vertical exaggeration")
        canvas = self.plot.canvas
        canvas.box.sigTransformChanged.connect(
            lambda: scale.setText(f"V.E. {canvas.exaggeration:.1f}×" * (not isinstance(self._stage, Curves)))
        )
        for signal in (canvas.released, self.profile.canvas.released, session.tasks.progressed, session.tasks.changed):
            signal.connect(self.refresh)

    def draw(self) -> None:
        session = self.session
        task = self.session.tasks.named(REFINING)
        self.kept(
            "own", lambda *_: setattr(self, "_stage", None), session.project.pick_set.section, session.view.section_bar
        )
        self._stop.setVisible(bool(task))
        if not self._held:
            self._refine.setVisible(not (task or is_edited(session)))
            self._refine_rest.setVisible(is_edited(session) and not task)
            self._layers.setVisible(session.project.pick_set.section is None)
            self._other_count.setText(f"Try {offered_count(session)} layers")
            self._offer.setVisible(bool(offered_count(session)))
            self._stepper.setVisible(bool(session.project.pick_set.stages))
        arrivals = needs.arrivals(session)
        results = session.results
        units = session.project.units
        stage = task.shown[-1] if task and task.shown else self._stage
        self.editor.enabled = stage is None
        self.fields.setEnabled(stage is None)
        if not self._held:
            self.profile.setVisible(stage is None and session.view.profile and self.width() >= ROOMY)
        if isinstance(stage, Curves):
            page = self.later("curves", curves_page, results.assigned or needs.analysis(session), stage, 1, None, units)
            self.view.show_page(page)
        elif stage:
            self.view.show_page(self.kept("stage", stage_page, stage, arrivals, results.section, units))
        else:
            self._draw_section(results)

    def _draw_section(self, results: Results) -> None:
        session = self.session
        view = self.session.view
        arrivals = needs.arrivals(self.session)
        ahead = session.dragging and results.project is not session.project and session.project.pick_set.section
        if (section := ahead or results.section) is None:
            raise Needs(results.problem or WAITING)
        self.editor.follow(section)
        rays = self.kept("rays", _rays, results, view.rays, session.shot, view.layer, session.dragging)
        project = session.project
        labelling = view.section_bar == LABELS
        looks = project.units, drawn_boreholes(project), project.pick_set.appearance
        if not (session.dragging and self.plot.canvas.gesture and not labelling and self._drawing):
            self._drawing = self.kept("drawing", SectionDrawing, section, arrivals.picks, *looks)
        chart = self.kept("chart", SectionDrawing.chart, self._drawing, section, rays)
        live, listing = self._comparison(results)
        live = [*live, *(self.kept("arcs", arc_marks, section) if view.arcs else ())]
        over = site_marks(results, project.units)
        if not session.dragging or self._floor is None:
            self._floor = with_room_for(chart, over).limits()[1][0]
        chart = self.kept("room", _down_to, chart, self._floor)
        live += [*over, *tied_horizon(self)]
        limits = chart.limits()[1]
        self.view.show_page(
            Page(self._advice(section), chart, listing),
            live,
            self.labels.marks() if labelling else [*self._fault_marks(section, limits), *self.editor.marks(limits[0])],
        )
        self.profile.follow([each.section.model for each in self._others() if isinstance(each, KeptModel)])
        self.fields.show_selection()
        if not self._held:
            self.fields.setVisible(not labelling and (self.width() >= ROOMY or bool(self.editor.part)))

    def _advice(self, section: DepthSection) -> str:
        """What would narrow the bands most, or with the Refinement bar open all that would."""
        advice = section.appraisal.advice if section.appraisal and self.width() >= ROOMY else ()
        shown = advice[: None if self.session.view.section_bar == "Refinement" else 1]
        return " ".join(for_interpreter(each, self.session.project.units) for each in shown)

    def _others(self) -> tuple[Method | KeptModel, ...]:
        return overlays(self.session).get(self.session.view.overlay, ())

    @property
    def _held(self) -> bool:
        """While the mouse is down no control comes or goes, as that would move the plot under it."""
        return self._pressing or any(plot.canvas.gesture is not None for plot in (self.plot, self.profile))

    def _comparison(self, results: Results) -> tuple[list[Mark], Listing | None]:
        if others := self._others():
            with suppress(MintropError):
                return self.later("compared", _compared, results, others, stale=True)
        return [], None

    def _marked(self, section: DepthSection) -> Markers:
        """The faults that are marked for the next refinement, and are not yet in the model."""
        built = faults_of(section.model)
        waiting = [x for x in self.session.project.settings.faults if x not in built]
        return Markers("fault", waiting, lambda project, x: project.with_settings(faults=(*built, *x)))

    def _fault_marks(self, section: DepthSection, limits: tuple[float, float]) -> list[Mark]:
        if not self.session.dragging:
            self._suggested = []
            with suppress(MintropError):
                known = known_faults(self.session.project, section)
                self._suggested = self.later(
                    "faults", suggested_faults, self.session.results.assigned, known, patient=False
                )
            self._mark.setVisible(bool(self._suggested))
        likely = replace(marked := self._marked(section), x=self._suggested)
        labels = [Text(x, limits[0], " fault?", MUTED, (0, 1)) for x in self._suggested]
        return [
            *(marked.marks(limits, SHOT) if marked.x else ()),
            *(likely.marks(limits, MUTED) if labels else ()),
            *labels,
        ]

    def _mark_faults(self) -> None:
        self.session.edit("Mark faults", lambda p: p.with_settings(faults=(*p.settings.faults, *self._suggested)))

    def _stages(self) -> dict[str, Curves | ModelStage | None]:
        curves = {kind.value: kind for kind in (Curves.OBSERVED, Curves.DATUM, Curves.STRIPPED)}
        return {**curves, **{stage.name: stage for stage in self.session.project.pick_set.stages}, "The section": None}

    def _show_stage(self, stage: Curves | ModelStage | None) -> None:
        self._stage = stage
        self.refresh()

    def _step(self, by: int) -> None:
        stages = list(self._stages().values())
        self._show_stage(stages[(stages.index(self._stage) + by) % len(stages)])

    def _press(self, pointer: Pointer) -> Gesture | None:
        if not (self.fields.isEnabled() and self.editor.section):
            return None
        if self.session.view.section_bar == LABELS:
            return self.labels.press(pointer)
        faults = self._marked(self.editor.section)
        self._pressing = True
        try:
            gesture = self.editor.press(pointer) or faults.press(self.session, pointer, adds=False)
            gesture = gesture or press_horizon(self.session, pointer)
        finally:
            self._pressing = False
        if gesture is None:
            self.refresh()
        if gesture is None and pointer.right:
            return OnRelease(lambda: self.fields.menu.popup(QCursor.pos()))
        return gesture

    def resizeEvent(self, event: QResizeEvent) -> None:
        if (event.oldSize().width() >= ROOMY) != (self.width() >= ROOMY):
            self.refresh()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        editing = self.session.view.section_bar != LABELS and not self.plot.canvas.gesture
        if event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace) and editing:
            self.editor.remove_part()
        else:
            super().keyPressEvent(event)


def _down_to(chart: Chart, floor: float) -> Chart:
    low, high = chart.limits()[1]
    return replace(chart, y=replace(chart.y, limits=(floor, high))) if floor < low else chart


def _rays(results: Results, shown: RaysShown, shot: int, index: int, dragging: bool) -> list[Mark]:
    if results.rays is None or results.arrivals is None or shown is RaysShown.NONE:
        return []
    shots = results.project.line.traces.shot[results.arrivals.picks.trace]
    chosen = {RaysShown.SHOT: shots == shot, RaysShown.LAYER: results.rays.layer == index + 1}
    rays = chosen.get(shown, np.full(len(shots), True))
    if dragging and (every := len(results.rays.x) * int(rays.sum()) // (len(rays) * MOST_DRAGGED_POINTS) + 1) > 1:
        rays = rays & (np.cumsum(rays) % every == 0)
    return ray_marks(results.rays, rays)


def _compared(results: Results, others: tuple[Method | KeptModel, ...]) -> tuple[list[Mark], Listing]:
    return comparison(results, alternatives(results, others))
