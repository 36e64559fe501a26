"""The controls that the Map and Job panels share."""

from typing import Any

import numpy as np

from mintrop.figures.quantity import Quantity
from mintrop.gui.session import Session
from mintrop.gui.widgets.controls import Bar, Get, Number
from mintrop.project.edits.job import edit_corners, job_of, with_cut


def add_cut_controls(bar: Bar, session: Session, shown: Get) -> None:
    """The level of the floor and the slope of the sides, while there is a cut."""

    def level() -> float | None:
        cut = job_of(session.project).cut
        return cut.level if cut else None

    def put_level(value: Any) -> None:
        value = np.nan if value is None else value
        session.edit("Set the floor of the cut", lambda project: edit_corners(2, project, slice(None), value))

    def slope() -> float | None:
        cut = job_of(session.project).cut
        return (cut and cut.slope) or None

    def put_slope(value: float | None) -> None:
        session.edit("Set the side slope", lambda project: with_cut(project, slope=value or 0.0))

    def wanted() -> object:
        return shown() and job_of(session.project).cut

    bar.add("Floor", Number(Quantity.LENGTH, level, put_level, "sloping"), tip="Its elevation", shown=wanted)
    bar.add("Sides 1 in", Number(Quantity.PLAIN, slope, put_slope, "upright"), tip="Across, for 1 up", shown=wanted)
