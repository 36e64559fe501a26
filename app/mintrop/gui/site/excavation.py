"""The controls and the gestures that set an excavation's floor."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

from mintrop.figures.chart import ACCENT, Mark, Points, Symbol
from mintrop.figures.listing import Field, Listing
from mintrop.figures.quantity import Quantity
from mintrop.gui import dialogs, needs
from mintrop.gui.session import Session
from mintrop.gui.widgets.controls import Bar, Number
from mintrop.gui.widgets.gestures import Drag, Gesture, Pointer
from mintrop.gui.widgets.parts import push_button
from mintrop.project.document import Project
from mintrop.project.edits.site import draw_grade, edit_grade, import_grade, set_excavation

LABEL = "Set the excavation level"
EDITORS = {"Grade x": partial(edit_grade, 0), "Grade elevation": partial(edit_grade, 1)}


def add_controls(bar: Bar, session: Session, shown: Callable[[], bool], show_points: Callable[[], object]) -> None:
    """An elevation, a depth and a grade line, each of which replaces the others."""

    def number(name: str) -> Number:
        def put(value: float | None) -> None:
            session.edit(LABEL, lambda project: set_excavation(project, **{name: value}))  # type: ignore[arg-type]

        return Number(Quantity.LENGTH, lambda: getattr(session.project.site, name), put, "none")

    def draw() -> None:
        if not session.project.site.grade:
            session.edit("Draw a grade line", draw_grade)
        show_points()

    def bring_in(paths: list[Path]) -> None:
        session.edit_later("Import a grade line", lambda project, _: import_grade(project, paths[0]))

    ask = partial(dialogs.choose_files, bar, "Open a grade line", {"Tables": ".csv .txt .xlsx"}, bring_in)
    bar.add("Excavate to elevation", number("level"), tip="That of a level floor. Its line can be dragged", shown=shown)
    bar.add("or depth", number("depth"), tip="Under the ground, all along the line", shown=shown)
    tip = "Type or drag its points. A double click adds one, and a right click removes one"
    bar.add("or", push_button("Grade line", draw), push_button("Import…", ask), tip=tip, shown=shown)


def grade_listing(project: Project) -> Listing:
    """The points of the grade line."""
    columns = np.reshape(project.site.grade, (-1, 2)).T
    return Listing("Grade line", tuple(Field(n, v, Quantity.LENGTH) for n, v in zip(EDITORS, columns, strict=True)))


def grade_handles(project: Project) -> list[Mark]:
    """The points that can be dragged."""
    x, elevation = np.reshape(project.site.grade, (-1, 2)).T
    return [Points(x, elevation, ACCENT, symbol=Symbol.SQUARE, size=9)]


def press(session: Session, pointer: Pointer) -> Gesture | None:
    """Drag the floor, or a point of a grade line."""
    site = session.project.site
    ground = needs.arrivals(session).ground
    x = np.array([pointer.x])
    on_floor = pointer.on(x, site.floor(x, ground.elevation_at(x))) is not None
    if not site.grade:

        def moved(project: Project, now: Pointer) -> Project:
            depth = round(float(ground.elevation_at(now.x)) - now.y, 2)
            return set_excavation(project, depth=depth) if site.depth else set_excavation(project, round(now.y, 2))

        return Drag(session, LABEL, moved) if on_floor else None
    held = pointer.on(*np.transpose(site.grade))
    others = [point for place, point in enumerate(site.grade) if place != held]

    def through(project: Project, now: Pointer) -> Project:
        return set_excavation(project, grade=[*others, (round(now.x, 2), round(now.y, 2))])

    if held is not None and not pointer.right:
        return Drag(session, "Move a point of the grade line", through)
    if held is not None:
        session.edit("Remove a point of the grade line", partial(set_excavation, grade=others if others[1:] else ()))
    elif pointer.double:
        session.edit("Add a point to the grade line", partial(through, now=pointer))
    else:
        return None
    return Gesture()
