from dataclasses import replace

import numpy as np
import pytest

from mintrop.mapping import plane
from mintrop.mapping.crossings import crossings
from mintrop.mapping.kriging import DepthField
from mintrop.mapping.lines import LineDepths, matching_layer, site_layers
from mintrop.mapping.raster import MapGrid, Terrain
from mintrop.mapping.surface import SiteModel
from mintrop.mapping.volumes import Cut, volumes
from mintrop.survey.boreholes import Boreholes
from mintrop.survey.errors import MintropError
from mintrop.survey.topography import Topography

X = np.linspace(0, 100, 21)
LAYOUT = [(10j, 1), (50j, 1), (90j, 1), (25, 1j), (75, 1j)]
SQUARE = ((20, 20), (80, 20), (80, 80), (20, 80))


def line(start, direction, depth, band=1.15, name="L"):
    points = start + direction * X
    depth = depth(points) if callable(depth) else np.full(len(X), float(depth))
    path = Topography(X, 0 * X, points.real, points.imag)
    return LineDepths(name, path, X, 0 * X, depth, depth / band, depth * band)


def holes(points, depth):
    points = np.array(points, complex)
    return Boreholes(np.arange(len(points)).astype(str), top=depth, easting=points.real, northing=points.imag)


def model(lines, drilled=None, terrain=None):
    drilled = drilled or Boreholes.none()
    return SiteModel(tuple(lines), drilled, DepthField.of_lines(lines).with_boreholes(drilled), terrain)


def level_site(depth=5):
    return model([line(*each, depth) for each in LAYOUT])


def cut(floor, slope=0.0, corners=SQUARE):
    return Cut(tuple((x, y, floor) for x, y in corners), slope)


def rough_site(seed):
    """A sum of plane waves, seen by lines whose errors are mostly one factor for the whole site."""
    rng = np.random.default_rng(seed)
    waves = np.exp(2j * np.pi * rng.random(12)) * 2 * np.pi / rng.uniform(60, 250, 12)
    phases = rng.uniform(0, 7, 12)

    def true(points):
        return 8 * np.exp(0.08 * np.cos((points[..., None] * waves.conj()).real + phases).sum(axis=-1))

    shared = rng.normal(0, 0.055)
    errors = [shared + rng.normal(0, 0.025) + 0.035 * np.sin(X / 9 + rng.uniform(0, 7)) for _ in LAYOUT]
    return true, [
        line(*each, lambda p, e=error: true(p) * np.exp(e)) for each, error in zip(LAYOUT, errors, strict=True)
    ]


def test_the_bands_and_the_range_of_the_volume_hold_the_truth_and_boreholes_narrow_them():
    points = MapGrid(22.0, 22.0, 4.0, 15, 15).nodes.ravel()
    inside, errors, in_range = [], [], []
    for seed in range(10):
        true, lines = rough_site(seed)
        drilled = holes(where := np.array([30 + 30j, 70 + 40j, 50 + 75j]), true(where))
        sites = model(lines), model(lines, drilled)
        bands = [site.band(points) for site in sites]
        inside += [np.mean((low <= true(points)) & (true(points) <= high)) for _, low, high in bands]
        errors.append([np.mean(abs(depth / true(points) - 1)) for depth, _, _ in bands])
        found = volumes(cut(-10.0), sites[1])
        in_range.append(found.low <= 16 * np.maximum(10 - true(points), 0).sum() <= found.high)
        assert sites[1].band(where)[0] == pytest.approx(drilled.top, abs=0.12)
    alone, calibrated = np.mean(errors, axis=0)
    assert np.mean(inside) > 0.9 and sum(in_range) >= 9
    assert calibrated < 0.75 * alone and calibrated < 0.035


def test_one_borehole_calibrates_a_line_that_is_far_from_it():
    lines = [line(*each, 10) for each in LAYOUT]
    tied = model(lines, holes([5 + 10j], 9.0)).tied(lines[2])
    assert tied.depth[-1] < 9.6 and (tied.high - tied.low < lines[2].high - lines[2].low).all()


def test_boreholes_correct_lines_that_are_all_outside_their_bands():
    lines = [line(*each, 10, band=1.08) for each in LAYOUT]
    tied = model(lines, holes([5 + 10j, 25 + 30j], 12.5)).tied(lines[2])
    assert tied.depth == pytest.approx(12.5, rel=0.03) and (tied.high > 12.5).all()
    assert model(lines, holes([5 + 10j], 12.5)).field.without_each_borehole()[2] < 11.5


def test_a_borehole_that_is_left_out_is_predicted_as_if_it_were_not_there():
    true, lines = rough_site(1)
    drilled = holes(where := np.array([30 + 30j, 70 + 40j]), 1.03 * true(where))
    others = model(lines, drilled.take(slice(1))).band(drilled.positions[1:])[0]
    assert model(lines, drilled).field.without_each_borehole()[0][1] == pytest.approx(others[0])


def test_a_crossing_allows_less_than_independent_errors_would_and_ties():
    lines = [line(50j, 1, 10, name="A"), line(30, 1j, 12, name="B")]
    (found,) = crossings(lines)
    assert (found.lines, found.x, found.mismatch) == (("A", "B"), pytest.approx((30, 50)), -2)
    assert found.allowed == pytest.approx(np.sqrt(0.45 * 2) * 11 * np.log(1.15), rel=0.02) and found.fails
    first, second = (model(lines).tied(each) for each in lines)
    assert first.depth[6] == pytest.approx(second.depth[10]) and 10 < first.depth[6] < 12
    assert not list(crossings([lines[0], line(101, 1j, 10), line(50j, 1, 10)]))


def test_the_surface_is_blank_far_from_the_data_and_keeps_below_the_rays():
    assert np.isnan(level_site().band(np.array([50 + 130j, -40 + 10j]))).all()
    own = line(50j, 1, 5)
    missed = X > 60
    own = replace(own, depth=np.where(missed, np.nan, 5), low=np.where(missed, 15, own.low))
    assert model([own]).band(np.array([85 + 50j]))[0] > 15 and model([own]).tied(own).low[-1] == 15


def test_layers_are_matched_by_velocity():
    site = site_layers([np.array(each) for each in ([500, 1500, 4000], [450, 1600, 3800], [500, 3900])])
    assert site.tolist() == [475, 1550, 3900]
    assert [matching_layer(np.array([500, 3900]), site, index) for index in (1, 2)] == [None, 1]
    assert matching_layer(np.array([500, 1500, 4000]), np.array([500, 3900]), 1) == 2
    assert matching_layer(np.array([400, 1100]), np.array([400, 2500]), 1) is None


def test_volumes_are_those_of_a_prism_and_of_a_pit_with_rounded_corners():
    site = level_site()
    upright = volumes(cut(-8.0), site)
    assert (upright.total, upright.rock) == pytest.approx((3600 * 8, 3600 * 3), rel=2e-3)
    assert upright.low < 3600 * 2.6 and upright.high > 3600 * 3.4 and upright.high - upright.low < 3600 * 1.5

    def pit(height):
        return 3600 * height + 240 * 1.5 * height**2 / 2 + np.pi * 1.5**2 * height**3 / 3

    sloped = volumes(cut(-8.0, 1.5), site)
    assert (sloped.total, sloped.rock) == pytest.approx((pit(8), pit(3)), rel=5e-3)
    assert volumes(cut(1.0), site).total == 0 and volumes(cut(-1.0), site).rock == 0


def test_a_concave_cut_with_a_sloping_floor_under_a_terrain_model():
    grid = MapGrid(0.0, 0.0, 10.0, 11, 11)
    site = replace(level_site(), terrain=Terrain("", grid, 0.1 * grid.nodes.real))
    corners = ((20, 20), (80, 20), (80, 50), (50, 50), (50, 80), (20, 80))
    found = volumes(Cut(tuple((x, y, 0.1 * x - 7) for x, y in corners)), site)
    assert (found.total, found.rock) == pytest.approx((2700 * 7, 2700 * 2), rel=5e-3)


def test_the_next_borehole_narrows_the_range_as_it_says():
    lines = rough_site(3)[1]
    before = volumes(cut(-14.0), site := model(lines))
    there = np.array([before.borehole])
    after = volumes(cut(-14.0), model(lines, holes(there, site.band(there)[0])))
    assert plane.inside(cut(0).outline, there)
    assert (after.high - after.low) / (before.high - before.low) == pytest.approx(before.narrowed, abs=0.08)
    assert before.narrowed < 0.8


@pytest.mark.parametrize(
    ("corners", "cause"),
    [
        (((0, 0), (10, 10), (10, 0), (0, 10)), "crosses itself at easting 5 m, northing 5 m"),
        (((0, 0), (5, 0), (9, 0)), "no area"),
        (((0, 0), (5, 0)), "3 to 500 corners"),
    ],
)
def test_an_impossible_cut_is_refused(corners, cause):
    with pytest.raises(MintropError, match=cause):
        cut(0, corners=corners)
