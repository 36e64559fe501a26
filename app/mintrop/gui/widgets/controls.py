"""Controls that are bound to a value: each reads it with `get` when told to `sync`, and reports changes to `put`."""

import math
from collections.abc import Callable, Mapping
from enum import StrEnum
from functools import partial
from typing import Any

from PySide6.QtCore import QEvent, QSignalBlocker, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import (
    QApplication,
    QCheckBox,
    QComboBox,
    QDoubleSpinBox,
    QLineEdit,
    QSizePolicy,
    QSlider,
    QToolButton,
    QWidget,
)
from superqt import QFlowLayout

from mintrop.figures.quantity import Quantity
from mintrop.gui.widgets.parts import plain_label, plain_tip, row
from mintrop.survey.errors import MintropError
from mintrop.survey.units import Units

Get = Callable[[], Any]
Put = Callable[[Any], object]
OUTPUT_UNITS = {"As the project": None, "Metres": Units.METRES, "Feet": Units.FEET}
_ANY_WIDTH = (1 << 24) - 1


def typed_number(text: str) -> float | None:
    """The number that was typed, with a decimal point or comma; None for no text."""
    try:
        value = float(text.replace(",", ".").replace("−", "-")) if text.strip() else None
    except ValueError:
        value = math.nan
    if value is not None and not abs(value) < 1e9:
        raise MintropError(f"“{text}” is not a number that can be used here.")
    return value


def named(choices: type[StrEnum]) -> dict[str, Any]:
    """The options of a `Choice` among the members of an enumeration."""
    return {choice.value: choice for choice in choices}


def positive(get: Get, put: Put) -> tuple[Get, Put]:
    """A binding that takes zero and less for no value."""
    return get, lambda value: put(value if value and value > 0 else None)


class Choice(QComboBox):
    """One of several values by name. `options` may be a function, if they change."""

    def __init__(self, options: Mapping[str, Any] | Callable[[], Mapping[str, Any]], get: Get, put: Put) -> None:
        super().__init__()
        self._options = options if callable(options) else lambda: options
        self._get = get
        self._shown = dict[str, Any]()
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.activated.connect(lambda index: put(list(self._shown.values())[index]))

    def sync(self, units: Units) -> None:
        """Show the value."""
        if (options := dict(self._options())) != self._shown:
            self._shown = options
            self.clear()
            self.addItems(list(options))
        values = list(options.values())
        value = self._get()
        self.setCurrentIndex(values.index(value) if value in values else -1)


class Toggle(QCheckBox):
    """On or off."""

    def __init__(self, text: str, get: Get, put: Put) -> None:
        super().__init__(text)
        self._get = get
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.clicked.connect(lambda: put(self.isChecked()))

    def sync(self, units: Units) -> None:
        """Show the value."""
        self.setChecked(bool(self._get()))


class Stepper(QDoubleSpinBox):
    """A number without a unit of length, which can be typed or stepped."""

    def __init__(self, low: float, high: float, step: float, suffix: str, get: Get, put: Put) -> None:
        super().__init__(minimum=low, maximum=high, singleStep=step, suffix=suffix)
        self.setKeyboardTracking(False)
        self.setDecimals(0 if step >= 1 else 1)
        self._get = get
        self.valueChanged.connect(put)

    def sync(self, units: Units) -> None:
        """Show the value."""
        if self.value() != self._get():
            with QSignalBlocker(self):
                self.setValue(self._get())


class Slider(QSlider):
    """A number in steps, which is put when the handle is let go."""

    def __init__(self, low: float, high: float, step: float, get: Get, put: Put) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self.setRange(round(low / step), round(high / step))
        self.setPageStep(1)
        self._get = get
        self._step = step
        self.setTracking(False)
        self.setTickPosition(QSlider.TickPosition.TicksBelow)
        self.setTickInterval((self.maximum() - self.minimum()) // 2)
        self.setFixedWidth(110)
        self.valueChanged.connect(lambda place: put(place * step))

    def sync(self, units: Units) -> None:
        """Show the value."""
        if not self.isSliderDown():
            with QSignalBlocker(self):
                self.setValue(round(self._get() / self._step))


class Number(QWidget):
    """A typed quantity with its unit. With an `empty` text, the field may be cleared, which puts None."""

    def __init__(self, quantity: Quantity, get: Get, put: Put, empty: str = "", unit: str = "") -> None:
        super().__init__()
        self.field = QLineEdit()
        self._unit = plain_label(unit)
        self._quantity = quantity
        self._get = get
        self._put = put
        self._units = Units.METRES
        self.field.setPlaceholderText(empty)
        self.field.setAlignment(Qt.AlignmentFlag.AlignRight)
        self.field.setFixedWidth(self.fontMetrics().horizontalAdvance(max("0000.00", empty, key=len)) + 12)
        self.field.editingFinished.connect(self._entered)
        self.setFocusProxy(self.field)
        row(self, self.field, self._unit).addStretch()

    def sync(self, units: Units) -> None:
        """Show the value, unless the user is typing another."""
        self._units = units
        value = self._get()
        if self._quantity is not Quantity.PLAIN:
            self._unit.setText(self._quantity.unit(units))
        if not self.field.isModified():
            self.field.setText(self._text(value))

    def _text(self, value: Any) -> str:
        if value is None or not math.isfinite(value):
            return ""
        decimals = {Quantity.SPEED: 0, Quantity.TIME: 2, Quantity.PLAIN: 4}.get(self._quantity, 3)
        return f"{round(value / self._quantity.size(self._units), decimals) + 0:.10g}"

    def _value(self, text: str) -> Any:
        return None if (value := typed_number(text)) is None else value * self._quantity.size(self._units)

    def _entered(self) -> None:
        if not self.field.isModified():
            return
        self.field.setModified(False)
        try:
            value = self._value(self.field.text())
        except MintropError:
            QApplication.beep()
        else:
            if value is not None or self.field.placeholderText():
                self._put(value)
        self.sync(self._units)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Return ends the typing, and does not also press a dialog's default button."""
        event.setAccepted(event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter))


class Numbers(Number):
    """Any number of values, typed with spaces or semicolons between them."""

    def __init__(self, quantity: Quantity, get: Get, put: Put, unit: str = "") -> None:
        super().__init__(quantity, get, put, "none", unit)
        self.field.setFixedWidth(self.fontMetrics().horizontalAdvance("0000; 0000; 0000") + 12)

    def _text(self, value: Any) -> str:
        return "; ".join(Number._text(self, each) for each in value)

    def _value(self, text: str) -> Any:
        return tuple(Number._value(self, word) for word in text.replace(";", " ").replace(", ", " ").split())


class Words(QLineEdit):
    """A line of text, which is put with each letter; or if `whole`, once the typing ends."""

    def __init__(self, get: Get, put: Put, whole: bool = False) -> None:
        super().__init__()
        self._get = get
        self._put = put
        self._whole = whole
        self.editingFinished.connect(self._entered) if whole else self.textEdited.connect(put)

    def _entered(self) -> None:
        if self.isModified():
            self.setModified(False)
            self._put(self.text())

    def sync(self, units: Units) -> None:
        """Show the value, unless the user is typing another."""
        if self.text() != self._get() and not (self._whole and self.isModified()):
            self.setText(self._get())


class Tabs(QWidget):
    """Like a `Choice`, with every option in sight."""

    def __init__(self, options: Callable[[], Mapping[str, Any]], get: Get, put: Put) -> None:
        super().__init__()
        self._options = options
        self._get = get
        self._put = put
        self._buttons = list[QToolButton]()
        self._row = row(self)

    def sync(self, units: Units) -> None:
        """Show the value."""
        options = list(self._options().items())
        while len(self._buttons) < len(options):
            button = QToolButton()
            button.setProperty("kind", "small tab")
            button.setCheckable(True)
            button.clicked.connect(partial(self._choose, len(self._buttons)))
            self._buttons.append(button)
            self._row.addWidget(button)
        for place, button in enumerate(self._buttons):
            button.setVisible(place < len(options))
            if place < len(options):
                button.setText(options[place][0])
                button.setChecked(options[place][1] == self._get())

    def _choose(self, place: int, _checked: bool = False) -> None:
        self._put(list(self._options().values())[place])


def bound_controls(parent: QWidget) -> list[Any]:
    """Every control in `parent` that can `sync`, the bars first."""
    kinds = (Bar, Choice, Toggle, Stepper, Slider, Number, Words, Tabs)
    return [control for kind in kinds for control in parent.findChildren(kind)]


def sync_all(parent: QWidget, units: Units) -> None:
    """Show the value of every bound control in `parent`."""
    for control in bound_controls(parent):
        control.sync(units)


class Bar(QWidget):
    """A row of controls that wraps in a narrow panel."""

    def __init__(self) -> None:
        super().__init__()
        self._wraps = True
        self._flow = QFlowLayout(self)
        self._conditions = list[tuple[QWidget, Get]]()
        self._flow.setContentsMargins(6, 3, 6, 3)
        self._flow.setHorizontalSpacing(8)
        self._flow.setVerticalSpacing(2)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)

    def add(self, label: str, *controls: QWidget, tip: str = "", shown: Get | None = None) -> QWidget:
        """Add controls that stay together after their label, and return the group. The first is named by the label.

        With `shown`, they are there only while it gives something true.
        """
        group = QWidget()
        row(group, *([plain_label(label)] if label else []), *controls)
        group.setMinimumHeight(self.fontMetrics().height() + 10)
        group.setToolTip(plain_tip(tip))
        controls[0].setAccessibleName(controls[0].accessibleName() or label or tip)
        self._flow.addWidget(group)
        self._conditions += [(group, shown)] if shown else []
        return group

    def set_wrapping(self, wraps: bool) -> None:
        """Let the bar wrap, or make it just as wide as its one row."""
        self._wraps = wraps
        self._fit()

    def _fit(self) -> None:
        if self._wraps:
            self.setMinimumWidth(0)
            self.setMaximumWidth(_ANY_WIDTH)
        else:
            groups = (self._flow.itemAt(place) for place in range(self._flow.count()))
            self.setFixedWidth(12 + sum(each.sizeHint().width() + 8 for each in groups if each and not each.isEmpty()))

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.LayoutRequest and not self._wraps:
            self._fit()
        return super().event(event)

    def sync(self, units: Units) -> None:
        """Show the groups that apply."""
        for group, shown in self._conditions:
            group.setVisible(bool(shown()))
