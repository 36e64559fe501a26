import numpy as np

from mintrop.figures.raster import Style, Wiggles, rasterise


def spike(style, height=1.0):
    """One sample among 10,000, halfway down a trace at x = 0 with a silent neighbour at x = 1."""
    samples = np.zeros((2, 10_000), np.float32)
    samples[0, 5_050] = height
    wiggles = Wiggles(samples, 1e-4, np.zeros(2), np.array([0.0, 1.0]), np.full(2, 0.5), np.zeros(2, bool), style)
    return rasterise(wiggles, (-1.005, 1.995), (0, 1), 300, 100)


def test_no_sample_is_lost_when_many_share_a_pixel():
    image = spike(Style.WIGGLE)
    assert np.flatnonzero(image[50] > 100).tolist() == [*range(100, 151), 200]
    assert np.flatnonzero(image[49] > 100).tolist() == [100, 200]


def test_swings_stop_at_the_clip():
    assert np.flatnonzero(spike(Style.AREA, -40)[50] > 100).tolist() == [*range(101), 200]


def test_colour_density_has_zero_in_the_middle():
    image = spike(Style.DENSITY)
    assert image[50, 100] == 191 and image[49, 100] == 128
