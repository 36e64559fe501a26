from dataclasses import replace

import numpy as np
import pytest

from earths import random_model, survey
from mintrop.geometry.preparation import prepare
from mintrop.layered.model import editing
from mintrop.layered.model.gradient import Gradient
from mintrop.layered.rays import retracing
from mintrop.layered.rays.tracing import trace, traced
from mintrop.survey.picks import Picks


def long_line(graded):
    model = random_model(3, 3, 600)
    model = model.with_layer(0, gradient=Gradient(0.3, 1.0)) if graded else model
    spreads = [survey(at + np.array([-1.0, 30, 61]), at + np.arange(0.0, 60, 2.5), model) for at in range(0, 600, 60)]
    picks = Picks.join(spreads)
    return model, prepare(replace(picks, time=trace(model, picks).time))


@pytest.mark.parametrize("graded", [False, True])
def test_a_local_edit_traces_only_the_rays_near_it_and_gives_the_times_of_a_whole_trace(graded, monkeypatch):
    model, arrivals = long_line(graded)
    rays, counts = traced(model, arrivals), []
    monkeypatch.setattr(retracing, "trace", lambda m, p, **how: (counts.append(len(p)), trace(m, p, **how))[1])
    bent = editing.bend(model, 2, 300.0, -2.0, 15.0)
    again, whole = retracing.retraced(bent, arrivals, model, rays), traced(bent, arrivals)
    assert 0 < counts[0] < 0.4 * len(arrivals)
    assert abs(whole.time - rays.time).max() > 5e-4
    assert again.time == pytest.approx(whole.time, abs=2e-5)
    starts = again.zone < 0
    assert np.array_equal(np.sort(again.ray[starts]), np.arange(len(arrivals)))


def test_a_changed_velocity_touches_every_ray():
    model, arrivals = long_line(False)
    slower = editing.set_velocity(editing.bend(model, 2, 300.0, -2.0, 15.0), 0, 0, 0.8 * model.layers[0].velocities[0])
    again = retracing.retraced(slower, arrivals, model, traced(model, arrivals))
    assert np.array_equal(again.time, traced(slower, arrivals).time)
