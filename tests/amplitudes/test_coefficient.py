import numpy as np
import pytest

from mintrop.amplitudes.coefficient import ElasticMedium, head_coefficient, relative_density
from mintrop.survey.errors import MintropError

COVER, ROCK = ElasticMedium(600, 300, 1800), ElasticMedium(3000, 1700, 2600)


def reflection(upper, lower, slowness):
    """The P reflection coefficient, from the continuity of displacement and traction."""

    def wave(medium, kind, way):
        speed, shear = getattr(medium, kind), medium.density * medium.s**2
        down = way * np.sqrt(speed**-2.0 - slowness**2)
        ux, uz = speed * np.array([slowness, down] if kind == "p" else [down, -slowness])
        normal = (medium.density * medium.p**2 - 2 * shear) * (slowness * ux + down * uz) + 2 * shear * down * uz
        return np.array([ux, uz, shear * (down * ux + slowness * uz), normal])

    unknown = [-wave(upper, "p", -1), -wave(upper, "s", -1), wave(lower, "p", 1), wave(lower, "s", 1)]
    return np.linalg.solve(np.column_stack(unknown), wave(upper, "p", 1))[0]


@pytest.mark.parametrize("layers", [(COVER, ROCK), (ElasticMedium(1500, 400, 2000), ElasticMedium(1900, 1100, 2200))])
def test_it_is_the_slope_of_the_reflection_coefficient_at_the_critical_angle(layers):
    upper, lower = layers
    near, nearer = (reflection(upper, lower, np.sqrt(1 - cosine**2) / lower.p) for cosine in (2e-5, 1e-5))
    expected = (nearer - near) / 1e-5 / np.sqrt(1 - (upper.p / lower.p) ** 2)
    assert head_coefficient(upper, lower) == pytest.approx(expected, rel=1e-3)


def test_two_fluids_have_the_coefficient_of_the_acoustic_lateral_wave():
    expected = 2 * (1000 * 1500) / (1800 * 2000) / (1 - 0.75**2)
    assert head_coefficient(ElasticMedium(1500, 0, 1000), ElasticMedium(2000, 0, 1800)) == pytest.approx(
        expected, rel=1e-6
    )


@pytest.mark.parametrize("poisson", [0.25, 0.35, 0.45])
def test_it_tends_to_the_impedance_ratio_as_the_contrast_grows(poisson):
    """A half-space under a light load yields at grazing incidence as 1 / (1 − 2 Vs²/Vp²)²."""
    rock, misses = ElasticMedium(6000, 6000 * np.sqrt((0.5 - poisson) / (1 - poisson)), 2600), []
    for speed in (1200, 200, 20):
        limit = 2 * ((1 - poisson) / poisson) ** 2 * (1800 * speed) / (2600 * 6000)
        misses.append(abs(head_coefficient(ElasticMedium(speed, speed / 2, 1800), rock) / limit - 1))
    assert misses[2] < 0.02
    assert misses[2] < misses[1] < misses[0]


@pytest.mark.parametrize(
    ("cover", "rock", "words"),
    [
        (ROCK, COVER, "no head wave"),
        (ElasticMedium(600, 590, 1800), ROCK, "S velocity of the cover"),
        (COVER, ElasticMedium(3000, 1700, 2.6), "density of the refractor"),
        (ElasticMedium(np.nan, 300, 1800), ROCK, "P velocity of the cover"),
    ],
)
def test_impossible_layers_are_refused(cover, rock, words):
    with pytest.raises(MintropError, match=words):
        head_coefficient(cover, rock)


def test_density_undoes_the_impedance_ratio():
    speed, density = np.array([3000.0, 1800, 3000]), np.array([2600.0, 2300, 2600])
    found = relative_density(1 / (speed * density), np.full(3, 600.0), speed)
    assert found == pytest.approx(density / 2600)
