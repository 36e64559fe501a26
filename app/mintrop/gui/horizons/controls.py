"""The controls and the gesture that choose a horizon, which several panels share."""

import numpy as np

from mintrop.figures.quantity import Quantity
from mintrop.gui.horizons.commands import can_find, find
from mintrop.gui.session import Session
from mintrop.gui.widgets.controls import Bar, Choice, Number
from mintrop.gui.widgets.gestures import Drag, Gesture, Pointer
from mintrop.project.document import Project
from mintrop.project.edits.horizons import with_horizon, with_water
from mintrop.project.results.horizons import fresh_depths, horizon_of
from mintrop.project.results.site import classes_of
from mintrop.site.saturation import Water
from mintrop.survey.picks import Wave

LABEL = "Choose the velocity of the horizon"


def add_velocity(bar: Bar, session: Session) -> None:
    """A velocity to type, and the class limits to choose from. Either has the depths found, if need be."""

    def put(velocity: float | None) -> None:
        session.edit(LABEL, lambda project: with_horizon(project, velocity))
        if session.project.pick_set.horizon and can_find(session):
            find(session)

    def limits() -> dict[str, float | None]:
        classes = classes_of(session.results)
        return {"No class": None, **dict(zip(classes.names[1:], classes.lowest[1:], strict=True))}

    def get() -> float | None:
        return session.project.pick_set.horizon

    tip = "The velocity whose depth is drawn. Its line can be dragged"
    bar.add("Depth to", Number(Quantity.SPEED, get, put, "none"), tip=tip)
    chosen = Choice(limits, lambda: get() if get() in limits().values() else None, put)
    bar.add("", chosen, tip="Class", shown=lambda: session.project.pick_set.wave is Wave.P)


def add_water(bar: Bar, session: Session) -> None:
    """The water table as a refractor, an elevation or a depth."""

    def put(water: Water) -> None:
        session.edit("Give the water table", lambda project: project.with_site(water=water))

    def options() -> dict[str, Water]:
        section = session.results.section if session.project.pick_set.wave is Wave.P else None
        layers = {
            f"Top of layer {n}": Water(layer=n) for n in range(2, len(section.model.layers) + 1 if section else 0)
        }
        found = {"Not given": Water(), **layers, "None: it is rock": Water(rock=True)}
        own = session.project.site.water
        return found if own in found.values() else {**found, "As given": own}

    def number(name: str) -> Number:
        return Number(
            Quantity.LENGTH,
            lambda: getattr(session.project.site.water, name),
            lambda value: session.edit("Give the water table", lambda project: with_water(project, **{name: value})),
            "none",
        )

    tip = "Saturated soil is as fast as weak rock. The classes and the Vs inversion use what is said here"
    bar.add("Water table", Choice(options, lambda: session.project.site.water, put), tip=tip)
    bar.add("or at elevation", number("level"))
    bar.add("or at depth", number("depth"))


def press_horizon(session: Session, pointer: Pointer) -> Gesture | None:
    """Drag the horizon. Its velocity becomes the one whose horizon passes under the mouse."""
    table = fresh_depths(session.results)
    horizon = horizon_of(session.results)
    if not (table and horizon) or pointer.right or not horizon.x[0] <= pointer.x <= horizon.x[-1]:
        return None
    drawn = horizon.ground - np.where(horizon.covered, horizon.depth, horizon.low)
    if pointer.on(pointer.x, np.interp([pointer.x], horizon.x, drawn)) is None:
        return None

    def moved(project: Project, now: Pointer) -> Project:
        x = np.clip([now.x], *table.x[[0, -1]])
        velocity = table.velocity_at(x, np.interp(x, table.x, table.ground) - now.y).item()
        return with_horizon(project, project.units.metres * round(velocity / project.units.metres, -1))

    return Drag(session, LABEL, moved)
