"""Known earths, and surveys over them."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np

from mintrop.layered.model.layers import Interface, Layer, LayeredModel
from mintrop.layered.rays.tracing import trace
from mintrop.survey.picks import Picks

DATA = Path(__file__).parent / "data"


def known_model(name):
    layers = json.loads((DATA / name / "truth.json").read_text("utf-8"))["layers"]
    return LayeredModel(
        tuple(
            Layer(
                Interface(layer["top"]["x_m"], layer["top"]["elevation_m"]),
                tuple(map(float, layer["velocity_m_s"])),
                tuple(map(float, layer["contacts_x_m"])),
            )
            for layer in layers
        )
    )


def known_picks(name):
    """Picks that an independent solver computed for `known_model(name)`."""
    shot_x, shot_z, receiver_x, receiver_z, time, error = np.loadtxt(
        DATA / name / "picks.csv", delimiter=",", skiprows=1, unpack=True
    )
    return Picks(shot_x, receiver_x, time / 1e3, shot_z, receiver_z, error / 1e3)


def flat_model(velocities, thicknesses):
    tops = -np.cumsum([0.0, *thicknesses])
    return LayeredModel(tuple(Layer(Interface([0.0], [z]), (float(v),)) for z, v in zip(tops, velocities, strict=True)))


def flat_times(velocities, thicknesses, distance):
    """First arrivals over flat layers, by the intercept-time formula."""
    slowness = 1 / np.array(velocities, dtype=float)
    branches = [
        distance * s + 2 * np.sum(np.array(thicknesses[:n]) * np.sqrt(slowness[:n] ** 2 - s**2))
        for n, s in enumerate(slowness)
        if (slowness[:n] > s).all()
    ]
    return np.min(branches, axis=0)


def survey(shots, receivers, model=None):
    """Every shot into every receiver, with no times yet."""
    shot_x, receiver_x = (a.ravel() for a in np.meshgrid(shots, receivers, indexing="ij"))
    if model is None:
        return Picks(shot_x, receiver_x, 0.0)
    return Picks(shot_x, receiver_x, 0.0, model.ground.at(shot_x), model.ground.at(receiver_x))


def random_model(seed, layers, length=120.0):
    """Undulating layers under gentle topography, each thick enough to give first arrivals."""
    rng = np.random.default_rng(seed)
    x = np.arange(-0.5 * length, 1.5 * length, 1.0)

    def waves(height):
        return sum(
            height * rng.uniform(0.3, 0.7) * np.sin(2 * np.pi * x / rng.uniform(*band) + rng.uniform(0, 7))
            for band in ((90, 160), (35, 70))
        )

    ground = 100 + waves(1.2)
    thickness = [rng.uniform(5, 10)] if layers == 2 else [rng.uniform(2.5, 4), rng.uniform(8, 12)]
    velocity = [rng.uniform(350, 750), rng.uniform(2000, 3800)]
    if layers == 3:
        velocity = [rng.uniform(330, 550), rng.uniform(1200, 1800), rng.uniform(3300, 4800)]
    tops = [ground]
    for usual in thickness:
        tops.append(tops[-1] - usual - waves(0.25 * usual))
    return LayeredModel(tuple(Layer(Interface(x, z), (v,)) for z, v in zip(tops, velocity, strict=True)))


def with_weak_zone(model, seed):
    """The last layer is 25 to 50 % slower over 15 to 35 m."""
    rng, speed = np.random.default_rng(seed + 1000), model.layers[-1].velocities[0]
    left, slow = rng.uniform(20, 65), speed * rng.uniform(0.5, 0.75)
    return model.with_layer(
        len(model.layers) - 1, velocities=(speed, slow, speed), contacts=(left, left + rng.uniform(15, 35))
    )


def depth_error(found, true, x):
    """Mean absolute depth error over mean depth, on the worst refractor."""
    found, true = found.depths(x)[1:], true.depths(x)[1:]
    return float((abs(found - true).mean(axis=1) / true.mean(axis=1)).max())


def noisy_picks(model, seed, noise=0.0005):
    """Eleven shots into 48 geophones."""
    pairs = survey(np.r_[-30, np.arange(-1.25, 120, 15), 147.5], np.arange(0.0, 120, 2.5), model)
    time = trace(model, pairs).time + np.random.default_rng(seed).normal(0, noise, len(pairs))
    return replace(pairs, time=time, error=np.full(len(pairs), noise))


def nearly_two_layers():
    """Three layers, whose times are bent by as much as the middle one gains, as real ground bends them."""
    pairs = survey(np.r_[-20, np.linspace(-1.5, 70.5, 5), 89], np.arange(0.0, 70, 3))
    bend = 0.0014 * np.sin(pairs.shot_x + pairs.receiver_x / 3) * (pairs.distance > 10)
    noise = np.random.default_rng(0).normal(0, 2e-4, len(pairs))
    return replace(pairs, time=flat_times([400, 1100, 3000], [3, 7], pairs.distance) + bend + noise)
