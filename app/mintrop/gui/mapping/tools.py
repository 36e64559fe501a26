"""What the mouse does on the map: it opens a line, draws a cut or a route, and drags their corners."""

from collections.abc import Callable
from enum import StrEnum
from functools import partial

import numpy as np

from mintrop.figures.chart import ACCENT, Dash, Mark, Points, Symbol
from mintrop.figures.charts.mapping.map import polyline
from mintrop.gui.session import Session
from mintrop.gui.widgets.gestures import REACH, STILL, Drag, Gesture, OnRelease, Pointer
from mintrop.mapping.placing import path_of
from mintrop.mapping.plane import as_points
from mintrop.numerics.arrays import Complexes
from mintrop.project.document import Project
from mintrop.project.edits.job import job_of, with_cut
from mintrop.project.edits.placing import first_floor
from mintrop.survey.errors import MintropError

HINT = "Click each corner, and double-click the last. A right click takes one back, and Escape gives up."


class Outline(StrEnum):
    """What is being drawn."""

    CUT = "Draw the cut"
    ROUTE = "Draw a route"


class MapTools:
    """`changed` is called when what is being drawn changes, and `routed` when a route is finished."""

    def __init__(self, session: Session, changed: Callable[[], None], routed: Callable[[], None]) -> None:
        self._session = session
        self._changed = changed
        self._routed = routed
        self.drawing: Outline | None = None
        self._points: list[complex] = []

    def begin(self, outline: Outline | None) -> None:
        """Start to draw an outline, or with None or the same one again, give that up."""
        self.drawing = None if outline is self.drawing else outline
        self._points = []
        self._changed()

    def marks(self) -> list[Mark]:
        """The line that is open with its current station, the handles of the outlines, and what is being drawn."""
        project = self._session.project
        handles = np.array(self._points, complex) if self.drawing else np.concatenate(_corners(project))
        marks: list[Mark] = [polyline(np.array(self._points, complex), ACCENT, width=2, dash=Dash.DASHED)]
        if project.line.topography and project.line.mapped and project.line.in_use.any():
            here = project.line.topography.positions(project.line.traces.receiver_x[[self._session.view.trace]])
            marks += [
                polyline(path_of(project.line)[1], ACCENT, width=3.5),
                Points(here.real, here.imag, ACCENT, size=11),
            ]
        return [*marks, Points(handles.real, handles.imag, ACCENT, symbol=Symbol.SQUARE, size=8, hollow=True)]

    def press(self, pointer: Pointer) -> Gesture | None:
        """The gesture for a press, if it is not one that pans."""
        if self.drawing:
            self._draw(pointer)
            return Gesture()
        for outline, corners in zip(Outline, _corners(self._session.project), strict=True):
            if (corner := pointer.on(corners.real, corners.imag)) is not None:
                return Drag(self._session, "Move a corner", partial(_moved, outline, corner))
        found = _line_at(self._session.project, pointer)
        if found and pointer.double:
            return OnRelease(lambda: self._session.look(workspace="Model"))
        return OnRelease(partial(self._session.open_line, *found)) if found else None

    def _draw(self, pointer: Pointer) -> None:
        point = complex(round(pointer.x, 2), round(pointer.y, 2))
        if pointer.right:
            del self._points[-1:]
        elif not self._points or abs(point - self._points[-1]) > STILL * pointer.pixel_width:
            self._points.append(point)
        if pointer.double and not pointer.right:
            points = np.array(self._points)
            outline = self.drawing
            before = self._session.project
            self._session.edit(str(outline), partial(_with_cut_at if outline is Outline.CUT else _with_route, points))
            if self._session.project is not before:
                self.begin(None)
                if outline is Outline.ROUTE:
                    self._routed()
        self._changed()


def _corners(project: Project) -> tuple[Complexes, Complexes]:
    job = job_of(project)
    return as_points(job.cut.corners if job.cut else ()), as_points(job.route)


def _with_cut_at(points: Complexes, project: Project) -> Project:
    """A cut that is drawn anew keeps the level of a level floor."""
    cut = job_of(project).cut
    floor = cut.level if cut and cut.level is not None else first_floor(project, points)
    return with_cut(project, [(point.real, point.imag, floor) for point in points.tolist()])


def _with_route(points: Complexes, project: Project) -> Project:
    if len(points) < 2 or not np.diff(points).all():
        raise MintropError("A route needs two or more different points.")
    return project.with_job(route=tuple((point.real, point.imag) for point in points.tolist()))


def _moved(outline: Outline, corner: int, project: Project, pointer: Pointer) -> Project:
    points = _corners(project)[outline is Outline.ROUTE]
    points[corner] = complex(round(pointer.x, 2), round(pointer.y, 2))
    cut = job_of(project).cut
    if outline is Outline.ROUTE or not cut:
        return _with_route(points, project)
    return with_cut(project, [(point.real, point.imag, old[2]) for point, old in zip(points, cut.corners, strict=True)])


def _line_at(project: Project, pointer: Pointer) -> tuple[int, float] | None:
    """The place of the line under the mouse, and the position along it."""
    found = []
    for place, line in enumerate(each.line for each in project.lines):
        if line.topography and line.mapped and line.in_use.any():
            x = line.topography.nearest(np.array([pointer.x]), np.array([pointer.y]))[0].clip(*line.ends)
            found.append((float(pointer.pixels_to(*line.topography.map_position(x))[0]), place, float(x[0])))
    return min(found)[1:] if found and min(found)[0] <= REACH else None
