"""Surface waves from a solver that shares nothing with the product: finite elements in depth (Lysmer, 1970)."""

from typing import NamedTuple

import numpy as np
import scipy.linalg
import scipy.special

from mintrop.formats.records.seg2 import write_seg2
from mintrop.survey.records import Gather


class Soil(NamedTuple):
    """Thin layers under the depths `top`, the last without a base."""

    top: np.ndarray
    vs: np.ndarray
    vp: np.ndarray
    density: np.ndarray

    def vs_at(self, depth):
        return self.vs[np.searchsorted(self.top, depth, "right") - 1]

    def mean_vs(self, depth):
        return depth / (np.diff(np.minimum(self.top, depth), append=depth) / self.vs).sum()


def soil(top, vs, vp):
    return Soil(*(np.array(each, float) for each in (top, vs, vp)), np.full(len(top), 1900.0))


def random_soil(seed, slow_layer=False):
    """Two to four beds that stiffen with depth and vary from slice to slice, and mostly a water table."""
    random = np.random.default_rng(seed)
    top = np.append(0, np.geomspace(0.3, 40, 27))
    beds = np.sort(random.uniform(1.5, 18, random.integers(1, 4)))
    bed = np.searchsorted(beds, top)
    vs = random.uniform(110, 260) * np.cumprod(np.append(1, random.uniform(1.15, 1.8, len(beds))))[bed]
    vs *= (1 + top / 3) ** random.uniform(0, 0.15) * random.lognormal(0, 0.04, len(top))
    if slow_layer:
        start = random.uniform(2.5, 5)
        inside = (top > start) & (top < start + random.uniform(3, 6))
        vs[inside] = random.uniform(0.55, 0.7) * vs[top <= start][-1]
    vs[-1] = vs.max()
    vp = vs * random.uniform(1.7, 3.0, len(beds) + 1)[bed]
    wet = top > (random.uniform(1, 15) if random.random() < 0.7 else np.inf)
    return Soil(top, vs, np.where(wet, np.maximum(vp, 1500), vp), random.uniform(1700, 2100, len(beds) + 1)[bed])


def soil_on_rock(seed):
    """Soil that stiffens with depth, on rock 3 to 14 m down that is 2.2 to 5 times as fast."""
    random, top = np.random.default_rng(seed), np.append(0, np.geomspace(0.3, 40, 27))
    rock = top > (depth := random.uniform(3, 14))
    vs = random.uniform(110, 260) * (1 + top / 2) ** random.uniform(0, 0.25)
    vs[rock] = vs[~rock][-1] * random.uniform(2.2, 5) * (1 + (top[rock] - depth) / 10) ** 0.15
    vs *= random.lognormal(0, 0.04, len(top))
    vs[-1] = vs.max()
    vp = vs * np.where(rock, 1.9, random.uniform(1.7, 3))
    wet = top > (random.uniform(1, 10) if random.random() < 0.5 else np.inf)
    return Soil(top, vs, np.where(wet, np.maximum(vp, 1500), vp), np.where(rock, 2300.0, 1850.0))


def _products(points, h):
    """The integrals over a quadratic element of shape by shape, shape by slope and slope by slope."""
    place, weight = np.polynomial.legendre.leggauss(points)
    shape = np.array([place * (place - 1) / 2, 1 - place**2, place * (place + 1) / 2])
    slope = np.array([place - 0.5, -2 * place, place + 0.5])
    return shape * weight @ shape.T * h / 2, shape * weight @ slope.T, slope * weight @ slope.T * 2 / h


def _matrices(earth, edges):
    """The stiffness by the square of the wavenumber, by the wavenumber and by one, and the mass.

    The unknowns are the horizontal and then the vertical motion of each node above a rigid base.
    """
    edges = np.unique(np.r_[earth.top, 0, edges])
    edges = edges[np.append(True, np.diff(edges) > 0.02) | np.isin(edges, earth.top)]
    layer, size = np.searchsorted(earth.top, (edges[1:] + edges[:-1]) / 2) - 1, 2 * len(edges) - 1
    by_k2, by_k, by_1, mass = np.zeros((4, 2, size, 2, size))
    for element, (h, at) in enumerate(zip(np.diff(edges), layer, strict=True)):
        rho, own = earth.density[at], slice(2 * element, 2 * element + 3)
        mu = rho * earth.vs[at] ** 2
        nn, nd, dd = _products(3, h)
        lame = [(rho * earth.vp[at] ** 2 - 2 * mu) * each for each in _products(2, h)]  # with 3, wet soil would lock
        by_k2[0, own, 0, own] += lame[0] + 2 * mu * nn
        by_k2[1, own, 1, own] += mu * nn
        by_1[0, own, 0, own] += mu * dd
        by_1[1, own, 1, own] += lame[2] + 2 * mu * dd
        by_k[0, own, 1, own] += lame[1] - mu * nd.T
        by_k[1, own, 0, own] += lame[1].T - mu * nd
        mass[0, own, 0, own] += rho * nn
        mass[1, own, 1, own] += rho * nn
    return tuple(m[:, :-1, :, :-1].reshape(2 * size - 2, -1) for m in (by_k2, by_k, by_1, mass))


def modes(earth, count=4):
    """For each mode: frequencies, phase velocities, and its vertical response at the surface to a vertical force."""
    by_k2, by_k, by_1, mass = _matrices(earth, np.r_[np.geomspace(0.15, 400, 34), np.arange(1.0, 16)])
    ks, found = 2 * np.pi / np.geomspace(250, 1.2, 90), []
    for k in ks:
        squares, vectors = scipy.linalg.eigh(k * k * by_k2 + k * by_k + by_1, mass, subset_by_index=(0, count - 1))
        group = ((2 * k * by_k2 + by_k) @ vectors * vectors).sum(axis=0) / (2 * np.sqrt(squares))
        omega = np.sqrt(squares)
        found.append((omega / (2 * np.pi), omega / k, vectors[len(mass) // 2] ** 2 * k / (omega * abs(group))))
    every = np.transpose(found, (2, 1, 0))
    return [mode[:, mode[1] < 0.99 * earth.vs[-1]] for mode in every]


def record(found, shot_x, receivers, seed=0, duration=1.5, noise=0.02, interval=0.001):
    """A hammer's record of these modes, with damping, uneven coupling and noise."""
    random, count, offset = np.random.default_rng(seed), round(duration / interval), abs(receivers - shot_x)[:, None]
    frequency = np.fft.rfftfreq(8192, interval)
    spectra = np.zeros((len(receivers), len(frequency)), complex)
    for own, velocity, response in (mode for mode in found if mode.shape[1] > 1):
        k = 2 * np.pi * np.interp(frequency, own, own / velocity)
        spectra += np.interp(frequency, own, response, 0, 0) * np.exp(-(1j + 0.02) * k * offset) / np.sqrt(k * offset)
    spectra *= (1j * frequency / 20) ** 2 / (1 + 1j * frequency / 20) ** 4
    return _recorded(np.fft.irfft(spectra)[:, :count], interval, shot_x, receivers, noise, random)


def _recorded(samples, interval, shot_x, receivers, noise, random):
    samples = samples * random.lognormal(0, 0.2, (len(receivers), 1))
    samples += noise * abs(samples).max(axis=1).min() * random.normal(size=samples.shape)
    zeros, rows = 0.0 * receivers, np.arange(len(receivers))
    samples = (samples / abs(samples).max()).astype(np.float32)
    return Gather(samples, interval, zeros, zeros + shot_x, zeros, receivers, zeros, rows, rows < 0)


def whole_records(earth, shots, receivers, seed=0, noise=0.02, tone=20.0):
    """Records of 1 s with every wave from a point force: the near field, leaking modes and body waves too.

    Each wavenumber k rings in all modes of the mesh, with 2 % of damping, and the Hankel transform over k adds them up.
    """
    by_k2, by_k, by_1, mass = _matrices(earth, np.r_[np.geomspace(0.4, 500, 22), np.arange(2.0, 20, 2)])
    whiten = np.linalg.inv(np.linalg.cholesky(mass))
    by_k2, by_k, by_1 = (whiten @ each @ whiten.T for each in (by_k2, by_k, by_1))
    ks, frequency = np.arange(0.004, 5.0, 0.008), np.fft.rfftfreq(2048, 0.001)
    omega, responses = 2 * np.pi * frequency[frequency < 110] - 2j, []  # the imaginary part keeps late waves out
    for k in ks:
        squares, vectors = np.linalg.eigh(k * k * by_k2 + k * by_k + by_1)
        responses.append((whiten[:, len(mass) // 2] @ vectors) ** 2 @ (1 / (squares[:, None] * (1 + 0.04j) - omega**2)))
    pulse = (1j * omega / (2 * np.pi * tone)) ** 2 / (1 + 1j * omega / (2 * np.pi * tone)) ** 4
    responses = np.array(responses) * (ks * np.cos(np.pi * ks / 10) ** 2)[:, None] * pulse
    responses *= np.cos(np.pi / 2 * omega.real / omega.real[-1])
    random, records = np.random.default_rng(seed), []
    for x in shots:
        spectra = scipy.special.j0(np.outer(abs(receivers - x), ks)) @ responses
        samples = np.fft.irfft(spectra, 2048)[:, :1000] * np.exp(0.002 * np.arange(1000))
        records.append(_recorded(samples, 0.001, x, receivers, noise, random))
    return records


STIFFENING = soil([0, 3, 8, 15], [140, 200, 280, 420], [300, 1500, 1500, 1700])
WITH_SLOW_LAYER = soil([0, 2, 6, 14], [110, 240, 160, 450], [400, 1000, 1450, 1500])
SPREAD = np.arange(24) * 2.0


def write_spread(folder, earth, shots=(-8.0, 54.0), receivers=SPREAD, name="shot", **how):
    """Write a SEG-2 record for each shot, and return the folder."""
    folder.mkdir(exist_ok=True)
    found = modes(earth)
    for seed, x in enumerate(shots):
        write_seg2(folder / f"{name}_{seed}.sg2", record(found, x, receivers, seed, **how))
    return folder
