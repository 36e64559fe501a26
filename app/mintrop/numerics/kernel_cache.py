"""Where compiled kernels are kept: in the user's cache, which starts from those that came with the installation."""

import hashlib
import inspect
import os
import platform
import shutil
import sys
import tempfile
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, Self

import platformdirs

from mintrop import __version__

SHIPPED = Path(sys.prefix) / "share" / "mintrop" / "kernels"
"""Kernels that `run.py` or the build of the bundle compiled, for the processor of `portable_target`."""

_X86_FEATURES = ("avx", "avx2", "bmi", "bmi2", "f16c", "fma", "lzcnt", "movbe", "popcnt", "xsave")
_OTHER_LOCATORS = "UserProvidedCacheLocator,InTreeCacheLocator,UserWideCacheLocator,IPythonCacheLocator"
_OWN_PACKAGES = ("mintrop", "disba")


def root() -> Path:
    """The user's cache of kernels."""
    return Path(os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_path("mintrop") / "kernels")


@cache
def portable_target() -> tuple[str, str] | None:
    """The name and features of a processor that nearly every computer of this kind can stand for, if this one can."""
    if platform.machine().lower() not in ("x86_64", "amd64"):
        return "generic", ""
    from llvmlite.binding import get_host_cpu_features

    has = get_host_cpu_features()
    return ("x86-64-v3", "") if all(map(has.get, _X86_FEATURES)) else None


@cache
def _name(source: str) -> str:
    """A module's kernels are known by its text, so that they outlive a move and never an update."""
    digest = hashlib.sha256(Path(source).read_bytes() + __version__.encode()).hexdigest()
    return f"{Path(source).stem}-{digest[:16]}"


def is_cached(source: str) -> bool:
    """Whether the kernels of the module in this file have been compiled."""
    try:
        return any((root() / _name(source)).glob("*.nbi")) or _is_shipped(source)
    except OSError:
        return False


def _is_shipped(source: str) -> bool:
    return (SHIPPED / _name(source)).is_dir() and portable_target() is not None


def configure(config: Any) -> None:
    """Have Numba use this cache. Unless the user names a processor, it compiles for that of the shipped kernels."""
    settings = {"CACHE_LOCATOR_CLASSES": f"{__name__}.Locator,{config.CACHE_LOCATOR_CLASSES or _OTHER_LOCATORS}"}
    if SHIPPED.is_dir() and config.CPU_NAME is None and (target := portable_target()):
        settings["CPU_NAME"], settings["CPU_FEATURES"] = target
    for name, value in settings.items():
        os.environ[f"NUMBA_{name}"] = value  # Numba reads its settings from there again at each compilation
        setattr(config, name, value)


class Locator:
    """Tells Numba the folder of one function's compiled code."""

    def __init__(self, source: str, line: int, folder: Path) -> None:
        self._py_file, self._line, self._folder = source, line, folder

    @classmethod
    def from_function(cls, function: Callable[..., Any], source: str) -> Self | None:
        """None for a function of a library that Mintrop does not use, and if the cache cannot be written."""
        if function.__module__.partition(".")[0] not in _OWN_PACKAGES:
            return None
        try:
            locator = cls(source, function.__code__.co_firstlineno, root() / _name(inspect.getfile(function)))
            locator.ensure_cache_path()
        except OSError:
            return None
        return locator

    def ensure_cache_path(self) -> None:
        """Make the folder, as a copy of the shipped one if there is that."""
        root().mkdir(parents=True, exist_ok=True)
        if not self._folder.exists() and _is_shipped(self._py_file):
            with tempfile.TemporaryDirectory(dir=root()) as aside:
                copy = shutil.copytree(SHIPPED / self._folder.name, Path(aside, "copy"), copy_function=shutil.copyfile)
                copy.chmod(0o755)
                with suppress(OSError):  # another process was quicker
                    copy.rename(self._folder)
        self._folder.mkdir(exist_ok=True)
        if not os.access(self._folder, os.W_OK):
            raise PermissionError(self._folder)

    def get_cache_path(self) -> str:
        return str(self._folder)

    def get_source_stamp(self) -> str:
        return self._folder.name

    def get_disambiguator(self) -> str:
        return str(self._line)
