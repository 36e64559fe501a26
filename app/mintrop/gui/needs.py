"""What panels need before they can draw. Each function returns it, or raises `Needs` with the way to get it."""

import numpy as np

from mintrop.delay_time.analysis import Analysis
from mintrop.gui.session import Session
from mintrop.gui.widgets.panel import WAITING, Needs
from mintrop.survey.arrivals import Arrivals
from mintrop.survey.line import Line
from mintrop.tomography.rays import CellRays, modelled

THROUGH_TOMOGRAM = "Through the tomogram"


def line(session: Session) -> Line:
    """A line with traces."""
    if not len(session.project.line.traces):
        raise Needs("There is no line yet.", "open_folder")
    return session.project.line


def geometry(session: Session) -> None:
    """Positions that can be right."""
    if any(doubt.certain for doubt in session.results.geometry_doubts):
        raise Needs(session.results.geometry_doubts[0].message, "geometry")


def picks(session: Session) -> None:
    """Picks on a line whose geometry can be right."""
    geometry(session)
    if line(session).records and not np.isfinite(session.project.picks.time).any():
        raise Needs("This needs first breaks. Click them on the gather, or have them picked.", "pick_line")


def arrivals(session: Session) -> Arrivals:
    """Picks that can be interpreted."""
    picks(session)
    if session.results.arrivals is None:
        raise Needs(session.results.problem or WAITING)
    return session.results.arrivals


def analysis(session: Session) -> Analysis:
    """Picks assigned to layers."""
    arrivals(session)
    if session.results.analysis is None:
        raise Needs(session.results.problem or WAITING)
    return session.results.analysis


def tomogram_rays(session: Session) -> CellRays | None:
    """The rays of the arrivals through the tomogram, while that is in sight and once they have been traced."""
    tomograms = session.project.pick_set.tomograms
    found = session.matching_results.arrivals
    if not (session.tomogram_in_sight and tomograms and found):
        return None
    done, fresh = session.later.get(
        "tomogram rays", modelled, (tomograms[0].tomogram, found.picks), not session.dragging
    )
    return done.result() if done and fresh else None
