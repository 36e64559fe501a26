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
from importlib.metadata import version
from pathlib import Path
from typing import Any

import platformdirs

from mintrop import __version__

SHIPPED = Path(sys.prefix) / "share" / "mintrop" / "kernels"
"""Kernels that `run.py` or the build of the bundle compiled, for the processor of `portable_target`."""

_X86_FEATURES = ("avx", "avx2", "bmi", "bmi2", "f16c", "fma", "lzcnt", "movbe", "popcnt", "xsave")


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
    """A module's kernels are known by its text, so that they outlive a move and never an update.

    That holds for an update of Numba too, which cannot load another version's code.
    """
    digest = hashlib.sha256(Path(source).read_bytes() + f"{__version__} {_numba_version()}".encode()).hexdigest()
    return f"{Path(source).stem}-{digest[:16]}"


@cache
def _numba_version() -> str:
    return version("numba")


def is_cached(source: str) -> bool:
    """Whether the kernels of the module in this file have been compiled."""
    try:
        return any((root() / _name(source)).glob("*.nbi")) or _is_shipped(source)
    except OSError:
        return False


def _is_shipped(source: str) -> bool:
    return (SHIPPED / _name(source)).is_dir() and portable_target() is not None


def attach(dispatcher: Any) -> None:
    """Have one of Numba's functions keep its code in this cache. Without a folder to write to, it has no cache.

    Numba's own settings stay as they are, since the rest of the process may use it too.
    """
    with suppress(OSError):
        dispatcher._cache = _cache_class()(dispatcher.py_func)


@cache
def _cache_class() -> Any:
    from numba.core import caching

    class Folder(caching.CompileResultCacheImpl):
        def __init__(self, function: Callable[..., Any]) -> None:
            source = inspect.getfile(function)
            self._lineno = function.__code__.co_firstlineno
            self._locator = _Locator(source, self._lineno, root() / _name(source))
            self._locator.ensure_cache_path()
            name = f"{Path(source).stem}.{function.__qualname__}"
            self._filename_base = self.get_filename_base(name, getattr(sys, "abiflags", ""))

    class Cache(caching.FunctionCache):
        _impl_class = Folder

        def _load_overload(self, signature: Any, context: Any) -> Any:
            """The code for this processor, or else that which was shipped for any processor of its kind."""
            if (own := super()._load_overload(signature, context)) is not None or not (target := portable_target()):
                return own
            signature, (system, *_), *rest = self._index_key(signature, context.codegen())
            shipped = self._cache_file.load((signature, (system, *target), *rest))
            return None if shipped is None else self._impl.rebuild(context, shipped)

    return Cache


class _Locator:
    """Tells Numba the folder of one function's compiled code."""

    def __init__(self, source: str, line: int, folder: Path) -> None:
        self._py_file = source
        self._line = line
        self._folder = folder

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
