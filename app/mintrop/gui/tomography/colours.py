"""The bar that sets a tomogram's palette, range and contours."""

from typing import Any

from mintrop.figures.quantity import Quantity
from mintrop.gui.session import Session
from mintrop.gui.widgets.controls import Bar, Choice, Get, Number, Numbers, Put
from mintrop.project.appearance import Palette


def colour_bar(session: Session) -> Bar:
    """What it sets is saved, and goes into a house style."""

    def bound(name: str) -> tuple[Get, Put]:
        def put(value: Any) -> None:
            session.edit("Set the tomogram's colours", lambda project: project.with_tomogram_style(**{name: value}))

        return lambda: getattr(session.project.pick_set.appearance.tomogram, name), put

    bar = Bar()
    bar.add("Palette", Choice({palette.name.title(): palette for palette in Palette}, *bound("palette")))
    tip = "Velocities beyond the range take the colour of its end"
    bar.add("Colours from", Number(Quantity.SPEED, *bound("slowest"), "auto"), tip=tip)
    bar.add("up to", Number(Quantity.SPEED, *bound("fastest"), "auto"), tip=tip)
    bar.add("Contours at", contours := Numbers(Quantity.SPEED, *bound("contours")))
    contours.field.setPlaceholderText("round values")
    contours.field.setFixedWidth(2 * contours.field.width())
    return bar
