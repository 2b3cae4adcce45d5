"""Compiling a kernel in a child process, since a compiler cannot be interrupted."""

import atexit
import os
import shutil
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from subprocess import DEVNULL, Popen

from graphstates._kernels import compiler
from graphstates._kernels.compiler import EntryPoint, MachineCode
from simulate._support.files import try_lock


class BackgroundBuild:
    """Gets one kernel from the cache, or has it compiled into the cache.

    If this process ends first, the child finishes alone and the next run finds its work. Without
    a writable cache, the child and its temporary folder end with this process.
    """

    def __init__(self, entry: EntryPoint, example: Callable[[], object]) -> None:
        self._code = MachineCode(entry, example())
        self._names = [f"{part.__module__}:{part.__qualname__}" for part in (entry, example)]
        self._child: Popen[bytes] | None = None
        self._temporary: str | None = None
        #: Whether later runs will find the result.
        self.is_kept = self._code.cache_file("lock") is not None
        #: Whether it is no use waiting, so that only `compile_here` is left.
        self.has_failed = False

    def poll(self) -> EntryPoint | None:
        """The compiled kernel if it is ready. If not, see to it that some process compiles it."""
        if self.has_failed or (self._child and self._child.poll() is None):
            return None
        compiled = self._code.load()
        if not compiled:
            try:
                self._start()
            except OSError:
                self.has_failed = True
        if compiled or self.has_failed:
            self._remove_temporary()
        return compiled

    def compile_here(self) -> EntryPoint:
        """Compile without the cache and the child, or show why that is impossible."""
        return self._code.compile(cache=False)

    def _start(self) -> None:
        if not (self.is_kept or self._temporary):
            self._code.cache_root = self._temporary = tempfile.mkdtemp(prefix="graphstates-")
            atexit.register(self._remove_temporary)
        lock_file = self._code.cache_file("lock")
        if self._child or not lock_file or not sys.executable or getattr(sys, "frozen", False):
            self.has_failed = True
            return
        # Imports ignore entries that are not text, and the working folder may have changed.
        paths = [*(path for path in sys.path if isinstance(path, str)), Path(__file__).parents[2]]
        settings = {
            "PYTHONPATH": os.pathsep.join(map(str, paths)),
            "NUMBA_CACHE_DIR": str(self._code.cache_root),
        }
        with lock_file.open("a+b") as lock:
            if try_lock(lock) is not False:  # Where there are no locks, each compiles its own.
                self._child = Popen(
                    [sys.executable, "-P", "-m", compiler.__name__, *self._names],
                    env=os.environ | settings,
                    stdin=lock,  # So the child holds the lock for just as long as it lives.
                    stdout=DEVNULL,
                    stderr=DEVNULL,
                    start_new_session=True,  # Ctrl-C must not throw the work away.
                )

    def _remove_temporary(self) -> None:
        if self._temporary:
            if self._child:
                self._child.kill()
                self._child.wait()
            shutil.rmtree(self._temporary, ignore_errors=True)
