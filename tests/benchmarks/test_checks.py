"""The benchmarks refuse to time a wrong result."""

from pathlib import Path

import numpy as np
import pytest

from benchmarks.checks import require_fit
from mintrop.gui.widgets.mark_item import MarkItem


@pytest.fixture
def bench_window(qapp, monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parent)
    import bench_window

    return bench_window


def timed(bench_window):
    with bench_window.our_redraw(bench_window.smooth_noise()) as step:
        return min(bench_window.milliseconds(step, 2))


def test_a_drawn_gather_is_timed(bench_window):
    assert timed(bench_window) > 0


def test_an_empty_plot_is_not_timed(bench_window, monkeypatch):
    monkeypatch.setattr(MarkItem, "show_marks", lambda *_: None)
    with pytest.raises(SystemExit, match="peaks that are filled is 0,"):
        timed(bench_window)


def test_a_plot_of_other_traces_is_not_timed(bench_window, monkeypatch):
    wiggles = bench_window.Wiggles
    monkeypatch.setattr(bench_window, "Wiggles", lambda samples, *rest: wiggles(samples[::-1], *rest))
    with pytest.raises(SystemExit, match="peaks that are filled"):
        timed(bench_window)


@pytest.mark.parametrize("wrong", [0.013, np.nan])
def test_times_that_are_far_off_or_missing_are_not_a_fit(wrong):
    with pytest.raises(SystemExit, match="RMS misfit of the line"):
        require_fit("the line", np.array([0.005, wrong]), np.array([0.005, 0.010]), 1)
