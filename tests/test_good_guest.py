"""Mintrop changes nothing for the rest of the process, and takes nothing from it into its figures."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import matplotlib as mpl
import pytest
import threadpoolctl

import mintrop
from earths import DATA, known_picks
from mintrop.numerics.kernels import serial_algebra

SETTINGS = """
import os, sys, warnings
import matplotlib, numba, numpy, scipy.linalg, threadpoolctl
from matplotlib import font_manager

def settings():
    config = {name: value for name, value in vars(numba.config).items() if name.isupper()}
    fonts = [font.fname for font in font_manager.fontManager.ttflist]
    threads = [each["num_threads"] for each in threadpoolctl.threadpool_info()]
    return config, dict(os.environ), dict.copy(matplotlib.rcParams), fonts, threads, numpy.geterr()

settings()  # where there is a display, reading Matplotlib's settings loads Qt
before = settings()
import mintrop
from mintrop.surface_waves.forward import phase_velocities

warnings.simplefilter("ignore")
mintrop.section(mintrop.read_picks(sys.argv[1])).write(sys.argv[2])
print(round(phase_velocities(numpy.array([9.0]), numpy.array([0.0, 5]), numpy.array([200.0, 400]), None)[0]))
print([old == new for old, new in zip(before, settings())].count(False))
"""


def test_importing_and_calling_leave_the_settings_of_other_libraries(tmp_path):
    command = [sys.executable, "-c", SETTINGS, DATA / "dipping_bed" / "picks.csv", tmp_path / "a.png"]
    velocity, changed = subprocess.check_output(command, text=True).split()
    assert 200 < int(velocity) < 400 and changed == "0"


def test_calls_that_overlap_leave_the_thread_limits_as_they_were():
    def limits():
        return {each["num_threads"] for each in threadpoolctl.threadpool_info() if each["user_api"] == "blas"}

    def set_limit(count):
        with ThreadPoolExecutor(1) as other:
            other.submit(threadpoolctl.threadpool_limits, count, "blas").result()

    with serial_algebra():  # loads the libraries
        pass
    before = max(limits())
    set_limit(2)
    first = serial_algebra()
    with ThreadPoolExecutor(1) as worker:
        worker.submit(first.__enter__).result()
        with serial_algebra():
            worker.submit(first.__exit__, None, None, None).result()
            during = limits()
        after = limits()
    set_limit(before)
    assert (during, after) == ({1}, {2})


@pytest.mark.filterwarnings("ignore::mintrop.MintropWarning")
def test_a_users_settings_of_matplotlib_do_not_reach_a_figure(tmp_path):
    section = mintrop.section(known_picks("dipping_bed"), method="time-term")
    section.write(tmp_path / "plain.png")
    own = {"savefig.bbox": "tight", "figure.autolayout": True, "lines.linewidth": 6, "axes.grid": True}
    with mpl.rc_context(own | {"axes.facecolor": "black", "xtick.labelsize": 30}):
        section.write(tmp_path / "own.png")
        assert mpl.rcParams["savefig.bbox"] == "tight"
    assert (tmp_path / "own.png").read_bytes() == (tmp_path / "plain.png").read_bytes()
