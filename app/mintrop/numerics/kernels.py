"""Numba kernels, compiled once into a per-user cache, and the thread pool that runs them.

Numba takes a third of a second to import, so that is put off until a kernel is first called.
"""

import inspect
import multiprocessing
import os
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from functools import cache, partial
from itertools import count
from pathlib import Path
from typing import Any, TypeVar, cast

from mintrop.numerics.kernel_cache import attach, is_cached

Function = TypeVar("Function", bound=Callable[..., Any])
Item = TypeVar("Item")
Result = TypeVar("Result")
Call = Callable[[], None]

CORES = os.cpu_count() or 1
_POOL, _URGENT = (ThreadPoolExecutor(max(CORES - 1, 1), thread_name_prefix="kernel") for _ in range(2))
_BINDING = threading.Lock()
_ELSEWHERE: dict[str, threading.Event] = {}
SLOW_TO_COMPILE: dict[Call, tuple[Callable[[], str], bool]] = {}
LONGEST_COMPILING = 120  # seconds


class _Deferred:
    """Stands for a kernel until one of its module is called. Then all of them are handed to Numba."""

    def __init__(self, function: Callable[..., Any], cached: bool = False, **options: Any) -> None:
        self.cached = cached
        self.function = function
        self.options = options
        self.compiled: Any = None

    def __call__(self, *arguments: Any) -> Any:
        if self.compiled is None:
            _bind(self.function.__globals__)
        return self.compiled(*arguments)


def ahead(call: Call) -> Call:
    """Mark a function that calls the kernels of its module on next to nothing, so that `compile_ahead` can use it."""
    return ahead_of(partial(inspect.getfile, call))(call)


def ahead_of(source: Callable[[], str], soon: bool = False) -> Callable[[Call], Call]:
    """The same for the kernels in the file that `source` gives. Those needed `soon`, as by the demo line, go first."""

    def mark(call: Call) -> Call:
        SLOW_TO_COMPILE[call] = source, soon
        return call

    return mark


def compile_ahead(*packages: str, tell: Callable[[int, int], object] = lambda *_: None) -> None:
    """Have other processes compile the larger kernels of these packages, or of all, unless they are in the cache.

    Numba compiles one function at a time in a process, so only a second process can use a second core. `tell` gets the
    count of modules done and their number, at the start and after each.
    """
    wanted = [call for call in SLOW_TO_COMPILE if not packages or call.__module__.split(".")[1] in packages]
    calls = [call for call in wanted if call.__module__ not in _ELSEWHERE and not is_cached(SLOW_TO_COMPILE[call][0]())]
    _ELSEWHERE.update({call.__module__: threading.Event() for call in calls})
    ranks = {
        call: (soon, Path(source()).stat().st_size) for call, (source, soon) in SLOW_TO_COMPILE.items() if call in calls
    }
    queue = sorted(calls, key=ranks.__getitem__)
    done = count(1)

    def work() -> None:
        with suppress(IndexError):
            while True:
                call = queue.pop()
                with suppress(OSError):  # whatever goes wrong there is met again when this process compiles
                    process = multiprocessing.get_context("spawn").Process(target=call, daemon=True)
                    process.start()
                    process.join(LONGEST_COMPILING)
                _ELSEWHERE[call.__module__].set()
                tell(next(done), len(calls))

    if calls:
        tell(0, len(calls))
    for _ in range(min(CORES, len(calls))):
        threading.Thread(target=work, name="compiler", daemon=True).start()


def compiled_ahead() -> tuple[int, int]:
    """The count of modules that `compile_ahead` has done, and their number."""
    return sum(event.is_set() for event in list(_ELSEWHERE.values())), len(_ELSEWHERE)


def wait_for_compiler(module: str) -> None:
    """Return once no other process is compiling the kernels of this module."""
    if elsewhere := _ELSEWHERE.get(module):
        elsewhere.wait()


def _bind(names: dict[str, Any]) -> None:
    import numba

    wait_for_compiler(names["__name__"])
    with _BINDING:
        jit = partial(numba.njit, error_model="numpy", no_cfunc_wrapper=True)
        waiting = {name: k for name, k in names.items() if isinstance(k, _Deferred) and k.function.__globals__ is names}
        compiled = {name: jit(**k.options)(k.function) for name, k in waiting.items()}
        for name, deferred in waiting.items():
            if deferred.cached:
                attach(compiled[name])
        names.update(compiled)
        for name, deferred in waiting.items():
            deferred.compiled = compiled[name]


def kernel(function: Function) -> Function:
    """Compile a module's `function` on first use. It releases the GIL, so threads can run it side by side.

    Numba notices a change only in a kernel's own file, so a kernel calls only kernels of the same file.
    """
    return cast(Function, _Deferred(function, cached=True, nogil=True))


def subkernel(function: Function) -> Function:
    """A kernel that only kernels call, and that makes no array.

    It needs no wrapper for Python, which halves its compiling. Nor does it count references to its arrays, which the
    cores would have to take turns at.
    """
    return cast(Function, _Deferred(function, no_cpython_wrapper=True, _nrt=False))


def inlined(function: Function) -> Function:
    """A small step of a kernel, compiled into its callers so that passing arrays to it costs nothing."""
    return cast(Function, _Deferred(function, inline="always"))


def on_all_cores(function: Callable[[Item], Result], items: Iterable[Item], *, urgent: bool = False) -> list[Result]:
    """`function` of each item, in order. This thread works too, and takes the items that no other has begun.

    `urgent` work, such as drawing, has threads of its own, so that it does not queue behind a long task.
    """
    items = list(items)
    others = [(_URGENT if urgent else _POOL).submit(function, item) for item in items[1:]]
    own = {0: function(items[0])} if items else {}
    for index in range(len(others), 0, -1):
        if not others[index - 1].cancel():
            break
        own[index] = function(items[index])
    return [own[index] if index in own else others[index - 1].result() for index in range(len(items))]


def side_by_side(one: Callable[[], Item], other: Callable[[], Result]) -> tuple[Item, Result]:
    """The results of two calls, made on two cores."""
    calls: list[Callable[[], Any]] = [one, other]
    first, second = on_all_cores(lambda call: call(), calls)
    return first, second


class _SerialCalls:
    """The calls that keep linear algebra to one thread. The first sets that limit, and the last lifts it."""

    lock = threading.Lock()
    running = 0
    limit = ExitStack()


@contextmanager
def serial_algebra() -> Iterator[None]:
    """Keep linear algebra to one thread. Between small matrices its idle threads spin, and take the kernels' cores."""
    with _SerialCalls.lock:
        if not _SerialCalls.running:
            libraries = _algebra_libraries()
            _on_own_thread(lambda: _SerialCalls.limit.enter_context(libraries.limit(limits=1, user_api="blas")))
        _SerialCalls.running += 1
    try:
        yield
    finally:
        with _SerialCalls.lock:
            _SerialCalls.running -= 1
            if not _SerialCalls.running:
                _on_own_thread(_SerialCalls.limit.close)


def _on_own_thread(call: Callable[[], object]) -> None:
    """While the thread that set a limit lives, threadpoolctl lets no other thread lift it."""
    with ThreadPoolExecutor(1) as thread:
        thread.submit(call).result()


@cache
def _algebra_libraries() -> Any:
    import scipy.linalg  # noqa: F401  (loads SciPy's own BLAS, which cannot be limited before)
    import threadpoolctl

    return threadpoolctl.ThreadpoolController()
