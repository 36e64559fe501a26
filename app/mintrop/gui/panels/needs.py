"""What panels need before they can draw. Each function returns it, or raises `Needs` with the way to get it."""

import numpy as np

from mintrop.delay_time.analysis import Analysis
from mintrop.gui.session import Session
from mintrop.gui.widgets.panel import Needs
from mintrop.survey.arrivals import Arrivals
from mintrop.survey.line import Line

WAITING = "Working…"


def line(session: Session) -> Line:
    """A line with traces."""
    if not len(session.project.line.traces):
        raise Needs("There is no line yet.", "open_folder")
    return session.project.line


def arrivals(session: Session) -> Arrivals:
    """Picks that can be interpreted."""
    if line(session).records and not np.isfinite(session.project.picks.time).any():
        raise Needs("This needs first breaks. Click them on the gather, or have them picked.", "pick_line")
    if session.results.arrivals is None:
        raise Needs(session.results.problem or WAITING)
    return session.results.arrivals


def analysis(session: Session) -> Analysis:
    """Picks dealt to layers."""
    arrivals(session)
    if session.results.analysis is None:
        raise Needs(session.results.problem or WAITING)
    return session.results.analysis
