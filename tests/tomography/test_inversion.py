import json
import tracemalloc
from dataclasses import replace

import numpy as np
import pytest

from earths import DATA, flat_model, flat_times, known_model, known_picks, noisy_picks, random_model
from mintrop.delay_time.analysis import analyse
from mintrop.delay_time.sections import delay_time_section
from mintrop.delay_time.settings import Method, Settings
from mintrop.formats.picks.files import read_picks
from mintrop.geometry.preparation import prepare
from mintrop.survey.errors import Cancelled, MintropError
from mintrop.tomography import wavepaths
from mintrop.tomography.grid import grid_for
from mintrop.tomography.inversion import invert
from mintrop.tomography.rays import modelled
from mintrop.tomography.resolution import checkerboard
from mintrop.tomography.settings import Start, TomographySettings
from mintrop.tomography.starts import delta_t_v_start, gradient_start
from rough import rough_line
from tomography.grounds import RECEIVERS, SHOTS, gradient_times, layer_velocity, noisy, placed, velocity_error

DEPTHS = np.arange(0.5, 10, 0.5)


def rising(x, depth):
    return 500 + 80 * depth


def over_gradient(picks=None, noise=0.0002):
    picks = placed() if picks is None else picks
    return noisy(picks, gradient_times(picks, 500, 80), noise)


def inverted(arrivals, layered=None, **settings):
    return invert(arrivals, TomographySettings(**settings), layered=layered)


def time_term_model(arrivals):
    return delay_time_section(analyse(arrivals, Settings()), Method.TIME_TERM).model


def has_note(tomogram, words):
    return any(words in str(note) for note in tomogram.notes)


@pytest.mark.parametrize(("start", "limit"), [(gradient_start, 0.02), (delta_t_v_start, 0.08)])
def test_smooth_starts_find_a_gradient(start, limit):
    arrivals = over_gradient(noise=1e-5)
    grid = grid_for(arrivals)
    found = start(grid, arrivals.picks)[grid.depth < 12, 50]
    assert found == pytest.approx(rising(0, grid.depth[grid.depth < 12]), rel=limit)


def test_delta_t_v_follows_a_change_along_the_line():
    picks = placed(shots=np.arange(0.5, 200, 5), receivers=np.arange(0.0, 200, 2))
    picks = picks.take(abs(picks.offset) < 40)
    top = np.where(picks.shot_x + picks.offset / 2 < 100, 400, 900)
    arrivals = noisy(picks, gradient_times(picks, top, 60), 1e-5)
    grid = grid_for(arrivals, 1.0)
    found = delta_t_v_start(grid, arrivals.picks)[grid.cell_at(np.array([50.0, 150.0]), np.array([3.0, 3.0]))]
    assert found == pytest.approx([580, 1080], rel=0.08)


@pytest.mark.parametrize("name", ["two_layers", "three_layers", "shear_zone", "gradient"])
def test_known_earths_are_recovered(name):
    model, arrivals = known_model(name), prepare(known_picks(name))
    rise = np.array(
        [layer["gradient_per_s"] for layer in json.loads((DATA / name / "truth.json").read_text("utf-8"))["layers"]]
    )

    def true(x, depth):
        return layer_velocity(model)(x, depth) + depth * rise[(model.depths(x) <= depth).sum(axis=0) - 1]

    tomogram = inverted(arrivals, time_term_model(arrivals))
    assert velocity_error(tomogram, true, arrivals.stations, np.arange(0.5, 15.1, 0.5)) < 0.12
    assert tomogram.start is Start.LAYERED and tomogram.chi2 <= 1 and not tomogram.notes


@pytest.mark.parametrize("seed", [101, 102])
def test_a_contour_of_a_random_earth_is_its_refractor(seed):
    model = random_model(seed, 2)
    arrivals = prepare(noisy_picks(model, seed))
    x, elevation, covered = inverted(arrivals, time_term_model(arrivals)).refractor(
        np.sqrt(model.velocities(0.0).prod())
    )
    under = (x > 0) & (x < 117)
    assert covered[under].mean() > 0.9
    assert np.mean(abs(elevation - model.elevations(x)[1])[under]) < 0.07 * model.depths(x)[1].mean()


def test_a_misplaced_boundary_moves_and_stays_sharp():
    picks = placed()
    arrivals = noisy(picks, flat_times([500, 2500], [4.0], picks.distance), 0.0002)
    tomogram = inverted(arrivals, flat_model([600, 2000], [6.0]), start=Start.LAYERED)
    assert tomogram.velocity_at(24.0, [-3.2, -4.6]) == pytest.approx([500, 2500], rel=0.12)


def test_layers_that_nearly_explain_picks_with_timing_errors_are_kept():
    earth = rough_line(5012, "weathered rock", 48)
    arrivals = prepare(earth.picks)
    tomogram = inverted(arrivals, time_term_model(arrivals))
    found = tomogram.velocity[tomogram.cell_at(*np.broadcast_arrays(earth.x[:, None], np.arange(0.5, 20.1, 0.5)))]
    assert tomogram.start is Start.LAYERED
    assert abs(np.log(found / earth.velocity)).mean() < 0.13


def test_a_boundary_that_the_picks_deny_is_not_chosen():
    tomogram = inverted(over_gradient(), flat_model([500, 2500], [4.0]))
    assert tomogram.start is not Start.LAYERED
    assert velocity_error(tomogram, rising, RECEIVERS, DEPTHS) < 0.03


@pytest.mark.parametrize(
    "picks",
    [placed(shot_depth=1.5), placed(shots=RECEIVERS + 0.5, receivers=SHOTS), placed(shot_offline=1.0)],
    ids=["buried shots", "moving hammer", "shots beside the line"],
)
def test_other_layouts_find_the_gradient(picks):
    assert velocity_error(inverted(over_gradient(picks)), rising, RECEIVERS, DEPTHS) < 0.04


def test_a_slope_of_40_degrees():
    angle = np.radians(40)
    tomogram = inverted(over_gradient(placed(lambda x: 1500 - np.tan(angle) * x)))
    assert velocity_error(tomogram, lambda x, depth: rising(x, depth * np.cos(angle)), RECEIVERS, DEPTHS) < 0.04


def test_slow_shear_waves_give_the_same_picture():
    picks = placed()
    time = flat_times([500, 1500], [4.0], picks.distance)
    fast, slow = (inverted(noisy(picks, factor * time, factor * 0.0003)) for factor in (1, 8))
    assert np.nanmedian(abs(8 * slow.masked / fast.masked - 1)) < 0.01
    assert slow.velocity_at(24.0, -1.0) == pytest.approx(500 / 8, rel=0.15)


@pytest.mark.parametrize("frequency", [None, 150.0])
def test_a_slow_zone_is_found(frequency):
    model = flat_model([900], []).with_layer(0, velocities=(900.0, 600.0, 900.0), contacts=(18.0, 30.0))
    picks = placed()
    slow_part = abs(picks.receiver_x.clip(18, 30) - picks.shot_x.clip(18, 30))
    arrivals = noisy(picks, picks.distance / 900 + slow_part * (1 / 600 - 1 / 900), 0.0003)
    tomogram = inverted(arrivals, start=Start.GRADIENT, frequency=frequency)
    assert velocity_error(tomogram, layer_velocity(model), [6.0, 24.0, 42.0], [0.05]) < 0.08
    assert tomogram.chi2 < 2


def test_the_robust_option_ignores_wild_picks():
    clean = over_gradient()
    wild = np.arange(len(clean)) % 15 == 3
    arrivals = prepare(replace(clean.picks, time=clean.picks.time + 0.01 * wild))
    plain, robust = inverted(arrivals), inverted(arrivals, robust=True)
    assert velocity_error(robust, rising, RECEIVERS, DEPTHS) < 0.03 < velocity_error(plain, rising, RECEIVERS, DEPTHS)
    assert has_note(robust, f"far from their modelled times: {wild.sum()}.") and not has_note(robust, "does not reach")
    assert has_note(plain, "does not reach")


def test_picks_count_by_their_errors():
    clean = over_gradient()
    vague = clean.picks.shot_x == SHOTS[3]
    picks = replace(clean.picks, time=clean.picks.time + 0.005 * vague, error=np.where(vague, 0.01, 0.0002))
    assert velocity_error(inverted(prepare(picks)), rising, RECEIVERS, DEPTHS) < 0.03


def test_bounds_hold_and_are_reported():
    tomogram = inverted(over_gradient(), slowest=600.0, fastest=1200.0)
    assert (tomogram.velocity.min(), tomogram.velocity.max()) == pytest.approx((600, 1200))
    assert all(has_note(tomogram, words) for words in ("upper velocity bound of 1200", "lower velocity bound of 600"))
    assert has_note(tomogram, "does not reach the pick errors")


def test_the_smoothing_is_found_from_the_errors_or_held():
    arrivals = prepare(known_picks("shear_zone"))
    found, held = (inverted(arrivals, cell_size=2.5, smoothing=value) for value in (None, 1e5))
    assert 0.8 < found.chi2 <= 1
    assert held.smoothing == 1e5 and held.chi2 > 1.5
    residual = arrivals.picks.time - modelled(found, arrivals.picks).time
    assert (found.rms, found.chi2) == pytest.approx((np.sqrt(np.mean(residual**2)), np.mean((residual / 0.0005) ** 2)))


def test_only_what_rays_cross_is_sampled():
    """The longest ray, of 55.3 m, turns 22.1 m down."""
    tomogram = inverted(over_gradient(noise=1e-5), error=0.0002)
    assert np.isfinite(tomogram.velocity_at(24.0, -np.arange(0.0, 18))).all()
    assert np.isnan(tomogram.velocity_at([24.0, -6.0, 54.0], [-27.0, -15.0, -15.0])).all()


def test_doubts_about_the_survey():
    picks = placed(shots=[-2.0])
    tomogram = inverted(prepare(replace(picks, time=np.where(picks.receiver_x < 3, -0.001, picks.time))), error=0.005)
    assert all(has_note(tomogram, words) for words in ("not reversed", "before the time of the shot", "far less than"))
    assert has_note(inverted(over_gradient(placed(lambda x: 2 * np.sin(x))), cell_size=8.0), "off the top of the grid")


def test_each_iteration_is_shown_and_can_be_the_last():
    shown, shares = [], []

    def progress(share):
        shares.append(share)
        if len(shown) == 2:
            raise Cancelled

    with pytest.raises(Cancelled):
        invert(prepare(known_picks("two_layers")), TomographySettings(), progress=progress, show=shown.append)
    assert [tomogram.iterations for tomogram in shown] == [1, 2] and shown[1].rms < shown[0].rms
    assert shares == sorted(set(shares)) and has_note(shown[1], "had not finished")


@pytest.mark.parametrize(
    ("picks", "settings", "words"),
    [
        (placed().take(slice(8)), {}, "at least 12 picks"),
        (replace(placed(), time=placed().time * 1e-3), {}, "time unit"),
        (placed(shots=[0.0] * 20, receivers=[0.0], shot_depth=np.arange(1.0, 21)), {}, "right under"),
        (placed(), {"start": Start.LAYERED}, "needs a depth section"),
        (placed(), {"cell_size": 30.0}, "too large for this line"),
        (placed(), {"cell_size": 0.001}, "too much memory"),
    ],
)
def test_what_cannot_be_inverted_is_refused_before_any_work(picks, settings, words):
    arrivals = prepare(picks)
    tracemalloc.start()
    try:
        with pytest.raises(MintropError, match=words):
            inverted(arrivals, **settings)
        assert tracemalloc.get_traced_memory()[1] < 2e6
    finally:
        tracemalloc.stop()


def test_wavepaths_that_are_too_wide_for_memory_are_refused(monkeypatch):
    monkeypatch.setattr(wavepaths, "MOST_CROSSINGS", 80_000)
    with pytest.raises(MintropError, match="higher frequency"):
        inverted(over_gradient(), frequency=10.0)
    inverted(over_gradient(), frequency=1000.0)


@pytest.mark.parametrize(
    "settings",
    [{"error": 0.0}, {"error": np.nan}, {"smoothing": -1.0}, {"slowest": 5.0}, {"fastest": np.inf}, {"start": "flat"},
     {"frequency": 0.0}, {"cell_size": -2.0}, {"slowest": 900.0, "fastest": 800.0}],
)  # fmt: skip
def test_bad_settings_are_refused(settings):
    with pytest.raises(MintropError):
        TomographySettings(**settings)


def test_a_checkerboard_shows_large_blocks_and_not_small_ones():
    arrivals = over_gradient(placed(shots=np.arange(-3.0, 52, 4)), noise=0.0001)
    tomogram = inverted(arrivals)
    upper = tomogram.sampled & (tomogram.depth[:, None] < 8)
    large, small = checkerboard(tomogram, arrivals), checkerboard(tomogram, arrivals, width=1.0, height=0.5)
    assert set(large.put.ravel()) == {-10, 10} and np.isnan(large.recovered[~tomogram.sampled]).all()
    assert np.corrcoef(large.put[upper], large.recovered[upper])[0, 1] > 0.6
    assert np.corrcoef(small.put[upper], small.recovered[upper])[0, 1] < 0.3
    with pytest.raises(MintropError, match="outside this tomogram"):
        checkerboard(tomogram, over_gradient())


@pytest.mark.parametrize(("name", "limit"), [("koenigsee", 0.558), ("schilthorn", 0.67)])
def test_field_lines_are_fitted_as_well_as_by_pygimli(shared_data, name, limit):
    arrivals = prepare(read_picks(shared_data / "picks" / f"{name}.sgt").value)
    assert inverted(arrivals, error=0.0005).rms < limit / 1000
