import numpy as np
import pytest

from mintrop.picking.filters import Filters, filtered, gained
from mintrop.picking.phases import Snap, snapped
from mintrop.survey.records import Gather

TIME = np.arange(2000) * 0.00025
ARRIVAL = np.sin(2 * np.pi * 60 * (TIME - 0.1)) * np.exp(-(TIME - 0.1) / 0.02) * (TIME > 0.1)


def one(trace):
    zero = np.zeros(1)
    return Gather(np.array([trace], np.float32), 0.00025, zero, zero, zero, zero + 10, zero, np.arange(1), zero > 0)


def test_only_a_zero_phase_filter_moves_energy_before_the_onset():
    causal, zero_phase = (filtered(one(ARRIVAL), Filters(20, 120, both)).samples[0, :400] for both in (False, True))
    assert not causal.any() and abs(zero_phase).max() > 0.05


@pytest.mark.parametrize(("frequency", "passed"), [(20, 0.707), (50, 1), (120, 0.707), (600, 0)])
def test_the_band_pass_is_3_db_down_at_its_corners(frequency, passed):
    output = filtered(one(np.sin(2 * np.pi * frequency * TIME)), Filters(20, 120)).samples[0, 1200:]
    assert abs(output).max() == pytest.approx(passed, abs=0.01)


def test_the_notch_takes_out_hum_and_leaves_an_arrival_of_nearly_its_frequency():
    hum = 0.4 * np.sin(2 * np.pi * 50 * TIME + 1) + 0.1 * np.sin(2 * np.pi * 150 * TIME)
    assert abs(filtered(one(ARRIVAL + hum), Filters(mains=50)).samples[0] - ARRIVAL).max() < 0.005


def test_gains_level_a_decaying_wave():
    wave = one(np.sin(2 * np.pi * 80 * TIME) / (TIME + 1e-3))
    for filters in (Filters(agc=0.05), Filters(time_power=1)):
        samples = abs(gained(wave, filters).samples[0])
        assert samples[400:600].max() == pytest.approx(samples[1600:1800].max(), rel=0.05)


@pytest.mark.parametrize(
    ("snap", "clicked", "expected"),
    [(Snap.ONSET, 102, 100), (Snap.PEAK, 106, 103.82), (Snap.TROUGH, 110, 112.15), (Snap.ZERO, 107, 108.33)],
)
def test_snapping(snap, clicked, expected):
    assert 1e3 * snapped(one(ARRIVAL), 0, clicked / 1e3, snap) == pytest.approx(expected, abs=0.13)
