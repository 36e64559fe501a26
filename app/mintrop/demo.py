"""The demo line: synthetic hammer records over a known earth."""

from collections.abc import Callable
from pathlib import Path

import numpy as np

from mintrop.formats.records.seg2 import write_seg2
from mintrop.layered.model.layers import Interface, Layer, LayeredModel
from mintrop.layered.rays.tracing import trace
from mintrop.numerics.arrays import Floats
from mintrop.surface_waves.forward import PWaves, phase_velocities
from mintrop.survey.errors import MintropError
from mintrop.survey.picks import Picks
from mintrop.survey.records import Gather
from mintrop.survey.speeds import SOUND

RECEIVERS = np.linspace(0, 117.5, 48)
SHOTS = np.r_[-35.0, -1.25 + 15 * np.arange(9), 152.5]
DEAD_CHANNEL = 31
INTERVAL = 0.00025
PRE_TRIGGER = 0.02
DURATION = 0.9
TONES, DAMPING = np.geomspace(2, 200, 90), 0.025
"""The frequencies in Hz at which the ground roll's velocity is computed, and its damping ratio."""


def demo_earth() -> LayeredModel:
    """Soil and weathered rock on a slope, over bedrock with a hollow and a weak zone under it."""
    x = np.arange(-50.0, 170.1, 2.5)
    ground = 212 - 0.03 * x + 1.1 * np.sin(x / 17)
    weathered = ground - 3.2 - 0.7 * np.sin(x / 11 + 1)
    bedrock = 199.5 - 0.02 * x + 0.8 * np.sin(x / 23) - 3.5 * np.exp(-(((x - 68) / 17) ** 2))
    return LayeredModel(
        (
            Layer(Interface(x, ground.round(2)), (450.0,)),
            Layer(Interface(x, weathered), (1500.0,)),
            Layer(Interface(x, bedrock), (4000.0, 2500.0, 4000.0), (55.0, 80.0)),
        )
    )


def write_demo(folder: Path) -> None:
    """Write the demo line's records, as SEG-2 files."""
    write_line(folder, demo_earth(), SHOTS, RECEIVERS, dead=DEAD_CHANNEL - 1)


def write_line(folder: Path, earth: LayeredModel, shots: Floats, receivers: Floats, dead: int | None = None) -> None:
    """Write a record for each shot over `earth`. The same arguments give the same files."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise MintropError(f"The folder {folder} cannot be made: {error.strerror}.") from error
    random = np.random.default_rng(1919)
    coupling = random.lognormal(0, 0.1, len(receivers)) * (np.arange(len(receivers)) != dead)
    roll = phase_delays(earth, min(shots.min(), receivers.min()), max(shots.max(), receivers.max()))
    for number, x in enumerate(shots, 1):
        shot_x = np.full(len(receivers), x)
        shot_z = earth.ground.at(np.full(len(receivers), x))
        receiver_z = earth.ground.at(receivers)
        samples = (
            _record(earth, roll, Picks(shot_x, receivers, 0 * receivers, shot_z, receiver_z), random)
            * coupling[:, None]
        )
        start = np.full(len(receivers), -PRE_TRIGGER)
        rows = np.arange(len(receivers))
        gather = Gather(
            samples.astype(np.float32), INTERVAL, start, shot_x, shot_z, receivers, receiver_z, rows, rows < 0
        )
        write_seg2(folder / f"shot_{number:02}.sg2", gather, note="Synthetic record made by Mintrop")


def _pulse(time: Floats, onset: Floats, frequency: Floats, cycles: float) -> Floats:
    """A causal wavelet on each trace, which dies away over about this many cycles."""
    phase = np.maximum(time - onset[:, None], 0) * frequency[:, None]
    return np.sin(2 * np.pi * phase) * np.sqrt(phase) * np.exp(-2.5 * phase / cycles) * 3 / np.sqrt(cycles)


def shear_velocity(vp: Floats) -> Floats:
    """The Vs that goes with each Vp: in dry soil, in saturated ground, where Vp is mostly the water's, and in rock."""
    return vp / np.interp(vp, (800, 1400, 1900, 3000), (2.1, 3.8, 3.4, 2.2))


def phase_delays(earth: LayeredModel, low: float, high: float) -> Callable[[Floats], Floats]:
    """A function that gives the time for a crest of each of `TONES` to reach positions from the start of the line.

    At each place it has the velocity of the fundamental Rayleigh mode in flat layers like those under it.
    """
    x = np.linspace(low, high, 40)
    slowness = []
    for top, vp in zip(earth.depths(x).T, earth.velocities(x).T, strict=True):
        vs = shear_velocity(vp)
        vs[-1] = max(vs[-1], 1.05 * vs[:-1].max(initial=0))
        found = phase_velocities(TONES, top, vs, PWaves(top, vp, 1.5), step=0.01)
        slowness.append(1 / np.nan_to_num(found, nan=0.92 * vs[-1]))
    delays = np.cumsum(np.add(slowness[1:], slowness[:-1]) / 2 * np.diff(x)[:, None], axis=0)
    return lambda at: np.transpose([np.interp(at, x, np.append(0, delay)) for delay in delays.T])


def _ground_roll(delays: Callable[[Floats], Floats], pairs: Picks, time: Floats, first: Floats) -> Floats:
    """A hammer's pulse, dispersed and damped. What would come with the first arrival or before it is faded out."""
    size = 4 * len(time)
    distance = pairs.distance[:, None] + 0.5
    tones = np.fft.rfftfreq(size, INTERVAL)
    delay = np.array([np.interp(tones, TONES, row) for row in abs(delays(pairs.receiver_x) - delays(pairs.shot_x))])
    pulse = (1j * tones / 25) ** 2 / (1 + 1j * tones / 25) ** 5 * (tones < TONES[-1])
    spectra = pulse * np.exp(-2 * np.pi * tones * (1j * (delay + PRE_TRIGGER) + DAMPING * delay))
    waves = np.fft.irfft(spectra, size)[:, : len(time)] / abs(np.fft.irfft(pulse, size)).max()
    return 24 * distance**-0.7 * waves * np.clip((time - first[:, None] - 0.012) / 0.012, 0, 1) ** 2


def _record(earth: LayeredModel, roll: Callable[[Floats], Floats], pairs: Picks, random: np.random.Generator) -> Floats:
    """Direct and head waves, ground roll, air wave and noise, in millivolts."""
    distance = pairs.distance + 0.5
    branches = range(1, len(earth.layers) + 1)
    first = trace(earth, pairs).time
    time = np.arange(-PRE_TRIGGER, max(DURATION, 3 * first.max()), INTERVAL)
    frequency = 55 + 45 * np.exp(-distance / 40)
    samples = np.zeros((len(pairs), len(time)))
    for number in branches:
        rays = trace(earth, pairs, layers=np.full(len(pairs), number))
        softness = max(earth.layers[number - 1].velocities) / earth.layers[number - 1].velocity_at(pairs.receiver_x)
        size = (rays.layer == number) * (90 if number == 1 else 60 * softness) * distance**-1.5
        samples -= size[:, None] * _pulse(time, rays.time, frequency, 1.6)
    samples += _ground_roll(roll, pairs, time, first)
    air = _pulse(time, np.maximum(distance / SOUND, first), np.full(len(pairs), 240.0), 1.5)
    samples = random.lognormal(0, 0.2) * (samples + (3 / distance)[:, None] * air)
    tones = np.fft.rfftfreq(len(time), INTERVAL)
    noise = np.fft.irfft(np.fft.rfft(random.normal(size=samples.shape)) / (1 + (tones / 150) ** 2), len(time))
    return samples + 0.0016 * random.lognormal(0, 0.3, (len(pairs), 1)) * noise / noise.std()
