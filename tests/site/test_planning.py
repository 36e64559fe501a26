import numpy as np
import pytest

from earths import flat_model, flat_times, survey
from mintrop.layered.rays.tracing import trace
from mintrop.layered.section import DepthSection
from mintrop.site.hidden import hidden_layer
from mintrop.site.layout import Plan, lay_out
from mintrop.site.planning import Earth, apparent_depths, branches, is_slow, rule_of_thumb
from mintrop.survey.errors import MintropError


def test_the_papers_three_layers_exactly_and_by_its_rule():
    waves = branches(Earth())
    assert [waves[1].critical, waves[1].crossover, waves[2].crossover] == pytest.approx(
        [1.660, 7.886, 21.89], abs=0.003
    )
    assert [rule_of_thumb(Earth(), n) for n in (1, 2)] == pytest.approx([7.886, 29.66], abs=0.005)


def test_a_dipping_bed_has_the_apparent_velocities_and_the_critical_distance_of_the_textbook():
    earth, critical, dip = Earth((5000.0, 10000.0), (20.0,), (10.0,)), np.pi / 6, np.radians(10)
    down, up = branches(earth)[1], branches(earth.mirrored())[1]
    assert [1 / down.slowness, 1 / up.slowness] == pytest.approx([7778.6, 14619.0], abs=0.1)
    assert down.critical == pytest.approx(2 * 20 * np.cos(dip) * np.sin(critical) / np.cos(critical + dip))


@pytest.mark.parametrize("seed", range(6))
def test_times_and_crossovers_agree_with_the_ray_tracer(seed):
    rng = np.random.default_rng(seed)
    earth = Earth(
        tuple(400 * np.cumprod(rng.uniform(1.6, 2.2, 4))),
        tuple(rng.uniform([6, 12, 25], [8, 18, 35])),
        tuple(rng.uniform(-1.5, 3, 3)),
    )
    x, waves = np.arange(0.5, 220, 0.5), branches(earth)
    rays = trace(earth.model(0, 300), survey([0.0], x), step=1.0)
    assert np.nanmin([wave.time(x) for wave in waves], axis=0) == pytest.approx(rays.time, abs=2e-6)
    for number, wave in enumerate(waves[1:], 2):
        assert x[rays.layer == number].min(initial=np.inf) == pytest.approx(
            np.nan_to_num(wave.crossover, nan=np.inf), abs=0.51
        )


def test_a_thin_layer_makes_depths_too_small_and_a_slow_one_too_great():
    thin, slow = Earth((500.0, 1000.0, 5000.0), (10.0, 1.0)), Earth((1000.0, 600.0, 3000.0), (4.0, 4.0))
    for earth in (thin, slow):
        (first, second, third), (upper, lower) = earth.velocities, earth.thicknesses
        assert [wave.hidden for wave in branches(earth)] == [False, True, False] and is_slow(earth, 1) == (
            earth is slow
        )
        assert apparent_depths(earth)[2] == pytest.approx(
            upper + lower * np.sqrt((second**-2 - third**-2) / (first**-2 - third**-2))
        )
    assert apparent_depths(thin)[2] < 11 and apparent_depths(slow)[2] > 8


@pytest.mark.parametrize("target", [None, 25.0])
def test_a_layout_sees_its_target_from_both_sides_at_every_geophone(target):
    layout = lay_out(Plan(target=target))
    assert layout.seeing[[0, -1], 2].tolist() == [24, 24] and layout.seeing[1, 2] >= 12
    assert layout.reach > (target or 10) and layout.record_length > layout.rays.time.max()
    deep = flat_model([400, 1500, 4000], [3, layout.reach - 3 - 0.01])
    assert (trace(deep, survey(layout.shots[[1]], layout.receivers)).layer == 3).sum() == 3


def test_an_earth_without_a_refractor_is_refused():
    with pytest.raises(MintropError, match="sees nothing"):
        lay_out(Plan(Earth((900.0, 500.0), (3.0,), (0.0,))))


@pytest.mark.parametrize("velocity", [2500.0, 900.0])
def test_the_thickest_hidden_layer_changes_no_first_arrival_and_a_thicker_one_does(velocity):
    speeds, x = [400.0, 1500.0, 4000.0], np.arange(0.1, 150, 0.1)
    section = DepthSection(flat_model(speeds, [3, 9]), "", np.zeros(1), np.ones((2, 1), bool))
    (thickness,), (depth,) = hidden_layer(section, 2, velocity, 0.0)
    left = depth - thickness - 3 + 1e-9

    def change(kept, hidden):
        return abs(
            flat_times([*speeds[:2], velocity, 4000], [3, kept, hidden], x) - flat_times(speeds, [3, 9], x)
        ).max()

    assert change(left, thickness) < 1e-9 and (depth > 12) == (velocity > 1500)
    if velocity > 1500:
        rate = np.sqrt((1500**-2 - 4000**-2) / (velocity**-2 - 4000**-2))
        assert change(left - 0.3, thickness + 0.3 * rate) > 1e-4
