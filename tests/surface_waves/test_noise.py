"""Noise, from its files to its dispersion curve."""

import numpy as np
import pytest

from ambient import ELL, curve_error, fundamental, noise, write_stations
from mintrop.formats.reading import Reading
from mintrop.formats.records.seg2 import write_seg2
from mintrop.project.document import Project
from mintrop.project.edits.noise import add_noise, add_stations
from mintrop.surface_waves.curve import DispersionCurve
from mintrop.surface_waves.noise.picking import joined, noise_curve, noise_direction, noise_doubts
from mintrop.survey.errors import MintropError
from mintrop.survey.records import Gather

STRAIGHT = np.arange(24) * 4.0


def measured(folder, table=None):
    project = add_noise(Project(), [folder], Reading()).value
    return (add_stations(project, table, Reading()).value if table else project).surface_waves.noise


def on_a_spread(folder, **how):
    for number, samples in enumerate(np.split(noise(STRAIGHT + 0j, **how), 10, axis=1)):
        zeros, rows = 0 * STRAIGHT, np.arange(len(STRAIGHT))
        write_seg2(
            folder / f"{number}.sg2", Gather(samples, 0.01, zeros, zeros, zeros, STRAIGHT, zeros, rows, rows < 0)
        )
    return measured(folder)


@pytest.mark.parametrize("kind", ["MSEED", "SAC"])
def test_stations_that_start_at_different_times_are_aligned_by_their_clocks(tmp_path, kind):
    late = np.random.default_rng(1).uniform(0, 40, len(ELL)).round(3)
    found = measured(*write_stations(tmp_path / "noise", noise(ELL, 720, late=late), late=late, kind=kind))
    curve = noise_curve(found)
    assert curve_error(curve) < 0.05 and curve.wavelength.max() > 75 and 640 < found.seconds < 720


def test_noise_from_all_sides_gives_the_curve_on_a_straight_spread(tmp_path):
    curve = noise_curve(found := on_a_spread(tmp_path))
    assert curve_error(curve.take(curve.wavelength < 92)) < 0.04 and noise_direction(found) is None
    assert np.mean(abs(curve.velocity - np.interp(curve.frequency, *fundamental())) < 2 * curve.error) > 0.95
    assert [doubt.kind for doubt in noise_doubts(found, curve)] == ["noise_on_a_spread"]


def test_noise_from_one_side_of_a_straight_spread_is_too_fast_and_is_doubted(tmp_path):
    curve = noise_curve(found := on_a_spread(tmp_path, azimuths=(40, 55)))
    assert curve_error(curve) > 0.15 and [doubt.kind for doubt in noise_doubts(found, curve)] == ["noise_one_sided"]


def test_an_array_finds_the_direction_and_its_beams_the_velocity(tmp_path):
    found = measured(*write_stations(tmp_path / "noise", noise(ELL, azimuths=(110, 130))))
    assert noise_direction(found) == pytest.approx((120, 1), abs=10)
    assert curve_error(noise_curve(found, True)) < 0.06


def test_transients_are_rejected(tmp_path):
    samples = noise(ELL, 480)
    for second in range(8, 480, 64):
        samples[:, 100 * second : 100 * second + 30] += 300 * samples.std() * np.hanning(30) * np.sin(np.arange(30) / 2)
    found = measured(*write_stations(tmp_path / "noise", samples))
    assert found.rejected == pytest.approx(8 / 30, abs=0.02) and curve_error(noise_curve(found)) < 0.05


def test_stations_that_overlap_too_little_or_have_no_position_are_named(tmp_path):
    samples = noise(ELL, 160)
    late = 1000.0 * (np.arange(len(ELL)) == 2)
    found = measured(*write_stations(tmp_path / "noise", samples, ELL[:-1], late=late))
    assert (found.unheard, found.unplaced) == (("S2",), ("S12",))
    with pytest.raises(MintropError, match="overlap too little"):
        measured(*write_stations(tmp_path / "noise", samples, late=100.0 * np.arange(len(ELL))))


def test_noise_without_waves_gives_no_curve(tmp_path):
    samples = np.random.default_rng(0).normal(size=(len(ELL), 20000)).astype(np.float32)
    with pytest.raises(MintropError, match="no clear ridge"):
        noise_curve(measured(*write_stations(tmp_path / "noise", samples)))


@pytest.mark.parametrize(("speed", "doubts"), [(204, []), (230, ["noise_disagrees"])])
def test_two_curves_are_averaged_where_they_overlap_and_a_difference_is_told(speed, doubts):
    def level(first, velocity):
        return DispersionCurve(np.arange(first, first + 6.0), np.full(6, float(velocity)), np.full(6, 5.0))

    curve, told = joined(level(8, 200), level(4, speed))
    assert curve.velocity.tolist() == [speed] * 4 + [(200 + speed) / 2] * 2 + [200] * 4
    assert [doubt.kind for doubt in told] == doubts
