"""Numba kernels, compiled once into a per-user cache, and the thread pool that runs them."""

import os
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar

import numba
import platformdirs

Function = TypeVar("Function", bound=Callable[..., Any])
Item = TypeVar("Item")
Result = TypeVar("Result")

if not numba.config.CACHE_DIR:
    numba.config.CACHE_DIR = os.environ["NUMBA_CACHE_DIR"] = str(platformdirs.user_cache_path("mintrop") / "kernels")

CORES = os.cpu_count() or 1
_POOL = ThreadPoolExecutor(CORES, thread_name_prefix="kernel")


def kernel(function: Function) -> Function:
    """Compile `function` on first use. It releases the GIL, so threads can run it side by side.

    Numba notices a change only in a kernel's own file, so a kernel calls only kernels of the same file.
    """
    return numba.njit(cache=True, nogil=True, error_model="numpy")(function)


def inlined(function: Function) -> Function:
    """A small step of a kernel, compiled into its callers so that passing arrays to it costs nothing."""
    return numba.njit(inline="always", error_model="numpy")(function)


def on_all_cores(function: Callable[[Item], Result], items: Iterable[Item]) -> list[Result]:
    """`function` of each item, in order. It must not call `on_all_cores` itself."""
    return list(_POOL.map(function, items))
