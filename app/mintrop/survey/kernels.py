"""Numba kernels, compiled once into a per-user cache, and the thread pool that runs them.

Numba takes a third of a second to import, so that is put off until a kernel is first called.
"""

import os
import threading
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar, cast

import platformdirs

Function = TypeVar("Function", bound=Callable[..., Any])
Item = TypeVar("Item")
Result = TypeVar("Result")

CORES = os.cpu_count() or 1
_POOL = ThreadPoolExecutor(CORES, thread_name_prefix="kernel")
_BINDING = threading.Lock()


class _Deferred:
    """Stands for a kernel until one of its module is called. Then all of them are handed to Numba."""

    def __init__(self, function: Callable[..., Any], **options: Any) -> None:
        self.function, self.options = function, options
        self.compiled: Any = None

    def __call__(self, *arguments: Any) -> Any:
        if self.compiled is None:
            _bind(self.function.__globals__)
        return self.compiled(*arguments)


def _bind(names: dict[str, Any]) -> None:
    with _BINDING:
        import numba

        if not numba.config.CACHE_DIR:
            folder = platformdirs.user_cache_path("mintrop") / "kernels"
            numba.config.CACHE_DIR = os.environ["NUMBA_CACHE_DIR"] = str(folder)
        waiting = {name: k for name, k in names.items() if isinstance(k, _Deferred) and k.function.__globals__ is names}
        names.update({name: numba.njit(error_model="numpy", **k.options)(k.function) for name, k in waiting.items()})
        for name, deferred in waiting.items():
            deferred.compiled = names[name]


def kernel(function: Function) -> Function:
    """Compile a module's `function` on first use. It releases the GIL, so threads can run it side by side.

    Numba notices a change only in a kernel's own file, so a kernel calls only kernels of the same file.
    """
    return cast(Function, _Deferred(function, cache=True, nogil=True))


def inlined(function: Function) -> Function:
    """A small step of a kernel, compiled into its callers so that passing arrays to it costs nothing."""
    return cast(Function, _Deferred(function, inline="always"))


def on_all_cores(function: Callable[[Item], Result], items: Iterable[Item]) -> list[Result]:
    """`function` of each item, in order. It must not call `on_all_cores` itself."""
    return list(_POOL.map(function, items))
