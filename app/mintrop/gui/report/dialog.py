"""Sets up the report, with a preview of its pages, and writes it."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QSettings, QTimer
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QHBoxLayout, QVBoxLayout, QWidget

from mintrop.figures.report.document import write_report
from mintrop.gui import dialogs
from mintrop.gui.findings.strip import OpenFindings
from mintrop.gui.report.forms import ReportForms
from mintrop.gui.report.preview import Preview, render
from mintrop.gui.session import Session
from mintrop.gui.widgets.parts import plain_label
from mintrop.messages.message import Message
from mintrop.messages.wording import for_interpreter
from mintrop.project.document import Edit, Project
from mintrop.project.file import house_style
from mintrop.project.findings.finding import Stage
from mintrop.project.findings.surface_waves import reported_stages
from mintrop.project.report import ReportLayout
from mintrop.project.results.amplitudes import with_amplitudes
from mintrop.project.results.interpretation import Results, interpret
from mintrop.project.results.job import job_lines
from mintrop.survey.errors import MintropError, Progress, no_progress

KINDS = {"PDF": ".pdf", "Word document": ".docx", "Its tables, for Excel": ".xlsx"}
STYLES = {"House style": house_style.SUFFIX}
PAUSE = 350
"""Milliseconds after the last change before the pages are drawn again."""


def _lines(
    project: Project, known: Results, others: tuple[Path, ...], amplitudes: bool, progress: Progress
) -> tuple[Results, ...]:
    """Amplitudes that have been looked at are measured, as they are when the project is saved."""
    return job_lines([interpret(with_amplitudes(project) if amplitudes else project, known)], others, progress)


class ReportDialog(QDialog):
    """Its draft is kept in the project once it is closed in any way but by Cancel."""

    def __init__(self, parent: QWidget, session: Session) -> None:
        super().__init__(parent)
        self.setWindowTitle("Write the report")
        self._session = session
        self._known = session.results
        self._opening = partial(no_progress)
        # `_opening` is new each time, so that the other lines are read again
        self._base = self.draft = session.project
        self._lines: tuple[Results, ...] = (session.results,)
        self._shown: object = None
        self._timer = QTimer(self, singleShot=True, interval=PAUSE)
        self._refusal = ""
        self.preview = Preview()
        self.notes = plain_label(kind="notice", wrap=True)
        self.findings = OpenFindings(session, (*reported_stages(session.results), Stage.JOB))
        self.forms = ReportForms(lambda: self.draft, self._change, session.path)
        self._lay_out()
        self._timer.timeout.connect(self._update)
        self.accepted.connect(self._keep)
        session.later.ready.connect(self._update)
        self._change(self._with_defaults)

    @property
    def busy(self) -> bool:
        """Whether the pages are still to be drawn again."""
        return self._timer.isActive()

    def _lay_out(self) -> None:
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        runs = {
            "Load a house style…": partial(dialogs.choose_files, self, "Load a house style", STYLES, self._load_style),
            "Save as a house style…": partial(
                dialogs.choose_output, self, "Save the house style", "House style", STYLES, self._save_style
            ),
            "Keep settings": self.accept,
            "Write…": self._ask_name,
        }
        for place, (text, run) in enumerate(runs.items()):
            role = QDialogButtonBox.ButtonRole
            button = buttons.addButton(text, role.ResetRole if place < 2 else role.ActionRole)
            button.setAutoDefault(False)
            button.clicked.connect(lambda _=False, run=run: run())
        buttons.button(QDialogButtonBox.StandardButton.Cancel).setAutoDefault(False)
        buttons.rejected.connect(lambda: self.done(QDialog.DialogCode.Rejected))
        sides = QHBoxLayout()
        layout = QVBoxLayout(self)
        self.forms.setFixedWidth(360)
        sides.addWidget(self.forms)
        sides.addWidget(self.preview, 1)
        layout.addWidget(self.findings)
        layout.addLayout(sides, 1)
        layout.addWidget(self.notes)
        layout.addWidget(buttons)
        dialogs.fit_to_screen(self, 1180, 700)

    def reject(self) -> None:
        """Escape and the window's close button keep what was typed. Undo takes it back."""
        self.accept()

    def _with_defaults(self, project: Project) -> Project:
        """A project without a layout of its own takes that of the house style last used."""
        layout = project.report.layout
        path = Path(str(QSettings().value("house style", "")))
        if layout == ReportLayout() and path.is_file():
            layout = house_style.read_house_style(path).layout
        return replace(project, report=replace(project.report, layout=layout))

    def _change(self, edit: Edit) -> None:
        try:
            self.draft = edit(self.draft)
            self._refusal = ""
        except MintropError as error:
            self._refusal = str(error)
        style = self.draft.pick_set.appearance.tomogram
        if style != self._base.pick_set.appearance.tomogram:
            self._base = self._base.with_tomogram_style(**vars(style))
        self.forms.sync(self._lines)
        self._say("Drawing the pages…")
        self._timer.start()

    def _say(self, *said: Message | str) -> None:
        notes = [for_interpreter(each, self.draft.units) for each in said]
        self.notes.setText("\n".join(filter(None, [self._refusal, *notes[:4], "…" * (len(notes) > 4)])))
        self.notes.setVisible(bool(self.notes.text()))

    def _update(self) -> None:
        if self.busy or not self.isVisible():
            return
        later = self._session.later
        inputs = (self._base, self._known, self.draft.report.lines, self._session.amplitudes_seen, self._opening)
        done, fresh = later.get("report lines", _lines, inputs, patient=False)
        try:
            if done and fresh:
                self._lines = done.result()
                self.forms.sync(self._lines)
                done, fresh = later.get("report pages", render, (self._lines, self.draft), patient=False)
            if done and fresh and done is not self._shown:
                self._shown = done
                pages = done.result()
                self.preview.show_pages(pages.pictures)
            if done and fresh:
                self._say(*done.result().notes)
        except MintropError as error:
            self.preview.show_pages(())
            self._say(error.message)

    def _load_style(self, paths: list[Path]) -> None:
        self._change(lambda project: house_style.with_house_style(project, house_style.read_house_style(paths[0])))
        self._remember(paths[0])

    def _save_style(self, path: Path) -> None:
        def saved(project: Project) -> Project:
            house_style.save_house_style(project, path)
            return project

        self._change(saved)
        self._remember(path)

    def _remember(self, style: Path) -> None:
        if not self._refusal:
            QSettings().setValue("house style", str(style))

    def _keep(self) -> None:
        """A tomogram that the report had to make is kept too, so that the Site panel gives the same ranges."""
        now = self._session.project
        made = next((line.project for line in self._lines if line.project.place == now.place), now).pick_set
        tomograms = made.tomograms if set(made.tomograms) > set(now.pick_set.tomograms) else now.pick_set.tomograms
        draft = self.draft
        own = {"appearance": self.draft.pick_set.appearance, "tomograms": tomograms}
        if (draft.report, draft.sheet, *own.values()) != (
            now.report,
            now.sheet,
            now.pick_set.appearance,
            now.pick_set.tomograms,
        ):
            self._session.edit(
                "Set up the report", lambda p: replace(p, report=draft.report, sheet=draft.sheet).with_pick_set(**own)
            )

    def _ask_name(self) -> None:
        session = self._session

        def write(path: Path) -> None:
            project = session.project
            known = session.results
            seen = session.amplitudes_seen
            session.write(
                path,
                lambda task: write_report(
                    _lines(project, known, project.report.lines, seen, task), project, path, task
                ),
            )

        self.accept()
        dialogs.choose_output(
            self.parentWidget() or self, self.windowTitle(), f"{session.project.title} report", KINDS, write
        )
