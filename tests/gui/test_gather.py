import numpy as np
import pytest

from driver import RIGHT, SHIFT
from mintrop.figures.palette import MODELLED, layer_colour
from mintrop.figures.raster import NEGATIVE, POSITIVE
from mintrop.gui import theme
from mintrop.survey.picks import State


def picks(user):
    """The picks on show, in milliseconds by position."""
    spread = user.window.gather.display
    times = user.project.picks.time[spread.traces]
    return {x: round(1e3 * t, 2) for x, t in zip(spread.x.tolist(), times.tolist(), strict=True) if np.isfinite(t)}


def test_opens_framed_on_the_first_arrivals(on_demo):
    top, bottom = on_demo.gather.canvas.box.viewRange()[1]
    assert -0.02 < top <= 0 and 0.045 < bottom < 0.15  # they end at 45 ms, and the record at 400


def test_click_drag_nudge_delete_and_undo(on_demo):
    user = on_demo
    user.drag(user.gather, (20.6, 0.030))
    assert picks(user) == {20: 30} and user.shows(user.gather, (20, 0.030), MODELLED)
    user.drag(user.gather, (20, 0.030), (20.3, 0.033), (20.6, 0.035))
    assert picks(user) == {20: 35}
    user.keys("Down", "Shift+Up")
    assert picks(user) == {20: 32.75}
    user.keys("Del")
    assert picks(user) == {}
    user.keys(*["Ctrl+Z"] * 4)
    assert picks(user) == {20: 30}
    user.keys("Ctrl+Y")
    assert picks(user) == {20: 35}


def test_a_sweep_is_one_step_and_escape_cancels_it(on_demo):
    user = on_demo
    user.drag(user.gather, (10, 0.040), (20.1, 0.0299))
    assert picks(user) == {10: 40, 12.5: 37.5, 15: 35, 17.5: 32.5, 20: 30}
    user.drag(user.gather, (14, 0.01), (18, 0.01), button=RIGHT)
    assert list(picks(user)) == [10, 12.5, 20]
    user.drag(user.gather, (30, 0.02), (50, 0.02), release=False)
    assert len(picks(user)) > 8
    user.keys("Esc")
    user.mouse(user.gather, "MouseButtonRelease", (50, 0.02))
    assert list(picks(user)) == [10, 12.5, 20]
    user.keys("Ctrl+Z", "Ctrl+Z")
    assert picks(user) == {}


def test_a_selection_moves_together(on_demo):
    user = on_demo
    user.drag(user.gather, (10, 0.03), (20.1, 0.03))
    user.drag(user.gather, (12.5, 0.01), (17.5, 0.01), held=SHIFT)
    user.drag(user.gather, (15, 0.03), (15, 0.032))
    assert list(picks(user).values()) == [30, 32, 32, 32, 30]


def test_auto_pick_keeps_what_the_user_decided(on_demo):
    user = on_demo
    user.drag(user.gather, (20, 0.05))
    user.drag(user.gather, (30, 0.05))
    user.keys("Del", "A")
    assert picks(user)[20] == 50 and 30 not in picks(user) and len(picks(user)) == 46  # one trace is dead
    assert (user.project.picks.state == State.MANUAL).sum() == 2


def test_display_controls_change_the_picture(on_demo):
    user, panel = on_demo, on_demo.window.gather

    def ink():
        return (user.pixels(user.gather.canvas).sum(axis=2) < 500).mean()

    filled = ink()
    user.press("Display")
    user.choose(panel, "Display", "Wiggle")
    assert 0.02 < ink() < 0.9 * filled
    user.choose(panel, "Display", "Variable area")
    user.type(panel, "Gain", "-30")
    assert ink() < 0.8 * filled
    user.type(panel, "Gain", "0")
    user.choose(panel, "Display", "Colour density")
    red, _, blue = user.pixels(user.gather.canvas).T
    assert (red > blue + 80).mean() > 0.03 and (blue > red + 80).mean() > 0.03


def test_zoomed_times_carry_to_the_next_shot_until_reset(on_demo):
    user, box = on_demo, on_demo.gather.canvas.box
    user.wheel(user.gather, (50, 0.03), 4)
    zoomed = box.viewRange()[1]
    user.keys("PgDown")
    assert box.viewRange()[1] == pytest.approx(zoomed) and np.ptp(zoomed) < 0.05
    user.keys("Home")
    assert np.ptp(box.viewRange()[1]) > 0.06
    user.keys("End")
    assert box.viewRange()[1][1] == pytest.approx(0.9, abs=0.001)


def test_a_small_correction_is_made_and_keeps_the_error(on_demo):
    user = on_demo
    user.keys("Shift+A")
    trace = int(user.window.gather.display.traces[8])
    time, error, pixel = (
        user.project.picks.time[trace],
        user.project.picks.error[trace],
        user.gather.canvas.box.viewPixelSize()[1],
    )
    user.drag(user.gather, (20, time + 4 * pixel))
    assert user.project.picks.time[trace] == pytest.approx(time + 4 * pixel, abs=pixel / 2)
    user.keys("Right", "Down")
    assert user.project.picks.error[trace] == error and np.isfinite(user.project.picks.error[trace + 1])
    user.drag(user.gather, (25, time + 0.03))
    assert np.isnan(user.project.picks.error[trace + 2])  # that error was another onset's


def test_a_sweep_may_start_on_a_pick(on_demo):
    on_demo.drag(on_demo.gather, (20, 0.030))
    on_demo.drag(on_demo.gather, (19.99, 0.030), (25.01, 0.034))
    assert picks(on_demo) == pytest.approx({20: 30, 22.5: 32, 25: 34}, abs=0.1)


def test_a_killed_trace_is_neither_doubtful_nor_counted(on_demo):
    user = on_demo
    user.drag(user.gather, (10, 0.04), (20.1, 0.04))
    trace = user.session.view.trace
    user.session.edit("Doubt", lambda project: project.with_picks([trace], state=State.AUTOMATIC, doubt=0.9))
    assert "Doubtful" in [entry.label for entry in user.gather.legend.entries]
    user.keys("K")
    assert "Doubtful" not in [entry.label for entry in user.gather.legend.entries]
    assert user.panel("Line").table.listing.fields[2].values[user.session.shot] == "4 of 47"


def test_undo_and_redo_say_what_they_did(on_demo):
    on_demo.drag(on_demo.gather, (20, 0.030))
    on_demo.keys("Down", "Ctrl+Z")
    assert on_demo.window.status.currentMessage() == "Undone: nudge picks"
    on_demo.keys("Ctrl+Y")
    assert on_demo.window.status.currentMessage() == "Redone: nudge picks"


def test_the_magnifier_hides_nothing_and_shows_the_peak_and_the_trough(on_demo):
    user, magnifier = on_demo, on_demo.window.gather.magnifier
    user.keys("Shift+A", *["Right"] * 8)
    assert magnifier.isVisible() and not magnifier.geometry().intersects(user.gather.geometry())

    def has(colour):
        return (abs(user.pixels(magnifier) - list(bytes.fromhex(colour[1:]))).max(axis=2) < 8).sum() > 20

    assert has(MODELLED) and not has(NEGATIVE)
    user.keys("Ctrl+5")
    assert has(POSITIVE) and has(NEGATIVE)


def test_the_legend_s_keys_borrow_no_layer_s_colour(on_demo):
    on_demo.keys("Shift+A", "Down")
    legend = on_demo.pixels(on_demo.gather.legend)
    assert {"Automatic", "Manual"} <= {entry.label for entry in on_demo.gather.legend.entries}
    assert not any((legend == list(bytes.fromhex(layer_colour(n)[1:]))).all(axis=2).any() for n in (1, 2, 3))


def test_the_current_shot_stands_out_among_the_curves(on_picks):
    user = on_picks
    user.keys("Ctrl+2", "PgDown", "PgDown")
    plot, table = user.panel("Travel times").plot, user.project.pick_table()
    own = table.take(user.project.line.traces.shot[table.trace] == user.session.shot)
    between = own.receiver_x[20:22].mean(), own.time[20:22].mean()
    assert user.shows(plot, between, theme.current().ink)
    user.keys("PgDown", "PgDown")
    assert not user.shows(plot, between, theme.current().ink)
