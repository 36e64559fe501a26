"""Finding the depths to each velocity, and exporting a horizon."""

from functools import partial

from mintrop.figures.charts.subject import Drawing
from mintrop.formats.loaded import Loaded
from mintrop.gui.action import Action
from mintrop.gui.files.exports import export_figure
from mintrop.gui.session import Session
from mintrop.gui.shell import Shell
from mintrop.project.edits.horizons import with_depths
from mintrop.project.results.horizons import fresh_depths, horizon_of
from mintrop.project.results.interpretation import interpret

FINDING = "Find the depths"


def can_find(session: Session) -> bool:
    """Whether there are picks whose depths are neither up to date nor being found."""
    return bool(session.results.arrivals and not fresh_depths(session.results) and not session.tasks.named(FINDING))


def find(session: Session) -> None:
    """Find the depths in the background, as one edit."""
    known = session.results
    session.edit_later(FINDING, lambda project, task: Loaded(with_depths(interpret(project, known), task)))


def _find_in_sight(window: Shell) -> None:
    window.show_panel("Depths")
    find(window.session)


# fmt: off
ACTIONS = (
    Action("export_horizon", "Export depth to a velocity…", partial(export_figure, drawing=Drawing.DEPTHS), "",
           lambda s: horizon_of(s.results), after="export_grid"),
    Action("find_depths", "Find depths", _find_in_sight, "", can_find, "arrow-collapse-down", after="smooth_start",
           tip="Find the depth to every velocity, from layered and smooth models together"),
)
# fmt: on
