"""Running a kernel at once: uncompiled at first, and compiled as soon as that is ready."""

import pkgutil
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any, Generic, Protocol, TypeVar

import numpy as np

from graphstates._kernels.dialect import PAUSED, Words
from graphstates._search.clock import Clock
from simulate._support.signals import handled_by

if TYPE_CHECKING:
    from graphstates._kernels.background import BackgroundBuild

# Some milliseconds of uncompiled work, between looks at the clock.
_UNCOMPILED_FUEL = 1000
# A slice that takes longer than this uncompiled leaves the core to the compiler.
_PATIENCE_SECONDS = 2.0
_POLL_SECONDS = 0.05
_COMPILING = "compiling the search in the background; later runs skip this"
_COMPILING_AGAIN = (
    "compiling the search, as every run must until NUMBA_CACHE_DIR names a writable folder"
)
_NOT_COMPILING = "searching without compiled code, which is far slower, as NUMBA_DISABLE_JIT is set"


class Fuelled(Protocol):
    """A kernel's state: a named tuple of arrays."""

    @property
    def fuel(self) -> Words:
        """One number: the work left before a pause."""


State = TypeVar("State", bound=Fuelled)
_kernels: list["Kernel[Any]"] = []
_loading = threading.RLock()


class Kernel(Generic[State]):
    """A search in the `dialect`, compiled on its own when it is first run.

    `entry` works while the state's fuel is positive, and then returns PAUSED. A pause must change
    nothing, so that the outcome does not depend on when the compiler finishes. `example` makes a
    state with the right types. Both are functions at the top of a module.
    """

    def __init__(self, entry: Callable[[State], int], example: Callable[[], State]) -> None:
        self._entry, self._example = entry, example
        self._build: BackgroundBuild | None = None
        self._compiled: Callable[[State], int] | None = None
        self._next_poll = 0.0
        _kernels.append(self)

    def run(self, state: State, fuel: int, clock: Clock) -> int:
        """Work until the entry returns or the fuel is spent. Only uncompiled work is cut short."""
        state.fuel[0] = fuel
        patience = time.monotonic() + _PATIENCE_SECONDS
        while not (compiled := self.compiled(clock)):
            if time.monotonic() > patience and not _stays_uncompiled():
                return self.wait(clock)(state)
            status = self._run_uncompiled(state)
            if status != PAUSED or state.fuel[0] <= 0:
                return status
            clock.check()
        return compiled(state)

    def _run_uncompiled(self, state: State) -> int:
        reserve = max(0, state.fuel[0] - _UNCOMPILED_FUEL)
        state.fuel[0] -= reserve
        with np.errstate(over="ignore"):
            status = self._entry(state)
        state.fuel[0] += reserve
        return status

    def compiled(self, clock: Clock) -> Callable[[State], int] | None:
        """The compiled entry, if it is ready. The first call starts the compiler if need be."""
        if not self._compiled and time.monotonic() >= self._next_poll:
            is_first = not self._next_poll
            if is_first:
                clock.check()
            with _loading, _interrupt_deferred():
                if not _stays_uncompiled():
                    self._compiled = self._compiled or self._started().poll()
            self._next_poll = time.monotonic() + _POLL_SECONDS
            if is_first and not self._compiled:
                self._report(clock)
        return self._compiled

    def wait(self, clock: Clock) -> Callable[[State], int]:
        """The compiled entry, once it is ready."""
        if not self.compiled(clock):
            self._report(clock)
        while not (compiled := self.compiled(clock)):
            clock.check()
            if self._started().has_failed:
                self._compiled = self._started().compile_here()
            time.sleep(_POLL_SECONDS)
        return compiled

    def _started(self) -> "BackgroundBuild":
        from graphstates._kernels.background import BackgroundBuild

        self._build = self._build or BackgroundBuild(self._entry, self._example)
        return self._build

    def _report(self, clock: Clock) -> None:
        if _stays_uncompiled():
            clock.report(_NOT_COMPILING)
        else:
            clock.report(_COMPILING if self._started().is_kept else _COMPILING_AGAIN)


def _stays_uncompiled() -> bool:
    from graphstates._kernels.compiler import is_switched_off

    return is_switched_off()


def load_kernels(clock: Clock) -> None:
    """Wait for every kernel, ahead of searches whose time limits should not pay for compiling."""
    with _interrupt_deferred():
        for module in pkgutil.walk_packages([str(Path(__file__).parent)], f"{__package__}."):
            import_module(module.name)
    for waiting in [kernel for kernel in _kernels if not kernel.compiled(clock)]:
        if not _stays_uncompiled():
            waiting.wait(clock)


@contextmanager
def _interrupt_deferred() -> Iterator[None]:
    """A search survives Ctrl-C, but a half-imported numba would break every later one."""
    received: list[int] = []
    with handled_by(lambda number, _: received.append(number), signal.SIGINT):
        yield
    if received:
        signal.raise_signal(signal.SIGINT)
