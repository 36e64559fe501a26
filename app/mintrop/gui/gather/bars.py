"""The gather's controls, in bars of which one is open at a time."""

import numpy as np

from mintrop.figures.charts.picking.gather import OVERLAY, STACK, Sorting
from mintrop.figures.quantity import Quantity
from mintrop.figures.raster import Style
from mintrop.gui.session import Session
from mintrop.gui.view import GUIDES, Tool
from mintrop.gui.widgets.controls import Bar, Choice, Number, Stepper, Toggle, named, positive
from mintrop.picking.phases import Snap
from mintrop.project.edits.amplitudes import Turn, release_turns, set_turn
from mintrop.project.edits.geometry import with_component
from mintrop.project.edits.picks import delete_picks, set_errors, set_picks


def picking_bar(session: Session) -> Bar:
    """The mouse's tool, snapping, and the current pick in numbers."""
    bar = Bar()

    def times() -> bool:
        return session.view.tool is not Tool.AMPLITUDE

    def type_time(time: float | None) -> None:
        trace = np.array([session.view.trace])
        session.edit(
            "Pick", lambda project: delete_picks(project, trace) if time is None else set_picks(project, trace, time)
        )

    def type_error(error: float | None) -> None:
        session.edit("Set the uncertainty", lambda project: set_errors(project, session.chosen, error))

    bar.add("", Choice(named(Tool), *session.bound("tool")), tip="Mouse tool")
    bar.add("", Choice(named(Snap), *session.bound("snap")), tip="Snap", shown=times)
    bar.add("Time", Number(Quantity.TIME, lambda: session.project.picks.time[session.view.trace], type_time, "none"))
    error = Number(Quantity.TIME, lambda: session.project.picks.error[session.view.trace], type_error, "none")
    bar.add("±", error, tip="The uncertainty of the chosen picks, as one standard deviation", shown=times)
    for turn in Turn:
        bar.add(
            turn.title(),
            _turn_field(session, turn),
            tip="Empty, it follows the first break",
            shown=lambda: session.view.tool is Tool.AMPLITUDE,
        )
    return bar


def _turn_field(session: Session, turn: Turn) -> Number:
    def put(time: float | None) -> None:
        trace = session.view.trace
        session.edit(
            f"Move a {turn}",
            lambda p: release_turns(p, np.array([trace]), turn) if time is None else set_turn(p, trace, turn, time),
        )

    return Number(Quantity.TIME, lambda: getattr(session.project.picks, turn)[session.view.trace], put, "found")


def display_bar(session: Session) -> Bar:
    """How the traces are drawn."""
    bar = Bar()
    bar.add("", Choice(named(Style), *session.bound("look.style")), tip="Display")
    bar.add("Gain", Stepper(-40, 80, 3, " dB", *session.bound("look.gain")))
    bar.add("Clip", Stepper(0.2, 10, 0.2, "", *session.bound("look.clip")), tip="The widest swing, in trace spacings")
    bar.add("", Toggle("Normalise", *session.bound("look.normalise")), tip="Scale each trace by its own first arrival")
    bar.add("Gather by", Choice(named(Sorting), *session.bound("sorting")))
    reduction = Number(Quantity.SPEED, *positive(*session.bound("processing.reduction")), "off")
    bar.add("Reduce at", reduction, tip="Draw each trace earlier by its offset over this velocity")
    return bar


def filter_bar(session: Session) -> Bar:
    """Filters and gains."""
    bar = Bar()

    def number(name: str, quantity: Quantity = Quantity.PLAIN) -> Number:
        return Number(quantity, *positive(*session.bound(f"processing.filters.{name}")), "off", "Hz")

    bar.add("Low cut", number("low_cut"))
    bar.add("High cut", number("high_cut"))
    tip = "A zero-phase filter keeps peaks in place but makes onsets early. Pick with it off"
    bar.add("", Toggle("Zero phase", *session.bound("processing.filters.zero_phase")), tip=tip)
    mains = Choice({"Off": None, "50 Hz": 50.0, "60 Hz": 60.0}, *session.bound("processing.filters.mains"))
    bar.add("Notch", mains, tip="Takes out mains hum, for the automatic picker too")
    bar.add("AGC", number("agc", Quantity.TIME), tip="The window of the automatic gain control")
    bar.add(
        "Time gain", Stepper(0, 3, 0.5, "", *session.bound("processing.filters.time_power")), tip="The power of time"
    )
    bar.add("", Toggle("Spectrum", *session.bound("spectrum")))
    return bar


def guide_bar(session: Session) -> Bar:
    """What is drawn beside the picks."""
    bar = Bar()
    for name, text in GUIDES.items():
        bar.add("", Toggle(text, *session.bound(name)))
    return bar


def blow_choice(session: Session) -> Choice:
    """The stack, one blow of it, or all of them overlaid."""

    def options() -> dict[str, int]:
        blows = session.project.line.shots[session.shot].blows
        return {"Stack": STACK, "Overlay": OVERLAY} | {f"{n + 1}: {blow.name}": n for n, blow in enumerate(blows)}

    get, put = session.bound("processing.blow")
    return Choice(options, lambda: get() if get() in options().values() else STACK, put)


def component_choice(session: Session) -> Choice:
    """Which component of three-component records is used."""
    return Choice(
        lambda: {f"Component {name}": name for name in session.project.line.components},
        lambda: session.project.line.component,
        lambda name: session.edit("Choose the component", lambda project: with_component(project, name)),
    )


BARS = {"Picking": picking_bar, "Display": display_bar, "Filters": filter_bar, "Guides": guide_bar}
