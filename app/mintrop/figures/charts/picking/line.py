"""The shots of a line."""

import numpy as np

from mintrop.figures.listing import Field, Listing
from mintrop.figures.quantity import Quantity
from mintrop.project.document import TracePicks
from mintrop.survey.line import Line


def shot_listing(line: Line, picks: TracePicks) -> Listing:
    """A row per shot, with how far its picking has come. Killed traces do not count."""
    live = line.in_use & ~line.traces.killed
    total, picked = (
        np.bincount(line.traces.shot[counted], minlength=len(line.shots))
        for counted in (live, live & np.isfinite(picks.time))
    )
    fields = (
        Field("Shot", [shot.name or f"Shot {number}" for number, shot in enumerate(line.shots, 1)]),
        Field("x", [float(shot.x) for shot in line.shots], Quantity.LENGTH, 1, "The shot's position along the line"),
        Field(
            "Picked",
            [f"{done} of {count}" if count else "Not in use" for done, count in zip(picked, total, strict=True)],
        ),
    )
    return Listing("Shots", fields)
