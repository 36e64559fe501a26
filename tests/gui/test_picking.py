from dataclasses import replace

import numpy as np
import pytest

from driver import RIGHT, SHIFT
from mintrop.demo import demo_earth
from mintrop.layered.rays.tracing import trace
from mintrop.project.edits.picks import doubtful
from mintrop.survey.picks import State
from picking.automatic_lines import Survey
from picking.troubles import faded, partly_lost, written


def errors(user):
    """Picked less true times."""
    picks = user.project.pick_table()
    return picks.time - trace(demo_earth(), picks).time


def legend(user):
    return [entry.label for entry in user.gather.legend.entries]


def test_snapping_and_following_the_phase(on_demo):
    user = on_demo
    user.choose(user.window.gather, "Snap", "Snap to onset")
    user.drag(user.gather, (40, 0.03))
    assert abs(errors(user)[0]) < 0.0005
    user.keys("F")
    assert len(errors(user)) > 40 and np.median(abs(errors(user))) < 0.0007
    user.keys("Shift+S", "Shift+S", "S")
    gather, time = user.window.gather.display.gather, user.project.picks.time[user.session.view.trace]
    sample = round((time - gather.start[16]) / gather.interval)
    assert gather.samples[16, sample] == gather.samples[16, sample - 8 : sample + 8].min()


def test_a_shot_is_picked_from_the_keyboard(on_demo):
    user = on_demo
    user.keys("Return", "Shift+Down", *["Right"] * 4, "Return", "Shift+Up", "Shift+Up", "I", "]", "]", "Left", "D")
    picks = user.project.pick_table()
    assert np.diff(picks.time) == pytest.approx([-0.00125] * 4)
    assert picks.error[-1] == pytest.approx(0.0005) and picks.state[3] == State.DISABLED


def test_uncertainty_is_dragged_and_typed(on_demo):
    user = on_demo
    user.drag(user.gather, (20, 0.03))
    user.choose(user.window.gather, "Mouse tool", "Uncertainty")
    user.drag(user.gather, (20, 0.031), (20, 0.034))
    assert user.project.pick_table().error == pytest.approx([0.004])
    user.type(user.window.gather, "±", "1.5")
    user.type(user.window.gather, "Time", "28")
    assert (user.project.pick_table().time[0], user.project.pick_table().error[0]) == pytest.approx((0.028, 0.0015))


def test_the_ruler_and_picks_allow_for_reduced_time(on_demo):
    user = on_demo
    user.press("Display")
    user.type(user.window.gather, "Reduce at", "2000")
    user.drag(user.gather, (100, 0.02))
    assert user.project.pick_table().time == pytest.approx([0.02 + 41.25 / 2000])
    user.keys("T", "T")
    user.drag(user.gather, (70, 0.02), (110, 0.02))
    assert "2000 m/s" in user.window.gather.ruler[1].text


@pytest.mark.parametrize(("presses", "x", "shot_x", "receiver_x"), [(1, 28.75, 28.75, 0), (2, 44.375, 73.75, 15)])
def test_picking_in_receiver_and_offset_gathers(on_demo, presses, x, shot_x, receiver_x):
    on_demo.keys(*["G"] * presses)
    on_demo.drag(on_demo.gather, (x, 0.03))
    picks = on_demo.project.pick_table()
    assert (picks.shot_x[0], picks.receiver_x[0], picks.time[0]) == pytest.approx((shot_x, receiver_x, 0.03))


def test_kill_reverse_and_mute(on_demo):
    user = on_demo
    before = user.window.gather.display.gather.samples
    user.keys("R", "Right", "Shift+K")
    np.testing.assert_array_equal(user.window.gather.display.gather.samples[0], -before[0])
    assert user.project.line.traces.killed.sum() == 11
    user.choose(user.window.gather, "Mouse tool", "Mute below")
    user.drag(user.gather, (50, 0.04), (70.1, 0.04))
    after = user.window.gather.display.gather
    assert not after.samples[20:29, 241:].any() and after.samples[29, 241:].any() and after.samples[24, :240].any()
    user.drag(user.gather, (60, 0.02), button=RIGHT)
    assert not user.project.line.shots[5].mute_below


def test_filters_and_the_spectrum(on_demo):
    user, panel = on_demo, on_demo.window.gather
    user.press("Filters")
    user.press("Spectrum")

    def level(frequency):
        curve = panel.spectrum.chart.marks[1]
        return np.interp(frequency, curve.x, curve.y)

    before = level(150)
    user.type(panel, "High cut", "60")
    assert level(150) < before - 10
    user.type(panel, "Low cut", "90")
    assert "low cut must be below" in panel.notice.toolTip()


def test_guides_and_the_walk_through_doubtful_picks(on_demo):
    user = on_demo
    user.keys("Shift+A", "X", "B", "W")
    assert {"Reciprocal", "Neighbouring shots", "Air wave", "Modelled"} <= set(legend(user))
    assert user.window.gather.magnifier.isVisible()
    user.session.edit(
        "Doubt", lambda p: p.with_picks(slice(None), doubt=0).with_picks([300, 70, 150], doubt=[0.7, 0.9, 0.8])
    )
    user.keys("N")
    assert user.session.view.trace == 70
    user.keys("Return")
    assert user.session.view.trace == 150 and doubtful(user.project).tolist() == [150, 300]
    user.keys("Down", "Return")
    assert user.session.view.trace == 300
    user.keys("Del")
    assert not len(doubtful(user.project)) and "No automatic pick is doubtful" in user.window.status.currentMessage()
    assert np.isnan(user.project.picks.time[300]) and (user.project.picks.state[[70, 150]] == State.MANUAL).all()


def test_pick_sets_are_compared(on_demo):
    user = on_demo
    user.drag(user.gather, (10, 0.03), (20.1, 0.03))
    user.menu("copy_set")
    user.drag(user.gather, (10, 0.01), (20, 0.01), held=SHIFT)
    user.keys("Shift+Down")
    user.choose(user.panel("Line"), "Compare", "Picks")
    user.choose(user.panel("Line"), "Wave", "S")
    user.choose(user.panel("Quality"), "Check", "Pick sets")
    assert "Picks" in legend(user) and "median difference +2.50 ms" in user.panel("Quality").view.summary.text()
    assert [pick_set.wave for pick_set in user.project.pick_sets] == ["P", "S"]


def test_a_trigger_error_is_found_led_to_and_corrected_in_one_step(on_picks):
    user, line, good = on_picks, on_picks.project.line, on_picks.project.picks.time
    user.session.edit(
        "Spoil", lambda p: p.with_pick_set(picks=replace(p.picks, time=good + 0.005 * (line.traces.shot == 4)))
    )
    user.keys("Ctrl+1")
    user.press("Show me", user.window.strip)
    panel = user.window.panels["Quality"]
    assert user.session.shot == 4 and panel.in_sight and panel.plot.chart.title == "Trigger errors"
    user.press("Apply shifts", panel)
    assert abs(user.project.picks.time - good).max() < 0.0007 and "trigger" not in user.findings
    for name in ("Reciprocal", "Trigger", "Parallelism", "Apparent", "Residuals by shot", "Residuals by receiver"):
        user.choose(panel, "Check", name)
        x, y, traces = panel.plot.trace_points()
        user.drag(panel.plot, (x[y.argmax()], y.max()))
        assert user.session.view.trace in traces[y == y.max()]
    user.keys("Ctrl+Z")
    assert abs(user.project.picks.time - good).max() == pytest.approx(0.005)


def test_traces_without_a_pick_are_explained_and_a_suggestion_takes_one_key(user, tmp_path):
    user.drop(written(tmp_path / "line", partly_lost(Survey(noise=0.3, shots=(-1.0, 11.0, 23.0, 35.0, 47.0)))))
    while user.dialog:
        user.dialog.reject()
    user.keys("Shift+A")
    picks, listed = user.project.picks, user.findings
    assert "4.sg2: no first arrivals" in listed and f"{picks.withheld.sum()} of 120 traces have no pick" in listed
    trace = int(np.flatnonzero(np.isfinite(picks.suggested[:24]))[0])
    user.keys(*["Left"] * 24, *["Right"] * trace)
    assert "Suggested" in legend(user) and "Enter accepts the suggestion" in user.window.statusBar().currentMessage()
    user.keys("Return")
    assert (user.project.picks.time[trace], user.project.picks.state[trace]) == (picks.suggested[trace], State.MANUAL)
    assert f"{picks.withheld.sum() - 1} of 120" in user.findings
    user.keys("Ctrl+Z", "Delete")
    assert np.isnan(user.project.picks.suggested[trace]) and not user.project.picks.withheld[trace]


def test_a_line_that_cannot_be_picked_says_so(user, tmp_path):
    user.drop(written(tmp_path / "line", faded(Survey(), -1)))
    while user.dialog:
        user.dialog.reject()
    user.keys("Shift+A")
    assert "The line cannot be picked" in user.window.strip.text and not len(user.project.pick_table())


def test_an_enlarged_gather_stays_so_during_a_review(on_demo):
    user = on_demo
    user.keys("Shift+A")
    user.session.edit("Doubt", lambda project: project.with_picks([70, 150], doubt=[0.99, 0.98]))
    user.keys("F11", "N", "Return")
    assert user.session.view.trace == 150 and user.window.gather.width() == user.window.width()
