"""Ambient noise of plane waves, at the fundamental mode of the finite-element solver."""

from functools import cache

import numpy as np
import obspy

from ground_roll import modes, soil

DEEP = soil([0, 4, 12, 24], [150, 210, 290, 420], [320, 1500, 1500, 1700])
ELL = np.r_[np.arange(7) * 8.0, 1j * np.arange(1, 7) * 8.0]
"""Easting plus i times northing, in metres."""
START = obspy.UTCDateTime(2026, 5, 4, 10)


@cache
def fundamental():
    return modes(DEEP, 1)[0][:2]


def curve_error(curve):
    """The 90th percentile of the relative errors of a curve's points."""
    return np.percentile(abs(curve.velocity / np.interp(curve.frequency, *fundamental()) - 1), 90)


def noise(positions, seconds=320, interval=0.01, azimuths=None, late=0.0, seed=0, speed=1.0):
    """A row of samples per station, each of which starts so many seconds `late`.

    The waves come from all sides, or from these `azimuths` in degrees east of north.
    """
    random = np.random.default_rng(seed)
    frequency = np.fft.rfftfreq(round(seconds / interval), interval)
    k = 2 * np.pi * frequency / (speed * np.interp(frequency, *fundamental()))
    spectra = random.normal(size=(len(positions), len(frequency), 2)) @ [0.3, 0.3j]
    for _ in range(3):
        azimuth = np.radians(random.uniform(*(azimuths or (0, 360)), len(frequency)))
        ahead = np.outer(positions.real, np.sin(azimuth)) + np.outer(positions.imag, np.cos(azimuth))
        spectra += random.normal(size=(len(frequency), 2)) @ [1, 1j] * np.exp(1j * k * ahead)
    spectra *= frequency**2 * np.exp(-frequency / 4) * np.exp(2j * np.pi * frequency * np.reshape(late, (-1, 1)))
    return (1e4 * np.fft.irfft(spectra)).astype(np.float32)


def write_stations(folder, samples, positions=ELL, interval=0.01, late=0.0, kind="MSEED"):
    """Write a file per station into a folder, and their table beside it. Returns both paths."""
    folder.mkdir(exist_ok=True)
    for number, (row, delay) in enumerate(zip(samples, np.broadcast_to(late, len(samples)), strict=True)):
        header = {"station": f"S{number}", "channel": "HHZ", "delta": interval, "starttime": START + float(delay)}
        obspy.Trace(row, header).write(str(folder / f"{number}.{kind.lower()}"), kind)
    rows = [f"S{number},{at.real + 5e5},{at.imag + 4e6}" for number, at in enumerate(positions)]
    (table := folder.parent / "stations.csv").write_text("\n".join(["station,easting_m,northing_m", *rows]))
    return folder, table
