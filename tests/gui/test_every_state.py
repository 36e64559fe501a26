"""Every page of every panel is painted for projects that are empty, partial or out of date."""

from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from earths import known_picks, survey
from mintrop.gui.widgets.controls import Choice
from mintrop.project.document import Project
from mintrop.project.edits.attach import attach_picks
from mintrop.project.edits.horizons import with_depths, with_horizon
from mintrop.project.edits.site import set_excavation
from mintrop.project.edits.tomograms import inverted
from mintrop.project.results.interpretation import interpret, with_model
from mintrop.project.results.sections import AnyMethod, section_by
from mintrop.survey.picks import Wave

NO_PAGES = ("Layers", "Wave", "Mouse", "Method", "Start")
"""These choices bring up no other page."""


def of_picks(picks):
    return attach_picks(Project("Line"), picks, "").value


@pytest.fixture(scope="module")
def finished():
    picks = known_picks("two_layers")
    refined = section_by(of_picks(picks.take(picks.receiver_x % 5 == 0)), AnyMethod.RAYTRACE)
    project = with_horizon(with_depths(interpret(inverted(refined), refined)), 1500.0)
    return set_excavation(project, float(refined.section.model.ground.elevation.min()) - 5)


def one_branch(_):
    pairs = survey(np.array([-1.0, 23.0, 47.0]), np.arange(0.0, 47, 2))
    return of_picks(replace(pairs, time=abs(pairs.offset) / 600))


def one_shot(_):
    picks = known_picks("two_layers")
    return of_picks(picks.take(picks.shot_x == picks.shot_x[0]))


def edited(project):
    section = interpret(project).section
    return with_model(project, section, section.model.with_layer(1, velocities=(1900.0,), contacts=()))


STATES = {
    "empty": lambda _: Project(),
    "no picks": lambda project: project.with_picks(slice(None), time=np.nan),
    "three picks": lambda project: project.with_picks(slice(3, None), time=np.nan).with_pick_set(section=None),
    "no refractor": one_branch,
    "one shot": one_shot,
    "a pick moved": lambda project: project.with_picks(5, time=project.picks.time[5] + 0.001),
    "edited": edited,
    "shear": lambda project: project.with_pick_set(wave=Wave.SH),
}


@pytest.mark.parametrize("state", STATES)
def test_every_page_paints_or_says_what_it_needs(user, finished, state):
    """An exception in a slot or in a painter fails the test through pytest-qt."""
    rng = np.random.default_rng(list(STATES).index(state))
    project = STATES[state](finished)
    user.session.start(project)
    user.settle()
    pages = 0
    for title in rng.permutation(list(user.window.panels)).tolist():
        panel = user.panel(title)
        panel.prepare()
        for box in (box for box in panel.bar.findChildren(Choice) if box.accessibleName() not in NO_PAGES):
            for place in rng.permutation(box.count()).tolist():
                if box.isVisible() and place < box.count():
                    box.showPopup()
                    box.view().setCurrentIndex(box.model().index(place, 0))
                    QTest.keyClick(box.view(), Qt.Key.Key_Return)
                    user.settle()
                    panel.grab()
                    assert "fault in Mintrop" not in panel.need.text() + user.findings
                    pages += 1
                    if user.project is not project:  # the choice was an edit
                        user.session.undo()
                        user.settle()
        panel.grab()
    assert pages > 30 or state == "empty"
