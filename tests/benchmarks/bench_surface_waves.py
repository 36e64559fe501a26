"""Speed of images, noise and the inversion; how often the range holds the truth; and how steady it is.

Run it as a script. Name parts to run only those: speed, ranges, hours, steady.
"""

import sys
import tempfile
import time
import tracemalloc
from dataclasses import replace
from functools import partial
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

import numpy as np
import obspy
import scipy
from checks import require, require_between

from ambient import curve_error, noise, write_stations
from ground_roll import SPREAD, STIFFENING, WITH_SLOW_LAYER, modes, random_soil, record, soil_on_rock, whole_records
from mintrop.formats.reading import Reading
from mintrop.numerics.kernels import serial_algebra
from mintrop.project.document import Project
from mintrop.project.edits.noise import add_noise, add_stations
from mintrop.surface_waves.image import dispersion_image
from mintrop.surface_waves.inversion import invert
from mintrop.surface_waves.noise.picking import noise_curve
from mintrop.surface_waves.picking import picked_curve
from mintrop.surface_waves.settings import SurfaceWaveSettings
from mintrop.survey.errors import MintropError

EARTHS = {"stiffening": STIFFENING, "with a slow layer": WITH_SLOW_LAYER}
KINDS = {"stiffening": random_soil, "with a slow layer": partial(random_soil, slow_layer=True), "on rock": soil_on_rock}


def timed(work):
    """The last result of the work, and its median time after a first run."""
    times = []
    for _ in range(4):
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    return result, np.median(times[1:])


def speed():
    for name, earth in EARTHS.items():
        found = modes(earth)
        shot = record(found, -8.0, SPREAD)
        curve, picking = timed(lambda shot=shot: picked_curve(dispersion_image([shot], SurfaceWaveSettings())))
        off = [abs(curve.velocity / np.interp(curve.frequency, *mode[:2]) - 1) for mode in found]
        require_between("the median error of the curve in percent", 100 * np.median(np.min(off, axis=0)), 0, 2)
        (profile, _), inverting = timed(lambda curve=curve: invert(curve))
        require_between(
            "the mean Vs to 10 m over the true one", profile.mean_to(10).velocity / earth.mean_vs(10), 0.93, 1.07
        )
        require(bool(profile.slow_layer) == ("slow" in name), f"the slow layer is {profile.slow_layer}")
        print(
            f"{name}: image and curve of 24 channels {1e3 * picking:.0f} ms; inversion with its range {inverting:.1f} s"
        )


def score(earth, seed):
    """The shares of depths and of means inside the range, the range's half-width, the mean's error, and slow layers."""
    with serial_algebra():
        image = dispersion_image(whole_records(earth, (-6.0, -14.0, 52.0), SPREAD, seed), SurfaceWaveSettings())
    profile = invert(picked_curve(image), longest=image.longest)[0]
    (top, vs, low, high), mean = profile.rows, profile.mean
    depth = profile.depth * (np.arange(100) + 0.5) / 100
    row, true, true_mean = np.searchsorted(top, depth) - 1, earth.vs_at(depth), earth.mean_vs(mean.depth)
    inside, width = np.mean((low[row] <= true) & (true <= high[row])), np.median((high - low)[row] / vs[row]) / 2
    return (
        inside,
        mean.low <= true_mean <= mean.high,
        width,
        abs(mean.velocity / true_mean - 1),
        bool(profile.slow_layer),
    )


def ranges(first=1000, count=30):
    """Earths of 28 slices, recorded by another solver with all their waves and noise, and inverted without their Vp."""
    for place, (kind, draw) in enumerate(KINDS.items()):
        scores = []
        for seed in range(first + 500 * place, first + 500 * place + count):
            try:
                scores.append(score(draw(seed), seed))
            except MintropError as error:
                print(f"  seed {seed} is refused: {error}")
        (inside, means, width, error, shown), worst = np.mean(scores, axis=0), np.max(scores, axis=0)[3]
        require_between("the mean error of the mean Vs in percent", 100 * error, 0, 15)
        print(
            f"{len(scores)} earths, {kind}: the range holds Vs at {inside:.0%} of "
            f"depths, on the worst {np.min(scores, axis=0)[0]:.0%}; half-width {width:.0%}; it holds the mean Vs on "
            f"{means:.0%}; error of the mean {error:.1%}, worst {worst:.1%}; slow layer reported on {shown:.0%}",
            flush=True,
        )


def hours():
    """Noise on 24 stations at 500 samples a second, against reading it with ObsPy and transforming it with SciPy."""
    positions = np.r_[np.arange(12) * 5.0, 1j * np.arange(1, 13) * 5.0]
    samples = noise(positions, 600, 0.002).astype(np.int32)
    for count in (1, 3):
        with tempfile.TemporaryDirectory() as name:
            folder, table = write_stations(Path(name) / "noise", np.tile(samples, 6 * count), positions, 0.002)

            def ours(folder=folder, table=table):
                project = add_stations(add_noise(Project(), [folder], Reading()).value, table, Reading()).value
                return noise_curve(project.surface_waves.noise)

            def baseline(folder=folder):
                for path in folder.iterdir():
                    scipy.fft.rfft(obspy.read(path)[0].data.reshape(-1, 8000).astype(float))

            curve, seconds = timed(ours)
            require_between("the error of the noise's curve in percent", 100 * curve_error(curve), 0, 6)
            tracemalloc.start()
            ours()
            peak = tracemalloc.get_traced_memory()[1] / 2**20
            tracemalloc.stop()
            print(f"{count} h: {seconds:.1f} s and {peak:.0f} MB; ObsPy and SciPy {timed(baseline)[1]:.1f} s")


def steady():
    """The change of the mean Vs and its range when the curve changes in its seventh digit, and in its third."""
    changes = []
    for seed in range(9000, 9018):
        earth = list(KINDS.values())[seed % 3](seed)
        found = modes(earth)
        curve = picked_curve(dispersion_image([record(found, x, SPREAD) for x in (-8, -16)], SurfaceWaveSettings()))
        jitter = np.random.default_rng(seed).normal(size=len(curve))
        moved = (replace(curve, velocity=curve.velocity * (1 + size * jitter)) for size in (0, 1e-7, 1e-3))
        means = np.array([invert(each)[0].mean[1:] for each in moved])
        require_between("the mean Vs over the true one", means[0, 0] / earth.mean_vs(curve.depth_reached()), 0.7, 1.3)
        changes.append(abs(means[1:] / means[0] - 1).max(axis=1))
    for size, each in zip(("1e-7", "1e-3"), np.transpose(changes), strict=True):
        print(f"A change of {size} in {len(each)} curves: median {np.median(each):.2%}, worst {each.max():.2%}")


if __name__ == "__main__":
    parts = {part.__name__: part for part in (speed, ranges, hours, steady)}
    for name in sys.argv[1:] or parts:
        parts[name]()
