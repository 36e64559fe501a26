"""The demo line: synthetic hammer records over a known earth."""

from pathlib import Path

import numpy as np

from mintrop.formats.records.seg2 import write_seg2
from mintrop.layered.model import Interface, Layer, LayeredModel
from mintrop.layered.rays import trace
from mintrop.numerics.arrays import Floats
from mintrop.survey.errors import MintropError
from mintrop.survey.picks import Picks
from mintrop.survey.records import Gather
from mintrop.survey.speeds import SOUND

RECEIVERS = np.linspace(0, 117.5, 48)
SHOTS = np.r_[-35.0, -1.25 + 15 * np.arange(9), 152.5]
DEAD_CHANNEL = 31
INTERVAL, PRE_TRIGGER, DURATION = 0.00025, 0.02, 0.4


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
    for number, x in enumerate(shots, 1):
        shot_x, shot_z, receiver_z = (
            np.full(len(receivers), x),
            earth.ground.at(np.full(len(receivers), x)),
            earth.ground.at(receivers),
        )
        samples = (
            _record(earth, Picks(shot_x, receivers, 0 * receivers, shot_z, receiver_z), random) * coupling[:, None]
        )
        start, rows = np.full(len(receivers), -PRE_TRIGGER), np.arange(len(receivers))
        gather = Gather(
            samples.astype(np.float32), INTERVAL, start, shot_x, shot_z, receivers, receiver_z, rows, rows < 0
        )
        write_seg2(folder / f"shot_{number:02}.sg2", gather, note="Synthetic record made by Mintrop")


def _pulse(time: Floats, onset: Floats, frequency: Floats, cycles: float) -> Floats:
    """A causal wavelet on each trace, which dies away over about this many cycles."""
    phase = np.maximum(time - onset[:, None], 0) * frequency[:, None]
    return np.sin(2 * np.pi * phase) * np.sqrt(phase) * np.exp(-2.5 * phase / cycles) * 3 / np.sqrt(cycles)


def _record(earth: LayeredModel, pairs: Picks, random: np.random.Generator) -> Floats:
    """Direct and head waves, ground roll, air wave and noise, in millivolts."""
    distance, branches = pairs.distance + 0.5, range(1, len(earth.layers) + 1)
    first = trace(earth, pairs).time
    time = np.arange(-PRE_TRIGGER, max(DURATION, 3 * first.max()), INTERVAL)
    frequency = 55 + 45 * np.exp(-distance / 40)
    samples = np.zeros((len(pairs), len(time)))
    for number in branches:
        rays = trace(earth, pairs, layers=np.full(len(pairs), number))
        softness = max(earth.layers[number - 1].velocities) / earth.layers[number - 1].velocity_at(pairs.receiver_x)
        size = (rays.layer == number) * (90 if number == 1 else 60 * softness) * distance**-1.5
        samples -= size[:, None] * _pulse(time, rays.time, frequency, 1.6)
    slowest = min(earth.layers[0].velocities)
    for share, tone, size in ((0.62, 22.0, 14), (0.5, 32.0, 20), (0.42, 45.0, 12)):
        roll = _pulse(time, distance / (share * slowest), np.full(len(pairs), tone), 2.5)
        samples += (size * distance**-0.8 * np.exp(-distance * tone / 4000))[:, None] * roll
    air = _pulse(time, np.maximum(distance / SOUND, first), np.full(len(pairs), 240.0), 1.5)
    samples = random.lognormal(0, 0.2) * (samples + (3 / distance)[:, None] * air)
    tones = np.fft.rfftfreq(len(time), INTERVAL)
    noise = np.fft.irfft(np.fft.rfft(random.normal(size=samples.shape)) / (1 + (tones / 150) ** 2), len(time))
    return samples + 0.0016 * random.lognormal(0, 0.3, (len(pairs), 1)) * noise / noise.std()
