import numpy as np
import pytest

from amplitudes.analytic import CRITICAL, DELAY, ROCK, SHOTS, WEAK, Ground, X
from mintrop.amplitudes.head_waves import HeadWaves, overtaken
from mintrop.amplitudes.products import combine
from mintrop.amplitudes.spreading import fit_decay
from mintrop.amplitudes.zones import find_spikes, slow_zones
from mintrop.delay_time.velocity import Velocity
from mintrop.formats.reading import Reading
from mintrop.project.edits.importing import load
from mintrop.project.results.amplitudes import Amplitudes
from mintrop.project.results.interpretation import interpret
from mintrop.survey.errors import MintropError


def table(law, shots=SHOTS, least=15, most=np.inf):
    """Head waves whose amplitude is `law` of the distance and of x, from blows of unequal strength."""
    shot, x = (part.ravel() for part in np.meshgrid(np.arange(len(shots)), X, indexing="ij"))
    shot_x = np.array(shots)[shot]
    distance = abs(x - shot_x)
    amplitude = (1 + shot) * law(distance, x)
    waves = HeadWaves(np.arange(len(x)), shot, shot_x, x, distance, distance, amplitude, period=0.01, end=0.0)
    return waves.take((distance > least) & (distance < most))


def test_the_product_is_the_head_coefficient(weak):
    assert weak.products.x == pytest.approx(X)
    assert weak.product == pytest.approx(np.where(Ground().inside(X), 2, 1), rel=0.02)
    assert np.nanmax(weak.products.scatter) < 0.02


def test_the_run_is_the_distance_less_the_critical_one(over):
    waves = over().waves
    assert waves.distance - waves.run == pytest.approx(CRITICAL, rel=0.02)


def test_scaling_one_shot_changes_nothing(over, weak):
    scaled = over(slow=True, loud=2.0, blows=(37.0, *Ground().blows[1:]))
    assert np.nanmax(scaled.cycles.amplitude / weak.cycles.amplitude) == pytest.approx(37, rel=1e-4)
    assert scaled.product == pytest.approx(weak.product, rel=1e-5)


def test_attenuation_is_measured_and_drops_out_of_the_product(over):
    found = over(attenuation=0.012)
    assert found.decay.attenuation == pytest.approx(0.012, rel=0.02)
    assert found.decay.quality_factor(ROCK) == pytest.approx(np.pi * 100 / (0.012 * ROCK), rel=0.04)
    assert found.product == pytest.approx(1, rel=0.02)


@pytest.mark.parametrize("exponent", [1.0, 3.0])
def test_another_law_of_spreading_is_fitted_and_removed(exponent):
    waves = table(lambda distance, x: distance**-exponent)
    assert fit_decay(waves).exponent == pytest.approx(exponent)
    assert fit_decay(waves).attenuates == (exponent > 2)
    assert combine(waves).product == pytest.approx(1, rel=0.15)  # uncorrected, the ends are off by a third


def test_the_combination_and_its_scatter_are_those_of_every_pair():
    noise = np.random.default_rng(3).uniform(0.97, 1.03, 4 * len(X))
    products = combine(table(lambda distance, x: noise * distance**-2, (-40.0, -20.0, 115.0, 135.0)))
    pairs = [products.pair(rank) for rank in range(products.pair_total)]
    assert {(p.forward_x, p.reverse_x) for p in pairs} == {(-40, 115), (-40, 135), (-20, 115), (-20, 135)}
    sizes = np.log([pair.product for pair in pairs])
    assert np.log(products.product) == pytest.approx(sizes.mean(axis=0), abs=1e-6)
    assert products.scatter == pytest.approx(np.sqrt(2) * sizes.std(axis=0), abs=1e-6)  # two values a side
    assert (products.pair_count == 4).all()


def test_levels_that_no_shot_ties_are_reported_and_not_compared():
    products = combine(table(lambda distance, x: distance**-2, (-1.5, 46.5, 94.5), 0, 48))
    assert products.untied == (46.5,)
    arguments = X, np.where(X > 46.5, 2.0, 1.0), Velocity((3000.0, 1800.0), contacts=(46.5,)), (0.0, 93.0)
    assert slow_zones(*arguments)[0].weak
    assert not slow_zones(*arguments, products.untied)[0].weak


def test_a_cycle_that_holds_a_later_wave_is_left_out_but_a_station_that_is_always_slow_is_not():
    waves = table(lambda distance, x: distance**-2)
    waves = waves.put(waves.x == 30, period=0.016).put(3, period=0.016).put(40, end=waves.distance[40] / 490)
    assert np.flatnonzero(overtaken(waves, Velocity((500.0,)))).tolist() == [3, 40]


def test_a_slow_and_loud_zone_is_marked(weak):
    (zone,) = weak.zones
    assert zone.contacts == pytest.approx((31.5, 58.5), abs=1.5)
    assert (zone.velocity, zone.sound_velocity, zone.product_ratio) == pytest.approx((WEAK, ROCK, 2), rel=0.03)
    assert np.interp([9, 45], weak.speeds.x, weak.speeds.local) == pytest.approx([ROCK, WEAK], rel=0.02)
    assert np.interp(45, X, weak.density) == pytest.approx(ROCK / WEAK / 2, rel=0.04)


@pytest.mark.parametrize("ground", [{}, {"slow": True}, {"loud": 2.0}, {"slow": True, "loud": 0.5}])
def test_no_zone_is_marked_unless_it_is_both(over, ground):
    assert over(**ground).zones == ()


def test_a_zone_at_the_end_of_the_line_has_one_contact(over):
    (zone,) = over(zone=(64.5, 500), slow=True, loud=1.7).zones
    assert zone.contacts == pytest.approx((64.5,), abs=1.5)


def test_a_spike_is_told_from_a_zone_and_can_be_smoothed(over):
    found = over(slow=True, loud=2.0, spike=75.0)
    assert X[found.spikes].tolist() == [75]
    assert found.product[X == 75] == pytest.approx(1.6**2, rel=0.03)
    smoothed = Amplitudes(found.results, smooth=True)
    assert smoothed.product == pytest.approx(np.where(Ground().inside(X), 2, 1), rel=0.03)
    assert not find_spikes(X, np.where((X == 30) | (X == 33), 3.0, 1.0)).any()


def test_the_convolution_section_begins_at_the_time_depth(over):
    """A sine convolved with itself is (sin θ − θ cos θ) / 2 in its first cycle, with a first peak at θ = π."""
    found = over(loud=2.0).convolution
    assert found.time_depth == pytest.approx(DELAY, abs=2e-5)
    for samples, start in zip(found.samples, found.start, strict=True):
        angle = 2 * np.pi * 100 * 2 * (start + found.interval * np.arange(len(samples)) - DELAY)
        expected = np.where(angle > 0, np.sin(angle) - angle * np.cos(angle), 0) / np.pi
        assert (samples / samples[angle < 4.4].max())[angle < 6] == pytest.approx(expected[angle < 6], abs=0.04)
    size = abs(found.samples).max(axis=1)
    assert size / size[0] == pytest.approx(np.where(Ground().inside(X), 2, 1), rel=0.03)


def test_products_need_a_reversed_pair(over):
    found = over(shots=(-40.0, -1.5))
    assert found.decay.exponent == pytest.approx(2.1, abs=0.1)
    with pytest.raises(MintropError, match="reversed pair"):
        _ = found.products


def test_elastic_records_show_their_weak_zone(shared_data):
    folder = shared_data / "truth" / "amplitude_line"
    (zone,) = Amplitudes(interpret(load([folder / "records", folder / "picks.csv"], Reading()).value)).zones
    assert zone.contacts == pytest.approx((45, 75), abs=5)
    assert zone.product_ratio == pytest.approx(3000 * 2600 / (1800 * 2300), rel=0.2)
