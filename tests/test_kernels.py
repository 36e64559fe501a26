"""Compiled kernels: their cache, and the threads that run them."""

import os
import subprocess
import sys
import threading

import numpy as np
import pytest
import scipy.optimize

from mintrop.numerics import kernel_cache
from mintrop.numerics.fitting import nonnegative
from mintrop.numerics.kernels import on_all_cores

USE = """
import sys
from pathlib import Path
from mintrop.numerics import fitting, kernel_cache
import numpy as np
kernel_cache.SHIPPED = Path(sys.argv[1])
one = np.ones(1)
solved = fitting.solve([fitting.Equations(np.zeros((1, 1), int), 2 * one[None], 6 * one, one)], 1)[0]
print(round(solved[0]), len(fitting._add_equations.stats.cache_hits))
"""


def solved_and_loaded(cache, shipped, **settings):
    names = {name: value for name, value in os.environ.items() if not name.startswith("NUMBA")}
    command = [sys.executable, "-c", USE, shipped]
    return subprocess.check_output(command, env=names | {"NUMBA_CACHE_DIR": str(cache), **settings}, text=True).split()


@pytest.mark.skipif(kernel_cache.portable_target() is None, reason="this processor cannot run shipped kernels")
def test_a_new_user_loads_the_shipped_kernels_and_compiles_nothing(tmp_path):
    (shipped := tmp_path / "shipped").mkdir()
    name, features = kernel_cache.portable_target()
    assert solved_and_loaded(shipped, shipped, NUMBA_CPU_NAME=name, NUMBA_CPU_FEATURES=features) == ["3", "0"]
    assert solved_and_loaded(tmp_path / "new user", shipped) == ["3", "1"]


def test_kernels_are_known_by_their_text_and_not_their_place(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    sources = [tmp_path / name / "module.py" for name in ("old", "moved", "updated")]
    for source, text in zip(sources, "aab", strict=True):
        source.parent.mkdir()
        source.write_text(text)
    (folder := kernel_cache.root() / kernel_cache._name(str(sources[0]))).mkdir(parents=True)
    (folder / "module.f.nbi").touch()
    assert [kernel_cache.is_cached(str(source)) for source in sources] == [True, True, False]
    monkeypatch.setattr(kernel_cache, "_numba_version", lambda: "another")
    assert kernel_cache._name.__wrapped__(str(sources[0])) != folder.name


def test_work_on_all_cores_keeps_its_order_and_may_be_nested():
    assert on_all_cores(lambda n: sum(on_all_cores(lambda m: m * n, range(5))), range(9)) == list(range(0, 90, 10))


def test_work_does_not_wait_behind_a_long_task():
    release = threading.Event()
    long_task = threading.Thread(target=on_all_cores, args=(lambda _: release.wait(60), range(64)))
    long_task.start()
    try:
        assert on_all_cores(abs, [-1, -2, -3]) == [1, 2, 3]
        assert long_task.is_alive()
    finally:
        release.set()
        long_task.join()


def test_an_error_on_another_core_is_raised():
    with pytest.raises(ZeroDivisionError):
        on_all_cores(lambda n: 1 / n, [1, 0, 2])


def test_nonnegative_least_squares_are_scipys():
    random = np.random.default_rng(0)
    distances = np.sort(random.uniform(0.5, 200, (200, 16)))
    designs, times = (
        np.minimum(distances[:, :, None], distances[:, None]),
        distances**0.6 + random.normal(size=(200, 16)),
    )
    expected = np.array([scipy.optimize.nnls(*each)[0] for each in zip(designs, times, strict=True)])
    assert nonnegative(designs, times) == pytest.approx(expected, abs=1e-5)
