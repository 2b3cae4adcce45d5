"""Getting the compiled kernels without breaking a time limit."""

import functools
import os
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from graphstates._search.clock import Clock
from simulate._support.signals import handled_by

if TYPE_CHECKING:
    from graphstates._kernels.entry_points import Kernels

_COMPILE = "from graphstates._kernels.entry_points import build; build(cache=True)"


class _NotCachedError(Exception):
    """numba was about to compile."""


_loaded: list["Kernels"] = []


def load_kernels(clock: Clock) -> "Kernels":
    """The kernels. A child process compiles them, since a compiler cannot be interrupted.

    If time runs out first, the child finishes alone and the next search finds its work.
    """
    if not _loaded:
        clock.check()
        with _interrupt_deferred():
            _loaded.extend(filter(None, [_from_cache()]))
    if not _loaded:
        _loaded.append(_after_compiling(clock))
    return _loaded[0]


@contextmanager
def _interrupt_deferred() -> Iterator[None]:
    """A search survives Ctrl-C, but a half-imported numba would break every later one."""
    received: list[int] = []
    with handled_by(lambda number, _: received.append(number), signal.SIGINT):
        yield
    if received:
        signal.raise_signal(signal.SIGINT)


def _from_cache() -> "Kernels | None":
    from numba.core import config, event

    from graphstates._kernels.entry_points import build

    class Refusal(event.Listener):  # type: ignore[misc]
        def on_start(self, _: Any) -> None:
            raise _NotCachedError

        def on_end(self, _: Any) -> None:
            pass

    try:
        with event.install_listener("numba:compile", Refusal()):
            return build(cache=True)
    except _NotCachedError:
        return None
    except RuntimeError as error:
        if "no locator available" not in str(error):
            raise
        config.CACHE_DIR = tempfile.mkdtemp(prefix="graphstates-")  # Nowhere else is writable.
        return None


@functools.cache
def _compiler() -> "subprocess.Popen[bytes]":
    from numba.core import config

    settings = {"PYTHONPATH": os.pathsep.join(sys.path), "NUMBA_CACHE_DIR": config.CACHE_DIR}
    return subprocess.Popen(
        [sys.executable, "-P", "-c", _COMPILE],
        env=os.environ | settings,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        start_new_session=True,  # Ctrl-C must not throw the work away.
    )


def _after_compiling(clock: Clock) -> "Kernels":
    from graphstates._kernels.entry_points import build

    clock.report("compiling the search for the first time; later runs skip this")
    while _compiler().poll() is None:
        clock.check()
        time.sleep(0.05)
    return build(cache=True)  # If the child failed, this compiles here or shows why it cannot.
