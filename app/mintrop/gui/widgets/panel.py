"""The base of every panel."""

from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QBoxLayout, QStackedWidget, QVBoxLayout, QWidget

from mintrop.gui.session import Session
from mintrop.gui.widgets.controls import Bar, Number, Tabs, bound_controls
from mintrop.gui.widgets.notice import Notice
from mintrop.gui.widgets.parts import action_button, plain_label
from mintrop.messages.message import Message
from mintrop.messages.wording import for_interpreter
from mintrop.survey.errors import MintropError

Value = TypeVar("Value")
Actions = Mapping[str, QAction]
WAITING = "Working…"
ROOMY = 620
"""A panel of fewer pixels across is beside the task, and shows only its plot and its first controls."""


class Needs(MintropError):
    """Raised while drawing a panel: what it lacks, and the name of the action that gets it."""

    def __init__(self, text: Message | str, action: str = "") -> None:
        super().__init__(text)
        self.action = action


class Panel(QWidget):
    """A bar of controls over a body. A subclass fills both in `build`, and brings them up to date in `draw`.

    If `draw` raises a `MintropError`, its text takes the body's place. A panel that is out of sight is not drawn.
    """

    title = ""
    behind: Mapping[str, str] = {}  # for each workspace, the panel behind which this one is a tab
    works_without_a_line = False

    def __init__(self, session: Session, actions: Actions) -> None:
        super().__init__()
        self.session = session
        self.commands = actions
        self.bar, self.body, self._stack = Bar(), QVBoxLayout(), QStackedWidget()
        self.need = plain_label(kind="muted", wrap=True)
        self._button = action_button(actions["open_folder"], text=True)
        self.notice = Notice()
        self._head = QBoxLayout(QBoxLayout.Direction.TopToBottom)
        self.in_sight = self._built = False
        self._kept: dict[str, tuple[tuple[Any, ...], Any]] = {}
        self._bars: Mapping[str, Bar] = {}
        self._controls: list[Any] = []
        self._lay_out()
        session.changed.connect(self.refresh)
        session.later.ready.connect(self.refresh)

    def _lay_out(self) -> None:
        self._stack.addWidget(full := QWidget())
        self._stack.addWidget(empty := QWidget())
        full.setLayout(self.body)
        centred = QVBoxLayout(empty)
        centred.addStretch()
        centred.addWidget(self.need)
        centred.addWidget(self._button, alignment=Qt.AlignmentFlag.AlignHCenter)
        centred.addStretch()
        self.need.setAlignment(Qt.AlignmentFlag.AlignCenter)
        outer = QVBoxLayout(self)
        for layout in (outer, self.body):
            layout.setContentsMargins(0, 0, 0, 0)
            layout.setSpacing(0)
        outer.setSizeConstraint(QVBoxLayout.SizeConstraint.SetNoConstraint)
        self._head.setSpacing(0)
        self._head.addWidget(self.bar, alignment=Qt.AlignmentFlag.AlignTop)
        outer.addLayout(self._head)
        outer.addWidget(self._stack, 1)
        outer.addWidget(self.notice)

    def minimumSizeHint(self) -> QSize:
        """Bars that wrap in a passing narrow state must not push the window off the screen."""
        return QSize(170, 130)

    def hasHeightForWidth(self) -> bool:
        return False

    def build(self) -> None:
        """Make the controls and the body. This is put off until the panel is first seen."""
        raise NotImplementedError

    def draw(self) -> None:
        """Show the session."""
        raise NotImplementedError

    def add_bars(self, bars: Mapping[str, Bar], field: str, label: Callable[[str], str] = str) -> None:
        """Add further bars, of which the one that this field of the view names is open. Its tab closes it again."""
        get, put = self.session.bound(field)
        self._bars = bars
        self._open_bar = get
        for bar in bars.values():
            self._head.addWidget(bar)
        self.bar.add(
            "", Tabs(lambda: {label(n): n for n in bars}, get, lambda name: put("" if name == get() else name))
        )

    def set_bars_abreast(self, abreast: bool) -> None:
        """Put the open bar beside the first, or under it."""
        self._head.setDirection(QBoxLayout.Direction.LeftToRight if abreast else QBoxLayout.Direction.TopToBottom)
        self.bar.set_wrapping(not abreast)

    def prepare(self) -> None:
        """Build, unless that has been done."""
        if not self._built:
            self._built = True
            self.build()
            self._controls = bound_controls(self)

    def set_in_sight(self, in_sight: bool) -> None:
        """Start or stop following the session."""
        self.in_sight = in_sight
        self.refresh()

    def refresh(self) -> None:
        """Draw, or say what is missing."""
        if not self.in_sight:
            return
        self.prepare()
        for name, bar in self._bars.items():
            bar.setVisible(name == self._open_bar())
        try:
            self.draw()
        except MintropError as error:
            self._say(error)
        else:
            self._stack.setCurrentIndex(0)
        if len(self.session.project.line.traces) or self.works_without_a_line:
            for control in self._controls:
                if not self.session.dragging or (isinstance(control, Number) and control.isVisible()):
                    control.sync(self.session.project.units)

    def _say(self, error: MintropError) -> None:
        action = error.action if isinstance(error, Needs) else ""
        self.need.setText(for_interpreter(error.message, self.session.project.units))
        self._button.setVisible(bool(action))
        if action and self._button.defaultAction() is not self.commands[action]:
            self._button.removeAction(self._button.defaultAction())
            self._button.setDefaultAction(self.commands[action])
        self._stack.setCurrentIndex(1)
        self.notice.hide()

    def note(self, *doubts: Message | str) -> None:
        """Show doubts in a line under the body. It keeps its height during a drag."""
        self.notice.show_notes(tuple(for_interpreter(doubt, self.session.project.units) for doubt in doubts))
        if not self.session.dragging:
            self.notice.setVisible(bool(doubts))

    def kept(self, name: str, make: Callable[..., Value], *inputs: Any) -> Value:
        """`make(*inputs)`, made again only when the inputs differ from those last given under this name."""
        if name not in self._kept or self._kept[name][0] != inputs:
            self._kept[name] = inputs, make(*inputs)
        return self._kept[name][1]

    def later(
        self, name: str, make: Callable[..., Value], *inputs: Any, stale: bool = False, patient: bool = True
    ) -> Value:
        """Like `kept`, but off the GUI thread. Meanwhile the panel waits, or with `stale` has the last value."""
        done, fresh = self.session.later.get(
            f"{self.title}/{name}", make, inputs, patient and not self.session.dragging
        )
        if done is None or not (fresh or stale):
            raise Needs(WAITING)
        return done.result()
