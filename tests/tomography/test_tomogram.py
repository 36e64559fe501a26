from dataclasses import dataclass, replace

import numpy as np
import pytest

from mintrop.layered.model.layers import Interface, Layer, LayeredModel
from mintrop.layered.section import DepthSection
from mintrop.messages.message import Message
from mintrop.messages.quantities import Length
from mintrop.project.file import codec
from mintrop.survey.errors import MintropError
from mintrop.tomography.sampling import velocity_sampler
from mintrop.tomography.settings import Start, TomographySettings
from mintrop.tomography.sharpness import unsharp_boundaries
from mintrop.tomography.tomogram import VelocityGrid
from tomography.grounds import small_tomogram

TOMOGRAM = small_tomogram()


def test_velocities_are_read_below_the_sloping_ground():
    found = TOMOGRAM.velocity_at([8.0, 8.0, 8.0, 8.0, 19.0, -1.0], [102.0, 99.5, 102.1, 96.5, 104.0, 99.0])
    assert found == pytest.approx([1000 / 1.875, 1000 / 1.375, *[np.nan] * 4], nan_ok=True)
    depth, velocity = TOMOGRAM.profile(8.0)
    assert velocity[:5] == pytest.approx(1000 / (2 - depth[:5] / 4)) and np.isnan(velocity[5])


def test_narrow_gaps_between_rays_are_sampled_and_wide_ones_are_not():
    coverage = np.tile([0.0, 1, 0, 0, 1, 0, 0, 0, 1, 0], (6, 1))
    tomogram = replace(TOMOGRAM, coverage=coverage)
    assert tomogram.sampled[2].tolist() == [0, 1, 1, 1, 1, 0, 0, 0, 1, 0]
    assert replace(tomogram, spacing=4.0).sampled[2].tolist() == [0, 1, 1, 1, 1, 1, 1, 1, 1, 0]


def test_contours_follow_the_ground_and_stop_at_the_mask():
    (x, elevation), (masked, _) = TOMOGRAM.contours([1000 / 1.45, 1000 / 0.75])
    assert elevation == pytest.approx(100 + x / 4 - 2.2)
    assert (x.min(), x.max()) == (1, 15) and not len(masked)


def test_the_lines_of_a_contour_are_kept_apart():
    coverage = np.tile([1.0, 1, 1, 0, 0, 0, 0, 1, 1, 1], (6, 1))
    ((x, elevation),) = replace(TOMOGRAM, coverage=coverage).contours([700.0])
    assert np.isnan(x).sum() == np.isnan(elevation).sum() == 1 and np.nanmax(abs(np.diff(x))) < 2.1


def test_a_refractor_is_the_shallowest_crossing():
    velocity = TOMOGRAM.velocity.copy()
    velocity[3] = 400
    x, elevation, covered = replace(TOMOGRAM, velocity=velocity).refractor(1000 / 1.45)
    assert elevation == pytest.approx(100 + x / 4 - 2.2)
    assert covered.tolist() == [True] * 8 + [False] * 2


@pytest.mark.parametrize("velocity", [100.0, 1500.0, 9000.0])
def test_a_refractor_needs_a_sampled_crossing(velocity):
    with pytest.raises(MintropError, match="between 533 m/s and 1143"):
        TOMOGRAM.refractor(velocity)


def test_the_difference_is_taken_on_this_grid_where_both_are_sampled():
    other = VelocityGrid([4.0, 30.0], [101.0, 107.5], [0.0, 2.0], [[500.0]], [[1.0]])
    difference = TOMOGRAM.difference(other)
    assert difference[0, 2:8] == pytest.approx(100 * (2 / 1.875 - 1))
    assert np.isfinite(difference).sum() == 2 * 6


def test_a_damaged_tomogram_is_refused():
    for changes in ({"velocity": TOMOGRAM.velocity[1:]}, {"velocity": np.nan * TOMOGRAM.velocity}):
        with pytest.raises(MintropError):
            replace(TOMOGRAM, **changes)


def test_the_project_codec_keeps_a_tomogram(monkeypatch, tmp_path):
    @dataclass
    class Holder:
        tomogram: VelocityGrid

    monkeypatch.setattr(codec, "Project", Holder)
    monkeypatch.setitem(codec.FIELDS, Holder, {"tomogram": "tomogram"})
    saved = replace(
        TOMOGRAM,
        settings=TomographySettings(Start.LAYERED, 0.001),
        notes=(Message("stations_off_grid", off=Length(0.4)),),
        iterations=3,
    )
    loaded = codec.decode(codec.encode(Holder(saved), tmp_path)[0], str, tmp_path).tomogram
    assert (loaded.settings, loaded.notes, loaded.iterations) == (saved.settings, saved.notes, 3)
    assert np.array_equal(loaded.masked, saved.masked, equal_nan=True)


def test_a_wide_gap_above_sampled_ground_is_drawn_but_not_measured():
    whole = small_tomogram()
    coverage = np.full(whole.shape, 3.0)
    coverage[:4, 2:8], coverage[5] = 0, 0
    tomogram, x = replace(whole, coverage=coverage, spacing=1.0), np.array([10.0, 10.0])
    z = tomogram.ground_at(x) - [1.5, 5.5]
    assert np.isnan(velocity_sampler(tomogram)(x, z)).all()
    assert velocity_sampler(tomogram, gaps=True)(x, z) == pytest.approx([1000 / 1.625, np.nan], nan_ok=True)


def test_a_boundary_is_doubted_only_if_a_smooth_tomogram_fits_alike_and_puts_it_deeper():
    smooth, x = replace(small_tomogram(), rms=0.001), np.arange(1.0, 15)

    def doubts(depth, misfit):
        tops = (Interface(x, smooth.ground_at(x) - each) for each in (0, depth))
        model = LayeredModel(tuple(Layer(top, (speed,)) for top, speed in zip(tops, (500.0, 850.0), strict=True)))
        return list(unsharp_boundaries(DepthSection(model, "", x, np.ones((1, len(x)), bool)), misfit, smooth))

    assert "only at about 3.5 m, not at 1.0 m" in str(doubts(1, 0.001)[0])
    assert not doubts(3, 0.001) and not doubts(1, 0.0005)
