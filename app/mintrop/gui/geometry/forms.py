"""The geometry editor's forms, which lay out many receivers or shots at once."""

from collections import ChainMap
from collections.abc import Callable
from functools import partial

import numpy as np
from PySide6.QtWidgets import QPushButton, QWidget

from mintrop.figures.quantity import Quantity
from mintrop.formats.loaded import Loaded
from mintrop.gui.session import Session
from mintrop.gui.widgets.controls import Bar, Number
from mintrop.gui.widgets.parts import plain_label
from mintrop.project.document import Project
from mintrop.project.edits import blows, layout


class GeometryForms:
    """`shots` gives the shots that a button acts on."""

    def __init__(self, session: Session, shots: Callable[[], list[int]]) -> None:
        self._session = session
        self._shots = shots
        self._values: ChainMap[str, float] = ChainMap({}, {"roll": 0.0, "move": 0.0, "factor": 1.0})
        session.started.connect(self._values.clear)

    def _value(self, name: str) -> float:
        """What was typed, or else what the line has now."""
        return self._values[name] if name in self._values else layout.present_layout(self._session.project.line)[name]

    def receivers(self) -> Bar:
        """Fill, reverse and roll."""
        bar = self._bar("Receivers")
        value = self._value
        self._number(bar, "Channel 1 at", "first")
        self._number(bar, "Spacing", "spacing", "Negative if the channels count towards smaller x")
        self._number(bar, "Roll per shot", "roll", "How far the spread moves on with each shot")
        bar.add(
            "",
            self._button(
                "Fill receivers",
                lambda p, s: layout.fill_receivers(p, s, value("first"), value("spacing"), value("roll")),
            ),
        )
        bar.add("", self._button("Reverse channels", layout.reverse_channels))
        roll = self._button("Roll spread", lambda project, shots: layout.roll_receivers(project, shots, value("move")))
        self._number(bar, "By", "move", "Moves the receivers of the chosen shots along the line", roll)
        return bar

    def shots(self) -> Bar:
        """Fill, place by energy, and stack."""
        bar = self._bar("Shots")
        value = self._value
        self._number(bar, "First shot at", "shot")
        self._number(bar, "Step", "step")
        bar.add(
            "",
            self._button(
                "Fill shots",
                lambda p, s: layout.set_shots(p, s, value("shot") + value("step") * np.arange(len(s)), "x"),
            ),
        )
        tip = "For shots inside the spread. An off-end shot lands on the end geophone"
        bar.add(
            "",
            self._slow(
                "Place at the loudest trace", lambda p, s, task: Loaded(layout.shots_at_loudest_trace(p, s, task))
            ),
            tip=tip,
        )
        bar.add(
            "",
            self._slow("Stack repeats", blows.stack_repeats),
            tip="Shots with one position and one spread become one",
        )
        bar.add("", self._button("Unstack", blows.unstack))
        return bar

    def whole_line(self) -> Bar:
        """Conversions of every position."""
        bar = self._bar("Whole line")
        tip = "For positions that were measured along the ground. It needs the elevations"
        bar.add("", self._button("Tape to horizontal", lambda project, _: layout.from_tape(project)), tip=tip)
        scale = self._button(
            "Scale positions", lambda project, _: layout.scale_positions(project, self._values["factor"])
        )
        self._number(bar, "Factor", "factor", "For headers in the wrong unit: 0.3048 turns feet into metres", scale)
        return bar

    @staticmethod
    def _bar(title: str) -> Bar:
        bar = Bar()
        label = plain_label(title)
        label.setStyleSheet("font-weight: 600")
        label.setMinimumWidth(label.fontMetrics().horizontalAdvance("Whole line") + 14)
        bar.add("", label)
        return bar

    def _number(self, bar: Bar, label: str, name: str, tip: str = "", *more: QWidget) -> None:
        quantity = Quantity.PLAIN if name == "factor" else Quantity.LENGTH
        bar.add(
            label,
            Number(quantity, partial(self._value, name), partial(self._values.__setitem__, name)),
            *more,
            tip=tip,
        )

    def _button(self, text: str, edit: Callable[[Project, list[int]], Project]) -> QPushButton:
        return self._push(text, lambda shots: self._session.edit(text, lambda project: edit(project, shots)))

    def _slow(self, text: str, edit: Callable[..., Loaded[Project]]) -> QPushButton:
        return self._push(text, lambda shots: self._session.edit_later(text, lambda p, task: edit(p, shots, task)))

    def _push(self, text: str, run: Callable[[list[int]], None]) -> QPushButton:
        button = QPushButton(text, autoDefault=False)
        button.clicked.connect(lambda: run(self._shots()))
        return button
