"""The Planner: a window of its own, which needs no line."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtWidgets import QDialog, QGridLayout, QHBoxLayout, QVBoxLayout, QWidget

from mintrop.figures.charts.page import Page
from mintrop.figures.charts.site.plan import PAGES
from mintrop.figures.quantity import Quantity
from mintrop.gui.session import Session
from mintrop.gui.widgets.controls import Bar, Number, Stepper, Tabs, sync_all
from mintrop.gui.widgets.page import PageView
from mintrop.gui.widgets.parts import plain_label, push_button
from mintrop.layered.model.layers import FASTEST
from mintrop.site.layout import Plan, SpreadLayout, lay_out
from mintrop.site.planning import Earth
from mintrop.survey.errors import MintropError

COLUMNS = (
    ("Velocity", "velocities", Quantity.SPEED, "", "The layer's expected velocity"),
    ("Thickness", "thicknesses", Quantity.LENGTH, "", "Vertical: under the shot, or under the middle of a spread"),
    ("Dip of base", "dips", Quantity.PLAIN, "°", "Positive where it deepens with x"),
)


class Planner(QDialog):
    """Every change redraws the page. `practise` gets the layout to make a synthetic line of."""

    def __init__(self, parent: QWidget, session: Session, practise: Callable[[SpreadLayout], None]) -> None:
        super().__init__(parent)
        self.setWindowTitle("Plan a survey")
        self._session = session
        self.plan = Plan()
        self._name = next(iter(PAGES))
        self._practise = practise
        self.view = PageView(session)
        self.problem = plain_label(kind="notice", wrap=True)
        self._grid = QGridLayout()
        self._rows: list[list[QWidget]] = []
        for column, (label, *_, tip) in enumerate(COLUMNS, 1):
            self._grid.addWidget(head := plain_label(label, "muted"), 0, column)
            head.setToolTip(tip)
        counts, spread, tabs = Bar(), Bar(), Bar()
        counts.add("", push_button("Add a layer", self._add_layer), push_button("Remove the last", self._remove_layer))
        spread.add(
            "Channels", Stepper(6, 1000, 12, "", lambda: self.plan.channels, lambda n: self._change(channels=int(n)))
        )
        spread.add("Target depth", Number(Quantity.LENGTH, *self._bound("target"), "deepest"))
        spread.add("Spacing", Number(Quantity.LENGTH, *self._bound("spacing"), "proposed"))
        spread.add(
            "", push_button("Make a line to practise on", self._make_line), tip="Open synthetic records of this plan"
        )
        tabs.add("", Tabs(lambda: {name: name for name in PAGES}, lambda: self._name, self._show))
        left = QVBoxLayout()
        right = QVBoxLayout()
        sides = QHBoxLayout(self)
        left.addLayout(self._grid)
        for widget in (counts, spread, self.problem):
            left.addWidget(widget)
        left.addStretch()
        right.addWidget(tabs)
        right.addWidget(self.view, 1)
        sides.addLayout(left)
        sides.addLayout(right, 1)
        self.resize(min(1120, parent.width() - 40), min(620, parent.height() - 40))
        session.changed.connect(self._refresh)

    def showEvent(self, event: Any) -> None:
        self._show(self._name)

    def _refresh(self) -> None:
        if self.isVisible() and not self._session.dragging:
            self._show(self._name)

    def _bound(self, name: str) -> tuple[Any, Any]:
        return lambda: getattr(self.plan, name), lambda value: self._change(**{name: value})

    def _change(self, **changes: Any) -> None:
        self._try(lambda: replace(self.plan, **changes))

    def _try(self, make: Callable[[], Plan]) -> None:
        try:
            self.plan = make()
        except MintropError as error:
            self.problem.setText(str(error))
            self.problem.show()
        else:
            self._show(self._name)

    def _show(self, name: str) -> None:
        self._name = name
        units = self._session.project.units
        count = len(self.plan.earth.velocities)
        while len(self._rows) < count:
            self._add_row(len(self._rows))
        for index, row in enumerate(self._rows):
            for column, widget in enumerate(row):
                widget.setVisible(index < count - (column > 1))
        self.problem.hide()
        try:
            self.view.show_page(PAGES[name](self.plan, units))
        except MintropError as error:
            self.view.show_page(Page(str(error), None))
        sync_all(self, units)

    def _add_row(self, index: int) -> None:
        self._rows.append(row := list[QWidget]([plain_label(f"Layer {index + 1}")]))
        for label, name, quantity, unit, _ in COLUMNS:
            row.append(
                Number(quantity, partial(self._value, name, index), partial(self._set_value, name, index), unit=unit)
            )
            row[-1].setAccessibleName(f"{label} {index + 1}")
        for column, widget in enumerate(row):
            self._grid.addWidget(widget, index + 1, column)

    def _value(self, name: str, index: int) -> float | None:
        return next(iter(getattr(self.plan.earth, name)[index:]), None)

    def _set_value(self, name: str, index: int, value: float) -> None:
        old = getattr(self.plan.earth, name)
        self._try(
            lambda: replace(
                self.plan, earth=replace(self.plan.earth, **{name: (*old[:index], value, *old[index + 1 :])})
            )
        )

    def _add_layer(self) -> None:
        earth = self.plan.earth
        speeds = (*earth.velocities, min(1.5 * earth.velocities[-1], FASTEST))
        heights = (*earth.thicknesses, 2 * earth.thicknesses[-1])
        self._try(lambda: replace(self.plan, earth=Earth(speeds, heights, (*earth.dips, earth.dips[-1]))))

    def _remove_layer(self) -> None:
        earth = self.plan.earth
        self._try(
            lambda: replace(self.plan, earth=Earth(earth.velocities[:-1], earth.thicknesses[:-1], earth.dips[:-1]))
        )

    def _make_line(self) -> None:
        try:
            layout = lay_out(self.plan, self._session.project.units)
        except MintropError as error:
            self.view.show_page(Page(str(error), None))
        else:
            self.hide()
            self._practise(layout)
