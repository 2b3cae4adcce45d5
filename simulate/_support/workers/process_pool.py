"""A pool of local processes that survives the loss of one."""

import gc
import multiprocessing
import os
import signal
import sys
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from itertools import count
from multiprocessing.connection import wait
from typing import Any

from simulate._support.errors import InputError
from simulate._support.signals import handled_by
from simulate._support.workers.pool import LOST, POLL_SECONDS, LostWorkError

_LOCAL_ATTEMPTS = 3
# Windows can wait on only so many pipes at once. Beyond that, groups of them take short turns.
_PIPES_PER_WAIT = 61 if sys.platform == "win32" else sys.maxsize
_TURN_SECONDS = 0.002
_READY = "ready"
_WORKER_NAME = "graphstates worker"
_UNGUARDED = (
    "each worker imports this script as it starts, and ended in doing so; put the script's work "
    'under `if __name__ == "__main__":`, or give workers=1'
)


class _ScriptError(SystemExit, InputError):
    """The script cannot have workers. Uncaught, it ends with this one line and no traceback."""


@dataclass
class _Job:
    item: Any
    attempts: int = 0
    done: bool = False
    value: Any = None
    error: BaseException | None = None


class ProcessPool:
    """A pipe to each worker. The standard pools share one queue, so a loss breaks or hangs them."""

    def __init__(self, function: Callable[[Any], Any], size: int) -> None:
        if multiprocessing.current_process().name == _WORKER_NAME:
            os._exit(1)  # A starting worker is running an unguarded script; its parent says so.
        if getattr(sys.modules["__main__"], "__file__", None) == "<stdin>":
            raise _ScriptError("workers cannot import a piped script; save it, or give workers=1")
        self.size = size
        self._function = function
        self._processes: dict[Any, multiprocessing.process.BaseProcess] = {}
        self._starting: set[Any] = set()
        self._running: dict[Any, _Job] = {}
        self._waiting: deque[_Job] = deque()

    def submit(self, item: Any) -> _Job:
        self._waiting.append(job := _Job(item))
        return job

    def result(self, job: _Job) -> Any:
        self._hand_out()
        while not job.done:
            for pipe in _readable(list(self._running)):
                self._collect(pipe)
            self._hand_out()
        if job.error:
            raise job.error
        return job.value

    def close(self) -> None:
        for pipe in list(self._processes):
            self._stop(pipe)

    def _hand_out(self) -> None:
        wanted = min(self.size, len(self._running) + len(self._waiting))
        while len(self._processes) < wanted:
            self._start()
        for pipe in self._processes:
            if self._waiting and pipe not in self._running:
                self._running[pipe] = job = self._waiting.popleft()
                job.attempts += 1
                with suppress(OSError):  # A dead worker shows when its pipe is read.
                    pipe.send((self._function, job.item))

    def _collect(self, pipe: Any) -> None:
        try:
            answer = pipe.recv()
        except (EOFError, OSError):
            answer = None
        was_starting = pipe in self._starting
        self._starting.discard(pipe)
        if answer == _READY:
            return
        job = self._running.pop(pipe)
        if answer:
            job.value, job.error = answer
        else:
            # A signal, as for lack of memory, gives a negative status.
            if self._stop(pipe) >= 0 and was_starting:
                raise _ScriptError(_UNGUARDED)
            if job.attempts < _LOCAL_ATTEMPTS:
                self._waiting.appendleft(job)
                return
            job.error = LostWorkError(LOST)
        job.done = True

    def _start(self) -> None:
        context = multiprocessing.get_context("spawn")  # Forking a threaded process can deadlock.
        ours, theirs = context.Pipe()
        process = context.Process(target=_serve, args=(theirs,), name=_WORKER_NAME, daemon=True)
        with handled_by(signal.SIG_IGN, signal.SIGINT):  # Inherited, so it holds from the start.
            process.start()
            self._processes[ours] = process
        self._starting.add(ours)
        theirs.close()

    def _stop(self, pipe: Any) -> int:
        """End the worker, if it has not ended yet, and give its exit status."""
        process = self._processes.pop(pipe)
        process.kill()
        process.join()
        pipe.close()
        return process.exitcode or 0


def _readable(pipes: list[Any]) -> list[Any]:
    """The pipes that have something to say, after a short wait if none has."""
    groups = [pipes[at : at + _PIPES_PER_WAIT] for at in range(0, len(pipes), _PIPES_PER_WAIT)]
    seconds = _TURN_SECONDS if groups[1:] else POLL_SECONDS
    return [pipe for group in groups for pipe in wait(group, seconds)]


def _serve(pipe: Any) -> None:
    """A worker's life. It ends when the other end of its pipe closes."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    with suppress(EOFError, OSError):
        pipe.send(_READY)
        for jobs_done in count():
            if jobs_done == 1:  # What the first job imported lives on; scanning it only costs time.
                gc.collect()
                gc.freeze()
            function, item = pipe.recv()
            try:
                pipe.send((function(item), None))
            except Exception as error:
                pipe.send((None, error))
